"""Images that are stored one to a file."""

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np

from kinectgait.base.arrays import DepthImage, Image

PROBE_IMAGES = 30  # how far to look for a first image that can be read
MAX_DEPTH_MM = np.iinfo(np.uint16).max


def decoded(content: bytes | None, mode: int = cv2.IMREAD_UNCHANGED) -> np.ndarray | None:
    """None if it is missing or corrupt. OpenCV's own `imread` cannot open an accented path on Windows."""
    try:
        return cv2.imdecode(np.frombuffer(content, np.uint8), mode) if content else None
    except cv2.error:
        return None


def millimetres(depth: np.ndarray, unit_m: float) -> DepthImage:
    """Depth in any unit, as whole millimetres. What is no number, or out of range, becomes no reading."""
    if depth.dtype == np.uint16 and abs(unit_m - 0.001) < 1e-9:
        return depth
    with np.errstate(all="ignore"):
        scaled = np.rint(depth.astype(np.float32) * np.float32(1000 * unit_m))
        return np.where((scaled > 0) & (scaled <= MAX_DEPTH_MM), scaled, 0).astype(np.uint16)


@dataclass(frozen=True, eq=False)
class PictureFile:
    """The content of a colour image's file, which should be of `size`."""

    content: bytes | None
    size: tuple[int, int]
    on_corrupt: Callable[[], None]

    def bgr(self) -> Image | None:
        image = decoded(self.content, cv2.IMREAD_COLOR | cv2.IMREAD_IGNORE_ORIENTATION)
        if image is None or image.shape[1::-1] != self.size:
            self.on_corrupt()
            return None
        return image
