"""What the pages do to the records, without a browser."""

import json
import re
import shutil
import time
from datetime import date, timedelta
from pathlib import Path

import pytest

from kinectgait.clinic.records.database import open_records
from kinectgait.clinic.records.subjects import add_person
from kinectgait.clinic.rules.subject import Subject
from kinectgait.simulate.walker import WalkPlan, simulate
from kinectgait.web.demo import fill_demo
from tests.support.clinic import MILD, NO_CONCERN
from tests.support.served import Client, finished, listed, slot_of, walks_on

pytestmark = pytest.mark.slow

MARKUP = "<script>alert(1)</script>\"'"


def test_the_list_is_searched_sorted_and_kept_up_to_date(clinic, nurse):
    long_ago = (date.today() - timedelta(400)).isoformat()
    clinic.screen("well", NO_CONCERN | {"date": long_ago})
    clinic.screen("faints", NO_CONCERN | {"syncope": True})
    new = nurse.add("P07", name="Zoë Müller", born="1948")
    assert listed(nurse.get("/")) == ["faints", "well", "Zoë Müller"]
    assert listed(nurse.get("/?show=attention")) == ["faints"]
    assert listed(nurse.get("/?show=due&by=code")) == ["Zoë Müller", "well"]
    assert listed(nurse.get("/?q=muller+1948")) == ["Zoë Müller"]
    assert listed(nurse.get("/?q=%25")) == []
    visit = nurse.begin(new, **MILD | {"falls": 3})
    assert listed(nurse.get("/?show=unfinished")) == ["Zoë Müller"]
    finished(nurse, visit)
    assert listed(nurse.get("/?show=attention")) == ["Zoë Müller", "faints"]
    nurse.post(f"{visit}/delete")
    assert listed(nurse.get("/?show=attention")) == ["faints"]


def test_a_long_list_comes_in_pages(clinic, nurse):
    with open_records(clinic.data) as records, records.transaction():
        for number in range(120):
            add_person(records, Subject(f"{number:03}"))
    assert listed(nurse.get("/?by=code&page=3")) == [f"{number}" for number in range(100, 120)]


def test_slips_in_a_form_are_asked_about(nurse):
    patient = nurse.add("P01")
    assert "This is another person" in nurse.post("/patients/new", code="PO1").text
    assert "already a patient" in nurse.post("/patients/new", code="p01").text
    assert "unusual height" in nurse.post(f"{patient}/edit", height_m="1").text
    assert nurse.post(f"{patient}/delete", code="P02").status == 422
    visit = nurse.begin(patient)
    assert nurse.post(f"{visit}/answers", question="falls", answer="many").status == 422
    assert "is not a number" in nurse.post(f"{visit}/tug", action="typed", tug_s="slow").text
    assert "unusually high" in nurse.post(f"{visit}/tug", action="typed", tug_s="162").text
    assert (
        "Leave this empty" in nurse.post(f"{visit}/balance", action="typed", tandem_s="4", one_leg_s="9").text
    )
    assert finished(nurse, visit)["values"] == {}


def test_two_browsers_on_one_patient_lose_no_saved_step(clinic, link, nurse):
    other, patient = Client(link).enter(), nurse.add("P01")
    visit = nurse.begin(patient, setting="community", falls=0)
    assert other.begin(patient, unsteady=False, worried=False) == visit
    nurse.post(f"{patient}/edit", name="Ann", was_name="", born="", was_born="")
    other.post(f"{patient}/edit", name="", was_name="", born="1950", was_born="")
    assert "Ann (P01)\nBorn: 1950" in clinic.ok("subject", "show", "P01")

    nurse.post(f"{visit}/walk", action="typed", distance_m="4", time_s="4,0", seen="")
    assert (
        "saved in another window"
        in other.get(other.post(f"{visit}/walk", action="skip", seen="").location).text
    )
    walk = clinic.recording("walk.csv", simulate(WalkPlan()).skeleton)
    assert "outside the visit" in other.upload(slot_of(visit, "walk"), walk, "seen=")["text"]
    assert len(walks_on(nurse.get(patient))) == 1

    result = finished(nurse, visit)
    assert (result["level"], result["values"]) == ("low", {"speed_m_s": 1.0})
    assert "finished in another window" in other.post(f"{visit}/answers", question="falls", answer="2").text


