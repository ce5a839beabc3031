import os
import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kinectgait.capture.kinds import footage_kind
from kinectgait.capture.mkv.kinect_calibration import COLOUR_MODES, DEPTH_MODES
from kinectgait.capture.open import open_recording
from kinectgait.core.errors import InputError
from tests.support.kinect_files import (
    CALIBRATION,
    LEVEL_UP,
    Track,
    colour_track,
    depth_track,
    imu_track,
    jpeg,
    picture,
    stamps,
    write_mkv,
)

TEN = stamps(10)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "prise de vue é 1.dat"


def read(path):
    with closing(open_recording(path)) as source:
        return source, list(source.frames())


def codes(source):
    return [notice.code for notice in source.notices]


def numbers(frames):
    return [None if frame.depth_mm is None else int(frame.depth_mm[5, 7]) - 1000 for frame in frames]


def times(frames):
    return [frame.time_s for frame in frames]


def test_the_real_recording_gives_what_microsofts_reader_gives(shared):
    source, (frame,) = read(shared / "data/kinect/real_recording.mkv")
    assert (source.rate_hz, source.notices, frame.time_s) == (5, (), 0)
    assert (frame.depth_mm[288, 320], frame.infrared[288, 320]) == (1939, 399)
    assert (np.count_nonzero(frame.depth_mm), frame.depth_mm.sum(), frame.depth_mm.max()) == (
        281_945,
        380_924_829,
        3690,
    )
    assert frame.up == pytest.approx((0.022, -0.982, 0.187), abs=0.001)
    assert frame.colour.bgr().shape == (720, 1280, 3)
    assert (source.rig.depth.cx, source.rig.colour.fx) == pytest.approx((332.781, 611.795), abs=0.001)


def test_the_legacy_sample_has_no_images(shared):
    with pytest.raises(InputError, match="no images"):
        read(shared / "data/kinect/legacy_playback_test_input.mkv")


def test_a_whole_file_gives_every_frame_and_no_notice(path):
    late = [us + 400_000 for us in TEN]
    imu = imu_track(range(420_000, 700_000, 600))
    source, frames = read(
        write_mkv(path, imu, depth_track(late), depth_track(late, "IR"), colour_track(late))
    )
    assert times(frames) == pytest.approx(np.arange(10) / 30, abs=1e-6)
    assert numbers(frames) == list(range(10))
    assert frames[0].up == pytest.approx(LEVEL_UP)
    assert frames[9].infrared[0, 0] == 1009
    assert source.notices == ()


def raw_colour(fourcc):
    bgr = picture()
    if fourcc == "NV12":
        planar = cv2.cvtColor(bgr, cv2.COLOR_BGR2YUV_I420)
        return planar[:720].tobytes() + planar[720:].reshape(2, -1).T.tobytes()
    return cv2.cvtColor(bgr, {"YUY2": cv2.COLOR_BGR2YUV_YUY2, "BGRA": cv2.COLOR_BGR2BGRA}[fourcc]).tobytes()


@pytest.mark.parametrize("fourcc", ["MJPG", "NV12", "YUY2", "BGRA"])
def test_every_colour_format_decodes_in_any_thread_after_closing(path, fourcc):
    data = jpeg() + bytes(5000) if fourcc == "MJPG" else raw_colour(fourcc)
    _, frames = read(write_mkv(path, colour_track(TEN[:2], fourcc, data), depth_track(TEN[:2])))
    with ThreadPoolExecutor(2) as pool:
        for bgr in pool.map(lambda frame: frame.colour.bgr(), frames):
            assert cv2.absdiff(bgr, picture())[:, [10, 1200]].max() <= 3


@pytest.mark.parametrize(
    ("depth_mode", "colour_mode"), list(zip([*DEPTH_MODES][:4] * 2, COLOUR_MODES, strict=False))
)
def test_every_mode_gets_lenses_of_its_size(path, depth_mode, colour_mode):
    depth_size, colour_size = DEPTH_MODES[depth_mode].size, COLOUR_MODES[colour_mode].size
    source, (frame,) = read(
        write_mkv(path, colour_track([0], size=colour_size), depth_track([0], size=depth_size))
    )
    assert (source.rig.depth.height, source.rig.depth.width) == frame.depth_mm.shape
    assert (source.rig.colour.width, source.rig.colour.height) == frame.colour.size == colour_size


