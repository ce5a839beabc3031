"""The body's path: its velocity, smoothed over the sway of a stride, and its straight bouts."""

from dataclasses import dataclass

import numpy as np

from kinectgait.core.arrays import Floats, Mask, bridged, length, unit
from kinectgait.gait.motion import Motion
from kinectgait.gait.signals import RATE_HZ, along, derivative, low_pass, samples

SMOOTHING_STEPS = 0.7  # evens out the side-to-side sway of a stride, and still shows a quick turn
MAX_OCCLUSION_S = 4.0  # a walker who reappears on the same line within this is on the same pass
MIN_SPEED_M_S = 0.03  # a third of a very slow shuffle's
MAX_VEER_DEG = 30.0
MIN_BOUT_M = 0.25
MAX_BREAK_STEPS = 2.5  # a stagger or a hesitation this short does not end a pass
# Through a lens that may be zoomed in, a walk may be far longer than it looks. Only toward or away is sure.
MAX_SCALE_SD, ZOOM = 0.5, 4.0
DECIMATION = samples(0.05)  # the path changes slowly, so the search skips samples


@dataclass(frozen=True, eq=False)
class StraightBout:
    """A period of travel in about one direction. It becomes a pass if it holds enough steps."""

    span: slice
    forward: Floats


@dataclass(frozen=True, eq=False)
class BodyPath:
    velocity_m_s: Floats  # (samples, 2)
    bouts: tuple[StraightBout, ...]

    def travel_m(self, span: slice) -> Floats:
        return np.asarray(np.nansum(self.velocity_m_s[span], 0) / RATE_HZ)

    def typical_speed_m_s(self, span: slice) -> float:
        """The distance-weighted median speed, which halts do not lower."""
        speeds_m_s = np.sort(np.nan_to_num(length(self.velocity_m_s[span])))
        return float(speeds_m_s[np.cumsum(speeds_m_s).searchsorted(speeds_m_s.sum() / 2)])


def find_path(motion: Motion) -> BodyPath:
    velocity_m_s = low_pass(derivative(_bridged_centre(motion)), SMOOTHING_STEPS * motion.step_period_s)
    zoom = np.array([ZOOM, 0] if motion.scale_sd[0] >= MAX_SCALE_SD else [1, 1])
    coarse = np.nan_to_num(velocity_m_s[::DECIMATION]) * zoom
    bouts: list[StraightBout] = []
    travel_m = np.zeros(2)
    for found in _straight_spans(coarse):
        span = slice(found.start * DECIMATION, min(found.stop * DECIMATION, len(velocity_m_s)))
        own_m = np.nansum(velocity_m_s[span], 0) / RATE_HZ * zoom
        if length(own_m) < MIN_BOUT_M:
            continue
        if bouts and _continues(bouts[-1], span, unit(own_m), MAX_BREAK_STEPS * motion.step_period_s):
            span, own_m = slice(bouts.pop().span.start, span.stop), travel_m + own_m
        travel_m = own_m
        bouts.append(StraightBout(span, unit(travel_m)))
    return BodyPath(velocity_m_s, tuple(bouts))


def _bridged_centre(motion: Motion) -> Floats:
    seen = np.isfinite(motion.centre_m[:, 0])
    if not seen.any():
        return motion.centre_m
    axes = [np.interp(motion.time_s, motion.time_s[seen], axis[seen]) for axis in motion.centre_m.T]
    return np.where(bridged(motion.time_s, seen, MAX_OCCLUSION_S)[:, None], np.stack(axes, 1), np.nan)


def _straight_spans(velocity_m_s: Floats) -> list[slice]:
    """Spans of steady heading, by region growing from the fastest sample, as people slow down to turn."""
    speed_m_s = length(velocity_m_s)
    free, spans = speed_m_s > MIN_SPEED_M_S, []
    for seed in np.argsort(-speed_m_s, kind="stable"):
        if free[seed]:
            first = _grow(velocity_m_s, speed_m_s, free, seed, velocity_m_s[seed])
            span = _grow(velocity_m_s, speed_m_s, free, seed, velocity_m_s[first].sum(0))
            free[span] = False
            spans.append(span)
    return sorted(spans, key=lambda span: span.start)


def _grow(velocity_m_s: Floats, speed_m_s: Floats, free: Mask, seed: int, heading: Floats) -> slice:
    forward, min_cosine = unit(heading), np.cos(np.radians(MAX_VEER_DEG))

    def extend(index: int, sign: int) -> int:
        while 0 <= index < len(free) and free[index]:
            if not velocity_m_s[index] @ forward > min_cosine * speed_m_s[index]:
                break
            index += sign
        return index

    return slice(extend(seed - 1, -1) + 1, extend(seed + 1, 1))


def _continues(before: StraightBout, span: slice, forward: Floats, within_s: float) -> bool:
    aligned = along(forward, before.forward) > np.cos(np.radians(MAX_VEER_DEG))
    return bool(aligned and span.start - before.span.stop <= samples(within_s))
