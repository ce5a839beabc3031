"""A walk saved with one ordinary fault gives the clean walk's steps, or leaves empty what it cannot show."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kinectgait.core.errors import InputError, NoWalkError
from kinectgait.formats.read import read_skeleton
from kinectgait.gait.analyse import analyse_walk
from kinectgait.simulate.walker import WalkPlan
from tests.support.command import invoke
from tests.support.skeleton_files import (
    PLAN,
    PLUG_IN_GAIT,
    assert_is_the_walk,
    joints,
    markers,
    saved,
    walked,
    wide,
)
from tests.support.walks import codes

LEG = ("KNE", "ANK", "HEE", "TOE")
FRAMES = len(walked().skeleton)
MIDDLE = FRAMES // 2


def exchanged(points, pairs, frames):
    points = {name: track.copy() for name, track in points.items()}
    for a, b in pairs:
        points[a][frames], points[b][frames] = points[b][frames].copy(), points[a][frames].copy()
    return points


def sides(parts):
    return [(f"L{part}", f"R{part}") for part in parts]


@settings(max_examples=12)
@given(
    pairs=st.sampled_from(
        [sides(LEG), sides(["HEE"]), sides([*LEG, "ASI", "PSI"]), [("LHEE", "LTOE")], [("RHEE", "RTOE")]]
    ),
    start=st.integers(5, FRAMES - 20),
    count=st.integers(3, FRAMES),
)
def test_exchanged_labels_are_put_back(tmp_path, pairs, start, count):
    points = exchanged(markers(), pairs, slice(start, start + count))
    assert codes(assert_is_the_walk(saved(tmp_path, wide(points)))) == {"few_strides", "labels_exchanged"}


@pytest.mark.parametrize("kept", [PLUG_IN_GAIT, ("ankle", "heel", "toe"), ("heel", "toe")])
def test_a_heel_and_a_toe_that_are_exchanged_throughout(tmp_path, kept):
    points = markers(stems={part: PLUG_IN_GAIT[part] for part in kept})
    path = saved(tmp_path, wide(exchanged(points, [("LHEE", "LTOE")], slice(None))))
    assert "labels_exchanged" in codes(assert_is_the_walk(path, knees=False))


def test_feet_that_really_cross_keep_their_labels(tmp_path):
    plan = replace(PLAN, step_width_m=-0.03)
    assert "labels_exchanged" not in codes(
        read_skeleton(saved(tmp_path, wide(markers(plan=plan), plan=plan)))
    )


@pytest.mark.parametrize("names", [None, ("LHEE", "LTOE", "LANK", "LKNE")])
def test_a_frozen_pose_or_leg_is_a_gap(tmp_path, names):
    points = {name: track.copy() for name, track in markers().items()}
    for name in names or points:
        points[name][MIDDLE : MIDDLE + 24] = points[name][MIDDLE]
    path = saved(tmp_path, wide(points))
    skeleton = read_skeleton(path)
    assert np.isnan(skeleton.joint("heel", "left")[MIDDLE + 12]).all()
    walk = analyse_walk(skeleton)
    assert "frozen" in codes(walk)
    lengths_m = [walk.sides[side].step_length_m for side in ("left", "right")]
    assert lengths_m == pytest.approx([1.1 * PLAN.mean_step_m, 0.9 * PLAN.mean_step_m], abs=0.015)


def test_standing_still_is_not_frozen(tmp_path):
    plan = replace(PLAN, stand_s=1.5)
    assert not read_skeleton(saved(tmp_path, wide(markers(plan=plan), plan=plan))).notices


@pytest.mark.parametrize(("code", "axes"), [(-9999, slice(3)), (999, slice(3)), (-1, slice(3)), (-9999, 0)])
def test_a_number_that_means_unseen(tmp_path, code, axes):
    points = {name: 1000 * track for name, track in markers().items()}
    for name in ("LHEE", "RASI"):
        points[name][MIDDLE : MIDDLE + 4, axes] = code
    assert codes(assert_is_the_walk(saved(tmp_path, wide(points)))) == {"few_strides"}


def test_no_pelvis(tmp_path):
    points = {name: track for name, track in markers().items() if name[1:] in LEG}
    walk = analyse_walk(read_skeleton(saved(tmp_path, wide(points))))
    assert walk.summary.stride_length_m == pytest.approx(2 * PLAN.mean_step_m, abs=0.02)


def test_a_flat_file_has_no_width(tmp_path):
    points = {name: track[:, [0, 2, 1]] * [1, 1, 0] for name, track in joints().items()}
    walk = analyse_walk(read_skeleton(saved(tmp_path, wide(points))))
    assert walk.summary.step_width_m is None
    assert walk.sides["left"].step_length_m == pytest.approx(1.1 * PLAN.mean_step_m, abs=0.02)
    assert codes(walk) == {"few_strides", "no_sideways_measures"}


@pytest.mark.parametrize(
    ("column", "per_m", "down"),
    [("{}_{} (px)", 140, -1), ("{}_{}", 140, -1), ("{}_{} (mm)", 900, -1), ("{}_{}", 900, 1)],
)
def test_pixels_give_times_and_no_lengths(tmp_path, column, per_m, down):
    points = {name: (m[:, [0, 2, 1]] * [1, down, 0] + [1, 2, 0]) * per_m for name, m in joints().items()}
    walk = analyse_walk(read_skeleton(saved(tmp_path, wide(points, column))))
    assert (walk.summary.speed_m_s, walk.summary.step_length_m) == (None, None)
    assert walk.summary.stride_time_s == pytest.approx(2 * PLAN.mean_step_s, abs=0.02)
    assert any("pixels" in notice.message for notice in walk.notices)


@pytest.mark.parametrize(
    ("name", "stems"),
    [
        ("{s} {part}", ["asis", "psis", "knee 1", "mall", "heel", "met"]),
        ("{S}{part}", ["ASI", "PSI", "LEP", "LML", "HEE", "MT2"]),
        ("V_{S}.{part}", ["ASIS", "PSIS", "Knee", "Ankle", "Heel", "Toe"]),
        ("Walker_{S}{part}", PLUG_IN_GAIT.values()),
        ("S01{S}{part}", PLUG_IN_GAIT.values()),
        ("{S}{part}_filtered", PLUG_IN_GAIT.values()),
    ],
)
def test_marker_names(tmp_path, name, stems):
    points = markers(name, dict(zip(PLUG_IN_GAIT, stems, strict=True)))
    assert_is_the_walk(saved(tmp_path, wide(points | {"Unlabeled_1": np.ones((FRAMES, 3)) * [1, 2, 3]})))


@pytest.mark.parametrize(
    ("name", "bones"),
    [
        ("{part}_{s}", "thigh calf foot ball"),
        ("DEF-{part}.{S}", "thigh shin foot toe"),
        ("Bip01 {S} {part}", "Thigh Calf Foot Toe0"),
    ],
)
def test_animation_rigs(tmp_path, name, bones):
    parts = dict(zip(bones.split(), ("hip", "knee", "ankle", "toe"), strict=True))
    assert_is_the_walk(saved(tmp_path, wide(joints(name, "root", parts=parts))))


def test_a_user_s_own_names(tmp_path):
    points = markers()
    path = saved(tmp_path, wide({f"M{at}": track for at, track in enumerate(points.values())}))
    assert "--marker-names" in " ".join(invoke("analyze", path).err.split())
    rows = [["Label", "Landmark"], *([f"m{at}", name] for at, name in enumerate(points))]
    names = saved(tmp_path, rows, "names.csv")
    assert_is_the_walk(path, marker_names=names)
    assert invoke("analyze", path, "--marker-names", names).code == 0
    with pytest.raises(InputError, match=r"line 2.*no known landmark"):
        read_skeleton(path, marker_names=saved(tmp_path, [rows[0], ["M1", "shoe"]], "names.csv"))


@pytest.mark.parametrize(("slower", "timed"), [(2, True), (4, False)])
def test_slow_motion(slower, timed):
    skeleton = walked().skeleton
    walk = analyse_walk(replace(skeleton, time_s=slower * skeleton.time_s))
    assert "slow_motion" in codes(walk)
    assert walk.summary.step_length_m == pytest.approx(PLAN.mean_step_m, abs=0.03)
    assert (walk.summary.speed_m_s is not None, walk.steps[3].step_time_s is not None) == (timed, timed)


def test_slow_motion_is_named_even_where_it_holds_too_few_footfalls():
    truth = walked()
    skeleton = truth.skeleton.between(truth.steps[2].toe_off_s - 0.1, truth.steps[3].contact_s + 0.1)
    with pytest.raises(NoWalkError, match="slow motion"):
        analyse_walk(replace(skeleton, time_s=4 * skeleton.time_s))


def test_a_very_slow_walker_is_not_slow_motion():
    plan = WalkPlan(speed_m_s=0.2, distance_m=2, stance_share=0.75)
    assert "slow_motion" not in codes(analyse_walk(walked(plan).skeleton))
