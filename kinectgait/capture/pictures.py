"""Images as a camera delivers them, or stored one to a file, decoded on demand."""

import re
import struct
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from kinectgait.capture.frames import Picture
from kinectgait.core.arrays import DepthImage, Image

RAW_BYTES_PER_PIXEL = {"NV12": 1.5, "YUY2": 2, "UYVY": 2, "BGR": 3, "RGB": 3, "BGRA": 4, "RGBA": 4}
KINECT_FORMATS = ("MJPG", "NV12", "YUY2", "BGRA")
TO_BGR = {
    "YUY2": cv2.COLOR_YUV2BGR_YUY2,
    "UYVY": cv2.COLOR_YUV2BGR_UYVY,
    "RGB": cv2.COLOR_RGB2BGR,
    "BGRA": cv2.COLOR_BGRA2BGR,
    "RGBA": cv2.COLOR_RGBA2BGR,
}
JPEG_SETTINGS = (
    *(cv2.IMWRITE_JPEG_QUALITY, 92),
    *(cv2.IMWRITE_JPEG_SAMPLING_FACTOR, cv2.IMWRITE_JPEG_SAMPLING_FACTOR_422),  # as a Kinect's own
)
JPEG_START, JPEG_END = b"\xff\xd8", b"\xff\xd9"
JPEG_SIZE_MARKERS = (0xC0, 0xC1, 0xC2)
JPEG_SCAN_MARKER = 0xDA
JPEG_MARKER_IN_SCAN = re.compile(rb"\xff[^\x00\xd0-\xd7\xff]")  # a sound scan has none before its end
WIPED_SECTOR = bytes(512)


@dataclass(frozen=True, eq=False)
class Encoded:
    """A picture as MJPG, or in one of `RAW_BYTES_PER_PIXEL`. `on_corrupt` is told when it fails to decode."""

    data: Image  # flat
    format: str
    size: tuple[int, int]
    on_corrupt: Callable[[], None] = lambda: None

    @cached_property
    def looks_whole(self) -> bool:
        """What can be told without decoding."""
        if self.format == "MJPG":
            return _is_sound_jpeg(self.data.tobytes(), self.size)
        return self.data.size == self.size[0] * self.size[1] * RAW_BYTES_PER_PIXEL[self.format]

    def bgr(self) -> Image | None:
        image = self._decode() if self.looks_whole else None
        if image is None:
            self.on_corrupt()
        return image

    def _decode(self) -> Image | None:
        width, height = self.size
        if self.format == "MJPG":
            return cv2.imdecode(self.data, cv2.IMREAD_COLOR | cv2.IMREAD_IGNORE_ORIENTATION)
        if self.format == "NV12":
            return cv2.cvtColor(self.data.reshape(-1, width), cv2.COLOR_YUV2BGR_NV12)
        pixels = self.data.reshape(height, width, -1)
        return pixels.copy() if self.format == "BGR" else cv2.cvtColor(pixels, TO_BGR[self.format])


@dataclass(frozen=True, eq=False)
class Decoded:
    """A picture that is already in memory as BGR."""

    image: Image

    def bgr(self) -> Image:
        return self.image


def jpeg_of(picture: Picture) -> bytes | None:
    """The camera's own JPEG where there is one; None if the picture is corrupt."""
    if isinstance(picture, Encoded) and picture.format == "MJPG":
        return picture.data.tobytes()
    bgr = picture.bgr()
    return None if bgr is None else cv2.imencode(".jpg", bgr, JPEG_SETTINGS)[1].tobytes()


def _is_sound_jpeg(data: bytes, size: tuple[int, int]) -> bool:
    """The decoder would paint damage grey and carry on, and allocate whatever a damaged header claims."""
    at, stated = 2 if data.startswith(JPEG_START) else len(data), None
    while at + 9 <= len(data) and data[at] == 0xFF and data[at + 1] != JPEG_SCAN_MARKER:
        if data[at + 1] in JPEG_SIZE_MARKERS:
            stated = struct.unpack_from(">HH", data, at + 5)[::-1]
        at += 1 if data[at + 1] == 0xFF else 2 + int.from_bytes(data[at + 2 : at + 4], "big")
    stop = JPEG_MARKER_IN_SCAN.search(data, at + 2)
    if stated != size or stop is None or stop.group() != JPEG_END:
        return False
    return data.find(WIPED_SECTOR, at, stop.start()) < 0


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
