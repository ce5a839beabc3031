"""Live cameras: a stand-in for pyk4a, the real one where no camera is needed, and a stand-in webcam."""

import json
from contextlib import closing
from dataclasses import replace
from itertools import islice
from pathlib import Path
from unittest.mock import Mock
from xml.etree import ElementTree

import cv2
import numpy as np
import pytest

from kinectgait.capture.device import UnpluggedError
from kinectgait.capture.frames import Frame
from kinectgait.capture.kinect import camera as kinect
from kinectgait.capture.kinect.camera import Kinect
from kinectgait.capture.mkv.writer import MkvWriter
from kinectgait.capture.pictures import Decoded
from kinectgait.capture.stream import choice, feed
from kinectgait.capture.stream.choice import CameraChoice
from kinectgait.capture.stream.feed import FRESH_FRAMES, Arrival, Backlog, Feed, Unplugged
from kinectgait.core.errors import InputError
from kinectgait.simulate.device import CALIBRATION
from kinectgait.simulate.film import KINECT
from tests.support.kinect_files import depth, picture
from tests.support.kinect_sdk import with_real_sdk
from tests.support.stand_ins import TIME_OUT, UNPLUG, Sdk, capture_of, keep_in_step

UP = np.array([0.0, -0.96, -0.28])


def capture(number, **changes):
    return capture_of(replace(Frame(number / 30, Decoded(picture()), depth(number), depth(0), UP), **changes))


def events(count):
    with closing(Feed(CameraChoice().opener())) as live:
        live.start()
        return list(islice(filter(None, live.events()), count))


@pytest.mark.parametrize(
    ("chosen", "mode", "colour", "rate"),
    [
        (CameraChoice(), "NFOV_2X2BINNED", "RES_720P", "FPS_30"),
        (CameraChoice(depth_mode="wfov_unbinned", colour=False), "WFOV_UNBINNED", "OFF", "FPS_15"),
    ],
)
def test_the_camera_is_set_up_as_chosen(monkeypatch, chosen, mode, colour, rate):
    sdk = Sdk(monkeypatch)
    chosen.opener()().close()
    config = sdk.devices[0].config
    assert (config.depth_mode.name, config.color_resolution.name, config.camera_fps.name) == (
        mode,
        colour,
        rate,
    )
    assert (config.color_format.name, config.synchronized_images_only) == ("COLOR_MJPG", False)
    assert not sdk.devices[0].opened


def test_time_outs_and_half_empty_captures_cost_only_themselves(monkeypatch):
    halves = [capture(0, depth_mm=None), capture(1, colour=None), capture(2, colour=None, depth_mm=None)]
    Sdk(monkeypatch, [TIME_OUT, *halves, TIME_OUT, capture(4), capture(3, depth_mm=None), capture(5)])
    with closing(Kinect("NFOV_2X2BINNED", colour=True)) as camera:
        frames = list(filter(None, (camera.read() for _ in range(8))))
    assert [30 * frame.time_s for frame in frames] == pytest.approx([0, 1, 4, 5], abs=1e-3)
    assert [frame.colour is None for frame in frames] == [False, True, False, False]
    assert [frame.depth_mm is None for frame in frames] == [True, False, False, False]
    assert frames[2].colour.bgr()[0, 0] == pytest.approx(picture()[0, 0], abs=3)
    assert frames[2].up == pytest.approx(UP)


def test_a_camera_that_only_times_out_counts_as_unplugged(monkeypatch):
    Sdk(monkeypatch)
    monkeypatch.setattr(kinect, "MAX_SILENCE_S", 0)
    with (
        closing(Kinect("NFOV_2X2BINNED", colour=True)) as camera,
        pytest.raises(UnpluggedError, match="stopped"),
    ):
        [camera.read() for _ in range(20)]


def test_it_reconnects_and_time_goes_on_though_the_cameras_clock_starts_again(monkeypatch):
    sdk = Sdk(monkeypatch, [capture(7), capture(8), UNPLUG, capture(0), capture(1)], refusals=(2, 3))
    keep_in_step(monkeypatch)
    seen = events(5)
    assert [type(event) for event in seen] == [Arrival, Arrival, Unplugged, Arrival, Arrival]
    times_s = [event.frame.time_s for event in seen if isinstance(event, Arrival)]
    assert times_s[0] == 0
    assert times_s[2] > times_s[1]
    assert np.diff(times_s)[::2] == pytest.approx(1 / 30, abs=1e-5)
    assert [device.opened for device in sdk.devices] == [False] * 4


def test_another_camera_is_not_taken_for_the_first(monkeypatch):
    sdk = Sdk(monkeypatch, [UNPLUG, capture(0)])
    with closing(Feed(CameraChoice().opener())) as live:
        sdk.calibration = sdk.calibration.replace(b"0.502", b"0.505")
        live.start()
        next(_ for _ in live.events() if len(sdk.devices) > 2)
        assert (live.received, "another camera" in live.unplugged.reason) == (0, True)


