"""Only what the view shows: video, a moving camera, a treadmill, running, and the upper body."""

from dataclasses import replace

import numpy as np
import pytest

from kinectgait.clinic.rules.scoring import score
from kinectgait.core.errors import InputError
from kinectgait.core.skeleton import Trust
from kinectgait.gait.analyse import analyse_walk
from kinectgait.simulate.walker import WalkPlan, simulate
from tests.support.walks import codes

RUN = WalkPlan(speed_m_s=2.6, step_length_m=0.92, stance_share=0.36, distance_m=14)
VIDEO, DEPTH = Trust(ranged=False), Trust(far_side=False)


def seen_with(trust, **plan):
    return analyse_walk(replace(simulate(WalkPlan(**plan)).skeleton, trust=trust))


def given(walk, curve):
    return bool(np.isfinite(walk.frames.curves[curve]).any())


@pytest.mark.parametrize(
    ("trust", "heading_deg", "legs", "width", "trunk", "said"),
    [
        (Trust(), 90, True, True, True, set()),
        (DEPTH, 180, True, True, True, set()),
        (DEPTH, 90, True, True, False, {"no_trunk_measures"}),
        (VIDEO, 180, False, True, True, {"no_leg_angles", "no_symmetry"}),
        (VIDEO, 0, False, True, True, {"no_leg_angles", "no_symmetry"}),
        (VIDEO, 90, True, False, False, {"no_sideways_measures"}),
        (VIDEO, 135, True, False, False, {"no_sideways_measures"}),
    ],
)
def test_a_view_gives_what_it_shows_and_names_the_rest(trust, heading_deg, legs, width, trunk, said):
    walk = seen_with(trust, heading_deg=heading_deg)
    assert {given(walk, name) for name in ("a1_deg", "knee_flexion_left_deg", "thigh_angle_right_deg")} == {
        legs
    }
    assert {given(walk, name) for name in ("trunk_lean_deg", "trunk_sway_m", "arm_spread_m")} == {trunk}
    assert (walk.summary.step_width_m is not None) == width
    assert bool(walk.symmetry) == legs
    assert walk.summary.step_length_m == pytest.approx(WalkPlan().mean_step_m, abs=0.002)
    assert codes(walk) == said | {"few_strides"}


def test_without_a_scale_there_are_times_and_angles_but_no_metres():
    walk = seen_with(Trust(scaled=False, ranged=False), heading_deg=90)
    assert walk.summary.cadence_steps_min == pytest.approx(60 / WalkPlan().mean_step_s, abs=0.5)
    assert given(walk, "knee_flexion_left_deg")
    assert not [name for name in walk.frames.curves if name.endswith("_m") and given(walk, name)]
    for record in (*walk.steps, *walk.passes, walk.summary):
        assert not [name for name, value in vars(record).items() if name.endswith(("_m", "_m_s")) and value]
    assert "--height" in walk.steps[-1].missing


@pytest.mark.parametrize("speed_m_s", [1.2, 0.4])
def test_a_camera_that_follows_the_walker_still_gives_timing(speed_m_s):
    true = simulate(WalkPlan(speed_m_s=speed_m_s, heading_deg=90, distance_m=6, noise_m=0.005))
    camera_m = (0.8 * true.skeleton.mid("hip")[:, 1] + 0.1 * np.sin(1.5 * true.skeleton.time_s))[
        :, None, None
    ]
    position_m = true.skeleton.position_m - camera_m * [0, 1, 0]
    walk = analyse_walk(replace(true.skeleton, position_m=position_m, trust=replace(VIDEO, grounded=False)))
    assert walk.summary.cadence_steps_min == pytest.approx(60 / true.plan.mean_step_s, rel=0.01)
    assert walk.summary.speed_m_s is walk.summary.step_length_m is None
    assert "moving_camera" in codes(walk)


