"""The tables that follow a visit's first page."""

from collections.abc import Iterable

from kinectgait.clinic.report.findings import absence
from kinectgait.clinic.report.wording import ERROR_NOTE, Cell, Grid, Row, change_cell, credited
from kinectgait.clinic.rules.answers import KEY_QUESTIONS, LABELS, shown
from kinectgait.clinic.rules.assessment import Assessment
from kinectgait.clinic.rules.catalogue import MEASURES, TEST_LABELS, VISIT_TESTS, VisitTest

# Shown even when unmeasured, so that nobody takes their absence for a normal value.
CAMERA_OWN = (
    "step_length_asymmetry_pct",
    "step_time_asymmetry_pct",
    "step_width_m",
    "trunk_sway_m",
    "stance_sway_m",
    "balance_reactions",
    "stride_time_sd_s",
    "step_width_sd_m",
)
CAMERA_NOTE = (
    "None of these has an accepted threshold: compare them with the person's own earlier visits. "
    "In one study, stride time varied by 106 ms in people who went on to fall and by 49 ms in others "
    "(Hausdorff 2001), but one camera's timing noise is of that order. Both very little and very much "
    "variation of step width go with falls (Brach 2005)."
)
WALK_COLUMNS = (("Walk", 22), ("Passes", 12), ("Strides", 12), ("Speed of each pass, m/s", 54))
METHOD_NOTE = (
    "The camera times the Up and Go from leaving the backrest to resting on it again. "
    "A stopwatch adds the reaction to “Go” and leaves out the settling back."
)


def detail(result: Assessment) -> tuple[Grid, ...]:
    others = [key for key in result.measured.values if key not in CAMERA_OWN]
    norms = "".join(
        f" Usual values for {MEASURES[norm.measure].label.lower()}: {credited(norm.source)}."
        for norm in result.norms
        if norm.measure in result.values
    )
    note = ((ERROR_NOTE if result.changes else "") + norms).strip()
    by_camera = any(outcome.status == "measured" for outcome in result.outcomes.values())
    methods = tuple((Cell(TEST_LABELS[test]), _method(result, test)) for test in VISIT_TESTS)
    grids = (
        Grid("The answers", (("Question", 42), ("Answer", 58)), _answers(result)),
        _measures("Each measurement", result, others, note),
        _measures("The camera's own measures", result, CAMERA_OWN if by_camera else (), CAMERA_NOTE),
        Grid("The visit's walks", WALK_COLUMNS, _walks(result)),
        Grid("How each test was done", (("Test", 22), ("Method and warnings", 78)), methods, METHOD_NOTE),
    )
    return tuple(grid for grid in grids if grid.rows)


def _answers(result: Assessment) -> tuple[Row, ...]:
    answers = result.answers
    needed = (
        "setting",
        *KEY_QUESTIONS,
        *(answers.severity_questions if answers.any_concern else ()),
        "syncope",
    )
    keys = [key for key in LABELS if key in needed or getattr(answers, key) is not None]
    return tuple((Cell(LABELS[key]), Cell(shown(answers, key))) for key in keys)


def _measures(title: str, result: Assessment, keys: Iterable[str], note: str) -> Grid:
    changes, rows = {change.measure: change for change in result.changes}, []
    for key in keys:
        measure, change = MEASURES[key], changes.get(key)
        now = _now(result, key)
        dated = change.since if change and change.since != result.previous_date else ""
        before = Cell(measure.shown(change.before), dated) if change else Cell()
        rows.append((Cell(measure.label), now, *((before, change_cell(change)) if changes else ())))
    compared = (("This visit", 16), ("Before", 16), ("Change", 30)) if changes else (("This visit", 52),)
    return Grid(title, (("Measure", 38), *compared), tuple(rows), note)


def _now(result: Assessment, key: str) -> Cell:
    if key not in result.measured.values:
        return Cell("not measured", tone="muted")
    error = result.outcomes[MEASURES[key].test].errors.get(key)
    return Cell(result.measured.shown(key), f"± {MEASURES[key].shown(error)}" if error else "", "strong")


def _walks(result: Assessment) -> tuple[Row, ...]:
    return tuple(
        (
            Cell(TEST_LABELS[test]),
            Cell(str(len(done.pass_speeds_m_s))),
            Cell(str(done.strides)),
            Cell(", ".join(f"{speed:.2f}" for speed in done.pass_speeds_m_s)),
        )
        for test, done in result.outcomes.items()
        if done.pass_speeds_m_s
    )


def _method(result: Assessment, test: VisitTest) -> Cell:
    outcome = result.outcomes.get(test)
    if outcome is None or outcome.method is None:
        return absence(outcome)
    warnings = (f"Warning: {warning}" for warning in outcome.warnings)
    remarks = " ".join(filter(None, (outcome.missing, *warnings, *outcome.notes)))
    return Cell(outcome.how.capitalize(), remarks)
