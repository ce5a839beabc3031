"""Timed Up and Go (Podsiadlo and Richardson 1991), from backrest to backrest. Distances are leg lengths."""

from dataclasses import dataclass, field

import numpy as np

from kinectgait.core.arrays import Floats, Mask, first, length, runs, unit
from kinectgait.core.errors import NoWalkError
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import Skeleton
from kinectgait.gait.timed_tests.body import (
    RATE_HZ,
    Body,
    body_of,
    frames,
    longest_s,
    median_frame,
    moving_range,
)
from kinectgait.gait.timed_tests.sit_to_stand import (
    MAX_HIDDEN_S,
    UPRIGHT_SHARE,
    HipLevels,
    hip_levels,
    movement_onset_s,
    stillest_upright_s,
)
from kinectgait.gait.timed_tests.tug_phases import Phase, phases_of
from kinectgait.gait.timed_tests.tug_turns import find_turns

AT_CHAIR = 0.8  # the hips are this close to the seat while rising and sitting
WALKED_AWAY = 1.3
SITTING_S, MAX_SITTING_RANGE = 0.3, 0.1  # low hips that move more than this are a tracking error
SEAT_SHARE = 0.1  # of the way to standing: the seat has the weight
MIN_COURSE_M = 2.0  # the hips go 2.4 to 3.3 m from the seat on a 3 m course
MAX_COURSE_M = 4.2
ALONG_VIEW = 0.87  # the cosine of 30°
MAX_UNSEEN_SHARE = 0.6  # beyond this the person could have done anything
STILL_SETTLING = Notice(
    "tug_end_while_settling",
    "The person was still settling into the chair when last seen. The end was taken at the stillest moment "
    "after they sat upright, so the time may be up to a second short. Record for two seconds longer.",
)


@dataclass(frozen=True, kw_only=True)
class Tug:
    total_s: float | None = None
    missing: str | None = None  # why there is no time
    start_s: float | None = None
    seat_contact_s: float | None = None
    end_s: float | None = None
    distance_m: float | None = None  # from the seat to the far point
    phases: tuple[Phase, ...] = ()
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True, eq=False)
class _Trial:
    """One attempt: the sittings before and after the walk, in frames, and the seat's position."""

    before: slice
    after: slice | None
    seat: Floats = field(repr=False)


def time_tug(skeleton: Skeleton) -> Tug:
    """Time the last whole test in the recording. Raises `NoWalkError` if it holds no part of one."""
    if not skeleton.trust.grounded:
        raise NoWalkError("The camera moved, so the course cannot be followed. Put it on a tripod.")
    body = body_of(skeleton)
    sittings = _sittings(body)
    trials = _trials(body, sittings)
    whole = [(trial.before, trial.after, trial.seat) for trial in trials if trial.after]
    if whole:
        return _time_trial(body, *whole[-1], attempts=len(whole))
    if trials:
        return Tug(missing="The end was not seen: the person did not sit down again on the same chair.")
    if any(
        _from_seat(body, sitting)[: sitting.start].max(initial=0.0) >= WALKED_AWAY for sitting in sittings
    ):
        return Tug(missing="The start was not seen: the person was already up when first seen.")
    raise NoWalkError(
        "This is not a Timed Up and Go: nobody gets up from a chair and walks away from it. "
        "Record from before the rise until the person has sat back, with the chair in the picture."
    )


def _sittings(body: Body) -> list[slice]:
    levels = hip_levels(body.hip[:, 2])
    if levels is None:
        return []
    low = levels.share(body.hip[:, 2]) < 0.5
    settled = moving_range(body.hip[:, :2], frames(SITTING_S)) < MAX_SITTING_RANGE
    return [run for run in runs(low) if settled[run][frames(SITTING_S) - 1 :].any()]


def _from_seat(body: Body, sitting: slice) -> Floats:
    """The hips' distance from a seat; 0 where unseen."""
    return np.nan_to_num(length(body.hip[:, :2] - median_frame(body.hip[sitting, :2])))


def _trials(body: Body, sittings: list[slice]) -> list[_Trial]:
    seats = [median_frame(body.hip[sitting]) for sitting in sittings]
    trials = []
    for i, (sitting, seat) in enumerate(zip(sittings, seats, strict=True)):
        returns = (j for j in range(i + 1, len(seats)) if length((seats[j] - seat)[:2]) < AT_CHAIR)
        after = next((sittings[j] for j in returns), None)
        away = body.hip[sitting.stop : after.start if after else None, :2] - seat[:2]
        if (length(away) >= WALKED_AWAY).any():
            trials.append(_Trial(sitting, after, seat))
    return trials


