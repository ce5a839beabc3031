"""Finding the floor in a depth camera's points, even where it returns no light.

The large planes are found by RANSAC (Fischler and Bolles 1981).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kinectgait.core.arrays import Floats, Mask, unit
from kinectgait.core.geometry.rigid import Rigid, camera_to_floor

SAMPLES, TRIALS, MAX_PLANES = 2500, 150, 7
NEIGHBOURS = 40  # a plane is guessed from points this close in the sample, so mostly of one surface
GATE_SD = 2.5
WARP = 0.004  # of the distance: no depth camera shows a flat wall flatter than this
MIN_SHARE = 0.015
MIN_SPREAD_M = (0.2, 0.55)  # standard deviations along the plane; a person, or two abreast, are smaller
CELLS = 8  # across the picture of a plane's points
MIN_FILL = 0.7
MAX_TILT_DEG = 50  # of the camera, when no IMU says where up is; a wall's normal lies further off
LOWEST_PCT = 0.3  # of the points: walls, furniture and shoes all end at the floor
USUAL_NOISE = 0.003  # of the distance, for a caller that has not measured it


@dataclass(frozen=True, eq=False)
class Plane:
    normal: Floats  # unit, toward the camera that saw it
    offset_m: float  # of the origin, in front of the plane
    share: float = 0.0  # of the points

    def height_m(self, points_m: Floats) -> Floats:
        return points_m @ self.normal.astype(points_m.dtype) + self.offset_m

    def holds(self, points_m: Floats, sd_m: Floats) -> Mask:
        """The inliers among points in the camera's axes. Depth errs along its ray, so little when grazing."""
        return np.asarray(abs(self.height_m(points_m)) < _tolerance_m(self.offset_m, points_m[:, 2], sd_m))


def find_planes(points_m: Floats, sd_m: Floats) -> list[Plane]:
    """From points (n, 3) in the camera's axes, and the noise of each one's depth. Largest first."""
    if len(points_m) < SAMPLES // 10:
        return []
    rng = np.random.default_rng(0)
    chosen = rng.integers(len(points_m), size=SAMPLES)
    points_m, sd_m, planes = points_m[chosen].astype(np.float32), sd_m[chosen].astype(np.float32), []
    for _ in range(MAX_PLANES):
        if len(points_m) < max(MIN_SHARE * SAMPLES, NEIGHBOURS + 1):
            break
        plane = _refined(_best_guess(points_m, sd_m, rng), points_m, sd_m)
        held = plane.holds(points_m, sd_m)
        if held.sum() >= MIN_SHARE * SAMPLES and _is_a_surface(points_m[held]):
            planes.append(Plane(plane.normal, plane.offset_m, held.sum() / SAMPLES))
        points_m, sd_m = points_m[~held], sd_m[~held]
    return planes


def _tolerance_m(offset_m: Floats | float, depth_m: Floats, sd_m: Floats) -> Floats:
    return np.asarray(np.hypot(GATE_SD * sd_m * offset_m / depth_m, WARP * depth_m))


def _best_guess(points_m: Floats, sd_m: Floats, rng: np.random.Generator) -> Plane:
    seeds_m = points_m[rng.integers(len(points_m), size=TRIALS)]
    apart_m2 = np.sum(points_m**2, 1) - 2 * seeds_m @ points_m.T
    near_m = points_m[np.argpartition(apart_m2, NEIGHBOURS)[:, :NEIGHBOURS]]
    centred_m = near_m - near_m.mean(1, keepdims=True)
    normals = np.linalg.eigh(np.swapaxes(centred_m, 1, 2) @ centred_m)[1][..., 0]
    offsets_m = -np.sum(normals * near_m.mean(1), 1)[:, None]
    off = abs(normals @ points_m.T + offsets_m) / _tolerance_m(offsets_m, points_m[:, 2], sd_m)
    best = np.maximum(1 - off, 0).sum(1).argmax()
    return Plane(normals[best], float(offsets_m[best, 0]))


