"""A recording's pictures, small, with where the joints and the people are in each."""

import json
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import closing
from pathlib import Path

import cv2
import numpy as np

from kinectgait.capture.frames import Frame
from kinectgait.capture.open import open_recording
from kinectgait.core.arrays import Floats, Image
from kinectgait.core.files import whole
from kinectgait.core.skeleton import Person, Skeleton

FORMAT_VERSION = 1
INDEX, PICTURES = "index.json", "pictures.bin"  # the second holds the JPEGs end to end
LONG_SIDE = 800
RATE_HZ = 15.0
MAX_PICTURES = 1500  # a longer recording gets fewer a second
IN_PICTURE_S = 0.3  # someone who was last seen longer ago has no box
JPEG_QUALITY = 72
FAR_MM = 7000  # depth is drawn from white at the lens to black here


def picture_of(frame: Frame, has_colour: bool) -> Image | None:
    if has_colour:
        return frame.colour.bgr() if frame.colour else None
    if frame.depth_mm is None:
        return None
    nearness = np.where(frame.depth_mm > 0, 1 - frame.depth_mm / FAR_MM, 0).clip(0, 1)
    return np.repeat((255 * nearness).astype(np.uint8)[..., None], 3, axis=2)


def shrunk(image: Image) -> tuple[Image, float]:
    """A copy that may be drawn on, and its scale."""
    scale = min(LONG_SIDE / max(image.shape[:2]), 1.0)
    return cv2.resize(image, None, fx=scale, fy=scale, interpolation=cv2.INTER_LINEAR), scale


def jpeg(image: Image) -> bytes:
    return bytes(cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, JPEG_QUALITY])[1])


def footage_pictures(path: Path) -> Iterator[tuple[float, Image]]:
    with closing(open_recording(path)) as source:
        has_colour = source.rig is None or source.rig.colour is not None
        every_s, due_s = max(1 / RATE_HZ, (source.duration_s or 0) / MAX_PICTURES), 0.0
        for frame in source.frames():
            if frame.time_s >= due_s and (image := picture_of(frame, has_colour)) is not None:
                due_s = frame.time_s + 0.9 * every_s
                yield frame.time_s, image


def write_reel(path: Path, pictures: Iterable[tuple[float, Image]], skeleton: Skeleton) -> None:
    """Places are given as shares of the picture's width and height."""
    if skeleton.camera is None:
        return
    size, index = np.array([skeleton.camera.lens.width, skeleton.camera.lens.height]), []
    people = skeleton.people if len(skeleton.people) > 1 else ()
    with whole(path) as scratch, zipfile.ZipFile(scratch, "w") as reel:
        with reel.open(PICTURES, "w") as out:
            for time_s, image in pictures:
                row = int(np.abs(skeleton.time_s - time_s).argmin())
                camera = skeleton.camera_at(row) or skeleton.camera
                joints = _listed((camera.project(skeleton.position_m[row]) + 0.5) / size)
                boxes = [box for person in people if (box := _boxed(person, time_s, size))]
                index.append(
                    {
                        "time_s": time_s,
                        "bytes": out.write(jpeg(shrunk(image)[0])),
                        "joints": joints,
                        "people": boxes,
                    }
                )
        everyone = [{"number": person.number, "measured": person.measured} for person in people]
        reel.writestr(
            INDEX, json.dumps({"format_version": FORMAT_VERSION, "pictures": index, "people": everyone})
        )


def _boxed(person: Person, time_s: float, size: Floats) -> dict[str, object] | None:
    near = (np.abs(person.time_s - time_s) <= IN_PICTURE_S) & np.isfinite(person.box_px).all(1)
    if not near.any():
        return None
    box_px = person.box_px[near][np.abs(person.time_s[near] - time_s).argmin()]
    return {
        "number": person.number,
        "measured": person.measured,
        "box": (box_px / np.tile(size, 2)).round(4).tolist(),
    }


def _listed(places: Floats) -> list[list[float] | None]:
    return [place.round(4).tolist() if np.isfinite(place).all() else None for place in places]
