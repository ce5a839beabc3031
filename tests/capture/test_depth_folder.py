"""Folders of depth images in the TUM RGB-D layout."""

import csv
import json
import shutil
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import av
import cv2
import numpy as np
import pytest

from kinectgait.capture.kinds import Stated
from kinectgait.capture.open import open_recording
from kinectgait.core.errors import InputError
from kinectgait.core.geometry.lens import Lens
from kinectgait.simulate import film
from kinectgait.simulate.device import sense_depth
from kinectgait.simulate.mannequin import dress
from kinectgait.simulate.walker import simulate
from tests.support import footage
from tests.support.command import invoke

CAMERA = {"fx": 52.5, "fy": 52.0, "cx": 31.5, "cy": 23.5, "depth_unit_m": 0.0002}


def save(folder, kind, images, stamps_s):
    (folder / kind).mkdir(parents=True)
    lines = ["# timestamp filename"]
    for stamp_s, image in zip(stamps_s, images, strict=True):
        (folder / kind / f"{stamp_s:.6f}.png").write_bytes(cv2.imencode(".png", image)[1])
        lines.append(f"{stamp_s:.6f} {kind}/{stamp_s:.6f}.png")
    (folder / f"{kind}.txt").write_text("\n".join(lines) + "\n")


@pytest.fixture
def folder(tmp_path):
    path, stamps_s = tmp_path / "José", 1305031102.1 + np.arange(6) / 30
    save(path, "depth", [np.full((48, 64), 10_000 + 5 * n, np.uint16) for n in range(6)], stamps_s)
    save(path, "rgb", [np.full((96, 128, 3), n, np.uint8) for n in range(1, 6)], stamps_s[1:] - 0.007)
    (path / "camera.json").write_text(json.dumps(CAMERA))
    return path


def read(path, **stated):
    with closing(open_recording(path, Stated(**stated))) as source:
        return list(source.frames()), source


@pytest.mark.parametrize("zipped", [False, True])
def test_depth_is_scaled_and_takes_the_nearest_colour(folder, zipped):
    frames, source = read(Path(shutil.make_archive(folder, "zip", folder)) if zipped else folder)
    assert [frame.depth_mm[0, 0] for frame in frames] == list(range(2000, 2006))
    assert [frame.colour and frame.colour.bgr()[0, 0, 0] for frame in frames] == [None, 1, 2, 3, 4, 5]
    assert [frame.time_s for frame in frames] == pytest.approx(np.arange(6) / 30, abs=1e-5)
    assert source.rig.colour == Lens(128, 96, 105.0, 104.0, 63.5, 47.5)


def test_a_list_saved_on_windows_gives_the_same(folder):
    text = (folder / "depth.txt").read_text().replace("/", "\\").replace(".", ",", 1).replace(" ", "\t")
    (folder / "depth.txt").write_text(f"My walk\n\n{text}\n\n", encoding="utf-16", newline="\r\n")
    assert [frame.depth_mm[0, 0] for frame in read(folder)[0]] == list(range(2000, 2006))


def test_neither_lens_nor_unit_is_ever_guessed(folder):
    assert read(folder, depth_unit_m=0.001)[1].notices[0].code == "option_unused"
    (folder / "camera.json").unlink()
    assert "--lens" in invoke("analyze", folder, "--depth-unit", "0,001").err
    assert "--depth-unit" in invoke("analyze", folder, "--lens", "52.5,52,31.5,23.5").err
    assert (
        "does not fit"
        in invoke("analyze", folder, "--lens", "525 525 319,5 239,5", "--depth-unit", ".001").err
    )
    assert "5000 to the metre" in invoke("analyze", folder, "--fov", "60", "--depth-unit", "5000").err
    assert read(folder, fov_deg=90, depth_unit_m=0.0001)[0][0].depth_mm[0, 0] == 1000


def test_a_damaged_image_costs_one_frame_and_a_picture_of_depth_is_refused(folder):
    first, _, third, *_ = sorted((folder / "depth").iterdir())
    third.write_bytes(third.read_bytes()[:60])
    frames, source = read(folder)
    assert ([frame.depth_mm is None for frame in frames].index(True), source.notices[0].code) == (
        2,
        "corrupt_frames",
    )
    first.write_bytes(cv2.imencode(".png", np.full((48, 64), 99, np.uint8))[1])
    with pytest.raises(InputError, match="16-bit"):
        read(folder)


@pytest.mark.slow
def test_batch_measures_a_folder_without_colour_as_one_walk_and_draws_on_its_depth(tmp_path):
    truth, lens, rng = (
        simulate(replace(footage.TOWARD, rate_hz=15.0)),
        Lens.pinhole(320, 288, 70),
        np.random.default_rng(0),
    )
    backdrop, depths = film.PLAIN_ROOM.backdrop(film.PLAIN_ROOM.camera(lens)), []
    for joints_m in truth.skeleton.position_m:
        canvas = backdrop.copy()
        canvas.draw_capsules(dress(joints_m, film.PLAIN_ROOM.outfit))
        depths.append(sense_depth(canvas, rng)[0])
    save(tmp_path / "all/walk", "depth", depths, truth.skeleton.time_s)
    flags = ("--fov", "70", "--depth-unit", "0.001", "--overlay", "--workers", "1")
    assert invoke("batch", tmp_path / "all", "--out", tmp_path / "out", *flags).code == 0
    (row,) = csv.DictReader((tmp_path / "out/summary.csv").read_text("utf-8-sig").splitlines())
    assert (row["file"], float(row["speed_m_s"])) == (
        "walk",
        pytest.approx(footage.TOWARD.speed_m_s, abs=0.06),
    )
    with av.open(str(tmp_path / "out/walk-results/overlay.mp4")) as overlay:
        assert overlay.streams.video[0].frames == len(depths)
