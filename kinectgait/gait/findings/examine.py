"""One walk's knee, energy and shape analyses, their findings, and their form in result.json."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from kinectgait.core.skeleton import SIDES, Skeleton, SourceKind
from kinectgait.gait.findings.anthropometry import measure_body
from kinectgait.gait.findings.cycles import PHASES, cycle_of
from kinectgait.gait.findings.energy import Energy, EnergyCurves, analyse_energy
from kinectgait.gait.findings.energy_flags import energy_flags, energy_is_normal, si_norm_limit
from kinectgait.gait.findings.flags import Flag, Precision, precision_of
from kinectgait.gait.findings.knee import Knee, KneeSide, analyse_knee
from kinectgait.gait.findings.knee_flags import knee_flags, knees_are_normal, peak_difference_limit_deg
from kinectgait.gait.findings.procrustes import Distances
from kinectgait.gait.findings.reference import DEFAULT_REFERENCE, FEATURES, Reference
from kinectgait.gait.findings.shape import Shape, analyse_shape, shape_flags, shape_is_normal
from kinectgait.gait.signals import nan_to_none
from kinectgait.gait.walk import Statistic, Summary, Walk

LEG_SHARE_OF_HEIGHT = 0.514  # in the default reference's people
JSON_DECIMALS = 4
STRIDES_FOR_NORMAL = 2  # whole ones, of each leg
TOPICS = {
    "knee": "the knees' peak flexion",
    "energy": "the legs' energy",
    "shape": "the steps' lengths and times",
}


@dataclass(frozen=True, eq=False)
class Findings:
    knee: Knee
    energy: Energy
    shape: Shape
    precision: Precision
    flags: tuple[Flag, ...]  # the most telling first; each code starts with its topic
    normal: tuple[str, ...]  # the topics that are shown to be normal, which takes more than having no flag
    si_norm_limit: float

    @property
    def sentence(self) -> str:
        """The finding in one plain sentence."""
        if self.flags:
            return self.flags[0].message
        if not self.normal:
            return "The strides are too few, or too uncertain, to call the legs either normal or abnormal."
        *first, last = (TOPICS[topic] for topic in self.normal)
        topics = f"{', '.join(first)} or {last}" if first else last
        return f"Nothing beyond normal variation and the error of measurement was found in {topics}."


def examine(
    skeleton: Skeleton | None,
    walk: Walk,
    *,
    source: SourceKind,
    reference: Reference | None = None,
    height_m: float | None = None,
) -> Findings:
    """Run the three analyses; what fails is empty, with the reason. `height_m` serves with no skeleton."""
    cycles = {side: cycle for side in SIDES if (cycle := cycle_of(walk, side))}
    body = measure_body(skeleton) if skeleton is not None else None
    scaled_body = body if skeleton is not None and skeleton.trust.scaled else None
    leg_length_m = scaled_body.leg_length_m if scaled_body else height_m and height_m * LEG_SHARE_OF_HEIGHT
    knee = analyse_knee(walk, cycles, scaled_body.knee_height_m if scaled_body else None)
    energy = analyse_energy(skeleton, walk, cycles, body)
    shape = analyse_shape(walk, leg_length_m, reference or DEFAULT_REFERENCE)
    precision = precision_of(source, walk)
    strides = [_stride_count(walk.sides.get(side)) for side in SIDES]
    limit = si_norm_limit(precision, knee, min(strides))
    flags = (
        *(knee_flags(knee, precision) if any(strides) else ()),
        *(energy_flags(energy, limit) if all(strides) else ()),
        *shape_flags(shape, walk, precision),
    )
    enough = min(strides) >= STRIDES_FOR_NORMAL
    shown = {
        "knee": all(strides) and knees_are_normal(knee, precision),
        "energy": enough and energy_is_normal(energy, limit),
        "shape": enough and shape_is_normal(shape),
    }
    normal = [t for t in TOPICS if shown[t] and not any(flag.code.startswith(t) for flag in flags)]
    return Findings(knee, energy, shape, precision, flags, tuple(normal), limit)


def _stride_count(summary: Summary | None) -> int:
    return summary.spread.get("stride_time_s", Statistic()).count if summary else 0


def as_json(findings: Findings) -> dict[str, Any]:
    """The keys `knee`, `energy` and `shape` of result.json."""
    topics = {
        "knee": _knee_json(findings),
        "energy": _energy_json(findings),
        "shape": _shape_json(findings.shape),
    }
    for topic, content in topics.items():
        content["flags"] = [asdict(flag) for flag in findings.flags if flag.code.startswith(topic)]
        content["shown_normal"] = topic in findings.normal
    return {topic: _json_ready(content) for topic, content in topics.items()}


def _knee_json(findings: Findings) -> dict[str, Any]:
    knee = findings.knee
    sides = {side: _fields(KneeSide, knee.sides.get(side)) for side in SIDES}
    for side, content in sides.items():
        content["normalised"] = asdict(knee.normalised[side]) if side in knee.normalised else None
    return {
        **{str(side): content for side, content in sides.items()},
        "gs_ratio": knee.gs_ratio,
        "k5_ratio": knee.k5_ratio,
        "error_deg": findings.precision.knee_deg,
        "k5_difference_limit_deg": peak_difference_limit_deg(knee, findings.precision),
        "band_applies": findings.precision.no_band is None,
        "missing": knee.missing,
    }


def _energy_json(findings: Findings) -> dict[str, Any]:
    segments: dict[str, dict[str, Any]] = {}
    for curves in findings.energy.curves:
        segments.setdefault(curves.segment, {})[curves.kind] = _curves_json(curves)
    return {**segments, "si_norm_limit": findings.si_norm_limit, "missing": findings.energy.missing}


def _curves_json(curves: EnergyCurves) -> dict[str, Any]:
    named = {str(side): curves.sides.get(side) for side in SIDES} | {"si_norm": curves.si_norm}
    return {name: None if c is None else dict(zip(PHASES, c, strict=True)) for name, c in named.items()}


def _shape_json(shape: Shape) -> dict[str, Any]:
    return {
        **_fields(Distances, shape.distances),
        "edma": [asdict(ranked) for ranked in shape.ranking],
        "landmarks": None if shape.landmarks is None else dict(zip(FEATURES, shape.landmarks, strict=True)),
        "leg_length_m": shape.leg_length_m,
        "reference": shape.reference.origin,
        "missing": shape.missing,
    }


def _fields(kind: type[KneeSide | Distances], value: KneeSide | Distances | None) -> dict[str, Any]:
    """A dataclass as a dictionary, with the same keys whether or not there is a value."""
    return asdict(value) if value else dict.fromkeys(kind.__dataclass_fields__)


def _json_ready(value: Any) -> Any:
    """The value with arrays as lists, NaN as None, and numbers rounded."""
    if isinstance(value, dict):
        return {key: _json_ready(item) for key, item in value.items()}
    if isinstance(value, np.ndarray):
        return np.where(np.isfinite(value), value.round(JSON_DECIMALS), np.array(None)).tolist()
    if isinstance(value, list):
        return [_json_ready(item) for item in value]
    return nan_to_none(round(value, JSON_DECIMALS)) if isinstance(value, float) else value
