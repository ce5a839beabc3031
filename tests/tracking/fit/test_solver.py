import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kinectgait.core.arrays import unit
from kinectgait.tracking.fit.solver import STEP_SD_M, NormalEquations
from kinectgait.tracking.initialise.leg_swaps import SWAPPED, label_swaps
from kinectgait.tracking.pose.crop import Crop

TIME_S = np.arange(90) / 30


@given(st.integers(5, 70), st.integers(1, 15))
def test_a_run_of_swapped_legs_is_found(start, frames):
    gaps_m = np.stack([0.6 * np.sin(2 * np.pi * TIME_S), np.full(90, 0.16)], 1)
    swapped = (np.arange(90) >= start) & (np.arange(90) < start + frames)
    readings = label_swaps(TIME_S, np.where(swapped[:, None], -gaps_m, gaps_m), np.full(90, 0.1))
    assert ((readings == SWAPPED) == swapped).all()


def test_a_joint_is_placed_by_its_line_of_sight_and_its_bone():
    angle_rad = 0.5 + 0.3 * np.sin(2 * TIME_S)
    hip_m = np.stack([4 - TIME_S, np.zeros(90), np.full(90, 0.9)], 1)
    knee_m = hip_m - 0.42 * np.stack([np.sin(angle_rad), np.zeros(90), np.cos(angle_rad)], 1)
    true_m, camera_m = np.stack([hip_m, knee_m], 1), np.array([0, 0, 0.5])
    position_m = true_m - [[0, 0, 0], [0.08, 0.05, 0.03]]
    for _ in range(10):
        fit = NormalEquations(TIME_S, position_m)
        fit.add_position(np.stack([hip_m, hip_m * np.nan], 1), 1e6)
        fit.add_ray(camera_m, unit(true_m - camera_m), np.full((90, 2), 1e6))
        fit.add_length({0: 1, 1: -1}, 0.42, 1e6)
        position_m = fit.solve()
    assert position_m == pytest.approx(true_m, abs=0.002)


def test_smoothing_carries_a_steady_motion_through_a_gap_with_uneven_times():
    time_s = np.cumsum(np.random.default_rng(0).uniform(0.02, 0.05, 40))
    true_m = (time_s[:, None] * [1.2, 0, -0.3])[:, None]
    seen_m, position_m = true_m.copy(), np.zeros_like(true_m)
    seen_m[15:22] = np.nan
    for _ in range(8):
        fit = NormalEquations(time_s, position_m)
        fit.add_position(seen_m, 1e4)
        fit.add_acceleration(np.array(1.0))
        position_m = fit.solve()
    assert position_m == pytest.approx(true_m, abs=1e-4)


def test_the_variances_are_those_of_the_whole_inverse():
    rng, time_s = np.random.default_rng(1), TIME_S[:12]
    weight = rng.uniform(0, 1e3, (12, 2, 3))
    fit = NormalEquations(time_s, np.zeros((12, 2, 3)))
    fit.add_position(np.zeros((12, 2, 3)), weight)
    fit.add_linear({0: 1, 1: -1}, np.array([0.6, 0.8, 0]), 0.0, 500.0)
    fit.add_acceleration(np.array(2.0))
    fit.solve()
    bone, bend = np.array([0.6, 0.8, 0, -0.6, -0.8, 0]), np.diff(np.eye(12), 2, axis=0) * 30
    hessian = np.diag(weight.ravel() + STEP_SD_M**-2) + np.kron(np.eye(12), 500 * np.outer(bone, bone))
    hessian += np.kron(bend.T @ bend * 30 / 2.0, np.eye(6))
    assert fit.variances_m2().ravel() == pytest.approx(np.linalg.inv(hessian).diagonal())


@given(st.floats(-1, 1), st.floats(150, 400))
def test_a_spot_in_a_crop_maps_back_to_its_pixel(roll_rad, size_px):
    image = np.zeros((300, 400, 3), np.uint8)
    image[128:133, 218:223] = 255
    crop = Crop(200, 150, size_px, roll_rad)
    light = crop.cut(image, 256)[..., 0].astype(float)
    centre = (
        np.array([(light * (place + 0.5)).sum() for place in np.indices(light.shape)[::-1]]) / light.sum()
    )
    assert crop.pixels(centre[None] / 256)[0] == pytest.approx([220, 130], abs=0.8)
