"""A network's region of interest: a rotated square of the picture."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from kinectgait.core.arrays import Floats, Image

CROP_MARGIN = 1.25  # the network was trained with this much room around the circle that holds the body
CROP_M = 2.4  # the width of the crop of an adult of the usual height
MAX_GROWTH = 1.5


@dataclass(frozen=True)
class Crop:
    """A square of the picture. The network does best with the hips at its centre."""

    x_px: float
    y_px: float
    size_px: float
    roll_rad: float = 0.0  # clockwise, of the square's upward axis

    @classmethod
    def around(cls, hips_px: Floats, top_px: Floats) -> "Crop":
        """For a body that fits the circle about `hips_px` through `top_px`, which lies over the head."""
        dx, dy = top_px - hips_px
        size_px = 2 * CROP_MARGIN * math.hypot(dx, dy)
        return cls(float(hips_px[0]), float(hips_px[1]), size_px, math.atan2(dx, -dy))

    @property
    def axes(self) -> Floats:
        """Rows: the square's rightward and downward directions in the picture."""
        cos, sin = math.cos(self.roll_rad), math.sin(self.roll_rad)
        return np.array([[cos, sin], [-sin, cos]])

    def pixels(self, fractions: Floats) -> Floats:
        """Picture pixels of places in the square, which runs from 0 to 1."""
        return np.asarray((fractions - 0.5) * self.size_px @ self.axes + [self.x_px, self.y_px])

    def fractions(self, pixels: Floats) -> Floats:
        """The inverse of `pixels`."""
        return np.asarray((pixels - [self.x_px, self.y_px]) @ self.axes.T / self.size_px + 0.5)

    def matches(self, other: "Crop", jump: float) -> bool:
        """Whether `other` is of about this size, and off centre by less than that share of it."""
        near = math.hypot(other.x_px - self.x_px, other.y_px - self.y_px) < jump * self.size_px
        return near and 1 / MAX_GROWTH < other.size_px / self.size_px < MAX_GROWTH

    def cut(self, image: Image, side_px: int) -> Image:
        """The square as an RGB image of `side_px`, black outside the BGR or grey picture."""
        # Sampling finer and averaging down keeps a large crop from aliasing.
        fine_px = side_px * min(max(round(self.size_px / side_px), 1), 4)
        matrix = np.column_stack(
            [self.axes.T * self.size_px / fine_px, self.pixels(np.full(2, 0.5 / fine_px))]
        )
        square = cv2.warpAffine(
            image, matrix, (fine_px, fine_px), flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        )
        square = cv2.resize(square, (side_px, side_px), interpolation=cv2.INTER_AREA)
        return cv2.cvtColor(square, cv2.COLOR_BGR2RGB if image.ndim == 3 else cv2.COLOR_GRAY2RGB)
