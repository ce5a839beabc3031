"""A RealSense device's streams, from a camera or a recording, joined into frames by their timestamps."""

import math
import queue
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import nullcontext, suppress
from typing import Any, NamedTuple

import numpy as np

from kinectgait.capture.frames import Frame, Picture
from kinectgait.capture.gravity import Gravity
from kinectgait.capture.pictures import Encoded, millimetres
from kinectgait.capture.realsense.sdk import load_sdk, read_rig
from kinectgait.capture.timeline import Faults, Timeline
from kinectgait.core.arrays import DepthImage

REACH = 0.6  # of a frame's period; a little over half, since the two cameras need not fire together
RESTART_S = 5.0  # two streams this far apart are on either side of a jump of the clock


class Instant(NamedTuple):
    stamp_s: float
    colour: Picture | None
    depth_mm: DepthImage | None


class Pairing:
    """Every depth image comes out, with the nearest colour. Colour comes alone only where depth was lost."""

    def __init__(self, depth_hz: float, colour_hz: float | None, patience: int) -> None:
        """An image waits for its partner until `patience` more of its own kind have come."""
        self._period_s = 1 / depth_hz
        self._reach_s = REACH / max(depth_hz, colour_hz or 0)
        self._patience = patience if colour_hz else 0
        self._depths: deque[Instant] = deque()
        self._colours: deque[Instant] = deque()
        self._last_s = -math.inf

    def add(self, half: Instant) -> None:
        (self._colours if half.depth_mm is None else self._depths).append(half)

    def ready(self, *, ended: bool = False) -> Iterator[Instant]:
        most = 0 if ended else self._patience
        while (self._depths and self._colours) or max(len(self._depths), len(self._colours)) > most:
            if instant := self._next():
                self._last_s = instant.stamp_s
                yield instant

    def _next(self) -> Instant | None:
        depth_s, colour_s = (it[0].stamp_s if it else math.inf for it in (self._depths, self._colours))
        if abs(depth_s - colour_s) <= self._reach_s:
            return self._depths.popleft()._replace(colour=self._colours.popleft().colour)
        depth_first = depth_s < colour_s
        if abs(depth_s - colour_s) > RESTART_S and self._depths and self._colours:
            depth_first = abs(depth_s - self._last_s) <= abs(colour_s - self._last_s)
        if depth_first:
            return self._depths.popleft()
        alone = self._colours.popleft()
        fills_a_gap = min(colour_s - self._last_s, depth_s - colour_s) > REACH * self._period_s
        return alone if fills_a_gap else None


# The SDK's names for the colour formats that we decode, and ours.
COLOUR_FORMATS = {
    "bgr8": "BGR",
    "rgb8": "RGB",
    "bgra8": "BGRA",
    "rgba8": "RGBA",
    "yuyv": "YUY2",
    "uyvy": "UYVY",
    "mjpeg": "MJPG",
}
QUEUE_IMAGES = 8
POLL_S = 0.02


class Stream(NamedTuple):
    sensor_number: int
    sensor: Any
    profile: Any


def offered(device: Any, kind: str, formats: tuple[str, ...]) -> list[Stream]:
    """The device's streams of this kind (depth, color or accel) in any of these formats."""
    return [
        Stream(number, sensor, profile)
        for number, sensor in enumerate(device.query_sensors())
        for profile in sensor.get_stream_profiles()
        if profile.stream_type().name == kind and profile.format().name in formats
    ]


