"""The 30-second chair stand (Jones, Rikli and Beam 1999) and five times sit-to-stand, in leg lengths."""

from dataclasses import dataclass

import numpy as np

from kinectgait.core.arrays import Floats, first, last, length, runs
from kinectgait.core.errors import NoWalkError
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import Skeleton
from kinectgait.gait.timed_tests.body import RATE_HZ, Body, body_of, frames, median_frame
from kinectgait.gait.timed_tests.sit_to_stand import UPRIGHT_SHARE, HipLevels, hip_levels, movement_onset_s

TEST_S = 30.0
REACTION_S = 0.5  # a recording stopped 30 s after "Go" ends this much before 30 s from the first movement
SEATED_SHARE = 0.3  # of the way to standing: lower is back on the seat
FULL_SHARE = 0.8  # lower is not a full stand
SEAT_OFF_SHARE = 0.1
MAX_THIGH_DEG = 45.0  # from the vertical, in someone who stands
AT_CHAIR = 0.8
MAX_HIDDEN_S = 0.7  # the fittest people sit and stand again in about a second
STOPPED_S = 8.0  # sitting this long is no longer trying
NO_START = "The start was not seen: record from before the first movement."


@dataclass(frozen=True)
class Rise:
    start_s: float  # the hips leave the seat
    halfway_s: float
    upright_s: float | None  # None if the recording ends first
    duration_s: float | None


@dataclass(frozen=True, kw_only=True)
class ChairStand:
    rises: int  # over the whole recording
    each_rise: tuple[Rise, ...]
    start_s: float | None  # the first movement
    rises_30_s: int | None
    five_rises_s: float | None
    missing_30_s: str | None  # why there is no count
    missing_five: str | None
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class _Repetition:
    """One sit-to-stand and back, in frames."""

    seated: slice
    up: slice


def time_chair_stand(skeleton: Skeleton) -> ChairStand:
    """Count and time the rises. Raises `NoWalkError` unless someone stands up and stays at the seat."""
    body = body_of(skeleton)
    levels = hip_levels(body.hip[:, 2])
    share = levels.share(body.hip[:, 2]) if levels else np.full(len(body), np.nan)
    reps, knee = _repetitions(share), body.mid("knee")
    full = [rep for rep in reps if _is_full_stand(body, knee, share, rep)]
    if all(_walks_off(body, rep) for rep in full):
        raise NoWalkError(
            "This is not a chair stand test: nobody stands up fully and stays at the chair. "
            "If the person could not, record the test as unable."
        )
    rises = tuple(_rise(body, share, rep) for rep in full)
    start_s = _start_s(body, share, reps[0])
    unfinished = [_rise(body, share, rep) for rep in reps[-1:] if _is_cut_short(share, rep, full)]
    count, missing_30_s = _count_in_30_s(body, [*rises, *unfinished], start_s)
    five_s, missing_five = _five_s(body, rises, start_s)
    return ChairStand(
        rises=len(rises),
        each_rise=rises,
        start_s=start_s,
        rises_30_s=count,
        five_rises_s=five_s,
        missing_30_s=missing_30_s,
        missing_five=missing_five,
        notices=_notices(rises, len(reps) - len(full) - len(unfinished), start_s if count else None),
    )


def _repetitions(share: Floats) -> list[_Repetition]:
    """Each time that the hips go from the seat to over halfway."""
    low, high = share < SEATED_SHARE, share > 0.5
    reps, position = [], 0
    while (sat := first(low, position)) is not None and (half := first(high, sat)) is not None:
        position = first(low, half) or len(share)
        reps.append(_Repetition(slice(sat, half), slice(half, position)))
    return reps


def _is_full_stand(body: Body, knee: Floats, share: Floats, rep: _Repetition) -> bool:
    top = rep.up.start + int(np.nanargmax(share[rep.up]))
    thigh = body.hip[top] - knee[top]
    crouching = np.degrees(np.arctan2(length(thigh[:2]), thigh[2])) > MAX_THIGH_DEG
    return bool(share[top] >= FULL_SHARE and not crouching)


def _is_cut_short(share: Floats, rep: _Repetition, full: list[_Repetition]) -> bool:
    rising = share[rep.up]
    return rep not in full and rep.up.stop == len(share) and bool(rising[-1] >= np.nanmax(rising))


def _walks_off(body: Body, rep: _Repetition) -> bool:
    seat = median_frame(body.hip[rep.seated, :2])
    return body.skeleton.trust.grounded and bool((length(body.hip[rep.up, :2] - seat) > 2 * AT_CHAIR).any())


def _rise(body: Body, share: Floats, rep: _Repetition) -> Rise:
    own = HipLevels(float(np.nanmin(share[rep.seated])), float(np.nanmax(share[rep.up]))).share(share)
    seat_off = last(own <= SEAT_OFF_SHARE, rep.up.start) or rep.seated.start
    upright = first(own >= UPRIGHT_SHARE, rep.up.start) or rep.up.start
    start_s, halfway_s, upright_s = (float(body.time_s[i]) for i in (seat_off, rep.up.start, upright))
    if np.nanmax(share[rep.up]) < FULL_SHARE or np.isnan(share[upright - 1]):
        return Rise(start_s, halfway_s, None, None)
    return Rise(start_s, halfway_s, upright_s, upright_s - start_s)


def _start_s(body: Body, share: Floats, rep: _Repetition) -> float | None:
    """The first movement. Someone first seen on their feet may be part of the way through the test."""
    sat_for_s = (rep.seated.stop - rep.seated.start) / RATE_HZ
    if (share[: rep.seated.start] > 0.5).any() and sat_for_s < STOPPED_S / 4:
        return None
    return movement_onset_s(body, rep.seated.start, rep.up.start)


def _unseen(body: Body, start_s: float, end_s: float) -> str | None:
    during = (body.time_s >= start_s) & (body.time_s <= end_s)
    if any(gap.stop - gap.start > frames(MAX_HIDDEN_S) for gap in runs(np.isnan(body.hip[during, 2]))):
        return "The person was hidden for long enough to miss a rise."
    return None


def _count_in_30_s(body: Body, rises: list[Rise], start_s: float | None) -> tuple[int | None, str | None]:
    if start_s is None:
        return None, NO_START
    end_s = start_s + TEST_S
    if body.time_s[-1] < end_s - REACTION_S:
        seen_s = body.time_s[-1] - start_s
        return None, f"The recording ends {seen_s:.0f} s into the test, before the 30 s are up."
    if hidden := _unseen(body, start_s, end_s):
        return None, hidden
    return sum(rise.halfway_s <= end_s for rise in rises), None


def _five_s(body: Body, rises: tuple[Rise, ...], start_s: float | None) -> tuple[float | None, str | None]:
    if start_s is None:
        return None, NO_START
    end_s = rises[4].upright_s if len(rises) >= 5 else None
    if end_s is None:
        return None, "Five full rises were not seen."
    if hidden := _unseen(body, start_s, end_s):
        return None, hidden
    return end_s - start_s, None


def _notices(rises: tuple[Rise, ...], partial: int, counted_from_s: float | None) -> tuple[Notice, ...]:
    notices = [Notice("arms_not_judged", "The camera does not judge the arms. Pushing with them scores 0.")]
    if partial:
        notices.append(Notice("partial_rises", f"Rises short of a full stand were not counted: {partial}."))
    if counted_from_s is not None and rises[-1].halfway_s - counted_from_s < TEST_S - STOPPED_S:
        message = (
            "The person stopped well before 30 s. If they were told to, the count in 30 s does not apply."
        )
        notices.append(Notice("stopped_early", message))
    return tuple(notices)
