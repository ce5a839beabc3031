"""Numbers, names and dates as people and spreadsheets spell them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Literal

DecimalMark = Literal[".", ","]

UNKNOWN = frozenset(
    ["", "-", "--", "?", ".", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "-nan", "-nan(ind)", "null", "none"]
)
_PLAIN = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.ASCII)
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_SPACED = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")


def key(name: str) -> str:
    """A column's name without its letter case, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))


def words(name: str) -> list[str]:
    """The lower-case words and numbers of a name, also where only a capital parts them."""
    return [
        word.lower()
        for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+", unicodedata.normalize("NFKC", name))
    ]


def to_number(cell: str, decimal: DecimalMark | None) -> float:
    """NaN for an unknown value. ValueError says what is wrong with anything else that is no number."""
    text = unicodedata.normalize("NFKC", cell).strip().lower().replace("−", "-")
    if text in UNKNOWN:
        return math.nan
    text = _with_point(_SPACED.sub("", text), decimal)
    if not _PLAIN.fullmatch(text) or not math.isfinite(value := float(text)):
        raise ValueError("is not a number. Correct it, or leave the cell empty")
    return value


def is_number(cell: str) -> bool:
    try:
        return not math.isnan(to_number(cell, "."))
    except ValueError:
        return False


def decimal_mark(cells: Iterable[str]) -> DecimalMark | None:
    """The mark that these cells use, if they show it: 1,234 alone does not."""
    votes = {".": 0, ",": 0}
    for cell in cells:
        mark = "," if cell.rfind(",") > cell.rfind(".") else "."
        if mark in cell and not _GROUPED[mark].fullmatch(cell) and is_number(cell):
            votes[mark] += 1
    if not any(votes.values()):
        return None
    return "," if votes[","] > votes["."] else "."


def _with_point(text: str, decimal: DecimalMark | None) -> str:
    if "," in text and "." in text:
        grouping, mark = (".", ",") if text.rfind(",") > text.rfind(".") else (",", ".")
        whole, _, fraction = text.rpartition(mark)
        return f"{whole.replace(grouping, '')}.{fraction}" if _GROUPED[grouping].fullmatch(whole) else text
    if _GROUPED[","].fullmatch(text) and decimal != ",":
        if decimal is None:
            raise ValueError("could have a decimal comma or a thousands comma. Write it without the comma")
        return text.replace(",", "")
    if _GROUPED["."].fullmatch(text) and decimal == ",":
        return text.replace(".", "")
    return text.replace(",", ".")


MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
SPREADSHEET_EPOCH = date(1899, 12, 30)
_TIME_OF_DAY = re.compile(r"[t ,]+\d{1,2}:\d{2}.*")
_SLASHED = re.compile(r"(\d{1,2})[/-](\d{1,2})[/-]\d{4}\b")


def day_comes_first(cells: Iterable[str]) -> bool | None:
    """Whether dates like 03/04/2024 begin with the day, if any among `cells` shows it."""
    pairs = [(int(found[1]), int(found[2])) for cell in cells if (found := _SLASHED.match(cell))]
    first, second = (any(pair[place] > len(MONTHS) for pair in pairs) for place in (0, 1))
    return first if first != second else None


def to_date(cell: str, day_first: bool | None = None) -> date:
    """ValueError says what is wrong with anything that is not certainly one date."""
    text = _TIME_OF_DAY.sub("", cell.strip().lower()[:64])
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return SPREADSHEET_EPOCH + timedelta(int(text[:5]))
    if found := _SLASHED.match(text):
        own_order = day_comes_first([text])
        day_first = day_first if own_order is None else own_order
        if day_first is None and int(found[1]) != int(found[2]):
            raise ValueError("could begin with the day or the month. Write it as year-month-day")
    try:
        return date(*_year_month_day(text, month_first=bool(found) and not day_first))
    except (ValueError, OverflowError):
        raise ValueError("is not a date. Write it as year-month-day, like 1948-03-27") from None


def _year_month_day(text: str, month_first: bool) -> tuple[int, int, int]:
    parts = [text[:4], text[4:6], text[6:]] if re.fullmatch(r"\d{8}", text) else re.findall(r"\d+", text)
    if named := [MONTHS.index(word[:3]) + 1 for word in re.findall("[a-z]+", text) if word[:3] in MONTHS]:
        parts.insert(1, str(named[0]))
    first, second, third = parts
    if len(first) == 4:
        return int(first), int(second), int(third)
    if len(third) != 4:
        raise ValueError("no year of four digits")
    day, month = (second, first) if month_first else (first, second)
    return int(third), int(month), int(day)
