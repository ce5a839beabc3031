"""Knee flexion over the gait cycle: its mean curve, key points K1 to K6, and left-right ratios."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.skeleton import SIDES, Side
from kinectgait.gait.findings.cycles import PHASE_PCT, PHASE_POINTS, Cycle, side_mean
from kinectgait.gait.measures.bounds import curve_error
from kinectgait.gait.signals import nan_to_none
from kinectgait.gait.walk import Walk

HALF = PHASE_POINTS // 2
MIN_SEEN_SHARE = 0.6  # of the interval in which a peak or a trough is sought


@dataclass(frozen=True, eq=False, kw_only=True)
class KneeSide:
    curve_deg: Floats  # at 0, 1, ... 100 % of the stride
    strides: float  # how many strides' worth was seen
    toe_off_pct: float | None
    k1_deg: float | None  # at foot contact
    k2_deg: float | None  # peak in loading
    k3_deg: float | None  # minimum in late stance
    k4_deg: float | None  # at toe-off
    k5_deg: float | None  # peak in swing
    k6_deg: float | None  # at the stride's end
    k2_pct: float | None
    k3_pct: float | None
    k5_pct: float | None
    range_deg: float | None
    swing_width_pct: float | None  # from K3 to the stride's end
    hyperextension_deg: float | None  # how far past straight; 0 if never
    # 95 % bounds, where the walk has them. They are not divided among the strides, which share most of it.
    curve_error_deg: Floats | None = None
    k5_error_deg: float | None = None


@dataclass(frozen=True)
class Normalised:
    """Lengths as % of knee height, and times as % of the stride."""

    step_length_pct: float | None
    stride_length_pct: float | None
    step_width_pct: float | None
    step_time_pct: float | None
    stance_pct: float | None
    swing_pct: float | None
    double_support_pct: float | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Knee:
    sides: Mapping[Side, KneeSide] = field(default_factory=dict)
    normalised: Mapping[Side, Normalised] = field(default_factory=dict)
    gs_ratio: float | None = None  # swing width, right / left
    k5_ratio: float | None = None  # right / left
    missing: str | None = None  # why a side, or both, is absent


def analyse_knee(walk: Walk, cycles: Mapping[Side, Cycle], knee_height_m: float | None) -> Knee:
    curves = {side: walk.frames.curves.get(f"knee_flexion_{side}_deg") for side in SIDES}
    shown = {side: curve for side, curve in curves.items() if curve is not None and np.isfinite(curve).any()}
    found = {
        side: key_points(
            cycles[side], walk.frames.time_s, curve, curve_error(walk, f"knee_flexion_{side}_deg")
        )
        for side, curve in shown.items()
        if side in cycles
    }
    sides = {side: points for side, points in found.items() if points.strides > 0}
    left, right = sides.get("left"), sides.get("right")
    return Knee(
        sides=sides,
        normalised={side: _normalise(walk, side, knee_height_m) for side in cycles},
        gs_ratio=_ratio(right.swing_width_pct, left.swing_width_pct) if left and right else None,
        k5_ratio=_ratio(right.k5_deg, left.k5_deg) if left and right else None,
        missing=_why_missing(bool(shown), [side for side in SIDES if side not in sides]),
    )


def key_points(
    cycle: Cycle, time_s: Floats, flexion_deg: Floats, error_deg: Floats | None = None
) -> KneeSide:
    phases = stance, swing = cycle.average(time_s, flexion_deg)
    stance_pct = PHASE_PCT * cycle.split_pct / 100
    swing_pct = cycle.split_pct + PHASE_PCT * (1 - cycle.split_pct / 100)
    k2_deg, k2_pct = _peak(stance[:HALF], stance_pct[:HALF])
    lowest, k3_pct = _peak(-stance[HALF:], stance_pct[HALF:])
    k5_deg, k5_pct = _peak(swing, swing_pct)
    least_deg = float(np.nanmin(phases)) if np.isfinite(stance).mean() >= MIN_SEEN_SHARE else None
    errors_deg = None if error_deg is None else cycle.average(time_s, error_deg)
    return KneeSide(
        curve_deg=cycle.over_stride(np.asarray(phases)),
        strides=cycle.strides_seen(time_s, flexion_deg),
        toe_off_pct=cycle.stance_pct,
        k1_deg=nan_to_none(stance[0]),
        k2_deg=k2_deg,
        k3_deg=None if lowest is None else -lowest,
        k4_deg=nan_to_none(swing[0]) if cycle.stance_pct else None,
        k5_deg=k5_deg,
        k6_deg=nan_to_none(swing[-1]),
        k2_pct=k2_pct,
        k3_pct=k3_pct,
        k5_pct=k5_pct,
        range_deg=None if k5_deg is None or least_deg is None else float(np.nanmax(phases)) - least_deg,
        swing_width_pct=None if k3_pct is None else 100 - k3_pct,
        hyperextension_deg=None if least_deg is None else max(0.0, -least_deg),
        curve_error_deg=None if errors_deg is None else cycle.over_stride(errors_deg),
        k5_error_deg=None
        if errors_deg is None or k5_deg is None
        else nan_to_none(errors_deg[1, np.nanargmax(swing)]),
    )


def _peak(values: Floats, cycle_pct: Floats) -> tuple[float | None, float | None]:
    """The maximum and its % of the cycle; None if the true peak may lie in a gap."""
    if np.isfinite(values).mean() < MIN_SEEN_SHARE:
        return None, None
    top = int(np.nanargmax(values))
    if np.isnan(values[max(top - 1, 0) : top + 2]).any():
        return None, None
    return float(values[top]), float(cycle_pct[top])


def _normalise(walk: Walk, side: Side, knee_height_m: float | None) -> Normalised:
    def share(measure: str, whole: float | None) -> float | None:
        ratio = _ratio(side_mean(walk, side, measure), whole)
        return None if ratio is None else 100 * ratio

    stride_s = side_mean(walk, side, "stride_time_s")
    return Normalised(
        *(share(length, knee_height_m) for length in ("step_length_m", "stride_length_m", "step_width_m")),
        *(share(time, stride_s) for time in ("step_time_s", "stance_s", "swing_s", "double_support_s")),
    )


def _ratio(value: float | None, divisor: float | None) -> float | None:
    return value / divisor if value is not None and divisor is not None and divisor > 0 else None


def _why_missing(shown: bool, absent: list[Side]) -> str | None:
    if not shown:
        return "This source or view does not show the knees' angles."
    if absent:
        return f"No part of a stride was seen of the {' or the '.join(absent)} knee."
    return None
