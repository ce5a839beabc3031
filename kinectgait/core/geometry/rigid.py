"""Rigid transforms."""

from dataclasses import dataclass

import numpy as np

from kinectgait.core.arrays import Floats, unit

MAX_ROTATION_ERROR = 0.05  # Orbbec's calibrations are imperfect by 0.01
MAX_BASELINE_M = 1.0


@dataclass(frozen=True, eq=False)
class Rigid:
    """Takes a point p to `rotation @ p + translation_m`."""

    rotation: Floats
    translation_m: Floats

    @property
    def is_within_one_housing(self) -> bool:
        """Whether this could lead from one of a camera's sensors to another."""
        with np.errstate(all="ignore"):
            is_rotation = np.allclose(self.rotation @ self.rotation.T, np.eye(3), atol=MAX_ROTATION_ERROR)
        return bool(is_rotation and (abs(self.translation_m) < MAX_BASELINE_M).all())

    def apply(self, points_m: Floats) -> Floats:
        return points_m @ self.rotation.T + self.translation_m

    def inverse(self) -> "Rigid":
        return Rigid(self.rotation.T, -self.rotation.T @ self.translation_m)

    def after(self, first: "Rigid") -> "Rigid":
        """The transform that applies `first`, then this one."""
        return Rigid(self.rotation @ first.rotation, self.apply(first.translation_m))


IDENTITY = Rigid(np.eye(3), np.zeros(3))


def camera_to_floor(up: Floats, height_m: float) -> Rigid:
    """From camera axes (x right, y down, z forward) to the floor frame, given `up` in camera axes.

    The floor frame has its origin under the camera, x along its view, y to its left and z up.
    """
    up = unit(np.asarray(up, float))
    left = unit(np.cross(up, [0.0, 0.0, 1.0]))
    return Rigid(np.stack([np.cross(left, up), left, up]), np.array([0.0, 0.0, height_m]))
