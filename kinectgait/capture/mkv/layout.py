"""What the header of a Kinect .mkv says: its tracks, modes and calibration."""

from dataclasses import dataclass
from typing import Any

from kinectgait.capture.mkv.kinect_calibration import COLOUR_MODES, DEPTH_MODES, Mode

COLOUR, DEPTH, INFRARED, IMU = "COLOR", "DEPTH", "IR", "IMU"
CALIBRATION_NAME = "calibration.json"
RIG_NAME = "rig.json"  # in its place, for a camera other than a Kinect
LEGACY_TITLES = {"DEPTH_IR": INFRARED}
USUAL_RATE_HZ = 30.0
RATES_HZ = (1, 120)  # a header that claims a rate outside these is damaged


@dataclass(frozen=True)
class ImageTrack:
    format: str  # its FourCC
    size: tuple[int, int]


@dataclass(frozen=True)
class Layout:
    kinds: dict[int, str]  # by stream index
    images: dict[str, ImageTrack]  # by kind
    calibration: bytes | None
    rig_json: bytes | None
    rate_hz: float
    depth_delay_s: float  # depth time minus colour time

    @property
    def depth_mode(self) -> str | None:
        return _mode_of(self.images.get(DEPTH), DEPTH_MODES)

    @property
    def colour_mode(self) -> str | None:
        return _mode_of(self.images.get(COLOUR), COLOUR_MODES)


def read_layout(container: Any) -> Layout:
    """The layout of an open PyAV container; it has no `images` if this is not a Kinect's file."""
    streams = {kind: stream for stream in reversed(list(container.streams)) if (kind := _kind(stream))}
    videos = {kind: stream for kind, stream in streams.items() if kind != IMU}
    attached = {item.name: item.data for item in reversed(list(container.streams.attachments))}
    rates_hz = [float(stream.average_rate or 0) for stream in videos.values()]
    return Layout(
        kinds={stream.index: kind for kind, stream in streams.items()},
        images={kind: _image_track(stream) for kind, stream in videos.items()},
        calibration=attached.get(CALIBRATION_NAME),
        rig_json=attached.get(RIG_NAME),
        rate_hz=next((round(hz, 2) for hz in rates_hz if RATES_HZ[0] <= hz <= RATES_HZ[1]), USUAL_RATE_HZ),
        depth_delay_s=_nanoseconds(container.metadata.get("K4A_DEPTH_DELAY_NS", "0")) / 1e9,
    )


def _kind(stream: Any) -> str | None:
    """By its tag, which survives renaming, else by its title."""
    title = stream.metadata.get("title", "")
    kinds = (COLOUR, DEPTH, INFRARED) if stream.type == "video" else (IMU,)
    tagged = [kind for kind in kinds if f"K4A_{kind}_TRACK" in stream.metadata]
    kind = tagged[0] if tagged else LEGACY_TITLES.get(title, title)
    return kind if kind in kinds else None


def _image_track(stream: Any) -> ImageTrack:
    codec = stream.codec_context
    if codec is None:
        return ImageTrack("unknown", (0, 0))
    if codec.name != "rawvideo":  # editing tools replace the FourCC by Matroska's own codec name
        return ImageTrack("MJPG" if codec.name == "mjpeg" else codec.name, (codec.width, codec.height))
    try:
        return ImageTrack(codec.codec_tag, (codec.width, codec.height))
    except UnicodeError:
        return ImageTrack("unknown", (codec.width, codec.height))


def _mode_of(track: ImageTrack | None, modes: dict[str, Mode]) -> str | None:
    """Every mode has its own image size, which unlike its tag cannot be misspelt or stripped."""
    return next((name for name, mode in modes.items() if track and mode.size == track.size), None)


def _nanoseconds(text: str) -> int:
    try:
        return int(text[:12])
    except ValueError:
        return 0