class Streams:
    """Uses the sensors directly: the SDK's own pipeline loses a recording's first frame.

    The SDK calls us in its own threads. While our queue is full they wait, so a recording loses nothing.
    """

    def __init__(self, depth: Stream, colour: Stream | None, accel: Stream | None, patience: int) -> None:
        self.rig = read_rig(depth.sensor, depth.profile, colour.profile if colour else None)
        self.rate_hz = float(depth.profile.fps())
        self.timeline = Timeline(self.rate_hz)
        self.faults = Faults(self.timeline)
        colour_hz = float(colour.profile.fps()) if colour else None
        self._colour_is_due = (colour_hz or 0) >= self.rate_hz
        self._images, self._accel = [stream for stream in (depth, colour) if stream], accel
        self._unit_m = float(depth.sensor.get_option(load_sdk().option.depth_units))
        self._pairing, self._clock = Pairing(self.rate_hz, colour_hz, patience), _Clock()
        self._gravity = Gravity(self.rig.depth_to_accelerometer, every_nth=1)
        self._queue: queue.Queue[Instant | Exception] = queue.Queue(QUEUE_IMAGES)
        self._closed = threading.Event()
        self._opened: list[Any] = []

    def start(self, on_open: Callable[[], None] = lambda: None) -> None:
        """Raises the SDK's `RuntimeError`. Images can do without the IMU, which Linux often forbids."""
        by_sensor: dict[int, list[Stream]] = {}  # on some models one sensor gives both depth and colour
        for stream in self._images:
            by_sensor.setdefault(stream.sensor_number, []).append(stream)
        for streams in by_sensor.values():
            self._open(streams)
        cameras = list(self._opened)
        if self._accel:
            with suppress(RuntimeError):
                self._open([self._accel])
        on_open()
        for sensor in self._opened:
            with nullcontext() if sensor in cameras else suppress(RuntimeError):
                sensor.start(self._receive)

    def wait(self, timeout_s: float) -> bool:
        """Take in one image; False if none came."""
        try:
            half = self._queue.get(timeout=timeout_s)
        except queue.Empty:
            return False
        if isinstance(half, Exception):
            raise half
        self._pairing.add(half)
        return True

    def frames(self, *, ended: bool = False) -> Iterator[Frame]:
        """Those that are complete so far."""
        for stamp_s, colour, depth_mm in self._pairing.ready(ended=ended):
            if not self.timeline.is_stray(stamp_s, None):
                self.faults.incomplete += depth_mm is None or (colour is None and self._colour_is_due)
                yield Frame(self.timeline.place(stamp_s), colour, depth_mm, up=self._gravity.up)

    def close(self) -> None:
        self._closed.set()
        while self._opened:
            sensor = self._opened.pop()
            for step in (sensor.stop, sensor.close):
                with suppress(RuntimeError):  # never started, or unplugged
                    step()

    def _open(self, streams: list[Stream]) -> None:
        streams[0].sensor.open([stream.profile for stream in streams])
        self._opened.append(streams[0].sensor)

    def _receive(self, frame: Any) -> None:
        half: Instant | Exception
        try:
            if frame.is_motion_frame():
                sample = frame.as_motion_frame().get_motion_data()
                self._gravity.add((sample.x, sample.y, sample.z))
                return
            half = self._copy(frame)
        except Exception as error:  # the SDK would swallow it
            half = error
        while not self._closed.is_set():
            with suppress(queue.Full):
                self._queue.put(half, timeout=POLL_S)
                break

    def _copy(self, frame: Any) -> Instant:
        """The frame's memory belongs to a small pool, which must get it back."""
        stamp_s, pixels = self._clock.stamp_s(frame), np.array(frame.get_data())
        if frame.profile.stream_type().name == "depth":
            return Instant(stamp_s, None, millimetres(pixels, self._unit_m))
        assert self.rig.colour
        size, kind = self.rig.colour.size, frame.profile.format().name
        return Instant(stamp_s, Encoded(pixels.reshape(-1).view(np.uint8), COLOUR_FORMATS[kind], size), None)


class _Clock:
    """One clock for all streams. Each is stamped by the camera or by the computer, and may change over."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._arrival = load_sdk().frame_metadata_value.time_of_arrival
        self._offsets_s: dict[str, float] = {}
        self._latest: tuple[float, float] | None = None  # a stamp, and when its frame reached the computer

    def stamp_s(self, frame: Any) -> float:
        domain, stamp_s = frame.frame_timestamp_domain.name, frame.timestamp / 1000
        known = frame.supports_frame_metadata(self._arrival)
        arrival_s = frame.get_frame_metadata(self._arrival) / 1000 if known else 0.0
        with self._lock:
            if domain not in self._offsets_s:
                last_s, last_arrival_s = self._latest or (stamp_s, arrival_s)
                since_s = arrival_s - last_arrival_s if arrival_s and last_arrival_s else 0.0
                self._offsets_s[domain] = last_s + since_s - stamp_s
            stamp_s += self._offsets_s[domain]
            self._latest = stamp_s, arrival_s
        return float(stamp_s)
