"""The truth that the simulator states is what its joints do."""

from dataclasses import replace

import numpy as np
import pytest

from kinectgait.core.skeleton import BONES, INDEX
from kinectgait.simulate import clinical
from kinectgait.simulate.walker import WalkPlan, simulate

PLANS = {
    "usual": WalkPlan(),
    "slow, uneven": WalkPlan(speed_m_s=0.4, asymmetry=0.2, time_asymmetry=0.1, variation=0.05, distance_m=2),
    "shuffle": WalkPlan(speed_m_s=0.25, step_length_m=0.12, shuffle=True, distance_m=1),
    "stiff": WalkPlan(speed_m_s=0.7, stiff_knee="right", heading_deg=60),
    "turning": WalkPlan(passes=2, stand_s=1, distance_m=2.5),
}


def knee_deg(skeleton, side):
    hip, knee, ankle = (skeleton.joint(part, side) for part in ("hip", "knee", "ankle"))
    thigh, shank = knee - hip, ankle - knee
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(thigh, shank), axis=1), np.sum(thigh * shank, 1)))


def assert_sound(skeleton):
    for upper, lower in BONES:
        if not (upper.startswith("hip") and lower.startswith("shoulder")):  # the trunk twists
            bone = skeleton.position_m[:, INDEX[upper]] - skeleton.position_m[:, INDEX[lower]]
            assert np.ptp(np.linalg.norm(bone, axis=1)) < 0.003, (upper, lower)
    assert skeleton.position_m[..., 2].min() > 0.01


@pytest.mark.parametrize("plan", PLANS.values(), ids=PLANS)
def test_bones_keep_their_length_and_heels_stand_on_their_footprints(plan):
    walk = simulate(plan)
    assert_sound(walk.exact)
    for step in walk.steps[:-1]:
        flat = walk.exact.between(step.contact_s, step.contact_s + 0.4 * plan.mean_step_s)
        assert np.abs(flat.joint("heel", step.side)[:, :2] - [step.heel_x_m, step.heel_y_m]).max() < 0.002


@pytest.mark.parametrize("speed_m_s", [0.4, 1.2, 1.7])
def test_the_pelvis_travels_at_the_planned_speed(speed_m_s):
    walk = simulate(WalkPlan(speed_m_s=speed_m_s, distance_m=6))
    slope = np.polyfit(walk.exact.time_s, walk.exact.mid("hip")[:, 0], 1)[0]
    assert slope == pytest.approx(-speed_m_s, rel=0.01)


def test_asymmetry_lengthens_the_left_step():
    steps = simulate(WalkPlan(step_length_m=0.6, asymmetry=0.2)).steps
    assert {(step.side, round(step.step_length_m, 3)) for step in steps} == {("left", 0.66), ("right", 0.54)}


def test_only_the_stiff_knee_bends_less():
    skeleton = simulate(WalkPlan(stiff_knee="right")).exact
    assert 55 < knee_deg(skeleton, "left").max() < 68
    assert knee_deg(skeleton, "right").max() < 40


def test_the_torso_sways_as_far_as_planned():
    skeleton = simulate(WalkPlan(sway_m=0.03)).exact
    offset_m = (skeleton.mid("shoulder") - skeleton.mid("hip"))[:, 1] / 2
    assert (offset_m.min(), offset_m.max()) == pytest.approx((-0.03, 0.03), abs=0.001)


def test_noise_has_its_size_and_follows_the_seed():
    plan = WalkPlan(noise_m=0.01)
    first, again, other = (simulate(one) for one in (plan, plan, replace(plan, seed=1)))
    assert np.std(first.skeleton.position_m - first.exact.position_m) == pytest.approx(0.01)
    assert np.array_equal(first.skeleton.position_m, again.skeleton.position_m)
    assert not np.array_equal(first.skeleton.position_m, other.skeleton.position_m)


def test_the_timed_up_and_go_goes_three_metres_and_back_to_its_chair():
    tug = clinical.timed_up_and_go()
    assert_sound(tug.skeleton)
    hips_m = tug.skeleton.mid("hip")
    assert np.linalg.norm(hips_m[-1] - hips_m[0]) < 0.03
    assert 3.0 < np.ptp(hips_m[:, 0]) < 4.0


def test_chair_stands_are_upright_at_their_stated_times():
    stands = clinical.chair_stands(rises=3)
    assert_sound(stands.skeleton)
    bend_deg = knee_deg(stands.skeleton, "left")
    assert np.interp(stands.upright_s, stands.skeleton.time_s, bend_deg).max() < 10
    assert np.interp(stands.rise_s, stands.skeleton.time_s, bend_deg).min() > 80
