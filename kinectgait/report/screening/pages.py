"""The HTML pages: a visit, a person's history, and the list of everyone."""

from collections.abc import Sequence
from datetime import date

from kinectgait.records.visits import Visit
from kinectgait.report.page import render
from kinectgait.report.screening.grid import TONES, Grid
from kinectgait.report.screening.history import changes_grid, visits_grid
from kinectgait.report.screening.sheet import Sheet
from kinectgait.report.screening.wording import OUTDATED, SIMULATED, who
from kinectgait.screening.subject import Subject
from kinectgait.screening.thresholds import Thresholds


def visit_page(sheet: Sheet) -> str:
    return render("screening/visit.html", sheet=sheet, tones=TONES)


def history_page(subject: Subject, visits: Sequence[Visit], thresholds: Thresholds, *, outdated: bool) -> str:
    """`visits` are finished, and in order of date."""
    from kinectgait.report.screening.history_plot import history_plot

    results = [visit.current for visit in visits]
    return render(
        "screening/history.html",
        who=who(subject),
        banners=[SIMULATED] * any(result.simulated for result in results) + [OUTDATED] * outdated,
        plot=history_plot(results, thresholds),
        visits=visits_grid(visits),
        changes=changes_grid(results, thresholds),
        tones=TONES,
    )


def everyone_page(grid: Grid) -> str:
    return render("screening/everyone.html", everyone=grid, today=date.today(), tones=TONES)