@pytest.mark.parametrize("trailing", [b"", b"}x\x01", "é".encode(), b"\xff\x90"])
def test_what_follows_a_femtos_calibration_is_ignored(monkeypatch, trailing):
    Sdk(monkeypatch).calibration = CALIBRATION + trailing
    with closing(Kinect("NFOV_2X2BINNED", colour=True)) as camera:
        assert camera.setup == KINECT


def test_a_femto_whose_imu_is_not_placed_runs_without_it(monkeypatch):
    calibration = json.loads(CALIBRATION)
    for sensor in calibration["CalibrationInformation"]["InertialSensors"]:
        sensor["Rt"] = {"Rotation": [0] * 9, "Translation": [0] * 3}
    Sdk(monkeypatch, [capture(0)]).calibration = json.dumps(calibration).encode()
    with closing(Kinect("NFOV_2X2BINNED", colour=True)) as camera:
        frame = camera.read()
    assert (frame.up, frame.depth_mm[0, 0]) == (None, depth(0)[0, 0])


def test_a_femto_with_no_timestamps_is_sent_to_the_registry_script(monkeypatch):
    unstamped = capture(0)
    unstamped.depth_timestamp_usec = unstamped.color_timestamp_usec = 0
    Sdk(monkeypatch, [unstamped] * 30)
    with pytest.raises(InputError, match="obsensor_metadata_win10"):
        events(2)


def test_orbbecs_library_is_told_to_keep_off_the_network(monkeypatch):
    library, settings = Mock(), []
    library.ob_create_context_with_config.side_effect = lambda name, _: settings.append(
        Path(name.decode()).read_text()
    )
    monkeypatch.setattr(kinect, "_loaded_library", lambda: library)
    kinect.keep_off_the_network.cache_clear()
    Sdk(monkeypatch)
    kinect.kinect_count()
    assert ElementTree.fromstring(settings[0]).findtext("Device/EnumerateNetDevice") == "false"


def test_a_camera_that_is_in_use_is_refused(monkeypatch):
    Sdk(monkeypatch, refusals=(1,))
    with pytest.raises(InputError, match="Close other programs"):
        Feed(CameraChoice().opener())


@pytest.mark.parametrize(
    ("flags", "words"),
    [({"depth_mode": "PASSIVE_IR"}, "no depth mode"), ({"webcam": 0, "colour": False}, "only one")],
)
def test_flags_that_cannot_work_are_refused(flags, words):
    with pytest.raises(InputError, match=words):
        CameraChoice(**flags)


def test_the_real_sdk_with_no_camera_gives_a_sentence_and_no_crash():
    done = with_real_sdk(
        "from kinectgait.capture.kinect.camera import Kinect; Kinect('NFOV_2X2BINNED', colour=True)"
    )
    assert (done.returncode, "InputError: The depth camera" in done.stderr) == (1, True)


def test_the_real_sdk_outlives_a_day_of_half_empty_captures(tmp_path):
    with MkvWriter(tmp_path / "half.mkv", KINECT) as writer:
        for number in range(3):
            writer.write(Frame(number / 30, None, depth(number)))
    code = (
        "import sys; from kinectgait.capture.kinect.camera import load_sdk\n"
        "with load_sdk().PyK4APlayback(sys.argv[1]) as file:\n"
        "    capture = file.get_next_capture()\n"
        "    print(sum(capture.color is None for _ in range(100_000)))"
    )
    assert with_real_sdk(code, tmp_path / "half.mkv").stdout.split()[-1:] == ["100000"]


def test_without_a_depth_camera_the_webcam_is_taken_and_reconnected(monkeypatch):
    delivered = iter([True, True, True, False, False, True, True])  # each opening tries one picture

    class Webcam:
        def __init__(self, number):
            self.isOpened, self.release, self.set, self.get = lambda: True, lambda: None, min, lambda _: 0

        def read(self):
            return (True, picture()) if next(delivered, False) else (False, None)

    monkeypatch.setattr(choice, "kinect_count", lambda: 0)
    monkeypatch.setattr(cv2, "VideoCapture", Webcam)
    monkeypatch.setattr(feed, "RETRY_S", 0.01)
    keep_in_step(monkeypatch)
    first, second, lost, third = events(4)
    assert "webcam was unplugged" in lost.reason
    assert 0 == first.frame.time_s < second.frame.time_s < third.frame.time_s
    with pytest.raises(InputError, match="No camera was found"):
        Feed(CameraChoice().opener())


def read_at(reads_per_frame):
    """Each frame that a reader gets, and how many frames it waited."""
    backlog, got = Backlog(), []
    for number, reads in enumerate(reads_per_frame):
        backlog.put(number, number / 30)
        got += [(taken, number - taken) for _ in range(reads) if (taken := backlog.take()) is not None]
    return np.array(got).T


def test_a_stall_of_half_a_second_loses_no_frame():
    frames, waits = read_at([1] * 5 + [0] * 15 + [3] * 20)
    assert (frames.tolist(), waits[-1]) == (list(range(40)), 0)


def test_a_reader_at_half_speed_gets_fresh_frames_with_no_long_gap():
    frames, waits = read_at([1, 0] * 100)
    assert np.diff(frames).max() <= 4
    assert waits[-50:].max() <= 2 * FRESH_FRAMES
