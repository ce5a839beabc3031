"""A RealSense that is plugged in."""

import time
from contextlib import suppress
from typing import Any

from kinectgait.capture.device import UnpluggedError
from kinectgait.capture.frames import Frame
from kinectgait.capture.mkv.header import Setup
from kinectgait.capture.realsense.sdk import load_sdk, new_context
from kinectgait.capture.realsense.streams import COLOUR_FORMATS, Stream, Streams, offered
from kinectgait.core.errors import InputError
from kinectgait.core.notice import Notice

DEPTH_SIZE, COLOUR_SIZE, RATE_HZ = (848, 480), (1280, 720), 30
WAIT_S = 0.2
MAX_SILENCE_S = 5.0
PATIENCE = 2  # frames; waiting longer for a lost image would delay the display
SLOW = Notice(
    "slow_camera",
    f"The RealSense offers fewer than {RATE_HZ} frames a second, which blurs the time of each footfall. "
    "Give it a USB 3 port and cable, with no hub.",
)


def realsense_count() -> int:
    try:
        return len(new_context().query_devices())
    except (InputError, RuntimeError):
        return 0


class RealSense:
    def __init__(self, *, colour: bool) -> None:
        try:
            self._context = new_context()
            self._device = self._context.query_devices()[0]
            model = self._device.get_info(load_sdk().camera_info.name)
            self._streams = _start(self._device, colour)
        except (RuntimeError, IndexError) as error:
            raise InputError(
                "The RealSense does not start. Close other programs that use it, and plug it in again."
            ) from error
        self.rate_hz = self._streams.rate_hz
        self.setup = Setup.of_rig(self._streams.rig, self.rate_hz)
        self.name = f"{model} ({self.rate_hz:g} frames/s)"
        self.notices = (SLOW,) if self.rate_hz < RATE_HZ else ()
        self._heard_s = time.monotonic()

    def read(self) -> Frame | None:
        with suppress(RuntimeError):  # one image that the SDK could not hand over
            while not (frame := next(self._streams.frames(), None)) and self._streams.wait(WAIT_S):
                self._heard_s = time.monotonic()
            if frame:
                return frame
        if time.monotonic() - self._heard_s > MAX_SILENCE_S:
            raise UnpluggedError("The RealSense has stopped sending images. Check its USB cable.")
        return None

    def close(self) -> None:
        self._streams.close()


def _start(device: Any, with_colour: bool) -> Streams:
    depth = _nearest(offered(device, "depth", ("z16",)), DEPTH_SIZE)
    if depth is None:
        raise InputError("This RealSense measures no depth. Use a D435 or a D455.")
    colour = _nearest(offered(device, "color", tuple(COLOUR_FORMATS)), COLOUR_SIZE) if with_colour else None
    accel = min(offered(device, "accel", ("motion_xyz32f",)), key=lambda it: it.profile.fps(), default=None)
    if colour:
        with suppress(RuntimeError):  # in dim light it would otherwise lower its frame rate
            colour.sensor.set_option(load_sdk().option.auto_exposure_priority, 0)
    streams = Streams(depth, colour, accel, PATIENCE)
    try:
        streams.start()
    except BaseException:
        streams.close()
        raise
    return streams


def _nearest(streams: list[Stream], size: tuple[int, int]) -> Stream | None:
    """The rate matters most. On USB 2 a camera offers fewer modes, and the usual ones may be missing."""

    def misfit(stream: Stream) -> tuple[int, ...]:
        video = stream.profile.as_video_stream_profile()
        size_misfit = abs(video.width() - size[0]) + abs(video.height() - size[1])
        return abs(video.fps() - RATE_HZ), size_misfit, video.format().name != "bgr8"

    return min(streams, key=misfit, default=None)
