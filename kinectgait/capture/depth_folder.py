"""A folder of depth images in the layout of the TUM RGB-D benchmark (Sturm and others 2012).

depth.txt, and rgb.txt where there is colour, list `seconds path`. Depth is 16-bit PNG, aligned to colour.
The layout states neither the lens nor the unit, so camera.json or the user must.
"""

import json
import math
import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from kinectgait.capture.bundle import Bundle
from kinectgait.capture.frames import Frame
from kinectgait.capture.kinds import DEPTH_LIST, Stated
from kinectgait.capture.pictures import PROBE_IMAGES, PictureFile, decoded, millimetres
from kinectgait.capture.timeline import Faults, Timeline, check_length, usual_rate_hz
from kinectgait.core.arrays import DepthImage
from kinectgait.core.errors import InputError
from kinectgait.core.geometry.camera import Rig
from kinectgait.core.geometry.lens import Lens
from kinectgait.core.geometry.rigid import IDENTITY
from kinectgait.core.notice import Notice
from kinectgait.core.tables.content import decode

COLOUR_LIST, CAMERA_FILE = "rgb.txt", "camera.json"
LINE = re.compile(r"([-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)[\s,;]+(\S.*)")
UNITS_M = (1e-5, 0.01)
ROOM_M = (0.3, 20.0)  # the median depth of any real room lies between these
LENS_KEYS = ("fx", "fy", "cx", "cy")


class _Entry(NamedTuple):
    stamp_s: float
    name: str


class DepthFolder:
    def __init__(self, files: Bundle, stated: Stated) -> None:
        self._files, folder = files, files.path
        self._depths = _read_list(files, DEPTH_LIST)
        self._colours = _read_list(files, COLOUR_LIST) if files.has(COLOUR_LIST) else []
        self.rate_hz = usual_rate_hz([entry.stamp_s for entry in self._depths], folder / DEPTH_LIST)
        self.duration_s = self._depths[-1].stamp_s - self._depths[0].stamp_s
        check_length(folder, len(self._depths) / self.rate_hz)
        depth, colour = _first_depth(files, self._depths), _first_image(files, self._colours)
        camera = _read_camera(files) if files.has(CAMERA_FILE) else {}
        lens, self._unit_m = _lens(folder, camera, stated, depth), _unit_m(folder, camera, stated, depth)
        colour_lens = None if colour is None else lens.resized(*colour.shape[1::-1])
        self.rig = Rig(lens, colour_lens, IDENTITY, IDENTITY)
        self._timeline = Timeline(self.rate_hz)
        self._faults = Faults(self._timeline, advice="Copy the whole folder again.")
        self._given = _overruled(camera, stated)
        if self._colours and colour is None:
            message = f"The images that {COLOUR_LIST} lists cannot be read, so depth alone was analysed."
            self._given += (Notice("colour_unusable", message),)

    @property
    def notices(self) -> tuple[Notice, ...]:
        return (*self._given, *self._faults.notices)

    def frames(self) -> Iterator[Frame]:
        for entry in self._depths:
            if not self._timeline.is_stray(entry.stamp_s, None):
                time_s = self._timeline.place(entry.stamp_s)
                yield Frame(time_s, self._colour(entry.stamp_s, time_s), self._depth(entry.name, time_s))

    def close(self) -> None:
        self._files.close()

    def _depth(self, name: str, time_s: float) -> DepthImage | None:
        image, lens = decoded(self._files.read(name)), self.rig.depth
        if image is None or image.dtype != np.uint16 or image.shape != (lens.height, lens.width):
            self._faults.corrupt_s.add(time_s)
            return None
        return millimetres(image, self._unit_m)

    def _colour(self, stamp_s: float, time_s: float) -> PictureFile | None:
        """The two lists have their own stamps, so each depth image takes the nearest colour."""
        if (lens := self.rig.colour) is None:
            return None
        after = bisect_left(self._colours, stamp_s, key=lambda entry: entry.stamp_s)
        nearest = min(self._colours[max(after - 1, 0) : after + 1], key=lambda it: abs(it.stamp_s - stamp_s))
        if abs(nearest.stamp_s - stamp_s) > 0.75 / self.rate_hz:
            self._faults.incomplete += 1
            return None
        return PictureFile(
            self._files.read(nearest.name), lens.size, partial(self._faults.corrupt_s.add, time_s)
        )


def _read_text(files: Bundle, name: str) -> str:
    return decode(files.whole(name), str(files.path / name)).body


