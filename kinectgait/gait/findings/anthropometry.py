"""The walker's segment lengths and joint heights, measured from the skeleton."""

from dataclasses import dataclass

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.skeleton import SIDES, Skeleton

FOOT_FLAT_PERCENTILE = 25  # of the ankle's height: a walking foot is flat for about half of the time


@dataclass(frozen=True)
class Anthropometry:
    """Means of the two legs."""

    thigh_m: float
    shank_m: float
    ankle_height_m: float

    @property
    def knee_height_m(self) -> float:
        return self.ankle_height_m + self.shank_m

    @property
    def leg_length_m(self) -> float:
        """The hip joint's height when standing."""
        return self.knee_height_m + self.thigh_m


def measure_body(skeleton: Skeleton) -> Anthropometry | None:
    """The legs' dimensions in the skeleton's own unit, true metre or not. None if they were not seen."""
    hip, knee, ankle = (_both(skeleton, part) for part in ("hip", "knee", "ankle"))
    thigh_m, shank_m = np.linalg.norm(hip - knee, axis=1), np.linalg.norm(knee - ankle, axis=1)
    if not ((thigh_m > 0).any() and (shank_m > 0).any()):
        return None
    ankle_m = max(float(np.nanpercentile(ankle[:, 2], FOOT_FLAT_PERCENTILE)), 0.0)
    return Anthropometry(float(np.nanmedian(thigh_m)), float(np.nanmedian(shank_m)), ankle_m)


def _both(skeleton: Skeleton, part: str) -> Floats:
    return np.concatenate([skeleton.joint(part, side) for side in SIDES])
