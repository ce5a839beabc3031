"""How far a skeleton's joints may be off, where no tracker of ours has said."""

from dataclasses import replace

import numpy as np

from kinectgait.base.arrays import length
from kinectgait.gait.signals import median_of_known
from kinectgait.skeleton import SIDES, Skeleton, SourceKind

# A joint's standard deviation on each axis, and that of the scale.
# Ma and others (2020) found the knees of Azure Kinect skeletons 11.9° off, which is 3.5 cm a joint.
# The rest are our own errors in docs/accuracy.md. They serve skeleton.csv files of format 1.
ACCURACY: dict[SourceKind, tuple[float, float]] = {
    "markers": (0.007, 0.002),
    "body_tracker": (0.035, 0.02),
    "depth": (0.012, 0.01),
    "infrared": (0.012, 0.01),
    "video": (0.025, 0.02),
    "simulation": (0.001, 0.0),
}
MAD_TO_SD = 1.4826


def with_uncertainty(skeleton: Skeleton) -> Skeleton:
    """The source's known accuracy, plus this file's own noise: how its shanks seem to change length."""
    if skeleton.sd_m is not None:
        return skeleton
    known_m, scale_sd = ACCURACY.get(skeleton.source, ACCURACY["body_tracker"])
    shanks_m = [length(skeleton.joint("knee", side) - skeleton.joint("ankle", side)) for side in SIDES]
    change_m = median_of_known(np.array([abs(one - median_of_known(one)) for one in shanks_m]))
    sd_m = np.hypot(known_m, np.nan_to_num(MAD_TO_SD * change_m / np.sqrt(2)))
    return replace(skeleton, sd_m=sd_m + 0 * skeleton.position_m, scale_sd=(scale_sd, scale_sd))
