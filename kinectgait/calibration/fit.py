"""Placing a camera so that marks measured on the floor land on their pixels."""

import math
from dataclasses import dataclass, replace

import cv2
import numpy as np
from scipy.optimize import least_squares

from kinectgait.core.arrays import Floats
from kinectgait.core.geometry.camera import Camera
from kinectgait.core.geometry.lens import Lens
from kinectgait.core.geometry.rigid import Rigid

USUAL_SIDE_PX = 1280  # errors in pixels are judged as if the picture's long side were this
FIRST_FOVS_DEG = (35.0, 65.0, 100.0)
# How far a lens is expected to be from its first guess: these keep four marks from bending it wildly.
FREE_FOCAL_SD, GIVEN_FOCAL_SD, BULGE_SD = 2.0, 0.002, 0.03
MIN_BULGE = -0.08  # below, the corners of a wide picture would have no line of sight
LOST_PX = 1e4


@dataclass(frozen=True, eq=False)
class Optics:
    """What is known of the lens: all of it, or the picture's size and perhaps its field of view."""

    size: tuple[int, int]
    lens: Lens | None = None
    fov_deg: float | None = None


def fit_camera(taped_m: Floats, pixels: Floats, optics: Optics) -> Camera | None:
    """The camera in the tape's frame: x along, y across, z up. Mirrored marks put it under the floor."""
    points_m = np.insert(taped_m - taped_m.mean(0), 2, 0.0, axis=1)
    fovs_deg = (optics.fov_deg,) if optics.fov_deg else FIRST_FOVS_DEG
    guesses = [optics.lens] if optics.lens else [Lens.pinhole(*optics.size, fov) for fov in fovs_deg]
    fits = [fit for lens in guesses if (fit := _refined(points_m, pixels, lens, optics))]
    if not fits:
        return None
    camera = min(fits, key=lambda fit: fit[0])[1]
    return replace(camera, to_floor=Rigid(np.eye(3), np.append(taped_m.mean(0), 0)).after(camera.to_floor))


def fit_over_floor(taped_m: Floats, pixels: Floats, camera: Camera) -> Camera | None:
    """As `fit_camera` for one whose floor is known, so that a single line of marks is enough."""
    seen_m = camera.on_floor(pixels)[:, :2]
    if np.isnan(seen_m).any():
        return None
    seen, taped = seen_m @ [1, 1j], taped_m @ [1, 1j]
    turn = np.exp(1j * np.angle(np.vdot(seen - seen.mean(), taped - taped.mean())))
    shift = taped.mean() - turn * seen.mean()
    rotation = np.array([[turn.real, -turn.imag, 0], [turn.imag, turn.real, 0], [0, 0, 1]])
    return replace(
        camera, to_floor=Rigid(rotation, np.array([shift.real, shift.imag, 0])).after(camera.to_floor)
    )


def _refined(points_m: Floats, pixels: Floats, first: Lens, optics: Optics) -> tuple[float, Camera] | None:
    try:
        found, turn, shift = cv2.solvePnP(
            points_m, first.rays(pixels)[:, :2].copy(), np.eye(3), None, flags=cv2.SOLVEPNP_SQPNP
        )
    except cv2.error:  # as when all the pixels are one
        return None
    if not found or not np.isfinite([turn, shift]).all():
        return None
    focal_sd, per_px = GIVEN_FOCAL_SD if optics.fov_deg else FREE_FOCAL_SD, USUAL_SIDE_PX / max(optics.size)

    def camera(terms: Floats) -> Camera:
        focal, bulge = first.fx * math.exp(np.clip(terms[6], -2, 2)), max(float(terms[7]), MIN_BULGE)
        lens = optics.lens or replace(first, fx=focal, fy=focal, radial=(bulge, 0.0, 0.0, 0.0, 0.0, 0.0))
        return Camera(lens, Rigid(cv2.Rodrigues(terms[:3])[0], terms[3:6]).inverse())

    def misses(terms: Floats) -> Floats:
        off_px = np.nan_to_num(camera(terms).project(points_m) - pixels, nan=LOST_PX)
        return np.append(off_px * per_px, terms[6:] / [focal_sd, BULGE_SD])

    best = least_squares(misses, np.append([turn, shift], [0, 0]), method="lm", max_nfev=400)
    return float(best.cost), camera(best.x)
