"""Which way is up, from a depth camera's accelerometer."""

import math
import struct
from collections.abc import Sequence

import numpy as np

from kinectgait.core.arrays import Floats, unit
from kinectgait.core.geometry.rigid import Rigid

# As a recording stores it: time (ns) and acceleration (m/s²), then time and rotation rate (rad/s).
IMU_SAMPLE = struct.Struct("<Q3fQ3f")
GRAVITY_M_S2 = 9.81
MAX_EXCESS_M_S2 = 1.5  # a reading further from gravity is a knock or damage
MEMORY_SAMPLES = 200  # the mean forgets beyond these, so that it follows a camera that is aimed anew
EVERY_NTH_SAMPLE = 16  # of a Kinect's 1666 a second; a camera on a tripod needs no more


class Gravity:
    """The running mean of the accelerometer, which at rest points up."""

    def __init__(self, depth_to_accelerometer: Rigid, every_nth: int = EVERY_NTH_SAMPLE) -> None:
        self._every_nth = every_nth
        self._rotation = depth_to_accelerometer.rotation
        self._mean = np.zeros(3)
        self._count = 0
        self._offered = 0

    def add(self, acceleration_m_s2: Sequence[float]) -> None:
        self._offered += 1
        if self._count and self._offered % self._every_nth:
            return
        if abs(math.hypot(*acceleration_m_s2) - GRAVITY_M_S2) < MAX_EXCESS_M_S2:
            self._count = min(self._count + 1, MEMORY_SAMPLES)
            self._mean += (np.asarray(acceleration_m_s2) - self._mean) / self._count

    @property
    def up(self) -> Floats | None:
        """A unit vector in the depth camera's axes; None with no sample, or if the IMU's axes are unknown."""
        up = self._rotation.T @ self._mean
        return unit(up) if up.any() else None
