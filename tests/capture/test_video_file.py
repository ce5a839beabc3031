from contextlib import closing
from fractions import Fraction

import av
import numpy as np
import pytest

from kinectgait.capture.video.reader import VideoFile
from kinectgait.core.errors import InputError


def picture(number=0):
    """Dark, with a white patch at the top left and the frame's number as the grey of the bottom half."""
    image = np.zeros((48, 96, 3), np.uint8)
    image[:16, :16] = 255
    image[32:] = 4 * (number % 60)
    return image


def write(path, times_ms, *, codec="libx264", container=None, options=None, prepare=None):
    with av.open(f"file:{path}", "w", format=container, options=options or {}) as out:
        stream = out.add_stream(codec, 25)
        stream.codec_context.width, stream.codec_context.height = 96, 48
        if path.suffix != ".avi":
            stream.time_base = stream.codec_context.time_base = Fraction(1, 1000)
        if prepare:
            prepare(stream)
        for number, time_ms in enumerate(times_ms):
            frame = av.VideoFrame.from_ndarray(picture(number), "bgr24")
            frame.pts, frame.time_base = int(time_ms), Fraction(1, 1000)
            out.mux(stream.encode(frame))
        out.mux(stream.encode())
    return path


def read(path):
    with closing(VideoFile(path)) as video:
        return list(video.frames()), [notice.code for notice in video.notices]


@pytest.mark.parametrize(
    ("name", "codec"),
    [
        ("a.mp4", "libx264"),
        ("a.mov", "libx264"),
        ("a.webm", "libvpx-vp9"),
        ("a.mkv", "libx264"),
        ("a.avi", "mpeg4"),
        ("a.avi", "libx264"),
        ("a.ts", "libx264"),
    ],
)
def test_every_container_gives_its_frames_in_order_and_on_time(tmp_path, name, codec):
    frames, notices = read(write(tmp_path / name, range(0, 1200, 40), codec=codec))
    assert [frame.time_s for frame in frames] == pytest.approx(np.arange(30) * 0.04, abs=1e-3)
    assert [frame.colour.bgr()[40, 48, 1] for frame in frames] == pytest.approx(np.arange(30) * 4, abs=5)
    assert notices == []


def test_a_variable_rate_keeps_its_times_counted_from_the_first_frame(tmp_path):
    times_ms = np.array([500, 508, 516, 583, 650, 683, 900])
    frames, _ = read(write(tmp_path / "a.mp4", times_ms))
    assert [frame.time_s for frame in frames] == pytest.approx((times_ms - 500) / 1000)


@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
@pytest.mark.parametrize("mirrored", [False, True])
def test_pictures_come_as_a_player_shows_them(tmp_path, degrees, mirrored):
    path = write(tmp_path / "a.mp4", [0, 40], prepare=lambda s: s.set_display_rotation(degrees, mirrored))
    shown = np.rot90(picture(), degrees // 90)[:, :: -1 if mirrored else 1]
    assert np.abs(read(path)[0][0].colour.bgr().astype(int) - shown).mean() < 3


def test_wide_pixels_are_made_square(tmp_path):
    def widen(stream):
        stream.codec_context.sample_aspect_ratio = Fraction(4, 3)

    assert read(write(tmp_path / "a.mp4", [0, 40], prepare=widen))[0][0].colour.bgr().shape == (48, 128, 3)


def test_the_name_does_not_matter(tmp_path):
    assert len(read(write(tmp_path / "Müller walk.csv", [0, 40, 80], container="mp4"))[0]) == 3


@pytest.mark.parametrize("name", ["a.mp4", "a.mkv"])
def test_a_cut_off_file_gives_what_it_holds_and_says_so(tmp_path, name):
    options = {"movflags": "faststart"} if name == "a.mp4" else {}
    path = write(tmp_path / name, range(0, 8000, 40), codec="mpeg4", options=options)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    frames, notices = read(path)
    assert 60 < len(frames) < 150
    assert "cut_short" in notices


def test_reading_goes_on_past_damage(tmp_path):
    def short_groups(stream):
        stream.codec_context.gop_size = 10

    path = write(tmp_path / "a.mp4", range(0, 4000, 40), prepare=short_groups)
    data = bytearray(path.read_bytes())
    middle = data.index(b"moov") * 2 // 3
    data[middle : middle + 100] = b"\xff" * 100
    path.write_bytes(data)
    frames, notices = read(path)
    assert frames[-1].time_s == pytest.approx(3.96)
    assert notices == ["corrupt_frames"]


@pytest.mark.parametrize(
    ("name", "content"),
    [("a.mp4", b""), ("a.txt", b"walk\n" * 999), ("a.mp4", b"\0\0\0\x14ftypisom\0\0\0\0isom" + bytes(99))],
)
def test_what_is_no_video_is_refused(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match="not a video"):
        read(tmp_path / name)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"Cannot open .*gone\.mp4"):
        VideoFile(tmp_path / "gone.mp4")