def _time_trial(body: Body, before: slice, after: slice, seat: Floats, attempts: int) -> Tug:
    start_s = movement_onset_s(body, before.start, before.stop)
    end_s = movement_onset_s(body.time_reversed(), len(body) - after.stop, len(body) - after.start)
    seat_contact_s, at_rest = _seat_contact_s(body, after), end_s is not None
    if not at_rest and seat_contact_s is not None:
        end_s = stillest_upright_s(body, seat_contact_s, after.stop)
    up = slice(before.stop, after.start)
    distance = length(body.hip[:, :2] - seat[:2])
    far = up.start + int(np.nanargmax(distance[up]))
    distance_m = _course_m(body, distance, far)
    unseen = np.isnan(distance[up])
    missing = _why_untimed(start_s, end_s, distance_m, unseen)
    if missing or start_s is None or end_s is None:
        return Tug(missing=missing, distance_m=distance_m)
    upright_s, turns = _upright_s(body, before, distance), find_turns(body, seat, up, far)
    notices = _notices(body, seat, far, attempts, unseen, distance_m)
    return Tug(
        total_s=end_s - start_s,
        start_s=start_s,
        seat_contact_s=seat_contact_s,
        end_s=end_s,
        distance_m=distance_m,
        phases=phases_of(body, start_s, upright_s, turns, float(body.time_s[far]), end_s),
        notices=notices if at_rest else (STILL_SETTLING, *notices),
    )


def _course_m(body: Body, distance: Floats, far: int) -> float | None:
    trust, around = body.skeleton.trust, frames(MAX_HIDDEN_S)
    seen = np.isfinite(distance[max(far - around, 0) : far + around]).all()
    return float(distance[far] * body.leg_m) if trust.scaled and trust.has_depth and seen else None


def _why_untimed(
    start_s: float | None, end_s: float | None, distance_m: float | None, unseen: Mask
) -> str | None:
    if start_s is None:
        return "The start was not seen: the person was already leaving the backrest."
    if end_s is None:
        return "The end was not seen: the person had not yet sat back."
    if distance_m is not None and distance_m < MIN_COURSE_M:
        return f"The test was not completed: the person turned after {distance_m:.1f} m, not 3 m."
    if unseen.mean() > MAX_UNSEEN_SHARE:
        return "The person was out of sight for most of the walk, so it may not have been completed."
    return None


def _upright_s(body: Body, before: slice, distance: Floats) -> float | None:
    """When the shoulders have made nearly all of the climb that they make beside the chair."""
    height = (body.chest if np.isfinite(body.chest).any() else body.hip)[:, 2]
    rising = height[before.stop : first(distance > AT_CHAIR, before.stop)]
    if not np.isfinite(rising).any():
        return None
    levels = HipLevels(float(np.nanmin(height[before.start : before.stop + 1])), float(np.nanmax(rising)))
    reached = first(levels.share(rising) >= UPRIGHT_SHARE)
    return None if reached is None else float(body.time_s[before.stop + reached])


def _seat_contact_s(body: Body, after: slice) -> float | None:
    height = body.hip[after, 2]
    seated = float(np.percentile(height, 25))
    # The sitting begins halfway down, so the standing height is as far again above.
    contact = first(HipLevels(seated, 2 * height[0] - seated).share(height) <= SEAT_SHARE)
    return None if contact is None else float(body.time_s[after.start + contact])


def _notices(
    body: Body, seat: Floats, far: int, attempts: int, unseen: Mask, distance_m: float | None
) -> tuple[Notice, ...]:
    notices, course = [], (body.hip[far] - seat)[:2]
    if attempts > 1:
        notices.append(Notice("tug_repeated", f"The recording holds {attempts} tests; the last was timed."))
    if longest_s(unseen) > MAX_HIDDEN_S:
        message = (
            f"The person was out of sight for {unseen.sum() / RATE_HZ:.1f} s between the start and the end."
        )
        notices.append(Notice("tug_out_of_sight", message))
    if distance_m is None:
        notices.append(Notice("tug_course_unchecked", "The camera could not check that the course is 3 m."))
    elif distance_m > MAX_COURSE_M:
        message = f"The course was {distance_m:.1f} m long. The thresholds hold for 3 m only."
        notices.append(Notice("tug_long_course", message))
    if not body.skeleton.trust.has_depth and abs(unit(seat[:2]) @ unit(course)) > ALONG_VIEW:
        message = (
            "The course runs toward the camera, where plain video hardly sees the back leave the backrest. "
            "The time may be a second off. Film the test from the side."
        )
        notices.append(Notice("tug_frontal_video", message))
    if not np.isfinite(body.chest).any():
        message = (
            "The trunk was not recorded. Timed from the hips alone, the test reads up to a second short."
        )
        notices.append(Notice("tug_no_trunk", message))
    return tuple(notices)
