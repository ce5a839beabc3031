"""RealSense recordings and cameras, through the maker's real library. No camera is involved."""

import shutil
import sys
import time
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import cv2
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from kinectgait.analysis.batch.plan import plan_batch
from kinectgait.analysis.batch.task import recall
from kinectgait.analysis.batch.work import work
from kinectgait.analysis.options import Options
from kinectgait.capture.device import UnpluggedError
from kinectgait.capture.mkv.writer import MkvWriter
from kinectgait.capture.open import open_recording
from kinectgait.capture.realsense import camera, sdk
from kinectgait.capture.stream import choice
from kinectgait.capture.stream.choice import CameraChoice
from kinectgait.core.errors import InputError
from kinectgait.core.geometry.camera import Rig
from kinectgait.core.geometry.lens import Lens
from kinectgait.core.geometry.rigid import IDENTITY, Rigid
from tests.support.command import invoke
from tests.support.realsense_files import SoftwareCamera, intrinsics, rs

RIG = Rig(
    Lens(212, 120, 106.0, 106.0, 105.0, 60.5),
    Lens(
        160, 90, 80.0, 80.5, 80.5, 44.0, radial=(-0.055, 0.065, -0.02, 0, 0, 0), tangential=(0.001, -0.0007)
    ),
    Rigid(Rotation.from_rotvec([0.01, 0.03, -0.02]).as_matrix(), np.array([-0.059, 0.001, 0.0])),
    IDENTITY,
)
UP = np.array([0.0, -0.96, -0.28])


def depth(number):
    return np.full((120, 212), 2000 + number, np.uint16)


def rgb(number):
    return np.full((90, 160, 3), (200, 100, number), np.uint8)


def shown(count):
    return [(500 + number / 30, depth(number), rgb(number), UP) for number in range(count)]


def read(path, pause_s=0.0):
    with closing(open_recording(path)) as source:
        frames = [time.sleep(pause_s) or frame for frame in source.frames()]
        return frames, source


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    return SoftwareCamera(RIG).record(tmp_path_factory.mktemp("realsense") / "José.db3", shown(60))


@pytest.mark.parametrize("pause_s", [0, 0.01])
def test_no_frame_is_dropped_however_slow_the_reader(recording, pause_s):
    frames, source = read(recording, pause_s)
    assert [frame.depth_mm[5, 5] - 2000 for frame in frames] == list(range(60))
    assert [frame.colour.bgr()[5, 5].tolist() for frame in frames] == [[n, 100, 200] for n in range(60)]
    assert [frame.time_s for frame in frames] == pytest.approx(np.arange(60) / 30, abs=1e-4)
    assert (frames[-1].up, source.notices) == (pytest.approx(UP, abs=1e-4), ())


def test_points_land_where_the_makers_library_puts_them(recording):
    with closing(open_recording(recording)) as source:
        rig = source.rig
    point_m = np.array([-1.7, 0.9, 2.0])
    in_colour_m = RIG.depth_to_colour.apply(point_m)
    expected = rs.rs2_project_point_to_pixel(intrinsics(RIG.colour), in_colour_m.tolist())
    assert rig.colour.project(rig.depth_to_colour.apply(point_m)) == pytest.approx(expected, abs=0.02)
    assert rig.range_m == sdk.stereo_range_m(106, 0.095)


def test_a_reader_may_stop_early(recording):
    with closing(open_recording(recording)) as source:
        assert next(source.frames()).time_s == 0


def test_a_name_that_the_library_refuses_is_explained(recording, tmp_path):
    with pytest.raises(InputError, match=r"named \*\.db3"):
        open_recording(Path(shutil.copy(recording, tmp_path / "walk.bag")))


def test_another_unit_and_format_lost_images_and_colour_out_of_step(tmp_path):
    yuyv = np.dstack([np.full((90, 160), 120), np.full((90, 160), 128)]).astype(np.uint8)
    depths = [(n / 30, 10 * depth(n)) for n in range(12) if n != 4]
    colours = [(n / 30 + 0.012, None, yuyv) for n in range(12) if n != 7]
    events = sorted(depths + colours, key=lambda event: event[0])
    path = SoftwareCamera(RIG, unit_m=0.0001, colour_format="yuyv").record(tmp_path / "a.db3", events)
    frames, _ = read(path)
    assert [None if f.depth_mm is None else f.depth_mm[0, 0] - 2000 for f in frames] == [
        None if n == 4 else n for n in range(12)
    ]
    assert [number for number, frame in enumerate(frames) if frame.colour is None] == [7]
    assert np.array_equal(frames[0].colour.bgr(), cv2.cvtColor(yuyv, cv2.COLOR_YUV2BGR_YUY2))


