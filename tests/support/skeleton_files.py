"""A simulated walk, written as other programs would write it."""

from functools import cache

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from kinectgait.core.arrays import unit
from kinectgait.core.skeleton import SIDES
from kinectgait.formats.read import read_skeleton
from kinectgait.gait.analyse import analyse_walk
from kinectgait.simulate.walker import WalkPlan, simulate

# The left step is the longer, so that an exchange of the sides shows.
PLAN = WalkPlan(asymmetry=0.2, start_m=(6.4, 0.2))
UP = np.array([0.0, 0.0, 1.0])
KINECT_AXES = np.array([[0, 1, 0], [0, 0, 1], [1, 0, 0]])  # x to its left, y up, z forward
AZURE_AXES = np.array([[0, -1, 0], [0, 0, -1], [1, 0, 0]])
TRACKED = {part: part for part in ("hip", "knee", "ankle", "shoulder", "elbow", "wrist")} | {"foot": "toe"}
PLUG_IN_GAIT = dict(asis="ASI", psis="PSI", knee="KNE", ankle="ANK", heel="HEE", toe="TOE")  # noqa: C408


@cache
def walked(plan=PLAN):
    return simulate(plan)


def joints(name="{Part}{Side}", trunk="SpineBase", plan=PLAN, parts=TRACKED):
    """A body tracker's joints in the floor frame, by name."""
    skeleton = walked(plan).skeleton
    named = {
        _name(name, part, side): skeleton.joint(ours, side) for part, ours in parts.items() for side in SIDES
    }
    return {trunk: skeleton.mid("hip"), **named}


def markers(name="{S}{part}", stems=PLUG_IN_GAIT, plan=PLAN):
    """Markers on the skin of an adult, by name."""
    skeleton, named = walked(plan).skeleton, {}
    left = unit(skeleton.joint("hip", "left") - skeleton.joint("hip", "right"))
    ahead = unit(np.cross(left, UP))
    for side, out in zip(SIDES, (left, -left), strict=True):
        waist = skeleton.mid("hip") + 0.083 * UP
        places = {
            "asis": waist + 0.055 * ahead + 0.12 * out,
            "psis": waist - 0.115 * ahead + 0.04 * out,
            "trochanter": skeleton.joint("hip", side) + 0.086 * out,
            "knee": skeleton.joint("knee", side) + 0.06 * out,
            "inner_knee": skeleton.joint("knee", side) - 0.06 * out,
            "ankle": skeleton.joint("ankle", side) + 0.044 * out,
            "inner_ankle": skeleton.joint("ankle", side) - 0.044 * out,
        }
        for part, stem in stems.items():
            named[_name(name, stem, side)] = places[part] if part in places else skeleton.joint(part, side)
    return named


def _name(form, part, side):
    letters = {"S": side[0].upper(), "s": side[0]}
    spelt = {"part": part, "Part": part.title(), "PART": part.upper(), "side": side, "Side": side.title()}
    return form.format(**spelt, **letters, SIDE=side.upper())


def through(axes, points, scale=1.0, pitch_deg=8.0):
    """As a camera 0.9 m up and pitched down sees them."""
    turn = axes @ Rotation.from_euler("y", -pitch_deg, degrees=True).as_matrix()
    return {name: scale * (track - 0.9 * UP) @ turn.T for name, track in points.items()}


def wide(points, column="{}_{}", clock="time_s", per_s=1, plan=PLAN):
    """Rows of cells, the header first."""
    header = [clock, *(column.format(name, axis, X=axis.upper()) for name in points for axis in "xyz")]
    values = np.column_stack([walked(plan).skeleton.time_s * per_s, *points.values()])
    return [header, *(["" if np.isnan(v) else f"{v:.5f}" for v in row] for row in values)]


def text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def saved(folder, content, name="walk.csv"):
    content = text(content) if isinstance(content, list) else content
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


@cache
def _peak_deg(plan):
    return np.nanmax(analyse_walk(walked(plan).exact).frames.curves["knee_flexion_left_deg"])


def assert_is_the_walk(path, plan=PLAN, knees=True, **options):
    walk = analyse_walk(read_skeleton(path, **options))
    for side, sign in zip(SIDES, (1, -1), strict=True):
        true_m = plan.mean_step_m * (1 + sign * plan.asymmetry / 2)
        assert walk.sides[side].step_length_m == pytest.approx(true_m, abs=0.015)
    assert walk.summary.step_width_m == pytest.approx(plan.step_width_m, abs=0.03)
    assert walk.summary.stride_time_s == pytest.approx(2 * plan.mean_step_s, abs=0.02)
    if knees:
        assert np.nanmax(walk.frames.curves["knee_flexion_left_deg"]) == pytest.approx(_peak_deg(plan), abs=3)
    return walk
