"""What the gait report says first, and what it refuses to say."""

import csv
import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from kinectgait.analysis.pipeline import analyse_skeleton
from kinectgait.analysis.write import write_results
from kinectgait.core.geometry.camera import Camera
from kinectgait.core.geometry.lens import Lens
from kinectgait.core.geometry.rigid import Rigid
from kinectgait.core.skeleton import Person
from kinectgait.formats.skeleton_csv import skeleton_text
from kinectgait.gait.findings.examine import examine
from kinectgait.gait.norms import GROUPS, norms_for
from kinectgait.report.highlights import highlights
from kinectgait.simulate.walker import WalkPlan, simulate
from tests.support.command import invoke
from tests.support.skeleton_files import saved

LONG = {"start_m": (9.0, 0.0), "distance_m": 8}


@cache
def analysed(**plan):
    return analyse_skeleton(simulate(WalkPlan(**plan)).exact)


def said(analysis, walk=None, age=None):
    return [one.text for one in highlights(walk or analysis.walk, analysis.findings, norms_for(age, None))]


def test_a_slow_walk_is_headlined_by_its_speed_and_not_by_its_knees():
    lines = said(analysed(speed_m_s=0.34, step_length_m=0.22, shuffle=True, distance_m=2.5))
    assert lines[0].startswith("The walk is slow: 0.34")
    assert any("knees bend" in line for line in lines[1:])


def test_a_limp_is_named_with_its_side():
    assert said(analysed(asymmetry=0.3, **LONG))[0].startswith("The right step is shorter than the left")


def test_a_long_even_walk_is_called_normal():
    assert said(analysed(**LONG))[0].startswith("Nothing beyond normal was found in speed, the evenness")


def test_a_stride_or_less_supports_neither_a_finding_nor_normal():
    whole = simulate(WalkPlan(stiff_knee="left", asymmetry=0.3)).exact
    short = analyse_skeleton(whole.between(0, 1.7))
    assert not short.findings.normal
    assert not [flag for flag in short.findings.flags if flag.code.startswith("energy")]
    assert not re.search("Nothing beyond|is shorter", " ".join(said(short)))


def test_very_stiff_knees_are_never_normal_from_any_source():
    analysis = analysed(**LONG)
    curves = {
        n: c * (0.4 if n.endswith(("left_deg", "right_deg")) else 1)
        for n, c in analysis.walk.frames.curves.items()
    }
    walk = replace(analysis.walk, frames=replace(analysis.walk.frames, curves=curves))
    for source in ("depth", "video", "body_tracker"):
        findings = examine(analysis.skeleton, walk, source=source)
        assert "knee" not in findings.normal
        assert "knee_peak_low" in {flag.code for flag in findings.flags}


def test_the_heading_holds_who_when_and_by_whom_as_text(tmp_path):
    path = saved(tmp_path, skeleton_text(analysed(**LONG).skeleton))
    about = [
        "--patient",
        "<b>P7",
        "--age",
        "81",
        "--sex",
        "F",
        "--date",
        "27.03.2025",
        "--assessor",
        "Ward 3",
    ]
    assert invoke("analyze", path, "--out", tmp_path / "out", *about).code == 0
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    for text in (
        "&lt;b&gt;P7",
        "81, female",
        "2025-03-27",
        "Ward 3",
        "12 healthy women aged 55 to 73",
        "0.94 m/s",
    ):
        assert text in page
    assert (
        page.index("What matters most")
        < page.index("Footprints")
        < page.index("<details>")
        < page.index("Energy")
    )
    assert invoke("analyze", path, "--age", "810").code == 2


def test_a_child_gets_no_adult_range():
    assert norms_for(9, "male") is None


def test_the_healthy_ranges_are_the_public_table_s(shared):
    with (shared / "data/cohorts/young_older_by_speed.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["SpeedCat"] == "V5"]
    for (ages, sex), group in GROUPS.items():
        own = [
            r
            for r in rows
            if ages in (None, r["AgeGroup"].lower()) and (sex or r["Gender"])[0].upper() == r["Gender"]
        ]
        age, *values = np.array(
            [[r[c] for r in own] for c in ("Age", "Speed", "Cadence", "StepLength")], float
        )
        assert (group.count, group.ages) == (len(own), (age.min(), age.max()))
        ours = np.array([group.speed_m_s, group.cadence_steps_min, group.step_length_m])
        assert ours == pytest.approx(np.c_[np.mean(values, 1), np.std(values, 1, ddof=1)], rel=0.011)


def with_error(walk, **errors):
    return replace(walk, summary=replace(walk.summary, **errors))


def test_a_speed_is_borderline_only_while_its_bound_spans_the_limit():
    analysis = analysed(speed_m_s=0.75, **LONG)
    assert said(analysis, with_error(analysis.walk, speed_error_m_s=0.02))[0].startswith("The walk is slow")
    line = said(analysis, with_error(analysis.walk, speed_error_m_s=0.1))[0]
    assert line.startswith("The speed is borderline: 0.75 ± 0.10 m/s")


def test_wide_bounds_take_away_a_limp_and_a_stiff_knee():
    exact = simulate(WalkPlan(stiff_knee="left", asymmetry=0.25, **LONG)).exact
    sure, unsure = (
        " ".join(
            said(analyse_skeleton(replace(exact, sd_m=sd_m + 0 * exact.position_m, scale_sd=(0.0, 0.0))))
        )
        for sd_m in (0.003, 0.05)
    )
    for finding in ("step is shorter", "left knee bends less"):
        assert (finding in sure, finding in unsure) == (True, False)
    assert "Not clearly normal or abnormal" in unsure


def test_the_page_shows_bounds_the_aid_and_whom_it_measured(tmp_path):
    exact = analysed(**LONG).skeleton
    box_px = np.tile([100.0, 50, 200, 400], (len(exact), 1))
    people = [Person(number=n, measured=n == 2, time_s=exact.time_s, box_px=box_px + 150 * n) for n in (1, 2)]
    camera = Camera(Lens(640, 480, 500, 500, 320, 240), Rigid(np.eye(3), np.zeros(3)))
    analysis = analyse_skeleton(replace(exact, people=tuple(people), camera=camera, walking_aid="cane"))
    write_results(analysis, tmp_path / "out")
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "2 people were seen, and person 2 was measured" in page
    assert re.search(r'<rect x="400" y="350" width="100" height="350"\s+fill="#0f6b6b"', page)
    assert "made with a cane" in page
    assert re.search(
        r'Double support.*?class="number value">2[2-6]</td><td class="bound muted">± \d', page, re.S
    )
