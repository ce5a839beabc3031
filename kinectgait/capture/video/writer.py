"""Writing a camera with no depth as an ordinary .mkv video."""

from fractions import Fraction
from pathlib import Path
from typing import Any

import av

from kinectgait.capture.frames import Frame
from kinectgait.capture.mkv.writer import create_new
from kinectgait.capture.pictures import jpeg_of
from kinectgait.core.files import cannot_write

TICK_S = Fraction(1, 1000)
MUXER_OPTIONS = {"cluster_time_limit": "500", "flush_packets": "1"}  # a crash then costs half a second


class PlainWriter:
    """As `MkvWriter`: it never overwrites, and a crash leaves a readable file."""

    def __init__(self, path: Path, rate_hz: float) -> None:
        self._path, self._rate_hz = path, rate_hz
        create_new(path).close()
        self._container = av.open(str(path.resolve()), "w", format="matroska", options=MUXER_OPTIONS)
        self._stream: Any = None

    def write(self, frame: Frame) -> None:
        if frame.colour is None or (jpeg := jpeg_of(frame.colour)) is None:
            return
        if self._stream is None:
            if (image := frame.colour.bgr()) is None:
                return
            self._stream = self._container.add_stream(
                "mjpeg", Fraction(self._rate_hz).limit_denominator(1001)
            )
            self._stream.codec_context.height, self._stream.codec_context.width = image.shape[:2]
            self._stream.codec_context.pix_fmt, self._stream.time_base = "yuvj422p", TICK_S
        packet = av.Packet(jpeg)
        packet.stream, packet.time_base, packet.is_keyframe = self._stream, TICK_S, True
        packet.pts = packet.dts = round(frame.time_s / TICK_S)
        try:
            self._container.mux(packet)
        except OSError as error:
            raise cannot_write(self._path, error) from error

    def close(self) -> None:
        try:
            self._container.close()
        except OSError as error:
            raise cannot_write(self._path, error) from error
