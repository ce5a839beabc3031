"""Self-calibration of the camera's tilt and height from a walker, after Lv, Zhao and Nevatia (2006)."""

from dataclasses import dataclass

import numpy as np

from kinectgait.core.arrays import Floats, length, unit
from kinectgait.core.geometry.rigid import Rigid, camera_to_floor
from kinectgait.tracking.body import ANKLE, HEAD, HIP, LANDMARK_OFFSETS_M, SHOULDER, STANDING_M, Body, mid
from kinectgait.tracking.evidence import Evidence

STEP_PERIOD_S = 0.55  # frames are binned over about a step, which evens out the stride's own movement
MAX_FRAMES = 1500
ITERATIONS, MAX_STEP_RAD = 12, 0.15
SEGMENT_M = 0.957 * Body().chain_length_m  # ankles to ear, with bent knees and a lifted foot
ANKLES_M = STANDING_M[ANKLE[0], 2] + LANDMARK_OFFSETS_M[ANKLE[0], 2] + 0.025
HEAD_AHEAD_M = 0.08
TRUNK_SHARE = 0.2  # the centre of mass lies this far from the hips toward the shoulders
FLOOR_SD_M = 0.025
BALANCE_SD_M = (0.015, 0.08)  # of the centre of mass from over the ankles: sideways, and forward
PRIOR_TILT_RAD = np.radians([5.0, 0.0])  # pitch, downward, and roll
TILT_SD_RAD = np.radians([12.0, 4.0])
PRIOR_CAMERA_M, CAMERA_SD_M = 1.15, 0.4  # decides the pitch for someone who stays at one distance


@dataclass(frozen=True, eq=False)
class _HeadFootSegments:
    """Lines of sight to an upright body of known size, and its leftward axis, in the camera's axes."""

    ankles: Floats
    centre: Floats
    head: Floats
    left: Floats
    bins: np.ndarray

    def measure(self, rotation: Floats) -> tuple[Floats, Floats]:
        """For each bin of time: the camera's height, and the body's lean in standard deviations."""
        ankles, centre, head, left = (
            rays @ rotation.T for rays in (self.ankles, self.centre, self.head, self.left)
        )
        sight, left = unit(ankles[:, :2]), np.asarray(unit(left[:, :2]))
        receding = left[:, 1] * sight[:, 0] - left[:, 0] * sight[:, 1]
        low, high = (rays[:, 2] / length(rays[:, :2]) for rays in (ankles, head))
        range_m = (SEGMENT_M - HEAD_AHEAD_M * receding * high) / np.maximum(high - low, 1e-3)
        over = unit(centre[:, :2])
        lean_m = range_m * (sight[:, 0] * over[:, 1] - sight[:, 1] * over[:, 0])
        sd_m = np.hypot(BALANCE_SD_M[0], BALANCE_SD_M[1] * np.sqrt(np.maximum(1 - receding**2, 0)))
        return self._bin_means(ANKLES_M - range_m * low), self._bin_means(lean_m / sd_m)

    def _bin_means(self, values: Floats) -> Floats:
        return np.bincount(self.bins, values) / np.bincount(self.bins)


def calibrate_camera(seen: Evidence, upright: Floats, known_up: Floats | None = None) -> Rigid:
    """The camera's pose above a level floor. With `known_up`, only its height is estimated.

    `seen` has a pose in every frame, and is in the camera's own axes.
    """
    segments = _segments(seen, upright)
    up = known_up if known_up is not None else _up(_tilt_rad(segments))
    return camera_to_floor(up, float(np.median(segments.measure(camera_to_floor(up, 0).rotation)[0])))


def _tilt_rad(segments: _HeadFootSegments) -> Floats:
    # Cap the effective sample size: the network repeats its error at one place.
    weight = min(1, np.sqrt(12 / (segments.bins.max() + 1)))

    def residuals(tilt_rad: Floats) -> Floats:
        height_m, lean = segments.measure(camera_to_floor(_up(tilt_rad), 0).rotation)
        off = np.concatenate([(height_m - height_m.mean()) / FLOOR_SD_M, lean])
        prior = *(tilt_rad - PRIOR_TILT_RAD) / TILT_SD_RAD, (height_m.mean() - PRIOR_CAMERA_M) / CAMERA_SD_M
        return np.concatenate([weight * off / (1 + (off / 2) ** 2) ** 0.25, prior])

    tilt_rad = PRIOR_TILT_RAD
    for _ in range(ITERATIONS):  # Gauss-Newton
        now = residuals(tilt_rad)
        jacobian = np.stack([residuals(tilt_rad + delta) - now for delta in 1e-5 * np.eye(2)], 1) / 1e-5
        step_rad = np.linalg.lstsq(jacobian, now, rcond=None)[0]
        tilt_rad = tilt_rad - np.clip(step_rad, -MAX_STEP_RAD, MAX_STEP_RAD)
    return np.asarray(tilt_rad)


def _up(tilt_rad: Floats) -> Floats:
    pitch, roll = tilt_rad
    return np.array([np.sin(roll) * np.cos(pitch), -np.cos(roll) * np.cos(pitch), -np.sin(pitch)])


def _segments(seen: Evidence, upright: Floats) -> _HeadFootSegments:
    whole = seen.confidence[:, [HEAD, *ANKLE]].min(1) > 0
    fitness = upright + 2 * whole
    chosen = np.flatnonzero(fitness >= min(np.quantile(fitness, 0.9), 2.9))
    bins = np.unique((seen.time_s[chosen] - seen.time_s[chosen[0]]) // STEP_PERIOD_S, return_inverse=True)[1]
    kept = bins % -(-len(chosen) // MAX_FRAMES) == 0
    rays, pose3d_m = seen.rays[chosen[kept]], seen.pose3d_m[chosen[kept]]
    centre = (1 - TRUNK_SHARE) * mid(rays, HIP) + TRUNK_SHARE * mid(rays, SHOULDER)
    left = pose3d_m[:, SHOULDER[0]] - pose3d_m[:, SHOULDER[1]]
    return _HeadFootSegments(
        mid(rays, ANKLE), centre, rays[:, HEAD], left, np.unique(bins[kept], return_inverse=True)[1]
    )
