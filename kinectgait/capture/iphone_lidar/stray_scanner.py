"""A recording from Stray Scanner: rgb.mp4, depth/, confidence/, odometry.csv and camera_matrix.csv."""

import math
from collections.abc import Callable, Iterator
from contextlib import closing, suppress

import numpy as np

from kinectgait.capture.bundle import Bundle
from kinectgait.capture.frames import Picture
from kinectgait.capture.iphone_lidar.recording import Images, PhoneRecording, Shot, colour_lens, pose_of
from kinectgait.capture.kinds import MATRIX, ODOMETRY
from kinectgait.capture.pictures import PROBE_IMAGES, decoded
from kinectgait.capture.video.reader import VideoFile, VideoPicture
from kinectgait.core.arrays import DepthImage, Floats
from kinectgait.core.errors import InputError
from kinectgait.core.notice import Notice
from kinectgait.core.tables.content import cut_short, decode

VIDEO = "rgb.mp4"
POSE_COLUMNS = ("timestamp", "frame", "qx", "qy", "qz", "qw", "x", "y", "z")
LENS_COLUMNS = ("fx", "fy", "cx", "cy")  # only newer versions of the app write them
USUAL_SIZE = (1920, 1440)  # the lens is stated in these pixels, even if the video is lost or was shrunk
UNFLUSHED_FRAMES = 3  # the last row or two can be lost as the app stops
NO_COLOUR = Notice(
    "colour_unusable",
    f"{VIDEO} is missing or damaged, so depth alone was analysed. Copy the whole folder again.",
)


class StrayScanner(PhoneRecording):
    def __init__(self, files: Bundle) -> None:
        self._files, folder = files, files.path
        header, *rows = _cells(files, ODOMETRY)
        poses = _columns(header, rows, POSE_COLUMNS)
        shots = [
            Shot(int(row[1]), row[0], pose)
            for row in poses[np.isfinite(poses).all(1)].tolist()
            if (pose := pose_of(row[2:6], row[6:]))
        ]
        if len(shots) < 2:
            raise InputError(f"{folder / ODOMETRY} holds no poses. Copy it from the phone again, unedited.")
        depth_size = self._depth_size(shots)
        self._video = _open_video(files, max(shot.number for shot in shots) + 1)
        size = self._video.size if self._video else None
        lens = colour_lens(_lens_terms(header, rows, files), [size or USUAL_SIZE, USUAL_SIZE], folder)
        lenses = lens.resized(*depth_size), lens.resized(*size) if size else None
        super().__init__(folder, shots, self._images, lenses, knows_gravity=True)
        self.given += () if self._video else (NO_COLOUR,)
        if files.has(f"depth/{shots[-1].number + UNFLUSHED_FRAMES:06d}.png"):
            self.given += (cut_short(ODOMETRY),)

    def close(self) -> None:
        if self._video:
            self._video.close()
        self._files.close()

    def _images(self, number: int, _: Callable[[], None]) -> Images:
        confidence = decoded(self._files.read(f"confidence/{number:06d}.png"))
        if confidence is not None and confidence.ndim == 3:
            confidence = confidence[..., 0]
        return Images(self._video.picture(number) if self._video else None, self._depth(number), confidence)

    def _depth(self, number: int) -> DepthImage | None:
        image = decoded(self._files.read(f"depth/{number:06d}.png"))
        return image if image is not None and image.dtype == np.uint16 and image.ndim == 2 else None

    def _depth_size(self, shots: list[Shot]) -> tuple[int, int]:
        for shot in shots[:PROBE_IMAGES]:
            if (image := self._depth(shot.number)) is not None:
                return image.shape[1], image.shape[0]
        raise InputError(
            f"{self._files.path} holds no depth images that can be read. Copy the whole folder again. "
            "Only a phone or tablet with LiDAR records them."
        )


class _Video:
    """The pictures by frame number. The video's own clock only counts sixtieths, and is not used."""

    def __init__(self, files: Bundle, frames: int) -> None:
        path = files.path / VIDEO
        # The app stamps its first picture before zero, so the file says not to show it.
        with closing(VideoFile(path, files.stream(VIDEO), untrimmed=True)) as video:
            stamps = video.stamps()
        first = int(len(stamps) == frames - 1)  # a converted copy has lost that picture for good
        self._numbers = {stamp: number for number, stamp in enumerate(stamps, first)}
        self._file = VideoFile(path, files.stream(VIDEO), untrimmed=True)
        self.size, self.close = self._file.size, self._file.close
        self._pictures = self._numbered()
        self._next: tuple[float, Picture | None] = (-1, None)

    def picture(self, number: int) -> Picture | None:
        while self._next[0] < number:
            self._next = next(self._pictures, (math.inf, None))
        return self._next[1] if self._next[0] == number else None

    def _numbered(self) -> Iterator[tuple[int, Picture]]:
        with suppress(InputError):
            for frame in self._file.frames():
                if isinstance(frame.colour, VideoPicture):
                    yield self._numbers.get(frame.colour.frame.pts or 0, -1), frame.colour


def _open_video(files: Bundle, frames: int) -> _Video | None:
    try:
        return _Video(files, frames)
    except InputError:
        return None


def _cells(files: Bundle, name: str) -> list[list[str]]:
    lines = decode(files.whole(name), str(files.path / name)).body.lower().splitlines()
    return [[cell.strip(' "') for cell in line.split(",")] for line in lines if line.strip(", ")] or [[]]


def _number(row: list[str], column: int) -> float:
    try:
        return float(row[column])
    except (ValueError, IndexError):
        return math.nan


def _columns(header: list[str], rows: list[list[str]], names: tuple[str, ...]) -> Floats:
    """No rows if a column is missing. The last line of a recording that crashed can be incomplete."""
    if not set(names) <= set(header):
        return np.empty((0, len(names)))
    columns = [header.index(name) for name in names]
    return np.array([[_number(row, column) for column in columns] for row in rows]).reshape(-1, len(names))


def _lens_terms(header: list[str], rows: list[list[str]], files: Bundle) -> Floats:
    terms = _columns(header, rows, LENS_COLUMNS)
    if np.isfinite(terms).all(1).any():
        return terms
    x, y, *_ = [*_cells(files, MATRIX), []]
    return np.array([[_number(x, 0), _number(y, 1), _number(x, 2), _number(y, 2)]])
