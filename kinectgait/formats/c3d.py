"""The points of a C3D file.

Compiled readers trust the counts in a file, so a damaged one can crash or hang them. Here every count is
checked against the bytes that are there. Forces, events and a laboratory's results are not read.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, takewhile

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.errors import InputError
from kinectgait.core.tables.clock import RATES_HZ
from kinectgait.core.tables.content import cut_short
from kinectgait.formats.points import Points

BLOCK = 512
MAGIC = 0x50
INTEL, DEC, MIPS = 84, 85, 86
TEXT, WORD, FLOAT = -1, 2, 4  # a parameter's type
LARGEST_WORD = 0xFFFF


@dataclass(frozen=True)
class _Numbers:
    """Numbers as the processor that wrote the file stores them."""

    processor: int

    def words(self, data: bytes | memoryview, kind: str = "u2") -> np.ndarray:
        return np.frombuffer(data, (">" if self.processor == MIPS else "<") + kind, len(data) // int(kind[1]))

    def floats(self, data: bytes | memoryview) -> Floats:
        if self.processor != DEC:
            return self.words(data, "f4")
        bits = self.words(data, "u4")
        return np.asarray((bits << 16 | bits >> 16).view("f4") / 4)


@dataclass(frozen=True)
class _Parameter:
    kind: int
    shape: tuple[int, ...]
    data: bytes

    def texts(self) -> list[str]:
        width = max(self.shape[0] if self.shape else 1, 1)
        starts = range(0, len(self.data) if self.kind == TEXT else 0, width)
        return [self.data[at : at + width].decode(errors="replace").strip(" \0") for at in starts]


def is_c3d(data: bytes) -> bool:
    return len(data) > 2 and data[0] > 0 and data[1] == MAGIC and 0 in data[:BLOCK]


def c3d_points(data: bytes, name: str) -> Points:
    start = (data[0] - 1) * BLOCK
    if len(data) < max(start + 4, BLOCK) or data[start + 3] not in (INTEL, DEC, MIPS):
        raise _damaged(name, "it has no parameters")
    numbers = _Numbers(data[start + 3])
    parameters = _parameters(data, start + 4, numbers)
    _, used, analog, first, last, _, _, _, data_block = map(int, numbers.words(data[:18]))
    scale, rate_hz = (float(numbers.floats(data[at : at + 4])[0]) for at in (12, 20))
    labels = _labels(parameters)[:used]
    if not used or not labels:
        raise InputError(f"{name} holds no labelled markers. Export it again with its trajectories.")
    if not (RATES_HZ[0] <= rate_hz <= RATES_HZ[1] and 0 < abs(scale) < np.inf and data_block > data[0]):
        raise _damaged(name, "its header cannot be right")
    body, width = memoryview(data)[(data_block - 1) * BLOCK :], 4 * used + analog
    values = numbers.floats(body) if scale < 0 else numbers.words(body, "i2")
    stated = _long_count(parameters, numbers) if last == LARGEST_WORD else last - first + 1
    frames = min(len(values) // width, stated or len(values))
    if frames < 1:
        raise _damaged(name, "it holds no frames")
    points = values[: frames * width].reshape(frames, width)[:, : 4 * len(labels)].reshape(frames, -1, 4)
    position = np.where(points[..., 3:] >= 0, points[..., :3], np.nan).astype(float)
    units = parameters["POINT:UNITS"].texts() if "POINT:UNITS" in parameters else []
    return Points(
        name,
        tuple(labels),
        np.arange(frames) / rate_hz,
        position if scale < 0 else position * scale,
        unit="".join(units[:1]),
        notices=(cut_short(name),) if frames < stated else (),
    )


def _damaged(name: str, how: str) -> InputError:
    return InputError(f"{name} is a damaged or cut-off C3D file: {how}. Copy or export it again.")


def _parameters(data: bytes, start: int, numbers: _Numbers) -> dict[str, _Parameter]:
    """The parameter section, keyed by `GROUP:NAME`."""
    entries = list(_entries(data[: start + 255 * BLOCK], start, numbers))
    groups = {-group: name for group, name, _ in entries if group < 0}
    parameters = {}
    for group, name, body in entries:
        if group in groups and len(body) >= 2:
            kind, shape = int.from_bytes(body[:1], "little", signed=True), tuple(body[2 : 2 + body[1]])
            size = abs(kind) * int(np.prod(shape, dtype=object))
            parameters[f"{groups[group]}:{name}"] = _Parameter(kind, shape, body[2 + len(shape) :][:size])
    return parameters


def _entries(data: bytes, at: int, numbers: _Numbers) -> Iterator[tuple[int, str, bytes]]:
    """Each entry points to the next, and only forward, so this ends."""
    while at + 2 <= len(data):
        letters, group = map(int, np.frombuffer(data, "i1", 2, at))
        link = at + 2 + abs(letters)
        if not letters or link + 2 > len(data):
            return
        step = int(numbers.words(data[link : link + 2])[0])
        name = data[at + 2 : link].decode("latin-1").upper()
        yield group, name, data[link + 2 : link + step if step else None]
        if not step:
            return
        at = link + step


def _labels(parameters: dict[str, _Parameter]) -> list[str]:
    """The point labels. One parameter holds 255; the rest go on in LABELS2 and so forth."""
    names = takewhile(parameters.__contains__, (f"POINT:LABELS{n if n > 1 else ''}" for n in count(1)))
    return [label for name in names for label in parameters[name].texts()]


def _long_count(parameters: dict[str, _Parameter], numbers: _Numbers) -> int:
    """The frames of a trial too long for the header to count; 0 if the file does not say."""
    ends = [parameters.get(f"TRIAL:ACTUAL_{end}_FIELD") for end in ("START", "END")]
    words = [numbers.words(end.data).tolist() for end in ends if end and end.kind == WORD]
    if [len(pair) for pair in words] == [2, 2]:
        first, last = (low + (high << 16) for low, high in words)
        return int(max(last - first + 1, 0))
    long = parameters.get("POINT:LONG_FRAMES")
    stated = numbers.floats(long.data) if long and long.kind == FLOAT else np.empty(0)
    return int(stated[0]) if len(stated) and 0 < stated[0] < np.inf else 0
