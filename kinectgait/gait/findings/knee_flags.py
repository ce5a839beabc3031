"""Knee findings: low or uneven peak flexion, hyperextension, and uneven timing."""

import math
from collections.abc import Iterator

import numpy as np

from kinectgait.core.skeleton import OTHER, SIDES, Side
from kinectgait.gait.findings.cycles import SPLIT_PCT, STRIDE_PCT
from kinectgait.gait.findings.flags import Flag, Precision
from kinectgait.gait.findings.knee import Knee, KneeSide
from kinectgait.gait.norms import LOWEST_NORMAL_PEAK_DEG
from kinectgait.gait.signals import nan_to_none

NORMAL_PEAK_DIFFERENCE_DEG = 5.0  # between the knees of a healthy person
HYPEREXTENSION_DEG = 5.0
NORMAL_GS = 0.1  # either side of 1
STRIDE_SD_DEG = 1.5  # our allowance for how a knee's peak varies from stride to stride
# A knee that is tracked this poorly can be wholly misplaced, so its bound is widened from two SDs to three.
POOR_BOUND_DEG, POOR_WIDENING = 15.0, 1.5
MIN_STRIDES = 0.9  # seen of a knee, for any finding
STRIDES_FOR_NORMAL = 1.5
NEGLIGIBLE_DEG = 5.0  # "normal" may hide a peak this far under the limit, and no further


def margin_deg(points: KneeSide, precision: Precision) -> float:
    """The 95 % margin of a knee's mean peak flexion: measurement error and sampling error."""
    error_deg = points.k5_error_deg or precision.knee_deg
    widening = POOR_WIDENING if error_deg > POOR_BOUND_DEG else 1
    return math.hypot(error_deg * widening, 2 * STRIDE_SD_DEG / points.strides**0.5)


def peak_difference_limit_deg(knee: Knee, precision: Precision) -> float:
    margins_deg = [margin_deg(points, precision) for points in knee.sides.values()]
    bounded = all(points.k5_error_deg for points in knee.sides.values())
    return NORMAL_PEAK_DIFFERENCE_DEG + math.hypot(*margins_deg) + (0 if bounded else precision.near_far_deg)


def knees_are_normal(knee: Knee, precision: Precision) -> bool:
    """Whether both peaks are shown to be a healthy walker's. Finding nothing does not show that."""
    peaks = [
        p.k5_deg for p in knee.sides.values() if p.k5_deg is not None and p.strides >= STRIDES_FOR_NORMAL
    ]
    if len(peaks) < 2 or precision.no_band or max(peaks) - min(peaks) > NORMAL_PEAK_DIFFERENCE_DEG:
        return False
    widest_deg = max(margin_deg(points, precision) for points in knee.sides.values())
    return min(peaks) - max(widest_deg - NEGLIGIBLE_DEG, 0) >= LOWEST_NORMAL_PEAK_DEG


def knee_flags(knee: Knee, precision: Precision) -> Iterator[Flag]:
    seen = {side: points for side, points in knee.sides.items() if points.strides >= MIN_STRIDES}
    peaks = {side: points.k5_deg for side, points in seen.items() if points.k5_deg is not None}
    yield from _asymmetry_flags(knee, peaks, precision)
    yield from _low_peak_flags(knee, peaks, precision)
    for side, points in seen.items():
        if (points.hyperextension_deg or 0) > HYPEREXTENSION_DEG + _extension_error_deg(points, precision):
            message = f"The {side} knee extends {points.hyperextension_deg:.0f}° past straight."
            yield Flag("knee_hyperextension", side, message)
    if knee.gs_ratio is not None and len(seen) > 1 and _timing_differs(knee, precision):
        early: Side = "right" if knee.gs_ratio > 1 else "left"
        message = f"The {early} knee starts to bend for swing earlier than the {OTHER[early]}"
        yield Flag("knee_timing_asymmetry", None, f"{message} (GS {knee.gs_ratio:.2f}).")


def _asymmetry_flags(knee: Knee, peaks: dict[Side, float], precision: Precision) -> Iterator[Flag]:
    """Flag uneven peaks, or else uneven ranges: a misplaced joint shifts the peak, but not the range."""
    if len(peaks) < 2:
        return
    low, limit_deg = min(peaks, key=peaks.__getitem__), peak_difference_limit_deg(knee, precision)
    high = OTHER[low]
    less = f"The {low} knee bends less in swing than the {high}: {peaks[low]:.0f}° against {peaks[high]:.0f}°"
    small_deg, large_deg = knee.sides[low].range_deg, knee.sides[high].range_deg
    gap_deg = peaks[high] - peaks[low]
    if gap_deg > limit_deg:
        yield Flag("knee_peak_asymmetry", low, f"{less}.")
    elif (
        small_deg and large_deg and large_deg - small_deg > limit_deg and gap_deg > NORMAL_PEAK_DIFFERENCE_DEG
    ):
        yield Flag(
            "knee_range_asymmetry", low, f"{less}, in a range of {small_deg:.0f}° against {large_deg:.0f}°."
        )


def _low_peak_flags(knee: Knee, peaks: dict[Side, float], precision: Precision) -> Iterator[Flag]:
    min_deg = precision.lowest_peak_deg
    low = [side for side in peaks if peaks[side] + margin_deg(knee.sides[side], precision) < min_deg]
    if low:
        who = "Both knees bend" if len(low) > 1 else f"The {low[0]} knee bends"
        whose = "in this kind of skeleton" if precision.no_band else "at their usual speed"
        yield Flag(
            "knee_peak_low",
            None if len(low) > 1 else low[0],
            f"{who} no more than {max(peaks[side] for side in low):.0f}° in swing, where healthy adults "
            f"{whose} reach at least {min_deg:.0f}°.",
        )


def _extension_error_deg(points: KneeSide, precision: Precision) -> float:
    """The error bound at the knee's greatest extension."""
    if points.curve_error_deg is None or np.isnan(points.curve_deg).all():
        return precision.knee_deg
    return nan_to_none(points.curve_error_deg[np.nanargmin(points.curve_deg)]) or precision.knee_deg


def _timing_differs(knee: Knee, precision: Precision) -> bool:
    """Whether GS is abnormal for every place that each K3 could have, given the error."""
    left, right = (
        _swing_widths_pct(knee.sides[side], _extension_error_deg(knee.sides[side], precision))
        for side in SIDES
    )
    return min(right) / max(left) > 1 + NORMAL_GS or max(right) / min(left) < 1 - NORMAL_GS


def _swing_widths_pct(points: KneeSide, error_deg: float) -> list[float]:
    toe_off_pct = points.toe_off_pct or SPLIT_PCT
    late = (toe_off_pct / 2 <= STRIDE_PCT) & (toe_off_pct >= STRIDE_PCT)
    trough = late & ~(points.curve_deg > (points.k3_deg or 0) + error_deg)
    return [*(100 - STRIDE_PCT[trough]), points.swing_width_pct or np.nan]
