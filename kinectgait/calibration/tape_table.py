"""Tables typed from a tape measure."""

from pathlib import Path

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.errors import InputError
from kinectgait.core.tables.cells import key
from kinectgait.core.tables.table import Table, read_table

MAX_BYTES, MAX_ROWS = 1_000_000, 500
MAX_LENGTH_M = 10_000
METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001}


def read_tape_table(path: Path) -> Table:
    table = None if path.is_file() and path.stat().st_size > MAX_BYTES else read_table(path)
    if table is None or len(table) > MAX_ROWS:
        raise InputError(
            f"{path.name} is too large: it may have {MAX_ROWS} rows. Check that it is the right file."
        )
    return table


def lengths_m(table: Table, name: str) -> Floats | None:
    """The column `name_m`, `name_cm` or `name_mm`, in metres; None if there is none."""
    columns = [(at, unit) for unit in METRES if (at := _find(table, name, unit)) is not None]
    if len(columns) > 1:
        raise InputError(f"{table.name} gives {name} in two units. Remove one of the columns.")
    if not columns:
        if table.find(name) is not None:
            raise InputError(f"{table.name} does not say the unit of {name}. Name it {name}_m or {name}_cm.")
        return None
    at, unit = columns[0]
    values_m = table.numbers(at) * METRES[unit]
    for row in np.flatnonzero(abs(values_m) > MAX_LENGTH_M):
        raise table.error(int(row), at, "is too long for a tape. Correct it")
    return values_m


def required_lengths_m(table: Table, name: str, usual_unit: str) -> Floats:
    values_m = lengths_m(table, name)
    if values_m is None:
        raise InputError(
            f"{table.name} has no column named {name}_{usual_unit}, only {table.listing()}. Add it."
        )
    for row in np.flatnonzero(np.isnan(values_m)):
        raise InputError(
            f"{table.name}, line {table.line(int(row))}: {name} is empty. Fill it in, or remove the row."
        )
    return values_m


def _find(table: Table, name: str, unit: str) -> int | None:
    """The unit may also stand in a row under the names."""
    bare = table.find(name)
    return bare if bare is not None and key(table.units[bare]) == unit else table.find(f"{name}_{unit}")
