"""A site's file, and the warnings that it gives later."""

from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from kinectgait.calibration.calibrate import calibrate
from kinectgait.calibration.moved import check_site
from kinectgait.calibration.site import check_walkway, read_site, write_site
from kinectgait.calibration.still import Still
from kinectgait.capture.frames import Frame
from kinectgait.capture.open import open_recording
from kinectgait.capture.pictures import Decoded
from kinectgait.core.errors import InputError
from kinectgait.core.geometry.lens import Lens
from kinectgait.simulate.scene import Scene, tape_strip
from kinectgait.simulate.walker import WalkPlan, simulate
from tests.support import footage
from tests.support.marked_floor import picture, pointed_out

pytestmark = pytest.mark.slow

SCENE = Scene(pitch_deg=10, decals=tuple(tape_strip((x, 0.0)) for x in (2.0, 3.0, 4.0)))
LENS = Lens.pinhole(640, 360, 75)


@pytest.fixture(scope="module")
def calibration():
    return calibrate(pointed_out(SCENE.camera(LENS)), Still(picture(SCENE, LENS)))


@pytest.fixture
def path(calibration, tmp_path):
    write_site(calibration.site, tmp_path / "site.toml", calibration.record())
    return tmp_path / "site.toml"


def warnings(site, bgr):
    return [notice.code for notice in check_site(site, Frame(0.0, Decoded(bgr)), None)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_file_gives_back_the_site(calibration, path, encoding):
    path.write_text(path.read_text(), encoding, newline="\r\n")
    site = read_site(path)
    assert (site.camera.lens, site.walkway) == (calibration.site.camera.lens, calibration.site.walkway)
    assert site.camera.to_floor.rotation == pytest.approx(calibration.site.camera.to_floor.rotation)
    assert site.camera.position_m == pytest.approx(calibration.site.camera.position_m)
    assert np.array_equal(site.specks[-1].grey, calibration.site.specks[-1].grey)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format_version = 1", "format_version = 2", "Update kinectgait"),
        ("kinectgait site", "answers", "not a site file"),
        ("[lens]", "[lens", "not a site file"),
        ("fx = ", "focus = ", "it has no 'fx'"),
        ("height_m = ", "height_m = -", "height_m must be a number from"),
        ("up = [", "up = [nan, ", "up must be 3 numbers"),
        ("specks = [", 'specks = ["1 2 AAAA",', "view was edited"),
    ],
)
def test_a_spoilt_file_is_refused(path, old, new, message):
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        read_site(path)


def test_a_site_replaces_an_earlier_one_and_nothing_else(calibration, path):
    write_site(calibration.site, path, [])
    path.write_bytes(b"\x1aE\xdf\xa3\0a recording")
    with pytest.raises(InputError, match="not a site file"):
        write_site(calibration.site, path, [])
    assert path.read_bytes().endswith(b"a recording")


def test_other_light_and_a_person_are_not_a_move(calibration):
    later = picture(replace(SCENE, bystander_m=(2.5, 0.2), decals=(), seed=1), LENS)
    assert warnings(calibration.site, (0.6 * later).astype(np.uint8)) == []


@pytest.mark.parametrize(
    "move", [{"pitch_deg": 10.4}, {"pitch_deg": 20}, {"roll_deg": 1.5}, {"camera_height_m": 1.06}], ids=str
)
def test_a_moved_camera_is_noticed(calibration, move):
    assert warnings(calibration.site, picture(replace(SCENE, **move), LENS)) == ["camera_moved"]


def test_a_featureless_room_is_said_to_be_unchecked(calibration):
    assert warnings(replace(calibration.site, specks=()), picture(SCENE, LENS)) == ["site_unchecked"]


def test_video_may_have_another_size_but_not_another_shape(calibration):
    assert warnings(calibration.site, picture(SCENE, Lens.pinhole(960, 540, 75))) == []
    with pytest.raises(InputError, match="640 x 360, and these are 360 x 640"):
        warnings(calibration.site, np.zeros((640, 360, 3), np.uint8))


@pytest.mark.parametrize(("pitch_deg", "expected"), [(5, []), (8, ["camera_moved"])])
def test_without_colour_the_floor_shows_a_move(calibration, pitch_deg, expected):
    site = replace(calibration.site, camera=Scene(pitch_deg=pitch_deg).camera(LENS))
    with closing(open_recording(footage.empty_room().path)) as source:
        notices = check_site(site, replace(next(source.frames()), colour=None), source.rig)
    assert [notice.code for notice in notices] == expected


@pytest.mark.parametrize(("aside_m", "expected"), [(0.3, []), (2.0, ["off_walkway"])])
def test_a_walk_away_from_the_marks_is_pointed_out(calibration, aside_m, expected):
    skeleton = simulate(WalkPlan(start_m=(5.6, aside_m))).exact
    assert [notice.code for notice in check_walkway(calibration.site.walkway, skeleton)] == expected
