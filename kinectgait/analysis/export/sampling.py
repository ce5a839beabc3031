"""Joints on an even clock, since TRC and C3D have one rate for all frames."""

from dataclasses import dataclass

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.skeleton import JOINTS, Skeleton
from kinectgait.core.tables.clock import usual_step

LONE_FRAME_HZ = 30.0
SAME_TIME_S = 1e-4


@dataclass(frozen=True, eq=False)
class Markers:
    """The joints that were ever seen. Frame 0 is at time 0 of the input."""

    names: tuple[str, ...]
    rate_hz: float
    position_m: Floats  # (frames, names, 3); NaN where unseen


def even_rate_hz(time_s: Floats) -> float:
    """The mean rate outside gaps: clocks that round to a millisecond make any one interval wrong."""
    steps_s = np.diff(time_s)
    if not len(steps_s):
        return LONE_FRAME_HZ
    rate_hz = 1 / float(steps_s[steps_s < 1.5 * usual_step(time_s)].mean())
    return float(round(rate_hz)) if abs(rate_hz - round(rate_hz)) < 2e-4 * rate_hz else round(rate_hz, 3)


def frame_count(time_s: Floats) -> int:
    return int((time_s[-1] + SAME_TIME_S) * even_rate_hz(time_s)) + 1


def even_markers(skeleton: Skeleton) -> Markers:
    """One lost frame is interpolated; more stay empty."""
    time_s, rate_hz = skeleton.time_s, even_rate_hz(skeleton.time_s)
    ticks_s = np.arange(frame_count(time_s)) / rate_hz
    before = (time_s.searchsorted(ticks_s + SAME_TIME_S) - 1).clip(0)
    after = time_s.searchsorted(ticks_s - SAME_TIME_S).clip(before, len(time_s) - 1)
    span_s = time_s[after] - time_s[before]
    share = ((ticks_s - time_s[before]) / np.maximum(span_s, SAME_TIME_S))[:, None, None]
    seen = np.asarray(np.isfinite(skeleton.position_m).any((0, 2)))
    tracks_m = skeleton.position_m[:, seen]
    position_m = tracks_m[before] + share * (tracks_m[after] - tracks_m[before])
    position_m[(span_s > 2.5 / rate_hz) | (ticks_s < time_s[0] - SAME_TIME_S)] = np.nan
    return Markers(tuple(name for name, kept in zip(JOINTS, seen, strict=True) if kept), rate_hz, position_m)
