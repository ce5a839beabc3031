"""Which camera to use."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from kinectgait.capture.device import Device
from kinectgait.capture.kinect.camera import Kinect, kinect_count
from kinectgait.capture.mkv.kinect_calibration import DEPTH_MODES
from kinectgait.capture.realsense.camera import RealSense, realsense_count
from kinectgait.capture.stream.replay import Replay
from kinectgait.capture.video.webcam import Webcam
from kinectgait.core.errors import InputError

FURTHEST_MODE = "NFOV_2X2BINNED"  # rated to 5.5 m; the others end at 3.9 m or before
RANGING_MODES = tuple(name for name in DEPTH_MODES if name != "PASSIVE_IR")
Opener = Callable[[], Device]


@dataclass(frozen=True, kw_only=True)
class CameraChoice:
    """With nothing set: a depth camera if one is connected, else the first webcam."""

    replay: Path | None = None
    webcam: int | None = None  # from 0
    depth_mode: str | None = None
    colour: bool = True

    def __post_init__(self) -> None:
        if self.depth_mode and self.depth_mode.upper() not in RANGING_MODES:
            raise InputError(
                f"There is no depth mode {self.depth_mode}. Use one of {', '.join(RANGING_MODES)}."
            )
        if sum([self.replay is not None, self.webcam is not None, self.needs_depth]) > 1:
            raise InputError(
                "--replay, --webcam and the depth camera's flags (--depth-mode, --no-colour) each choose "
                "a camera. Give only one kind."
            )

    @property
    def needs_depth(self) -> bool:
        return self.depth_mode is not None or not self.colour

    def opener(self) -> Opener:
        """Opens the chosen camera, and the same one again after it was unplugged."""
        if self.replay is not None:
            return partial(Replay, self.replay)
        if self.webcam is not None:
            return partial(Webcam, self.webcam)
        if kinect_count():
            return partial(Kinect, (self.depth_mode or FURTHEST_MODE).upper(), colour=self.colour)
        if realsense_count():
            if self.depth_mode:
                raise InputError("--depth-mode is for a Kinect or a Femto. Leave it out for a RealSense.")
            return partial(RealSense, colour=self.colour)
        if self.needs_depth:
            raise InputError("No depth camera was found. Plug it in, or run `kinectgait doctor` to see why.")
        return _first_webcam


def has_depth_camera() -> bool:
    return bool(kinect_count() or realsense_count())


def _first_webcam() -> Webcam:
    try:
        return Webcam(0)
    except InputError as error:
        raise InputError(
            "No camera was found: no Azure Kinect, Femto, RealSense or webcam. Plug one in, run "
            "`kinectgait doctor` to see what is missing, or play a recording with --replay FILE."
        ) from error
