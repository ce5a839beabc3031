"""Slips at the desk: none may leave a wrong result standing, or lose a right one."""

import csv
import json
import re

import pytest

from kinectgait.simulate import clinical
from kinectgait.simulate.walker import WalkPlan, simulate
from tests.support import footage
from tests.support.clinic import MILD
from tests.support.served import finished, listed, slot_of, walks_on

pytestmark = pytest.mark.slow

OUTDATED = "Work them out again"


def seen_on(page):
    return re.search(r'name="seen" value="(\w*)"', page.text)[1]


def result_of(nurse, visit, query=""):
    return json.loads(nurse.get(f"{visit}/screening.json{query}").content)


def test_a_video_follows_a_corrected_height_and_keeps_its_field_of_view(nurse):
    patient, true_m = nurse.add("P01"), footage.ACROSS.height_m
    visit = nurse.begin(patient, **MILD)
    nurse.upload(slot := slot_of(visit, "walk"), footage.video().path, "fov_deg=70")
    assert "height" in nurse.get(f"{visit}/walk").text.split('id="outcome"')[1]
    for height_m, has_speed in ((1.9, True), ("", False), (true_m, True)):
        nurse.post(f"{patient}/edit", height_m=height_m)
        assert ("m/s</b>" in nurse.get(f"{visit}/walk").text) == has_speed
    shown = re.search(r"<b>(\S+) m/s", nurse.get(f"{visit}/walk").text)[1]
    assert float(shown) == pytest.approx(1.0, abs=0.06)

    (review,) = walks_on(nurse.get(patient))
    nurse.post(f"{review}/person", person=1)
    nurse.awaited(slot)
    reported = finished(nurse, visit)
    assert (reported["level"], reported["values"]["speed_m_s"]) == ("low", float(shown))
    assert reported["tests"]["walk"]["errors"]["speed_m_s"] < 0.1

    nurse.post(f"{patient}/edit", height_m=0.99 * true_m)
    assert OUTDATED not in nurse.get(patient).text
    nurse.post(f"{patient}/edit", height_m=0.75 * true_m)
    nurse.post(f"{walks_on(nurse.get(patient))[0]}/steps/1", restore="")
    assert result_of(nurse, visit) == reported
    printed = (
        f"{visit}/screening.html",
        f"{patient}/history.html",
        f"{walks_on(nurse.get(patient))[0]}/report.html",
    )
    assert all("has changed since" in nurse.get(path).text for path in printed)
    assert OUTDATED in nurse.get(patient).text
    assert OUTDATED not in nurse.get(nurse.post(f"{patient}/recompute").location).text
    now = result_of(nurse, visit)
    assert now["level"] == "intermediate"
    assert now["values"]["speed_m_s"] == pytest.approx(0.75 * float(shown), abs=0.015)
    assert result_of(nurse, visit, "?original=1")["values"] == reported["values"]


def test_a_rejected_person_counts_for_nothing_until_they_are_chosen_again(nurse):
    visit = nurse.begin(patient := nurse.add("P01"), **MILD)
    nurse.upload(slot := slot_of(visit, "walk"), footage.walk().path)
    (review,) = walks_on(nurse.get(patient))
    nurse.post(f"{review}/person", person=2)
    assert nurse.awaited(slot)["phase"] == "failed"
    assert "No risk level" in nurse.get(f"{visit}/finish").text
    assert nurse.get(f"{review}/report.html").status == 404
    nurse.post(f"{review}/person", person=1)
    nurse.awaited(slot)
    assert (finished(nurse, visit)["level"], len(walks_on(nurse.get(patient)))) == ("low", 1)


def test_later_visits_follow_one_that_is_corrected_or_deleted(clinic, nurse):
    brisk = clinic.recording("brisk.csv", simulate(WalkPlan(speed_m_s=1.2)).skeleton)
    slow = clinic.recording("slow.csv", simulate(WalkPlan(speed_m_s=0.7)).skeleton)
    first = clinic.screen("P01", MILD, "--walk", brisk, "--walk", slow)
    assert clinic.screen("P01", MILD | {"speed_m_s": first["values"]["speed_m_s"]})["needs_attention"] == []
    patient = re.search(r"/patients/\w{32}", nurse.get("/").text)[0]
    review = walks_on(nurse.get(patient))[0]
    for step in re.findall(r"/walks/\w+/steps/\d+", nurse.get(review).text):
        nurse.post(step, reason="another patient")
    assert "a decline from 1.2" in nurse.get("/?show=attention").text
    nurse.post(f"{patient}/visits/1/delete")
    assert listed(nurse.get("/?show=attention")) == []


def test_deleting_a_visit_takes_its_words_from_later_ones_and_leaves_their_level(clinic, nurse):
    clinic.screen("P01", MILD | {"dual_task_speed_m_s": 0.9})
    clinic.screen("P01", MILD | {"speed_m_s": 0.77, "unable": ["dual_task"]})
    (clinic.data / "thresholds.toml").write_text("[slow_walk]\nlimit = 0.6", encoding="utf-8")
    assert "No longer able" in clinic.ok("subject", "list")
    clinic.ok("subject", "delete", "P01", "--visit", 1, "--yes")
    page = nurse.get("/").text
    assert ("Unable to do" in page, "Intermediate" in page) == (True, True)


