"""An ordinary video file as a source of frames, upright and on its own clock."""

from collections.abc import Iterator
from dataclasses import dataclass
from io import RawIOBase
from pathlib import Path
from typing import Any

import av
import numpy as np
from av.container import InputContainer
from av.stream import Disposition

from kinectgait.capture.containers import open_container
from kinectgait.capture.frames import Frame
from kinectgait.core.arrays import Image
from kinectgait.core.errors import InputError
from kinectgait.core.notice import Notice

# Left to itself FFmpeg also plays text files, photographs, and playlists that name other files or hosts.
CONTAINERS = "mov,matroska,avi,mpegts,mpeg,asf,flv,ogg"
MAX_PIXELS = 8192 * 4320  # 8K
USUAL_RATE_HZ = 30.0  # spaces the frames of a file that has neither timestamps nor a rate
RESTART_S = 1.0  # a clock that falls back further has started again, as in two joined files
MAX_SHORTFALL_S = 0.5  # edit lists make a whole file's stated length differ a little from its frames'


@dataclass(frozen=True, eq=False)
class VideoPicture:
    """A decoded frame, converted and turned only when asked for."""

    frame: av.VideoFrame
    pixel_aspect: float

    def bgr(self) -> Image:
        width = round(self.frame.width * self.pixel_aspect)
        stored = self.frame.to_ndarray(format="bgr24", width=width, height=self.frame.height)
        return np.ascontiguousarray(_as_displayed(stored, self.frame), np.uint8)


class VideoFile:
    """MP4, MOV, WebM, AVI, Matroska and their kin, recognised by content."""

    rig = None

    def __init__(self, path: Path, content: RawIOBase | None = None, *, untrimmed: bool = False) -> None:
        """`content` is read in place of the path. `untrimmed` gives pictures that an MP4 says not to show."""
        self._path = Path(path)
        self._container = _open(self._path, content, {"ignore_editlist": "1"} if untrimmed else {})
        try:
            self._stream = _moving_pictures(self._container, self._path)
        except InputError:
            self._container.close()
            raise
        self._stream.codec_context.thread_type = "AUTO"
        self.rate_hz = float(self._stream.average_rate or self._stream.guessed_rate or USUAL_RATE_HZ)
        self.duration_s = _stated_duration_s(self._container, self._stream)
        self.size = (self._stream.codec_context.width, self._stream.codec_context.height)  # as stored
        self._damaged = 0
        self._ended_early_s: float | None = None

    @property
    def notices(self) -> tuple[Notice, ...]:
        found = []
        if self._damaged:
            message = f"{self._damaged} damaged part(s) of the video were skipped. Copy the original again."
            found.append(Notice("corrupt_frames", message))
        if self._ended_early_s is not None:
            message = (
                f"The video is cut off after {self._ended_early_s:.1f} s; what comes before was analysed. "
                "Copy the original again."
            )
            found.append(Notice("cut_short", message))
        return tuple(found)

    def frames(self) -> Iterator[Frame]:
        aspect = float(self._stream.sample_aspect_ratio or 1)
        clock = _Clock(self.rate_hz)
        for frame in self._decoded():
            self._damaged += frame.is_corrupt
            if (time_s := clock.tick(self._stamp_s(frame))) is not None:
                yield Frame(time_s, None if frame.is_corrupt else VideoPicture(frame, aspect))
        if clock.time_s is None:
            raise InputError(f"{self._path} holds no picture that can be decoded. Copy the original again.")
        if (self.duration_s or 0) - clock.time_s > MAX_SHORTFALL_S + 1 / self.rate_hz:
            self._ended_early_s = clock.time_s

    def stamps(self) -> list[int]:
        """Every picture's `pts`, in order, with no decoding. It uses the file up, as `frames` does."""
        return sorted(packet.pts for packet in self._packets() if packet and packet.pts is not None)

    def close(self) -> None:
        self._container.close()

    def _stamp_s(self, frame: av.VideoFrame) -> float | None:
        # AVI stores no display times, and FFmpeg's guesses at them come out of order.
        stamp = frame.dts if self._container.format.name == "avi" else frame.pts
        return None if stamp is None or not self._stream.time_base else float(stamp * self._stream.time_base)

    def _decoded(self) -> Iterator[av.VideoFrame]:
        for packet in self._packets():
            try:
                yield from self._stream.decode(packet)
            except av.FFmpegError:
                self._damaged += 1

    def _packets(self) -> Iterator[av.Packet | None]:
        try:
            yield from (packet for packet in self._container.demux(self._stream) if packet.size)
        except av.FFmpegError:
            self._damaged += 1
        yield None  # makes the decoder give up the frames that it holds back


class _Clock:
    """Seconds from the first frame, always increasing, whatever the file's stamps do."""

    def __init__(self, rate_hz: float) -> None:
        self._interval_s = 1 / rate_hz
        self._offset_s = 0.0
        self.time_s: float | None = None

    def tick(self, stamp_s: float | None) -> float | None:
        """None for a frame that comes out of turn, as after damage."""
        next_s = 0.0 if self.time_s is None else self.time_s + self._interval_s
        if stamp_s is None:
            stamp_s = next_s - self._offset_s
        if self.time_s is None or stamp_s + self._offset_s < self.time_s - RESTART_S:
            self._offset_s = next_s - stamp_s
        elif stamp_s + self._offset_s <= self.time_s:
            return None
        self.time_s = stamp_s + self._offset_s
        return self.time_s


def _open(path: Path, content: RawIOBase | None, options: dict[str, str]) -> InputContainer:
    try:
        # The prefix keeps a colon in the name from being read as a protocol.
        return open_container(content or f"file:{path}", options={"format_whitelist": CONTAINERS, **options})
    except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from error
    except av.FFmpegError as error:
        raise InputError(
            f"{path} is not a video that can be read, or was cut off before its index was written. "
            "Copy the original again, or save it as MP4."
        ) from error


def _moving_pictures(container: InputContainer, path: Path) -> av.VideoStream:
    streams = [s for s in container.streams.video if not s.disposition & Disposition.attached_pic]
    if not streams:
        raise InputError(f"{path} holds no pictures. Give a video of the walk.")
    stream = streams[0]
    if stream.codec_context is None:
        raise InputError(f"The pictures in {path} use an unknown codec. Save it as MP4 (H.264).")
    if stream.codec_context.width * stream.codec_context.height > MAX_PIXELS:
        raise InputError(f"The pictures in {path} are larger than 8K. Save it at a lower resolution.")
    return stream


def _stated_duration_s(container: InputContainer, stream: av.VideoStream) -> float | None:
    if stream.duration and stream.time_base:
        return float(stream.duration * stream.time_base)
    alone = len(container.streams) == 1  # sound may run on after the last picture
    return container.duration / av.time_base if container.duration and alone else None


def _as_displayed(stored: np.ndarray, frame: av.VideoFrame) -> np.ndarray:
    """Apply the display matrix, which sends (x, y) to (a x + c y, b x + d y): quarter turns and mirrors."""
    matrix: Any = frame.side_data.get("DISPLAYMATRIX")
    if matrix is None:
        return stored
    a, b, _, c, d = np.frombuffer(bytes(matrix), np.int32)[:5].tolist()
    if abs(b) > abs(a):
        stored, a, d = stored.swapaxes(0, 1), c, b
    return stored[:: -1 if d < 0 else 1, :: -1 if a < 0 else 1]
