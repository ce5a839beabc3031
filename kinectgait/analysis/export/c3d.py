"""Joints and foot events as C3D, with the event names that Vicon, Mokka and Visual3D use.

Written here because ezc3d cannot open a path with an accent on Windows. The tests read it back with ezc3d.
"""

import struct
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from kinectgait.analysis.export.sampling import Markers, even_markers
from kinectgait.core.files import whole
from kinectgait.core.skeleton import Skeleton
from kinectgait.core.version import __version__
from kinectgait.formats.c3d import BLOCK, INTEL, LARGEST_WORD, MAGIC, TEXT
from kinectgait.gait.walk import Walk

Value = str | Sequence[str] | np.ndarray | np.generic
Groups = Mapping[str, Mapping[str, Value]]
Event = tuple[float, str, str]  # time, context, label

MAX_ENTRIES = 255  # in one parameter; more go on in LABELS2 and so forth
FLOAT_SCALE = -0.1  # negative says that coordinates are floats
STRIKE, OFF = "Foot Strike", "Foot Off"


def write_c3d(path: Path, skeleton: Skeleton, walk: Walk) -> None:
    markers, events = even_markers(skeleton), foot_events(walk)
    blocks = len(_parameters(_groups(markers, events, 0))) // BLOCK
    frames, count = markers.position_m.shape[:2]
    last, data_block = min(frames, LARGEST_WORD), 2 + blocks
    header = struct.pack(
        "<BB5HfHHf", 2, MAGIC, count, 0, 1, last, 0, FLOAT_SCALE, data_block, 0, markers.rate_hz
    )
    unseen = np.isnan(markers.position_m).any(-1, keepdims=True)
    points = np.concatenate([np.where(unseen, 0, 1000 * markers.position_m), np.where(unseen, -1, 0)], -1)
    parts = (
        _padded(header),
        _parameters(_groups(markers, events, data_block)),
        _padded(points.astype("<f4").tobytes()),
    )
    with whole(path) as scratch:
        scratch.write_bytes(b"".join(parts))


def foot_events(walk: Walk) -> list[Event]:
    events = {}
    for step in walk.steps:
        lift_s = None if step.stance_s is None else step.contact_s + step.stance_s
        for time_s, label in ((step.toe_off_s, OFF), (step.contact_s, STRIKE), (lift_s, OFF)):
            if time_s is not None:  # one stance's end is the next swing's start
                events[round(time_s, 3), step.side, label] = (time_s, step.side.title(), label)
    return sorted(events.values())


def _groups(markers: Markers, events: list[Event], data_block: int) -> Groups:
    frames, rate_hz = len(markers.position_m), np.float32(markers.rate_hz)
    return {
        "POINT": {
            "USED": np.uint16(len(markers.names)),
            "FRAMES": np.uint16(min(frames, LARGEST_WORD)),
            "LONG_FRAMES": np.float32(frames),
            "DATA_START": np.uint16(data_block),
            "SCALE": np.float32(FLOAT_SCALE),
            "RATE": rate_hz,
            "UNITS": "mm",
            "X_SCREEN": "+X",
            "Y_SCREEN": "+Z",
            "LABELS": markers.names,
            "DESCRIPTIONS": [""] * len(markers.names),
        },
        "ANALOG": {"USED": np.uint16(0), "RATE": np.float32(0), "GEN_SCALE": np.float32(1)},
        "FORCE_PLATFORM": {"USED": np.uint16(0)},
        "TRIAL": {
            "ACTUAL_START_FIELD": np.array([1, 0], np.uint16),
            "ACTUAL_END_FIELD": np.array(divmod(frames, LARGEST_WORD + 1)[::-1], np.uint16),
            "CAMERA_RATE": rate_hz,
        },
        "MANUFACTURER": {"SOFTWARE": "kinectgait", "VERSION_LABEL": __version__},
        "EVENT_CONTEXT": {"USED": np.uint16(2), "LABELS": ["Left", "Right"]},
        "EVENT": {"USED": np.uint16(len(events)), **dict(_event_parameters(events))},
    }


def _event_parameters(events: list[Event]) -> Iterator[tuple[str, Value]]:
    for number, start in enumerate(range(0, len(events), MAX_ENTRIES), 1):
        times_s, contexts, labels = zip(*events[start : start + MAX_ENTRIES], strict=True)
        suffix = number if number > 1 else ""
        yield f"CONTEXTS{suffix}", contexts
        yield f"LABELS{suffix}", labels
        # Minutes and seconds, with the minutes left at 0: many readers look at the seconds alone.
        yield f"TIMES{suffix}", np.array([(0, time_s) for time_s in times_s], np.float32)


def _parameters(groups: Groups) -> bytes:
    entries = b""
    for number, (group, parameters) in enumerate(groups.items(), 1):
        entries += _entry(-number, group, b"")
        entries += b"".join(_entry(number, name, _value(value)) for name, value in parameters.items())
    body = _padded(bytes(4) + entries + bytes(2))  # an empty name ends the list
    return bytes([1, MAGIC, len(body) // BLOCK, INTEL]) + body[4:]


def _entry(group: int, name: str, value: bytes) -> bytes:
    """Its name, the distance to the next entry, its value and an empty description."""
    return struct.pack(f"<bb{len(name)}sH", len(name), group, name.encode(), len(value) + 3) + value + b"\0"


def _value(value: Value) -> bytes:
    """Its type, its shape with the fastest index first, and its data."""
    if isinstance(value, np.ndarray | np.generic):
        kind, shape = value.itemsize, value.shape[::-1]
        data = np.asarray(value, value.dtype.newbyteorder("<")).tobytes()
    elif isinstance(value, str):
        kind, shape, data = TEXT, (len(value),), value.encode()
    else:
        width = max([1, *map(len, value)])
        kind, shape, data = TEXT, (width, len(value)), "".join(text.ljust(width) for text in value).encode()
    return struct.pack("<bB", kind, len(shape)) + bytes(shape) + data


def _padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % BLOCK)
