"""An Azure Kinect's factory calibration (JSON), as the `Rig` of one pair of camera modes."""

import json
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kinectgait.core.errors import InputError
from kinectgait.core.geometry.camera import Rig
from kinectgait.core.geometry.lens import Lens
from kinectgait.core.geometry.rigid import Rigid


@dataclass(frozen=True)
class Mode:
    """An image, and where it is cut from the whole sensor binned to `sensor` pixels."""

    size: tuple[int, int]
    sensor: tuple[int, int]
    corner: tuple[int, int] = (0, 0)
    range_m: float = 0.0  # of a depth mode, as the maker states it


DEPTH_MODES = {
    "NFOV_2X2BINNED": Mode((320, 288), (512, 512), (96, 90), range_m=5.46),
    "NFOV_UNBINNED": Mode((640, 576), (1024, 1024), (192, 180), range_m=3.86),
    "WFOV_2X2BINNED": Mode((512, 512), (512, 512), range_m=2.88),
    "WFOV_UNBINNED": Mode((1024, 1024), (1024, 1024), range_m=2.21),
    "PASSIVE_IR": Mode((1024, 1024), (1024, 1024)),
}
COLOUR_MODES = {
    "720P": Mode((1280, 720), (1280, 960), (0, 120)),
    "1080P": Mode((1920, 1080), (1920, 1440), (0, 180)),
    "1440P": Mode((2560, 1440), (2560, 1920), (0, 240)),
    "1536P": Mode((2048, 1536), (2048, 1536)),
    "2160P": Mode((3840, 2160), (3840, 2880), (0, 360)),
    "3072P": Mode((4096, 3072), (4096, 3072)),
}
CROSS_FACTORS = {
    "CALIBRATION_LensDistortionModelBrownConrady": 2.0,
    "CALIBRATION_LensDistortionModelRational6KT": 1.0,
}
DEFAULT_RADIUS = 1.7  # the SDK's, for a lens that states none
UNSTATED_RADIUS = 1e-4
UNPLACED = Rigid(np.zeros((3, 3)), np.zeros(3))  # an accelerometer whose axes are not known
MAX_BYTES = 1_000_000  # real ones have about 4,000


def read_rig(raw: bytes, depth_mode: str, colour_mode: str | None) -> Rig:
    """Modes are keys of `DEPTH_MODES` and `COLOUR_MODES`; `colour_mode` is None with colour off."""
    depth = _mode(DEPTH_MODES, depth_mode)
    colour = _mode(COLOUR_MODES, colour_mode) if colour_mode else None
    try:
        return _rig(json.loads(calibration_text(raw))["CalibrationInformation"], depth, colour)
    except (ValueError, LookupError, TypeError, OverflowError, RecursionError) as error:
        raise InputError(
            "The camera's calibration is damaged or of an unknown kind. Plug it in again, or use another."
        ) from error


def calibration_text(raw: bytes) -> bytes:
    """The first JSON value. A Femto's has no closing zero, so whatever lay in memory after it may follow."""
    with suppress(ValueError, RecursionError):
        return raw[: json.JSONDecoder().raw_decode(raw[:MAX_BYTES].decode("latin-1"))[1]]
    return raw[:MAX_BYTES].rstrip(b"\0")


def _mode(modes: dict[str, Mode], name: str) -> Mode:
    if name.upper() not in modes:
        raise InputError(f"The camera mode {name!r} is unknown. Use one of {', '.join(modes)}.")
    return modes[name.upper()]


def _rig(root: Any, depth: Mode, colour: Mode | None) -> Rig:
    cameras = {camera["Location"]: camera for camera in root["Cameras"]}
    colour_camera = cameras["CALIBRATION_CameraLocationPV0"]
    return Rig(
        depth=_lens(cameras["CALIBRATION_CameraLocationD0"], depth),
        # Early units state a colour radius that would discard half of the picture.
        colour=replace(_lens(colour_camera, colour), max_radius=DEFAULT_RADIUS) if colour else None,
        depth_to_colour=_placement(colour_camera),
        depth_to_accelerometer=_accelerometer(root),
        range_m=depth.range_m,
    )


def _lens(camera: Any, mode: Mode) -> Lens:
    terms = [float(term) for term in camera["Intrinsics"]["ModelParameters"][:14]]
    cx, cy, fx, fy, *radial, centre_x, centre_y, p2, p1 = terms
    if len(radial) != 6 or not np.isfinite(terms).all() or not all(0 < share < 2 for share in terms[:4]):
        raise ValueError("impossible intrinsics")
    if camera["SensorWidth"] * 9 == camera["SensorHeight"] * 16:  # early units calibrated a 16:9 crop
        cy, fy = 0.75 * cy + 0.125, 0.75 * fy
    (width, height), (left, top), radius = mode.sensor, mode.corner, float(camera["MetricRadius"])
    return Lens(
        *mode.size,
        fx=fx * width,
        fy=fy * height,
        cx=cx * width - left - 0.5,
        cy=cy * height - top - 0.5,
        radial=tuple(radial),
        tangential=(p1, p2),
        distortion_centre=(centre_x, centre_y),
        cross_factor=CROSS_FACTORS[camera["Intrinsics"]["ModelType"]],
        max_radius=radius if radius > UNSTATED_RADIUS else DEFAULT_RADIUS,
    )


def _placement(sensor: Any) -> Rigid:
    rotation = np.array(sensor["Rt"]["Rotation"], float).reshape(3, 3)
    translation_m = np.array(sensor["Rt"]["Translation"], float).reshape(3)
    placement = Rigid(rotation, translation_m)
    if not placement.is_within_one_housing:
        raise ValueError("impossible extrinsics")
    return placement


def _accelerometer(root: Any) -> Rigid:
    """Some Femtos state all zeros. That costs only the direction of gravity, which the floor also gives."""
    try:
        sensors = {sensor["SensorType"]: sensor for sensor in root["InertialSensors"]}
        return _placement(sensors["CALIBRATION_InertialSensorType_Accelerometer"])
    except (ValueError, LookupError, TypeError):
        return UNPLACED
