from dataclasses import replace
from functools import cache

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kinectgait.calibration.calibrate import calibrate, with_markers
from kinectgait.calibration.clicks import BAR_PX, Pointing
from kinectgait.calibration.marks import Mark
from kinectgait.calibration.still import Still, read_still
from kinectgait.core.errors import InputError
from kinectgait.core.geometry.lens import Lens
from kinectgait.simulate import film
from kinectgait.simulate.scene import Scene
from tests.support import footage
from tests.support.marked_floor import LAYOUT, START_M, picture, place_m, pointed_out, sheets
from tests.support.walks import codes

SCENE = Scene(camera_height_m=1.2, pitch_deg=14, roll_deg=2)
CAMERA = SCENE.camera(film.PHONE)
BLANK = Still(np.zeros((720, 1280, 3), np.uint8))
MIDDLE_M = np.array([[START_M + along, 0.0, 0.0] for along in (0, 1, 2, 3)])


def metres(site, camera):
    """How long the site takes each metre of the walkway to be."""
    return np.linalg.norm(np.diff(site.camera.on_floor(camera.project(MIDDLE_M)), axis=0), axis=1)


@cache
def kinect():
    still = read_still(footage.empty_room().path)
    return still, footage.empty_room().scene.camera(still.rig.colour)


@pytest.mark.slow
def test_printed_markers_give_the_camera_and_the_walkway():
    still = Still(picture(replace(SCENE, decals=sheets())))
    marks, outlines = with_markers(LAYOUT, still)
    result = calibrate(marks, still, sheets=outlines)
    assert not result.notices
    assert result.site.camera.position_m == pytest.approx([0, 0, 1.2], abs=0.01)
    assert metres(result.site, CAMERA) == pytest.approx([1, 1, 1], abs=0.01)
    assert result.site.walkway.to_tape(place_m(LAYOUT[6])) == pytest.approx([2.25, 0.5], abs=0.03)
    assert max(row.residual_m for row in result.residuals) < 0.015


@settings(max_examples=10)
@given(st.floats(1, 2.2), st.floats(-8, 8), st.floats(65, 100), st.floats(-np.pi, np.pi), st.floats(-50, 50))
def test_any_camera_and_any_axes_of_the_tape(height_m, roll_deg, fov_deg, turn_rad, zero_m):
    scene = Scene(camera_height_m=height_m, pitch_deg=18 * height_m, roll_deg=roll_deg)
    camera, marks = scene.camera(Lens.pinhole(1280, 720, fov_deg)), []
    for mark in pointed_out(camera):
        taped = complex(mark.along_m, mark.across_m) * np.exp(1j * turn_rad) + zero_m
        marks.append(replace(mark, along_m=taped.real, across_m=taped.imag))
    site = calibrate(marks, BLANK).site
    assert metres(site, camera) == pytest.approx([1, 1, 1], abs=0.02)
    assert site.camera.position_m[2] == pytest.approx(height_m, abs=0.03)
    first_m = site.walkway.to_floor(np.array([marks[0].along_m, marks[0].across_m]))
    assert site.camera.project(first_m) == pytest.approx(marks[0].pixel, abs=1.5)


@pytest.mark.parametrize("wrong", [0, 5, 9])
def test_a_mistyped_mark_is_left_out_and_its_residual_shows_the_mistake(wrong):
    marks = pointed_out(CAMERA)
    marks[wrong] = replace(marks[wrong], along_m=marks[wrong].along_m + 0.3)
    result = calibrate(marks, BLANK)
    assert [row.mark.name for row in result.residuals if not row.used] == [str(wrong)]
    assert result.residuals[wrong].residual_m == pytest.approx(0.3, abs=0.03)
    assert "marks_left_out" in codes(result)
    assert metres(result.site, CAMERA) == pytest.approx([1, 1, 1], abs=0.015)


def test_four_corners_are_enough_but_prove_little():
    result = calibrate(pointed_out(CAMERA, [*LAYOUT[:2], *LAYOUT[-2:]]), BLANK)
    assert metres(result.site, CAMERA) == pytest.approx([1, 1, 1], abs=0.02)
    assert "few_marks" in codes(result)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda marks: marks[:3], "Only 3 of the 3"),
        (lambda marks: marks[::2], "one line"),
        (lambda marks: [replace(m, across_m=-m.across_m) for m in marks], "mirrored"),
        (
            lambda marks: [replace(m, along_m=100 * m.along_m, across_m=100 * m.across_m) for m in marks],
            "unit",
        ),
        (
            lambda marks: [replace(m, along_m=m.along_m / 100, across_m=m.across_m / 100) for m in marks],
            "unit",
        ),
        (lambda marks: [replace(m, pixel=marks[3 * i % 10].pixel) for i, m in enumerate(marks)], "No place"),
        (lambda marks: [replace(m, pixel=(5.0, 5.0)) for m in marks], "No place"),
        (
            lambda marks: [replace(m, pixel=(2 * m.pixel[0], 2 * m.pixel[1])) for m in marks],
            "outside the picture",
        ),
    ],
)
def test_marks_that_cannot_be_right_are_refused(spoil, message):
    with pytest.raises(InputError, match=message):
        calibrate(spoil(pointed_out(CAMERA)), BLANK)


@pytest.mark.slow
@pytest.mark.parametrize(("stretch", "error_pct"), [(1.0, 0.0), (1.1, -9.1)])
def test_depth_is_compared_with_the_tape(stretch, error_pct):
    still, camera = kinect()
    marks = [
        replace(m, along_m=stretch * m.along_m, across_m=stretch * m.across_m) for m in pointed_out(camera)
    ]
    result = calibrate(marks, still)
    assert result.depth_error_pct == pytest.approx(error_pct, abs=1)
    assert ("depth_disagrees" in codes(result)) == bool(error_pct)
    assert result.residuals[4].depth_distance_m == pytest.approx(1.5, abs=0.03)
    assert result.residuals[4].tape_distance_m == pytest.approx(1.5 * stretch)


@pytest.mark.slow
def test_with_depth_one_line_of_marks_is_enough():
    still, camera = kinect()
    site = calibrate(pointed_out(camera, [Mark(str(i), 0.6 * i, 0.0) for i in range(5)]), still).site
    assert metres(site, camera) == pytest.approx([1, 1, 1], abs=0.01)
    assert site.walkway.origin_m == pytest.approx((START_M, 0), abs=0.02)


def test_clicks_can_be_skipped_and_undone_in_a_reduced_picture():
    given_mark = replace(LAYOUT[0], pixel=(1.0, 2.0))
    pointing = Pointing(np.zeros((1440, 2560, 3), np.uint8), [given_mark, *LAYOUT[1:4]])
    for x, y in ((5, 5), (100, BAR_PX + 200), (9, 300)):  # the first is on the bar of instructions
        pointing.on_mouse(cv2.EVENT_LBUTTONDOWN, x, y)
    for key in b"\bs":
        pointing.on_key(key)
    pointing.on_mouse(cv2.EVENT_LBUTTONDOWN, 400, BAR_PX + 10)
    assert [mark.pixel for mark in pointing.marks] == [(1, 2), (200.5, 400.5), None, (800.5, 20.5)]
    assert pointing.picture().shape == (720 + BAR_PX, 1280, 3)
