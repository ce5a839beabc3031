"""Any depth camera's calibration as JSON, for the recordings that we write of cameras other than a Kinect."""

import json
import math
from dataclasses import asdict
from typing import Any

import numpy as np

from kinectgait.core.errors import InputError
from kinectgait.core.geometry.camera import Rig
from kinectgait.core.geometry.lens import Lens
from kinectgait.core.geometry.rigid import Rigid

FORMAT_VERSION = 1


def rig_json(rig: Rig) -> bytes:
    content = {
        "format_version": FORMAT_VERSION,
        "depth": _lens_fields(rig.depth),
        "colour": _lens_fields(rig.colour) if rig.colour else None,
        "depth_to_colour": _rigid_fields(rig.depth_to_colour),
        "depth_to_accelerometer": _rigid_fields(rig.depth_to_accelerometer),
        "range_m": rig.range_m,
    }
    return json.dumps(content).encode()


def rig_from_json(raw: bytes) -> Rig:
    try:
        content = json.loads(raw)
        if content["format_version"] > FORMAT_VERSION:
            raise InputError("The recording was made by a newer kinectgait. Update this one.")
        return Rig(
            _lens(content["depth"]),
            _lens(content["colour"]) if content["colour"] else None,
            _rigid(content["depth_to_colour"]),
            _rigid(content["depth_to_accelerometer"]),
            float(content["range_m"]),
        )
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError) as error:
        raise InputError("The recording's calibration is damaged. Copy the original again.") from error


def _lens_fields(lens: Lens) -> dict[str, Any]:
    return {name: value for name, value in asdict(lens).items() if value != math.inf}


def _rigid_fields(rigid: Rigid) -> dict[str, Any]:
    return {"rotation": rigid.rotation.tolist(), "translation_m": rigid.translation_m.tolist()}


def _lens(fields: Any) -> Lens:
    terms: Any = {name: tuple(value) if isinstance(value, list) else value for name, value in fields.items()}
    lens = Lens(**terms)
    if not (lens.is_plausible and np.isfinite(lens.project(np.array([0.0, 0.0, 1.0]))).all()):
        raise ValueError("impossible intrinsics")
    return lens


def _rigid(fields: Any) -> Rigid:
    rigid = Rigid(
        np.array(fields["rotation"], float).reshape(3, 3), np.array(fields["translation_m"], float).reshape(3)
    )
    if not rigid.is_within_one_housing:
        raise ValueError("impossible extrinsics")
    return rigid
