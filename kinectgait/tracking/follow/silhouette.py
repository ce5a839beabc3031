"""Measurements on the segmentation mask: the width at the knees, and shoes under a hem."""

from dataclasses import replace

import numpy as np

from kinectgait.core.arrays import Floats, Mask, runs
from kinectgait.tracking.body import FOOT, LANDMARK_OFFSETS_M, SHOULDER, STANDING_M
from kinectgait.tracking.pose.blazepose import Pose
from kinectgait.tracking.pose.crop import CROP_M, Crop

KNEE_M = 0.45  # above the lowest shoe
SKIRT_M = 0.3  # wide; two knees side by side are narrower
FRONTAL_COS = 0.8  # the cosine between the facing and the line of sight, past which two legs look like one
MIN_FOOT_PEAK = 0.62  # under a long hem the network draws both feet midway, with lower peaks than this
SOLE_M, FAR_SHOE_M, SHOE_M = 0.06, 0.13, (0.07, 0.36)  # a shoe's height, the far one's rise, and its length
MASK_THRESHOLD = 0.8  # the mask shows a faint foot wherever the network guesses one
SHOE_PEAK = 0.6


def knee_width_m(pose: Pose, crop: Crop) -> float:
    """The mask's widest unbroken run at the knees' height; NaN from the front or the back."""
    assert pose.mask is not None
    solid, pixel_m = pose.mask > 0.5, _pixel_m(pose, crop)
    if abs(_left(pose)[0]) > FRONTAL_COS or not solid.any():
        return np.nan
    row = solid[max(np.flatnonzero(solid.any(1))[-1] - round(KNEE_M / pixel_m), 0)]
    return pixel_m * max((run.stop - run.start for run in runs(row)), default=0)


def snap_feet_to_mask(pose: Pose, crop: Crop) -> Pose:
    """Where the feet's landmarks are guesses, put them on the two lowest lobes of the mask."""
    assert pose.mask is not None
    if pose.heat_peak[FOOT].mean() > MIN_FOOT_PEAK:
        return pose
    pixel_m = _pixel_m(pose, crop)
    soles_px = _soles_px(pose.mask > MASK_THRESHOLD, pixel_m)
    if not soles_px:
        return replace(
            pose, heat_peak=np.where(np.isin(np.arange(len(pose.pixels)), FOOT), 0, pose.heat_peak)
        )
    ahead_m, _, up_m = (STANDING_M + LANDMARK_OFFSETS_M)[FOOT[0]].T
    rightward = _left(pose)[2]  # someone who faces right shows their right side
    offsets_px = np.stack([(ahead_m - ahead_m[1:].mean()) * rightward, -up_m], 1) / pixel_m
    feet_px = crop.pixels((np.array([soles_px[0], soles_px[-1]])[:, None] + offsets_px) / len(pose.mask))
    pixels, visibility, heat_peak = pose.pixels.copy(), pose.visibility.copy(), pose.heat_peak.copy()
    pixels[FOOT] = feet_px[::-1] if rightward > 0 else feet_px  # the nearer shoe is the lower
    visibility[FOOT], heat_peak[FOOT] = 1.0, SHOE_PEAK
    return replace(pose, pixels=pixels, visibility=visibility, heat_peak=heat_peak)


def _pixel_m(pose: Pose, crop: Crop) -> float:
    assert pose.mask is not None
    return CROP_M * crop.size_px / pose.crop.size_px / len(pose.mask)


def _left(pose: Pose) -> Floats:
    """The person's left, in the picture's axes: right, down and away."""
    left_m = pose.pose3d_m[SHOULDER[0]] - pose.pose3d_m[SHOULDER[1]]
    return np.asarray(left_m / max(float(np.hypot(left_m[0], left_m[2])), 1e-6))


def _soles_px(solid: Mask, pixel_m: float) -> list[tuple[float, float]]:
    """The middle of the lower edge of one or two shoes, lowest first."""
    lowest = np.where(solid.any(0), len(solid) - solid[::-1].argmax(0), 0)
    soles: list[tuple[float, float]] = []
    floor_px = lowest.max()
    while len(soles) < 2 and lowest.max() > floor_px - FAR_SHOE_M / pixel_m:
        tip = int(lowest.argmax())
        (lobe,) = (
            run for run in runs(lowest > lowest[tip] - SOLE_M / pixel_m) if run.start <= tip < run.stop
        )
        if (width_m := (lobe.stop - lobe.start) * pixel_m) > SHOE_M[1]:
            break  # the hem itself
        if width_m > SHOE_M[0]:
            soles.append(((lobe.start + lobe.stop) / 2, float(np.quantile(lowest[lobe], 0.7))))
        lowest[max(lobe.start - 1, 0) : lobe.stop + 1] = 0
    return soles
