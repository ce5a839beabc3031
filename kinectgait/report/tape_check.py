"""The tape check, as a page and in the terminal."""

from rich import box
from rich.table import Table

from kinectgait.calibration.validation import Agreement, Count, Validation
from kinectgait.core.skeleton import SIDES
from kinectgait.report.chart import Axis, Chart, Dot, Stroke, drawn, level
from kinectgait.report.colours import INK, SIDE_COLOURS
from kinectgait.report.page import number, render
from kinectgait.report.terminal import console, print_lines

CHART_SIZE = (450, 240)
REMARKS = {
    "outside": "outside the stretch seen",
    "first": "first footprint seen",
    "compared": "",
    "placed": "found; no step",
    "missed": "not found",
    "extra": "no footprint on the tape",
}


def verdict(check: Validation) -> str:
    if check.failures:
        return f"Outside the tolerance: {'; '.join(check.failures)}."
    allowed = check.tolerance
    width = f"{allowed.width_cm:g} cm in its width" if check.step_width else "width was not compared"
    return (
        f"Within the tolerance: {allowed.steps_pct:g} % in predicted steps, {allowed.step_cm:g} cm in a "
        f"step's length on average, and {width}."
    )


def tape_page(check: Validation, subtitle: str) -> str:
    return render(
        "tape_check.html",
        check=check,
        subtitle=subtitle,
        verdict=verdict(check),
        counts=_counts(check),
        remarks=REMARKS,
        plots=drawn([_lengths(check), _errors(check)], 2),
    )


def print_tape_check(check: Validation) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in ("Steps", "Counted", "Detected", "Predicted", "Off by, %"):
        table.add_column(heading, justify="left" if heading == "Steps" else "right")
    for name, count in _counts(check):
        predicted = number(count.steps_predicted), number(count.predicted_steps_error_pct, 1)
        table.add_row(name, str(count.steps_counted), str(count.steps_detected), *predicted)
    console().print(table, soft_wrap=False)
    measures = {"Step length": check.step_length, "Step width": check.step_width}
    print_lines([_agreement(name, found) for name, found in measures.items() if found])


def _agreement(name: str, found: Agreement) -> str:
    limits = " to ".join(f"{100 * limit:+.1f}" for limit in found.limits_of_agreement_m or ())
    return (
        f"{name}, over {found.count} steps: off by {100 * found.mean_absolute_error_m:.1f} cm on average, "
        f"bias {100 * found.bias_m:+.1f} cm{f', limits of agreement {limits} cm' if limits else ''}."
    )


def _counts(check: Validation) -> list[tuple[str, Count]]:
    return [*((side.capitalize(), check.sides[side]) for side in SIDES), ("Both", check.both)]


def _lengths(check: Validation) -> Chart:
    axis, rows = Axis(0, len(check.rows) + 1), list(enumerate(check.rows, 1))
    return Chart(
        "Each step's length, cm",
        strokes=[
            Stroke((axis.place(n - 0.35), 100 * taped_m), (axis.place(n + 0.35), 100 * taped_m), INK, 2)
            for n, row in rows
            if (taped_m := row.tape_length_m) is not None
        ],
        dots=[
            Dot(axis.place(n), 100 * row.step_length_m, SIDE_COLOURS[row.side], square=row.side == "right")
            for n, row in rows
            if row.step_length_m is not None
        ],
        x_ticks=[(axis.place(n), str(n)) for n, _ in rows[:: 1 + len(rows) // 12]],
        x_labels=((50, "Row of the table below"),),
        min_span=2 * check.tolerance.step_cm,
        size=CHART_SIZE,
    )


def _errors(check: Validation) -> Chart:
    """Bland and Altman's plot, against the tape."""
    points = [
        (100 * row.tape_length_m, 100 * row.error_m, row.side)
        for row in check.rows
        if row.error_m is not None and row.tape_length_m is not None
    ]
    axis = Axis(min(points)[0] - 2, max(points)[0] + 2)
    limits = [level(100 * m, INK, dashed=True) for m in check.step_length.limits_of_agreement_m or ()]
    return Chart(
        "Camera minus tape, cm",
        strokes=[level(100 * check.step_length.bias_m, INK), *limits],
        dots=[Dot(axis.place(x), y, SIDE_COLOURS[side], square=side == "right") for x, y, side in points],
        x_ticks=axis.ticks(8),
        x_labels=((50, "Length by tape, cm"),),
        min_span=2 * check.tolerance.step_cm,
        size=CHART_SIZE,
    )
