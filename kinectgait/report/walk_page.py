"""report.html: one walk, for a clinician. Its first page stands alone."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING

from markupsafe import Markup

from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import Skeleton, SourceKind
from kinectgait.gait.findings.examine import Findings
from kinectgait.gait.norms import SOURCE as NORMS_SOURCE
from kinectgait.gait.norms import usual_speed
from kinectgait.gait.walk import Walk
from kinectgait.report import measures, plots
from kinectgait.report.about import NOBODY, About
from kinectgait.report.colours import POSTURE_COLOURS
from kinectgait.report.findings import knee_section, research_section
from kinectgait.report.footprints import trails
from kinectgait.report.highlights import highlights, norms_of
from kinectgait.report.overview import HEALTHY_PCT, overview
from kinectgait.report.page import render
from kinectgait.report.people import scene_of
from kinectgait.report.sources import expectation

if TYPE_CHECKING:
    from kinectgait.gait.timed_tests.by_name import TestResult

MAX_ROWS = 40  # of a table; the CSV and JSON files hold the rest


def walk_page(
    walk: Walk,
    *,
    name: str | None,
    source: SourceKind,
    notices: Sequence[Notice],
    settings: Mapping[str, object],
    test: "TestResult | None",
    findings: Findings | None,
    about: About = NOBODY,
    skeleton: Skeleton | None = None,
) -> str:
    """`name` is the input's, and `settings` are by their flags. `skeleton` says who else was seen."""
    norms = norms_of(walk, about, is_test=test is not None)
    timed = len(walk.frames.time_s) > 1
    leg_window = plots.time_window(walk, [step.contact_s for step in walk.steps if not step.excluded])
    reactions_s = [reaction.time_s for reaction in walk.balance_reactions]
    trunk_window = plots.time_window(walk, reactions_s) if reactions_s else leg_window
    return render(
        "walk.html",
        walk=walk,
        name=name,
        duration_s=float(walk.frames.time_s[-1] - walk.frames.time_s[0]) if timed else None,
        expectation=expectation(source, walk),
        notices=notices,
        settings=settings,
        test_section=_test_section(test) if test else None,
        about=about,
        today=date.today(),
        highlights=highlights(walk, findings, norms),
        overview=overview(walk, norms),
        norms=norms,
        norms_source=NORMS_SOURCE,
        usual_speed=usual_speed(about.age, about.sex),
        healthy_pct=HEALTHY_PCT,
        scene=scene_of(skeleton),
        knee_section=knee_section(findings) if findings else None,
        research_section=research_section(findings) if findings else None,
        measures=measures,
        trails=trails(walk),
        step_charts=plots.step_charts(walk),
        leg_window=leg_window,
        leg_charts=plots.time_charts(walk, leg_window, plots.LEG_CURVES, postures=True),
        trunk_window=trunk_window,
        trunk_charts=plots.time_charts(walk, trunk_window, plots.TRUNK_CURVES),
        has_leg_angles=any(curve.columns(walk) for curve in plots.LEG_CURVES),
        posture_colours=POSTURE_COLOURS,
        max_rows=MAX_ROWS,
        max_plotted=plots.MAX_PLOTTED_STEPS,
    )


def _test_section(test: "TestResult") -> Markup:
    from kinectgait.report.timed_tests import section  # slow to load, and seldom needed

    return section(test)
