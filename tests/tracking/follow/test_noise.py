"""What the tracker measures of the camera and the room, against known answers."""

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from kinectgait.core.geometry.lens import Lens
from kinectgait.simulate import film
from kinectgait.simulate.scene import Scene
from kinectgait.tracking.body import HEEL, SHOULDER, TOE
from kinectgait.tracking.follow.noise import DepthNoise
from kinectgait.tracking.follow.shake import ShakeEstimator
from kinectgait.tracking.follow.silhouette import knee_width_m, snap_feet_to_mask
from kinectgait.tracking.pose.blazepose import Pose
from kinectgait.tracking.pose.crop import Crop


@given(st.floats(0.0005, 0.004), st.floats(-0.3, 0.3))
def test_the_noise_is_found_at_each_distance_on_a_sloping_surface(per_m2, slope):
    rows, columns = np.mgrid[0:1:70j, 0:1:80j]
    true_m = 1 / (0.18 + 0.5 * rows + 0.1 * slope * columns)
    noise = DepthNoise()
    noise.measure(true_m + per_m2 * true_m**2 * np.random.default_rng(0).standard_normal(true_m.shape))
    at_m = np.array([2.5, 4.0])
    assert noise.sd_m(at_m) == pytest.approx(per_m2 * at_m**2, rel=0.25)


@pytest.mark.slow
def test_a_phones_shake_is_measured_against_the_room():
    lens = Lens.pinhole(480, 270, 70.0)
    room = cv2.cvtColor(Scene().backdrop(film.PLAIN_ROOM.camera(lens)).bgr, cv2.COLOR_BGR2GRAY)
    matrix, meter = np.array([[lens.fx, 0, lens.cx], [0, lens.fy, lens.cy], [0, 0, 1]]), ShakeEstimator(lens)
    for time_s in np.arange(0, 1, 1 / 30):
        turn = Rotation.from_rotvec(1.5 * np.sin(np.array([5, 3, 4]) * time_s), degrees=True)
        warp = matrix @ turn.as_matrix() @ np.linalg.inv(matrix)
        meter.measure(cv2.warpPerspective(room, warp, (480, 270), borderMode=cv2.BORDER_REPLICATE), [])
        assert np.degrees((Rotation.from_matrix(meter.to_first) * turn).magnitude()) < 0.25
    assert abs(meter.zoom) < 0.01


def test_under_a_gown_the_feet_are_put_on_the_shoes_of_the_mask():
    mask = np.zeros((240, 240), np.float32)  # a centimetre to the pixel
    mask[40:195, 85:160], mask[195:210, 82:108], mask[195:206, 135:161] = 1, 1, 1
    pose3d_m, crop = np.zeros((17, 3)), Crop(120, 120, 240)
    pose3d_m[SHOULDER, 2] = 0.17, -0.17  # facing right, so the right side is the nearer
    pose = Pose(np.full((17, 2), 120.0), np.ones(17), pose3d_m, crop, np.full(17, 0.4), mask)
    assert knee_width_m(pose, crop) == pytest.approx(0.75)
    pixels = snap_feet_to_mask(pose, crop).pixels
    assert (pixels[HEEL, 0] + pixels[TOE, 0]) / 2 == pytest.approx([148, 95], abs=1)
    assert (pixels[TOE, 0] > pixels[HEEL, 0]).all()
