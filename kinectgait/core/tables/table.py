"""The one reader of every table: any encoding, separator and decimal mark, under any title.

A column is given by its index, or by its name in any letter case and punctuation.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import TypeVar

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.errors import InputError
from kinectgait.core.tables.cells import (
    UNKNOWN,
    DecimalMark,
    day_comes_first,
    decimal_mark,
    key,
    to_date,
    to_number,
)
from kinectgait.core.tables.content import Text, decode, read_bytes
from kinectgait.core.tables.csv_out import unguarded
from kinectgait.core.tables.header import find_header
from kinectgait.core.tables.records import SAMPLE_ROWS, Records, split_records

Column = int | str
Value = TypeVar("Value")

MAX_CELLS = 40_000_000
SHOWN_CHARACTERS = 40
# Western words hold accents singly or in pairs. Longer runs, and these signs, betray another code page.
_MISREAD = re.compile(r"[^\x00-\x7f]{3}|[\ufffd¡-¬¯³¶¸¹¼-¿†‡ˆ‰‹›˜]")
_BLOCK_ROWS = 256  # one oddly spelt number sends only its block the slow way


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    header: tuple[str, ...]
    units: tuple[str, ...]  # from a row of units under the header; else empty texts
    preamble: tuple[tuple[str, ...], ...]  # the rows above the header
    records: Records
    decimal: DecimalMark | None
    guessed_encoding: bool

    def __len__(self) -> int:
        return len(self.records.rows)

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that is there."""
        keys = [key(name) for name in self.header]
        for name in names:
            if keys.count(key(name)) > 1:
                raise InputError(f"{self.name} has two columns named {name}. Remove or rename one.")
            if key(name) in keys:
                return keys.index(key(name))
        return None

    def require(self, *names: str) -> int:
        found = self.find(*names)
        if found is None:
            raise InputError(f"{self.name} has no column named {names[0]}, only {self.listing()}. Add it.")
        return found

    def listing(self) -> str:
        """The first few names, for a message."""
        return ", ".join(map(_shown, self.header[:8])) + (" and more" if len(self.header) > 8 else "")

    def texts(self, column: Column) -> list[str]:
        """The cells without the spaces around them; "" where empty."""
        cells = self._cells(self._index(column))
        for row, cell in enumerate(cells if self.guessed_encoding else ()):
            if _MISREAD.search(cell):
                raise self.error(row, column, "is in an unknown encoding. Save the file as CSV UTF-8")
        return [unguarded(cell) for cell in cells]

    def numbers(self, column: Column) -> Floats:
        """NaN where the cell is empty or says so, as NA does."""
        return self.matrix([column])[:, 0]

    def is_numeric(self, column: Column) -> bool:
        """Whether most of the cells that hold anything hold a number."""
        known = [cell for cell in self._cells(self._index(column)) if cell.lower() not in UNKNOWN]
        count = 0
        for cell in known:
            with suppress(ValueError):
                to_number(cell, self.decimal or ".")
                count += 1
        return count > len(known) / 2

    def matrix(self, columns: Sequence[Column]) -> Floats:
        """(rows, columns) of numbers, much faster than a column at a time."""
        indices = [self._index(column) for column in columns]
        values = np.empty((len(self), len(indices)))
        for start in range(0, len(self) if indices else 0, _BLOCK_ROWS):
            rows = range(start, min(start + _BLOCK_ROWS, len(self)))
            try:
                values[start : rows.stop] = self._plain_numbers(rows, indices)
            except ValueError:
                values[start : rows.stop] = [self._spelt_numbers(row, indices) for row in rows]
        return values

    def dates(self, column: Column) -> list[date | None]:
        day_first = day_comes_first(self.texts(column))
        return self.parsed(column, lambda cell: to_date(cell, day_first))

    def parsed(self, column: Column, parse: Callable[[str], Value]) -> list[Value | None]:
        """None where unknown. A ValueError from `parse` ends the sentence that names line and value."""
        values: list[Value | None] = []
        for row, cell in enumerate(self.texts(column)):
            try:
                values.append(None if cell.lower() in UNKNOWN else parse(cell))
            except ValueError as problem:
                raise self.error(row, column, str(problem)) from None
        return values

    def line(self, row: int) -> int:
        return self.records.lines[row]

    def error(self, row: int, column: Column, problem: str) -> InputError:
        """An error that names the line, column and value, and goes on with `problem`: "is too old"."""
        index = self._index(column)
        place = f"{self.name}, line {self.line(row)}, column {_shown(self.header[index]) or index + 1}"
        return InputError(f'{place}: "{_shown(self._row(row)[index].strip())}" {problem}.')

    def without_cut_row(self) -> "Table":
        """Without a last row that stops short, whose last number may have lost digits."""
        rows, separator = self.records.rows, self.records.separator
        if len(rows) < 2 or rows[-1].count(separator) >= min(row.count(separator) for row in rows[:-1]):
            return self
        return replace(self, records=Records(rows[:-1], self.records.lines[:-1], separator))

    def _index(self, column: Column) -> int:
        return self.require(column) if isinstance(column, str) else column

    def _row(self, row: int) -> list[str]:
        cells = self.records.rows[row].split(self.records.separator)
        return cells + [""] * (len(self.header) - len(cells))

    def _cells(self, index: int) -> list[str]:
        split = (row.split(self.records.separator, index + 1) for row in self.records.rows)
        return [cells[index].strip() if index < len(cells) else "" for cells in split]

    def _plain_numbers(self, rows: range, indices: list[int]) -> Floats:
        values = np.loadtxt(
            self._plain_rows(rows), delimiter=self.records.separator, usecols=indices, comments=None, ndmin=2
        )
        if np.isinf(values).any():
            raise ValueError("infinite")
        return values

    def _plain_rows(self, rows: range) -> Iterator[str]:
        separator = self.records.separator
        empty, filled = separator * 2, f"{separator}nan{separator}"
        for row in self.records.rows[rows.start : rows.stop]:
            if self.decimal == ",":
                row = row.replace(".", "_").replace(",", ".")  # a point here groups thousands: not plain
            yield f"{separator}{row}{separator}".replace(empty, filled).replace(empty, filled)[1:]

    def _spelt_numbers(self, row: int, indices: list[int]) -> list[float]:
        cells, values = self._row(row), []
        for index in indices:
            try:
                values.append(to_number(cells[index], self.decimal))
            except ValueError as problem:
                raise self.error(row, index, str(problem)) from None
        return values


