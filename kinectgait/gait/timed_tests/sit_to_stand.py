"""Sit-to-stand events: the onset of trunk movement, and the hip heights of sitting and standing.

Stand-to-sit is the same movement reversed in time. Distances are in leg lengths.
"""

from dataclasses import dataclass

import numpy as np

from kinectgait.core.arrays import Floats, Mask, first, last, length, runs
from kinectgait.gait.timed_tests.body import RATE_HZ, Body, frames, longest_s, median_frame, moving_range

MIN_RISE = 0.2  # a short person on a high chair lifts the hips by 0.3; walking moves them by 0.07
UPRIGHT_SHARE = 0.95  # of the way from the seat to standing
STILL_S = 0.5  # the turn of a rocking movement is shorter
STILL_RANGE = 0.025  # breathing and a good tracker's noise stay within this
NOISE_MARGIN = 2.0  # a noisier tracker is allowed this many times its own range at rest
MIN_LEAN = 0.2  # a pause with the shoulders this far ahead of their backmost rest is part of the rise,
LONG_REST_S = 4.0  # unless it lasts this long
CREEP_SHARE = 0.25  # of the time from the rest to halfway up
LOOK_BACK_S = 30.0
ONSET_DISTANCE = 0.03  # the shoulders have left their rest
EDGE_S = 0.15
EDGE_SPEED_SHARE = 0.3  # of the movement's top speed: faster, and the recording cuts into the movement
EDGE_LEAN_DEG = 25.0  # further forward, and the back is not on the backrest
NO_DEPTH_WEIGHTS = np.array([0.3, 1, 1])  # along a plain camera's view, a place drifts ahead of the movement
MAX_HIDDEN_S = 0.5  # a longer gap could hide a rest
SETTLING_S = 0.6  # on the seat for this long, most of the settling is done (0.85 s in nine TST trials)


@dataclass(frozen=True)
class HipLevels:
    """The height of the hips in the two postures."""

    seated: float
    standing: float

    def share(self, height: Floats) -> Floats:
        """0 when seated, 1 when standing."""
        return (height - self.seated) / (self.standing - self.seated)


def hip_levels(height: Floats) -> HipLevels | None:
    """The seated and standing hip heights; None if they differ by less than a chair makes them."""
    seen = np.sort(height[np.isfinite(height)])
    brief = min(frames(0.2), len(seen) - 1)
    middle = (seen[brief] + seen[-1 - brief]) / 2
    low, high = seen[seen <= middle], seen[seen >= middle]
    levels = HipLevels(float(np.percentile(low, 25)), float(np.percentile(high, 75)))
    return levels if levels.standing - levels.seated >= MIN_RISE else None


def onset(displacement: Floats, rest: int, level: float) -> float | None:
    """The frame at which `displacement`, near zero at frame `rest`, begins to grow.

    Noise hides the very beginning. A movement from rest grows with the square of time, so it began as long
    before reaching `level` as it then takes to reach four times that, however slow it is.
    """
    far = first(displacement >= 4 * level, rest)
    near = None if far is None else last(displacement <= level, far)
    if far is None or near is None or not np.isfinite(displacement[near : far + 1]).all():
        return None
    near_at, far_at = _crossing(displacement, near, level), _crossing(displacement, far - 1, 4 * level)
    return max(2 * near_at - far_at, min(rest, near))


def movement_onset_s(body: Body, seated_from: int, half_up: int) -> float | None:
    """When the trunk left its last rest before frame `half_up`; None if that was not seen."""
    start = max(seated_from, half_up - frames(LOOK_BACK_S))
    trunk = _trunk(body)[start : half_up + 1] * (1.0 if body.skeleton.trust.has_depth else NO_DEPTH_WEIGHTS)
    excursion = moving_range(trunk, frames(STILL_S))
    noise = np.nanpercentile(excursion, 10) if np.isfinite(excursion).any() else 0.0
    tolerance = float(np.clip(NOISE_MARGIN * noise, STILL_RANGE, 2 * STILL_RANGE))
    rest = _last_rest(trunk, excursion <= tolerance) or _rest_at_edge(body, trunk, start)
    if rest is None or longest_s(np.isnan(trunk[rest.start :, 0])) > MAX_HIDDEN_S:
        return None
    displacement = length(trunk - median_frame(trunk[rest]))
    began = onset(displacement, rest.start, max(ONSET_DISTANCE, tolerance))
    return None if began is None else float(np.interp(start + began, np.arange(len(body)), body.time_s))


def stillest_upright_s(body: Body, seat_contact_s: float, seated_until: int) -> float | None:
    """When the upright trunk moved least on the seat: the end of a sitting down whose rest was not recorded.

    None if the person was on the seat only briefly, or still leans forward.
    """
    step = frames(EDGE_S)
    seated = slice(int(np.searchsorted(body.time_s, seat_contact_s)), seated_until)
    trunk = _trunk(body)[seated]
    if np.isfinite(trunk[:, 0]).sum() < frames(SETTLING_S) or longest_s(np.isnan(trunk[:, 0])) > MAX_HIDDEN_S:
        return None
    upright = _lean_deg(body)[seated][step:] <= EDGE_LEAN_DEG
    speed = np.where(upright, length(trunk[step:] - trunk[:-step]), np.nan)
    return float(body.time_s[seated][step + np.nanargmin(speed)]) if np.isfinite(speed).any() else None


def _lean_deg(body: Body) -> Floats:
    spine = body.chest - body.hip
    return np.asarray(np.degrees(np.arctan2(length(spine[:, :2]), spine[:, 2])))


def _trunk(body: Body) -> Floats:
    """The shoulders, or the hips where the source has no upper body."""
    return body.chest if np.isfinite(body.chest).any() else body.hip


def _last_rest(trunk: Floats, still: Mask) -> slice | None:
    behind = length(trunk[:, :2] - median_frame(trunk[-frames(EDGE_S) :])[:2])
    pauses = [run for run in runs(still) if run.stop < len(trunk)]
    backmost = np.nanmax(behind, initial=0.0)
    for pause in reversed(pauses):
        lasting = (pause.stop - pause.start) / RATE_HZ >= LONG_REST_S
        if lasting or not behind[pause.stop - 1] < backmost - MIN_LEAN:
            # The slower the rise, the more of its beginning passes for stillness.
            creep = round(CREEP_SHARE * (len(trunk) - pause.stop))
            stop = max(pause.stop - creep, pause.start + 1)
            return slice(stop - frames(STILL_S), stop - frames(STILL_S) // 2)
    return None


def _rest_at_edge(body: Body, trunk: Floats, start: int) -> slice | None:
    """The first frame as the rest of a closely trimmed recording, if the trunk is back and slow."""
    seen, step = first(np.isfinite(trunk[:, 0])), frames(EDGE_S)
    if seen is None or len(trunk) - seen <= step:
        return None
    speed = length(trunk[step:] - trunk[:-step])
    leaning = _lean_deg(body)[start + seen] > EDGE_LEAN_DEG
    slow = speed[seen] <= EDGE_SPEED_SHARE * np.nanmax(speed, initial=0.0)
    return slice(seen, seen + 1) if slow and not leaning else None


def _crossing(values: Floats, before: int, level: float) -> float:
    return before + float(np.interp(level, values[before : before + 2], [0.0, 1.0]))
