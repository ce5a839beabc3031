"""The whole fit, from observations computed from known joints. Its errors are then its own."""

from dataclasses import replace

import numpy as np
import pytest

from kinectgait.gait.analyse import analyse_walk
from kinectgait.simulate.walker import simulate
from tests.support.footage import ACROSS, TOWARD
from tests.support.walks import errors, knee_errors_deg, paired
from tests.tracking.projected import depth_track, video_track

LANDMARK_NOISE_M = 0.02  # as the fit assumes of a hip or a knee


def fitted(plan, observe, **how):
    """The truth, the walk and its steps beside the true ones. The left is the longer, so a swap shows."""
    truth = simulate(replace(plan, asymmetry=0.15))
    walk = analyse_walk(observe(truth, **how).solve())
    return truth, walk, paired(walk, truth.steps)


@pytest.mark.parametrize("plan", [TOWARD, ACROSS], ids=["toward", "across"])
def test_perfect_depth_gives_steps_to_5_mm_and_knees_to_a_degree(plan):
    truth, walk, pairs = fitted(plan, depth_track)
    assert len(pairs) == len(walk.steps) == len(truth.steps)
    assert abs(errors(pairs, "step_length_m")).max() < 0.005
    assert abs(errors(pairs, "step_width_m")).max() < 0.005
    assert abs(errors(pairs, "contact_s")).max() < 0.015
    assert np.sqrt(np.nanmean(knee_errors_deg(walk, truth) ** 2)) < 1


def test_perfect_landmarks_from_the_side_give_lengths_and_knees():
    truth, walk, pairs = fitted(ACROSS, video_track)
    assert len(pairs) == len(walk.steps) == len(truth.steps)
    assert abs(errors(pairs, "step_length_m")).max() < 0.015
    assert np.sqrt(np.nanmean(knee_errors_deg(walk, truth) ** 2)) < 2


def test_perfect_landmarks_from_the_front_give_lengths_and_widths():
    truth, walk, pairs = fitted(TOWARD, video_track)
    assert len(pairs) == len(walk.steps) == len(truth.steps)
    assert abs(errors(pairs, "step_length_m")).max() < 0.015
    assert abs(errors(pairs, "step_width_m")).max() < 0.005


@pytest.mark.parametrize("plan", [TOWARD, ACROSS], ids=["toward", "across"])
def test_videos_bounds_hold_95_times_in_100_and_are_not_idle(plan):
    pairs = []
    for seed, speed_m_s in enumerate(np.linspace(0.7, 1.3, 6)):
        walker = replace(plan, speed_m_s=speed_m_s)
        pairs += fitted(walker, video_track, noise_m=LANDMARK_NOISE_M, seed=seed)[2]
    measured = [(step, true) for step, true in pairs if step.step_length_m and true.step_length_m]
    shares = abs(errors(measured, "step_length_m")) / [step.step_length_error_m for step, _ in measured]
    assert len(shares) >= 20
    assert (shares < 1).mean() >= 0.95
    assert shares.max() > 0.3
