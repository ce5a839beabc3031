"""The points of a table: three columns for each joint or marker, or a row for each."""

import re
from dataclasses import replace

import numpy as np

from kinectgait.core.arrays import Floats, Ints
from kinectgait.core.errors import InputError
from kinectgait.core.tables.cells import key
from kinectgait.core.tables.clock import row_times
from kinectgait.core.tables.content import cut_short
from kinectgait.core.tables.table import Table
from kinectgait.formats.landmarks import find_people
from kinectgait.formats.points import MAX_POINTS, Points

USUAL_HZ = 40.0
BODY_COLUMNS = (
    "body idx",
    "body id",
    "body index",
    "body",
    "tracking id",
    "skeleton id",
    "person id",
    "person",
)
LABEL_COLUMNS = ("joint", "joint name", "joint type", "marker", "marker name", "landmark")
STATES = {
    "nottracked": 0.0,
    "none": 0.0,
    "inferred": 1.0,
    "low": 1.0,
    "tracked": 2.0,
    "medium": 2.0,
    "high": 2.0,
}
SEEN_STATE = 2.0
_UNIT = re.compile(r"[\s_(\[]+(mm|cm|m|in|inch|inches|ft|px|pixels?)[)\]]?$")
_FIELDS = r"x|y|z|c|conf|confidence(?:[ _]?level)?|(?:tracking[ _]?)?state|score|visibility"
_FIELD_LAST = re.compile(rf"(.*?)[\W_]*(?:pos(?:ition)?[\W_]*)?({_FIELDS})\W*")
_FIELD_FIRST = re.compile(r"([xyz])[\W_]+(.+)")


def names_a_body(table: Table) -> bool:
    """Whether the columns place both feet."""
    return bool(find_people(list(_fields(table)[0])))


def table_points(table: Table, rate_hz: float | None) -> Points:
    whole = table.without_cut_row()
    fields, unit = _fields(whole)
    label_column = whole.find(*LABEL_COLUMNS) if "" in fields else None
    if label_column is None:
        fields.pop("", None)
    if not fields:
        raise InputError(
            f"{table.name} holds no joints, markers or sensor signals: its columns are {table.listing()}. "
            "A skeleton needs x, y and z columns for each joint, named like KneeLeft_x or LHEE (x)."
        )
    if not len(whole):
        raise InputError(f"{table.name} has no rows under its header. Export it again.")
    time_s, notices = row_times(whole, rate_hz, USUAL_HZ)
    position = whole.matrix([columns[axis] for columns in fields.values() for axis in "xyz"])
    points = Points(
        table.name,
        tuple(fields),
        time_s,
        position.reshape(len(whole), -1, 3),
        _confidence(whole, [columns.get("c") for columns in fields.values()]),
        _bodies(whole),
        unit,
        (*notices, cut_short(table.name)) if len(whole) < len(table) else notices,
    )
    return points if label_column is None else _gathered(points, whole.texts(label_column))


def _fields(table: Table) -> tuple[dict[str, dict[str, int]], str]:
    """Each label's columns, by x, y, z and c for its confidence; and the unit, if one is stated."""
    fields: dict[str, dict[str, int]] = {}
    stated = ""
    for column, name in enumerate(table.header):
        name = name[:200].lower()
        unit = _UNIT.search(name)
        name = name[: unit.start()] if unit else name
        if found := _FIELD_FIRST.fullmatch(name):
            field, label = found.groups()
        elif found := _FIELD_LAST.fullmatch(name):
            label, field = found.groups()
        else:
            continue
        columns, field = fields.setdefault(label, {}), field if field in ("x", "y", "z") else "c"
        columns.setdefault(field, column)
        stated = stated or ((unit[1] if unit else table.units[column]) if field == "x" else "")
    return {label: columns for label, columns in fields.items() if columns.keys() >= set("xyz")}, stated


def _confidence(table: Table, columns: list[int | None]) -> Floats | None:
    """Kinects grade a joint 0 (out of view), 1 (guessed) or 2 (seen); other trackers from 0 to 1."""
    given = [column for column in columns if column is not None]
    if not given:
        return None
    if table.is_numeric(given[0]):
        values = table.matrix(given)
    else:
        values = np.array(
            [
                [STATES.get(key(c).split("confidence")[-1], np.nan) for c in table.texts(column)]
                for column in given
            ]
        ).T
    top = np.nanmax(values, initial=0)
    if not top:  # early body trackers left it unset
        return None
    confidence = np.ones((len(table), len(columns)))
    full = 1 if top <= 1 else SEEN_STATE if top <= SEEN_STATE + 1 else top
    confidence[:, [column is not None for column in columns]] = np.nan_to_num(values / full, nan=1).clip(0, 1)
    return confidence


def _bodies(table: Table) -> Ints | None:
    column = table.find(*BODY_COLUMNS)
    return None if column is None else np.unique(table.texts(column), return_inverse=True)[1]


def _gathered(points: Points, names: list[str]) -> Points:
    """From a row for each joint to a row for each frame and body."""
    labels, label = np.unique([name[:200] for name in names], return_inverse=True)
    body = np.zeros(len(names)) if points.body is None else points.body
    _, first, row = np.unique(np.c_[points.time_s, body], axis=0, return_index=True, return_inverse=True)
    if len(first) > len(names) / 2 or len(first) * len(labels) > MAX_POINTS:
        raise InputError(
            f"{points.name} has a row for each joint, but they do not share times. "
            "Give the joints of one frame the same time or frame number."
        )
    own = points.labels.index("")
    position, confidence = np.full((len(first), len(labels), 3), np.nan), np.ones((len(first), len(labels)))
    position[row, label] = points.position[:, own]
    if points.confidence is not None:
        confidence[row, label] = points.confidence[:, own]
    return replace(points.rows(first), labels=tuple(labels), position=position, confidence=confidence)
