"""Which kind of footage a file or folder is, by its content. Quick to import, for early checks."""

import zipfile
from pathlib import Path
from typing import Literal

from kinectgait.capture.ebml import MAGIC
from kinectgait.errors import InputError

Kind = Literal["depth folder", "stray scanner", "record3d", "realsense", "matroska", "video"]

DEPTH_LIST, ODOMETRY = "depth.txt", "odometry.csv"
MARKS: dict[str, Kind] = {DEPTH_LIST: "depth folder", ODOMETRY: "stray scanner"}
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
    try:
        with path.open("rb") as file:
            head = file.read(HEAD_BYTES)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the file's name.") from error
    if head.startswith(MAGIC):
        return "matroska"
    if head.startswith(ROS_BAG) or (head.startswith(SQLITE) and ROS_2_COLUMN in head):
        return "realsense"
    if head.startswith(ZIP):
        return zipped_kind(path, head)[0]
    is_stream = any(head[start::length][:3] == b"GGG" for start, length in TRANSPORT_STREAMS)
    is_signed = any(head.startswith(mark, at) for at, mark in VIDEO_SIGNATURES)
    # Text can spell a signature by chance, but holds no zero byte.
    return "video" if (is_stream or is_signed) and b"\0" in head else None


def folder_kind(path: Path) -> Kind | None:
    """None unless `path` is a folder that holds one recording."""
    try:
        if (path / DEPTH_LIST).is_file():
            return "depth folder"
        return "stray scanner" if (path / ODOMETRY).is_file() and (path / "depth").is_dir() else None
    except OSError:
        return None


def zipped_kind(path: Path, head: bytes = b"") -> tuple[Kind | None, str]:
    """The recording in a ZIP, and the folder within it that holds the recording."""
    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        # Cut short: only its first name is known.
        return "record3d" if head.startswith((b"rgbd", b"metadata"), 30) else None, ""
    if any(name == "metadata" or name.startswith("rgbd/") for name in names):
        return "record3d", ""
    found = {
        (kind, name.removesuffix(mark))
        for name in names
        for mark, kind in MARKS.items()
        if name.rpartition("/")[2] == mark
    }
    if len(found) > 1:
        raise InputError(f"{path.name} holds {len(found)} recordings. Unpack it, or zip each on its own.")
    return found.pop() if found else (None, "")
