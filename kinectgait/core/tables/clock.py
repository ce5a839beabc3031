"""The times of a table's rows, in seconds, from whatever clock the file has."""

import re
from bisect import bisect_left

import numpy as np

from kinectgait.core.arrays import Floats, Ints
from kinectgait.core.errors import InputError
from kinectgait.core.notice import Notice
from kinectgait.core.tables.cells import key, words
from kinectgait.core.tables.table import Table
from kinectgait.core.tables.time_of_day import DAY_S, is_time_of_day, times_of_day_s

TIME_WORDS = {
    *("time", "times", "timestamp", "timestamps", "t", "ts", "seconds", "millis"),
    *("timecode", "datetime", "clock", "zeit", "temps", "tiempo", "tempo", "tijd"),
}
COUNTERS = ("frame", "frames", "frame id", "frame number", "frame no", "frame index", "sample", "samples")
UNITS_S = {
    **dict.fromkeys(("s", "sec", "secs", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "millis", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "usec", "micros", "microseconds"), 1e-6),
    "ticks": 1e-7,  # of Windows, and so of the Kinect v2
    **dict.fromkeys(("ns", "nsec", "nanoseconds"), 1e-9),
}
RATES_HZ = (1.0, 10_000.0)
MAX_SPAN_S = 1e7
MAX_DISORDER = 0.2  # of the rows; more than this is a second recording, or a table that was sorted
RATE_TOLERANCE = 0.02
_WITH_UNIT = re.compile(rf"(?:pt)?(\d{{1,20}}(?:[.,]\d+)?) ?({'|'.join(UNITS_S)})", re.IGNORECASE | re.ASCII)
_STATED_RATE = re.compile(
    r"(?:trajectories|frequency|(?:export ?frame|sampl(?:e|ing)|update) ?rate)\W{1,9}(\d{1,5}(?:[.,]\d+)?)"
)


def row_times(table: Table, rate_hz: float | None, usual_hz: float) -> tuple[Floats, tuple[Notice, ...]]:
    """The file's own clock if it has one. A clock with no unit gets the one nearest to `usual_hz`."""
    column = _time_column(table)
    time_s = None if column is None else _seconds(table, column, usual_hz)
    if time_s is None and (stated_hz := _stated_rate(table)):
        time_s = _counts(table) / stated_hz
    if time_s is not None:
        return time_s, rate_unused(time_s, rate_hz)
    if rate_hz is None:
        lack = "no time column" if column is None else "a time column that does not time each row"
        raise InputError(f"{table.name} has {lack}. Give its rows a second with --rate, as in --rate 100.")
    return _counts(table) / rate_hz, ()


def rate_unused(time_s: Floats, rate_hz: float | None) -> tuple[Notice, ...]:
    step_s = usual_step(time_s)
    if rate_hz is None or not step_s or abs(rate_hz * step_s - 1) <= RATE_TOLERANCE:
        return ()
    message = f"--rate was not used: the file has its own clock, at {1 / step_s:.4g} rows a second."
    return (Notice("rate_unused", message),)


def usual_step(times: Floats) -> float:
    """The median time between different rows; 0 if there are none."""
    steps = np.diff(np.unique(times[np.isfinite(times)]))
    return float(np.median(steps)) if len(steps) else 0.0


def in_order(time_s: Floats, name: str) -> tuple[Ints, tuple[Notice, ...]]:
    """The most rows whose times rise. A repeated time goes silently, a wrong one with a warning."""
    rows = np.flatnonzero(np.isfinite(time_s))
    if np.sign(np.diff(time_s[rows])).sum() < 0:
        rows = rows[::-1]
    rows = rows[np.diff(time_s[rows], prepend=-np.inf) != 0]
    kept = rows if (np.diff(time_s[rows]) > 0).all() else rows[_longest_rise(time_s[rows].tolist())]
    lost = len(rows) - len(kept) + int(np.sum(~np.isfinite(time_s)))
    if lost > MAX_DISORDER * len(time_s) or not len(kept):
        raise InputError(
            f"The times in {name} go back, or are missing, in {lost} rows. "
            "Sort the rows by time, and keep one recording in each file."
        )
    if time_s[kept[-1]] - time_s[kept[0]] > MAX_SPAN_S:
        raise InputError(f"The times in {name} jump by months. Correct or remove the rows at the jump.")
    message = f"{lost} rows were left out, because their times are missing or go back."
    return kept, (Notice("times_disordered", message),) if lost else ()


def _longest_rise(times: list[float]) -> list[int]:
    ends: list[float] = []
    lengths = []
    for time in times:
        lengths.append(place := bisect_left(ends, time))
        ends[place : place + 1] = [time]
    kept: list[int] = []
    for at in reversed(range(len(times))):
        if lengths[at] == len(ends) - 1 - len(kept):
            kept.append(at)
    return kept[::-1]


def _time_column(table: Table) -> int | None:
    named = [at for at, name in enumerate(table.header) if TIME_WORDS & set(words(name))]
    # "T10 (x)" is a marker, and "delta time" no clock.
    others = {"x", "y", "z", "delta", "dt", "diff", "interval"}
    return next((at for at in named if not others & set(words(table.header[at]))), None)


def _seconds(table: Table, column: int, usual_hz: float) -> Floats | None:
    """None where the column only counts rows, or is too coarse to tell them apart."""
    first = table.texts(column)[:10]
    if any(map(is_time_of_day, first)):
        times, unit_s = times_of_day_s(table, column), 1.0
    elif any(map(_WITH_UNIT.fullmatch, first)):
        times, unit_s = np.array(table.parsed(column, _with_unit_s), float), 1.0
    else:
        label = f"{table.header[column]} {table.units[column]}".replace("µ", "u").replace("μ", "u")
        times, unit_s = table.numbers(column), next((UNITS_S[w] for w in words(label) if w in UNITS_S), 0.0)
    step = usual_step(times)
    if not step or (step == 1 and unit_s in (0, 1)):
        return None
    # A spreadsheet keeps a time as a part of a day.
    unit_s = unit_s or min({*UNITS_S.values(), DAY_S}, key=lambda unit: abs(np.log(step * unit * usual_hz)))
    if not RATES_HZ[0] <= 1 / (step * unit_s) <= RATES_HZ[1]:
        raise InputError(
            f"The rows of {table.name} are {step * unit_s:.3g} s apart, which cannot be right. "
            "Check the unit in the name of its time column."
        )
    return np.asarray((times - times[np.isfinite(times)][0]) * unit_s)


def _with_unit_s(cell: str) -> float:
    found = _WITH_UNIT.fullmatch(cell)
    if not found:
        raise ValueError("is not a time. Write it in seconds")
    return float(found[1].replace(",", ".")) * UNITS_S[found[2].lower()]


def _stated_rate(table: Table) -> float | None:
    """As Vicon, Qualisys, OptiTrack and Xsens write it above the header."""
    found = _STATED_RATE.search(" ".join(cell for row in table.preamble for cell in row if cell).lower())
    rate_hz = float(found[1].replace(",", ".")) if found else 0
    return rate_hz if RATES_HZ[0] <= rate_hz <= RATES_HZ[1] else None


def _counts(table: Table) -> Floats:
    """Frame numbers show where frames were lost, and which rows share one."""
    keys = [key(name) for name in table.header]
    column = next((keys.index(key(name)) for name in COUNTERS if key(name) in keys), None)
    if column is not None and usual_step(counts := table.numbers(column)) == 1:
        return np.asarray(counts - np.nanmin(counts))
    return np.arange(len(table), dtype=float)
