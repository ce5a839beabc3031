"""study.html: a study's tables and plots on one page. A box plot has a dot for each person."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle

import numpy as np
from markupsafe import Markup

from kinectgait.core.arrays import Floats, runs
from kinectgait.core.notice import Notice
from kinectgait.gait.findings.named_values import SHAPE
from kinectgait.report.chart import STRIDE_TICKS, Chart, Dot, Line, Stroke, drawn
from kinectgait.report.colours import INK, MUTED, SERIES
from kinectgait.report.page import UNKNOWN, number, render
from kinectgait.studies.statistics.cohort import CONDITION
from kinectgait.studies.statistics.samples import ALPHA
from kinectgait.studies.statistics.study import Comparison, CurveComparison, Family, Study

MAX_DOTS = 200  # in a box; more would only hide it
MAX_SIDE_BY_SIDE = 5  # conditions, for two charts to share a row
PAGE_WIDTH, LETTER_WIDTH = 900, 7.5  # in the drawing's units
BOX_SHARE, MAX_BOX_WIDTH = 0.55, 60.0
GOLDEN = 0.618  # multiples of it, less their whole parts, scatter dots evenly


def box_plots(values: Mapping[str, Floats], colours: Mapping[str, str]) -> Markup:
    """Each of `values` is (people, conditions), in the order of `colours`."""
    columns = 2 if len(colours) <= MAX_SIDE_BY_SIDE else 1
    return drawn(
        [_box_chart(name, table, colours, PAGE_WIDTH // columns) for name, table in values.items()], columns
    )


def _box_chart(name: str, table: Floats, colours: Mapping[str, str], width: int) -> Chart:
    left, right, _, _ = Chart("", size=(width, 0)).box
    slot = (right - left) / len(colours)
    box = min(BOX_SHARE * slot, MAX_BOX_WIDTH)
    half_pct = 50 * box / (right - left)
    places = (100 * (np.arange(len(colours)) + 0.5) / len(colours)).tolist()
    strokes, dots = [], []
    for place, column, colour in zip(places, table.T, colours.values(), strict=True):
        if not len(seen := column[np.isfinite(column)]):
            continue
        low, first, median, third, high = np.percentile(seen, [0, 25, 50, 75, 100]).tolist()
        strokes += [
            Stroke((place, low), (place, high), MUTED),
            Stroke((place, first), (place, third), colour, round(box), opacity=0.25),
            Stroke((place - half_pct, median), (place + half_pct, median), INK, 2),
        ]
        for at, value in enumerate(seen.tolist() if len(seen) <= MAX_DOTS else ()):
            dots.append(Dot(place + 1.4 * half_pct * ((at * GOLDEN + 0.5) % 1 - 0.5), value, colour))
    labels = [_short(level, int(slot / LETTER_WIDTH)) for level in colours]
    return Chart(
        _short(name, int(width / LETTER_WIDTH)),
        strokes=strokes,
        dots=dots,
        x_ticks=list(zip(places, labels, strict=True)),
        min_span=0.0,
        size=(width, 210),
    )


def _short(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


LEADING_MEASURES = 7  # always shown; from recordings, these are the walk's summary
MAX_ROWS = 60  # of a table; the CSV files hold the rest
MAX_NAMED = 3
CORRECTED = "once corrected for their number"
MAX_CHARTS = 24
SHADE_OPACITY = {False: 0.16, True: 0.4}  # by whether the range holds when corrected


def study_page(study: Study, *, name: str, where: Sequence[str], notices: Sequence[Notice]) -> str:
    main = study.comparisons[CONDITION]
    colours = dict(zip(main.levels, cycle(SERIES)))
    present = np.isfinite(study.cohort.by_level(np.ones(len(study.cohort)), study.cohort.condition))
    return render(
        "studies/report/study.html",
        study=study,
        name=name,
        where=where,
        notices=notices,
        sentence=study_sentence(study),
        colours=colours,
        people=dict(zip(main.levels, present.sum(0).tolist(), strict=True)),
        has_shape=all(measure in main.values for measure in SHAPE),
        boxes=_boxes(main, colours),
        charts=[_curve_chart(title, c, colours) for title, c in list(study.curves.items())[:MAX_CHARTS]],
        overall=overall,
        shown=lambda family: _shown(study.cohort.measures, family),
        figure=_figure,
        p_text=_p_text,
        alpha=ALPHA,
        max_rows=MAX_ROWS,
        leading=LEADING_MEASURES,
    )


def overall(comparison: Comparison) -> Family:
    """The t-tests of two groups, or the ANOVAs of more."""
    return next(iter(comparison.t_tests.values())) if len(comparison.levels) == 2 else comparison.anovas


def study_sentence(study: Study) -> str:
    tests = overall(study.comparisons[CONDITION]).p_holm
    if not tests:
        return "No conditions were compared: that takes two of them, with two people or more in each."
    differing = sorted((name for name in tests if tests[name] < ALPHA), key=tests.__getitem__)
    if not differing:
        return f"The conditions differ in none of {len(tests)} measures, {CORRECTED}."
    named = ", ".join(differing[:MAX_NAMED]) + " and others" * (len(differing) > MAX_NAMED)
    return f"The conditions differ in {len(differing)} of {len(tests)} measures, {CORRECTED}: {named}."


def _shown(measures: Iterable[str], family: Family) -> list[str]:
    return [m for i, m in enumerate(measures) if i < LEADING_MEASURES or family.p_holm.get(m, 1) < ALPHA][
        :MAX_ROWS
    ]


def _boxes(main: Comparison, colours: Mapping[str, str]) -> Markup:
    shape = {measure.upper(): main.values[measure] for measure in SHAPE if measure in main.values}
    values = shape if len(shape) == len(SHAPE) else dict(list(main.values.items())[: len(SHAPE)])
    return box_plots(values, colours)


def _curve_chart(name: str, compared: CurveComparison, colours: Mapping[str, str]) -> Chart:
    place_pct = compared.curves.place_pct
    edges_pct = np.concatenate([place_pct[:1], (place_pct[1:] + place_pct[:-1]) / 2, place_pct[-1:]])
    shades = []
    for corrected, opacity in SHADE_OPACITY.items():
        differs = np.zeros(len(place_pct), bool)
        for found in compared.result.ranges:
            differs[found.points] |= found.corrected == corrected
        shades += [(edges_pct[run.start], edges_pct[run.stop], opacity) for run in runs(differs)]
    return Chart(
        name,
        [Line(m, colours[c], places=place_pct) for c, m in compared.means.items()],
        shades=shades,
        x_ticks=STRIDE_TICKS,
        x_labels=((50, f"% of {compared.curves.of}"),),
        size=(300, 180),
    )


def _figure(value: float, like: float | None = None) -> str:
    """Three digits of `like`, the largest figure that stands beside it."""
    size = abs(value if like is None else like)
    digits = 2 - int(np.floor(np.log10(size))) if 0 < size < np.inf else 2
    return number(value, min(max(digits, 0), 6))


def _p_text(p: float | None) -> str:
    return UNKNOWN if p is None else "<0.001" if p < 0.001 else number(p, 3)
