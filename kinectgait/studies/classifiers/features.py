"""What a classifier sees of one recording."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.skeleton import SIDES, Side, Skeleton
from kinectgait.gait.findings.anthropometry import measure_body
from kinectgait.gait.findings.cycles import cycle_of
from kinectgait.gait.findings.examine import Findings
from kinectgait.gait.findings.named_values import overall_measures, si_norm_curves, side_measures
from kinectgait.gait.measures.visibility import reported_joints
from kinectgait.gait.signals import nan_mean
from kinectgait.gait.walk import Walk
from kinectgait.studies.classifiers import gaussians
from kinectgait.studies.classifiers.gaussians import Acceleration
from kinectgait.studies.classifiers.kinematics import motion_features
from kinectgait.studies.classifiers.method import FeatureSet
from kinectgait.studies.classifiers.stretches import straight_stretches

PHASE_PARTS = 4  # a curve through stance or swing enters as the means of its quarters


@dataclass(frozen=True, eq=False)
class Evidence:
    """What is known of one recording. A skeleton in which no steps were found has no `walk`."""

    source: str
    skeleton: Skeleton | None
    walk: Walk | None
    findings: Findings | None

    def foot(self, side: Side) -> Acceleration | None:
        """The ankle's acceleration, or what a sensor on the foot measured."""
        if self.skeleton is not None:
            return gaussians.ankle_acceleration(self.skeleton, side)
        resultant = self.walk.frames.curves.get(f"foot_acceleration_{side}_m_s2") if self.walk else None
        return (
            None
            if self.walk is None or resultant is None
            else Acceleration(self.walk.frames.time_s, resultant)
        )


@dataclass(frozen=True, eq=False)
class Features:
    names: tuple[str, ...]
    rows: Floats  # one for the walk, or one for each stride; none if nothing was seen

    def select(self, names: tuple[str, ...]) -> Floats:
        """(rows, names), with NaN for those that this recording lacks."""
        columns = {name: i for i, name in enumerate(self.names)}
        padded = np.column_stack([self.rows, np.full(len(self.rows), np.nan)])
        return padded[:, [columns.get(name, -1) for name in names]]


def features_of(evidence: Evidence, kind: FeatureSet) -> Features:
    if kind is FeatureSet.GAIT:
        found = _step_features(evidence) | _skeleton_features(evidence)
        seen = {name: value for name, value in found.items() if math.isfinite(value)}
        return Features(tuple(seen), np.array([list(seen.values())] if seen else np.empty((0, 0))))
    side: Side = "left" if kind is FeatureSet.GAUSSIANS_LEFT else "right"
    if evidence.walk is None or (foot := evidence.foot(side)) is None:
        return Features(gaussians.NAMES, np.empty((0, len(gaussians.NAMES))))
    return Features(gaussians.NAMES, gaussians.stride_features(evidence.walk, side, foot))


def _step_features(evidence: Evidence) -> dict[str, float]:
    walk, findings = evidence.walk, evidence.findings
    if walk is None or findings is None:
        return {}
    features = overall_measures(walk, findings)
    for name, index in si_norm_curves(findings).items():
        features |= _quarters(name, index)
    return features | _both_sides(
        lambda side: side_measures(walk, findings, side) | _foot_features(walk, side, evidence.foot(side))
    )


def _foot_features(walk: Walk, side: Side, foot: Acceleration | None) -> dict[str, float]:
    cycle = cycle_of(walk, side)
    if foot is None or cycle is None:
        return {}
    stance, swing = cycle.average(foot.time_s, foot.resultant_m_s2)
    return _quarters("acceleration stance", stance) | _quarters("acceleration swing", swing)


def _skeleton_features(evidence: Evidence) -> dict[str, float]:
    if evidence.skeleton is None:
        return {}
    body = measure_body(evidence.skeleton)
    stretches = straight_stretches(reported_joints(evidence.skeleton, evidence.walk), evidence.walk)
    if body is None or not stretches:
        return {}
    return _both_sides(lambda side: motion_features(stretches, side, body.leg_length_m))


def _both_sides(describe: Callable[[Side], dict[str, float]]) -> dict[str, float]:
    """The mean, the difference and its size: a condition may belong to one side, or to either."""
    left, right = (describe(side) for side in SIDES)
    features = {}
    for name in left | right:
        pair = left.get(name, math.nan), right.get(name, math.nan)
        seen = [value for value in pair if math.isfinite(value)]
        features[f"mean {name}"] = sum(seen) / len(seen) if seen else math.nan
        features[f"difference {name}"] = pair[0] - pair[1]
        features[f"asymmetry {name}"] = abs(pair[0] - pair[1])
    return features


def _quarters(name: str, curve: Floats) -> dict[str, float]:
    means = nan_mean(curve.reshape(PHASE_PARTS, -1).T)
    return {f"{name} {part}": float(mean) for part, mean in enumerate(means, 1)}
