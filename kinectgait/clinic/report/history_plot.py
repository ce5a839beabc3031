"""Each measure over a person's visits, with the changes that are beyond measurement error."""

from collections.abc import Sequence
from datetime import date

import numpy as np
from markupsafe import Markup

from kinectgait.clinic.report.wording import TONES
from kinectgait.clinic.rules.assessment import Assessment
from kinectgait.clinic.rules.catalogue import MEASURES
from kinectgait.clinic.rules.change import Change, changes
from kinectgait.clinic.rules.thresholds import Thresholds
from kinectgait.report.chart import Axis, Chart, Dot, Stroke, Ticks, drawn, level
from kinectgait.report.colours import ALERT, INK, MUTED

PLOTTED = {
    "speed_m_s": "Walking speed",
    "tug_s": "Timed Up and Go",
    "chair_stands": "Chair stands in 30 s",
    "five_stands_s": "Five chair stands",
    "semi_tandem_s": "Semi-tandem stance",
    "tandem_s": "Tandem stance",
    "one_leg_s": "One-leg stance",
    "dual_task_cost_pct": "Speed lost while counting",
    "step_length_m": "Step length",
    "step_length_asymmetry_pct": "Step length, left-right gap",
    "step_width_m": "Step width",
    "trunk_sway_m": "Trunk sway",
    "balance_reactions": "Balance reactions",
    "stride_time_sd_s": "Stride time SD",
}
COLUMNS = 3
VERDICT_COLOURS = {"better": TONES["low"][0], "worse": ALERT, "changed": INK}
MAX_WORDS = 4  # in a panel; with more changes than this the colours must do


def history_plot(results: Sequence[Assessment], thresholds: Thresholds) -> Markup | None:
    """None if nothing was ever measured."""
    keys = [key for key in PLOTTED if any(key in result.values for result in results)]
    if not keys:
        return None
    measured = [result.measured for result in results]
    changed = [
        {c.measure: c for c in changes(measured[:i], now, thresholds)} for i, now in enumerate(measured)
    ]
    days = _days(results)
    span = (days[-1] - days[0]) or 1.0
    axis = Axis(days[0] - 0.2 * span, days[0] + (1.55 if len(days) > 1 else 0.2) * span)
    places = [axis.place(day) for day in days]
    panels = [_panel(key, results, places, [found.get(key) for found in changed], thresholds) for key in keys]
    return drawn(panels, COLUMNS)


def _days(results: Sequence[Assessment]) -> list[float]:
    """Visits of one day are spread over it."""
    dates = [result.date for result in results]
    return [
        date.fromisoformat(d).toordinal() + dates[:i].count(d) / dates.count(d) for i, d in enumerate(dates)
    ]


def _panel(
    key: str,
    results: Sequence[Assessment],
    places: Sequence[float],
    changed: Sequence[Change | None],
    thresholds: Thresholds,
) -> Chart:
    measure = MEASURES[key]
    seen = [i for i, result in enumerate(results) if key in result.measured.values]
    worded = sum(bool(change and change.beyond_error) for change in changed) <= MAX_WORDS
    dots: list[Dot] = []
    strokes = []
    for i in seen:
        outcome, change = results[i].outcomes[measure.test], changed[i]
        point = places[i], results[i].measured.values[key] * measure.scale
        colour = VERDICT_COLOURS.get(change.verdict or "") if change else None
        if dots:
            strokes.append(
                Stroke((dots[-1].place, dots[-1].value), point, colour or MUTED, 2.5 if colour else 1)
            )
        unreached = key in outcome.unreached
        verdict = (
            ("not reached" if unreached else str(change.verdict)) if colour and change and worded else ""
        )
        error = 0.0 if unreached else (thresholds.error_of(key, outcome) or 0.0) * measure.scale
        dots.append(Dot(*point, colour or INK, hollow=outcome.status == "typed", error=error, label=verdict))
    limits = [check.threshold for check in results[seen[-1]].checks if check.measure == key]
    return Chart(
        f"{PLOTTED[key]}, {measure.unit}" if measure.unit else PLOTTED[key],
        strokes=[*strokes, *(level(limit * measure.scale, ALERT, dashed=True) for limit in limits)],
        dots=dots,
        x_ticks=_dates(results, places),
        # Wide enough that the last digit of a value does not fill the panel.
        min_span=max(0.2 * max(abs(dot.value) for dot in dots), 6 * 10.0**-measure.digits),
    )


def _dates(results: Sequence[Assessment], places: Sequence[float]) -> Ticks:
    """The first and the last, and one between if it has room."""
    centre = (places[0] + places[-1]) / 2
    middle = int(np.argmin(np.abs(np.array(places) - centre)))
    labelled = {0, middle if abs(places[middle] - centre) < 2 else 0, len(places) - 1}
    return [(places[i], results[i].date) for i in sorted(labelled)]
