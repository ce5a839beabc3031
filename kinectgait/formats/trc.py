"""The markers of a TRC file, as Motion Analysis and OpenSim write it."""

import re
from dataclasses import replace

from kinectgait.core.errors import InputError
from kinectgait.core.tables.cells import key
from kinectgait.core.tables.clock import RATES_HZ, rate_unused, usual_step
from kinectgait.core.tables.content import Text, cut_short
from kinectgait.core.tables.records import split_records
from kinectgait.core.tables.table import Table, table_under
from kinectgait.formats.points import Points

HEAD_ROWS = 12
ROUNDING_S = 0.0051  # some programs write times with only two decimals


def is_trc(text: Text) -> bool:
    return re.match(r"\W*PathFileType", text.body[:200], re.IGNORECASE) is not None


def trc_points(text: Text, rate_hz: float | None) -> Points:
    records = split_records(text)
    head = [[cell.strip() for cell in row.split(records.separator)] for row in records.rows[:HEAD_ROWS]]
    at = next((at for at, row in enumerate(head) if key(row[0]) == "frame"), 0)
    labels = tuple(filter(None, head[at][2:]))
    if at < 2 or not labels:
        raise InputError(f"{text.name} is a TRC file with no row of marker names. Export it again.")
    stated = dict(zip(map(key, head[at - 2]), head[at - 1], strict=False))
    names = ("Frame#", "Time", *(f"{label} {axis}" for label in labels for axis in "XYZ"))
    table = table_under(names, records, at + 2, text)
    frames = _stated(stated.get("numframes", ""))
    # Rows may stop at their last seen marker, so a short last row alone does not show a cut.
    cut = len(table) < frames or not text.body.endswith("\n")
    whole = table.without_cut_row() if cut else table
    if not len(whole):
        raise InputError(f"{text.name} is a TRC file with no frames. Export it again.")
    points = _points(whole, labels, _stated(stated.get("datarate", "")))
    notices = rate_unused(points.time_s, rate_hz)
    if len(whole) < frames:
        notices += (cut_short(text.name),)
    return replace(points, unit=stated.get("units", ""), notices=notices)


def _points(table: Table, labels: tuple[str, ...], stated_hz: float) -> Points:
    values = table.matrix(range(len(table.header)))
    frame, time_s = (values[:, :2] - values[0, :2]).T
    if RATES_HZ[0] <= stated_hz <= RATES_HZ[1]:
        rounded = not (abs(frame / stated_hz - time_s) > ROUNDING_S).any()
        time_s = frame / stated_hz if rounded or not usual_step(time_s) else time_s
    return Points(table.name, labels, time_s, values[:, 2:].reshape(len(table), -1, 3))


def _stated(cell: str) -> float:
    """A number of the header; 0 if it is none."""
    return float(cell.replace(",", ".")) if re.fullmatch(r"[0-9]{1,9}([.,][0-9]*)?", cell) else 0.0
