"""`screen --answers`, its pages, and what `history` and `recompute` make of the visits."""

import json
from dataclasses import replace

import pytest
from pypdf import PdfReader

from kinectgait.simulate import clinical
from kinectgait.simulate.walker import WalkPlan, simulate
from tests.support.clinic import MILD
from tests.support.command import invoke, run


def pdf_pages(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def test_a_visit_from_the_command_line(clinic):
    answers = clinic.answers(MILD | {"speed_m_s": 0.78, "tug_s": 13.0, "age": 81, "sex": "f"})
    done = run("screen", "P01", "--answers", answers, "--out", clinic.out, "--data", clinic.data)
    assert "Intermediate risk of falling" in done.out
    result = clinic.result()
    assert (result["format_version"], result["level"], result["borderline"]) == (1, "intermediate", True)
    assert [(flag["value"], flag["threshold"]) for flag in result["flags"]] == [(0.78, 0.8), (13.0, 12.0)]
    html = (clinic.out / "screening.html").read_text(encoding="utf-8")
    for page in (html, pdf_pages(clinic.out / "screening.pdf")[0]):
        for words in ("0.78 m/s", "0.80 m/s or less", "CDC STEADI", "borderline", "0.94 m/s", "by stopwatch"):
            assert words in page
        assert "does not rule a fall out" in page


def test_recordings_give_every_test_and_recompute_to_the_same_values(clinic):
    tug, plan = clinical.timed_up_and_go(), WalkPlan(speed_m_s=1.0, distance_m=5.0)
    skeletons = [
        ("--walk", simulate(plan)),
        ("--walk", simulate(replace(plan, speed_m_s=1.1))),
        ("--dual-task", simulate(replace(plan, speed_m_s=0.84))),
        ("--tug", tug),
        ("--chair-stand", clinical.chair_stands(rises=10, cycle_s=3.3)),
        ("--balance", clinical.balance([("tandem", 4.0)])),
    ]
    flags = [
        part
        for i, (flag, truth) in enumerate(skeletons)
        for part in (flag, clinic.recording(f"{i}.csv", truth.skeleton))
    ]
    result = clinic.screen("P01", MILD, *flags)
    values = result["values"]
    assert values["speed_m_s"] == pytest.approx(1.05, abs=0.02)
    assert values["dual_task_cost_pct"] == pytest.approx(20, abs=2)
    assert values["tug_s"] == pytest.approx(tug.total_s, abs=0.2)
    assert (values["chair_stands"], values["tandem_s"]) == (9, pytest.approx(4.0, abs=0.4))
    assert (result["level"], result["simulated"]) == ("low", True)
    for path in flags[1::2]:
        path.unlink()
    assert "No value or flag differs" in clinic.ok("recompute", "P01")


def test_an_unfinished_test_has_no_time_and_gives_no_level(clinic):
    cut = clinic.recording("cut.csv", clinical.timed_up_and_go().skeleton.between(0, 8))
    result = clinic.screen("P01", MILD, "--tug", cut)
    assert (result["level"], result["values"], result["tests"]["tug"]["status"]) == (None, {}, "incomplete")
    assert "The end was not seen" in pdf_pages(clinic.out / "screening.pdf")[0]


def test_the_wrong_recording_is_named_and_nothing_is_saved(clinic):
    walk = clinic.recording("walk.csv", simulate(WalkPlan()).skeleton)
    done = clinic.run("screen", "P01", "--answers", clinic.answers(MILD), "--tug", walk)
    assert done.code == 1
    assert "walk.csv, given as --tug" in done.err
    assert "Nobody is in the records" in clinic.ok("subject", "list")


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("fals = 1", "Did you mean falls?"),
        ("falls = -1", "whole number"),
        ("falls = 1.5", "whole number"),
        ("falls = true", "whole number"),
        ('worried = "no"', "true or false"),
        ("worried = False", "line 1"),
        ('setting = "home"', "community, care_home, hospital"),
        ("speed_m_s = 85", "cannot be 85"),
        ("speed_m_s = nan", "must be a number"),
        ("speed_m_s = 0,8", "numbers with a point"),
        ("tug_s = 0", "cannot be 0"),
        ('tug_s = 12\nunable = ["tug"]', "Remove one"),
        ("date = 2999-01-01", "day of the visit"),
        ("format_version = 2", "Update kinectgait"),
    ],
)
def test_a_slip_in_the_answers_is_named(clinic, line, said):
    path = clinic.folder / "answers.toml"
    path.write_text(line, encoding="utf-8")
    done = clinic.run("screen", "P01", "--answers", path, "--out", clinic.out)
    assert done.code == 2
    assert said in done.err
    assert not (clinic.out / "screening.json").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_answers_read_the_same_however_notepad_saved_them(clinic, encoding):
    path = clinic.folder / "answers.toml"
    path.write_bytes('setting = "Care home"\r\nfootwear = "Hausschuhe, grün"\r\n'.encode(encoding))
    clinic.ok("screen", "P01", "--answers", path, "--out", clinic.out)
    answers = clinic.result()["answers"]
    assert (answers["setting"], answers["footwear"]) == ("care_home", "Hausschuhe, grün")


