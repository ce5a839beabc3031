"""How legs, trunk and arms move, described without foot events, which noise and limps can hide.

Lengths are in leg lengths and angles in radians. Sideways is positive toward the side in question.
"""

from collections.abc import Sequence

import numpy as np

from kinectgait.core.arrays import Floats, unit
from kinectgait.core.skeleton import OTHER, Side, Skeleton
from kinectgait.gait.findings.reference import GRAVITY_M_S2

PHASES = 6
PHASE_SHARPNESS = 4.0  # of the von Mises weights, which halve a tenth of a stride from their phase
MIN_WEIGHT = 1.5  # frames' worth, for a phase to count as seen
MIN_FRAMES = 8
LOW, HIGH = 5, 95  # percentiles stand for the extremes, which are often tracking errors
FORWARD, OUTWARD, UP = range(3)


def motion_features(stretches: Sequence[Skeleton], side: Side, leg_length_m: float) -> dict[str, float]:
    """Each signal's level, its extremes, and its course through this side's stride."""
    parts = [_signals(stretch, side, leg_length_m) for stretch in stretches]
    signals = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    weights = _phase_weights(signals["lead"], signals["lead_speed"])
    features = {
        f"phase_{i}_share": float(share)
        for i, share in enumerate(weights.sum(0) / max(float(weights.sum()), 1))
    }
    for name, values in signals.items():
        features |= {f"{name}_{statistic}": value for statistic, value in _describe(values, weights).items()}
    return features


def _describe(values: Floats, weights: Floats) -> dict[str, float]:
    seen = np.isfinite(values)
    if seen.sum() < MIN_FRAMES:
        return {}
    values, weights = values[seen], weights[seen]
    low, high = np.percentile(values, [LOW, HIGH])
    values, totals = np.clip(values, low, high), weights.sum(0)
    # About the mean, because a tracker's offsets differ from one body to the next.
    course = (values - values.mean()) @ weights / np.where(totals >= MIN_WEIGHT, totals, np.nan)
    level = {"mean": values.mean(), "sd": values.std(), "low": low, "high": high}
    return level | {f"phase_{i}": value for i, value in enumerate(course)}


def _phase_weights(lead: Floats, lead_speed: Floats) -> Floats:
    """(frames, PHASES). Phase 0 is when this leg leads furthest, and half-way when it trails furthest."""
    if np.isfinite(lead + lead_speed).sum() < MIN_FRAMES:
        return np.zeros((len(lead), PHASES))
    middle = np.nanpercentile(lead, [LOW, HIGH]).mean()
    phase = np.arctan2(-lead_speed * np.nanstd(lead), (lead - middle) * np.nanstd(lead_speed))
    closeness = np.cos(phase[:, None] - 2 * np.pi * np.arange(PHASES) / PHASES)
    return np.nan_to_num(np.exp(PHASE_SHARPNESS * (closeness - 1)))


class _Limbs:
    """One stretch in leg lengths, mirrored so that `side` is on the left."""

    def __init__(self, stretch: Skeleton, side: Side, leg_length_m: float) -> None:
        self._stretch, self._side = stretch, side
        self._scale = np.array([1, 1 if side == "left" else -1, 1]) / leg_length_m
        self._time = stretch.time_s * (GRAVITY_M_S2 / leg_length_m) ** 0.5
        self.head = stretch.joint("head") * self._scale

    def own(self, part: str) -> Floats:
        return self._stretch.joint(part, self._side) * self._scale

    def other(self, part: str) -> Floats:
        return self._stretch.joint(part, OTHER[self._side]) * self._scale

    def mid(self, part: str) -> Floats:
        return self._stretch.mid(part) * self._scale

    def rate(self, values: Floats) -> Floats:
        return np.asarray(np.gradient(values, self._time, axis=0))


def _signals(stretch: Skeleton, side: Side, leg_length_m: float) -> dict[str, Floats]:
    limbs = _Limbs(stretch, side, leg_length_m)
    return _leg_signals(limbs) | _trunk_signals(limbs) | _arm_signals(limbs)


def _leg_signals(limbs: _Limbs) -> dict[str, Floats]:
    hip, knee, ankle, toe = (limbs.own(part) for part in ("hip", "knee", "ankle", "toe"))
    thigh, shank, apart = knee - hip, ankle - knee, ankle - limbs.other("ankle")
    velocity = limbs.rate(ankle)
    return {
        "lead": apart[:, FORWARD],
        "lead_speed": limbs.rate(apart[:, FORWARD]),
        "thigh": _hanging(thigh, FORWARD),
        "shank": _hanging(shank, FORWARD),
        "knee": _hanging(thigh, FORWARD) - _hanging(shank, FORWARD),
        "thigh_abduction": _rise(thigh, OUTWARD),
        "leg_abduction": _rise(ankle - hip, OUTWARD),
        "leg_reach": np.linalg.norm(ankle - hip, axis=1),
        "foot_pitch": _rise(toe - ankle, UP),
        "foot_turn": _rise(toe - ankle, OUTWARD),
        "knee_lift": (knee - limbs.other("knee"))[:, UP],
        "ankle_lift": apart[:, UP],
        "ankle_height": ankle[:, UP],
        "ankle_ahead": (ankle - limbs.mid("hip"))[:, FORWARD],
        "ankles_apart": apart[:, OUTWARD],
        "knees_apart": (knee - limbs.other("knee"))[:, OUTWARD],
        "ankle_speed": velocity[:, FORWARD],
        "ankle_side_speed": velocity[:, OUTWARD],
        "ankle_up_speed": velocity[:, UP],
    }


def _trunk_signals(limbs: _Limbs) -> dict[str, Floats]:
    pelvis, chest = limbs.mid("hip"), limbs.mid("shoulder")
    hips, shoulders = (limbs.own(part) - limbs.other(part) for part in ("hip", "shoulder"))
    velocity = limbs.rate(pelvis)
    return {
        "trunk_pitch": _rise(chest - pelvis, FORWARD),
        "trunk_lean": _rise(chest - pelvis, OUTWARD),
        "head_pitch": _rise(limbs.head - chest, FORWARD),
        "head_lean": _rise(limbs.head - chest, OUTWARD),
        "pelvis_hike": _rise(hips, UP),
        "pelvis_twist": _rise(hips, FORWARD),
        "shoulder_hike": _rise(shoulders, UP),
        "shoulder_twist": _rise(shoulders, FORWARD),
        "pelvis_height": pelvis[:, UP],
        "pelvis_speed": velocity[:, FORWARD],
        "pelvis_side_speed": velocity[:, OUTWARD],
        "pelvis_up_speed": velocity[:, UP],
        "chest_speed": limbs.rate(chest - pelvis)[:, FORWARD],
        "chest_side_speed": limbs.rate(chest)[:, OUTWARD],
    }


def _arm_signals(limbs: _Limbs) -> dict[str, Floats]:
    upper, lower = limbs.own("elbow") - limbs.own("shoulder"), limbs.own("wrist") - limbs.own("elbow")
    return {
        "arm_swing": _rise(upper + lower, FORWARD),
        "arm_spread": _rise(upper, OUTWARD),
        "elbow": np.arccos(np.clip((unit(upper) * unit(lower)).sum(1), -1, 1)),
    }


def _hanging(segment: Floats, axis: int) -> Floats:
    """The angle from straight down, toward `axis`."""
    return np.asarray(np.arctan2(segment[:, axis], -segment[:, UP]))


def _rise(segment: Floats, axis: int) -> Floats:
    """The angle out of the plane that is square to `axis`."""
    return np.asarray(np.arcsin(np.clip(unit(segment)[:, axis], -1, 1)))
