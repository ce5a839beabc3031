"""What the person's mask shows that the landmarks do not: cloth about the knees, and shoes under its hem."""

from dataclasses import replace

import numpy as np

from kinectgait.core.arrays import Floats, Mask, runs
from kinectgait.tracking.body import FOOT, LANDMARK_OFFSETS_M, SHOULDER, STANDING_M
from kinectgait.tracking.pose.blazepose import Pose
from kinectgait.tracking.pose.crop import CROP_M, Crop

KNEE_M = 0.45  # above the lowest shoe
SKIRT_M = 0.3  # wide; two knees side by side are narrower
END_ON = 0.8  # the cosine between the facing and the line of sight, past which two legs look like one
SHARP = 0.62  # under a long hem the network draws both feet midway, with lower peaks than this
SOLE_M, FAR_SHOE_M, SHOE_M = 0.06, 0.13, (0.07, 0.36)  # a shoe's height, the far one's rise, and its length
SURE = 0.8  # the mask shows a faint foot wherever the network guesses one
TRUSTED = 0.6


def knee_width_m(pose: Pose, looked_at: Crop) -> float:
    """Of the widest unbroken part of the mask at the knees' height; NaN from the front or the back."""
    assert pose.mask is not None
    solid, pixel_m = pose.mask > 0.5, _pixel_m(pose, looked_at)
    if abs(_left(pose)[0]) > END_ON or not solid.any():
        return np.nan
    row = solid[max(np.flatnonzero(solid.any(1))[-1] - round(KNEE_M / pixel_m), 0)]
    return pixel_m * max((run.stop - run.start for run in runs(row)), default=0)


def with_shoes(pose: Pose, looked_at: Crop) -> Pose:
    """Where the feet's landmarks are guesses, put them on the two lowest lobes of the mask."""
    assert pose.mask is not None
    if pose.sharpness[FOOT].mean() > SHARP:
        return pose
    pixel_m = _pixel_m(pose, looked_at)
    soles_px = _soles_px(pose.mask > SURE, pixel_m)
    if not soles_px:
        return replace(
            pose, sharpness=np.where(np.isin(np.arange(len(pose.pixels)), FOOT), 0, pose.sharpness)
        )
    ahead_m, _, up_m = (STANDING_M + LANDMARK_OFFSETS_M)[FOOT[0]].T
    rightward = _left(pose)[2]  # someone who faces right shows their right side
    offsets_px = np.stack([(ahead_m - ahead_m[1:].mean()) * rightward, -up_m], 1) / pixel_m
    feet_px = looked_at.pixels((np.array([soles_px[0], soles_px[-1]])[:, None] + offsets_px) / len(pose.mask))
    pixels, visibility, sharpness = pose.pixels.copy(), pose.visibility.copy(), pose.sharpness.copy()
    pixels[FOOT] = feet_px[::-1] if rightward > 0 else feet_px  # the nearer shoe is the lower
    visibility[FOOT], sharpness[FOOT] = 1.0, TRUSTED
    return replace(pose, pixels=pixels, visibility=visibility, sharpness=sharpness)


def _pixel_m(pose: Pose, looked_at: Crop) -> float:
    assert pose.mask is not None
    return CROP_M * looked_at.size_px / pose.crop.size_px / len(pose.mask)


def _left(pose: Pose) -> Floats:
    """The person's left, in the picture's axes: right, down and away."""
    left_m = pose.shape_m[SHOULDER[0]] - pose.shape_m[SHOULDER[1]]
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
