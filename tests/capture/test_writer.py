import errno
import json
from contextlib import closing

import cv2
import numpy as np
import pytest

from kinectgait.capture.frames import Frame
from kinectgait.capture.mkv.header import Setup
from kinectgait.capture.mkv.writer import MkvWriter, create_new
from kinectgait.capture.open import open_recording
from kinectgait.capture.pictures import Decoded
from kinectgait.capture.video.writer import PlainWriter
from kinectgait.core.errors import InputError
from tests.support.kinect_files import CALIBRATION, depth, picture
from tests.support.kinect_sdk import with_real_sdk

SETUP = Setup(calibration=CALIBRATION, depth_mode="NFOV_2X2BINNED", colour_mode="720P", rate_hz=30)
UP = np.array([0.0, -0.96, -0.28])
TIMES_S = [0, 1 / 30, 2 / 30, 0.1]
FRAMES = [Frame(time_s, Decoded(picture()), depth(n), depth(n + 50), UP) for n, time_s in enumerate(TIMES_S)]


def written(path, setup=SETUP):
    with MkvWriter(path, setup) as writer:
        for frame in FRAMES:
            writer.write(frame)
    return path


def read(path):
    with closing(open_recording(path)) as source:
        return list(source.frames()), [notice.code for notice in source.notices]


def test_what_is_written_is_read_back(tmp_path):
    frames, codes = read(written(tmp_path / "new" / "walk.mkv"))
    assert [frame.time_s for frame in frames] == pytest.approx(TIMES_S, abs=1e-6)
    assert (frames[3].depth_mm == depth(3)).all()
    assert (frames[3].infrared == depth(53)).all()
    assert cv2.absdiff(frames[3].colour.bgr(), picture()).mean() < 1
    assert frames[0].up == pytest.approx(UP, abs=1e-6)
    assert codes == []


def test_microsofts_reader_opens_it(tmp_path):
    code = """
import cv2, json
with pyk4a.PyK4APlayback(sys.argv[1]) as file:
    sample, captures = file.get_next_imu_sample(), [file.get_next_capture() for _ in range(4)]
    depths, last = [int(capture.depth[0, 0]) for capture in captures], captures[3]
    colour = [last.color_timestamp_usec, *cv2.imdecode(last.color, cv2.IMREAD_COLOR).shape]
    mode = file.configuration["depth_mode"].name
    print(json.dumps([mode, file.calibration_raw, sample["acc_sample"], depths, colour]))
"""
    done = with_real_sdk(code, written(tmp_path / "walk.mkv"))
    mode, calibration, acceleration, depths, colour = json.loads(done.stdout.splitlines()[-1])
    assert (mode, calibration.encode()) == ("NFOV_2X2BINNED", CALIBRATION)
    assert acceleration == pytest.approx((2.747, 0, -9.418), abs=0.001)
    assert (depths, colour) == ([1000, 1001, 1002, 1003], [100_000, 720, 1280, 3])


def test_with_colour_off_no_picture_is_stored(tmp_path):
    setup = Setup(calibration=CALIBRATION, depth_mode="NFOV_2X2BINNED", colour_mode=None, rate_hz=30)
    assert b"JFIF" not in written(tmp_path / "walk.mkv", setup).read_bytes()
    assert read(tmp_path / "walk.mkv")[0][2].depth_mm[0, 0] == 1002


@pytest.mark.parametrize("make", [lambda path: MkvWriter(path, SETUP), lambda path: PlainWriter(path, 30)])
def test_it_never_overwrites(tmp_path, make):
    (tmp_path / "walk.mkv").write_text("precious")
    with pytest.raises(InputError, match="never overwritten"):
        make(tmp_path / "walk.mkv")
    assert (tmp_path / "walk.mkv").read_text() == "precious"


def test_the_file_is_readable_before_it_is_closed(tmp_path):
    with MkvWriter(tmp_path / "walk.mkv", SETUP) as writer:
        for frame in FRAMES:
            writer.write(frame)
        frames, codes = read(tmp_path / "walk.mkv")
    assert [frame.time_s for frame in frames] == pytest.approx(TIMES_S, abs=1e-6)
    assert codes == ["cut_short"]


def test_a_full_disk_keeps_the_frames_before(tmp_path, monkeypatch):
    def on_small_disk(path):
        file = create_new(path)
        write = file.write

        def write_some(data):
            if file.tell() >= 1_000_000:
                raise OSError(errno.ENOSPC, "No space left on device")
            return write(data[:100_000])

        file.write = write_some
        return file

    monkeypatch.setattr("kinectgait.capture.mkv.writer.create_new", on_small_disk)
    with pytest.raises(InputError, match="No space left"):
        written(tmp_path / "walk.mkv")
    frames, codes = read(tmp_path / "walk.mkv")
    assert ([frame.depth_mm[0, 0] for frame in frames], codes) == ([1000, 1001], ["cut_short"])


def test_a_webcam_is_written_as_plain_video(tmp_path):
    with closing(PlainWriter(tmp_path / "webcam.mkv", 30)) as writer:
        for frame in FRAMES:
            writer.write(frame)
    frames, codes = read(tmp_path / "webcam.mkv")
    assert [frame.time_s for frame in frames] == pytest.approx(TIMES_S, abs=0.001)
    assert cv2.absdiff(frames[3].colour.bgr(), picture()).mean() < 2
    assert codes == []
