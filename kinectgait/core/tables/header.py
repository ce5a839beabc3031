"""Finding the names of a table's columns among its first rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from statistics import median_low

from kinectgait.core.tables.cells import is_number

Row = Sequence[str]

NAMED_SHARE = 0.7  # a header names most columns; a title or a line of export details does not
_UNIT = re.compile(
    r"[\[(].*[\])]|-|%|°|units?|[mcµuk]?(m|s|g)|sec|deg(rees?)?|rad|hz|y(ears?|rs?)?|\w+/(s|sec|min|m)\^?[2²]?"
)


@dataclass(frozen=True)
class Header:
    names: tuple[str, ...]
    units: tuple[str, ...]  # from a row of units under the names; else empty texts
    row: int  # of the names, or the lower of two rows of them
    first_data_row: int


def find_header(rows: Sequence[Row]) -> Header | None:
    """Titles and export details may stand above the names, and units below. None if no row names columns."""
    widths = [_filled(row) for row in rows]
    # The second try is for a table with a stray row that is too wide.
    return _find(rows, NAMED_SHARE * max(widths)) or _find(rows, NAMED_SHARE * median_low(widths))


def _find(rows: Sequence[Row], needed: float) -> Header | None:
    repeating = None
    for at, row in enumerate(rows):
        if _is_numeric(row):
            if repeating is not None:
                break
            if _filled(row) >= needed:
                # Columns may be named by numbers, as the points of a curve are, after a first that is not.
                return _header(rows, at, row) if row[0][:1].isalpha() else None
        elif _name_count(row) >= needed and not _is_remark(rows, at):
            return _header(rows, at, row)
        elif _filled(row) >= needed and not (repeating is not None and _is_units(row)):
            repeating = at
    return None if repeating is None else _header(rows, repeating, _with_groups(rows, repeating))


def _header(rows: Sequence[Row], at: int, names: Row) -> Header:
    has_units = at + 2 < len(rows) and _is_units(rows[at + 1]) and any(map(is_number, rows[at + 2]))
    units = [*(rows[at + 1] if has_units else ()), *[""] * len(names)][: len(names)]
    return Header(tuple(names), tuple(units), at, at + 1 + has_units)


def _with_groups(rows: Sequence[Row], at: int) -> Row:
    """Names that repeat (x, y, z, x, y, z), joined with the row above that best tells them apart."""
    choices = [rows[at]]
    for above in rows[:at]:
        if _filled(above) > 1 or not above[0]:
            groups: Iterator[str] = accumulate(
                [*above, *[""] * len(rows[at])], lambda last, cell: cell or last
            )
            choices.append([f"{group} {name}".strip() for group, name in zip(groups, rows[at], strict=False)])
    return max(choices, key=lambda names: len(set(names)))


def _filled(row: Row) -> int:
    return sum(map(bool, row))


def _name_count(row: Row) -> int:
    # A column of row numbers often goes without a name.
    return len({cell for cell in row if cell and not cell.endswith(":")}) + (not row[0])


def _is_numeric(row: Row) -> bool:
    return sum(map(is_number, row)) > _filled(row) / 2


def _is_remark(rows: Sequence[Row], at: int) -> bool:
    """A row after `# `, unless it is the last before the numbers: NumPy writes its header that way."""
    return rows[at][0].startswith("# ") and not (at + 1 < len(rows) and _is_numeric(rows[at + 1]))


def _is_units(row: Row) -> bool:
    return all(len(cell) < 20 and _UNIT.fullmatch(cell.lower()) for cell in row if cell)
