"""The smoother, on signals with a known answer."""

import numpy as np
import pytest

from kinectgait.core.smoothing import BLOCK_FRAMES, JointFilter, smooth

TIME_S = np.arange(BLOCK_FRAMES + 200) / 30
CIRCLE_M = np.stack([np.sin(3 * TIME_S), np.cos(3 * TIME_S), 500 + TIME_S], 1)[:, None]


def test_noise_falls_with_no_lag_and_no_seam():
    noisy_m = CIRCLE_M + np.random.default_rng(0).normal(0, 0.02, CIRCLE_M.shape)
    errors_m = smooth(TIME_S, noisy_m, 0.02, 1.0) - CIRCLE_M
    assert errors_m.std() < 0.012
    assert abs(errors_m[BLOCK_FRAMES - 3 : BLOCK_FRAMES + 3]).max() < 0.03
    lag_s = np.polyfit(-3 * np.cos(3 * TIME_S), errors_m[:, 0, 0], 1)[0]
    assert abs(lag_s) < 0.001


def test_a_short_gap_is_bridged_and_a_long_one_is_not():
    gappy_m = CIRCLE_M[:120].copy()
    gappy_m[20:25] = gappy_m[60:80] = np.nan
    smoothed_m = smooth(TIME_S[:120], gappy_m, 0.005, 5.0)
    np.testing.assert_allclose(smoothed_m[20:25], CIRCLE_M[20:25], atol=0.005)
    assert np.flatnonzero(np.isnan(smoothed_m[:, 0, 0])).tolist() == list(range(60, 80))


def test_the_live_filter_coasts_through_an_unseen_frame():
    kalman = JointFilter(np.ones(2))
    for time_s in TIME_S[:30]:
        kalman.step(1 / 30, np.array([time_s, 2.0]), np.full(2, 0.01))
    assert kalman.step(1 / 30, np.array([np.nan, 2.0]), np.full(2, 0.01)) == pytest.approx([1, 2], abs=1e-3)
