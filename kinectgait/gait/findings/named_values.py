"""One walk's measures as named variables, for tables and classifiers. NaN where unknown."""

import math

from kinectgait.core.arrays import Floats
from kinectgait.core.skeleton import SIDES, Side
from kinectgait.gait.findings.cycles import PHASES, side_mean
from kinectgait.gait.findings.examine import Findings
from kinectgait.gait.walk import Walk

SUMMARY = (
    "speed_m_s",
    "cadence_steps_min",
    "step_length_m",
    "step_width_m",
    "stride_length_m",
    "stride_time_s",
    "stance_pct",
)
STEP = ("step_length_m", "step_time_s", "stance_s", "swing_s", "double_support_s", "foot_clearance_m")
KNEE = ("k1_deg", "k2_deg", "k3_deg", "k4_deg", "k5_deg", "k6_deg", "range_deg", "swing_width_pct")
SHAPE = ("rsd", "rssd", "pssd", "rmsd")


def walk_measures(walk: Walk, findings: Findings) -> dict[str, float]:
    """The measures of the whole walk, then each side's as `left_...` and `right_...`."""
    sided = {side: side_measures(walk, findings, side) for side in SIDES}
    each = {f"{side}_{name}": sided[side][name] for name in sided["left"] for side in SIDES}
    return {**overall_measures(walk, findings), **each}


def overall_measures(walk: Walk, findings: Findings) -> dict[str, float]:
    spread = walk.summary.spread
    measures = {name: _number(walk.summary, name) for name in SUMMARY}
    measures["stride_time_cv_pct"] = _number(spread.get("stride_time_s"), "cv_pct")
    measures["sway_range_m"] = _number(spread.get("sway_range_m"), "mean")
    for name in ("step_length_m", "step_time_s"):
        measures[f"{name[:-2]}_symmetry_pct"] = _number(walk.symmetry.get(name), "index_pct")
    measures |= {name: _number(findings.knee, name) for name in ("gs_ratio", "k5_ratio")}
    return measures | {name: _number(findings.shape.distances, name) for name in SHAPE}


def side_measures(walk: Walk, findings: Findings, side: Side) -> dict[str, float]:
    steps = {name: _or_nan(side_mean(walk, side, name)) for name in STEP}
    return steps | {name: _number(findings.knee.sides.get(side), name) for name in KNEE}


def si_norm_curves(findings: Findings) -> dict[str, Floats]:
    """The SI_norm curves, under names such as `si_norm foot kinetic stance`."""
    return {
        f"si_norm {curves.segment} {curves.kind} {phase}": index
        for curves in findings.energy.curves
        for phase, index in zip(PHASES, curves.si_norm, strict=True)
    }


def _number(owner: object, name: str) -> float:
    return math.nan if owner is None else _or_nan(getattr(owner, name))


def _or_nan(value: float | None) -> float:
    return math.nan if value is None else value
