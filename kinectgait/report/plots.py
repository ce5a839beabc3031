"""A walk's charts: each step's measures, and the legs and trunk over time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from kinectgait.core.arrays import Ints
from kinectgait.core.skeleton import SIDES, Side
from kinectgait.gait.measures.bounds import curve_error, error_of
from kinectgait.gait.walk import Step, Walk
from kinectgait.report.chart import Axis, Chart, Dot, Lane, Line, Ticks
from kinectgait.report.colours import ACCENT, POSTURE_COLOURS, SIDE_COLOURS
from kinectgait.report.measures import STEP_LENGTH, STEP_TIME, STRIDE_LENGTH, STRIDE_TIME, Measure

MAX_PLOTTED_STEPS = 400
MAX_WINDOW_S = 20.0  # more than this crowds the strides together
LEAD_S = 1.0  # shown before the first step and after the last
MAX_CURVE_POINTS = 1200
MAX_SLIDING_POINTS = 4000
SLIDING_WINDOW_S = 8.0  # in view at a time
MIN_SPAN_SHARE = 0.3  # of the mean; a narrower axis would make noise look like a limp
WIDTH = 900
SLIDING_SIZE = (580, 130)
TIME_LABEL: Ticks = ((50, "Time, s"),)


@dataclass(frozen=True)
class Curve:
    title: str
    column: str  # of frames.csv; with {side} where each leg has one
    min_span: float | None  # after scaling; a narrower axis would magnify noise. None: the axis reaches 0
    scale: float = 1.0
    marks_reactions: bool = False

    def columns(self, walk: Walk) -> dict[str, str]:
        """By colour, the columns that have any value."""
        sided, curves = "{side}" in self.column, walk.frames.curves
        columns = {SIDE_COLOURS[s] if sided else ACCENT: self.column.format(side=s) for s in SIDES}
        return {c: name for c, name in columns.items() if name in curves and np.isfinite(curves[name]).any()}


KNEE = Curve("Knee flexion, °", "knee_flexion_{side}_deg", 50)
LEG_CURVES = (KNEE, Curve("Hip: the thigh ahead of the vertical, °", "thigh_angle_{side}_deg", 35))
SLIDING_CURVES = (KNEE, Curve("Foot height, cm", "foot_height_{side}_m", None, 100))
TRUNK_CURVES = (
    Curve("Trunk sway, to the left, cm", "trunk_sway_m", 6, 100),
    Curve("Arm spread, cm", "arm_spread_m", 12, 100, marks_reactions=True),
)


def time_window(walk: Walk, wanted_s: Sequence[float]) -> Axis | None:
    """The walk from end to end, or the stretch of a long one that holds the most of the wanted times."""
    if len(walk.frames.time_s) < 2:
        return None
    first_s, last_s = (float(time_s) for time_s in walk.frames.time_s[[0, -1]])
    if not walk.steps:
        return Axis(first_s, last_s)
    first_s = max(first_s, walk.steps[0].contact_s - LEAD_S)
    last_s = min(last_s, walk.steps[-1].contact_s + LEAD_S)
    if last_s - first_s > MAX_WINDOW_S and wanted_s:
        ends = np.searchsorted(wanted_s, np.add(wanted_s, MAX_WINDOW_S - LEAD_S))
        best = int((ends - np.arange(len(ends))).argmax())
        first_s = min(max(first_s, wanted_s[best] - LEAD_S), last_s - MAX_WINDOW_S)
    return Axis(first_s, min(last_s, first_s + MAX_WINDOW_S))


def whole_window(walk: Walk) -> Axis:
    """Every frame and every step."""
    times_s = [*walk.frames.time_s[:1], *walk.frames.time_s[-1:], *(step.contact_s for step in walk.steps)]
    start_s = float(min(times_s, default=0.0))
    return Axis(start_s, max(float(max(times_s, default=0.0)), start_s + 0.1))


def sliding_charts(walk: Walk, window: Axis) -> list[Chart]:
    """The whole recording with a rule at each footfall, for a page that plays it."""
    rows, zoom = np.arange(len(walk.frames.time_s)), max((window.end - window.start) / SLIDING_WINDOW_S, 1)
    rules = [window.place(step.contact_s) for step in walk.steps]
    ticks = [(place, f"{label} s") for place, label in window.ticks(round(10 * zoom)) if 0 < place < 100]
    charts = [
        _curve_chart(walk, curve, window, rows, MAX_SLIDING_POINTS)
        for curve in SLIDING_CURVES
        if curve.columns(walk)
    ]
    return [replace(chart, rules=rules, x_ticks=ticks, size=SLIDING_SIZE, zoom=zoom) for chart in charts]


def step_charts(walk: Walk) -> list[Chart]:
    steps = walk.steps[:MAX_PLOTTED_STEPS]
    return [
        _step_chart(steps, measure)
        for measure in (STEP_LENGTH, STEP_TIME, STRIDE_LENGTH, STRIDE_TIME)
        if any(getattr(step, measure.name) is not None for step in steps)
    ]


def time_charts(
    walk: Walk, window: Axis | None, curves: tuple[Curve, ...], *, postures: bool = False
) -> list[Chart]:
    """Charts on one time axis. What has no value at all is left out."""
    if window is None:
        return []
    rows = np.arange(*np.searchsorted(walk.frames.time_s, [window.start, window.end + 1e-6]))
    charts = [_curve_chart(walk, curve, window, rows) for curve in curves if curve.columns(walk)]
    lanes = [_posture_lane(walk, side, window, rows) for side in SIDES] if postures else []
    if any(lane.stretches for lane in lanes):
        charts.insert(0, Chart("Posture of each leg", lanes=lanes, size=(WIDTH, 86)))
    if charts:
        size = (WIDTH, charts[-1].size[1] + 28)
        charts[-1] = replace(charts[-1], x_ticks=window.ticks(12), x_labels=TIME_LABEL, size=size)
    return charts


def _step_chart(steps: tuple[Step, ...], measure: Measure) -> Chart:
    room_s = 0.3 + 0.02 * (steps[-1].contact_s - steps[0].contact_s)
    window = Axis(steps[0].contact_s - room_s, steps[-1].contact_s + room_s)
    dots = [
        Dot(
            window.place(step.contact_s),
            value * measure.scale,
            SIDE_COLOURS[step.side],
            square=step.side == "right",
            hollow=bool(step.excluded),
            error=(error_of(step, measure.name) or 0) * measure.scale,
        )
        for step in steps
        if (value := getattr(step, measure.name)) is not None
    ]
    counted = [dot.value for dot in dots if not dot.hollow] or [dot.value for dot in dots]
    span = MIN_SPAN_SHARE * abs(float(np.mean(counted)))
    low, high = min(counted) - span, max(counted) + span  # a stopping step of 0 cm would flatten the rest
    return Chart(
        f"{measure.label}, {measure.unit}",
        dots=[dot for dot in dots if low <= dot.value <= high],
        min_span=span,
        x_ticks=window.ticks(8),
        x_labels=TIME_LABEL,
        size=(WIDTH // 2, 160),
    )


def _curve_chart(
    walk: Walk, curve: Curve, window: Axis, rows: Ints, max_points: int = MAX_CURVE_POINTS
) -> Chart:
    rows = rows[:: 1 + len(rows) // max_points]
    places = np.array([window.place(time_s) for time_s in walk.frames.time_s[rows].tolist()])
    reactions_s = [reaction.time_s for reaction in walk.balance_reactions if curve.marks_reactions]
    lines = []
    for colour, column in curve.columns(walk).items():
        values, errors = walk.frames.curves[column][rows] * curve.scale, curve_error(walk, column)
        errors = None if errors is None else errors[rows] * curve.scale
        lines.append(Line(values, colour, places=places, errors=errors))
    return Chart(
        curve.title,
        lines,
        rules=[window.place(time_s) for time_s in reactions_s if window.holds(time_s)],
        min_span=curve.min_span,
        size=(WIDTH, 135),
    )


def _posture_lane(walk: Walk, side: Side, window: Axis, rows: Ints) -> Lane:
    time_s, leg = walk.frames.time_s, walk.frames.posture.get(side)
    half_s, stretches = float(np.median(np.diff(time_s))) / 2, []
    for posture, group in groupby(rows.tolist(), leg.__getitem__) if leg else ():
        held_s = time_s[list(group)].tolist()
        if posture:
            ends = window.place(held_s[0] - half_s), window.place(held_s[-1] + half_s)
            stretches.append((*ends, POSTURE_COLOURS[posture]))
    return Lane(side.title(), stretches)
