"""The header that Microsoft's reader expects of a Kinect .mkv."""

import struct
from dataclasses import dataclass
from datetime import datetime, timezone

from kinectgait.capture.mkv.ebml import Id, element, opening
from kinectgait.capture.mkv.kinect_calibration import read_rig
from kinectgait.capture.mkv.layout import CALIBRATION_NAME, COLOUR, DEPTH, IMU, INFRARED, RIG_NAME
from kinectgait.capture.mkv.rig_file import rig_from_json, rig_json
from kinectgait.core.geometry.camera import Rig
from kinectgait.core.version import __version__

OWN_MODE = "AS_CALIBRATED"  # the mode of a camera other than a Kinect, whose calibration gives its sizes
TRACK_NUMBERS = {COLOUR: 1, DEPTH: 2, INFRARED: 3, IMU: 4}
VIDEO_TRACK, SUBTITLE_TRACK = 1, 17
TICK_NS = 1000
MATROSKA_EPOCH = datetime(2001, 1, 1, tzinfo=timezone.utc)
BITMAP_INFO = struct.Struct("<IiiHH4sI16x")

FILE_START = element(
    Id.EBML,
    element(Id.DOC_TYPE, "matroska"),
    element(Id.DOC_TYPE_VERSION, 2),
    element(Id.DOC_TYPE_READ_VERSION, 2),
)


@dataclass(frozen=True, kw_only=True)
class Setup:
    """How a depth camera is run. Modes are those of `read_rig`, or `OWN_MODE`; colour is stored as JPEG."""

    calibration: bytes
    depth_mode: str
    colour_mode: str | None
    rate_hz: float  # Microsoft's reader takes 5, 15 and 30
    infrared: bool = True
    imu: bool = True

    @classmethod
    def of_rig(cls, rig: Rig, rate_hz: float) -> "Setup":
        """For any camera but a Kinect or a Femto."""
        colour_mode = OWN_MODE if rig.colour else None
        return cls(
            calibration=rig_json(rig),
            depth_mode=OWN_MODE,
            colour_mode=colour_mode,
            rate_hz=rate_hz,
            infrared=False,
        )

    @property
    def is_kinect(self) -> bool:
        return self.depth_mode != OWN_MODE

    def rig(self) -> Rig:
        if not self.is_kinect:
            return rig_from_json(self.calibration)
        return read_rig(self.calibration, self.depth_mode, self.colour_mode)


def segment_head(setup: Setup, began: datetime, duration_us: int | None, cues_at: int | None) -> bytes:
    """All before the first image. Its length is the same whether or not the last two are known yet."""
    sections = {
        Id.INFO: _info(began, duration_us),
        Id.TRACKS: element(Id.TRACKS, *_tracks(setup)),
        Id.ATTACHMENTS: element(Id.ATTACHMENTS, _calibration(setup)),
        Id.TAGS: element(Id.TAGS, *_tags(setup)),
    }
    at = len(element(Id.SEEK_HEAD)) + (len(sections) + 1) * len(_seek(Id.CUES, 0))
    seeks = []
    for name, section in sections.items():
        seeks.append(_seek(name, at))
        at += len(section)
    cues = _seek(Id.CUES, cues_at or 0)
    index = element(Id.SEEK_HEAD, *seeks, cues) if cues_at else element(Id.SEEK_HEAD, *seeks) + _void(cues)
    return index + b"".join(sections.values())


def _seek(name: Id, position: int) -> bytes:
    return element(Id.SEEK, element(Id.SEEK_ID, name.encoded), element(Id.SEEK_POSITION, position))


def _void(replaced: bytes) -> bytes:
    return element(Id.VOID, bytes(len(replaced) - len(opening(Id.VOID, 0))))


def _info(began: datetime, duration_us: int | None) -> bytes:
    duration = element(Id.DURATION, float(duration_us or 0))
    return element(
        Id.INFO,
        element(Id.TIMESTAMP_SCALE, TICK_NS),
        element(Id.MUXING_APP, "kinectgait"),
        element(Id.WRITING_APP, f"kinectgait {__version__}"),
        element(Id.DATE_UTC, max(round((began - MATROSKA_EPOCH).total_seconds() * 1e9), 0)),
        duration if duration_us else _void(duration),
    )


def _tracks(setup: Setup) -> list[bytes]:
    rig, tracks = setup.rig(), []
    depth_size = rig.depth.size
    if rig.colour:
        tracks.append(_video(COLOUR, rig.colour.size, setup.rate_hz))
    tracks.append(_video(DEPTH, depth_size, setup.rate_hz))
    if setup.infrared:
        tracks.append(_video(INFRARED, depth_size, setup.rate_hz))
    if setup.imu:
        tracks.append(_track(IMU, SUBTITLE_TRACK, "S_K4A/IMU"))
    return tracks


def _video(kind: str, size: tuple[int, int], rate_hz: float) -> bytes:
    fourcc, bits, image_bytes = (b"MJPG", 24, 0) if kind == COLOUR else (b"b16g", 16, 2 * size[0] * size[1])
    return _track(
        kind,
        VIDEO_TRACK,
        "V_MS/VFW/FOURCC",
        element(Id.CODEC_PRIVATE, BITMAP_INFO.pack(BITMAP_INFO.size, *size, 1, bits, fourcc, image_bytes)),
        element(Id.DEFAULT_DURATION, int(1e9 / rate_hz)),
        element(Id.VIDEO, element(Id.PIXEL_WIDTH, size[0]), element(Id.PIXEL_HEIGHT, size[1])),
    )


def _track(kind: str, track_type: int, codec: str, *details: bytes) -> bytes:
    return element(
        Id.TRACK_ENTRY,
        element(Id.TRACK_NUMBER, TRACK_NUMBERS[kind]),
        element(Id.TRACK_UID, TRACK_NUMBERS[kind]),
        element(Id.TRACK_TYPE, track_type),
        element(Id.NAME, kind),
        element(Id.CODEC_ID, codec),
        *details,
    )


def _calibration(setup: Setup) -> bytes:
    return element(
        Id.ATTACHED_FILE,
        element(Id.FILE_NAME, CALIBRATION_NAME if setup.is_kinect else RIG_NAME),
        element(Id.FILE_MEDIA_TYPE, "application/octet-stream"),
        element(Id.FILE_UID, 1),
        element(Id.FILE_DATA, setup.calibration.rstrip(b"\0")),
    )


def _tags(setup: Setup) -> list[bytes]:
    modes = {
        COLOUR: setup.colour_mode and f"MJPG_{setup.colour_mode}",
        DEPTH: setup.depth_mode,
        INFRARED: "ACTIVE" if setup.infrared else None,
        IMU: "ON" if setup.imu else None,
    }
    tags = [_tag("K4A_START_OFFSET_NS", "0")]
    for kind, mode in modes.items():
        if mode:
            target = element(Id.TAG_TRACK_UID, TRACK_NUMBERS[kind])
            tags.append(_tag(f"K4A_{kind}_TRACK", str(TRACK_NUMBERS[kind]), target))
            tags.append(_tag(f"K4A_{kind}_MODE", mode, target))
    return tags


def _tag(name: str, value: str, *targets: bytes) -> bytes:
    pair = element(Id.SIMPLE_TAG, element(Id.TAG_NAME, name), element(Id.TAG_STRING, value))
    return element(Id.TAG, element(Id.TARGETS, *targets), pair)
