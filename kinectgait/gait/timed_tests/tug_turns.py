"""The two half turns of a Timed Up and Go, timed by the line of the shoulders. Distances are in leg lengths.

Only the line counts, not which end is left: many trackers take a back for a front.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from kinectgait.core.arrays import Floats, Mask, runs
from kinectgait.gait.timed_tests.sit_to_stand import first, last
from kinectgait.gait.timed_tests.trajectories import Body

SQUARE_DEG = 12.0  # walking swings the shoulders less than this
SIDEWAYS_DEG = 30.0  # a half turn passes through 90°, of which some trackers show less than half
# A turn's first degrees are lost in that swing. At the rate between those two angles they take this share
# of the time between them, however slow the turn.
HIDDEN_SHARE = SQUARE_DEG / (SIDEWAYS_DEG - SQUARE_DEG)
TURNING_ROOM = 1.6  # a turn is made within two steps of its end of the course
CLEAR_OF_CHAIR = 0.6
BLUR_SHARE = 0.015  # of the time that one way takes: a slow turn needs more smoothing, and can bear it
JUMP_SHARE = 0.25  # of the time left until seated: no body swings round that fast
# A tracker can be slow or hasty to show a back, so the hips' return brackets the end of the far turn.
RETURNED = (0.1, 0.3)


@dataclass(frozen=True)
class Turns:
    """A moment that was not seen is None."""

    far_start_s: float | None
    far_end_s: float | None
    chair_start_s: float | None


def find_turns(body: Body, seat: Floats, up: slice, far: int) -> Turns:
    """`up` are the frames off the seat, and `far` the one furthest from it."""
    reach = np.linalg.norm(body.hip[:, :2] - seat[:2], axis=1)
    frame = np.arange(len(body))
    out, back = (frame >= up.start) & (frame <= far), (frame >= far) & (frame < up.stop)
    at_far, at_chair = reach > reach[far] - TURNING_ROOM, reach < TURNING_ROOM
    leaving, returning = (_twist_deg(body, leg & (reach > CLEAR_OF_CHAIR)) for leg in (out, back))
    turning = (out | back) & at_far
    moments = (
        _begins(leaving, turning),
        _ends(returning, turning, np.where(back, reach[far] - reach, np.nan)),
        _begins_at_chair(returning, back & at_chair, up.stop),
    )
    return Turns(*(None if moment is None else float(body.time_s[moment]) for moment in moments))


def _begins(twist_deg: Floats, place: Mask) -> int | None:
    sideways = first(place & (twist_deg > SIDEWAYS_DEG))
    square = None if sideways is None else last(~(twist_deg > SQUARE_DEG), sideways)
    if sideways is None or square is None or np.isnan(twist_deg[square]):
        return None
    # The trace goes back only while the twist keeps falling.
    earliest = max(square - round(HIDDEN_SHARE * (sideways - square)), 0)
    return earliest + int(np.nanargmin(twist_deg[earliest : square + 1]))


def _begins_at_chair(twist_deg: Floats, place: Mask, seated: int) -> int | None:
    """A tracker that takes the back for the front shows this turn as a twist, a relapse and then a jump."""
    jump = _begins(twist_deg, place)
    sideways = first(place & (twist_deg > SIDEWAYS_DEG))
    if jump is None or sideways is None:
        return None
    remaining = seated - sideways
    if sideways - jump > JUMP_SHARE * remaining:
        return jump
    earliest = max(sideways - remaining, 0)  # the first half of a turn is no longer than the rest
    twisted = first((place & (twist_deg > SQUARE_DEG))[:jump], earliest)
    square = None if twisted is None else last(twist_deg <= SQUARE_DEG / 2, twisted)
    return jump if square is None else max(square, earliest)


def _ends(twist_deg: Floats, place: Mask, returned: Floats) -> int | None:
    """The beginning, played backwards."""
    from_end = _begins(twist_deg[::-1], place[::-1])
    earliest, latest = (first(returned >= distance) for distance in RETURNED)
    if from_end is None or earliest is None or latest is None:
        return None
    end = int(np.clip(len(place) - 1 - from_end, earliest, latest))
    return end if np.isfinite(returned[end - 1]) else None


def _twist_deg(body: Body, walking: Mask) -> Floats:
    """0 when facing along the course of the `walking` frames either way, 90 when side-on to it."""
    path = body.hip[walking, :2]
    if len(path) < 2:
        return np.full(len(body), np.nan)
    course = path[3 * len(path) // 4] - path[len(path) // 4]  # the ends curve into the turns
    part = "shoulder" if np.isfinite(body.chest).any() else "hip"
    line = (body.track(part, "left") - body.track(part, "right"))[:, :2]
    across = np.array([-course[1], course[0]])
    twist_deg = np.degrees(np.arctan2(np.abs(line @ course), np.abs(line @ across)))
    for run in runs(np.isfinite(twist_deg)):
        twist_deg[run] = gaussian_filter1d(twist_deg[run], BLUR_SHARE * len(path), mode="nearest")
    return np.asarray(twist_deg)
