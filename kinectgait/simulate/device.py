"""An invented depth camera: its calibration, and the faults of its sensors."""

import json
from typing import Any

import cv2
import numpy as np
from scipy.spatial.transform import Rotation

from kinectgait.core.arrays import DepthImage, Floats, Image
from kinectgait.simulate.canvas import Canvas

DEVICE_NAME = "kinectgait simulator"  # it tells the demo's recordings from a user's
DEPTH_TILT_DEG = 6.0  # a Kinect's depth camera looks this far below its colour camera
NOISE_M, NOISE_M_PER_M2 = 0.0015, 0.0004  # a depth's SD grows with the square of the distance
BRIGHTNESS = 4000.0  # of a white wall at 1 m
MIN_BRIGHTNESS = 8.0  # with less, there is no depth
EDGE_M, EDGE_LOST, EDGE_MIXED = 0.15, 0.25, 0.15  # at a jump this large, these shares of pixels go wrong
GRAIN = 2.0  # SD of the colour images' noise


def _placed(rotation: Floats, translation_m: list[float]) -> dict[str, list[float]]:
    return {"Rotation": rotation.round(9).ravel().tolist(), "Translation": translation_m}


def _camera(
    place: str, purpose: str, sensor: tuple[int, int], terms: list[float], pose: Any
) -> dict[str, Any]:
    return {
        "Intrinsics": {
            "ModelParameterCount": 14,
            "ModelParameters": terms + [0.0] * (14 - len(terms)),
            "ModelType": "CALIBRATION_LensDistortionModelBrownConrady",
        },
        "Location": f"CALIBRATION_CameraLocation{place}",
        "Purpose": f"CALIBRATION_CameraPurpose{purpose}",
        "MetricRadius": 1.7,
        "Rt": pose,
        "SensorWidth": sensor[0],
        "SensorHeight": sensor[1],
    }


def _inertial_sensor(kind: str) -> dict[str, Any]:
    """With every field that Microsoft's reader asks for."""
    to_imu = np.array([[0.0, 0, -1], [-1, 0, 0], [0, 1, 0]]) @ _DEPTH_TO_COLOUR
    return {
        "SensorType": f"CALIBRATION_InertialSensorType_{kind}",
        "Rt": _placed(to_imu, [0.0, 0.0, 0.0]),
        "BiasTemperatureModel": [0.0] * 12,
        "BiasUncertainty": [0.0] * 3,
        "MixingMatrixTemperatureModel": np.kron(np.eye(3).ravel(), [1, 0, 0, 0]).tolist(),
        "ModelTypeMask": 16,
        "Noise": [0.0] * 6,
        "SecondOrderScaling": [0.0] * 9,
        "TemperatureBounds": [5.0, 60.0],
        "TemperatureC": 0.0,
    }


_DEPTH_TO_COLOUR = Rotation.from_euler("x", -DEPTH_TILT_DEG, degrees=True).as_matrix()
_CAMERAS = [
    _camera(
        "D0", "Depth", (1024, 1024), [0.502, 0.51, 0.49, 0.49, 0, 0, 0, 0.25], _placed(np.eye(3), [0.0] * 3)
    ),
    _camera(
        "PV0",
        "PhotoVideo",
        (4096, 3072),
        [0.499, 0.503, 0.48, 0.64, 0.03],
        _placed(_DEPTH_TO_COLOUR, [-0.03, 0, 0]),
    ),
]
CALIBRATION = json.dumps(
    {
        "CalibrationInformation": {
            "Cameras": _CAMERAS,
            "InertialSensors": [_inertial_sensor("Gyro"), _inertial_sensor("Accelerometer")],
            "Metadata": {"DeviceName": DEVICE_NAME},
        }
    }
).encode()


def photograph(canvas: Canvas, rng: np.random.Generator) -> Image:
    """Softened as by a lens, with grain."""
    height, width = canvas.depth_m.shape
    # One patch of noise, repeated, is twenty times cheaper than a whole picture's.
    patch = rng.normal(0, GRAIN, (height // 4 + 1, width // 5 + 1, 3)).round().astype(np.int8)
    grain = np.tile(patch, (4, 5, 1))[:height, :width]
    return np.asarray(cv2.add(cv2.GaussianBlur(canvas.bgr, (3, 3), 0.6), grain, dtype=cv2.CV_8U))


def sense_depth(canvas: Canvas, rng: np.random.Generator) -> tuple[DepthImage, DepthImage]:
    """Depth in millimetres and infrared, with noise, drop-outs and false depths along edges."""
    true_m = np.where(np.isfinite(canvas.depth_m), canvas.depth_m, 0)
    noise = rng.standard_normal((2, *true_m.shape), np.float32)
    chance = rng.random(true_m.shape, np.float32)
    reflected = 0.25 + cv2.cvtColor(canvas.bgr, cv2.COLOR_BGR2GRAY) / np.float32(340)
    brightness = BRIGHTNESS * reflected * canvas.facing / np.maximum(true_m, 0.3) ** 2 * (1 + 0.03 * noise[0])
    on_edge = cv2.morphologyEx(true_m, cv2.MORPH_GRADIENT, np.ones((2, 2))) > EDGE_M * np.maximum(
        true_m / 2, 1
    )
    depth_m = np.where(on_edge & (chance < EDGE_MIXED), cv2.blur(true_m, (2, 2)), true_m)
    depth_m += (NOISE_M + NOISE_M_PER_M2 * true_m**2) * noise[1]
    depth_m[(on_edge & (chance > 1 - EDGE_LOST)) | (brightness < MIN_BRIGHTNESS)] = 0
    return np.rint(1000 * depth_m).astype(np.uint16), brightness.astype(np.uint16)
