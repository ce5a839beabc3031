"""The little of Matroska's binary format (RFC 9559) that PyAV does not offer."""

import struct
from enum import IntEnum
from pathlib import Path

MAGIC = b"\x1a\x45\xdf\xa3"
UNKNOWN_SIZE = 2**56 - 1
HEAD_BYTES = 256  # hold the EBML header and the start of the segment


class Id(IntEnum):
    EBML = 0x1A45DFA3
    DOC_TYPE = 0x4282
    DOC_TYPE_VERSION = 0x4287
    DOC_TYPE_READ_VERSION = 0x4285
    SEGMENT = 0x18538067
    SEEK_HEAD = 0x114D9B74
    SEEK = 0x4DBB
    SEEK_ID = 0x53AB
    SEEK_POSITION = 0x53AC
    INFO = 0x1549A966
    TIMESTAMP_SCALE = 0x2AD7B1
    DURATION = 0x4489
    DATE_UTC = 0x4461
    MUXING_APP = 0x4D80
    WRITING_APP = 0x5741
    TRACKS = 0x1654AE6B
    TRACK_ENTRY = 0xAE
    TRACK_NUMBER = 0xD7
    TRACK_UID = 0x73C5
    TRACK_TYPE = 0x83
    NAME = 0x536E
    CODEC_ID = 0x86
    CODEC_PRIVATE = 0x63A2
    DEFAULT_DURATION = 0x23E383
    VIDEO = 0xE0
    PIXEL_WIDTH = 0xB0
    PIXEL_HEIGHT = 0xBA
    ATTACHMENTS = 0x1941A469
    ATTACHED_FILE = 0x61A7
    FILE_NAME = 0x466E
    FILE_MEDIA_TYPE = 0x4660
    FILE_DATA = 0x465C
    FILE_UID = 0x46AE
    TAGS = 0x1254C367
    TAG = 0x7373
    TARGETS = 0x63C0
    TAG_TRACK_UID = 0x63C5
    SIMPLE_TAG = 0x67C8
    TAG_NAME = 0x45A3
    TAG_STRING = 0x4487
    CLUSTER = 0x1F43B675
    TIMESTAMP = 0xE7
    SIMPLE_BLOCK = 0xA3
    CUES = 0x1C53BB6B
    CUE_POINT = 0xBB
    CUE_TIME = 0xB3
    CUE_TRACK_POSITIONS = 0xB7
    CUE_TRACK = 0xF7
    CUE_CLUSTER_POSITION = 0xF1
    VOID = 0xEC

    @property
    def encoded(self) -> bytes:
        return self.to_bytes((self.bit_length() + 7) // 8, "big")


def opening(name: Id, size: int) -> bytes:
    """What stands before an element's content. Sizes have one width, so they can be rewritten in place."""
    return name.encoded + (1 << 56 | size).to_bytes(8, "big")


def element(name: Id, *parts: bytes | str | int | float) -> bytes:
    content = b"".join(_encode(part) for part in parts)
    return opening(name, len(content)) + content


def _encode(value: bytes | str | int | float) -> bytes:
    if isinstance(value, int):
        return value.to_bytes(8, "big")
    if isinstance(value, float):
        return struct.pack(">d", value)
    return value.encode() if isinstance(value, str) else value


def is_finished(path: Path) -> bool:
    """Whether the file ends where its header says, which a crash or a partial copy breaks."""
    with path.open("rb") as file:
        head = file.read(HEAD_BYTES)
    at = head.find(Id.SEGMENT.encoded) + len(Id.SEGMENT.encoded)
    if not len(Id.SEGMENT.encoded) <= at < len(head):
        return False
    width = 9 - head[at].bit_length()
    size = int.from_bytes(head[at : at + width], "big") & ((1 << 7 * width) - 1)
    return at + width + size == path.stat().st_size
