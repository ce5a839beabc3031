"""The 95 % bounds, and the means of uneven walks."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from kinectgait.core.skeleton import INDEX
from kinectgait.formats.read import read_skeleton
from kinectgait.formats.skeleton_csv import skeleton_text
from kinectgait.gait.analyse import analyse_walk
from kinectgait.gait.measures.summary import summarise
from kinectgait.gait.walk import Step
from kinectgait.simulate.walker import WalkPlan, simulate
from tests.support.walks import codes, paired

PLAN = WalkPlan(start_m=(14.0, 0.0), distance_m=12.0, speed_m_s=1.0, variation=0.03)
KNEE, KNEE_ERROR = "knee_flexion_left_deg", "knee_flexion_left_error_deg"


def tracked(skeleton, sd_m, scale_sd=0.0):
    sd_m = sd_m + 0 * skeleton.position_m
    return replace(skeleton, sd_m=sd_m, contact=np.full((len(skeleton), 2), np.nan), scale_sd=(scale_sd,) * 2)


def test_about_95_in_100_true_values_lie_inside():
    truth = simulate(PLAN)
    noise = gaussian_filter1d(
        np.random.default_rng(0).standard_normal(truth.exact.position_m.shape),
        4,
        0,
        mode="constant",
        truncate=3,
    )
    walk = analyse_walk(
        tracked(replace(truth.exact, position_m=truth.exact.position_m + 0.012 * noise / noise.std()), 0.012)
    )
    pairs = [
        (ours, true) for ours, true in paired(walk, truth.steps) if ours.step_length_m and true.step_length_m
    ]
    assert np.mean([abs(a.step_length_m - b.step_length_m) < a.step_length_error_m for a, b in pairs]) > 0.85
    off_deg = abs(walk.frames.curves[KNEE] - analyse_walk(truth.exact).frames.curves[KNEE])
    assert 0.88 < np.mean(off_deg < walk.frames.curves[KNEE_ERROR]) < 0.995


def test_averaging_removes_scatter_but_not_a_wrong_scale():
    exact = simulate(PLAN).exact
    scattered, scaled = (analyse_walk(tracked(exact, *sds)) for sds in ((0.02, 0.0), (0.0, 0.05)))
    assert scattered.summary.step_length_error_m < scattered.steps[5].step_length_error_m / 5
    assert scaled.summary.speed_error_m_s == pytest.approx(1.96 * 0.05 * PLAN.speed_m_s, rel=0.1)


def test_what_is_too_uncertain_is_empty_with_the_reason():
    skeleton = tracked(simulate(PLAN).exact, 0.005)
    skeleton.sd_m[:, [INDEX[f"{part}_left"] for part in ("ankle", "heel", "toe", "knee")]] = 0.2
    walk = analyse_walk(skeleton)
    assert (walk.summary.step_length_m, walk.steps[5].missing) == (
        None,
        "the foot was seen too poorly to place it",
    )
    assert np.isnan(walk.frames.curves[KNEE]).all()
    assert np.isfinite(walk.frames.curves["knee_flexion_right_deg"]).any()


def test_skeleton_csv_keeps_the_bounds_and_the_aid(tmp_path):
    skeleton = replace(tracked(simulate(PLAN).exact, 0.02, 0.03), walking_aid="cane")
    (tmp_path / "skeleton.csv").write_text(skeleton_text(skeleton), "utf-8")
    first, again = analyse_walk(skeleton), analyse_walk(read_skeleton(tmp_path / "skeleton.csv"))
    assert again.summary.speed_error_m_s == pytest.approx(first.summary.speed_error_m_s, rel=1e-3)
    assert again.walking_aid == "cane"


def test_one_step_more_on_a_limps_long_side_does_not_move_the_means():
    long, short = (
        Step(pass_number=1, side=side, contact_s=0.0, step_length_m=length_m, step_time_s=time_s)
        for side, length_m, time_s in (("left", 0.6, 0.5), ("right", 0.1, 0.9))
    )
    summary = summarise([long, short, long])
    assert (summary.step_length_m, summary.speed_m_s, summary.cadence_steps_min) == pytest.approx(
        (0.35, 0.5, 60 / 0.7)
    )


def test_the_supports_share_out_the_stride():
    summary = analyse_walk(simulate(PLAN).exact).summary
    assert 2 * summary.single_support_pct + summary.double_support_pct == pytest.approx(100)
    assert summary.double_support_pct == pytest.approx(
        200 * summary.spread["double_support_s"].mean / summary.stride_time_s, abs=1
    )


def test_a_step_to_gait_is_measured_whole():
    truth = simulate(
        replace(PLAN, distance_m=4.0, speed_m_s=0.45, step_length_m=0.3, asymmetry=1.8, variation=0.0)
    )
    walk = analyse_walk(truth.exact)
    measured = [step for step in walk.steps if step.step_length_m is not None and not step.excluded]
    assert len(measured) >= len(truth.steps) - 3
    assert walk.summary.step_length_m == pytest.approx(0.3, abs=0.01)
    assert not codes(walk) & {"pause", "steps_unseen", "irregular_steps"}


def test_the_closing_step_of_a_stop_stays_out_though_the_recording_ends_with_it():
    truth = simulate(replace(PLAN, distance_m=4.0, stand_s=1.0, variation=0.0))
    walk = analyse_walk(truth.exact.between(0, truth.steps[-1].contact_s + 0.3))
    assert walk.steps[-1].excluded == "stop"
    assert walk.summary.step_length_m == pytest.approx(PLAN.mean_step_m, abs=0.03)
