"""One tracked person's state while they stay in view: position, velocity, appearance and activity."""

import math
from collections import deque

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.geometry.camera import Camera
from kinectgait.tracking.body import ANKLE, HEAD, HIP, UP
from kinectgait.tracking.observation import Observation, Tracklet
from kinectgait.tracking.pose.blazepose import Pose
from kinectgait.tracking.pose.crop import CROP_M, Crop

LOST_AFTER_S = 0.8  # how long an unseen target coasts on its velocity
VELOCITY_MEMORY_S = 0.2
MAX_SPEED_M_S = 4.0
MAX_JUMP = 0.15  # of the crop, from where the person was expected
MOTION_SHARE = 0.03  # of the crop: more than the landmarks' jitter
RESTING_AFTER_S = 1.5
MOTION_JOINTS = [HEAD, *HIP, *ANKLE]
APPEARANCE_MEMORY = 0.9


class Target:
    def __init__(self, time_s: float, root_m: Floats, crop_m: float = CROP_M) -> None:
        self.observations: Tracklet = []
        self.latest: Observation | None = None  # the newest with a pose
        self.appearance: Floats | None = None
        self.failures = 0  # pose estimates in a row that found nobody
        self.motion_count = self.masks = 0
        self.knees_covered = self.maybe_aided = False
        self.first_s = self.seen_s = self.moved_s = time_s
        self.submitted_s = self.masked_s = -math.inf
        self.velocity_m_s: Floats = np.zeros(3)
        self.first_root_m = self._root_m = root_m
        self.crop_m, self._roll_rad = crop_m, 0.0
        self._rest_px: Floats | None = None
        self.recent: deque[Observation] = deque(maxlen=8)  # outlives the handing over of `observations`

    def predict_m(self, time_s: float) -> Floats:
        return self._root_m + self.velocity_m_s * min(time_s - self.seen_s, LOST_AFTER_S)

    def lost(self, time_s: float) -> bool:
        return time_s - self.seen_s > LOST_AFTER_S

    def resting(self, time_s: float) -> bool:
        return time_s - self.moved_s > RESTING_AFTER_S

    def keep(self, observation: Observation) -> None:
        self.observations.append(observation)
        self.recent.append(observation)

    def update_root(self, time_s: float, root_m: Floats) -> None:
        """Update the position and velocity with a measurement: an alpha-beta filter."""
        if (unseen_s := time_s - self.seen_s) > 0:
            self.velocity_m_s += (root_m - self.predict_m(time_s)) / (unseen_s + VELOCITY_MEMORY_S)
            self.velocity_m_s = np.clip(self.velocity_m_s, -MAX_SPEED_M_S, MAX_SPEED_M_S)
        self._root_m, self.seen_s = root_m, time_s

    def crop(self, camera: Camera, root_m: Floats) -> Crop | None:
        hips, above = camera.project(np.array([root_m, root_m + 0.1 * UP]))
        if not np.isfinite([hips, above]).all():
            return None
        size_px = self.crop_m * camera.lens.fx / depth_m(camera, root_m)
        roll_rad = self._roll_rad if self.latest else Crop.around(hips, above).roll_rad
        return Crop(float(hips[0]), float(hips[1]), size_px, roll_rad)

    def resize(self, hips_z_m: float, crop_m: float) -> None:
        """With depth: update the hips' height and the crop's size, which is all that a pose adds."""
        self._root_m = np.array([*self._root_m[:2], (self._root_m[2] + hips_z_m) / 2])
        self.crop_m = (self.crop_m + crop_m) / 2

    def update_pose(self, observation: Observation, pose: Pose, appearance: Floats) -> None:
        """Store a pose, update the appearance, and count a motion if the body has moved."""
        observation.pose, observation.appearance = pose, appearance
        self.latest, self.failures, self._roll_rad = observation, 0, pose.crop.roll_rad
        before = appearance if self.appearance is None else self.appearance
        self.appearance = appearance + APPEARANCE_MEMORY * (before - appearance)
        moved_px = np.inf
        if self._rest_px is not None:
            moved_px = np.linalg.norm(pose.pixels - self._rest_px, axis=1)[MOTION_JOINTS].max()
        if moved_px > MOTION_SHARE * pose.crop.size_px:
            self._rest_px, self.moved_s = pose.pixels, observation.time_s
            self.motion_count += 1


def depth_m(camera: Camera, root_m: Floats) -> float:
    """A point's distance along the camera's axis."""
    return max(float((root_m - camera.position_m) @ camera.to_floor.rotation[:, 2]), 0.3)
