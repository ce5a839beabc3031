"""Timed Up and Go, on simulated people whose times are known."""

from dataclasses import replace

import numpy as np
import pytest

from kinectgait.core.errors import NoWalkError
from kinectgait.core.skeleton import INDEX, JOINTS, Trust
from kinectgait.gait.timed_tests.tug import time_tug
from kinectgait.simulate import clinical
from kinectgait.simulate.walker import WalkPlan, simulate
from tests.support.walks import altered

PLAN = replace(clinical.TUG_PLAN, noise_m=0.005)
TRUTH = clinical.timed_up_and_go(PLAN)
EVERY_JOINT = list(range(len(JOINTS)))


def hidden(start_s, end_s):
    return altered(TRUTH.skeleton, start_s, end_s, EVERY_JOINT, lambda seen: seen * np.nan)


@pytest.mark.parametrize(
    ("changes", "rise_s"),
    [
        ({}, 1.3),
        ({"speed_m_s": 1.5, "turn_steps": 2, "height_m": 1.9, "heading_deg": 135.0}, 0.9),
        ({"speed_m_s": 0.7, "turn_steps": 4, "height_m": 1.5, "turn_deg": -180.0}, 2.0),
        ({"speed_m_s": 0.45, "turn_steps": 6, "heading_deg": 90.0, "noise_m": 0.02}, 3.0),
        ({"speed_m_s": 0.25, "turn_steps": 8, "height_m": 1.6, "shuffle": True}, 5.0),
        ({"rate_hz": 10.0}, 1.3),
    ],
)
def test_people_of_any_size_and_pace_are_timed(changes, rise_s):
    truth = clinical.timed_up_and_go(replace(PLAN, **changes), rise_takes_s=rise_s, sit_takes_s=1.3 * rise_s)
    tug = time_tug(truth.skeleton)
    assert tug.total_s == pytest.approx(truth.total_s, abs=0.35)
    true_s = (truth.rise_s, truth.walk_out_s, truth.turn_s, truth.walk_back_s, truth.turn_and_sit_s)
    errors_s = np.abs(np.array([phase.start_s for phase in tug.phases]) - true_s)
    assert errors_s.mean() < max(0.4, 0.01 * truth.total_s)
    assert sum(phase.duration_s for phase in tug.phases) == pytest.approx(tug.total_s)


def test_both_walks_have_their_gait():
    tug = time_tug(TRUTH.skeleton)
    assert [phase.name for phase in tug.phases if phase.gait] == ["walk_out", "walk_back"]
    for phase in tug.phases[1::2]:
        during = [step for step in TRUTH.steps if 0 < step.contact_s - phase.start_s < phase.duration_s]
        true_m = np.mean([step.step_length_m for step in during[1:]])  # the first footfall ends no whole step
        assert phase.gait.step_length_m == pytest.approx(true_m, abs=0.03)
        assert phase.gait.speed_m_s == pytest.approx(PLAN.speed_m_s, abs=0.06)
        assert 0.7 * PLAN.speed_m_s < phase.hip_speed_m_s < PLAN.speed_m_s  # it includes setting off
    assert tug.seat_contact_s == pytest.approx(TRUTH.seat_contact_s, abs=0.2)


def test_a_recording_that_ends_as_the_person_settles_is_timed_and_says_so():
    # After sitting upright the person sinks further back, and the recording ends in that movement.
    cut = TRUTH.skeleton.between(0, TRUTH.seated_s + 0.7)
    position_m = cut.position_m.copy()
    sinking_m = 0.9 * np.clip(cut.time_s - TRUTH.seated_s - 0.2, 0, None) ** 2
    for side in ("left", "right"):
        position_m[:, INDEX[f"shoulder_{side}"], 0] += sinking_m
    tug = time_tug(replace(cut, position_m=position_m))
    assert tug.total_s == pytest.approx(TRUTH.total_s, abs=0.3)
    assert [notice.code for notice in tug.notices] == ["tug_end_while_settling"]


def test_a_closely_trimmed_recording_is_timed():
    trimmed = TRUTH.skeleton.between(TRUTH.rise_s - 0.1, TRUTH.seated_s + 0.1)
    assert time_tug(trimmed).total_s == pytest.approx(TRUTH.total_s, abs=0.2)


@pytest.mark.parametrize(
    ("skeleton", "reason"),
    [
        (TRUTH.skeleton.between(TRUTH.rise_s + 0.3, 99), "start was not seen"),
        (TRUTH.skeleton.between(TRUTH.turn_s - 1, 99), "start was not seen"),
        (hidden(TRUTH.rise_s - 0.4, TRUTH.rise_s + 0.6), "start was not seen"),
        (TRUTH.skeleton.between(0, TRUTH.walk_back_s + 1), "end was not seen"),
        (TRUTH.skeleton.between(0, TRUTH.seat_contact_s), "end was not seen"),
        (hidden(TRUTH.walk_out_s + 1.3, TRUTH.seat_contact_s - 1), "out of sight for most"),
        (clinical.timed_up_and_go(replace(PLAN, distance_m=1.0)).skeleton, "not completed"),
    ],
)
def test_what_was_not_seen_whole_has_no_time(skeleton, reason):
    tug = time_tug(skeleton)
    assert tug.total_s is None
    assert reason in tug.missing


def test_a_turn_out_of_sight_leaves_the_total_and_has_no_time_of_its_own():
    tug = time_tug(hidden(TRUTH.turn_s - 0.2, TRUTH.walk_back_s + 0.2))
    assert tug.total_s == pytest.approx(TRUTH.total_s, abs=0.2)
    assert [phase.name for phase in tug.phases if phase.duration_s] == ["rise", "turn_and_sit"]
    assert {notice.code for notice in tug.notices} == {"tug_out_of_sight", "tug_course_unchecked"}


def test_of_two_tests_the_last_is_timed():
    one, two = TRUTH.skeleton, clinical.timed_up_and_go(replace(PLAN, speed_m_s=0.8))
    both = replace(
        one,
        time_s=np.concatenate([one.time_s, one.time_s[-1] + 1 / 30 + two.skeleton.time_s]),
        position_m=np.concatenate([one.position_m, two.skeleton.position_m]),
        confidence=np.concatenate([one.confidence, two.skeleton.confidence]),
    )
    tug = time_tug(both)
    assert tug.total_s == pytest.approx(two.total_s, abs=0.2)
    assert [notice.code for notice in tug.notices] == ["tug_repeated"]


def test_unscaled_video_gives_times_and_no_metres():
    small = replace(TRUTH.skeleton, position_m=0.6 * TRUTH.skeleton.position_m, trust=Trust(scaled=False))
    tug = time_tug(small)
    assert tug.total_s == pytest.approx(TRUTH.total_s, abs=0.2)
    assert (tug.distance_m, tug.phases[1].hip_speed_m_s, tug.phases[1].gait.speed_m_s) == (None, None, None)


@pytest.mark.parametrize(("heading_deg", "warned"), [(180.0, True), (90.0, False)])
def test_plain_video_along_the_course_is_warned_of(heading_deg, warned):
    skeleton = clinical.timed_up_and_go(replace(PLAN, heading_deg=heading_deg)).skeleton
    tug = time_tug(replace(skeleton, trust=Trust(ranged=False)))
    assert ("tug_frontal_video" in {notice.code for notice in tug.notices}) == warned


@pytest.mark.parametrize("other", [simulate(WalkPlan(passes=2, stand_s=1.0)), clinical.chair_stands()])
def test_another_activity_is_refused(other):
    with pytest.raises(NoWalkError, match="not a Timed Up and Go"):
        time_tug(other.skeleton)