def _refined(plane: Plane, points_m: Floats, sd_m: Floats) -> Plane:
    for _ in range(5):
        tolerance_m = _tolerance_m(plane.offset_m, points_m[:, 2], sd_m)
        weight = (np.maximum(1 - (plane.height_m(points_m) / tolerance_m) ** 2, 0) / tolerance_m) ** 2 + 1e-9
        centre_m = np.average(points_m, 0, weight)
        axes = np.linalg.eigh(np.cov(points_m.T, aweights=weight, bias=True))[1]
        normal = unit(axes[:, 0] * -np.sign(axes[:, 0] @ centre_m))
        plane = Plane(normal, float(-normal @ centre_m))
    return plane


def _is_a_surface(points_m: Floats) -> bool:
    """Whether the inliers fill an area. A plane through several things, such as people, has gaps."""
    spread_m = np.sqrt(np.linalg.eigvalsh(np.cov(points_m.T))[1:])
    seen = points_m[:, :2] / points_m[:, 2:]
    seen = (seen - seen.mean(0)) @ np.linalg.eigh(np.cov(seen.T))[1]
    cells = np.floor(seen / (seen.std(0) + 1e-9) * CELLS / np.sqrt(12))  # an even spread is that many SD wide
    expected = CELLS**2 * -np.expm1(-len(points_m) / CELLS**2)
    return bool((spread_m > MIN_SPREAD_M).all() and len(np.unique(cells, axis=0)) > MIN_FILL * expected)


PICTURE_UP = np.array([0.0, -1.0, 0.0])
MAX_IMU_ERROR_DEG = 8
CAMERA_HEIGHTS_M = (0.15, 4.0)
BENEATH_M, MAX_BENEATH = 0.15, 0.3  # much lies under a table or a bed, and only reflections under a floor


def find_floor(points_m: Floats, up: Floats | None = None) -> Rigid | None:
    """The camera's pose over the floor, from points (n, 3) in its axes; None if no floor shows."""
    floor = floor_among(find_planes(points_m, USUAL_NOISE * points_m[:, 2]), points_m, up)
    return camera_to_floor(floor.normal, floor.offset_m) if floor else None


def floor_among(planes: Sequence[Plane], points_m: Floats, up: Floats | None) -> Plane | None:
    """The largest level plane below the camera that has little beneath it."""
    floors = [
        plane
        for plane in planes
        if _faces(plane.normal, up)
        and CAMERA_HEIGHTS_M[0] < plane.offset_m < CAMERA_HEIGHTS_M[1]
        and np.mean(plane.height_m(points_m) < -BENEATH_M) < MAX_BENEATH * plane.share
    ]
    return max(floors, key=lambda plane: plane.share, default=None)


def infer_floor(planes: Sequence[Plane], points_m: Floats, up: Floats | None) -> Plane:
    """For a floor that was not seen: parallel to the ceiling, square to the walls, and under everything."""
    ceilings = [plane for plane in planes if _faces(-plane.normal, None)]
    if up is None and ceilings:
        up = -max(ceilings, key=lambda plane: plane.share).normal
    elif up is None:
        scatter = -1e-3 * np.outer(PICTURE_UP, PICTURE_UP)  # decides only what the planes leave open
        for plane in planes:
            scatter += (-1 if _faces(plane.normal, None) else 1) * plane.share * np.outer(*[plane.normal] * 2)
        up = np.linalg.eigh(scatter)[1][:, 0]
        up = unit(up * np.sign(up @ PICTURE_UP))
    return Plane(up, float(np.clip(-np.percentile(points_m @ up, LOWEST_PCT), *CAMERA_HEIGHTS_M)))


def _faces(normal: Floats, up: Floats | None) -> bool:
    guess, limit_deg = (PICTURE_UP, MAX_TILT_DEG) if up is None else (up, MAX_IMU_ERROR_DEG)
    return bool(normal @ guess > math.cos(math.radians(limit_deg)))
