"""Chair stands and balance, on simulated people whose times are known."""

from dataclasses import replace

import numpy as np
import pytest

from kinectgait.clinic.rules.scoring import score
from kinectgait.core.errors import NoWalkError
from kinectgait.core.skeleton import JOINTS
from kinectgait.gait.timed_tests.balance import time_balance
from kinectgait.gait.timed_tests.chair_stand import time_chair_stand
from kinectgait.simulate import clinical
from kinectgait.simulate.walker import WalkPlan, simulate
from tests.support.walks import altered, leg

PLAN = replace(clinical.ON_THE_SPOT, noise_m=0.005)
EVERY_JOINT = list(range(len(JOINTS)))
STAGES = [("together", 10.5), ("semi_tandem", 10.5), ("tandem", 6.0)]


@pytest.mark.parametrize(("cycle_s", "height_m"), [(1.2, 1.9), (2.4, 1.72), (7.0, 1.5)])
def test_five_rises_are_counted_and_timed(cycle_s, height_m):
    truth = clinical.chair_stands(replace(PLAN, height_m=height_m), cycle_s=cycle_s)
    stand = time_chair_stand(truth.skeleton)
    assert stand.rises == 5
    assert stand.five_rises_s == pytest.approx(truth.upright_s[4] - truth.rise_s[0], abs=0.3)
    assert [rise.upright_s for rise in stand.each_rise] == pytest.approx(truth.upright_s, abs=0.07 * cycle_s)


# The hips pass halfway a third of a cycle into it: the tenth rise does so at 29.4 s, or at 30.8 s.
@pytest.mark.parametrize(("cycle_s", "count"), [(3.15, 10), (3.3, 9)])
def test_a_rise_over_halfway_at_30_s_counts(cycle_s, count):
    skeleton = clinical.chair_stands(PLAN, rises=12, cycle_s=cycle_s).skeleton
    whole = time_chair_stand(skeleton)
    assert (whole.rises, whole.rises_30_s) == (12, count)
    assert time_chair_stand(skeleton.between(0, 31.0)).rises_30_s == count


def test_a_short_recording_has_no_count_in_30_s_and_four_rises_no_time_for_five():
    stand = time_chair_stand(clinical.chair_stands(PLAN, rises=4).skeleton)
    assert (stand.rises, stand.rises_30_s, stand.five_rises_s) == (4, None, None)
    assert "before the 30 s are up" in stand.missing_30_s


@pytest.mark.parametrize("from_s", [1.4, 2.3])
def test_chair_stands_whose_start_was_not_seen_have_no_time(from_s):
    stand = time_chair_stand(clinical.chair_stands(PLAN, rises=14).skeleton.between(from_s, 99))
    assert (stand.rises_30_s, stand.five_rises_s) == (None, None)
    assert "start was not seen" in stand.missing_five


def test_a_gap_that_could_hide_a_rise_gives_no_count():
    skeleton = clinical.chair_stands(PLAN, rises=13).skeleton
    stand = time_chair_stand(altered(skeleton, 20.2, 22.6, EVERY_JOINT, lambda seen: seen * np.nan))
    assert stand.rises_30_s is None
    assert "hidden" in stand.missing_30_s
    assert stand.five_rises_s == pytest.approx(10.8, abs=0.2)


def test_a_rise_that_stops_short_is_not_counted():
    skeleton = clinical.chair_stands(PLAN).skeleton
    # The third rise is held where it stood at 6.62 s, until the way down passes the same place.
    held = skeleton.position_m[np.searchsorted(skeleton.time_s, 6.62)]
    stand = time_chair_stand(altered(skeleton, 6.62, 7.38, EVERY_JOINT, lambda _: held))
    assert stand.rises == 4
    assert "partial_rises" in {notice.code for notice in stand.notices}


@pytest.mark.parametrize(("heading_deg", "noise_m"), [(180.0, 0.005), (90.0, 0.01), (135.0, 0.02)])
def test_each_stance_is_named_and_timed(heading_deg, noise_m):
    truth = clinical.balance(STAGES, replace(PLAN, heading_deg=heading_deg, noise_m=noise_m))
    held_s = {hold.stance: hold.held_s for hold in time_balance(truth.skeleton).stances}
    assert held_s == {"feet_together": 10.0, "semi_tandem": 10.0, "tandem": pytest.approx(6.0, abs=0.5)}


def test_shaky_feet_are_refused_and_never_read_as_a_lost_stance():
    with pytest.raises(NoWalkError, match="tracked too shakily"):
        time_balance(clinical.balance(STAGES, replace(PLAN, noise_m=0.04)).skeleton)


@pytest.mark.parametrize(("away_s", "held_s"), [(0.25, 10.0), (0.6, 5.0)])
def test_a_step_out_and_back_ends_a_stance_and_a_trackers_slip_does_not(away_s, held_s):
    truth = clinical.balance([("tandem", 10.5)], PLAN)
    at_s, foot = truth.holds[0].start_s + 5, leg("left")
    skeleton = altered(truth.skeleton, at_s, at_s + away_s, foot, lambda seen: seen[:, foot] + [0, -0.2, 0])
    assert time_balance(skeleton).stances[0].held_s == pytest.approx(held_s, abs=0.3)


@pytest.mark.parametrize("sway_m", [0.005, 0.02])
def test_sway_is_the_torsos_from_side_to_side(sway_m):
    truth = clinical.balance([("together", 11.0)], replace(PLAN, sway_m=sway_m, noise_m=0.0))
    (hold,) = time_balance(truth.skeleton).stances
    held = truth.skeleton.between(hold.start_s, hold.start_s + 10)
    true_m = np.std((held.mid("hip") + held.mid("shoulder"))[:, 1] / 2)
    assert hold.sway_rms_m == pytest.approx(true_m, rel=0.1)


def test_one_leg_is_timed_while_the_foot_is_off_the_floor():
    skeleton = clinical.balance([("one_leg", 4.0)], PLAN).skeleton
    raised_m = skeleton.joint("ankle", "left")[:, 2] - skeleton.joint("ankle", "right")[:, 2]
    (hold,) = time_balance(skeleton).stances
    assert (hold.stance, hold.held_s) == ("one_leg", pytest.approx((raised_m > 0.04).sum() / 30, abs=0.3))


@pytest.mark.parametrize(
    ("span_s", "reason"), [((0, 6), "end was not seen"), ((4, 99), "start was not seen")]
)
def test_a_stance_that_the_recording_cuts_has_no_time(span_s, reason):
    (hold,) = time_balance(clinical.balance([("tandem", 8.0)], PLAN).skeleton.between(*span_s)).stances
    assert hold.held_s is None
    assert reason in hold.missing


def test_stances_in_separate_recordings_make_one_outcome():
    outcome = score("balance", [clinical.balance([stage], PLAN).skeleton for stage in STAGES])
    assert outcome.values["semi_tandem_s"] == 10
    assert outcome.values["tandem_s"] == pytest.approx(6.0, abs=0.5)


@pytest.mark.parametrize("timer", [time_balance, time_chair_stand])
@pytest.mark.parametrize(
    "other", [simulate(WalkPlan()), clinical.balance([("apart", 12.0)], PLAN)], ids=["walk", "standing"]
)
def test_another_activity_is_refused(timer, other):
    with pytest.raises(NoWalkError, match="This is not a"):
        timer(other.skeleton)
