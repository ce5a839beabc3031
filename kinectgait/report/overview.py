"""The table on the report's first page: each measure with its bound, beside the healthy range."""

from dataclasses import dataclass

from kinectgait.core.skeleton import SIDES
from kinectgait.gait.measures.bounds import error_of
from kinectgait.gait.norms import Norms, Range
from kinectgait.gait.walk import Walk
from kinectgait.report.highlights import Standing, standing
from kinectgait.report.measures import CLINICAL, Headline, headlines

HEALTHY_PCT = (35.0, 65.0)  # where every gauge draws the healthy range
EDGE_PCT = 3.0


@dataclass(frozen=True)
class Gauge:
    """Places along it, in %."""

    value: float
    low: float  # the ends of the error bound
    high: float


@dataclass(frozen=True)
class Row:
    line: Headline
    sides: tuple[str, ...]  # left and right; empty texts where they are not given
    healthy: Range | None
    standing: Standing | None
    gauge: Gauge | None


def overview(walk: Walk, norms: Norms | None) -> list[Row]:
    return [_row(walk, line, norms) for line in headlines(walk, CLINICAL)]


def _row(walk: Walk, line: Headline, norms: Norms | None) -> Row:
    measure = line.measure
    value, healthy = measure.of(walk.summary), norms.ranges.get(measure.name) if norms else None
    sided = measure.sided and value is not None and bool(walk.symmetry)
    sides = tuple(measure.text(measure.of(walk.sides.get(side))) if sided else "" for side in SIDES)
    gauge = None
    if value is not None and healthy:
        error = error_of(walk.summary, measure.name) or 0.0
        gauge = Gauge(*(_place(value + shift, healthy) for shift in (0, -error, error)))
    return Row(line, sides, healthy, standing(walk, measure, norms), gauge)


def _place(value: float, healthy: Range) -> float:
    start, end = HEALTHY_PCT
    place = start + (end - start) * (value - healthy.low) / (healthy.high - healthy.low)
    return round(min(max(place, EDGE_PCT), 100 - EDGE_PCT), 1)
