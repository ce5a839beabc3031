"""Cutting text into a table's rows, whatever its separator."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from kinectgait.core.errors import InputError
from kinectgait.core.tables.cells import is_number
from kinectgait.core.tables.content import Text

MAX_LINES = 2_000_000  # eighty minutes of a sensor at 400 Hz
MAX_COLUMNS = 5_000
SAMPLE_ROWS = 60  # enough to get past any title and export details
SEPARATORS = "\t;|,"  # the comma comes last, since it is also a decimal mark
INNER_SEPARATOR = "\x1f"  # stands in once quotes are resolved, as no cell holds it


@dataclass(frozen=True)
class Records:
    """The rows that are not empty. Each is one string, which takes far less memory than a string per cell."""

    rows: list[str]
    lines: list[int]  # where each row begins in the file, from 1
    separator: str


def split_records(text: Text) -> Records:
    if text.body.count("\n") > MAX_LINES:
        raise InputError(f"{text.name} has more than {MAX_LINES:,} lines. Split it into shorter files.")
    lines = text.body.split("\n")
    declared = re.fullmatch(r'"?sep=([\t;|,])"?\W*', lines[0], re.IGNORECASE)
    if declared:
        lines[0] = ""
    separator = declared[1] if declared else _separator(lines)
    if separator == " ":
        lines, separator = [re.sub(" +", "\t", line.strip()) for line in lines], "\t"
    if max(line.count(separator) for line in lines) >= MAX_COLUMNS:
        raise InputError(f"{text.name} has more than {MAX_COLUMNS:,} columns. Export only those you need.")
    numbered = list(enumerate(lines, 1))
    if '"' in text.body:
        numbered, separator = list(_unquoted(lines, separator, text.name)), INNER_SEPARATOR
    kept = [(line, row) for line, row in numbered if row.strip(separator + " \t\xa0") and row[:3] != "```"]
    return Records([row for _, row in kept], [line for line, _ in kept], separator)


def _separator(lines: list[str]) -> str:
    """The one that cuts the most rows into the same number of cells."""
    sample = [line for line in lines[: 10 * SAMPLE_ROWS] if line.strip()][:SAMPLE_ROWS]
    sample = [re.sub(r'"[^"]*"', "", line) for line in sample]
    best = max(SEPARATORS, key=lambda separator: _agreement(sample, separator))
    if not sample or _agreement(sample, best)[0] > len(sample) / 4:
        return best
    last = sample[-1].split()[:MAX_COLUMNS]
    return " " if len(last) > 1 and all(map(is_number, last)) else ","


def _agreement(sample: list[str], separator: str) -> tuple[float, int]:
    counts = Counter(line.count(separator) for line in sample if separator in line)
    # Typed rows often stop at their last value, so every row that holds the separator counts.
    return sum(counts.values()), max(counts.values(), default=0)


def _unquoted(lines: list[str], separator: str, name: str) -> Iterator[tuple[int, str]]:
    source = (line.replace(INNER_SEPARATOR, " ") + "\n" for line in [*lines, ""])
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if cells and reader.line_num > len(lines):
                raise csv.Error("the text ends inside quotes")
            yield line, INNER_SEPARATOR.join(cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{name}, line {line}: a quotation mark is never closed, or a cell is far too long. Correct it."
        ) from error
