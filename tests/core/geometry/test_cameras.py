from dataclasses import replace

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from kinectgait.core.geometry.camera import Camera
from kinectgait.core.geometry.lens import Lens
from kinectgait.core.geometry.rigid import Rigid, camera_to_floor

PINHOLE = Lens.pinhole(640, 480, 90)


def vectors(*ranges):
    return st.tuples(*(st.floats(*limits) for limits in ranges)).map(np.array)


points = vectors(*[(-5, 5)] * 3)
rigids = st.builds(lambda turn, shift: Rigid(Rotation.from_rotvec(turn).as_matrix(), shift), points, points)
in_view = st.builds(lambda ray, z: ray * z, vectors((-0.8, 0.8), (-0.8, 0.8), (1, 1)), st.floats(0.2, 10))
lenses = st.builds(
    lambda terms: replace(PINHOLE, radial=tuple(terms[:6]), tangential=tuple(terms[6:])),
    vectors(*[(0, 0.1), (0, 0.01), (0, 0.005)] * 2, *[(-0.002, 0.002)] * 2),
)
ups = vectors((-0.5, 0.5), (-1, -0.5), (-0.7, 0.3))


def test_a_pinholes_field_of_view_spans_its_width():
    assert PINHOLE.project(np.array([[-1.0, 0, 1], [1, 0, 1]])) == pytest.approx(
        np.array([[-0.5, 239.5], [639.5, 239.5]])
    )


@given(lenses, in_view)
def test_projection_equals_opencvs(lens, point):
    matrix = np.array([[lens.fx, 0, lens.cx], [0, lens.fy, lens.cy], [0, 0, 1]])
    terms = np.array([*lens.radial[:2], *lens.tangential, *lens.radial[2:]])
    expected = cv2.projectPoints(point[None], np.zeros(3), np.zeros(3), matrix, terms)[0].ravel()
    assert lens.project(point) == pytest.approx(expected, abs=1e-6)


@given(lenses, in_view)
def test_rays_undo_projection(lens, point):
    assert lens.rays(lens.project(point)) * point[2] == pytest.approx(point, abs=1e-6)


def test_nothing_is_seen_behind_the_lens_or_beyond_its_radius():
    lens = replace(PINHOLE, max_radius=0.5)
    assert np.isnan(lens.project(np.array([[0, 0, -1], [0, 0, 0], [0.6, 0, 1]]))).all()
    assert np.isnan(lens.rays(np.array([0.0, 0.0]))).all()


def test_the_ray_table_is_indexed_as_an_image():
    assert Lens.pinhole(8, 4, 90).ray_table[3, 0] == pytest.approx((-3.5 / 4, 1.5 / 4, 1))


@given(rigids, rigids, points)
def test_rigid_transforms_invert_and_compose(first, second, point):
    assert first.inverse().apply(first.apply(point)) == pytest.approx(point, abs=1e-9)
    assert second.after(first).apply(point) == pytest.approx(second.apply(first.apply(point)), abs=1e-9)


@given(ups, st.floats(0.3, 3))
def test_the_floor_frame_is_right_handed_with_x_along_the_view(up, height_m):
    to_floor = camera_to_floor(up, height_m)
    assert np.linalg.det(to_floor.rotation) == pytest.approx(1)
    assert to_floor.apply(-up / np.linalg.norm(up) * height_m) == pytest.approx([0, 0, 0], abs=1e-9)
    forward, left, _ = to_floor.rotation @ [0, 0, 1]
    assert forward > 0
    assert left == pytest.approx(0, abs=1e-9)


@given(ups, st.floats(0.3, 3), vectors((2, 8), (-1, 1), (0, 0)))
def test_a_floor_point_is_found_again_from_its_pixel(up, height_m, point_m):
    camera = Camera(PINHOLE, camera_to_floor(up, height_m))
    assert camera.on_floor(camera.project(point_m)) == pytest.approx(point_m, abs=1e-6)


def test_a_level_camera_sees_left_on_the_left_and_no_floor_above_the_horizon():
    camera = Camera(PINHOLE, camera_to_floor(np.array([0.0, -1.0, 0.0]), 1.0))
    assert camera.project(np.array([2.0, 1.0, 0.0])) == pytest.approx((159.5, 399.5))
    assert np.isnan(camera.on_floor(np.array([300.0, 100.0]))).all()
