"""Opening an .mkv: with depth if its tracks and its calibration allow, else for its colour alone."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import av

from kinectgait.capture.containers import open_container
from kinectgait.capture.mkv.header import Setup
from kinectgait.capture.mkv.layout import COLOUR, DEPTH, IMU, INFRARED, Layout, read_layout
from kinectgait.capture.mkv.reader import BYTE_ORDERS, Recording
from kinectgait.capture.mkv.rig_file import rig_from_json
from kinectgait.capture.pictures import KINECT_FORMATS
from kinectgait.core.errors import InputError
from kinectgait.core.notice import Notice


def open_mkv(path: Path) -> Recording | None:
    """None if it is an ordinary video."""
    with ExitStack() as on_failure:
        container = on_failure.enter_context(_open_matroska(path))
        layout = read_layout(container)
        if not layout.images:
            return None
        recording = _recording(path, container, layout)
        on_failure.pop_all()
        return recording


def _open_matroska(path: Path) -> Any:
    try:
        # An absolute path cannot be mistaken for one of FFmpeg's network protocols.
        return open_container(str(path.resolve()), format="matroska")
    except av.FFmpegError as error:
        raise InputError(
            f"{path} holds no images that can be read: it is damaged, or was cut short at its start. "
            "Copy it again, or record again."
        ) from error


def _recording(path: Path, container: Any, layout: Layout) -> Recording:
    colour = layout.images.get(COLOUR)
    if colour and colour.format not in KINECT_FORMATS:
        raise InputError(
            f"The colour in {path} was converted to {colour.format!r}, which no Kinect writes. "
            "Use the original recording."
        )
    setup = _setup(layout)
    if isinstance(setup, Setup):
        return Recording(path, container, layout, setup)
    if colour is None:
        raise InputError(
            f"{path} has no colour images and {setup}, so nothing can be measured in it. "
            "Record again with `kinectgait record`."
        )
    message = (
        f"The recording has {setup}, so it was analysed as plain video, which is less accurate. "
        "`kinectgait record` stores both depth and calibration."
    )
    return Recording(path, container, layout, None, (Notice("depth_unusable", message),))


def _setup(layout: Layout) -> Setup | str:
    """The depth camera's setup, or what the recording has in place of a usable one."""
    if DEPTH not in layout.images:
        return "no depth (the depth camera was off, or in passive infrared mode)"
    if layout.rig_json:
        return _own_setup(layout, layout.rig_json)
    if layout.depth_mode is None or layout.images[DEPTH].format not in BYTE_ORDERS:
        return "depth in a size or format that no Kinect writes"
    if COLOUR in layout.images and layout.colour_mode is None:
        return "colour in a size that its calibration does not cover"
    if layout.calibration is None:
        return "no calibration"
    setup = Setup(
        calibration=layout.calibration,
        depth_mode=layout.depth_mode,
        colour_mode=layout.colour_mode,
        rate_hz=layout.rate_hz,
        infrared=INFRARED in layout.images,
        imu=IMU in layout.kinds.values(),
    )
    try:
        setup.rig()
    except InputError:
        return "a damaged calibration"
    return setup


def _own_setup(layout: Layout, rig_json: bytes) -> Setup | str:
    rig = rig_from_json(rig_json)
    lenses = {DEPTH: rig.depth, COLOUR: rig.colour}
    sizes = {kind: lens.size for kind, lens in lenses.items() if lens}
    if sizes != {kind: track.size for kind, track in layout.images.items()}:
        return "images of a size that its calibration does not cover"
    return Setup.of_rig(rig, layout.rate_hz)
