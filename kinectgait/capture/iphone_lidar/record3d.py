"""A .r3d file from the Record3D app: a ZIP of `metadata` and of rgbd/N.jpg, N.depth and N.conf."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import lzfse
import numpy as np

from kinectgait.capture.bundle import Bundle
from kinectgait.capture.iphone_lidar.recording import Images, PhoneRecording, Shot, colour_lens, pose_of
from kinectgait.capture.pictures import PROBE_IMAGES, Encoded, millimetres
from kinectgait.core.errors import InputError
from kinectgait.core.geometry.rigid import IDENTITY, Rigid

FROM_OUR_AXES = Rigid(np.diag([1.0, -1.0, -1.0]), np.zeros(3))  # the app's camera has y up and z backward
MATRIX_TERMS = [0, 4, 6, 7]  # fx, fy, cx and cy in `K`, which is stored by columns


class Record3D(PhoneRecording):
    """Not every version's world is level, so it gives no `up`: the floor has to tell."""

    def __init__(self, files: Bundle) -> None:
        self._files = files
        try:
            self._open(files.path, json.loads(files.read("metadata") or b""))
        except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError) as error:
            raise InputError(f"{files.path} is damaged. Export it from Record3D again.") from error

    def close(self) -> None:
        self._files.close()

    def _open(self, path: Path, metadata: dict[str, Any]) -> None:
        size = int(metadata["w"]), int(metadata["h"])
        terms = metadata.get("perFrameIntrinsicCoeffs") or [[metadata["K"][i] for i in MATRIX_TERMS]]
        lens, shots = colour_lens(np.array(terms, float).reshape(-1, 4), [size], path), _shots(metadata)
        depths = (self._unpacked(f"rgbd/{shot.number}.depth", "<f4") for shot in shots[:PROBE_IMAGES])
        if (first := next((depth for depth in depths if depth is not None), None)) is None:
            raise InputError(f"{path} holds no depth images. Export it again, from a phone with LiDAR.")
        # Early versions do not state the depth's size, which has the picture's proportions.
        width = int(metadata.get("dw") or round((first.size * size[0] / size[1]) ** 0.5))
        self._colour_size, self._depth_shape = size, first.reshape(-1, width).shape
        lenses = lens.resized(*self._depth_shape[::-1]), lens
        super().__init__(path, shots, self._images, lenses, knows_gravity=False)

    def _images(self, number: int, on_corrupt: Callable[[], None]) -> Images:
        jpeg = self._files.read(f"rgbd/{number}.jpg")
        depth_m, confidence = (
            flat.reshape(self._depth_shape)
            if flat is not None and flat.size == np.prod(self._depth_shape)
            else None
            for flat in (
                self._unpacked(f"rgbd/{number}.depth", "<f4"),
                self._unpacked(f"rgbd/{number}.conf", "u1"),
            )
        )
        colour = (
            Encoded(np.frombuffer(jpeg, np.uint8), "MJPG", self._colour_size, on_corrupt) if jpeg else None
        )
        return Images(colour, None if depth_m is None else millimetres(depth_m, 1.0), confidence)

    def _unpacked(self, name: str, dtype: str) -> np.ndarray | None:
        try:
            packed = self._files.read(name)
            return np.frombuffer(lzfse.decompress(packed), dtype) if packed else None
        except (lzfse.error, ValueError):
            return None


def _shots(metadata: dict[str, Any]) -> list[Shot]:
    poses = [pose_of(row[:4], row[4:7]) for row in metadata["poses"]]
    stamps_s = metadata.get("frameTimestamps") or [number / metadata["fps"] for number in range(len(poses))]
    origin = IDENTITY
    if (
        poses[0]
        and np.allclose(poses[0].rotation, np.eye(3), atol=1e-4)
        and (start := metadata.get("initPose"))
    ):
        origin = pose_of(start[:4], start[4:7]) or IDENTITY  # the poses count from this one
    return [
        Shot(number, float(stamp_s), origin.after(pose).after(FROM_OUR_AXES))
        for number, (stamp_s, pose) in enumerate(zip(stamps_s, poses, strict=False))
        if pose and np.isfinite(stamp_s)
    ]
