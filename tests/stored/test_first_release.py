"""What release 62ab576 stored still opens. The walk is simulated: 1.2 m/s, with a stiff right knee."""

import json
import shutil
from pathlib import Path

import pytest

import kinectgait
from kinectgait.analysis.stored import read_result
from kinectgait.calibration.site import read_site
from kinectgait.clinic.rules.thresholds import read_thresholds
from kinectgait.gait.findings.reference import read_reference
from tests.support.command import invoke
from tests.support.tables import rows

WALK = "results/skeleton.csv"


@pytest.fixture(autouse=True)
def _among_the_samples(tmp_path, monkeypatch):
    shutil.unpack_archive(Path(__file__).with_name("format-1.zip"), tmp_path)
    monkeypatch.chdir(tmp_path)


def test_results_open_and_keep_their_keys_and_columns_when_made_again():
    stored = read_result(Path("results"))
    assert stored["summary"]["speed_m_s"] == pytest.approx(1.2, abs=0.01)
    summary = kinectgait.analyze(WALK, out="again").walk.summary
    assert summary.step_length_m == pytest.approx(stored["summary"]["step_length_m"], abs=0.005)
    again = json.loads(Path("again/result.json").read_bytes())
    assert set(stored) <= set(again)
    assert set(stored["summary"]) <= set(again["summary"])
    for name in ("steps.csv", "frames.csv", "skeleton.csv"):
        assert set(rows(Path("results", name))[0]) <= set(rows(Path("again", name))[0])


def test_a_site_gives_its_camera_and_walkway():
    site = read_site(Path("site.toml"))
    assert site.camera.position_m == pytest.approx([0, 0, 1.0], abs=0.01)
    assert site.walkway.along_m == (0, 3)


def test_a_model_and_a_reference_still_answer():
    assert invoke("classify", "predict", WALK, "--model", "model.json", "--out", "p.csv").code == 0
    assert rows(Path("p.csv"))[0]["condition"] == "braced"
    assert read_reference(Path("reference.json")).people == 6
    assert invoke("analyze", WALK, "--reference", "reference.json", "--out", "again").code == 0


def test_the_records_give_their_visit_and_its_skeleton():
    assert invoke("subject", "export", "--out", "visits.csv", "--data", "records").code == 0
    (visit,) = rows(Path("visits.csv"))
    wanted = {
        "code": "P01",
        "date": "2026-06-01",
        "level": "intermediate",
        "speed_m_s": "1.2",
        "tug_s": "16.2",
    }
    assert {name: visit[name] for name in wanted} == wanted
    assert "recomputed as intermediate" in invoke("recompute", "P01", "--data", "records").out
    assert read_thresholds(Path("records")).tug.limit == 13.5
