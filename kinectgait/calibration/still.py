"""One clean view of a room, from the start of a recording or from a photograph."""

from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from kinectgait.capture.frames import Frame, Source
from kinectgait.capture.open import open_recording
from kinectgait.core.arrays import DepthImage, Floats, Image
from kinectgait.core.errors import InputError
from kinectgait.core.geometry.camera import Rig
from kinectgait.core.tables.content import PHOTO_MAGIC, read_bytes, read_start

SPAN_S, PICTURES = 8.0, 9
MIN_SIDE_PX = 120


@dataclass(frozen=True, eq=False)
class Still:
    bgr: Image
    rig: Rig | None = None
    depth_mm: DepthImage | None = None
    up: Floats | None = None


def read_still(path: Path) -> Still:
    """The median of a few frames, which removes noise and anyone who walks through."""
    if not path.is_dir() and read_start(path, 4).startswith(PHOTO_MAGIC):
        still = _photograph(path)
    else:
        with closing(open_recording(path)) as source:
            still = _median(path, source)
    if min(still.bgr.shape[:2]) < MIN_SIDE_PX:
        raise InputError(f"The pictures in {path} are too small to calibrate with. Use the original.")
    return still


def _photograph(path: Path) -> Still:
    bgr = cv2.imdecode(np.frombuffer(read_bytes(path), np.uint8), cv2.IMREAD_COLOR)
    if bgr is None:
        raise InputError(f"{path} is a damaged picture. Copy it again.")
    return Still(bgr)


def _median(path: Path, source: Source) -> Still:
    gap_s = min(source.duration_s or SPAN_S, SPAN_S) / PICTURES
    frames: list[Frame] = []
    pictures: list[Image] = []
    for frame in source.frames():
        if frame.time_s > SPAN_S or len(frames) == PICTURES:
            break
        due = frame.time_s >= len(frames) * gap_s and frame.colour
        bgr = frame.colour.bgr() if due and frame.colour else None
        if bgr is not None and (not pictures or bgr.shape == pictures[0].shape):
            frames.append(frame)
            pictures.append(bgr)
    if not pictures:
        raise InputError(
            f"{path} does not begin with colour pictures, so no marks show. Record with colour on."
        )
    depths = [frame.depth_mm.astype(np.uint16) for frame in frames if frame.depth_mm is not None]
    depth_mm = _middle(depths) if depths and source.rig else None
    return Still(_middle(pictures), source.rig, depth_mm, frames[-1].up)


def _middle(images: list[np.ndarray]) -> np.ndarray:
    return np.sort(np.stack(images, -1))[..., len(images) // 2].copy()
