"""Writing standard Kinect .mkv files, with no SDK."""

import os
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timezone
from io import FileIO
from pathlib import Path

import numpy as np

from kinectgait.capture.frames import Frame
from kinectgait.capture.gravity import GRAVITY_M_S2, IMU_SAMPLE
from kinectgait.capture.mkv.ebml import UNKNOWN_SIZE, Id, element, opening
from kinectgait.capture.mkv.header import FILE_START, TICK_NS, TRACK_NUMBERS, Setup, segment_head
from kinectgait.capture.mkv.layout import COLOUR, DEPTH, IMU, INFRARED
from kinectgait.capture.pictures import jpeg_of
from kinectgait.core.errors import InputError
from kinectgait.core.files import cannot_write, check_name

CUE_EVERY_US = 1_000_000
SEGMENT_START = len(FILE_START) + len(opening(Id.SEGMENT, 0))
KEY_FRAME_AT_CLUSTER_TIME = b"\x00\x00\x80"


class MkvWriter:
    """Appends frames to a new file, which can be read after every `write`, so also after a crash.

    Use as `with MkvWriter(path, Setup(...)) as writer: writer.write(Frame(time_s, Decoded(bgr), ...))`.
    Each frame's `up` is stored as one IMU sample of a camera at rest.
    """

    def __init__(self, path: Path, setup: Setup) -> None:
        self._path, self._setup, self._rig = path, setup, setup.rig()
        self._began = datetime.now(timezone.utc)
        self._cues: list[bytes] = []
        self._next_cue_us = 0
        self._end_us = 0
        self._failed = False
        self._file = create_new(path)
        head = segment_head(setup, self._began, None, None)
        self._append(FILE_START + opening(Id.SEGMENT, UNKNOWN_SIZE) + head)

    def __enter__(self) -> "MkvWriter":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def write(self, frame: Frame) -> None:
        """Raises `InputError` on a full disk; the frames before stay readable, as a file cut short."""
        time_us, position = round(frame.time_s * 1e6), self._file.tell() - SEGMENT_START
        parts = [element(Id.TIMESTAMP, time_us)]
        for kind, data in self._blocks(frame, time_us):
            lead = bytes([0x80 | TRACK_NUMBERS[kind]]) + KEY_FRAME_AT_CLUSTER_TIME
            parts += [opening(Id.SIMPLE_BLOCK, len(lead) + len(data)), lead, data]
        self._append(b"".join([opening(Id.CLUSTER, sum(map(len, parts))), *parts]))
        self._end_us = time_us + round(1e6 / self._setup.rate_hz)
        if time_us >= self._next_cue_us:
            self._cues.append(_cue(time_us, COLOUR if self._setup.colour_mode else DEPTH, position))
            self._next_cue_us = time_us + CUE_EVERY_US

    def close(self) -> None:
        with self._file:
            if not (self._file.closed or self._failed) and self._cues:
                self._finish()

    def _blocks(self, frame: Frame, time_us: int) -> Iterator[tuple[str, bytes]]:
        if self._setup.imu and frame.up is not None:
            acceleration = self._rig.depth_to_accelerometer.rotation @ frame.up * GRAVITY_M_S2
            yield IMU, IMU_SAMPLE.pack(time_us * TICK_NS, *acceleration, time_us * TICK_NS, 0, 0, 0)
        if self._setup.colour_mode and frame.colour and (jpeg := jpeg_of(frame.colour)):
            yield COLOUR, jpeg
        if frame.depth_mm is not None:
            yield DEPTH, np.asarray(frame.depth_mm, ">u2").tobytes()
        if self._setup.infrared and frame.infrared is not None:
            yield INFRARED, np.asarray(frame.infrared, ">u2").tobytes()

    def _finish(self) -> None:
        cues_at = self._file.tell() - SEGMENT_START
        self._append(element(Id.CUES, *self._cues))
        size = self._file.tell() - SEGMENT_START
        head = segment_head(self._setup, self._began, self._end_us, cues_at)
        try:
            self._file.seek(len(FILE_START))
            self._file.write(opening(Id.SEGMENT, size) + head)
            os.fsync(self._file.fileno())
        except OSError as error:
            raise cannot_write(self._path, error) from error

    def _append(self, data: bytes) -> None:
        """All of `data` or none of it."""
        start, rest = self._file.tell(), memoryview(data)
        try:
            while rest:
                rest = rest[self._file.write(rest) :]
        except OSError as error:
            self._failed = True
            with suppress(OSError):
                self._file.seek(start)
                self._file.truncate()
            raise cannot_write(self._path, error) from error


def create_new(path: Path) -> FileIO:
    check_name(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        return path.open("xb", buffering=0)
    except OSError as error:
        if os.path.lexists(path):
            message = f"{path} exists already, and a recording is never overwritten. Choose another name."
            raise InputError(message) from error
        raise cannot_write(path, error) from error


def _cue(time_us: int, kind: str, position: int) -> bytes:
    place = element(Id.CUE_TRACK, TRACK_NUMBERS[kind]) + element(Id.CUE_CLUSTER_POSITION, position)
    return element(Id.CUE_POINT, element(Id.CUE_TIME, time_us), element(Id.CUE_TRACK_POSITIONS, place))
