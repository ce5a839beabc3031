"""Passes, turns, starts, stops and halts; and movement that is no walk."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from kinectgait.core.errors import InputError, NoWalkError
from kinectgait.core.skeleton import JOINTS, Skeleton
from kinectgait.gait.analyse import analyse_walk, no_walk
from kinectgait.simulate import clinical
from kinectgait.simulate.walker import WalkPlan, simulate
from tests.support.walks import codes, paired

SHUFFLE = WalkPlan(shuffle=True, speed_m_s=0.3, step_length_m=0.17, distance_m=2, turn_steps=12)


def skeleton_of(time_s, position_m):
    return Skeleton(time_s, position_m, np.ones(position_m.shape[:2]), "simulation")


@pytest.mark.parametrize(
    "plan",
    [
        WalkPlan(passes=3, stand_s=2),
        WalkPlan(passes=3, turn_deg=-180, turn_steps=2),
        WalkPlan(passes=4, turn_deg=90, turn_steps=2),
        replace(SHUFFLE, passes=2, stand_s=2),
    ],
    ids=["there and back", "quick right turns", "a square", "a turn in twelve steps"],
)
def test_turns_starts_and_stops_are_marked_and_left_out(plan):
    true = simulate(replace(plan, noise_m=0.005))
    walk = analyse_walk(true.skeleton)
    assert len(walk.passes) == plan.passes
    assert [turn.angle_deg for turn in walk.turns] == pytest.approx(
        [plan.turn_deg] * (plan.passes - 1), abs=8
    )
    for turn, expected in zip(walk.turns, true.turns, strict=True):
        assert turn.start_s < (expected.start_s + expected.end_s) / 2 < turn.end_s
    pairs = paired(walk, true.steps)
    assert all(step.excluded for step, expected in pairs if expected.excluded)
    assert walk.summary.steps >= 0.7 * sum(not step.excluded for step in true.steps)
    assert walk.summary.speed_m_s == pytest.approx(plan.speed_m_s, rel=0.02)
    assert walk.summary.step_length_m == pytest.approx(plan.mean_step_m, abs=0.005)


def test_standing_has_no_posture_and_is_no_part_of_the_pass():
    true = simulate(WalkPlan(stand_s=3, noise_m=0.005))
    walk = analyse_walk(true.skeleton)
    assert [walk.steps[0].excluded, walk.steps[-1].excluded] == ["start", "stop"]
    assert walk.passes[0].start_s == pytest.approx(true.steps[0].toe_off_s, abs=0.6)
    assert walk.passes[0].end_s == pytest.approx(true.steps[-1].contact_s, abs=0.6)
    assert set(walk.frames.posture["left"][:60]) == {None}


def test_rising_and_sitting_are_no_part_of_a_pass():
    true = clinical.timed_up_and_go()
    walk = analyse_walk(true.skeleton)
    hip_m = np.interp(
        [walk.passes[0].start_s, walk.passes[-1].end_s],
        walk.frames.time_s,
        walk.frames.curves["hip_height_m"],
    )
    assert [walked.direction for walked in walk.passes] == ["toward", "away"]
    assert (hip_m > 0.85 * walk.frames.curves["hip_height_m"].max()).all()


def test_a_short_pass_is_used_and_said():
    walk = analyse_walk(simulate(WalkPlan(distance_m=1.3, stand_s=2)).skeleton)
    assert "short_pass" in codes(walk)
    assert walk.summary.step_length_m == pytest.approx(WalkPlan().mean_step_m, abs=0.01)


def test_a_halt_in_mid_walk_is_said_and_kept_out_of_the_means():
    plan = WalkPlan(speed_m_s=0.7, distance_m=3, stand_s=2)
    first = simulate(plan).skeleton
    onward_m = first.position_m + (first.mid("hip")[-1] - first.mid("hip")[0])
    position_m = np.concatenate([first.position_m, onward_m])
    walk = analyse_walk(skeleton_of(np.arange(len(position_m)) / plan.rate_hz, position_m))
    assert "pause" in codes(walk)
    assert not walk.turns
    assert walk.summary.speed_m_s == pytest.approx(0.7, rel=0.03)


def test_walking_backward_is_left_out():
    forth = simulate(WalkPlan(stand_s=1)).skeleton
    position_m = np.concatenate([forth.position_m, forth.position_m[::-1]])
    walk = analyse_walk(skeleton_of(np.arange(len(position_m)) / 30, position_m))
    assert {step.excluded for step in walk.steps if step.pass_number == 2} == {"backward"}
    assert "backward" in codes(walk)
    assert not walk.turns


def test_a_gentle_curve_adds_no_width():
    straight = simulate(WalkPlan(distance_m=12, heading_deg=0, start_m=(0, 0))).skeleton
    x_m, y_m, z_m = np.moveaxis(straight.position_m, -1, 0)
    radius_m = 15 - y_m
    bent_m = np.stack([radius_m * np.sin(x_m / 15), 15 - radius_m * np.cos(x_m / 15), z_m], -1)
    walk = analyse_walk(replace(straight, position_m=bent_m))
    assert walk.summary.step_width_m == pytest.approx(0.1, abs=0.005)
    assert walk.summary.spread["step_width_m"].sd < 0.025


@pytest.mark.parametrize("noise_m", [0, 0.01, 0.03])
@pytest.mark.parametrize("act", ["chair stands", "balance"])
def test_movement_on_the_spot_is_no_walk(act, noise_m):
    plan = replace(clinical.ON_THE_SPOT, noise_m=noise_m)
    stances = [("together", 3), ("tandem", 3)]
    true = clinical.chair_stands(plan) if act == "chair stands" else clinical.balance(stances, plan)
    with pytest.raises(NoWalkError, match="No walk was found"):
        analyse_walk(true.skeleton)


def test_gliding_with_still_legs_is_no_walk():
    standing = simulate(WalkPlan(stand_s=6, noise_m=0.01)).skeleton.between(0, 5)
    wheeled_m = standing.position_m + standing.time_s[:, None, None] * [0.8, 0, 0]
    with pytest.raises(NoWalkError, match="moves, but"):
        analyse_walk(replace(standing, position_m=wheeled_m))


@pytest.mark.parametrize(
    ("time_s", "reason"),
    [
        (np.zeros(1), "under a second"),
        (np.arange(50.0), "under 5 frames"),
        (np.arange(90) / 30, "never in view"),
    ],
)
def test_an_empty_skeleton_is_refused_with_the_reason(time_s, reason):
    skeleton = skeleton_of(time_s, np.full((len(time_s), len(JOINTS), 3), np.nan))
    with pytest.raises(NoWalkError, match=reason):
        analyse_walk(skeleton)
    assert no_walk(skeleton).summary.steps == 0


def test_a_jump_of_the_clock_costs_nothing():
    one = simulate(WalkPlan()).skeleton
    twice = skeleton_of(np.concatenate([one.time_s, one.time_s + 1e6]), np.tile(one.position_m, (2, 1, 1)))
    first, second = np.split(np.array([step.contact_s for step in analyse_walk(twice).steps]), 2)
    np.testing.assert_allclose(second - 1e6, first, atol=0.005)


def test_hours_of_recording_are_refused():
    time_s = np.arange(60_000) * 0.2
    with pytest.raises(InputError, match="over 3 hours"):
        analyse_walk(skeleton_of(time_s, np.zeros((len(time_s), len(JOINTS), 3))))


def test_a_test_on_the_spot_still_has_its_curves():
    walk = no_walk(clinical.chair_stands().skeleton)
    assert walk.steps == ()
    assert walk.summary.speed_m_s is None
    assert walk.frames.curves["knee_flexion_left_deg"].max() > 80


def test_turning_round_at_the_end_is_a_turn_though_no_pass_follows():
    skeleton = simulate(WalkPlan(stand_s=3)).skeleton
    end_s, hips_m = skeleton.time_s[-1] - 3, skeleton.mid("hip")[:, None] * [1, 1, 0]
    angle_rad = np.pi * np.clip((skeleton.time_s - end_s + 0.7) / 0.7, 0, 1)
    turn = Rotation.from_rotvec(np.outer(angle_rad, [0, 0, 1])).as_matrix()
    position_m = hips_m + np.einsum("fij,fkj->fki", turn, skeleton.position_m - hips_m)
    walk = analyse_walk(replace(skeleton, position_m=position_m))
    assert len(walk.passes) == len(walk.turns) == 1
    assert walk.turns[0].angle_deg > 90
    assert np.nanmin(walk.frames.curves["knee_flexion_left_deg"]) > -5
