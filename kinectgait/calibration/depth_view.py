"""What the depth camera says about the colour camera's picture."""

import numpy as np

from kinectgait.core.arrays import DepthImage, Floats
from kinectgait.core.geometry.camera import Rig
from kinectgait.core.geometry.floor import find_floor
from kinectgait.core.geometry.rigid import Rigid, camera_to_floor

NEAR_RAD = 0.025  # depth this close to a mark's line of sight is pooled
MIN_POINTS = 12
MAX_ROUGHNESS = 0.015  # of the distance; more, and something stands by the mark
MAX_OFF_CENTRE = 0.35  # of `NEAR_RAD`; more, and the mark lies at the edge of what depth sees


def camera_over_floor(rig: Rig, depth_mm: DepthImage, up: Floats | None) -> Rigid | None:
    """The colour camera's pose over the floor that depth finds."""
    depth_to_floor = find_floor(_points_m(rig, depth_mm), up)
    if depth_to_floor is None:
        return None
    pose = depth_to_floor.after(rig.depth_to_colour.inverse())
    return camera_to_floor(pose.rotation[2], float(pose.translation_m[2]))


def surface_points(rig: Rig, depth_mm: DepthImage, rays: Floats) -> Floats:
    """Where the colour camera's rays (n, 3) meet the measured surface; NaN where depth has no answer."""
    points_m = rig.depth_to_colour.apply(_points_m(rig, depth_mm))
    sights = points_m[:, :2] / points_m[:, 2:]
    return np.array([ray * _depth_m(sights - ray[:2], points_m[:, 2]) for ray in rays])


def _points_m(rig: Rig, depth_mm: DepthImage) -> Floats:
    points_m = rig.depth.ray_table * (depth_mm[..., None] / np.float32(1000))
    return np.asarray(points_m[points_m[..., 2] > 0])


def _depth_m(offsets: Floats, z_m: Floats) -> float:
    near = np.hypot(*offsets.T) < NEAR_RAD
    if near.sum() < MIN_POINTS or np.hypot(*offsets[near].mean(0)) > MAX_OFF_CENTRE * NEAR_RAD:
        return np.nan
    # Over a flat surface, the inverse of depth is linear in the picture.
    terms, inverse = np.insert(offsets[near], 0, 1.0, axis=1), 1 / z_m[near]
    plane = np.linalg.lstsq(terms, inverse, rcond=None)[0]
    return float(1 / plane[0]) if np.std(terms @ plane - inverse) < MAX_ROUGHNESS * plane[0] else np.nan
