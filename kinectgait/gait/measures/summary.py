"""Means, variability and symmetry of any list of steps: a walk's, pooled passes', or foot sensors'."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.skeleton import OTHER, SIDES, Side
from kinectgait.gait.measures.bounds import SCALED, error_name
from kinectgait.gait.signals import nan_median
from kinectgait.gait.walk import Statistic, Step, Summary, Symmetry

SYMMETRY_MEASURES = (
    "step_length_m",
    "step_time_s",
    "stride_length_m",
    "stride_time_s",
    "stance_s",
    "swing_s",
)
MEASURES = (
    *SYMMETRY_MEASURES,
    "step_width_m",
    "step_distance_m",
    "double_support_s",
    "contact_posture_s",
    "mid_stance_s",
    "push_off_s",
    "step_symmetry_m",
    "foot_clearance_m",
    "sway_range_m",
    "sway_rms_m",
    "toe_out_deg",
)
SIGNED_MEASURES = ("step_symmetry_m", "toe_out_deg")  # their means can be near 0, so a CV would mean nothing
# Of a step's bound, the part that repeats at every step. In a length or a time from one footfall to the
# next it cancels; in a width or a phase of the stride it does not.
SYSTEMATIC_SHARE = 0.7
CANCELLING = ("step_length_m", "stride_length_m", "step_time_s", "stride_time_s")
MAX_RUNNING_STEP_S = 0.46  # nobody runs at under 130 steps a minute


def summarise(steps: Iterable[Step]) -> Summary:
    """The summary of the steps that are not excluded. Strides stand in where a source has no steps."""
    counted = [step for step in steps if not step.excluded]
    spread = {name: _statistic(counted, name) for name in MEASURES}
    step_time_s, stride_time_s = spread["step_time_s"].mean, spread["stride_time_s"].mean
    step_time_s = step_time_s or (stride_time_s / 2 if stride_time_s else None)
    by_feet_m_s = _ratio(counted, "step_length_m", "step_time_s")
    if by_feet_m_s is None:
        by_feet_m_s = _ratio(counted, "stride_length_m", "stride_time_s")
    speed_m_s = _ratio(counted, "hip_travel_m", "step_time_s") or by_feet_m_s
    cadence_steps_min, stance_pct = 60 / step_time_s if step_time_s else None, _stance_pct(counted, spread)
    timing = spread["step_time_s" if spread["step_time_s"].mean else "stride_time_s"]
    swing_error_pct = _scaled_ratio(spread["swing_s"].error, step_time_s and 2 * step_time_s, 100)
    summary = Summary(
        steps=sum(step.step_time_s is not None or step.stride_time_s is not None for step in counted),
        speed_m_s=speed_m_s,
        step_speed_m_s=by_feet_m_s,
        cadence_steps_min=cadence_steps_min,
        stance_pct=stance_pct,
        speed_error_m_s=_speed_error_m_s(spread, speed_m_s, by_feet_m_s),
        cadence_error_steps_min=_scaled_ratio(timing.error, timing.mean, cadence_steps_min),
        stance_error_pct=stance_pct and swing_error_pct,
        spread=spread,
    )
    means: dict[str, Any] = {}
    for name in ("step_length_m", "step_width_m", "stride_length_m", "stride_time_s", "toe_out_deg"):
        means |= {name: spread[name].mean, error_name(name): spread[name].error}
    return _with_support(replace(summary, **means), summary)


def summarise_sides(steps: Sequence[Step], unsided_passes: Sequence[int] = ()) -> dict[Side, Summary]:
    """Each foot's summary, without the passes whose view cannot compare left with right."""
    steps = [step for step in steps if step.pass_number not in unsided_passes]
    sides = {side: summarise(step for step in steps if step.side == side) for side in SIDES}
    return {side: _with_support(sides[side], sides[OTHER[side]]) for side in SIDES}


def compare_sides(sides: Mapping[Side, Summary]) -> dict[str, Symmetry]:
    """Symmetry ratio and index of each length and time whose mean is positive on both sides."""
    symmetry = {}
    for name in SYMMETRY_MEASURES:
        left, right = (sides[side].spread.get(name, Statistic()).mean for side in SIDES)
        if left and right and min(left, right) > 0:
            symmetry[name] = Symmetry(left / right, 200 * (left - right) / (left + right))
    return symmetry


def is_running(steps: Sequence[Step]) -> bool:
    """Whether there is a flight phase: a swing that outlasts a step leaves both feet in the air."""
    times_s = [(s.step_time_s, s.stride_time_s, s.swing_s) for s in steps if not s.excluded]
    step_s, stride_s, swing_s = map(nan_median, np.array(times_s, float).reshape(-1, 3).T)
    return (stride_s / 2 if np.isnan(step_s) else step_s) < min(swing_s, MAX_RUNNING_STEP_S)


