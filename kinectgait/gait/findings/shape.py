"""Gait shape (Anwary, Yu and Vassallo): the Procrustes distance of eight features from a healthy reference.

Euclidean distance matrix analysis (EDMA; Lele and Richtsmeier 1991) ranks the features by abnormality.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.skeleton import Side
from kinectgait.gait.findings.cycles import side_mean
from kinectgait.gait.findings.flags import Flag, Precision
from kinectgait.gait.findings.procrustes import Distances, distances
from kinectgait.gait.findings.reference import FEATURES, Reference, scale_factors
from kinectgait.gait.measures.bounds import error_of
from kinectgait.gait.measures.notices import NO_SYMMETRY
from kinectgait.gait.walk import Walk

MIN_DISTANCE_SHARE = 0.1  # of the median distance; between closer landmarks a ratio is all noise
LANDMARK_SIDES: tuple[Side, Side] = ("right", "left")
RUNNING = "The reference is of walking, and this is running."
FRONTAL_VIDEO = "The shape needs each leg's own means, which plain video gives only from the side."
NORMAL_SDS = 2.0
PHASE_ERROR = 4  # times a step's: stance and swing lie between unlike events, whose errors do not cancel
_MEASURES = ("stride_length_m", "stride_time_s", "step_length_m", "step_time_s", "stance_s", "swing_s")


def form_matrix(shape: Floats) -> Floats:
    """EDMA's form matrix: the distance between every two landmarks."""
    return np.asarray(np.linalg.norm(shape[:, None] - shape[None], axis=-1))


def form_difference(shape: Floats, reference: Floats) -> Floats:
    """EDMA's form difference matrix; NaN where the reference's landmarks nearly coincide."""
    form = form_matrix(reference)
    apart = form > MIN_DISTANCE_SHARE * np.median(form[np.triu_indices(len(form), 1)])
    return form_matrix(shape) / np.where(apart, form, np.nan)


def abnormality(shape: Floats, reference: Floats) -> Floats:
    """For each landmark, the summed divergence of its ratios from the median ratio."""
    ratios = form_difference(shape, reference)
    return np.asarray(np.nansum(np.abs(ratios - np.nanmedian(ratios)), axis=1))


@dataclass(frozen=True)
class RankedFeature:
    feature: str
    abnormality: float  # EDMA's
    right_pct: float  # above the reference's mean
    left_pct: float
    normal_pct: float  # how far from its mean the reference's own people spread


@dataclass(frozen=True, eq=False, kw_only=True)
class Shape:
    reference: Reference
    leg_length_m: float | None = None  # None: unknown, so the walk is not corrected for body size
    landmarks: Floats | None = None  # (features, 2): right and left, dimensionless
    distances: Distances | None = None
    ranking: tuple[RankedFeature, ...] = ()  # the most abnormal first
    missing: str | None = None


def analyse_shape(walk: Walk, leg_length_m: float | None, reference: Reference) -> Shape:
    means = np.array([[side_mean(walk, s, m) for s in LANDMARK_SIDES] for m in _MEASURES], float)
    if missing := RUNNING if walk.running else _why_missing(walk, means):
        return Shape(reference=reference, leg_length_m=leg_length_m, missing=missing)
    stride_m, stride_s, step_m, step_s, stance_s, swing_s = means
    values = [stride_m, stride_s, stride_m / stride_s, step_m, step_s, step_m / step_s, stance_s, swing_s]
    landmarks = np.array(values) / scale_factors(leg_length_m or reference.leg_length_m)[:, None]
    return Shape(
        reference=reference,
        leg_length_m=leg_length_m,
        landmarks=landmarks,
        distances=distances(landmarks, reference.shape),
        ranking=_ranking(landmarks, reference),
    )


def shape_is_normal(shape: Shape) -> bool:
    return bool(shape.ranking) and all(
        max(abs(ranked.right_pct), abs(ranked.left_pct)) <= ranked.normal_pct for ranked in shape.ranking
    )


def shape_flags(shape: Shape, walk: Walk, precision: Precision) -> Iterator[Flag]:
    """The feature that lies furthest outside the reference's spread, if any does."""

    def excess_pct(ranked: RankedFeature) -> float:
        allowed_pct = precision.timing_pct * (PHASE_ERROR if ranked.feature in FEATURES[-2:] else 1)
        error_pct = max(allowed_pct, _bound_pct(walk, ranked))
        return max(abs(ranked.right_pct), abs(ranked.left_pct)) - ranked.normal_pct - error_pct

    worst = max(shape.ranking, key=excess_pct, default=None)
    if worst and excess_pct(worst) > 0:
        yield Flag(
            "shape_feature_off",
            None,
            f"{worst.feature.replace('_', ' ').capitalize()} differs from the healthy reference's: "
            f"{worst.left_pct:+.0f} % on the left and {worst.right_pct:+.0f} % on the right.",
        )


def _bound_pct(walk: Walk, ranked: RankedFeature) -> float:
    """The walk's own bound on a length or a velocity, as a share of the reference's mean."""
    if ranked.feature.endswith("time"):
        return 0.0
    name = "step_length_m" if ranked.feature.startswith("step") else "stride_length_m"
    shares = [
        (error_of(walk.sides[side], name) or 0)
        / (abs(side_mean(walk, side, name) or 0) or np.inf)
        * (100 + pct)
        for side, pct in zip(LANDMARK_SIDES, (ranked.right_pct, ranked.left_pct), strict=True)
    ]
    return max(map(abs, shares))


def _ranking(landmarks: Floats, reference: Reference) -> tuple[RankedFeature, ...]:
    scores = abnormality(landmarks, reference.shape)
    above_pct = 100 * (landmarks / reference.mean[:, None] - 1)
    normal_pct = 100 * NORMAL_SDS * reference.sd / reference.mean
    rows = np.column_stack([scores, above_pct, normal_pct]).tolist()
    return tuple(RankedFeature(FEATURES[i], *rows[i]) for i in np.argsort(-scores, kind="stable"))


def _why_missing(walk: Walk, means: Floats) -> str | None:
    if NO_SYMMETRY in walk.notices and not walk.symmetry:
        return FRONTAL_VIDEO
    # A foot that lands level with the other, or behind it, has a true step length of 0 or less.
    absent = [
        measure.rsplit("_", 1)[0].replace("_", " ")
        for measure, row in zip(_MEASURES, means, strict=True)
        if not (np.isfinite(row) if measure == "step_length_m" else row > 0).all()
    ]
    if not absent:
        return None
    return f"The shape needs every length and time of both legs, and this walk lacks: {', '.join(absent)}."
