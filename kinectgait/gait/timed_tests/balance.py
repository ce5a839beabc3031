"""The four-stage balance test (CDC STEADI): how long each stance is held. Distances are in leg lengths."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from kinectgait.core.arrays import Floats, length, unit
from kinectgait.core.errors import NoWalkError
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import Skeleton
from kinectgait.gait.timed_tests.body import RATE_HZ, Body, body_of, frames, longest_s, median_frame
from kinectgait.gait.timed_tests.sit_to_stand import MAX_HIDDEN_S
from kinectgait.gait.timed_tests.static_stance import MIN_LIFT, MOVED_S, filtered_ankles, static_spans

Stance = Literal["feet_together", "semi_tandem", "tandem", "one_leg"]
STANCES: tuple[Stance, ...] = get_args(Stance)

HOLD_S = 10.0
MAX_TOGETHER_WIDTH = 0.19  # between the ankles, sideways: 0.12 with the feet touching, 0.25 or more at ease
FOOT_LENGTH = 0.3  # the feet are half of this apart in semi-tandem, and all of it in tandem
MAX_TANDEM_WIDTH = 0.05  # between the ankles, sideways, in tandem
MIN_HIP_HEIGHT = 0.85  # the hips above the lower ankle
FACING_DEG = 35.0
MAX_TILT_DEG = 35.0  # of the legs: further, and the person is sitting with them stretched out
STANCE_INFERRED = Notice(
    "stance_inferred",
    "Plain video sees the feet's places from one side only. "
    "Film the person from the front, and check that each stance is named rightly.",
)


@dataclass(frozen=True, kw_only=True)
class Hold:
    stance: Stance
    start_s: float
    seen_s: float
    held_s: float | None  # up to HOLD_S; None if it was shorter and its start or end was not seen
    missing: str | None = None
    sway_rms_m: float | None = None  # of the torso, from side to side
    sway_range_m: float | None = None


@dataclass(frozen=True, kw_only=True)
class Balance:
    stances: tuple[Hold, ...]  # those that were seen, easiest first
    notices: tuple[Notice, ...] = ()


def time_balance(skeleton: Skeleton) -> Balance:
    """Time each stance. Raises `NoWalkError` if none of the four is held for a second."""
    body = body_of(skeleton)
    ankles = filtered_ankles(body)
    left = _leftward(body)
    named = [(_stance(body, ankles, left, span), span) for span in static_spans(ankles)]
    holds = [_hold(body, ankles, left, stance, span) for stance, span in named if stance]
    if not holds:
        raise NoWalkError(
            "This is not a balance test: nobody stands still for a second with the feet together, "
            "in line, or on one leg. Keep both feet in the picture."
        )
    notices = () if skeleton.trust.has_depth else (STANCE_INFERRED,)
    return Balance(stances=_best_holds(holds), notices=notices)


def _leftward(body: Body) -> Floats:
    """The person's left in each frame, from the hips and shoulders."""
    lines = [(body.joint(part, "left") - body.joint(part, "right"))[:, :2] for part in ("hip", "shoulder")]
    return np.asarray(lines[0] + np.nan_to_num(lines[1]))


def _stance(body: Body, ankles: Floats, left: Floats, span: slice) -> Stance | None:
    feet, hip = median_frame(ankles[span]), median_frame(body.hip[span])
    sideways = unit(median_frame(left[span]))
    leg = hip - feet[np.argmin(feet[:, 2])]
    if not (length(leg) >= MIN_HIP_HEIGHT and np.degrees(np.arctan2(length(leg[:2]), leg[2])) < MAX_TILT_DEG):
        return None
    apart = feet[0] - feet[1]
    if abs(apart[2]) > MIN_LIFT:
        return "one_leg"
    if not abs(apart[:2] @ sideways) <= MAX_TOGETHER_WIDTH:
        return None
    ahead = abs(apart[:2] @ [sideways[1], -sideways[0]])
    if not body.skeleton.trust.has_depth and _faces_camera(hip, sideways) and ahead < 1.25 * FOOT_LENGTH:
        # Plain video shortens what lies along its view, but sees well whether the feet are in line.
        in_line = abs(apart[:2] @ sideways) < MAX_TANDEM_WIDTH
        return "tandem" if in_line else "semi_tandem" if ahead > FOOT_LENGTH / 6 else "feet_together"
    half_feet = round(2 * ahead / FOOT_LENGTH)
    return STANCES[half_feet] if half_feet < 3 else None


def _faces_camera(place: Floats, sideways: Floats) -> bool:
    """Whether the person faces the camera, or has their back to it."""
    return bool(abs(unit(place[:2]) @ sideways) < np.sin(np.radians(FACING_DEG)))


def _hold(body: Body, ankles: Floats, left: Floats, stance: Stance, span: slice) -> Hold:
    seen_s = (span.stop - span.start) / RATE_HZ
    missing = None if seen_s >= HOLD_S - MOVED_S else _unseen_end(ankles, span)
    timed = slice(span.start, min(span.stop, span.start + frames(HOLD_S)))
    sway_m = _sway_m(body, unit(median_frame(left[timed])), timed)
    return Hold(
        stance=stance,
        start_s=float(body.time_s[span.start]),
        seen_s=seen_s,
        held_s=None if missing else HOLD_S if seen_s >= HOLD_S - MOVED_S else seen_s,
        missing=missing,
        sway_rms_m=None if sway_m is None else float(np.std(sway_m)),
        sway_range_m=None if sway_m is None else float(np.ptp(sway_m)),
    )


def _unseen_end(ankles: Floats, span: slice) -> str | None:
    seen = np.asarray(np.isfinite(ankles).all((1, 2)))
    if span.stop >= len(seen) or not seen[span.stop]:
        return "The end was not seen: the stance was still held when the feet were last in the picture."
    if span.start == 0 or not seen[span.start - 1]:
        return "The start was not seen: record from before the person takes the stance."
    return None


def _sway_m(body: Body, sideways: Floats, span: slice) -> Floats | None:
    torso = (body.hip[span, :2] + body.chest[span, :2]) / 2
    trust = body.skeleton.trust
    across_view = trust.has_depth or _faces_camera(median_frame(torso), sideways)
    hidden = longest_s(np.isnan(torso[:, 0])) > MAX_HIDDEN_S
    if hidden or not (trust.scaled and trust.grounded and across_view):
        return None
    sway_m = torso @ sideways * body.leg_m
    return np.asarray(sway_m[np.isfinite(sway_m)])


def _best_holds(holds: list[Hold]) -> tuple[Hold, ...]:
    """The longest hold of each stance, but not a wait before a stage or a rest after one."""
    ranks = [STANCES.index(hold.stance) for hold in holds]
    best: dict[Stance, Hold] = {}
    for i, (hold, rank) in enumerate(zip(holds, ranks, strict=True)):
        passing = rank < STANCES.index("tandem") and hold.held_s != HOLD_S and rank < max(ranks)
        resting = rank < max(ranks[: i + 1]) and hold.stance != "tandem"
        if not (passing or resting) and (hold.stance not in best or hold.seen_s > best[hold.stance].seen_s):
            best[hold.stance] = hold
    return tuple(best[stance] for stance in STANCES if stance in best)
