"""A column of clock times, such as 14:05:09.033, 2:05:09 PM or the timecode 14:05:09:01."""

import re
from datetime import date
from typing import NamedTuple

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.tables.table import Table

DAY_S = 86_400.0
MAX_LETTERS = 64
_NO_NUMBER = re.compile(r":|\d[-_h]\d+[-_m]\d|\d\.\d\d?\.\d\d?[.,]\d|^\d{8}[Tt_ -]\d{6}")
_ISO_DATE = re.compile(r"(\d{4})[-/._:]?(\d\d)[-/._:]?(\d\d)[t _-]+(?=\d)")
_OTHER_DATE = re.compile(r".*[ ,](?=\d{1,2}[:.]\d\d?[:.]\d)|.* (?=\d{1,2}:)")
_ENDING = re.compile(r" ?(?:([ap])\.?m\.?)? ?(?:z|utc|gmt)? ?(?:(?:\+|(?<=\d{3})-|-(?=\d\d:))[\d:]{2,5})?$")
_CLOCK = re.compile(r"\d{1,3}([:._h-])\d{1,2}(?:(?:\1|m)\d{1,3})?(?:[-:;_., ]\d{1,9})?s?")
_PACKED = re.compile(r"(\d\d)(\d\d)(\d\d)(?:[._-]?(\d{1,9}))?")  # 140509.033, after a date


class _Reading(NamedTuple):
    days: int
    fields: tuple[int, ...]  # the numbers between the separators
    decimals: float | None  # after a decimal mark
    half: str | None  # a or p


def is_time_of_day(cell: str) -> bool:
    return _NO_NUMBER.search(cell[:MAX_LETTERS]) is not None


def times_of_day_s(table: Table, column: int) -> Floats:
    """Seconds from any zero, also across midnight; NaN where the cell is empty."""
    readings = table.parsed(column, _reading)
    known = [reading for reading in readings if reading]
    width = max(len(reading.fields) for reading in known)
    fields = np.array([(*reading.fields, 0, 0, 0)[:width] for reading in known], float)
    if _ends_in_ticks(fields, any(reading.decimals is not None for reading in known)):
        fields, fraction_s = fields[:, :-1], fields[:, -1] / _ticks_per_second(fields[:, -1])
    else:
        # Without ticks, the fields end at the seconds: 59:59.9 is followed by 1:00:00.0.
        fields = np.array([(0, 0, *reading.fields)[-width:] for reading in known], float)
        fraction_s = np.array([reading.decimals or 0.0 for reading in known])
    if any(reading.half for reading in known):
        fields[:, 0] = fields[:, 0] % 12 + [12 * (reading.half == "p") for reading in known]
    time_s = fields @ 60.0 ** np.arange(fields.shape[1])[::-1] + fraction_s
    time_s += DAY_S * np.array([reading.days - known[0].days for reading in known])
    # A clock of minutes starts again after an hour, and one of hours after 12 or 24.
    steps_s = np.diff(time_s, prepend=time_s[0])
    for period_s in (3600, DAY_S / 2, DAY_S):
        time_s += period_s * np.cumsum((-period_s <= steps_s) & (steps_s < 60 - period_s))
    result = np.full(len(readings), np.nan)
    result[[reading is not None for reading in readings]] = time_s
    return result


def _reading(cell: str) -> _Reading:
    text, days = cell[:MAX_LETTERS].lower(), 0
    if dated := _ISO_DATE.match(text):
        text, days = text[dated.end() :], date(*map(int, dated.groups())).toordinal()
    elif dated := _OTHER_DATE.match(text):
        text = text[dated.end() :]
    ending = _ENDING.search(text)
    assert ending  # every part of it is optional
    text = text[: ending.start()]
    if dated and (packed := _PACKED.fullmatch(text)):
        text = f"{packed[1]}:{packed[2]}:{packed[3]}.{packed[4] or 0}"
    found = _CLOCK.fullmatch(text)
    if not found:
        raise ValueError("is not a time. Write it in seconds, or like 14:05:09.033")
    numbers = re.findall(r"\d+", text)
    decimal = re.search(r"[.,](\d+)s?$", text) if found[1] != "." or len(numbers) > 3 else None
    fields = tuple(map(int, numbers[:-1] if decimal else numbers))
    return _Reading(days, fields, float(f"0.{decimal[1]}") if decimal else None, ending[1])


def _ends_in_ticks(fields: Floats, has_decimals: bool) -> bool:
    """Whether the last field counts frames or milliseconds. Seconds would repeat from row to row."""
    changing = (np.diff(fields[:, -1]) != 0).sum() > len(fields) / 2
    return fields.shape[1] > 3 or (fields.shape[1] == 3 and not has_decimals and bool(changing))


def _ticks_per_second(ticks: Floats) -> float:
    """Where the count starts again: at 1000 for milliseconds, and at the frame rate for a timecode."""
    steps = np.diff(ticks)
    step = float(np.median(steps[steps > 0])) if (steps > 0).any() else 1.0
    decimal = 10.0 ** len(str(int(ticks.max())))
    return decimal if ticks.max() + 1.5 * step >= decimal else float(ticks.max()) + step
