"""Two visits side by side, as they were reported."""

from kinectgait.clinic.report.wording import ERROR_NOTE, Cell, Grid, change_cell
from kinectgait.clinic.rules.answers import LABELS, shown
from kinectgait.clinic.rules.assessment import Assessment
from kinectgait.clinic.rules.catalogue import MEASURES
from kinectgait.clinic.rules.change import changes
from kinectgait.clinic.rules.thresholds import Thresholds


def comparison(earlier: Assessment, later: Assessment, thresholds: Thresholds) -> tuple[Grid, Grid]:
    pair = (earlier, later)
    changed = {change.measure: change for change in changes([earlier.measured], later.measured, thresholds)}
    known = {*earlier.measured.values, *later.measured.values}
    measures = tuple(
        (Cell(measure.label), *(_value(one, key) for one in pair), change_cell(changed.get(key)))
        for key, measure in MEASURES.items()
        if key in known
    )
    answers = tuple(
        (Cell(label), Cell(then), Cell(now, tone="plain" if now == then else "strong"))
        for key, label in LABELS.items()
        if any(getattr(one.answers, key) is not None for one in pair)
        for then, now in [(shown(earlier.answers, key), shown(later.answers, key))]
    )
    return (
        Grid(
            "Measurements",
            (("Measure", 34), ("Earlier", 17), ("Later", 17), ("Change", 32)),
            measures,
            ERROR_NOTE,
        ),
        Grid("Answers", (("Question", 34), ("Earlier", 17), ("Later", 49)), answers),
    )


def _value(result: Assessment, key: str) -> Cell:
    outcome = result.outcomes.get(MEASURES[key].test)
    if outcome and outcome.status == "unable":
        return Cell("unable", tone="high")
    if key not in result.measured.values:
        return Cell("not measured", tone="muted")
    flagged = any(check.measure == key for check in result.flags)
    return Cell(result.measured.shown(key), "flagged" if flagged else "", "high" if flagged else "plain")
