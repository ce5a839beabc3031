"""`live`, `record` and `doctor` on rendered footage, with the real tracker."""

import csv
import json
import os
import shutil
import signal
import subprocess
import sys
from contextlib import closing
from types import SimpleNamespace

import cv2
import numpy as np
import pytest

from kinectgait.capture.open import open_recording
from kinectgait.capture.stream import choice, recorder
from kinectgait.capture.stream.usb import depth_camera_parts
from kinectgait.core import display
from kinectgait.live import camera_checks, doctor, stopping
from kinectgait.tracking.follow.pose_worker import PoseWorker
from tests.support import footage
from tests.support.command import COMMAND, invoke
from tests.support.kinect_sdk import with_real_sdk
from tests.support.stand_ins import UNPLUG, Sdk, capture_of, keep_in_step


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def no_camera(monkeypatch):
    monkeypatch.setattr(choice, "kinect_count", lambda: 0)
    monkeypatch.setattr(cv2, "VideoCapture", lambda _: SimpleNamespace(isOpened=bool, release=bool))


def frames_of(path):
    with closing(open_recording(path)) as source:
        return list(source.frames())


def ctrl_c():
    signal.raise_signal(signal.SIGINT)


@pytest.mark.slow
def test_with_no_flags_a_kinects_walk_is_measured_and_recorded(tmp_path, monkeypatch):
    filmed, start = footage.walk(), PoseWorker.submit
    frames = frames_of(filmed.path)
    Sdk(monkeypatch, [*map(capture_of, frames), ctrl_c])
    keep_in_step(monkeypatch)
    # The network, too, has all the time that it needs.
    monkeypatch.setattr(PoseWorker, "submit", lambda *given: [look := start(*given), look.result()][0])
    done = invoke("live", "--headless", "--record")
    assert (done.code, "Camera: Azure Kinect" in done.out, "m of walkway in view" in done.out) == (
        0,
        True,
        True,
    )
    (folder,) = (tmp_path / "recordings").iterdir()
    with (folder / "pass-001/steps.csv").open(encoding="utf-8-sig") as table:
        steps = [row for row in csv.DictReader(table) if row["step_length_m"]]
    assert len(steps) >= 3
    for step in steps:
        true = min(filmed.truth.steps, key=lambda true: abs(true.contact_s - float(step["contact_s"])))
        assert (step["side"], float(step["step_length_m"])) == (
            true.side,
            pytest.approx(true.step_length_m, abs=0.02),
        )
    stored = frames_of(folder / "recording.mkv")
    assert [frame.time_s for frame in stored] == pytest.approx([frame.time_s for frame in frames], abs=1e-5)
    assert np.array_equal(stored[40].depth_mm, frames[40].depth_mm)
    assert stored[40].up == pytest.approx(frames[40].up, abs=1e-4)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("xvfb-run"), reason="no Xvfb to open a window on")
def test_a_replay_with_a_window_exits_0_at_its_end(tmp_path):
    path = footage.empty_room().path
    done = subprocess.run(
        ["xvfb-run", "-a", *COMMAND, "live", "--replay", path, "--out", "day"],
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    log = json.loads((tmp_path / "day/live.json").read_text())
    assert (log["frames_received"], log["passes"]) == (len(frames_of(path)), [])
    assert 0 < log["frames_tracked"] <= log["frames_received"]


def test_headless_opencv_is_never_asked_for_a_window(day, monkeypatch):
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setattr(cv2, "getBuildInformation", lambda: "\n  GUI:        NONE\n    VTK support: NO\n")
    for name in ("namedWindow", "imshow", "waitKey", "destroyAllWindows"):
        monkeypatch.delattr(cv2, name)
    monkeypatch.delattr(display, "subprocess")
    day.stage(np.full((3, 17, 3), np.nan))
    done = invoke("live", "--no-colour")
    assert (done.code, "without a window" in done.out, "headless" in done.out) == (0, True, True)


@pytest.mark.parametrize("command", ["live", "record"])
def test_with_no_camera_it_exits_2_and_leaves_nothing(tmp_path, no_camera, command):
    done = invoke(command)
    assert (done.code, "No camera was found" in done.err, list(tmp_path.iterdir())) == (2, True, [])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("live", "--replay", "gone.mkv"), "gone.mkv"),
        (("live", "--test", "sprint"), "no test called"),
        (("record", "walk.mp4"), "Add .mkv"),
        (("record", "--seconds", "0"), "--seconds"),
    ],
)
def test_a_slip_is_named(arguments, words):
    done = invoke(*arguments)
    assert (done.code, words in done.err) == (2, True)


@pytest.mark.slow
def test_record_goes_on_after_unplugging_and_never_overwrites(tmp_path, monkeypatch):
    captures = list(map(capture_of, frames_of(footage.empty_room().path)[:4]))
    Sdk(monkeypatch, [*captures, UNPLUG, *captures, ctrl_c])
    assert invoke("record", "walk.mkv").code == 0
    assert len(frames_of(tmp_path / "walk.mkv")) == 8
    assert "never overwritten" in invoke("record", "walk.mkv").err
    assert len(frames_of(tmp_path / "walk.mkv")) == 8


