"""`kinectgait analyze`, as a user runs it."""

import json
import shutil
from contextlib import closing

import av
import numpy as np
import pytest

from kinectgait.analysis.folder import default_folder
from kinectgait.capture.open import open_recording
from tests.support import footage
from tests.support.command import invoke, run
from tests.support.kinect_files import jpeg
from tests.support.tables import rows

FILES = {"steps.csv", "frames.csv", "skeleton.csv", "result.json", "report.html"}
STEP_COLUMNS = (
    "pass side contact_s toe_off_s step_time_s step_length_m step_width_m stride_time_s stride_length_m "
    "stance_s swing_s excluded"
)
FRAME_COLUMNS = (
    "time_s posture_left posture_right a1_deg a2_deg a3_deg a4_deg knee_flexion_left_deg "
    "knee_flexion_right_deg thigh_angle_left_deg thigh_angle_right_deg trunk_lean_deg trunk_sway_m "
    "arm_spread_m"
)


def result_in(folder):
    return json.loads((folder / "result.json").read_bytes())


def length_errors_m(folder, truth):
    return [
        abs(float(row["step_length_m"]) - true.step_length_m)
        for row in rows(folder / "steps.csv")
        for true in truth.steps
        if row["step_length_m"]
        and row["side"] == true.side
        and abs(float(row["contact_s"]) - true.contact_s) < 0.1
    ]


@pytest.mark.slow
def test_a_recording_gives_its_files_and_its_skeleton_gives_the_same_steps(tmp_path):
    filmed, path = footage.walk(), tmp_path / "Frau Müller; 1 (é).mp4"
    shutil.copy(filmed.path, path)
    done, out = run("analyze", path, "--overlay"), default_folder(path)
    assert (done.code, done.err) == (0, "")
    assert "Speed" in done.out
    assert {file.name for file in out.iterdir()} == FILES | {"overlay.mp4"}
    errors_m = length_errors_m(out, filmed.truth)
    assert len(errors_m) >= 4
    assert max(errors_m) < 0.015
    frames, result = rows(out / "frames.csv"), result_in(out)
    assert set(rows(out / "steps.csv")[0]) >= set(STEP_COLUMNS.split())
    assert set(frames[0]) >= set(FRAME_COLUMNS.split())
    assert len(frames) == len(filmed.truth.skeleton)
    assert (result["format_version"], result["source"]) == (1, "depth")
    assert result["summary"]["speed_m_s"] == pytest.approx(footage.TOWARD.speed_m_s, abs=0.04)

    with av.open(str(out / "overlay.mp4")) as overlay, closing(open_recording(path)) as source:
        drawn = [frame.to_ndarray(format="bgr24") for frame in overlay.decode(video=0)]
        plain = [frame.colour.bgr() for frame in source.frames()][-20]
    assert len(drawn) == len(frames)
    assert np.sum(abs(drawn[-20].astype(int) - plain).max(-1) > 80) > 1000

    assert invoke("analyze", out / "skeleton.csv", "--out", tmp_path / "again").code == 0
    assert (tmp_path / "again/steps.csv").read_bytes() == (out / "steps.csv").read_bytes()


@pytest.mark.slow
def test_a_recording_cut_short_gives_its_steps_and_says_so(tmp_path):
    filmed, whole = footage.walk(), footage.walk().path.read_bytes()
    (tmp_path / "cut.mkv").write_bytes(whole[: len(whole) * 4 // 5])
    done = invoke("analyze", tmp_path / "cut.mkv", "--out", tmp_path / "out")
    errors_m = length_errors_m(tmp_path / "out", filmed.truth)
    assert len(errors_m) >= 3
    assert max(errors_m) < 0.015
    assert "cut short" in done.out


@pytest.mark.slow
def test_a_cut_that_leaves_no_walk_is_named_as_the_cause(tmp_path):
    whole = footage.walk().path.read_bytes()
    (tmp_path / "cut.mkv").write_bytes(whole[: len(whole) // 8])
    done = invoke("analyze", tmp_path / "cut.mkv")
    assert (done.code, "cut short" in done.err) == (1, True)


@pytest.mark.slow
def test_an_empty_room_exits_1_and_writes_nothing(tmp_path):
    done = run("analyze", footage.empty_room().path, "--out", tmp_path / "out")
    assert done.code == 1
    assert "Nobody was seen" in done.err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("empty.mkv", b"", "is empty"),
        ("noise.mkv", np.random.default_rng(0).bytes(5000), "noise.mkv"),
        ("photo.mp4", jpeg(), "photo.mp4"),
        ("scan.c3d", b"\x89PNG\r\n\x1a\n" + bytes(600), "is a picture"),
        ("letter.c3d", b"Dear colleague,\nthe walks are attached.\n", "letter.c3d"),
        ("people.csv", b"name,age\nA,70\nB,81\n", "people.csv"),
        ("page.json", b'{"a": [1, 2]}', "page.json"),
    ],
    ids=lambda value: value if isinstance(value, str) and "." in value else "",
)
def test_what_holds_no_walk_to_read_exits_2_with_one_line(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    done = invoke("analyze", tmp_path / name)
    assert done.code == 2
    assert cause in done.err
    assert "\n" not in done.err.strip()
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--height", "17"], "height"),
        (["--fov", "400"], "--fov"),
        (["--belt-speed", "nan"], "--belt-speed"),
        (["--export", "pdf"], "Choose from trc"),
        (["--test", "berg"], "chair-stand"),
        (["--site", "nowhere.toml"], "nowhere.toml"),
    ],
)
def test_a_slip_in_a_flag_is_named(walk_file, flags, cause):
    done = invoke("analyze", walk_file, *flags)
    assert done.code == 2
    assert cause in done.err


def test_a_flag_that_had_no_effect_is_pointed_out(walk_file):
    assert "Not used" in invoke("analyze", walk_file, "--fov", "70").out


def test_a_files_name_stays_text_in_the_report_which_needs_no_network(walk_file):
    path = walk_file.rename(walk_file.with_name("a&lt;b [red]{{7+7}}.csv"))
    assert "[red]" in invoke("analyze", path).out
    page = (default_folder(path) / "report.html").read_text(encoding="utf-8")
    assert "a&amp;lt;b [red]{{7+7}}.csv" in page
    assert not any(link in page for link in ('src="http', 'href="http', "url(http", "<script"))


def test_help_loads_no_heavy_library():
    done = run("--help", env={"PYTHONPROFILEIMPORTTIME": "1"})
    loaded = {line.rpartition("|")[2].strip() for line in done.err.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "cv2", "av", "mediapipe", "scipy"}
