"""Which worn sensors a table's columns belong to."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from kinectgait.core.errors import InputError
from kinectgait.core.skeleton import Side
from kinectgait.core.tables.cells import words
from kinectgait.core.tables.content import decode, read_start
from kinectgait.core.tables.table import Table, parse_table
from kinectgait.formats.point_table import names_a_body

Signal = Literal["acceleration", "rotation", "orientation"]
Site = Literal["foot", "thigh", "shank", "elsewhere"]

START_BYTES = 64 * 1024
SIGNALS: dict[Signal, str] = {
    "orientation": r"q|quat|quaternion|ori|orientation",
    "rotation": r"g|w|gyr|gyro|gyroscope|omega|angular|angvel",
    "acceleration": r"a|acc|accel|accelerometer|acceleration",
}
SITES: dict[Site, str] = {
    "thigh": r"thigh|femur|upperleg",
    "shank": r"shank|shin|tibia|calf|lowerleg",
    "elsewhere": r"lumbar|back|waist|hip|pelvis|sacrum|trunk|chest|sternum|head|wrist|(fore)?arm|hand|pocket",
}
SIDE_WORDS: dict[str, Side] = {
    "left": "left",
    "l": "left",
    "lf": "left",
    "right": "right",
    "r": "right",
    "rf": "right",
}
DERIVED = {"free", "linear", "lin", "user", "earth", "global", "mag", "magnetometer"}  # not the raw signal
_BRACKETED_UNIT = re.compile(r"[\[(](?![wxyz0-4][\])])[^\])]*[\])]", re.IGNORECASE)
_JOINED = re.compile(r"(a|g|w|q|acc|accel|gyr|gyro|quat)([wxyz])")


@dataclass(frozen=True)
class Channel:
    """One signal of one sensor. Its columns are x, y, z; a quaternion's begin with the scalar."""

    site: Site
    side: Side | None
    signal: Signal
    columns: tuple[int, ...]


def is_sensor_file(path: Path) -> bool:
    """Whether the header names sensor signals. False if unreadable: the file's reader will say why."""
    try:
        start = read_start(path, START_BYTES)
        text = decode(start, path.name)
        whole_rows = text.body.rpartition("\n")[0] if len(start) == START_BYTES else text.body
        table = parse_table(replace(text, body=whole_rows))
    except InputError:
        return False
    # Body trackers also write quaternions, and laboratories their markers' accelerations.
    return not names_a_body(table) and any(
        channel.signal != "orientation" or channel.site in ("thigh", "shank") for channel in channels(table)
    )


def channels(table: Table) -> list[Channel]:
    axes: dict[tuple[Site, Side | None, Signal, tuple[str, ...]], dict[str, int]] = {}
    for column, name in enumerate(table.header):
        parts = _parts(name)
        axis = next((part for part in reversed(parts) if part in list("wxyz")), None)
        axis = axis or next((part for part in reversed(parts) if part in list("01234")), None)
        if axis is None or DERIVED & set(parts):
            continue
        parts.pop(len(parts) - 1 - parts[::-1].index(axis))
        site, side = (_site(parts), next((SIDE_WORDS[part] for part in parts if part in SIDE_WORDS), None))
        bare: Signal | None = "orientation" if site in ("thigh", "shank") else None  # as in thigh_w
        signal = next((s for s, names in SIGNALS.items() if any(re.fullmatch(names, p) for p in parts)), bare)
        if signal:
            stem = tuple(part for part in parts if part.isdigit())  # tells sensor 1 from sensor 2
            axes.setdefault((site, side, signal, stem), {}).setdefault(axis, column)
    found = []
    for (site, side, signal, _), columns in axes.items():
        orders = ("wxyz", "0123", "1234") if signal == "orientation" else ("xyz",)
        if order := next((order for order in orders if columns.keys() >= set(order)), None):
            found.append(Channel(site, side, signal, tuple(columns[axis] for axis in order)))
    return found


def _parts(name: str) -> list[str]:
    parts: list[str] = []
    for word in words(_BRACKETED_UNIT.sub(" ", name[:200])):
        joined = _JOINED.fullmatch(word)
        parts += joined.groups() if joined else [word]
    return parts


def _site(parts: Sequence[str]) -> Site:
    """The body site that a column names; the foot if it names none."""
    both = [*parts, *map(str.__add__, parts, parts[1:])]
    return next((site for site, names in SITES.items() if any(re.fullmatch(names, p) for p in both)), "foot")
