"""Which kind of footage a file or folder is, and what the user states of it. Quick to import."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal
from zipfile import ZipFile

from kinectgait.capture.bundle import open_zip, plain_name
from kinectgait.capture.mkv.ebml import MAGIC
from kinectgait.core.errors import InputError

Kind = Literal["depth folder", "stray scanner", "record3d", "realsense", "matroska", "video"]

DEPTH_LIST, ODOMETRY, MATRIX = "depth.txt", "odometry.csv", "camera_matrix.csv"
MARKS: dict[str, Kind] = {DEPTH_LIST: "depth folder", ODOMETRY: "stray scanner", "rgbd/0.jpg": "record3d"}
HEAD_BYTES = 4096
# Where each container shows itself: MP4 and QuickTime, AVI, ASF, FLV, MPEG, Ogg.
VIDEO_SIGNATURES = (
    *((4, atom) for atom in (b"ftyp", b"moov", b"mdat", b"wide", b"free", b"skip")),
    (8, b"AVI "),
    (0, b"\x30\x26\xb2\x75"),
    (0, b"FLV\x01"),
    (0, b"\x00\x00\x01\xba"),
    (0, b"OggS"),
)
TRANSPORT_STREAMS = ((0, 188), (4, 192))  # first sync byte and packet length of .ts and .mts
ROS_BAG, SQLITE, ZIP = b"#ROSBAG V2.0", b"SQLite format 3\0", b"PK\x03\x04"
ROS_2_COLUMN = b"serialization_format"  # it tells a .db3 recording from any other database


def footage_kind(path: Path) -> Kind | None:
    """None for anything else. Footage that is recognised may still be damaged."""
    if path.is_dir():
        return folder_kind(path)
    head = _head(path)
    if head.startswith(MAGIC):
        return "matroska"
    if head.startswith(ROS_BAG) or (head.startswith(SQLITE) and ROS_2_COLUMN in head):
        return "realsense"
    if head.startswith(ZIP):
        with open_zip(path) as archive:
            return zipped_kind(path, archive)[0]
    is_stream = any(head[start::length][:3] == b"GGG" for start, length in TRANSPORT_STREAMS)
    is_signed = any(head.startswith(mark, at) for at, mark in VIDEO_SIGNATURES)
    # Text can spell a signature by chance, but holds no zero byte.
    return "video" if (is_stream or is_signed) and b"\0" in head else None


def folder_kind(path: Path) -> Kind | None:
    """None unless `path` is a folder that holds one recording, or the remains of one."""
    try:
        if (path / DEPTH_LIST).is_file():
            return "depth folder"
        tables, depth = sum((path / name).is_file() for name in (ODOMETRY, MATRIX)), (path / "depth").is_dir()
        return "stray scanner" if tables + depth > 1 else None
    except OSError:
        return None


def is_zip(path: Path) -> bool:
    return not path.is_dir() and _head(path).startswith(ZIP)


def zipped_kind(path: Path, archive: ZipFile) -> tuple[Kind | None, str]:
    """The recording in a ZIP, and the folder within it that holds the recording."""
    names = set(map(plain_name, archive.namelist()))
    found: set[tuple[Kind, str]] = {
        (kind, name.removesuffix(mark))
        for name in names
        for mark, kind in MARKS.items()
        if f"/{name}".endswith(f"/{mark}")
    }
    if len(found) > 1:
        raise InputError(f"{path.name} holds {len(found)} recordings. Unpack it, or zip each on its own.")
    return found.pop() if found else ("record3d" if "metadata" in names else None, "")


def _head(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(HEAD_BYTES)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the file's name.") from error


@dataclass(frozen=True)
class Stated:
    lens_px: tuple[float, ...] | None = None  # fx, fy, cx, cy
    fov_deg: float | None = None
    depth_unit_m: float | None = None


NOTHING_STATED = Stated()