def _with_support(own: Summary, other: Summary) -> Summary:
    """Add single and double support. One foot's single support is the other's swing."""
    if own.stance_pct is None or other.stance_pct is None or own.stance_pct + other.stance_pct < 100:
        empty: dict[str, Any] = {
            f"{n}_support{e}_pct": None for n in ("single", "double") for e in ("", "_error")
        }
        return replace(own, **empty)
    return replace(
        own,
        single_support_pct=100 - other.stance_pct,
        double_support_pct=own.stance_pct + other.stance_pct - 100,
        single_support_error_pct=other.stance_error_pct,
        double_support_error_pct=own.stance_error_pct
        and own.stance_error_pct + (other.stance_error_pct or 0),
    )


def _scaled_ratio(part: float | None, whole: float | None, times: float | None) -> float | None:
    return times * part / whole if part is not None and whole and times else None


def _speed_error_m_s(
    spread: Mapping[str, Statistic], speed_m_s: float | None, by_feet_m_s: float | None
) -> float | None:
    """The bound of the speed, including the disagreement between the hips and the feet."""
    for unit in ("step", "stride"):
        length, time = spread[f"{unit}_length_m"], spread[f"{unit}_time_s"]
        if speed_m_s and length.error is not None and time.error is not None and time.mean:
            own_m_s = math.hypot(length.error, speed_m_s * time.error) / time.mean
            return math.hypot(own_m_s, speed_m_s - (by_feet_m_s or speed_m_s))
    return None


def _statistic(steps: Sequence[Step], name: str) -> Statistic:
    steps = [step for step in steps if getattr(step, name) is not None]
    if not steps:
        return Statistic()
    values, weights = np.array([getattr(step, name) for step in steps]), _weights(steps)
    mean = float(weights @ values)
    sd = float(np.std(values, ddof=1)) if len(values) > 1 else None
    has_cv = sd is not None and mean > 0 and name not in SIGNED_MEASURES
    cv_pct = 100 * sd / mean if has_cv and sd is not None else None
    return Statistic(mean, sd, cv_pct, len(values), _error_of_mean(steps, name, values, weights))


def _weights(steps: Sequence[Step]) -> Floats:
    """Weights that give each foot half, so that one more step on a limp's long side moves no mean."""
    left = np.array([step.side == "left" for step in steps])
    weights = 1 / np.where(left, left.sum(), (~left).sum())
    return np.asarray(weights / weights.sum())


def _error_of_mean(steps: Sequence[Step], name: str, values: Floats, weights: Floats) -> float | None:
    errors = np.array([getattr(step, error_name(name), None) for step in steps], float)
    if np.isnan(errors).any():
        return None
    if name not in CANCELLING:
        return math.hypot(
            SYSTEMATIC_SHARE * weights @ errors, *(math.sqrt(1 - SYSTEMATIC_SHARE**2) * weights * errors)
        )
    scaled = values * np.array([(step.scale_error_pct or 0) / 100 * (name in SCALED) for step in steps])
    own = np.sqrt(np.maximum(errors**2 - scaled**2, 0))
    if len({step.side for step in steps}) == 1:  # nothing cancels between one foot's steps
        return math.hypot(weights @ scaled, SYSTEMATIC_SHARE / 2 * weights @ own, *(weights * own))
    # A footfall that lengthens one step shortens the next, so only the two ends of each unbroken run count.
    breaks = sum(not _are_consecutive(*pair) for pair in pairwise(steps))
    return math.hypot(weights @ scaled, weights @ own * math.sqrt(1 + breaks) / len(steps))


def _are_consecutive(before: Step, step: Step) -> bool:
    return step.step_time_s is not None and abs(step.contact_s - step.step_time_s - before.contact_s) < 1e-3


def _ratio(steps: Sequence[Step], above: str, below: str) -> float | None:
    """One measure's mean over another's, in the steps that have both."""
    steps = [step for step in steps if None not in (getattr(step, above), getattr(step, below))]
    if not steps:
        return None
    top, bottom = _weights(steps) @ np.array([(getattr(step, above), getattr(step, below)) for step in steps])
    return float(top / bottom) if bottom else None


def _stance_pct(steps: Sequence[Step], spread: Mapping[str, Statistic]) -> float | None:
    swing_share = _ratio(steps, "swing_s", "stride_time_s")
    if swing_share is not None:
        return 100 * (1 - swing_share)
    stance_s, swing_s = spread["stance_s"].mean, spread["swing_s"].mean
    # With no whole stride these come from different ones, and a walker's stance must outlast the swing.
    return 100 * stance_s / (stance_s + swing_s) if stance_s and swing_s and stance_s > swing_s else None
