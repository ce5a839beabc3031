"""Cameras: one placed above the floor, and a depth camera's pair."""

from dataclasses import dataclass

import numpy as np

from kinectgait.core.arrays import Floats, unit
from kinectgait.core.geometry.lens import Lens
from kinectgait.core.geometry.rigid import Rigid

UNKNOWN_RANGE_M = 4.0  # for a depth camera whose make is not known


@dataclass(frozen=True, eq=False)
class Camera:
    """A lens and its place in the floor frame."""

    lens: Lens
    to_floor: Rigid

    @property
    def position_m(self) -> Floats:
        return self.to_floor.translation_m

    def project(self, points_m: Floats) -> Floats:
        return self.lens.project(self.to_floor.inverse().apply(points_m))

    def directions(self, pixels: Floats) -> Floats:
        """Unit lines of sight in the floor frame."""
        return unit(self.lens.rays(pixels) @ self.to_floor.rotation.T)

    def on_floor(self, pixels: Floats) -> Floats:
        """Where lines of sight meet the floor; NaN at and above the horizon."""
        sight = self.directions(pixels)
        drop = np.where(sight[..., 2:] < 0, -sight[..., 2:], np.nan)
        return self.position_m + sight * self.position_m[2] / drop


@dataclass(frozen=True, eq=False)
class Rig:
    """A depth camera's factory calibration in the modes in use. `colour` is None with colour off."""

    depth: Lens
    colour: Lens | None
    depth_to_colour: Rigid
    depth_to_accelerometer: Rigid
    range_m: float = UNKNOWN_RANGE_M  # how far its depth can be trusted
