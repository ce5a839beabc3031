"""The file that says where a tape measure puts each mark on the floor."""

import math
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from kinectgait.calibration.tape_table import read_tape_table, required_lengths_m
from kinectgait.core.errors import InputError, printable
from kinectgait.core.tables.table import Table

MAX_MARKS = 100
MAX_NAME = 20


@dataclass(frozen=True)
class Mark:
    name: str  # its id, or its line in the file
    along_m: float
    across_m: float  # to the left of someone who faces increasing `along_m`
    pixel: tuple[float, float] | None = None

    @property
    def marker_id(self) -> int | None:
        return int(self.name) if self.name.isdecimal() else None


def read_marks(path: Path) -> list[Mark]:
    table = read_tape_table(path)
    if len(table) > MAX_MARKS:
        raise InputError(f"{path.name} lists over {MAX_MARKS} marks. Ten along the walkway are enough.")
    along_m, across_m = (required_lengths_m(table, name, "m").tolist() for name in ("along", "across"))
    marks = [Mark(*row) for row in zip(_names(table), along_m, across_m, _pixels(table), strict=True)]
    if not marks:
        raise InputError(f"{path.name} lists no marks. Give each mark a row.")
    for (along, across), count in Counter(zip(along_m, across_m, strict=True)).items():
        if count > 1:
            raise InputError(
                f"{path.name} has two marks at along {along:g} m, across {across:g} m. Correct one."
            )
    for marker_id, count in Counter(mark.marker_id for mark in marks if not mark.pixel).items():
        if count > 1 and marker_id is not None:
            raise InputError(f"{path.name} lists marker {marker_id} twice. Give each marker one row.")
    return marks


def _names(table: Table) -> list[str]:
    column = table.find("id", "marker", "marker_id", "name")
    texts = [""] * len(table) if column is None else table.texts(column)
    # A spreadsheet may have turned 3 into 3.0.
    names = [printable(text).removesuffix(".0").removesuffix(",0")[:MAX_NAME] for text in texts]
    return [name or f"line {table.line(row)}" for row, name in enumerate(names)]


def _pixels(table: Table) -> list[tuple[float, float] | None]:
    if table.find("pixel_x", "pixel_y") is None:
        return [None] * len(table)
    pixels = table.matrix(["pixel_x", "pixel_y"])
    for row in np.flatnonzero(np.isnan(pixels).sum(1) == 1):
        raise InputError(
            f"{table.name}, line {table.line(int(row))}: give both pixel_x and pixel_y, or neither."
        )
    return [None if math.isnan(x) else (x, y) for x, y in pixels.tolist()]
