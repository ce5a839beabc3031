"""Casting a camera's rays at boxes and tapered capsules."""

import copy
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from kinectgait.core.arrays import Floats, Mask, unit
from kinectgait.core.geometry.camera import Camera

Colour = tuple[int, int, int]  # blue, green, red
Window = tuple[slice, slice]
Paint = Callable[[Floats], Floats]  # points to their colours

LIGHT = unit(np.array([-0.5, 0.35, 0.8])).astype(np.float32)  # the way to it: overhead, behind the camera
AMBIENT, DIFFUSE, FILL = 0.5, 0.32, 0.25
CUBE = np.array(list(itertools.product((0, 1), repeat=3)))
WINDOW_MARGIN_PX = 3


@dataclass(frozen=True, eq=False)
class Capsule:
    """Two balls and the cone between them, stretched `width` times along `across`."""

    start_m: Floats
    end_m: Floats
    radii_m: tuple[float, float]
    colour: Colour | Paint  # a paint is given points as (front, across, along) in first radii
    across: Floats
    width: float = 1.0


@dataclass(frozen=True, eq=False)
class Box:
    """From `low_m` to `high_m` along its own `axes`, which are rows."""

    low_m: Floats
    high_m: Floats
    colour: Colour | Paint  # a paint is given points in the floor frame
    axes: Floats


class Canvas:
    """What a camera sees so far. `depth_m` is along its axis, and infinite where nothing is."""

    def __init__(self, camera: Camera) -> None:
        self.camera = camera
        self._rays = camera.lens.ray_table @ camera.to_floor.rotation.T.astype(np.float32)
        shape = self._rays.shape
        self.depth_m: Floats = np.full(shape[:2], np.inf, np.float32)
        self.facing: Floats = np.zeros(shape[:2], np.float32)  # the cosine from each surface's normal
        self.bgr = np.zeros(shape, np.uint8)

    def copy(self) -> "Canvas":
        other = copy.copy(self)
        other.depth_m, other.facing, other.bgr = self.depth_m.copy(), self.facing.copy(), self.bgr.copy()
        return other

    def window(self, points_m: Floats) -> Window:
        """The rows and columns that hold these points."""
        return _window(self.camera.project(points_m))

    def draw_box(self, box: Box) -> None:
        """Its outside, or its inside if the camera stands in it."""
        origin = box.axes @ self.camera.position_m
        inside = bool(np.all((box.low_m < origin) & (origin < box.high_m)))
        window = np.s_[:, :] if inside else self.window(np.where(CUBE, box.high_m, box.low_m) @ box.axes)
        rays = np.tensordot(box.axes.astype(np.float32), self._rays[window], (1, 2))
        walls = (np.stack([box.low_m, box.high_m]) - origin).astype(np.float32)
        with np.errstate(all="ignore"):
            crossings = walls[..., None, None] / rays
        entries, exits = crossings.min(0), crossings.max(0)
        depth_m = exits.min(0) if inside else entries.max(0)
        hit = (entries.max(0) <= exits.min(0)) & (depth_m > 0) & (depth_m < self.depth_m[window])
        normals = -(np.sign(rays) * ((exits if inside else entries) == depth_m))[:, hit].T @ box.axes
        points_m = self.camera.position_m + self._rays[window][hit] * depth_m[hit][:, None]
        colours = box.colour(points_m) if callable(box.colour) else np.array(box.colour)
        self._shade(window, hit, depth_m[hit], normals, colours)

    def draw_capsules(self, capsules: Sequence[Capsule]) -> None:
        # Their frames are worked out together: one at a time, that costs more than casting the rays.
        start_m, end_m, radii_m, across, width = (
            np.array([getattr(capsule, name) for capsule in capsules])
            for name in ("start_m", "end_m", "radii_m", "across", "width")
        )
        along, length = unit(end_m - start_m), np.linalg.norm(end_m - start_m, axis=1) / radii_m[:, 0]
        front, last = unit(np.cross(across, along)), radii_m[:, 1] / radii_m[:, 0]
        to_own = np.stack([front, np.cross(along, front) / width[:, None], along], 1) / radii_m[:, :1, None]
        bounds = (2 * CUBE - 1) * np.maximum(last, 1)[:, None, None]
        bounds[..., 2] += CUBE[:, 2] * length[:, None]
        pixels = self.camera.project(start_m[:, None] + bounds @ np.linalg.inv(to_own).transpose(0, 2, 1))
        for i, capsule in enumerate(capsules):
            self._draw_capsule(capsule, _window(pixels[i]), to_own[i], float(length[i]), float(last[i]))

    def _draw_capsule(
        self, capsule: Capsule, window: Window, to_own: Floats, length: float, last: float
    ) -> None:
        origin = to_own @ (self.camera.position_m - capsule.start_m)
        rays = self._rays[window] @ to_own.T.astype(np.float32)
        depth_m = _meet_capsule(origin, rays, length, last)
        hit = (depth_m > 0) & (depth_m < self.depth_m[window])
        points = origin.astype(np.float32) + rays[hit] * depth_m[hit][:, None]
        outward = points.copy()
        outward[:, 2] -= np.clip(points[:, 2], 0, length)
        colours = capsule.colour(points) if callable(capsule.colour) else np.array(capsule.colour, np.float32)
        self._shade(window, hit, depth_m[hit], _unit_rows(outward @ to_own.astype(np.float32)), colours)

    def _shade(self, window: Window, hit: Mask, depth_m: Floats, normals: Floats, colours: Floats) -> None:
        facing = np.abs(np.einsum("ij,ij->i", normals, _unit_rows(self._rays[window][hit])))
        light = AMBIENT + DIFFUSE * np.maximum(normals @ LIGHT, 0) + FILL * facing
        self.depth_m[window][hit], self.facing[window][hit] = depth_m, facing
        self.bgr[window][hit] = np.minimum(colours * light[:, None], 255)


def _window(pixels: Floats) -> Window:
    """The whole picture if only some of the points are in front of the lens."""
    if (lost := np.isnan(pixels)).any():
        return np.s_[:0, :0] if lost.all() else np.s_[:, :]
    (left, top), (right, bottom) = pixels.min(0) - WINDOW_MARGIN_PX, pixels.max(0) + WINDOW_MARGIN_PX
    return np.s_[max(int(top), 0) : max(int(bottom), 0), max(int(left), 0) : max(int(right), 0)]


def _meet_capsule(origin: Floats, rays: Floats, length: float, last: float) -> Floats:
    """Where rays first meet a capsule that runs up z from a ball of radius 1 to one of radius `last`."""
    (ox, oy, oz), (x, y, z) = map(float, origin), rays.transpose(2, 0, 1).copy()
    square, mixed, constant, zz = x * x + y * y, ox * x + oy * y, ox * ox + oy * oy, z * z
    taper = (last - 1) / length
    radius = 1 + taper * oz
    with np.errstate(all="ignore"):
        depth = _root(square - taper**2 * zz, mixed - taper * radius * z, constant - radius**2)
        depth[np.abs(oz + depth * z - length / 2) > length / 2] = np.nan
        for above, size in ((oz, 1.0), (oz - length, last)):
            depth = np.fmin(depth, _root(square + zz, mixed + above * z, constant + above**2 - size**2))
    return depth


def _root(a: Floats, half_b: Floats, c: float) -> Floats:
    return (-half_b - np.sqrt(half_b * half_b - a * c)) / a


def _unit_rows(vectors: Floats) -> Floats:
    """As `unit`, and several times as fast on long lists."""
    return np.asarray(vectors / np.sqrt(np.einsum("ij,ij->i", vectors, vectors))[:, None])