def test_legacy_depth_is_little_endian(path):
    tracks = depth_track(TEN, fourcc="YUY2"), depth_track(TEN, "DEPTH_IR", "YUY2")
    _, frames = read(write_mkv(path, colour_track(TEN), *tracks, attachment=CALIBRATION + b"\0"))
    assert numbers(frames) == [frame.infrared[0, 0] - 1000 for frame in frames] == list(range(10))


def test_other_tracks_are_skipped(path):
    _, frames = read(write_mkv(path, Track("MINE", "b16g", (2, 2), [(15_000, bytes(8))]), depth_track(TEN)))
    assert numbers(frames) == list(range(10))


@pytest.mark.parametrize("delay_us", [-25_000, 25_000])
def test_depth_is_paired_across_its_stated_delay(path, delay_us):
    colour = [us + 50_000 for us in TEN]
    tracks = colour_track(colour), depth_track([us + delay_us for us in colour])
    _, frames = read(write_mkv(path, *tracks, tags=[("K4A_DEPTH_DELAY_NS", str(delay_us * 1000))]))
    assert numbers(frames) == list(range(10))
    assert all(frame.colour for frame in frames)


def test_half_empty_frames_are_kept_and_noted(path):
    source, frames = read(write_mkv(path, colour_track(TEN[2:]), depth_track(TEN[:5] + TEN[6:])))
    assert [frame.colour is None for frame in frames] == [True] * 2 + [False] * 8
    assert numbers(frames) == [0, 1, 2, 3, 4, None, 5, 6, 7, 8]
    assert codes(source) == ["frames_incomplete"]


def test_lost_frames_leave_their_gap(path):
    source, frames = read(write_mkv(path, depth_track(TEN[:3] + TEN[7:])))
    assert times(frames) == pytest.approx(np.array([0, 1, 2, 7, 8, 9]) / 30, abs=1e-6)
    assert source.notices[0].message.startswith("4 of 10 frames were lost")


NOISE = random.Random(1).randbytes(200_000)


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[: len(data) // 2],
        lambda data: data[:3000] + NOISE[:2000] + data[5000:],
        lambda data: data[:3000] + bytes(2000) + data[5000:],
        lambda data: NOISE,
        lambda data: jpeg((64, 48)),
    ],
)
def test_a_corrupt_jpeg_costs_its_colour_only(path, damage, capfd):
    colour = colour_track(TEN)
    colour.blocks[4] = (TEN[4], damage(jpeg()))
    source, frames = read(write_mkv(path, colour, depth_track(TEN)))
    assert [n for n, frame in enumerate(frames) if frame.colour is None] == [4]
    assert numbers(frames) == list(range(10))
    assert codes(source) == ["corrupt_frames"]
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("data", [NOISE[:1000], NOISE[: 320 * 288 * 2]], ids=["short", "noise"])
def test_corrupt_depth_is_left_out(path, data):
    track = depth_track(TEN)
    track.blocks[4] = (TEN[4], data)
    source, frames = read(write_mkv(path, track))
    assert numbers(frames) == [0, 1, 2, 3, None, 5, 6, 7, 8, 9]
    assert codes(source) == ["corrupt_frames"]


@pytest.mark.parametrize("filler", [NOISE * 3, bytes(600_000)], ids=["noise", "zeros"])
def test_reading_resumes_after_damage_in_the_middle(path, filler):
    data = write_mkv(path, colour_track(stamps(30)), depth_track(stamps(30))).read_bytes()
    path.write_bytes(data[:2_000_000] + filler + data[2_600_000:])
    source, frames = read(path)
    assert numbers(frames)[-16:] == list(range(14, 30))
    assert frames[-1].time_s == pytest.approx(29 / 30)
    assert "frames_lost" in codes(source)


def restamped(path, stamps_us):
    return read(write_mkv(path, colour_track(stamps_us), depth_track(stamps_us), order=lambda n, us: n))


@pytest.mark.parametrize("jump_us", [-5_000_000, 86_400_000_000])
def test_a_jump_of_the_clock_becomes_a_gap_that_no_step_spans(path, jump_us):
    source, frames = restamped(
        path, [9_000_000 + us + (jump_us if n >= 5 else 0) for n, us in enumerate(TEN)]
    )
    assert numbers(frames) == list(range(10))
    assert np.diff(times(frames)) == pytest.approx([1 / 30] * 4 + [2] + [1 / 30] * 4, abs=1e-5)
    assert codes(source) == ["clock_jumped"]


