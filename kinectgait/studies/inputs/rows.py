"""A manifest or a table of measures: whose each row is, in which condition, and which rows are wanted."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from kinectgait.analysis.inputs import check_input
from kinectgait.core.arrays import Ints
from kinectgait.core.errors import InputError
from kinectgait.core.tables.table import Table, read_table
from kinectgait.studies.statistics.cohort import MAX_CONDITIONS, Factor

MAX_ROWS = 200_000  # a curve of 100 points for each of 2000 walks
MAX_COLUMNS = 500
SUBJECT_NAMES = (
    "subject",
    "subject id",
    "participant",
    "participant id",
    "person",
    "patient",
    "patient id",
    "id",
)
CONDITION_NAMES = ("condition", "group", "class", "label", "diagnosis", "age group")
NO_CONDITION = "all"


@dataclass(frozen=True, kw_only=True)
class Selection:
    condition: str | None = None  # the column, if it has none of the usual names
    where: Sequence[str] = ()  # each COLUMN=VALUE


@dataclass(frozen=True, eq=False)
class Sheet:
    path: Path
    table: Table
    rows: Ints  # those that were chosen
    subject: int | None  # the columns
    condition: int | None

    def names(self, column: int) -> list[str]:
        """The chosen rows' cells. Those that differ only in case or spacing are spelt as the first is."""
        cells, spelling = self.table.texts(column), dict[str, str]()
        return [spelling.setdefault(folded(cells[row]), " ".join(cells[row].split())) for row in self.rows]

    def people(self) -> Factor:
        """Without a column for them, each row is a person."""
        if self.subject is None:
            return Factor.of([f"line {self.table.line(row)}" for row in self.rows])
        return self._filled(self.subject)

    def conditions(self) -> Factor:
        if self.condition is None:
            return Factor.of([NO_CONDITION] * len(self.rows))
        factor = self._filled(self.condition)
        if len(factor.levels) > MAX_CONDITIONS:
            raise InputError(
                f"{self.table.name} names {len(factor.levels)} conditions; the limit is {MAX_CONDITIONS}. "
                "Choose another column with --condition, or fewer rows with --where."
            )
        return factor

    def _filled(self, column: int) -> Factor:
        """`none` and `NA` count as names here, not as missing values: a condition may be called none."""
        names = self.names(column)
        if "" in names:
            raise self.table.error(
                self.rows[names.index("")], column, "is empty. Fill it in, or remove the row"
            )
        return Factor.of(names)


def read_sheet(path: Path, selection: Selection) -> Sheet:
    check_input(path)
    table = read_table(path)
    if not len(table):
        raise InputError(f"{table.name} has no rows under its header. Add a row for each walk.")
    if len(table) > MAX_ROWS or len(table.header) > MAX_COLUMNS:
        raise InputError(f"{table.name} has over {MAX_ROWS} rows or {MAX_COLUMNS} columns. Split it.")
    condition = table.require(selection.condition) if selection.condition else table.find(*CONDITION_NAMES)
    return Sheet(path, table, _chosen_rows(table, selection.where), table.find(*SUBJECT_NAMES), condition)


def folded(cell: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", cell).casefold().split())


def _chosen_rows(table: Table, where: Iterable[str]) -> Ints:
    """Values for one column are alternatives; every column must match."""
    matches: dict[int, np.ndarray] = {}
    for rule in where:
        name, equals, value = rule.partition("=")
        if not (equals and name.strip()):
            raise InputError(f"--where {rule} has no column and value. Write it as --where visit=first.")
        column = table.require(name)
        found = np.array([folded(cell) == folded(value) for cell in table.texts(column)])
        if not found.any():
            there = ", ".join(list(dict.fromkeys(table.texts(column)))[:8])
            raise InputError(f"No row of {table.name} has {rule}. Choose one of its values: {there}.")
        matches[column] = matches.get(column, False) | found
    rows = np.flatnonzero(np.all([np.ones(len(table), bool), *matches.values()], axis=0))
    if not len(rows):
        raise InputError(f"No row of {table.name} meets every --where. Leave one out.")
    return rows
