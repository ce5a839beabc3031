"""The two 180° turns of a Timed Up and Go, timed by the shoulders' yaw. Distances are in leg lengths.

Only the shoulders' line counts, not which end is left, since many trackers flip front and back.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from kinectgait.core.arrays import Floats, Mask, first, last, runs
from kinectgait.gait.timed_tests.body import Body

SQUARE_DEG = 12.0  # walking swings the shoulders less than this
SIDEWAYS_DEG = 30.0  # a half turn passes through 90°, of which some trackers show less than half
# A turn's first degrees are lost in that swing. At the rate between those two angles they take this share
# of the time between them, however slow the turn.
HIDDEN_SHARE = SQUARE_DEG / (SIDEWAYS_DEG - SQUARE_DEG)
TURN_ZONE = 1.6  # a turn is made within two steps of its end of the course
CLEAR_OF_CHAIR = 0.6
SMOOTHING_SHARE = 0.015  # of the time that one way takes: a slow turn needs more smoothing, and can bear it
JUMP_SHARE = 0.25  # of the time left until seated: no body swings round that fast
# A tracker can be slow or hasty to show a back, so the hips' return brackets the end of the far turn.
RETURNED = (0.1, 0.3)


@dataclass(frozen=True)
class Turns:
    """The times of the turns' events; None where not seen."""

    far_start_s: float | None
    far_end_s: float | None
    chair_start_s: float | None


def find_turns(body: Body, seat: Floats, up: slice, far: int) -> Turns:
    """Time both turns. `up` are the frames off the seat, and `far` the one furthest from it."""
    distance_out = np.linalg.norm(body.hip[:, :2] - seat[:2], axis=1)
    frame = np.arange(len(body))
    out, back = (frame >= up.start) & (frame <= far), (frame >= far) & (frame < up.stop)
    at_far, at_chair = distance_out > distance_out[far] - TURN_ZONE, distance_out < TURN_ZONE
    leaving, returning = (_yaw_deg(body, leg & (distance_out > CLEAR_OF_CHAIR)) for leg in (out, back))
    turning = (out | back) & at_far
    moments = (
        _turn_start(leaving, turning),
        _turn_end(returning, turning, np.where(back, distance_out[far] - distance_out, np.nan)),
        _chair_turn_start(returning, back & at_chair, up.stop),
    )
    return Turns(*(None if moment is None else float(body.time_s[moment]) for moment in moments))


def _turn_start(yaw_deg: Floats, zone: Mask) -> int | None:
    sideways = first(zone & (yaw_deg > SIDEWAYS_DEG))
    square = None if sideways is None else last(~(yaw_deg > SQUARE_DEG), sideways)
    if sideways is None or square is None or np.isnan(yaw_deg[square]):
        return None
    # The trace goes back only while the yaw keeps falling.
    earliest = max(square - round(HIDDEN_SHARE * (sideways - square)), 0)
    return earliest + int(np.nanargmin(yaw_deg[earliest : square + 1]))


def _chair_turn_start(yaw_deg: Floats, zone: Mask, seated: int) -> int | None:
    """The start of the turn to sit. A front-back flip shows it as a rise in yaw, a fall, then a jump."""
    jump = _turn_start(yaw_deg, zone)
    sideways = first(zone & (yaw_deg > SIDEWAYS_DEG))
    if jump is None or sideways is None:
        return None
    remaining = seated - sideways
    if sideways - jump > JUMP_SHARE * remaining:
        return jump
    earliest = max(sideways - remaining, 0)  # the first half of a turn is no longer than the rest
    rotated = first((zone & (yaw_deg > SQUARE_DEG))[:jump], earliest)
    square = None if rotated is None else last(yaw_deg <= SQUARE_DEG / 2, rotated)
    return jump if square is None else max(square, earliest)


def _turn_end(yaw_deg: Floats, zone: Mask, returned: Floats) -> int | None:
    """The end of the far turn: its start, reversed in time."""
    from_end = _turn_start(yaw_deg[::-1], zone[::-1])
    earliest, latest = (first(returned >= distance) for distance in RETURNED)
    if from_end is None or earliest is None or latest is None:
        return None
    end = int(np.clip(len(zone) - 1 - from_end, earliest, latest))
    return end if np.isfinite(returned[end - 1]) else None


def _yaw_deg(body: Body, walking: Mask) -> Floats:
    """Trunk yaw: 0 along the course of the `walking` frames either way, and 90 side-on to it."""
    path = body.hip[walking, :2]
    if len(path) < 2:
        return np.full(len(body), np.nan)
    course = path[3 * len(path) // 4] - path[len(path) // 4]  # the ends curve into the turns
    part = "shoulder" if np.isfinite(body.chest).any() else "hip"
    line = (body.joint(part, "left") - body.joint(part, "right"))[:, :2]
    across = np.array([-course[1], course[0]])
    yaw_deg = np.degrees(np.arctan2(np.abs(line @ course), np.abs(line @ across)))
    for run in runs(np.isfinite(yaw_deg)):
        yaw_deg[run] = gaussian_filter1d(yaw_deg[run], SMOOTHING_SHARE * len(path), mode="nearest")
    return np.asarray(yaw_deg)