@pytest.mark.parametrize("stray_us", [0, TEN[4], 50_000_000])
def test_one_stray_stamp_shifts_no_other_frame(path, stray_us):
    _, frames = restamped(path, [*TEN[:5], stray_us, *TEN[6:]])
    assert numbers(frames) == [0, 1, 2, 3, 4, 6, 7, 8, 9]
    assert times(frames) == pytest.approx(np.array(numbers(frames)) / 30, abs=1e-6)


def test_a_partial_copy_is_read_as_far_as_it_goes(path):
    os.truncate(path, int(0.8 * write_mkv(path, colour_track(TEN), depth_track(TEN)).stat().st_size) + 5000)
    source, frames = read(path)
    assert numbers(frames) == list(range(8))
    assert "cut short" in source.notices[0].message


def test_a_crashed_recorders_microseconds_are_not_taken_for_milliseconds(path):
    source, frames = read(write_mkv(path, colour_track(TEN), depth_track(TEN), crashed=True))
    assert times(frames) == pytest.approx(np.arange(10) / 30, abs=1e-6)
    assert numbers(frames) == list(range(10))
    assert codes(source) == ["cut_short"]


def test_colour_off_leaves_depth_and_infrared(path):
    source, frames = read(write_mkv(path, depth_track(TEN), depth_track(TEN, "IR")))
    assert (source.rig.colour, frames[0].colour, frames[0].up, source.notices) == (None, None, None, ())
    assert frames[3].infrared[0, 0] == 1003


UNUSABLE = pytest.mark.parametrize(
    ("track", "attachment", "cause"),
    [
        (depth_track(TEN), None, "no calibration"),
        (depth_track(TEN), b"Hello World\0", "damaged calibration"),
        (depth_track(TEN[:1], "IR", size=(1024, 1024)), CALIBRATION, "passive infrared"),
        (depth_track(TEN, size=(64, 64)), CALIBRATION, "no Kinect writes"),
    ],
    ids=["absent", "damaged", "passive", "resized"],
)


@UNUSABLE
def test_unusable_depth_falls_back_to_plain_video(path, track, attachment, cause):
    source, frames = read(write_mkv(path, track, colour_track(TEN), attachment=attachment))
    assert source.rig is None
    assert numbers(frames) == [None] * 10
    assert frames[0].colour.bgr().shape == (720, 1280, 3)
    assert cause in source.notices[0].message


@UNUSABLE
def test_unusable_depth_with_no_colour_is_refused(path, track, attachment, cause):
    with pytest.raises(InputError, match=cause):
        open_recording(write_mkv(path, track, attachment=attachment))


def test_a_header_alone_is_refused(path):
    with pytest.raises(InputError, match="no images"):
        read(write_mkv(path, depth_track([]), imu_track([0, 600])))


def test_a_recording_past_the_limit_is_refused_before_it_is_read(path, monkeypatch):
    for module in ("mkv.reader", "timeline"):
        monkeypatch.setattr(f"kinectgait.capture.{module}.MAX_DURATION_S", 0.2)
    with pytest.raises(InputError, match="longer than the limit"):
        open_recording(write_mkv(path, depth_track(TEN)))


@pytest.mark.parametrize(
    ("head", "expected"),
    [
        (b"\x1a\x45\xdf\xa3", True),
        (b"\0\0\0\x20ftypisom", True),
        (b"time,x\n0,1", False),
        (b"the free,x", False),
        (b"", False),
    ],
)
def test_footage_is_told_by_content(tmp_path, head, expected):
    (tmp_path / "walk.mkv").write_bytes(head)
    assert bool(footage_kind(tmp_path / "walk.mkv")) is expected


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    path = tmp_path_factory.mktemp("fuzz") / "small.mkv"
    return path, write_mkv(path, colour_track(TEN[:3]), depth_track(TEN[:3]), imu_track([0])).read_bytes()


@given(st.lists(st.tuples(st.integers(4, 2600), st.integers(0, 255)), max_size=4), st.integers(50, 700_000))
def test_any_damage_gives_frames_in_order_or_a_clear_error(small, changes, length):
    path, data = small[0], bytearray(small[1])
    for at, value in changes:
        data[at] = value
    path.write_bytes(data[:length])
    with suppress(InputError):
        _, frames = read(path)
        assert frames[0].time_s == 0
        assert (np.diff(times(frames)) > 0).all()
