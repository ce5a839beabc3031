"""One walk from every direction, and against the Kinect paper's formulas."""

from dataclasses import astuple, replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from kinectgait.core.skeleton import OTHER, Trust
from kinectgait.gait.analyse import analyse_walk
from kinectgait.simulate.walker import WalkPlan, simulate

PLAN = WalkPlan(distance_m=5, asymmetry=0.15, stiff_knee="right", lean_deg=3, sway_m=0.02, heading_deg=0)


@cache
def along_x():
    skeleton = simulate(replace(PLAN, noise_m=0.004)).skeleton
    return skeleton, analyse_walk(skeleton)


@given(st.floats(-180, 180), st.floats(-50, 50))
@example(90, 0)
@example(180, 0)
def test_heading_and_place_change_no_measure(heading_deg, offset_m):
    skeleton, expected = along_x()
    cos, sin = np.cos(np.radians(heading_deg)), np.sin(np.radians(heading_deg))
    position_m = skeleton.position_m @ [[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]] + [offset_m, 3, 0]
    walk = analyse_walk(replace(skeleton, position_m=position_m))
    assert astuple(walk.summary)[:-1] == pytest.approx(astuple(expected.summary)[:-1], rel=0.005)
    for name, curve in expected.frames.curves.items():
        tolerance = 0.05 if name.endswith("_deg") else 0.001
        np.testing.assert_allclose(walk.frames.curves[name], curve, atol=tolerance, err_msg=name)


@pytest.mark.parametrize(
    ("heading_deg", "name"),
    [
        (0, "away"),
        (-22, "away"),
        (23, "diagonal"),
        (67, "diagonal"),
        (68, "across"),
        (-90, "across"),
        (135, "diagonal"),
        (158, "toward"),
        (180, "toward"),
    ],
)
def test_a_pass_is_named_by_its_angle_to_the_camera(heading_deg, name):
    (walked,) = analyse_walk(simulate(WalkPlan(heading_deg=heading_deg)).skeleton).passes
    assert walked.direction == name
    assert (walked.heading_deg - heading_deg + 180) % 360 == pytest.approx(180, abs=0.1)


def test_without_a_camera_a_pass_has_no_name():
    skeleton = replace(simulate(WalkPlan()).skeleton, trust=Trust(from_camera=False))
    assert analyse_walk(skeleton).passes[0].direction is None


@pytest.mark.parametrize(("heading_deg", "ahead", "aside"), [(90, 0, 2), (-90, 0, 2), (180, 2, 0), (0, 2, 0)])
def test_measures_equal_the_paper_s_formulas_in_its_own_directions(heading_deg, ahead, aside):
    true = simulate(replace(PLAN, heading_deg=heading_deg))
    walk = analyse_walk(true.skeleton)

    def seen(part, side):
        """In a level camera's axes: x to the right, y up, z away."""
        return true.skeleton.joint(part, side)[:, [1, 2, 0]] * [-1, 1, 1]

    prints = [seen("heel", s.side)[true.skeleton.time_s.searchsorted(s.contact_s + 0.2)] for s in true.steps]
    for step, (before, now) in zip(walk.steps[1:], pairwise(prints), strict=True):
        assert step.step_length_m == pytest.approx(abs(now - before)[ahead], abs=0.002)
        assert step.step_width_m == pytest.approx(abs(now - before)[aside], abs=0.002)
        assert step.step_distance_m == pytest.approx(np.linalg.norm(now - before), abs=0.002)
    for step, before, now in zip(walk.steps[2:], prints, prints[2:], strict=False):
        assert step.stride_length_m == pytest.approx(abs(now - before)[ahead], abs=0.002)
    hips = (seen("hip", "left") + seen("hip", "right")) / 2
    for name, segment in {
        "a1_deg": seen("ankle", "right") - seen("knee", "right"),
        "a2_deg": seen("knee", "right") - hips,
        "a3_deg": seen("knee", "left") - hips,
        "a4_deg": seen("ankle", "left") - seen("knee", "left"),
    }.items():
        paper_deg = np.degrees(np.arctan(segment[:, ahead] / segment[:, 1]))
        np.testing.assert_allclose(abs(walk.frames.curves[name]), abs(paper_deg), atol=0.05)


def test_a_leg_that_is_ahead_has_a_positive_angle():
    true = simulate(WalkPlan(stiff_knee="right"))
    curves = analyse_walk(true.skeleton).frames.curves
    for step in true.steps:
        at = true.skeleton.time_s.searchsorted(step.contact_s)
        assert (
            curves[f"thigh_angle_{step.side}_deg"][at]
            > 10
            > 0
            > curves[f"thigh_angle_{OTHER[step.side]}_deg"][at]
        )
        assert (curves["leg_spread_deg"][at] > 0) == (step.side == "right")
    assert curves["knee_flexion_left_deg"].max() > 55 > 40 > curves["knee_flexion_right_deg"].max()
