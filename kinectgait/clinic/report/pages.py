"""The HTML pages: a visit, a person's history, and the list of everyone."""

from collections.abc import Sequence
from datetime import date

from kinectgait.clinic.records.visits import Visit
from kinectgait.clinic.report.history import changes_grid, visits_grid
from kinectgait.clinic.report.sheet import Sheet
from kinectgait.clinic.report.wording import OUTDATED, SIMULATED, TONES, Grid, who
from kinectgait.clinic.rules.subject import Subject
from kinectgait.clinic.rules.thresholds import Thresholds
from kinectgait.report.page import render


def visit_page(sheet: Sheet) -> str:
    return render("clinic/report/visit.html", sheet=sheet, tones=TONES)


def history_page(subject: Subject, visits: Sequence[Visit], thresholds: Thresholds, *, outdated: bool) -> str:
    """`visits` are finished, and in order of date."""
    from kinectgait.clinic.report.history_plot import history_plot

    results = [visit.current for visit in visits]
    banners = [SIMULATED] if any(result.simulated for result in results) else []
    if outdated:
        banners.append(OUTDATED)
    return render(
        "clinic/report/history.html",
        who=who(subject),
        banners=banners,
        plot=history_plot(results, thresholds),
        visits=visits_grid(visits),
        changes=changes_grid(results, thresholds),
        tones=TONES,
    )


def everyone_page(grid: Grid) -> str:
    return render("clinic/report/everyone.html", everyone=grid, today=date.today(), tones=TONES)
