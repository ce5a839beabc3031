"""A tracker's fault may cost steps. It must not give a wrong one."""

from functools import cache

import numpy as np
import pytest

from kinectgait.core.skeleton import INDEX, JOINTS
from kinectgait.gait.analyse import analyse_walk
from kinectgait.simulate.walker import WalkPlan, simulate
from tests.support.walks import altered, codes, errors, leg, paired

LEFT, RIGHT = leg("left"), leg("right")


@cache
def truth(speed_m_s):
    return simulate(
        WalkPlan(speed_m_s=speed_m_s, step_length_m=0.3 + speed_m_s / 4, distance_m=8, noise_m=0.004)
    )


def crossing_s(true, index):
    step = true.steps[index]
    return step.toe_off_s + 0.45 * step.swing_s


def exchange(true, start_s, end_s):
    return altered(true.skeleton, start_s, end_s, LEFT + RIGHT, lambda joints: joints[:, RIGHT + LEFT])


def misplace(true):
    step = true.steps[6]
    own = leg(step.side)
    until_s = step.contact_s + step.stance_s + 0.1
    return altered(true.skeleton, step.contact_s - 0.1, until_s, own, lambda j: j[:, own] - [0.35, 0, 0])


def dangle(true):
    """What a Kinect does with legs that are out of view."""
    hips = [INDEX["hip_left"]] * 4 + [INDEX["hip_right"]] * 4
    return altered(true.skeleton, 2.5, 4.5, LEFT + RIGHT, lambda j: j[:, hips] * [1, 1, 0] + [0, 0, 0.2])


FAULTS = {
    "exchange for one step": lambda true: exchange(true, crossing_s(true, 4), crossing_s(true, 5)),
    "exchange for three steps": lambda true: exchange(true, crossing_s(true, 3), crossing_s(true, 6)),
    "exchange with the legs apart": lambda true: exchange(
        true, true.steps[5].contact_s - 0.1, true.steps[5].contact_s + 0.15
    ),
    "one leg hidden": lambda true: altered(true.skeleton, 2, 3.6, LEFT, lambda _: np.nan),
    "all hidden": lambda true: altered(true.skeleton, 2, 3.6, range(len(JOINTS)), lambda _: np.nan),
    "both legs drawn on one": lambda true: altered(true.skeleton, 2, 4, LEFT, lambda j: j[:, RIGHT]),
    "a false depth for one stance": misplace,
    "legs hanging under the hips": dangle,
}


@pytest.mark.parametrize("speed_m_s", [1.2, 0.5])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_leaves_steps_empty_and_says_so(fault, speed_m_s):
    true = truth(speed_m_s)
    walk = analyse_walk(FAULTS[fault](true))
    measured = [pair for pair in paired(walk, true.steps) if pair[0].step_length_m is not None]
    assert len(measured) == sum(step.step_length_m is not None for step in walk.steps)
    assert len(measured) >= len(true.steps) - 7
    assert np.abs(errors(measured, "step_length_m")).max() < 0.025
    assert all(step.missing for step in walk.steps if step.step_length_m is None)
    assert walk.summary.speed_m_s == pytest.approx(speed_m_s, rel=0.02)
    assert "steps_unseen" in codes(walk)


def test_an_outlier_s_leg_has_no_posture_and_no_angle():
    true = truth(1.2)
    step, frames = true.steps[6], analyse_walk(misplace(true)).frames
    at = frames.time_s.searchsorted(step.contact_s + 0.1)
    assert frames.posture[step.side][at] is None
    assert np.isnan(frames.curves[f"knee_flexion_{step.side}_deg"][at])


def test_a_foot_that_sticks_as_it_passes_the_other_makes_one_step():
    true = truth(0.5)
    at_s, own = crossing_s(true, 6), leg(true.steps[6].side)
    walk = analyse_walk(altered(true.skeleton, at_s - 0.1, at_s + 0.15, own, lambda j: j[:1, own]))
    assert len(paired(walk, true.steps)) == len(walk.steps) == len(true.steps)
    assert walk.summary.steps == len(true.steps) - 1


def test_wildly_uneven_steps_that_are_real_are_all_kept():
    true = simulate(WalkPlan(speed_m_s=0.7, distance_m=15, variation=0.2, noise_m=0.004))
    walk = analyse_walk(true.skeleton)
    assert len(errors(paired(walk, true.steps), "step_length_m")) == len(true.steps) - 1


def test_a_walk_with_its_sides_exchanged_throughout_is_pointed_out():
    assert "feet_cross" in codes(analyse_walk(exchange(truth(1.2), -1, np.inf)))


def test_a_last_foot_drawn_beside_the_other_as_the_view_ends_gives_no_length():
    true = truth(0.5)
    last = true.steps[7]
    own, short_m = leg(last.side), np.array([0.16, 0, 0])
    seen = altered(true.skeleton, last.contact_s - 0.15, np.inf, own, lambda j: j[:, own] + short_m)
    walk = analyse_walk(seen.between(0, last.contact_s + 0.1))
    assert abs(errors(paired(walk, true.steps), "step_length_m")).max() < 0.02
