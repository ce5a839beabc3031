"""Smoothing, on signals with a known answer."""

import numpy as np
import pytest

from kinectgait.core.smoothing import BLOCK_FRAMES, blurred, gaussian_mean, moving_median, smooth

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


@pytest.mark.parametrize("mean", [lambda v: gaussian_mean(v, 3), lambda v: blurred(TIME_S, v, 0.1)])
def test_a_gaussian_mean_damps_a_wave_as_theory_says_and_does_not_delay_it(mean):
    wave = np.sin(6 * TIME_S)
    assert mean(wave)[15:-15] == pytest.approx(np.exp(-0.5 * 0.6**2) * wave[15:-15], abs=0.006)


def test_a_gap_pulls_no_mean_toward_zero():
    level = np.full(90, 7.0)
    level[20:23] = level[40:80] = np.nan
    assert gaussian_mean(level, 3) == pytest.approx(level, nan_ok=True)
    bridged = blurred(TIME_S[:90], level, 0.1)
    assert (bridged[:40], np.isnan(bridged[60])) == (pytest.approx(7), True)


def test_a_moving_median_drops_a_spike_beside_a_gap():
    values = np.array([1, 1, 9, np.nan, 1, 1])
    assert moving_median(values, 3) == pytest.approx([1, 1, 1, np.nan, 1, 1], nan_ok=True)
