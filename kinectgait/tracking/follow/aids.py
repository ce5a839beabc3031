"""Detecting walking aids as thin ridges from a hand to the floor: a cane's shaft or a frame's leg."""

import cv2
import numpy as np

from kinectgait.core.arrays import Floats, Image
from kinectgait.core.skeleton import WalkingAid
from kinectgait.tracking.body import ANKLE, HIP, WRIST
from kinectgait.tracking.follow.identity import PersonTrack
from kinectgait.tracking.pose.blazepose import Pose
from kinectgait.tracking.pose.crop import CROP_M, Crop

SIDE_PX, SIDE_M = 256, 1.8  # the square that is searched
ROD_PX = 7  # anything thinner than this, about 5 cm, is a rod
HALO_PX = 2.5  # of the picture's own: sharpening and compression draw a thin line along every outline
HAND_OFFSETS_M = np.arange(-0.16, 0.161, 0.016)  # across the picture, of the rod's top from the wrist
TIP_OFFSETS_M = np.arange(-0.7, 0.701, 0.016)
ALONG = np.linspace(0.2, 0.9, 15)  # of the way down
MIN_DROP_M = 0.45
BESIDE_M = (0.25, 0.8)
MIN_RIDGE_CONTRAST = 2.2  # a rod's contrast, in units of the picture's clutter
VISIBLE_SHARE = 0.7  # of a rod's length, which must be clear of the body
MIN_SAMPLES = 3
MIN_CONTRAST_RATIO = 0.4  # of the stronger rod's contrast: a frame's legs look the same
SEEN_SHARE = 0.45  # of the samples; a leg hides a cane for much of each stride
APART_M = 0.25  # between two rods' tips; and of a frame's front leg from the hips, side-on
STEADY_M = 0.07  # a frame keeps its shape, and a rollator its distance, while canes swing


def find_rods(image: Image, earlier: Image, pose: Pose, crop: Crop, others: list[Crop]) -> Floats:
    """(2, 3): for each hand, the best rod's contrast over the clutter, and where its top and tip are.

    What was also there in an `earlier` picture is the room's: a door frame, or a seam in the floor.
    """
    assert pose.mask is not None
    floor_px, per_m = pose.pixels[ANKLE, 1].max(), pose.crop.size_px / CROP_M
    square = Crop(
        float(pose.pixels[HIP, 0].mean()), float(floor_px - 0.3 * SIDE_M * per_m), float(SIDE_M * per_m)
    )
    now, before = (_ridges(square.cut(one, SIDE_PX)) for one in (image, earlier))
    clutter = 2 + 4 * float(np.median(now[::3, ::3]))
    ridges = cv2.dilate(
        cv2.subtract(now, cv2.dilate(before, np.ones((3, 3), np.uint8))), np.ones((1, 3), np.uint8)
    )
    margin = np.ones((2 * max(round(HALO_PX * SIDE_PX / square.size_px), 1) + 1,) * 2, np.uint8)
    ridges[cv2.dilate(_body_mask(pose.mask, crop, square), margin) > 0.5] = 0
    for other in others:  # the gap between two people is as thin as a rod
        x_px = int(square.fractions(np.array([other.x_px, other.y_px]))[0] * SIDE_PX)
        if BESIDE_M[0] < abs(x_px / SIDE_PX - 0.5) * SIDE_M < BESIDE_M[1]:
            ridges[:, slice(SIDE_PX // 2, None) if x_px > SIDE_PX / 2 else slice(SIDE_PX // 2)] = 0
    rods = np.zeros((2, 3))
    for side, (x_px, y_px) in enumerate(square.fractions(pose.pixels[WRIST]) * SIDE_PX):
        drop_px = 0.8 * SIDE_PX - y_px
        if drop_px > MIN_DROP_M * SIDE_PX / SIDE_M and y_px > 0:
            offsets_m = HAND_OFFSETS_M[:, None, None] * (1 - ALONG) + TIP_OFFSETS_M[:, None] * ALONG
            columns = np.clip(x_px + offsets_m * SIDE_PX / SIDE_M, 0, SIDE_PX - 1).astype(int)
            lines = np.sort(ridges[(y_px + drop_px * ALONG).astype(int), columns], -1)
            contrast = lines[..., round((1 - VISIBLE_SHARE) * len(ALONG))] / clutter
            top, tip = np.unravel_index(contrast.argmax(), contrast.shape)
            hand_m = (x_px / SIDE_PX - 0.5) * SIDE_M  # right of the hips
            rods[side] = contrast.max(), hand_m + HAND_OFFSETS_M[top], hand_m + TIP_OFFSETS_M[tip]
    return rods


def _ridges(picture: Image) -> Image:
    """How much lighter or darker each pixel is than both its sides: the top-hat transform."""
    picture, row = cv2.blur(picture, (1, 5)), np.ones((1, ROD_PX), np.uint8)
    ridges = cv2.max(*(cv2.morphologyEx(picture, hat, row) for hat in (cv2.MORPH_TOPHAT, cv2.MORPH_BLACKHAT)))
    return cv2.max(cv2.max(ridges[..., 0], ridges[..., 1]), ridges[..., 2])


def _body_mask(mask: Floats, crop: Crop, square: Crop) -> Floats:
    corners = np.array([[0, 0], [1, 0], [0, 1]], np.float32)
    there = square.fractions(crop.pixels(corners)).astype(np.float32)
    return cv2.warpAffine(mask, cv2.getAffineTransform(corners * len(mask), there * SIDE_PX), (SIDE_PX,) * 2)


def walking_aid(track: PersonTrack) -> WalkingAid | None:
    """Classify a track's rods: a frame if their spacing is steady, a cane if not, None if they are rare."""
    rods = np.array([one.rods for one in track.observations if one.rods is not None])
    if len(rods) < MIN_SAMPLES:
        return None
    contrast, tips_m = rods[..., 0], rods[..., 2]
    held = contrast > np.maximum(MIN_RIDGE_CONTRAST, MIN_CONTRAST_RATIO * contrast.max(1, keepdims=True))
    if held.any(1).mean() < SEEN_SHARE:
        return None
    widths_m = abs(tips_m[:, 0] - tips_m[:, 1])[held.all(1)]
    strongest_m = abs(tips_m[np.arange(len(rods)), contrast.argmax(1)])[held.any(1)]
    pair = len(widths_m) > SEEN_SHARE**2 * len(rods) and _is_steady(widths_m, APART_M)
    return "frame" if pair or _is_steady(strongest_m, 2 * APART_M) else "cane"


def _is_steady(distances_m: Floats, least_m: float) -> bool:
    median_m = float(np.median(distances_m))
    return bool(median_m > least_m and np.median(abs(distances_m - median_m)) < max(STEADY_M, median_m / 8))