@pytest.mark.slow
def test_microsofts_reader_opens_what_record_wrote(tmp_path):
    source = footage.empty_room().path
    assert invoke("record", "copy.mkv", "--replay", source, "--seconds", "0,19").code == 0
    assert len(frames_of(tmp_path / "copy.mkv")) == 6
    code = "with pyk4a.PyK4APlayback(sys.argv[1]) as file: print(file.get_next_capture().depth.sum())"
    assert (
        int(with_real_sdk(code, tmp_path / "copy.mkv").stdout.split()[-1])
        == frames_of(source)[0].depth_mm.sum()
    )


@pytest.mark.slow
def test_record_stops_before_the_disk_is_full_and_keeps_a_whole_file(tmp_path, monkeypatch):
    free = iter([10**9] * 5)
    monkeypatch.setattr(recorder.shutil, "disk_usage", lambda _: SimpleNamespace(free=next(free, 0)))
    done = invoke("record", "walk.mkv", "--replay", footage.empty_room().path)
    assert (done.code, "is full" in done.err) == (2, True)
    with closing(open_recording(tmp_path / "walk.mkv")) as source:
        assert (len(list(source.frames())), source.notices) == (5, ())


@pytest.mark.parametrize(("product", "words"), [("066b", "K4A wrapper"), ("0800", "cannot run live")])
def test_doctor_tells_a_femto_from_a_gemini(tmp_path, monkeypatch, product, words):
    (tmp_path / "1-1").mkdir()
    for name, text in {
        "idVendor": "2bc5",
        "idProduct": product,
        "speed": 5000,
        "busnum": 1,
        "devnum": 4,
    }.items():
        (tmp_path / "1-1" / name).write_text(f"{text}\n")
    monkeypatch.setattr(sys, "platform", "linux")
    assert words in camera_checks.depth_camera_fix(depth_camera_parts(tmp_path, tmp_path))


def test_doctor_names_a_way_to_a_kinect_on_every_python():
    assert camera_checks.kinect_sdk_fix("win32", (3, 14)).endswith("install pyk4a-bundle")
    assert '"numpy<2"' in camera_checks.kinect_sdk_fix("linux", (3, 11))
    assert "python3.12 scripts/run.py" in camera_checks.kinect_sdk_fix("linux", (3, 14))


def test_closing_the_console_on_windows_asks_to_stop_and_waits(monkeypatch):
    waits_s = []
    monkeypatch.setattr(stopping, "time", SimpleNamespace(sleep=waits_s.append))
    with stopping.stop_requests() as stop:
        assert (stopping.on_console_event(0), stop.requested) == (
            False,
            False,
        )  # Ctrl-C is left to the signal
        assert (stopping.on_console_event(2), stop.requested, waits_s[0] > 5) == (True, True, True)
    assert not stopping.on_console_event(2)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["NUL.mkv", "con/walk.mkv", "Com1.old.mkv"])
def test_on_windows_a_devices_name_is_refused(monkeypatch, name):
    monkeypatch.setattr("kinectgait.core.files.ON_WINDOWS", True)
    assert "for a device" in invoke("record", name, "--replay", footage.empty_room().path).err


@pytest.mark.slow
def test_doctor_passes_with_a_camera(monkeypatch):
    Sdk(monkeypatch, [capture_of(frames_of(footage.empty_room().path)[0])])
    done = invoke("doctor")
    assert (done.code, "Azure Kinect or Femto (NFOV_2X2BINNED" in done.out) == (0, True)


@pytest.mark.slow
def test_doctor_names_a_fix_for_each_thing_amiss(no_camera, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyk4a", None)
    monkeypatch.setattr(doctor.shutil, "disk_usage", lambda _: SimpleNamespace(free=10**7))
    done = invoke("doctor")
    assert (done.code, done.err.strip().endswith("Camera, Disk.")) == (2, True)
    lines = done.out.splitlines()
    amiss = [number for number, line in enumerate(lines) if line[12:].startswith(("warning", "fault"))]
    assert {"Kinect SDK", "Camera", "Disk"} <= {lines[number][:12].strip() for number in amiss}
    assert all(lines[number + 1].startswith("    Fix: ") for number in amiss)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has USB permissions")
@pytest.mark.parametrize(
    ("speed", "allowed", "verdict", "words"),
    [
        ("5000", True, "ok", ""),
        ("480", True, "fault", "USB 3"),
        ("5000", False, "fault", '"097[a-e]", MODE="0666"'),
    ],
)
def test_doctor_reads_the_usb_bus(tmp_path, monkeypatch, speed, allowed, verdict, words):
    for port, product in (("1-1", "097c"), ("1-2", "0084")):  # the second is a mouse of the same make
        (tmp_path / port).mkdir()
        for name, text in {
            "idVendor": "045e",
            "idProduct": product,
            "speed": speed,
            "busnum": 1,
            "devnum": 4,
        }.items():
            (tmp_path / port / name).write_text(f"{text}\n")
    monkeypatch.setattr(os, "access", lambda node, _: allowed and node == tmp_path / "001/004")
    (part,) = depth_camera_parts(tmp_path, tmp_path)
    finding = camera_checks.check_usb([part])
    assert (finding.verdict, words in finding.fix) == (verdict, True)