def _read_list(files: Bundle, name: str) -> list[_Entry]:
    path = files.path / name
    entries: list[_Entry] = []
    for number, line in enumerate(map(str.strip, _read_text(files, name).splitlines()), 1):
        if (match := LINE.fullmatch(line)) and math.isfinite(stamp_s := float(match[1].replace(",", "."))):
            entries.append(_Entry(stamp_s, match[2].strip('"').replace("\\", "/")))
        elif entries and line.strip(",;") and not line.startswith("#"):  # a title may stand above
            raise InputError(f"{path}, line {number}: expected a time in seconds, then an image's path.")
    return sorted(entries)


def _first_image(files: Bundle, entries: list[_Entry]) -> np.ndarray | None:
    images = (decoded(files.read(entry.name)) for entry in entries[:PROBE_IMAGES])
    return next((image for image in images if image is not None), None)


def _first_depth(files: Bundle, entries: list[_Entry]) -> DepthImage:
    image, folder = _first_image(files, entries), files.path
    if image is None:
        raise InputError(
            f"Cannot read {folder / entries[0].name}, or those after it. Copy the whole folder again."
        )
    if image.dtype != np.uint16 or image.ndim != 2:
        raise InputError(
            f"The depth images in {folder} are pictures of depth, which have lost their distances. "
            "Save them as 16-bit grey PNG."
        )
    return image


def _read_camera(files: Bundle) -> dict[str, float]:
    try:
        given = {key.lower(): value for key, value in json.loads(_read_text(files, CAMERA_FILE)).items()}
        return {key: float(given[key]) for key in (*LENS_KEYS, "depth_unit_m") if key in given}
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise InputError(
            f"{files.path / CAMERA_FILE} cannot be read. It should be like "
            '{"fx": 525, "fy": 525, "cx": 319.5, "cy": 239.5, "depth_unit_m": 0.0002}.'
        ) from error


def _has_lens(camera: dict[str, float]) -> bool:
    return all(key in camera for key in LENS_KEYS)


def _lens(folder: Path, camera: dict[str, float], stated: Stated, depth: DepthImage) -> Lens:
    height, width = depth.shape
    if terms := [camera[key] for key in LENS_KEYS] if _has_lens(camera) else stated.lens_px:
        fx, fy, cx, cy = terms
        lens = Lens(width, height, fx, fy, cx, cy)
    elif stated.fov_deg:
        lens = Lens.pinhole(width, height, stated.fov_deg)
    else:
        unit = "" if stated.depth_unit_m or "depth_unit_m" in camera else ", and the unit as --depth-unit"
        raise InputError(
            f"Nothing in {folder} states the camera's lens. Give it as --lens FX,FY,CX,CY in pixels{unit}; "
            f"or add a {CAMERA_FILE} with fx, fy, cx, cy and depth_unit_m."
        )
    if not lens.is_plausible:
        raise InputError(
            f"The lens given for {folder} does not fit its depth images, of {width} x {height}. "
            "Give fx, fy, cx and cy in the pixels of those images."
        )
    return lens


def _unit_m(folder: Path, camera: dict[str, float], stated: Stated, depth: DepthImage) -> float:
    unit_m = camera.get("depth_unit_m", stated.depth_unit_m)
    advice = "0.001 for millimetres, or 0.0002 for the TUM benchmark's own files"
    if unit_m is None:
        raise InputError(
            f"Nothing in {folder} states the unit of its depth, and a guess would falsify every length. "
            f"Give --depth-unit, or depth_unit_m in a {CAMERA_FILE}: {advice}."
        )
    usual_m = float(np.median(depth[depth > 0])) * unit_m if depth.any() else None
    if not UNITS_M[0] <= unit_m <= UNITS_M[1] or (usual_m and not ROOM_M[0] < usual_m < ROOM_M[1]):
        raise InputError(
            f"A depth unit of {unit_m:g} m does not fit the images in {folder}. Give it in metres: {advice}."
        )
    return unit_m


def _overruled(camera: dict[str, float], stated: Stated) -> tuple[Notice, ...]:
    """The folder's own file wins, so that one batch can hold folders with and without one."""
    flags = {
        "--lens": stated.lens_px and _has_lens(camera),
        "--fov": stated.fov_deg and (stated.lens_px or _has_lens(camera)),
        "--depth-unit": stated.depth_unit_m and "depth_unit_m" in camera,
    }
    unused = ", ".join(flag for flag, is_unused in flags.items() if is_unused)
    message = f"Not used, because {CAMERA_FILE} or --lens already states it: {unused}."
    return (Notice("option_unused", message),) if unused else ()
