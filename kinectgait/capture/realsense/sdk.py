"""Loading pyrealsense2, and reading a camera's calibration from it."""

import math
import sys
from types import ModuleType
from typing import Any

import numpy as np

from kinectgait.core.errors import InputError
from kinectgait.core.geometry.camera import UNKNOWN_RANGE_M, Rig
from kinectgait.core.geometry.lens import Lens
from kinectgait.core.geometry.rigid import IDENTITY, Rigid

PACKAGE = "pyrealsense2"
INSTALL = f'"{sys.executable}" -m pip install {PACKAGE}'
NO_NETWORK = {"dds": False}  # or the SDK may search the network for cameras
# The three variants differ by less than a tenth of a pixel on these cameras.
LENS_MODELS = ("none", "brown_conrady", "modified_brown_conrady", "inverse_brown_conrady")
LENS_REACH = 1.15  # times the picture's corner; further out, the polynomial folds back into the picture
# Stereo depth at z metres has a noise of z² s / (f b), for focal length f and baseline b.
DISPARITY_NOISE_PX = 0.08  # s
MAX_NOISE_M = 0.04  # with more, the depth no longer shows the shape of a foot
MAX_RANGE_M = 6.0


def load_sdk() -> ModuleType:
    """pyrealsense2. Raises `InputError`, with the remedy, if it cannot be loaded."""
    try:
        import pyrealsense2
    except ImportError as error:
        if sys.platform == "darwin":
            remedy = "There is none for macOS: use Windows or Linux."
        elif error.name == PACKAGE and isinstance(error, ModuleNotFoundError):
            remedy = f"Install it with: {INSTALL}"
        elif sys.platform == "linux":
            remedy = f"It does not load ({error}). On Debian or Ubuntu: sudo apt install libusb-1.0-0"
        else:
            remedy = f"It does not load ({error}). Install Microsoft's Visual C++ Redistributable."
        raise InputError(f"A RealSense needs the maker's library, {PACKAGE}. {remedy}") from error
    pyrealsense2.log_to_console(pyrealsense2.log_severity.none)  # its log would tear the dashboard
    return pyrealsense2


def new_context() -> Any:
    return load_sdk().context(NO_NETWORK)


def read_rig(depth_sensor: Any, depth: Any, colour: Any | None) -> Rig:
    """From the SDK's stream profiles. It gives IMU samples in the depth camera's axes already."""
    lens, option = _lens(depth), load_sdk().option.stereo_baseline
    range_m = UNKNOWN_RANGE_M
    if depth_sensor.supports(option) and (baseline_mm := abs(depth_sensor.get_option(option))):
        range_m = stereo_range_m(lens.fx, baseline_mm / 1000)
    if colour is None:
        return Rig(lens, None, IDENTITY, IDENTITY, range_m)
    placed = depth.get_extrinsics_to(colour)
    to_colour = Rigid(np.reshape(placed.rotation, (3, 3), order="F"), np.array(placed.translation))
    return Rig(lens, _lens(colour), to_colour, IDENTITY, range_m)


def stereo_range_m(focal_px: float, baseline_m: float) -> float:
    return min(round(math.sqrt(MAX_NOISE_M * focal_px * baseline_m / DISPARITY_NOISE_PX), 1), MAX_RANGE_M)


def _lens(profile: Any) -> Lens:
    stated = profile.as_video_stream_profile().intrinsics
    terms = (stated.width, stated.height, stated.fx, stated.fy, stated.ppx, stated.ppy)
    if stated.model.name not in LENS_MODELS or not Lens(*terms).is_plausible:
        raise InputError("This RealSense has a damaged calibration, or a fisheye lens. Use a D435 or a D455.")
    k1, k2, p1, p2, k3 = [0.0] * 5 if stated.model.name == "none" else stated.coeffs
    corner = math.hypot(stated.width / stated.fx, stated.height / stated.fy) / 2
    return Lens(
        *terms, radial=(k1, k2, k3, 0.0, 0.0, 0.0), tangential=(p1, p2), max_radius=LENS_REACH * corner
    )
