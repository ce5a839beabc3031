"""Observations computed from known joints, with no rendering and no network."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from kinectgait.core.arrays import dot, unit
from kinectgait.core.geometry.camera import Camera
from kinectgait.simulate import film
from kinectgait.tracking import body
from kinectgait.tracking.body import HIP, LEG, STATURE_M, UP, Body, mid
from kinectgait.tracking.fit.capsules import Capsules
from kinectgait.tracking.follow.target import depth_m
from kinectgait.tracking.follow.video_scene import UPRIGHT, root_by_size_m
from kinectgait.tracking.interface import TrackerSettings
from kinectgait.tracking.observation import Cloud, Observation, Observed
from kinectgait.tracking.optics import Optics
from kinectgait.tracking.pose.blazepose import Pose
from kinectgait.tracking.pose.crop import CROP_M, Crop
from kinectgait.tracking.track import Track

CAMERA = film.PLAIN_ROOM.camera(film.PHONE)
FOV_DEG = 70.0  # of `film.PHONE`
LEGS = (body.THIGH, body.SHANK, body.SOLE, body.INSTEP)
TRUNK = (body.FLANK, body.ARM)
NOISE_BLUR_S = 0.1  # the network repeats its error from frame to frame
FLOW_SD_PX = 0.3


def video_track(truth, noise_m=0.0, seed=0):
    """What the tracker would keep of a plain video: a pose in every second frame, and flow in all."""
    time_s, rng = truth.exact.time_s, np.random.default_rng(seed)
    landmarks_m, camera = _landmarks_m(truth), Camera(CAMERA.lens, UPRIGHT)
    noise = gaussian_filter1d(rng.standard_normal(landmarks_m.shape), NOISE_BLUR_S * truth.plan.rate_hz, 0)
    noisy_m, pixels = landmarks_m + noise_m * noise / noise.std(), CAMERA.project(landmarks_m)
    observations = []
    for i, now_s in enumerate(time_s):
        pose = _pose(noisy_m[i], truth.plan.height_m)
        flow_px, traced = np.full((2, *pixels.shape[1:]), np.nan), pixels[[i, max(i - 1, 0)]]
        traced += pose.pixels - pixels[i] + rng.normal(0, FLOW_SD_PX * bool(noise_m), traced.shape)
        flow_px[:, LEG] = traced[:, LEG]
        root_m = root_by_size_m(camera, pose.crop)
        observations.append(Observation(now_s, camera, root_m, None, None if i % 2 else pose, flow_px))
    settings = TrackerSettings(height_m=truth.plan.height_m, fov_deg=FOV_DEG)
    optics = Optics.of(settings, *CAMERA.lens.size)
    observed = Observed(
        time_s=time_s, tracklets=[observations], source="video", optics=optics, zooms=((0, 0),)
    )
    return Track(observed, settings)


def depth_track(truth):
    """The same for a depth camera: points on the body model in every frame, and a pose in every fifth."""
    time_s, position_m, height_m = truth.exact.time_s, truth.exact.position_m, truth.plan.height_m
    points_m = surface_points_m(position_m, _forward(truth), Body(height_m / STATURE_M), LEGS + TRUNK, 900)
    observations = []
    for i, landmarks_m in enumerate(_landmarks_m(truth)):
        hips_m = mid(position_m[i], HIP)
        root_m = hips_m - 0.09 * unit((hips_m - CAMERA.position_m) * [1, 1, 0])
        cloud = Cloud.of(points_m[i][np.isfinite(points_m[i, :, 0])], 0.001, root_m, 0.98 * height_m, 0.003)
        pose = None if i % 5 else _pose(landmarks_m, height_m)
        observations.append(Observation(time_s[i], CAMERA, root_m, cloud, pose))
    observed = Observed(time_s=time_s, tracklets=[observations], source="depth", floor_seen=True)
    return Track(observed, TrackerSettings())


def surface_points_m(position_m, forward, model, limbs, count, origin_m=CAMERA.position_m):
    """(frames, count, 3) on the side of `limbs` that faces the camera; NaN inside another limb."""
    rng, frames = np.random.default_rng(0), len(position_m)
    capsules = Capsules.of(model, limbs, list(range(position_m.shape[1])), position_m, np.cross(UP, forward))
    first, second = capsules.ends[np.arange(count) % len(capsules.ends)].T
    start_m, end_m = capsules.centres_m[:, first], capsules.centres_m[:, second]
    along, angle_rad = rng.uniform(0, 1, (frames, count, 1)), rng.uniform(-1.2, 1.2, (frames, count, 1))
    axis, back_m = unit(end_m - start_m), origin_m - start_m
    near = unit(back_m - axis * dot(back_m, axis)[..., None])
    outward = near * np.cos(angle_rad) + np.cross(axis, near) * np.sin(angle_rad)
    radius_m = (1 - along) * capsules.radii_m[first, None] + along * capsules.radii_m[second, None]
    points_m = start_m + along * (end_m - start_m) + radius_m * outward
    inside = capsules.match(points_m, np.tile(origin_m, (frames, 1))).outside_m < -1e-4
    return np.where(inside[..., None], np.nan, points_m)


def _forward(truth):
    heading_rad = np.radians(truth.plan.heading_deg)
    return np.tile([np.cos(heading_rad), np.sin(heading_rad), 0], (len(truth.exact), 1))


def _landmarks_m(truth):
    """A perfect landmark lies where the body model expects it, a little off its joint."""
    position_m = truth.exact.position_m
    return position_m + Body(truth.plan.height_m / STATURE_M).landmark_offsets_m(position_m, _forward(truth))


def _pose(landmarks_m, height_m):
    hips_m = mid(landmarks_m, HIP)
    sight = unit(hips_m - CAMERA.position_m)
    right = unit(np.cross(sight, UP))
    pose3d_m = (landmarks_m - hips_m) @ np.stack([right, np.cross(sight, right), sight], 1)
    size_px = CROP_M * height_m / STATURE_M * CAMERA.lens.fx / depth_m(CAMERA, hips_m)
    crop, ones = Crop(*CAMERA.project(hips_m), size_px), np.ones(len(landmarks_m))
    return Pose(CAMERA.project(landmarks_m), ones, pose3d_m, crop, 0.8 * ones)
