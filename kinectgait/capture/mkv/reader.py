"""An .mkv in the Azure Kinect's layout, as we also write for other cameras, streamed with no SDK."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, islice, pairwise
from pathlib import Path
from statistics import median
from typing import Any

import av
import numpy as np

from kinectgait.capture.frames import Frame
from kinectgait.capture.gravity import IMU_SAMPLE, Gravity
from kinectgait.capture.mkv.ebml import is_finished
from kinectgait.capture.mkv.header import Setup
from kinectgait.capture.mkv.layout import COLOUR, DEPTH, IMU, INFRARED, Layout
from kinectgait.capture.pictures import Encoded
from kinectgait.capture.timeline import MAX_DURATION_S, Faults, Timeline, check_length
from kinectgait.core.arrays import DepthImage
from kinectgait.core.errors import InputError
from kinectgait.core.notice import Notice

BYTE_ORDERS = {"b16g": ">u2", "YUY2": "<u2"}  # recorders before February 2019 called depth YUY2
OPEN_INSTANTS = 3  # wait this many for a late image; it also lets the first IMU samples arrive
PROBE_IMAGES = 12  # enough to tell the unit of the timestamps
MAX_DEPTH_MM = 20_000  # no mode of a Kinect reads this far; a stereo camera may
MAX_IMPOSSIBLE = 0.01  # the share of such readings above which an image is damaged
END_TOLERANCE_S = 0.5


@dataclass
class _Instant:
    """The images taken together; the file itself does not group them."""

    stamp_s: float
    packets: dict[str, Any] = field(default_factory=dict)


class Recording:
    """A `Source` over an open PyAV container, which it closes. With no `setup` it gives colour alone."""

    def __init__(
        self,
        path: Path,
        container: Any,
        layout: Layout,
        setup: Setup | None,
        notices: tuple[Notice, ...] = (),
    ) -> None:
        self.setup = setup
        self.rig = rig = setup.rig() if setup else None
        self.rate_hz = layout.rate_hz
        self.duration_s = container.duration / av.time_base if container.duration else None
        self._path, self._container, self._layout, self._given = path, container, layout, notices
        self._kinds = {i: kind for i, kind in layout.kinds.items() if rig or kind == COLOUR}
        self._gravity = Gravity(rig.depth_to_accelerometer) if rig else None
        self._timeline = Timeline(self.rate_hz)
        self._faults = Faults(self._timeline)
        self._faults.cut_short = not is_finished(path)
        self._latest_s = 0.0
        self._check_length()

    @property
    def notices(self) -> tuple[Notice, ...]:
        return (*self._given, *self._faults.notices)

    def frames(self) -> Iterator[Frame]:
        for instant, following in pairwise(chain(self._instants(), [None])):
            next_stamp_s = following.stamp_s if following else None
            if instant and not self._timeline.is_stray(instant.stamp_s, next_stamp_s):
                yield self._frame(instant)
        if not self._timeline.frames:
            raise InputError(f"{self._path} holds no images. Record again, for a few seconds at least.")
        self._faults.cut_short |= self._latest_s < (self.duration_s or 0) - END_TOLERANCE_S

    def close(self) -> None:
        self._container.close()

    def _check_length(self) -> None:
        """The header's duration alone proves nothing: one jump of the clock inflates it."""
        if self.rig and (self.duration_s or 0) > MAX_DURATION_S:
            depth_bytes_s = 2 * self.rig.depth.width * self.rig.depth.height * self.rate_hz
            check_length(self._path, self._path.stat().st_size / depth_bytes_s)

    def _packets(self) -> Iterator[tuple[str, Any]]:
        """The image packets and their kinds. IMU samples go to the gravity estimate on the way."""
        streams = [self._container.streams[index] for index in self._layout.kinds]
        last = None
        try:
            for packet in self._container.demux(streams):
                if not packet.size or packet.pts is None:
                    continue
                last, kind = packet, self._kinds.get(packet.stream_index)
                if kind == IMU and self._gravity and packet.size == IMU_SAMPLE.size:
                    self._gravity.add(IMU_SAMPLE.unpack(packet)[1:4])
                elif kind and kind != IMU:
                    yield kind, packet
        except av.FFmpegError:
            self._faults.cut_short = True
        if last is not None:
            self._latest_s = max(self._latest_s, float(last.pts * last.time_base))

    def _stamped(self) -> Iterator[tuple[float, str, Any]]:
        packets = self._packets()
        first = list(islice(packets, PROBE_IMAGES))
        tick_s = self._tick_s(first) if first else 0.0
        for kind, packet in chain(first, packets):
            stamp_s = packet.pts * tick_s - (0 if kind == COLOUR else self._layout.depth_delay_s)
            self._latest_s = max(self._latest_s, stamp_s)
            yield stamp_s, kind, packet

    def _tick_s(self, first: list[tuple[str, Any]]) -> float:
        """A recorder that crashed leaves a header that says milliseconds over stamps in microseconds."""
        stated_s = float(first[0][1].time_base)
        ticks = [packet.pts for kind, packet in first if kind == first[0][0]]
        step_s = median(b - a for a, b in pairwise(ticks)) * stated_s if len(ticks) > 1 else 0
        return stated_s / 1000 if self.duration_s is None and step_s * self.rate_hz > 500 else stated_s

    def _instants(self) -> Iterator[_Instant]:
        waiting: deque[_Instant] = deque()
        reach_s = 0.5 / self.rate_hz
        for stamp_s, kind, packet in self._stamped():
            near = (it for it in waiting if abs(it.stamp_s - stamp_s) < reach_s and kind not in it.packets)
            if (instant := next(near, None)) is None:
                waiting.append(instant := _Instant(stamp_s))
            instant.packets[kind] = packet
            if len(waiting) > OPEN_INSTANTS:
                yield waiting.popleft()
        yield from waiting

    def _frame(self, instant: _Instant) -> Frame:
        time_s = self._timeline.place(instant.stamp_s)
        check_length(self._path, self._timeline.frames / self.rate_hz)
        expected = {COLOUR, DEPTH}.intersection(self._kinds.values())
        self._faults.incomplete += not expected.issubset(instant.packets)
        return Frame(
            time_s,
            self._colour(instant.packets.get(COLOUR), time_s),
            self._grey(DEPTH, instant.packets.get(DEPTH), time_s),
            self._grey(INFRARED, instant.packets.get(INFRARED), time_s),
            self._gravity.up if self._gravity else None,
        )

    def _colour(self, packet: Any, time_s: float) -> Encoded | None:
        if packet is None:
            return None
        track, note_corrupt = self._layout.images[COLOUR], partial(self._faults.corrupt_s.add, time_s)
        picture = Encoded(np.frombuffer(packet, np.uint8), track.format, track.size, note_corrupt)
        if picture.looks_whole:
            return picture
        note_corrupt()
        return None

    def _grey(self, kind: str, packet: Any, time_s: float) -> DepthImage | None:
        track = self._layout.images.get(kind)
        if packet is None or track is None or track.format not in BYTE_ORDERS:
            return None
        width, height = track.size
        if packet.size == 2 * width * height and track.size == self._layout.images[DEPTH].size:
            image = np.frombuffer(packet, BYTE_ORDERS[track.format]).reshape(height, width)
            from_kinect = self.setup and self.setup.is_kinect
            if (
                kind == INFRARED
                or not from_kinect
                or (image[::4, ::16] > MAX_DEPTH_MM).mean() <= MAX_IMPOSSIBLE
            ):
                return image
        self._faults.corrupt_s.add(time_s)
        return None