def read_table(path: Path) -> Table:
    return parse_table(decode(read_bytes(path), path.name))


def parse_table(text: Text) -> Table:
    records = split_records(text)
    if not records.rows:
        raise InputError(f"{text.name} is empty. Save or copy it again.")
    start = [_split(row, records.separator) for row in records.rows[:SAMPLE_ROWS]]
    header = find_header(start)
    if header is None:
        raise InputError(f"{text.name} has no row that names its columns. Add one above the values.")
    table = table_under(header.names, records, header.first_data_row, text)
    return replace(table, units=header.units, preamble=tuple(map(tuple, start[: header.row])))


def table_under(names: tuple[str, ...], records: Records, first_row: int, text: Text) -> Table:
    """The rows from `first_row` on, under names that the caller knows."""
    body = _body(records, first_row, len(names), text.name)
    return Table(text.name, names, ("",) * len(names), (), body, _decimal(body), text.guessed)


def _split(row: str, separator: str) -> list[str]:
    return [cell.strip() for cell in row.split(separator)]


def _body(records: Records, first: int, width: int, name: str) -> Records:
    """The rows of data, without remarks and a closing row of totals."""
    rows, separator = records.rows, records.separator
    kept = [at for at in range(first, len(rows)) if not rows[at].startswith("# ")]
    if kept and key(rows[kept[-1]].split(separator)[0]) in ("total", "totals", "sum"):
        kept.pop()
    if len(kept) * width > MAX_CELLS:
        raise InputError(f"{name} has more than {MAX_CELLS:,} cells. Split it into shorter files.")
    for at in kept:
        if rows[at].count(separator) >= width and any(_split(rows[at], separator)[width:]):
            raise InputError(
                f"{name}, line {records.lines[at]}: there are more cells than the {width} that the header "
                "names. Put quotes around values that hold the separator, such as a decimal comma."
            )
    return Records([rows[at] for at in kept], [records.lines[at] for at in kept], separator)


def _decimal(body: Records) -> DecimalMark | None:
    if body.separator == "," or not any("," in row for row in body.rows):
        return "."
    spread = body.rows[:: 1 + len(body.rows) // SAMPLE_ROWS]
    shown = decimal_mark(cell for row in spread for cell in _split(row, body.separator))
    # Spreadsheets write semicolons just where the comma is taken by the decimals.
    return shown or ("," if body.separator == ";" else None)


def _shown(cell: str) -> str:
    start = "".join(letter if letter.isprintable() else "?" for letter in cell[:SHOWN_CHARACTERS])
    return f"{start}..." if len(cell) > SHOWN_CHARACTERS else start
