"""Simulated walks, whose every step is known."""

from dataclasses import replace

import numpy as np
import pytest

from kinectgait.core.skeleton import INDEX, SIDES
from kinectgait.gait.analyse import analyse_walk
from kinectgait.simulate.walker import WalkPlan, simulate
from tests.support.walks import codes, errors, paired

GAITS = {
    "usual": WalkPlan(distance_m=6, variation=0.04),
    "fast": WalkPlan(speed_m_s=2.0, distance_m=7),
    "slow": WalkPlan(speed_m_s=0.3, variation=0.05),
    "two seconds a step": WalkPlan(
        speed_m_s=0.07, step_length_m=0.16, distance_m=1.6, stance_share=0.85, step_width_m=0.25
    ),
    "shuffle": WalkPlan(
        shuffle=True, speed_m_s=0.18, step_length_m=0.1, distance_m=2, stance_share=0.74, variation=0.15
    ),
    "5 cm steps": WalkPlan(shuffle=True, speed_m_s=0.11, step_length_m=0.05, distance_m=1, stance_share=0.72),
    "step-to": WalkPlan(
        speed_m_s=0.3, step_length_m=0.22, asymmetry=2, time_asymmetry=0.6, stance_share=0.72
    ),
    "limp": WalkPlan(speed_m_s=0.6, asymmetry=0.4, time_asymmetry=0.4, stiff_knee="left"),
    "crossing feet": WalkPlan(step_width_m=-0.04),
    "10 frames a second": WalkPlan(rate_hz=10, distance_m=6),
    "240 frames a second": WalkPlan(rate_hz=240),
}


@pytest.mark.parametrize("gait", GAITS)
def test_every_step_is_found_and_measured_through_noise(gait):
    true = simulate(replace(GAITS[gait], noise_m=0.005))
    walk = analyse_walk(true.skeleton)
    pairs = paired(walk, true.steps)
    assert len(pairs) == len(true.steps) == len(walk.steps)
    assert walk.summary.steps == len(pairs) - 1
    for measure, limit in {
        "step_length_m": 0.008,
        "stride_length_m": 0.008,
        "step_width_m": 0.008,
        "contact_s": 0.035,
        "toe_off_s": 0.06,
        "step_time_s": 0.025,
    }.items():
        assert np.abs(errors(pairs, measure)).mean() < limit, measure
    assert not walk.running
    assert not walk.treadmill


def test_the_summary_equals_the_plan():
    plan = WalkPlan(speed_m_s=1.1, step_length_m=0.6, step_width_m=0.12, distance_m=7.8)
    summary = analyse_walk(simulate(plan).skeleton).summary
    assert summary.speed_m_s == pytest.approx(1.1, abs=0.005)
    assert summary.step_speed_m_s == pytest.approx(1.1, abs=0.005)
    assert summary.cadence_steps_min == pytest.approx(110, abs=0.3)
    assert (summary.step_length_m, summary.stride_length_m) == pytest.approx((0.6, 1.2), abs=0.002)
    assert summary.step_width_m == pytest.approx(0.12, abs=0.002)
    assert summary.stance_pct == pytest.approx(62, abs=2)
    assert summary.spread["step_distance_m"].mean == pytest.approx(np.hypot(0.6, 0.12), abs=0.002)
    assert summary.spread["double_support_s"].mean == pytest.approx(0.12 * 1.2 / 1.1, abs=0.02)


def test_asymmetry_keeps_its_side_and_size():
    walk = analyse_walk(simulate(WalkPlan(step_length_m=0.6, asymmetry=0.2, time_asymmetry=-0.1)).skeleton)
    assert walk.symmetry["step_length_m"].index_pct == pytest.approx(20, abs=0.5)
    assert walk.symmetry["step_length_m"].ratio == pytest.approx(1.1 / 0.9, abs=0.01)
    assert walk.symmetry["step_time_s"].index_pct == pytest.approx(-10, abs=2)
    assert walk.sides["left"].spread["step_symmetry_m"].mean == pytest.approx(0.12, abs=0.003)


def test_variability_is_the_walker_s_own():
    true = simulate(WalkPlan(distance_m=70, variation=0.04))
    walk = analyse_walk(true.skeleton)
    for measure in ("step_length_m", "step_width_m", "stride_time_s"):
        values = [getattr(step, measure) for step in true.steps]
        assert walk.summary.spread[measure].sd == pytest.approx(np.std(values, ddof=1), rel=0.1)
    assert not codes(walk)


@pytest.mark.parametrize(
    ("distance_m", "code"), [(4, "few_strides"), (12, "few_strides_for_variability")], ids=str
)
def test_too_few_strides_are_said(distance_m, code):
    assert codes(analyse_walk(simulate(WalkPlan(distance_m=distance_m)).skeleton)) == {code}


def test_each_leg_cycles_through_the_four_postures():
    walk = analyse_walk(simulate(WalkPlan(distance_m=6, noise_m=0.005)).skeleton)
    order = ["contact", "mid_stance", "push_off", "swing"]
    for side in SIDES:
        indices = np.array([order.index(posture) for posture in walk.frames.posture[side]])
        changes = np.diff(indices)[np.diff(indices) != 0]
        assert len(changes) > 12
        assert set(changes % 4) == {1}
    whole = [step for step in walk.steps if step.stance_s]
    assert len(whole) > 5
    for step in whole:
        assert step.contact_posture_s + step.mid_stance_s + step.push_off_s == pytest.approx(step.stance_s)


def test_a_shuffle_has_less_clearance_and_is_named():
    usual, shuffle = (analyse_walk(simulate(GAITS[name]).skeleton) for name in ("usual", "shuffle"))
    assert shuffle.summary.spread["foot_clearance_m"].mean < usual.summary.spread["foot_clearance_m"].mean / 2
    assert "short_steps" in codes(shuffle) - codes(usual)


@pytest.mark.parametrize(
    "lacking", [("heel",), ("heel", "toe"), ("knee", "ankle"), ("hip", "shoulder")], ids=str
)
def test_a_source_with_fewer_joints_gives_the_same_steps(lacking):
    true = simulate(WalkPlan(distance_m=6))
    position_m = true.skeleton.position_m.copy()
    position_m[:, [INDEX[f"{part}_{side}"] for part in lacking for side in SIDES]] = np.nan
    pairs = paired(analyse_walk(replace(true.skeleton, position_m=position_m)), true.steps)
    assert len(pairs) == len(true.steps)
    assert np.abs(errors(pairs, "step_length_m")).max() < 0.005
    assert np.abs(errors(pairs, "contact_s")).max() < 0.045


def test_times_come_from_the_clock_when_frames_are_lost():
    true = simulate(WalkPlan(distance_m=8, rate_hz=60))
    kept = np.random.default_rng(1).random(len(true.skeleton)) > np.linspace(0.1, 0.5, len(true.skeleton))
    whole = true.skeleton
    uneven = replace(
        whole, time_s=whole.time_s[kept], position_m=whole.position_m[kept], confidence=whole.confidence[kept]
    )
    walk = analyse_walk(uneven)
    assert walk.summary.cadence_steps_min == pytest.approx(60 / true.plan.mean_step_s, rel=0.005)
    assert len(walk.frames.posture["left"]) == len(walk.frames.curves["a1_deg"]) == kept.sum()
