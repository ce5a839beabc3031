"""Error propagation: each measure's 95 % bound, from the uncertainty of its joints."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.skeleton import Skeleton
from kinectgait.gait.events.footfalls import Footfall
from kinectgait.gait.motion import Motion
from kinectgait.gait.walk import Step, Summary, Walk

Z95 = 1.96
# The error of the rules for contact and toe-off, against the laboratories' labels in docs/accuracy.md.
EVENT_SD_S = 0.02
FOOT_SPEED_M_S = 1.0  # at contact and toe-off: it turns an error of position into one of time
FOOT_LENGTH_M, MAX_HEEL_SD_M = 0.2, 0.1
HEELS_SD_M = 0.014  # of where the heels' centres are taken to be; fitted on the rendered scenes
# Our own limits, near half a usual step or swing. They leave out the scale, which spoils no comparison.
MAX_BOUND = {"step_length_m": 0.25, "stride_length_m": 0.3, "step_width_m": 0.15, "toe_out_deg": 12.0}
MAX_CURVE_BOUND = {"_deg": 30.0, "_m": 0.15}
SCALED = ("step_length_m", "stride_length_m")  # these share the error of the scale along the walk
TOO_UNCERTAIN = "the foot was seen too poorly to place it"
LONG_UNITS = {"speed_m_s": "speed_error_m_s", "cadence_steps_min": "cadence_error_steps_min"}


def error_name(name: str) -> str:
    """`step_length_error_m` for `step_length_m`."""
    measure, _, unit = name.rpartition("_")
    return f"{measure}_error_{unit}"


def event_sd_s(motion: Motion, footfall: Footfall) -> float:
    landing_m = motion.foot_sd_m[footfall.side][motion.nearest(np.array(footfall.contact_s)), :2]
    heel_sd_m = np.hypot(*(footfall.sd_m if np.isfinite(footfall.sd_m).all() else landing_m))
    return math.hypot(EVENT_SD_S, motion.frame_s / 4, np.fmin(heel_sd_m, MAX_HEEL_SD_M) / FOOT_SPEED_M_S)


def with_time_bounds(step: Step, sd_s: float, before_sd_s: float) -> Step:
    """Add the bounds of the times. `sd_s` is of this footfall's events, `before_sd_s` of the last's."""
    both_s, own_s = math.hypot(sd_s, before_sd_s), math.sqrt(2) * sd_s
    sds = {"contact_s": sd_s, "toe_off_s": sd_s, "stance_s": own_s, "swing_s": own_s, "stride_time_s": own_s}
    return _bounded(step, sds | {"step_time_s": both_s, "double_support_s": both_s}, 0.0)


def with_length_bounds(
    step: Step, motion: Motion, footfalls: tuple[Footfall, ...], line: Floats, scale: float
) -> Step:
    """Add the bounds of the lengths. `footfalls` end with this step's; `scale` is `travel_scale`."""
    along_m, across_m = (
        np.array([np.hypot(*(one.sd_m * axis)) for one in footfalls]) for axis in (line, line[::-1])
    )
    sds = {
        "step_length_m": scale * np.hypot(*along_m[-2:]),
        "stride_length_m": scale * np.hypot(along_m[0], along_m[-1]),
        "step_width_m": math.hypot(*across_m[-2:], HEELS_SD_M),
        "foot_clearance_m": math.sqrt(2) * footfalls[-1].height_sd_m,
        "toe_out_deg": np.degrees(math.sqrt(2) * across_m[-1] / FOOT_LENGTH_M),
    }
    scale_sd = float(np.abs(line) ** 2 @ motion.scale_sd)
    return _bounded(replace(step, scale_error_pct=100 * Z95 * scale_sd), sds, scale_sd)


def with_curve_bounds(
    skeleton: Skeleton, curves_of: Callable[[Skeleton], Mapping[str, Floats]]
) -> dict[str, Floats]:
    """The curves and their bounds, by finite differences: each coordinate in turn moves by its SD."""
    assert skeleton.sd_m is not None and skeleton.scale_sd is not None
    curves = dict(curves_of(skeleton))
    variances = {name: 0 * curve for name, curve in curves.items()}
    moved = replace(skeleton, position_m=skeleton.position_m.copy())
    for joint, axis in np.argwhere(np.isfinite(skeleton.sd_m).any(0)):
        moved.position_m[:, joint, axis] += skeleton.sd_m[:, joint, axis]
        for name, curve in curves_of(moved).items():
            variances[name] += (curve - curves[name]) ** 2
        moved.position_m[:, joint, axis] = skeleton.position_m[:, joint, axis]
    bounds = {}
    for name, curve in curves.items():
        useful = Z95 * np.sqrt(variances[name]) <= MAX_CURVE_BOUND[name[name.rindex("_") :]]
        scaled = curve * skeleton.scale_sd[1] * name.endswith("_m")
        curves[name] = np.where(useful, curve, np.nan)
        bounds[error_name(name)] = np.where(useful, Z95 * np.sqrt(variances[name] + scaled**2), np.nan)
    return curves | bounds


def _bounded(step: Step, sds: Mapping[str, float], scale_sd: float) -> Step:
    changes: dict[str, Any] = {}
    for name, sd in sds.items():
        if (value := getattr(step, name)) is None:
            continue
        if Z95 * sd <= MAX_BOUND.get(name, np.inf):
            changes[error_name(name)] = Z95 * math.hypot(sd, value * scale_sd * (name in SCALED))
        else:
            changes[name] = None
            if name in ("step_length_m", "step_width_m"):
                changes |= {"step_distance_m": None, "missing": step.missing or TOO_UNCERTAIN}
    return replace(step, **changes)


def error_of(record: Step | Summary | None, name: str) -> float | None:
    """The 95 % bound of the measure `name`; None if it has none."""
    return getattr(record, LONG_UNITS.get(name) or error_name(name), None)


def curve_error(walk: Walk, name: str) -> Floats | None:
    return walk.frames.curves.get(error_name(name))