def test_a_clinics_threshold_applies_and_never_rewrites_what_was_reported(clinic):
    reported = clinic.screen("P01", MILD | {"speed_m_s": 0.9})
    (clinic.data / "thresholds.toml").write_text("[slow_walk]\nlimit = 1.0", encoding="utf-8")
    assert "reported as low, recomputed as intermediate" in clinic.ok("recompute", "P01", "--out", clinic.out)
    again = json.loads((clinic.out / "visit-1/recomputed-1/screening.json").read_bytes())
    assert again["flags"][0]["source"] == "This clinic's own value"
    clinic.ok("subject", "show", "P01", "--visit", 1, "--out", clinic.out)
    assert clinic.result() == reported
    assert "changes: slow_walk" in clinic.ok("thresholds")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[slow_walk]\nlimit = 80", "cannot be 80"),
        ("[slow_wak]\nlimit = 1", "Did you mean slow_walk?"),
        ("[chair_stands]\nmale = [1]", "a male and a female value for each"),
    ],
)
def test_a_slip_in_the_clinics_thresholds_is_named(clinic, text, said):
    clinic.data.mkdir()
    (clinic.data / "thresholds.toml").write_text(text, encoding="utf-8")
    assert said in clinic.run("screen", "P01", "--answers", clinic.answers(MILD)).err


def test_history_marks_a_slow_decline_that_no_single_visit_shows(clinic):
    for day, speed_m_s in (("2023-01-10", 1.0), ("2024-01-10", 0.9), ("2023-07-10", 0.95)):
        clinic.screen("P01", MILD | {"date": day, "speed_m_s": speed_m_s})
    printed = clinic.ok("history", "P01", "--out", clinic.out)
    page = (clinic.out / "history.html").read_text(encoding="utf-8")
    assert "<svg" in page
    for text in (printed, page):
        assert text.index("-0.05 m/s, within error") < text.index("-0.10 m/s, worse")


def test_the_fullest_result_still_fits_the_first_page(clinic):
    clinic.ok("subject", "add", "P01", "--name", "Long " * 90, "--born", "1965", "--sex", "m")
    good = {"speed_m_s": 1.3, "tug_s": 7, "chair_stands": 20, "five_stands_s": 8, "tandem_s": 10}
    poor = {"speed_m_s": 0.79, "tug_s": 15.2, "chair_stands": 3, "five_stands_s": 40, "tandem_s": 2}
    clinic.screen("P01", MILD | good | {"dual_task_speed_m_s": 1.2})
    clinic.screen("P01", MILD | poor | {"unable": ["dual_task"]})
    first, second, *_ = pdf_pages(clinic.out / "screening.pdf")
    assert "tell a doctor or nurse" in first
    assert "No longer able to do: Dual-task walk" in first
    assert "The detail" in second


def test_the_demo_shows_two_visits_marked_as_simulated(tmp_path):
    assert invoke("demo", "--screening", "--out", tmp_path).code == 0
    folder = tmp_path / "demo-screening"
    results = [json.loads(path.read_bytes()) for path in sorted(folder.glob("*/screening.json"))]
    assert [(one["level"], one["simulated"]) for one in results] == [("low", True), ("intermediate", True)]
    pages = pdf_pages(folder / "visit-2/screening.pdf")
    assert all("SIMULATED" in page for page in pages)
    assert "Step width" in pages[0]
    assert "not the measurements of a real person" in (folder / "history.html").read_text(encoding="utf-8")