def test_streams_on_two_clocks_are_still_paired(tmp_path):
    events = [
        event
        for n in range(10)
        for event in ((n / 30, depth(n)), (1.7e9 + n / 30, None, rgb(n), None, "system_time"))
    ]
    frames, _ = read(SoftwareCamera(RIG).record(tmp_path / "a.db3", events))
    pairs = [(f.depth_mm[0, 0] - 2000, f.colour.bgr()[0, 0, 0]) for f in frames]
    assert pairs == [(n, n) for n in range(10)]


def test_a_file_cut_short_is_explained(recording, tmp_path):
    (tmp_path / "cut.db3").write_bytes(recording.read_bytes()[:100_000])
    done = invoke("analyze", tmp_path / "cut.db3")
    assert (done.code, "cut short" in done.err) == (2, True)


def test_without_the_library_the_command_that_installs_it_is_named(recording, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyrealsense2", None)
    with pytest.raises(InputError, match="-m pip install pyrealsense2"):
        open_recording(recording)


def test_batch_tries_again_once_the_library_is_there(recording, tmp_path, monkeypatch):
    (task,) = plan_batch(recording.parent, tmp_path, Options()).tasks
    monkeypatch.setitem(sys.modules, "pyrealsense2", None)
    assert ("pyrealsense2" in work(task).reason, recall(task)) == (True, None)


def test_the_makers_real_bag_opens_and_shows_nobody(shared, tmp_path):
    path = shared / "cases/depth/realsense_two_frames.bag"
    frames, source = read(path)
    assert [frame.depth_mm.shape for frame in frames if frame.depth_mm is not None] == [(480, 640)] * 2
    assert (source.rig.depth.fx, source.rig.colour.fx) == pytest.approx((390.431, 613.204), abs=0.001)
    assert invoke("analyze", path, "--out", tmp_path).code == 1


def test_record_copies_it_to_an_mkv_that_survives_a_crash(recording, tmp_path):
    assert invoke("record", tmp_path / "a.mkv", "--replay", recording, "--seconds", "0.49").code == 0
    whole = (tmp_path / "a.mkv").read_bytes()
    (tmp_path / "crashed.mkv").write_bytes(whole[: len(whole) // 2])
    (frames, copy), (_, original) = read(tmp_path / "crashed.mkv"), read(recording)
    assert [frame.depth_mm[0, 0] - 2000 for frame in frames[:6]] == list(range(6))
    assert frames[3].colour.bgr()[9, 9].tolist() == pytest.approx([3, 100, 200], abs=3)
    assert (copy.rig.depth, copy.rig.colour) == (original.rig.depth, original.rig.colour)
    assert (copy.rig.range_m, copy.notices[0].code) == (original.rig.range_m, "cut_short")
    assert np.array_equal(copy.rig.depth_to_colour.rotation, original.rig.depth_to_colour.rotation)


def plug_in(monkeypatch, software):
    monkeypatch.setattr(choice, "kinect_count", lambda: 0)
    monkeypatch.setattr(
        camera, "new_context", lambda: SimpleNamespace(query_devices=lambda: [software.device])
    )


def test_a_camera_is_chosen_read_and_recorded_and_its_silence_is_an_unplugging(monkeypatch, tmp_path):
    wide = replace(RIG, depth=RIG.depth.resized(848, 480))
    software = SoftwareCamera(wide, modes=[(848, 480, 90), (1280, 720, 30), (424, 240, 30)])
    plug_in(monkeypatch, software)
    far = np.full((480, 848), 40_000, np.uint16)  # a stereo camera's guesses down a corridor are no damage
    with closing(CameraChoice().opener()()) as device, MkvWriter(tmp_path / "a.mkv", device.setup) as writer:
        assert (device.setup.rig().depth.size, device.rate_hz) == ((848, 480), 30)
        assert device.setup.rig().range_m == 4.5
        for number in range(3):
            software.show(9 + number / 30, far, rgb(number), UP)
            writer.write(device.read())
        monkeypatch.setattr(camera, "MAX_SILENCE_S", 0)
        with pytest.raises(UnpluggedError):
            device.read()
    frames, source = read(tmp_path / "a.mkv")
    assert ([frame.depth_mm.min() for frame in frames], source.notices) == ([40_000] * 3, ())
    assert frames[-1].up == pytest.approx(UP, abs=1e-4)


def test_on_usb_2_the_slow_mode_is_named(monkeypatch):
    plug_in(monkeypatch, SoftwareCamera(RIG, rate_hz=15))
    with closing(CameraChoice(colour=False).opener()()) as device:
        assert (device.setup.rig().colour, "USB 3" in device.notices[0].message) == (None, True)
