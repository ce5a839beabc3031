"""A depth camera's own motion, by projective point-to-plane ICP (Chen and Medioni 1992) on a keyframe."""

import cv2
import numpy as np

from kinectgait.core.arrays import Floats, Mask, unit
from kinectgait.core.geometry.lens import Lens
from kinectgait.core.geometry.rigid import Rigid

SAMPLES, MIN_SAMPLES, ITERATIONS = 700, 60, 8
MAX_GATE_M = 0.2  # the first iteration's gate, which halves at each one after
DRIFT = 0.003  # of the distance: drift as the sensor warms up
DAMPING = 0.002  # holds the directions that the room does not show, such as along a bare corridor
MIN_GAIN = 0.06  # a move must gain this share of inliers, or the camera stood still
MAX_CURVATURE = 0.3  # of the spacing of the points; more is an outline, which has no normal
RENEW_SHARE = 0.5


class Odometry:
    """ICP against one keyframe. Images are (rows, columns, 3) points in the camera's axes, 0 for none."""

    def __init__(self, lens: Lens, points_m: Floats, still: Mask, to_scene: Rigid) -> None:
        self._lens, self._to_scene = lens, to_scene
        middle_m = points_m[1:-1, 1:-1]
        across_m, down_m = points_m[1:-1, 2:] - points_m[1:-1, :-2], points_m[2:, 1:-1] - points_m[:-2, 1:-1]
        bend_m = points_m[1:-1, 2:] + points_m[1:-1, :-2] + points_m[2:, 1:-1] + points_m[:-2, 1:-1]
        span_m = np.linalg.norm(across_m, axis=-1) + np.linalg.norm(down_m, axis=-1)
        flat = np.linalg.norm(bend_m - 4 * middle_m, axis=-1) < MAX_CURVATURE * span_m
        usable = np.flatnonzero(flat & still[1:-1, 1:-1])
        chosen = usable[:: len(usable) // SAMPLES + 1]
        self._points_m = middle_m.reshape(-1, 3)[chosen].astype(float)
        self._normals = unit(np.cross(across_m, down_m).reshape(-1, 3)[chosen]).astype(float)
        self.stale = len(chosen) < MIN_SAMPLES

    def estimate(self, points_m: Floats, sd_m: Floats, to_scene: Rigid) -> Rigid | None:
        """The camera's new pose; None if it is still `to_scene`. `sd_m` is per pixel."""
        if len(self._points_m) < MIN_SAMPLES:
            return None
        to_key = self._to_scene.inverse().after(to_scene)
        seen_m, error_m, gate_m = self._associate(points_m, sd_m, to_key)
        inliers = np.mean(abs(error_m) < gate_m)
        if np.mean((abs(error_m) >= gate_m) & (abs(error_m) < 2 * MAX_GATE_M)) < MIN_GAIN:
            return None
        for i in range(ITERATIONS):
            weight = np.nan_to_num(1 / (1 + (error_m / np.maximum(gate_m, MAX_GATE_M / 2**i)) ** 2) ** 2)
            jacobian = np.hstack([np.cross(seen_m, self._normals), self._normals])
            hessian = (jacobian.T * weight) @ jacobian + np.eye(6) * (DAMPING * weight.sum() + 1e-9)
            step = -np.linalg.solve(hessian, (jacobian.T * weight) @ np.nan_to_num(error_m))
            to_key = Rigid(cv2.Rodrigues(step[:3])[0], step[3:]).after(to_key)
            seen_m, error_m, gate_m = self._associate(points_m, sd_m, to_key)
        new_inliers = np.mean(abs(error_m) < gate_m)
        self.stale = bool(new_inliers < RENEW_SHARE)
        return self._to_scene.after(to_key) if new_inliers > inliers + MIN_GAIN else None

    def _associate(self, points_m: Floats, sd_m: Floats, to_key: Rigid) -> tuple[Floats, Floats, Floats]:
        """Projective association: each key point's match, its point-to-plane error, and its gate."""
        pixels = np.nan_to_num(self._lens.project(to_key.inverse().apply(self._points_m)), nan=-1).round()
        inside = np.asarray(((pixels >= 0) & (pixels < points_m.shape[1::-1])).all(1))
        columns, rows = (pixels * inside[:, None]).astype(int).T
        depth_m = points_m[rows, columns, 2]
        seen_m = to_key.apply(points_m[rows, columns])
        error_m = np.sum((seen_m - self._points_m) * self._normals, 1)
        facing = abs(np.sum(unit(self._points_m) * self._normals, 1))
        gate_m = 3 * sd_m[rows, columns] * facing + DRIFT * depth_m + 1e-6
        return seen_m, np.where(inside & (depth_m > 0), error_m, np.nan), gate_m
