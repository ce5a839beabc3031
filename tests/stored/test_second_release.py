"""What release d9cd740 stored still opens. The people are simulated, and their films rendered.

P01 has two visits and a walk outside any. A step of the first visit's video was left out, and the year of
birth corrected afterwards. P02's visit is still open. The clinic keeps pictures, with a PIN and a tablet.
"""

import json
import re
import shutil
from contextlib import closing
from pathlib import Path

import cv2
import numpy as np
import pytest

import kinectgait
from kinectgait.analysis.stored import read_result
from kinectgait.capture.open import open_recording
from kinectgait.web.clinic import Clinic
from kinectgait.web.server import serving
from tests.support.command import invoke
from tests.support.served import Client, listed, walks_on
from tests.support.tables import rows

PIN = "246810"


@pytest.fixture(autouse=True)
def _among_the_samples(tmp_path, monkeypatch):
    shutil.unpack_archive(Path(__file__).with_name("format-2.zip"), tmp_path)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def served(tmp_path):
    return Clinic(tmp_path / "records", None)


@pytest.fixture
def nurse(served):
    with serving(served, 0) as link:
        client = Client(link).enter()
        assert client.get("/").status == 423
        assert client.post("/unlock", code=PIN).status == 303
        yield client


def page_of(nurse, code):
    return re.search(r"/patients/\w{32}", nurse.get(f"/?q={code}").text)[0]


def test_a_tracked_skeleton_gives_its_steps_and_their_bounds_again():
    stored = read_result(Path("results"))
    assert stored["summary"]["speed_m_s"] == pytest.approx(1.0, abs=0.03)
    analysis = kinectgait.analyze("results/skeleton.csv", out="again")
    assert np.isfinite(analysis.skeleton.sd_m).any() and analysis.skeleton.contact.any()
    for then, now in zip(rows(Path("results/steps.csv")), rows(Path("again/steps.csv")), strict=True):
        assert then["side"] == now["side"]
        for name in ("contact_s", "step_length_m", "step_length_error_m"):
            assert not then[name] or float(now[name]) == pytest.approx(float(then[name]), abs=0.01)


@pytest.mark.parametrize("restored", [False, True])
def test_the_records_and_their_backup_export_what_was_reported_and_corrected(restored):
    if restored:
        shutil.rmtree("records")
        assert invoke("restore", "backup.sqlite", "--yes", "--data", "records").code == 0
    assert invoke("subject", "export", "--out", "again.csv", "--data", "records").code == 0
    stored, again = rows(Path("visits.csv")), rows(Path("again.csv"))
    assert [visit["level"] for visit in stored] == ["low", "intermediate", ""]
    for then, now in zip(stored, again, strict=False):
        assert {name: now[name] for name in then if then[name]} == {n: v for n, v in then.items() if v}
    assert len(again) >= len(stored)


@pytest.mark.slow
def test_every_recording_opens_with_the_step_that_was_left_out(nurse):
    patient = page_of(nurse, "P01")
    paths = {*walks_on(nurse.get(patient)), *walks_on(nurse.get(f"{patient}/visits/1"))}
    reviews = [nurse.get(path).text for path in paths]
    assert len(reviews) == 3
    assert sum("a stumble" in text for text in reviews) == 1
    assert any(re.search(r"Timed Up and Go<b>12\.\d s", text) for text in reviews)
    assert any(re.search(r"Walking speed<b>0\.90\s", text) for text in reviews)
    assert "Changed which steps" in nurse.get("/activity").text


@pytest.mark.slow
def test_an_open_visit_goes_on_from_its_saved_steps(nurse):
    assert listed(nurse.get("/?show=attention&q=P02"))
    visit = f"{page_of(nurse, 'P02')}/visits/1"
    nurse.post(f"{visit}/finish")
    result = json.loads(nurse.get(f"{visit}/screening.json").content)
    assert (result["answers"]["syncope"], result["values"]["tug_s"]) == (True, 14.5)


@pytest.mark.slow
def test_kept_pictures_come_with_their_joints(nurse):
    review = f"/walks/{next(Path('records/pictures').iterdir()).stem}"
    pictures, content = (
        json.loads(nurse.get(f"{review}/index").content)["pictures"],
        nurse.get(f"{review}/pictures").content,
    )
    assert sum(picture["bytes"] for picture in pictures) == len(content)
    assert cv2.imdecode(np.frombuffer(content[: pictures[0]["bytes"]], np.uint8), 1).shape == (450, 800, 3)
    assert any(all(picture["joints"]) for picture in pictures)


def test_the_settings_hold_and_the_tablet_is_still_paired(served):
    now = served.settings.now
    assert (now.keep_pictures, now.idle_minutes, now.due_months) == (True, 30, 6)
    assert served.access.session(Path("tablet-cookie.txt").read_text()).tablet.name == "Ward tablet"


def test_another_cameras_recording_keeps_its_rig():
    with closing(open_recording(Path("other-camera.mkv"))) as source:
        assert (source.rig.range_m, source.rig.depth.width) == (4.5, 160)
        assert source.rig.depth_to_colour.translation_m == pytest.approx([0.059, 0, 0])
        assert [frame.depth_mm.shape for frame in source.frames()] == [(120, 160)] * 3