@pytest.mark.parametrize(
    "plan",
    [
        WalkPlan(distance_m=10, asymmetry=0.2),
        WalkPlan(speed_m_s=0.25, stance_share=0.72),
        WalkPlan(speed_m_s=0.2, step_length_m=0.12, shuffle=True, distance_m=2.5),
        RUN,
    ],
    ids=["usual", "slow", "shuffle", "run"],
)
def test_a_treadmill_gives_timing_and_with_its_speed_lengths(plan):
    skeleton = simulate(replace(plan, treadmill=True, noise_m=0.005)).skeleton
    timed, measured = analyse_walk(skeleton), analyse_walk(skeleton, belt_speed_m_s=plan.speed_m_s)
    assert timed.treadmill
    assert "treadmill" in codes(timed)
    assert timed.running == (plan is RUN)
    assert timed.summary.cadence_steps_min == pytest.approx(60 / plan.mean_step_s, rel=0.01)
    assert timed.summary.speed_m_s is timed.summary.step_length_m is None
    assert measured.summary.speed_m_s == pytest.approx(plan.speed_m_s, rel=0.02)
    assert measured.summary.stride_length_m == pytest.approx(2 * plan.mean_step_m, rel=0.02)
    assert measured.symmetry["step_length_m"].index_pct == pytest.approx(100 * plan.asymmetry, abs=4)


def test_a_belt_speed_in_km_h_is_pointed_out():
    walk = analyse_walk(simulate(WalkPlan(treadmill=True, distance_m=8)).skeleton, belt_speed_m_s=4.3)
    assert any("km/h" in notice.message for notice in walk.notices)


def test_a_belt_speed_is_not_applied_to_a_walk_over_the_floor():
    walk = analyse_walk(simulate(WalkPlan()).skeleton, belt_speed_m_s=3)
    assert walk.summary.speed_m_s == pytest.approx(1.2, abs=0.01)
    assert "belt_speed_unused" in codes(walk)


@pytest.mark.parametrize("speed_m_s", [0, -1, 50, np.nan])
def test_an_impossible_belt_speed_is_refused(speed_m_s):
    with pytest.raises(InputError, match="--belt-speed"):
        analyse_walk(simulate(WalkPlan()).skeleton, belt_speed_m_s=speed_m_s)


def test_running_is_named_and_timed():
    walk = analyse_walk(simulate(replace(RUN, noise_m=0.005)).skeleton)
    assert walk.running
    assert "running" in codes(walk)
    assert walk.summary.cadence_steps_min == pytest.approx(60 / RUN.mean_step_s, rel=0.01)
    assert walk.summary.spread["double_support_s"].mean == 0


def test_quick_small_steps_are_not_running():
    assert not seen_with(Trust(), shuffle=True, speed_m_s=0.45, step_length_m=0.15, noise_m=0.005).running


def test_lean_sway_and_arm_spread_equal_the_plan():
    leaning = seen_with(Trust(), lean_deg=4, sway_m=0, arm_spread_m=0.3).frames.curves
    assert leaning["trunk_lean_deg"].mean() == pytest.approx(4, abs=0.2)
    assert leaning["trunk_sway_m"].min() > 0.01
    assert leaning["arm_spread_m"].mean() == pytest.approx(0.3, abs=0.01)
    spread = seen_with(Trust(), sway_m=0.03).summary.spread
    assert spread["sway_range_m"].mean == pytest.approx(0.06, abs=0.003)
    assert spread["sway_rms_m"].mean == pytest.approx(0.03 / np.sqrt(2), abs=0.002)


@pytest.mark.parametrize("starts_s", [(), (1.5, 5.0)])
def test_balance_reactions_are_listed_with_their_times(starts_s):
    walk = seen_with(Trust(), distance_m=9, reactions_s=starts_s, noise_m=0.01)
    assert [reaction.time_s - 0.1 for reaction in walk.balance_reactions] == pytest.approx(starts_s, abs=0.1)


@pytest.mark.parametrize(("heading_deg", "compared"), [(0, False), (90, True)])
def test_a_screening_by_plain_video_compares_the_sides_only_from_the_side(heading_deg, compared):
    skeleton = replace(simulate(WalkPlan(heading_deg=heading_deg, asymmetry=0.2)).skeleton, trust=VIDEO)
    values = score("walk", [skeleton]).values
    assert values["speed_m_s"] == pytest.approx(1.2, abs=0.03)
    assert bool(values.get("step_length_asymmetry_pct")) == compared
