"""`markers`, `calibrate`, `--site` and `validate`, from the command line."""

import json
import shutil
import subprocess
from dataclasses import replace
from statistics import fmean

import cv2
import pytest
from pypdf import PdfReader

from kinectgait.calibration.aruco import centre_px, find_markers
from kinectgait.calibration.site import read_site
from kinectgait.formats.skeleton_csv import skeleton_text
from kinectgait.simulate import film
from kinectgait.simulate.scene import Scene
from kinectgait.simulate.walker import WalkPlan, simulate
from tests.support import footage
from tests.support.command import invoke
from tests.support.marked_floor import picture, pointed_out, sheets


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_marks(path, camera):
    rows = [
        f"{m.along_m},{m.across_m},{m.pixel[0]},{m.pixel[1]}" for m in pointed_out(camera) if m.pixel[1] < 720
    ]
    path.write_text("\n".join(["along_m,across_m,pixel_x,pixel_y", *rows]))
    return path


def write_tape(path, steps, stretch=1.0):
    path.write_text(
        "\n".join(["side,along_cm", *(f"{s.side},{100 * stretch * s.heel_x_m:.1f}" for s in steps)])
    )
    return path


@pytest.mark.slow
def test_from_printing_the_markers_to_a_site(tmp_path):
    assert invoke("markers").code == 0
    pages = PdfReader("calibration/markers.pdf").pages
    assert len(pages) == 11
    assert "Marker 3: 75 cm along, 50 cm right" in pages[4].extract_text()
    cv2.imwrite("room.jpg", picture(Scene(camera_height_m=1.3, pitch_deg=15, decals=sheets()[:9])))
    done = invoke(
        "calibrate", "room.jpg", "--markers", "calibration/markers.csv", "--out", "calibration/ward.toml"
    )
    assert done.code == 0
    assert "Not found in the picture: 9." in done.out
    assert read_site(tmp_path / "calibration/ward.toml").camera.position_m[2] == pytest.approx(1.3, abs=0.01)


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="no pdftoppm to print with")
@pytest.mark.parametrize("paper", ["a4", "letter"])
def test_each_printed_page_has_its_marker_at_its_centre(tmp_path, paper):
    invoke("markers", "--paper", paper)
    subprocess.run(
        ["pdftoppm", "-r", "30", "-f", "6", "-l", "7", "-png", "calibration/markers.pdf", "p"], check=True
    )
    for marker_id, page in zip((4, 5), sorted(tmp_path.glob("p-*.png")), strict=True):
        bgr = cv2.copyMakeBorder(cv2.imread(page.name), *[300] * 4, cv2.BORDER_REPLICATE)
        assert centre_px(find_markers(bgr)[marker_id]) == pytest.approx(
            (bgr.shape[1] / 2, bgr.shape[0] / 2), abs=1.5
        )


def test_a_layout_that_was_edited_is_kept(tmp_path):
    assert invoke("markers").code == invoke("markers").code == 0
    (tmp_path / "calibration/markers.csv").write_text("measured")
    refused = invoke("markers")
    assert (refused.code, "another layout" in refused.err) == (2, True)
    assert (tmp_path / "calibration/markers.csv").read_text() == "measured"


@pytest.mark.slow
def test_a_site_gives_video_its_metres_with_no_height(tmp_path):
    filmed = footage.video()
    marks = write_marks(tmp_path / "marks.csv", filmed.scene.camera(film.PHONE))
    assert invoke("calibrate", filmed.path, "--markers", marks, "--out", "site.toml").code == 0
    assert invoke("analyze", filmed.path, "--site", "site.toml", "--out", "results").code == 0
    result = json.loads((tmp_path / "results/result.json").read_text())
    true_m = fmean(step.step_length_m for step in filmed.truth.steps)
    assert result["summary"]["step_length_m"] == pytest.approx(true_m, abs=0.02)
    assert not {"camera_moved", "off_walkway"} & set(result["warning_codes"])


@pytest.mark.slow
def test_a_recording_passes_its_tape_and_warns_of_a_moved_camera(tmp_path):
    filmed = footage.walk()
    before = replace(filmed.scene, pitch_deg=9)
    cv2.imwrite("before.png", picture(before))
    assert (
        invoke(
            "calibrate", "before.png", "--markers", write_marks(tmp_path / "m.csv", before.camera(film.PHONE))
        ).code
        == 0
    )
    tape = write_tape(tmp_path / "tape.csv", filmed.truth.steps)
    assert (
        invoke(
            "validate", filmed.path, "--tape", tape, "--site", "calibration/site.toml", "--out", "check"
        ).code
        == 0
    )
    check = json.loads((tmp_path / "check/validation.json").read_text())
    assert check["predicted_steps_error_pct"] < 3
    assert check["step_length"]["mean_absolute_error_m"] < 0.015
    assert "camera_moved" in check["warning_codes"]


def test_a_stretched_tape_exits_1_and_an_earlier_check_does_not_outlive_a_failure(tmp_path):
    truth = simulate(WalkPlan(variation=0.04))
    (tmp_path / "walk.csv").write_text(skeleton_text(truth.exact))
    command = (
        "validate",
        "walk.csv",
        "--tape",
        write_tape(tmp_path / "a&b.csv", truth.steps, 1.15),
        "--out",
        "check",
    )
    failed = invoke(*command)
    assert (failed.code, "Outside the tolerance" in failed.err) == (1, True)
    check = json.loads((tmp_path / "check/validation.json").read_text())
    assert (check["format_version"], check["passed"]) == (1, False)
    assert check["predicted_steps_error_pct"] == pytest.approx(15, abs=0.5)
    assert "a&amp;b.csv" in (tmp_path / "check/validation.html").read_text("utf-8")
    assert invoke(*command, "--tolerance", "20", "--step-tolerance", "12").code == 0
    (tmp_path / "walk.csv").write_text(skeleton_text(truth.exact.between(0, 0.5)))
    assert invoke(*command).code == 1
    assert not (tmp_path / "check/validation.json").exists()


@pytest.mark.slow
def test_calibrate_refuses_to_write_over_its_input_and_names_what_is_missing(tmp_path):
    invoke("markers")
    command = ("calibrate", footage.empty_room().path, "--markers", "calibration/markers.csv")
    assert "is not a site file" in invoke(*command, "--out", "calibration/markers.csv").err
    refused = invoke(*command)
    assert (refused.code, "Only 0 of the 10 marks" in refused.err) == (2, True)
    assert not (tmp_path / "calibration/site.toml").exists()
