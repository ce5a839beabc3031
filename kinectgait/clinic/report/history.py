"""Tables of one person's visits, and of everyone. They include every correction."""

from collections.abc import Sequence

from kinectgait.clinic.records.overview import Standing
from kinectgait.clinic.records.visits import Visit
from kinectgait.clinic.report.wording import (
    ERROR_NOTE,
    Cell,
    Grid,
    Row,
    change_cell,
    flagged_labels,
    level_cell,
)
from kinectgait.clinic.rules.assessment import Assessment
from kinectgait.clinic.rules.catalogue import MEASURES
from kinectgait.clinic.rules.change import changes
from kinectgait.clinic.rules.thresholds import Thresholds

SHOWN = {"speed_m_s": "Speed", "tug_s": "Up and Go", "chair_stands": "Stands", "tandem_s": "Tandem"}


def visits_grid(visits: Sequence[Visit]) -> Grid:
    columns = (("Visit", 6), ("Date", 13), ("Level", 17), *((title, 12) for title in SHOWN.values()))
    rows = tuple(map(_visit_row, visits))
    return Grid(
        "Visits", columns, rows, "* Flagged against its threshold." if any(v.reports for v in visits) else ""
    )


def changes_grid(results: Sequence[Assessment], thresholds: Thresholds) -> Grid:
    """The last visit against the first as well, since a slow decline hides in each single step."""
    *earlier, now = (result.measured for result in results)
    first = {change.measure: change for change in changes(earlier[::-1], now, thresholds)}
    rows = []
    for change in changes(earlier, now, thresholds):
        measure = MEASURES[change.measure]
        value = Cell(now.shown(change.measure), tone="strong")
        since_first = (change_cell(first.get(change.measure)),) if len(earlier) > 1 else ()
        rows.append((Cell(measure.label), value, change_cell(change), *since_first))
    columns = (
        ("Measure", 34),
        ("Last visit", 14),
        ("Since measured before", 26),
        ("Since first measured", 26),
    )
    return Grid("What has changed", columns if len(earlier) > 1 else columns[:3], tuple(rows), ERROR_NOTE)


def everyone_grid(standings: Sequence[Standing]) -> Grid:
    columns = (
        ("Code", 11),
        ("Name", 15),
        ("Needs attention", 42),
        ("Level", 14),
        ("Last visit", 12),
        ("Visits", 6),
    )
    return Grid("", columns, tuple(map(_standing_row, standings)))


def recomputed_lines(visit: Visit) -> list[str]:
    """How the latest recomputation differs from what was reported."""
    then, now = visit.reported, visit.current
    lines = [
        f"  {measure.label}: {_shown(then, key)} then, {_shown(now, key)} now"
        for key, measure in MEASURES.items()
        if then.values.get(key) != now.values.get(key)
    ]
    if flagged_labels(then) != flagged_labels(now):
        lines.append(
            f"  Flagged: {flagged_labels(then) or 'nothing'} then; {flagged_labels(now) or 'nothing'} now"
        )
    if then.needs_attention != now.needs_attention:
        lines.append(f"  Needs attention now: {' '.join(now.needs_attention) or 'nothing'}")
    if visit.corrected_on and not lines:
        lines.append("  The age, the sex or a change since an earlier visit differs.")
    levels = f"reported as {level_cell(then).text}, recomputed as {level_cell(now).text}"
    return [f"Visit {visit.number}, of {visit.date}: {levels}.", *(lines or ["  No value or flag differs."])]


def _shown(result: Assessment, key: str) -> str:
    return MEASURES[key].shown(result.values[key]) if key in result.values else "no value"


def _visit_row(visit: Visit) -> Row:
    start = Cell(str(visit.number)), Cell(visit.date.isoformat())
    if not visit.reports:
        return (*start, Cell("unfinished", tone="muted"))
    level = level_cell(visit.current)
    if visit.corrected_on:
        again = f"corrected; reported as {level_cell(visit.reported).text}"
        level = Cell(level.text, "; ".join(filter(None, (level.small, again))), level.tone)
    return (*start, level, *(_value(visit.current, key) for key in SHOWN))


def _value(result: Assessment, key: str) -> Cell:
    outcome = result.outcomes.get(MEASURES[key].test)
    if outcome and outcome.status == "unable":
        return Cell("unable", tone="high")
    flagged = any(check.measure == key for check in result.flags)
    if outcome is None or key not in outcome.values:
        return Cell("not reached *", tone="high") if flagged else Cell("–", tone="muted")
    text = MEASURES[key].shown(outcome.values[key]) + (" *" if flagged else "")
    return Cell(text, "stopwatch" if outcome.status == "typed" else "", "high" if flagged else "plain")


def _standing_row(standing: Standing) -> Row:
    subject, last = standing.subject, standing.last
    simulated = subject.simulated or bool(last and last.simulated)
    return (
        Cell(subject.code, "simulated" if simulated else ""),
        Cell(subject.name or ""),
        Cell(" ".join(standing.needs_attention)),
        level_cell(last) if last else Cell("not screened", tone="muted"),
        Cell(last.date if last else "", "one unfinished" if standing.unfinished else ""),
        Cell(str(standing.visits)),
    )
