"""The table of tests on a visit's first page: each value against its threshold and its norm."""

from collections.abc import Iterator, Sequence

from kinectgait.clinic.report.wording import Cell, Grid, Row, credited
from kinectgait.clinic.rules.assessment import Assessment
from kinectgait.clinic.rules.catalogue import MEASURES, TEST_LABELS, VISIT_TESTS, VisitTest
from kinectgait.clinic.rules.checks import Check
from kinectgait.clinic.rules.outcome import Outcome

HEADLINES = {
    "speed_m_s": "At the usual pace",
    "tug_s": "Stand, walk 3 m, turn, come back, sit",
    "chair_stands": "Leg strength, without the arms",
    "five_stands_s": "Leg strength, without the arms",
    "tandem_s": "Balance, standing for up to 10 s",
    "dual_task_cost_pct": "Walking while the mind is busy",
}
COLUMNS = (("Test", 29), ("Result", 22), ("Finding", 19), ("Flagged if", 30))
NOTE = "Borderline: so close to the threshold that measuring again could give the other finding."


def findings(result: Assessment) -> Grid:
    rows = tuple(row for test in VISIT_TESTS for row in _rows(result, test))
    return Grid("What the tests showed", COLUMNS, rows, NOTE)


def _rows(result: Assessment, test: VisitTest) -> Iterator[Row]:
    known = {*result.values, *(check.measure for check in result.checks)}
    keys = [key for key in HEADLINES if key in known and MEASURES[key].test == test]
    if not keys and test == "dual_task" and "dual_task_speed_m_s" in known:
        keys = ["dual_task_speed_m_s"]
    if not keys:
        yield Cell(TEST_LABELS[test]), absence(result.outcomes.get(test))
    for key in keys:
        checks = sorted((c for c in result.checks if c.measure == key), key=lambda check: check.threshold)
        limits = "; ".join(check.flagged_if for check in checks)
        sources = "; ".join(dict.fromkeys(credited(check.source) for check in checks))
        yield (
            Cell(MEASURES[key].label, HEADLINES.get(key, "")),
            _value(result, key),
            _finding(checks, result.outcomes[test]),
            Cell(limits, sources) if checks else Cell("No threshold applies", tone="muted"),
        )


def absence(outcome: Outcome | None) -> Cell:
    """Why a test has no result."""
    if outcome is None or outcome.status == "skipped":
        return Cell("Not done", tone="muted")
    if outcome.status == "unable":
        return Cell("Unable to do it", tone="high")
    return Cell("No result", outcome.missing or "Only part of the test was timed: see the detail.", "strong")


def _value(result: Assessment, key: str) -> Cell:
    measure = MEASURES[key]
    outcome = result.outcomes[measure.test]
    if key not in result.values:
        return Cell("Unable" if outcome.status == "unable" else "Not reached", tone="strong")
    remarks = [f"± {measure.shown(outcome.errors[key])}"] if key in outcome.errors else []
    remarks += [f"usual at this age: {measure.shown(n.usual)}" for n in result.norms if n.measure == key]
    remarks += {"typed": ["by stopwatch"], "unable": ["unable without the arms"]}.get(outcome.status, [])
    return Cell(measure.shown(result.values[key]), "; ".join(remarks), "strong")


def _finding(checks: Sequence[Check], outcome: Outcome) -> Cell:
    warned = ["see the warning in the detail"] if outcome.warnings else []
    close = [check for check in checks if check.borderline]
    if len(checks) > 1:
        near = [f"borderline at {MEASURES[check.measure].shown(check.threshold)}" for check in close]
    else:
        near = ["borderline"] if close else []
    remarks = "; ".join(near + warned)
    if any(check.flagged for check in checks):
        return Cell("Flagged", remarks, "high")
    if not checks:
        return Cell("Not judged", remarks, "muted")
    return Cell("Not flagged", remarks, "intermediate" if close else "plain")
