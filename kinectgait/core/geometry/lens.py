"""A lens: points to pixels and back. Axes are x right, y down, z forward; pixel (0, 0) is a centre."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kinectgait.core.arrays import Floats

NEWTON_STEPS = 20
SETTLED = 1e-9  # on the z = 1 plane
MAX_REPROJECTION_PX = 0.01


@dataclass(frozen=True)
class Lens:
    """The Azure Kinect's rational model; with no distortion terms, a pinhole."""

    width: int
    height: int
    fx: float
    fy: float
    cx: float
    cy: float
    radial: tuple[float, ...] = (0.0,) * 6  # k1 to k6
    tangential: tuple[float, float] = (0.0, 0.0)  # p1, p2
    distortion_centre: tuple[float, float] = (0.0, 0.0)
    cross_factor: float = 2.0  # of the tangential xy terms: 2 in Brown-Conrady, 1 in Rational6KT
    max_radius: float = math.inf  # on the z = 1 plane; the model is not valid beyond

    @classmethod
    def pinhole(cls, width: int, height: int, fov_deg: float) -> "Lens":
        """`fov_deg` is measured across the picture's width."""
        focal = width / 2 / math.tan(math.radians(fov_deg) / 2)
        return cls(width, height, focal, focal, (width - 1) / 2, (height - 1) / 2)

    @property
    def size(self) -> tuple[int, int]:
        return self.width, self.height

    @property
    def is_plausible(self) -> bool:
        """False for terms that belong to a picture of another size, or are not in pixels."""
        if not (self.width > 0 and self.height > 0):
            return False
        centred = abs(self.cx / self.width - 0.5) < 0.2 and abs(self.cy / self.height - 0.5) < 0.2
        return centred and 0.1 < self.fx / self.width < 10 and 0.5 < self.fy / self.fx < 2

    def resized(self, width: int, height: int) -> "Lens":
        """The lens of the same picture, scaled to another size."""
        x, y = width / self.width, height / self.height
        cx, cy = (self.cx + 0.5) * x - 0.5, (self.cy + 0.5) * y - 0.5
        return replace(self, width=width, height=height, fx=self.fx * x, fy=self.fy * y, cx=cx, cy=cy)

    def project(self, points: Floats) -> Floats:
        """Pixels (..., 2) of points (..., 3); NaN behind the camera or beyond the model's radius."""
        z = np.where(points[..., 2] > 0, points[..., 2], np.nan)
        x, y = points[..., 0] / z, points[..., 1] / z
        u, v = self._distort(np.where(x * x + y * y <= self.max_radius**2, x, np.nan), y)
        return np.stack([u * self.fx + self.cx, v * self.fy + self.cy], -1)

    def rays(self, pixels: Floats) -> Floats:
        """The points at z = 1 that land on `pixels`; NaN where the model has none."""
        u, v = (pixels[..., 0] - self.cx) / self.fx, (pixels[..., 1] - self.cy) / self.fy
        x, y, h = u.astype(float), v.astype(float), 1e-6
        with np.errstate(all="ignore"):
            for _ in range(NEWTON_STEPS):
                # In one call, since for a few pixels the calls cost more than the sums.
                (du, ux, uy), (dv, vx, vy) = self._distort(np.array([x, x + h, x]), np.array([y, y, y + h]))
                eu, ev = u - du, v - dv
                if not np.any((abs(eu) + abs(ev) > SETTLED) & (x * x + y * y < self.max_radius**2)):
                    break
                a, b, c, d = ux - du, uy - du, vx - dv, vy - dv
                scale = h / (a * d - b * c)
                x, y = x + scale * (d * eu - b * ev), y + scale * (a * ev - c * eu)
            rays = np.stack([x, y, np.ones_like(x)], -1)
            exact = np.linalg.norm(self.project(rays) - pixels, axis=-1) < MAX_REPROJECTION_PX
        return np.where(exact[..., None], rays, np.nan)

    @cached_property
    def ray_table(self) -> Floats:
        """`rays` of every pixel, (height, width, 3): times a depth image, it gives the points."""
        grid = np.stack(np.meshgrid(np.arange(self.width), np.arange(self.height)), -1)
        return self.rays(grid.astype(float)).astype(np.float32)

    def _distort(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        (k1, k2, k3, k4, k5, k6), (p1, p2), (ox, oy) = self.radial, self.tangential, self.distortion_centre
        x, y = x - ox, y - oy
        s = x * x + y * y
        d = (1 + s * (k1 + s * (k2 + s * k3))) / (1 + s * (k4 + s * (k5 + s * k6)))
        xy = self.cross_factor * x * y
        return x * d + p2 * (s + 2 * x * x) + p1 * xy + ox, y * d + p1 * (s + 2 * y * y) + p2 * xy + oy