def test_a_step_is_left_out_with_a_reason_and_the_original_is_kept(clinic, nurse):
    walk = clinic.recording("walk.csv", simulate(WalkPlan(distance_m=5.0, variation=0.1)).skeleton)
    reported = clinic.screen(
        "P01", MILD | {"note": MARKUP, "assessor": MARKUP, "walking_aid": MARKUP}, "--walk", walk
    )
    clinic.screen("P01", MILD | {"footwear": MARKUP})
    clinic.ok("subject", "edit", "P01", "--code", MARKUP, "--name", MARKUP, "--note", MARKUP)
    nurse.post("/settings/name", name=MARKUP)
    patient = re.search(r"/patients/\w{32}", nurse.get("/").text)[0]
    (review,) = walks_on(nurse.get(patient))
    assert nurse.post(f"{review}/steps/3", reason=" ").status == 422
    assert (
        "with every step"
        in nurse.get(nurse.post(f"{review}/steps/3", reason=MARKUP).location.split("#")[0]).text
    )

    def values(query):
        return json.loads(nurse.get(f"{patient}/visits/1/screening.json{query}").content)["values"]

    assert values("?original=1") == reported["values"]
    assert values("")["steps"] == reported["values"]["steps"] - 1

    open_visit = nurse.begin(patient, note=MARKUP)
    pages = ["/", "/?q=<script>", "/activity", "/settings", review, f"{review}/report.html"]
    pages += [patient + one for one in ("", "/edit", "/delete", "/walk", "/compare", "/history.html")]
    pages += [f"{patient}/visits/1{one}" for one in ("", "?original=1", "/screening.html")]
    pages += [f"{open_visit}/{one}" for one in ("questions", "walk", "finish")]
    for path in pages:
        page = nurse.get(path)
        assert (page.status, "<script>" in page.text, "&lt;script&gt;" in page.text) == (200, False, True), (
            path
        )

    nurse.post(f"{review}/steps/3", restore="")
    assert values("") == reported["values"]


@pytest.mark.parametrize(("test", "judged"), [("walk", True), ("dual_task", False)])
def test_only_the_usual_walk_is_held_against_the_limits_of_a_usual_walk(clinic, nurse, test, judged):
    patient, slow = nurse.add("P01"), simulate(WalkPlan(speed_m_s=0.6)).skeleton
    nurse.upload(slot_of(nurse.begin(patient), test), clinic.recording("walk.csv", slow), "seen=")
    page = nurse.get(f"{walks_on(nurse.get(patient))[0]}/report.html").text
    assert ("The walk is slow" in page, "Below" in page, "dual-task walk" not in page) == (judged,) * 3


def test_a_file_that_cannot_be_read_is_named_and_one_can_be_cancelled(clinic, nurse):
    slot, path = f"{nurse.add('P01').replace('/patients/', '/capture/')}/0/walk", clinic.folder / "notes.txt"
    path.write_text("Nothing to see here.")
    text = nurse.upload(slot, path)["text"]
    assert ("notes.txt" in text, "scratch" in text) == (True, False)
    nurse.send(
        "PUT",
        f"{slot}/file?name=walk.csv",
        clinic.recording("walk.csv", simulate(WalkPlan()).skeleton).read_bytes(),
    )
    nurse.post(f"{slot}/cancel")
    assert json.loads(nurse.get(slot).content) == {"phase": "idle"}
    assert not list(clinic.data.glob("scratch/*"))


@pytest.mark.parametrize("keep", [False, True])
def test_pictures_are_kept_only_if_the_clinic_chooses_and_go_with_the_patient(clinic, served, nurse, keep):
    served.camera = None  # the simulated one
    nurse.post("/settings", idle_minutes=15, due_months=12, **{"keep_pictures": "on"} if keep else {})
    patient = nurse.add("P01")
    visit = nurse.begin(patient)
    slot = slot_of(visit, "walk")
    nurse.post(f"{slot}/camera")
    assert nurse.awaited(slot, ("framing", "failed"))["jpeg"]
    nurse.post(f"{slot}/start")
    while nurse.awaited(slot, ("recording", "done", "failed"))["elapsed_s"] < 4 and served.jobs.running(
        patient[-32:]
    ):
        time.sleep(0.1)
    nurse.post(f"{slot}/stop")
    nurse.awaited(slot, ("done", "idle"))
    (review,) = walks_on(nurse.get(patient))
    assert nurse.get(f"{review}/pictures").content.startswith(b"\xff\xd8")
    assert finished(nurse, visit)["values"]["speed_m_s"] == pytest.approx(1.05, abs=0.06)
    assert len(list(clinic.data.rglob("*.zip"))) == keep
    clinic.ok("subject", "delete", "P01", "--yes")
    assert {path.name for path in clinic.data.rglob("*") if path.is_file()} == {
        "records.sqlite",
        "clinic.json",
    }


@pytest.fixture
def first_release(clinic):
    shutil.unpack_archive(Path(__file__).parents[1] / "stored/format-1.zip", clinic.folder / "stored")
    shutil.copytree(clinic.folder / "stored/records", clinic.data)


def test_the_first_releases_records_open_whole(first_release, nurse):
    everyone = nurse.get("/?show=attention")
    assert "Timed Up and Go: 16.2 s" in everyone.text
    patient = re.search(r"/patients/\w{32}", everyone.text)[0]
    result = nurse.get(f"{patient}/visits/1")
    assert ("Intermediate risk" in result.text, "second-hand" in result.text) == (True, False)
    assert re.search(r"Walking speed<b>1\.20\s", nurse.get(walks_on(result)[0]).text)


def test_the_demo_has_someone_in_each_list(clinic, nurse):
    fill_demo(clinic.data)
    assert [len(listed(nurse.get(f"/?show={group}"))) for group in ("all", "attention", "due")] == [6, 3, 2]