def test_a_recording_with_no_result_replaces_no_finding_and_says_so_later(clinic, nurse):
    visit, cut = nurse.begin(nurse.add("P01"), **MILD), clinical.timed_up_and_go().skeleton.between(0, 6)
    nurse.post(f"{visit}/tug", action="unable")
    slot, seen = slot_of(visit, "tug"), seen_on(nurse.get(f"{visit}/tug"))
    nurse.send("PUT", f"{slot}/file?name=tug.csv&seen={seen}", clinic.recording("tug.csv", cut).read_bytes())
    nurse.awaited(f"{slot}?peek=1")
    assert "The earlier one is kept" in nurse.get(f"{visit}/finish").text
    assert finished(nurse, visit)["level"] == "intermediate"


def test_a_correction_reaches_the_list_the_sheet_and_the_exports(clinic, nurse):
    patient = nurse.add("P01", born="1974", sex="male")
    visit = nurse.begin(patient, **MILD)
    nurse.post(f"{visit}/walk", action="typed", distance_m=4, time_s=4)
    nurse.post(f"{visit}/chair_stand", action="typed", chair_stands=7)
    assert finished(nurse, visit)["needs_attention"] == []
    assert "earlier details: 1" in clinic.ok("subject", "edit", "P01", "--born", "1947")
    assert OUTDATED in nurse.get(visit).text
    nurse.post(f"{patient}/recompute")
    assert listed(nurse.get("/?show=attention")) == ["P01"]
    assert "Chair stands in 30 s: 7" in nurse.get(patient).text
    assert "is now: low, and needs attention" in nurse.get(f"{visit}/screening.html?original=1").text
    (row,) = csv.DictReader(clinic.ok("subject", "export").splitlines())
    assert (row["needs_attention"], row["corrected_needs_attention"][:12]) == ("", "Chair stands")
    assert "Level: low. Chair stands" in clinic.ok("subject", "export", "--format", "fhir")


def test_an_analysis_that_fails_unwatched_is_shown_before_the_visit_ends(clinic, nurse):
    visit = nurse.begin(nurse.add("P01"), **MILD)
    nurse.post(f"{visit}/walk", action="typed", distance_m=4, time_s=4)
    seen = seen_on(nurse.get(f"{visit}/finish"))
    nurse.upload(slot_of(visit, "tug"), clinic.recording("walk.csv", simulate(WalkPlan()).skeleton))
    again = nurse.get(nurse.post(f"{visit}/finish", seen=seen).location)
    assert "Timed Up and Go: the recording gave no result" in again.text
    nurse.post(f"{visit}/tug", action="typed", tug_s=9, seen="")  # from the page that began it
    assert finished(nurse, visit)["values"]["tug_s"] == 9


def test_a_recording_counts_once_and_can_be_taken_out_of_an_open_visit(clinic, nurse):
    visit = nurse.begin(patient := nurse.add("P01"), **MILD)

    def add(speed_m_s):
        path = clinic.recording("walk.csv", simulate(WalkPlan(speed_m_s=speed_m_s)).skeleton)
        return nurse.upload(slot_of(visit, "walk"), path, f"add=1&seen={seen_on(nurse.get(f'{visit}/walk'))}")

    assert [add(speed_m_s)["phase"] for speed_m_s in (1.2, 1.2, 0.6)] == ["done", "failed", "done"]
    slow, _ = walks_on(nurse.get(patient))
    nurse.post(f"{slow}/delete")
    assert finished(nurse, visit)["values"]["speed_m_s"] == pytest.approx(1.2, abs=0.02)
    assert nurse.post(f"{walks_on(nurse.get(patient))[0]}/delete").status == 409


def test_a_test_that_was_kept_outside_its_visit_shows_its_time(clinic, nurse):
    visit, tug = nurse.begin(patient := nurse.add("P01")), clinical.timed_up_and_go()
    nurse.post(f"{visit}/tug", action="typed", tug_s=30)
    nurse.upload(slot_of(visit, "tug"), clinic.recording("tug.csv", tug.skeleton), "seen=")
    shown = re.search(r"Timed Up and Go<b>(\S+) s", nurse.get(walks_on(nurse.get(patient))[0]).text)
    assert float(shown[1]) == pytest.approx(tug.total_s, abs=0.4)


def test_a_blackout_is_listed_before_its_visit_is_finished(nurse):
    visit = nurse.begin(patient := nurse.add("P01"))
    for answer, names in (("no", []), ("yes", ["P01"]), ("no", [])):
        nurse.post(f"{visit}/answers", question="syncope", answer=answer)
        assert listed(nurse.get("/?show=attention")) == names
        assert ("A blackout" in nurse.get(patient).text) == bool(names)


def test_a_double_click_is_one_click(nurse):
    visit = nurse.begin(nurse.add("P01"))
    assert {nurse.post(f"{visit}/walk", action="unable", seen="").location for _ in "12"} == {f"{visit}/tug"}
