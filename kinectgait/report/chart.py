"""Charts, laid out for the macros of chart.html to draw as SVG. Places along x are in % of the axis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from markupsafe import Markup

from kinectgait.core.arrays import Floats, runs
from kinectgait.report.page import render

LEFT, RIGHT, TOP = 40, 10, 24  # margins, in the drawing's units
TEXT_ROW = 14  # under the axis: one for the ticks, one for the labels
MAX_TICKS = 5
SPARE_SHARE = 0.06  # of the values' range, above them and below
Ticks = Sequence[tuple[float, str]]  # a place, and its label


@dataclass(frozen=True, eq=False)
class Line:
    values: Floats
    colour: str
    marks: Sequence[tuple[float, float, str]] = ()  # place, value and label
    places: Floats | None = None  # None: evenly spaced along the axis
    errors: Floats | None = None  # drawn as a pale band to each side

    @property
    def edges(self) -> tuple[Floats, ...]:
        return () if self.errors is None else (self.values - self.errors, self.values + self.errors)


@dataclass(frozen=True)
class Dot:
    place: float
    value: float
    colour: str
    square: bool = False  # tells two colours apart in grey print
    hollow: bool = False
    error: float | None = None  # drawn as a bar to each side
    label: str = ""


@dataclass(frozen=True)
class Stroke:
    """A straight line between two points, each a place and a value."""

    start: tuple[float, float]
    end: tuple[float, float]
    colour: str
    width: float = 1.0
    dashed: bool = False
    opacity: float = 1.0


def level(value: float, colour: str, *, dashed: bool = False) -> Stroke:
    """A level line across the whole chart."""
    return Stroke((0, value), (100, value), colour, dashed=dashed)


@dataclass(frozen=True)
class Axis:
    """The stretch of time, or of any other quantity, along x."""

    start: float
    end: float

    def place(self, value: float) -> float:
        return min(max(100 * (value - self.start) / (self.end - self.start), 0), 100)

    def holds(self, value: float) -> bool:
        return self.start - 1e-6 <= value <= self.end + 1e-6

    def ticks(self, most: int) -> Ticks:
        return [(self.place(v), f"{v:g}") for v in round_ticks(self.start, self.end, most) if self.holds(v)]


@dataclass(frozen=True)
class Lane:
    """A labelled row of coloured stretches, as in a timeline."""

    label: str
    stretches: Sequence[tuple[float, float, str]]  # from, to and colour


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    lines: Sequence[Line] = ()
    band: tuple[Floats, Floats] | None = None  # its lower and upper edge
    shades: Sequence[tuple[float, float, float]] = ()  # from, to and opacity
    rules: Sequence[float] = ()  # dashed and upright
    x_ticks: Ticks = ()
    x_labels: Ticks = ()
    size: tuple[int, int] = (300, 160)
    dots: Sequence[Dot] = ()
    strokes: Sequence[Stroke] = ()
    lanes: Sequence[Lane] = ()
    min_span: float | None = None  # of the y axis, about the values; None: the axis reaches 0
    zoom: float | None = None  # the x axis is this many boxes long, with a cursor, for a script to slide

    @cached_property
    def y_range(self) -> tuple[float, float]:
        dots = np.array([dot.value + way * (dot.error or 0) for dot in self.dots for way in (-1, 1)])
        lines = [edge for line in self.lines for edge in (line.values, *line.edges)]
        ends = np.array([value for stroke in self.strokes for _, value in (stroke.start, stroke.end)])
        values = np.concatenate([*lines, *(self.band or ()), dots, ends])
        values = values[np.isfinite(values)]
        if self.min_span is None or not len(values):
            ticks = round_ticks(float(values.min(initial=0)), float(values.max(initial=0)))
            return ticks[0], ticks[-1]
        middle = float(values.min() + values.max()) / 2
        half = (0.5 + SPARE_SHARE) * max(float(np.ptp(values)), self.min_span, 1e-3)
        return middle - half, middle + half

    @cached_property
    def y_ticks(self) -> list[float]:
        low, high = self.y_range
        return (
            []
            if self.lanes
            else [tick for tick in round_ticks(low, high) if low - 1e-9 <= tick <= high + 1e-9]
        )

    @cached_property
    def box(self) -> tuple[int, int, int, int]:
        """The plotting area's left, right, top and bottom."""
        under = 6 + TEXT_ROW * (bool(self.x_ticks) + bool(self.x_labels))
        return LEFT, self.size[0] - RIGHT, TOP, self.size[1] - under

    @cached_property
    def length(self) -> float:
        """Of the x axis."""
        left, right, _, _ = self.box
        return (right - left) * (self.zoom or 1)

    def x(self, place: float) -> float:
        return round(LEFT + self.length * place / 100, 1)

    def y(self, value: float) -> float:
        (_, _, top, bottom), (low, high) = self.box, self.y_range
        return round(bottom - (bottom - top) * (value - low) / (high - low), 1)

    def path(self, line: Line) -> str:
        """With a gap wherever there is no value."""
        points = self._points(line.values, line.places)
        return "".join(f"M{' '.join(points[run])}" for run in runs(np.isfinite(line.values)))

    def area(self, lower: Floats, upper: Floats, places: Floats | None = None) -> str:
        below, above = self._points(lower, places), self._points(upper, places)
        return "".join(f"M{' '.join(below[run] + above[run][::-1])}Z" for run in runs(np.isfinite(lower)))

    def _points(self, values: Floats, places: Floats | None = None) -> list[str]:
        places = np.linspace(0, 100, len(values)) if places is None else places
        (left, _, top, bottom), (low, high) = self.box, self.y_range
        xs, ys = left + self.length * places / 100, bottom - (bottom - top) * (values - low) / (high - low)
        return [f"{x:.1f},{y:.1f}" for x, y in zip(xs.tolist(), ys.tolist(), strict=True)]


def drawn(charts: Sequence[Chart], columns: int) -> Markup:
    """A grid of charts, for a page that does not draw them itself."""
    return render("chart_grid.html", grid=charts, columns=columns)


def round_ticks(low: float, high: float, most: int = MAX_TICKS) -> list[float]:
    """Round numbers that enclose both."""
    high = high if high - low > 1e-9 else low + 1
    least = (high - low) / most * (1 - 1e-9)  # a range of round ticks gives those again
    power = 10.0 ** math.floor(math.log10(least))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
    return [i * step for i in range(math.floor(low / step), math.ceil(high / step) + 1)]


STRIDE_TICKS: Ticks = tuple((pct, str(pct)) for pct in range(0, 101, 20))
# Stance takes the first half of the axis, and swing the second.
PHASE_TICKS: Ticks = ((0, "0"), (25, "50"), (50, "100 | 0"), (75, "50"), (100, "100"))
PHASE_LABELS: Ticks = ((25, "% of stance"), (75, "% of swing"))
