"""One walk gives the same steps in every program's names, units, axes and layout."""

import gzip
import json
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from kinectgait.core.errors import InputError
from kinectgait.core.skeleton import Trust
from kinectgait.formats.read import read_skeleton
from kinectgait.formats.skeleton_csv import skeleton_text
from kinectgait.gait.analyse import analyse_walk
from tests.support.skeleton_files import (
    AZURE_AXES,
    KINECT_AXES,
    PLAN,
    PLUG_IN_GAIT,
    TRACKED,
    assert_is_the_walk,
    joints,
    markers,
    saved,
    text,
    through,
    walked,
    wide,
)
from tests.support.walks import codes

AWAY = replace(PLAN, start_m=(2.2, 0.2), heading_deg=0)
FOOT = {"heel": "heel", "toe": "toe"}
LEG = {part: part for part in ("hip", "knee", "ankle")}
RIG = {"UpLeg": "hip", "Leg": "knee", "Foot": "ankle", "ToeBase": "toe", "Shoulder": "shoulder"}


def kinect(**how):
    return through(KINECT_AXES, joints(**how))


def azure(**how):
    return through(AZURE_AXES, joints("{PART}_{SIDE}", "PELVIS", **how), 1000)


def in_mm(points):
    return {name: 1000 * track for name, track in points.items()}


@pytest.mark.parametrize(
    "rows",
    [
        lambda: wide(kinect()),
        lambda: wide(kinect(trunk="HipCenter"), "{0}.{X}", "Timestamp", 1000),
        lambda: wide(kinect(), "{0}{X}", "RelativeTime", 1e7),
        lambda: wide(kinect(), "JointType_{0}_Position{X}", "time (ms)", 1000),
        lambda: wide(kinect(), "{1}_{0}", "t"),
        lambda: wide(azure(), "{} ({})", "timestamp", 1e6),
        lambda: wide(azure(), "K4ABT_JOINT_{}_{}_mm", "timestamp_usec", 1e6),
        lambda: wide(
            through(AZURE_AXES, joints("{SIDE}_{PART}", "NOSE", parts=LEG | {"foot_index": "toe"}), 100)
        ),
        lambda: wide(kinect(name="mixamorig:{Side}{part}", trunk="mixamorig:Hips", parts=RIG)),
    ],
)
def test_a_body_tracker_s_table(tmp_path, rows):
    walk = assert_is_the_walk(saved(tmp_path, rows()))
    assert [one.direction for one in walk.passes] == ["toward"]
    assert codes(walk) == {"few_strides"}


@pytest.mark.parametrize(
    ("name", "stems"),
    [
        ("{S}{part}", "ASI PSI - KNE - ANK - HEE TOE ELB"),
        ("Anna:{S}{part}", "ASI PSI - KNE KNM ANK MED HEE TOE -"),
        ("{S}.{part}", "ASIS PSIS GTR Knee Knee.Medial Ankle Ankle.Medial Heel MT2 EL"),
        ("{S}_{part}", "IAS IPS FTC FLE FME FAL TAM FCC FM2 HLE"),
        ("{S}{part}", "ASIS PSIS GT LE ME LM MM CA SM -"),
        ("{s}_{part}_study", "ASIS PSIS - knee mknee ankle mankle calc toe lelbow"),
        ("{part}_{side}", "- - trochanter lateral_knee - lateral_ankle - heel toe -"),
    ],
)
def test_a_laboratory_s_marker_set(tmp_path, name, stems):
    parts = (
        "asis",
        "psis",
        "trochanter",
        "knee",
        "inner_knee",
        "ankle",
        "inner_ankle",
        "heel",
        "toe",
        "elbow",
    )
    named = {part: stem for part, stem in zip(parts, stems.split(), strict=True) if stem != "-"}
    walk = assert_is_the_walk(saved(tmp_path, wide(in_mm(markers(name, named)))))
    assert walk.passes[0].direction is None
    assert codes(walk) == {"few_strides"}


def test_heels_and_toes_alone_give_steps_and_no_angles(tmp_path):
    walk = assert_is_the_walk(saved(tmp_path, wide(markers(stems=FOOT))), knees=False)
    assert "joints_missing" in codes(walk)
    assert np.isnan(walk.frames.curves["knee_flexion_left_deg"]).all()


def test_a_misplaced_marker_is_pointed_out(tmp_path):
    points = markers()
    points["LKNE"] = points["LKNE"] + [0, 0, 0.05]
    assert "markers_uneven" in codes(read_skeleton(saved(tmp_path, wide(points))))


@pytest.mark.parametrize("points", [joints, markers])
@pytest.mark.parametrize(
    ("order", "sign"), list(zip(permutations(range(3)), [1, 1, -1, -1, 1, -1], strict=True))
)
def test_any_axis_may_be_up_and_the_axes_may_be_mirrored(tmp_path, points, order, sign):
    axes = sign * np.eye(3)[list(order)]
    walk = assert_is_the_walk(saved(tmp_path, wide({name: m @ axes.T for name, m in points().items()})))
    assert ("mirrored" in codes(walk)) == (np.linalg.det(axes) < 0)


@pytest.mark.parametrize("plan", [PLAN, AWAY])
@pytest.mark.parametrize("tracker", [kinect, azure])
def test_a_mirrored_camera_keeps_its_sides(tmp_path, tracker, plan):
    points = {name: track * [-1, 1, 1] for name, track in tracker(plan=plan).items()}
    path = saved(tmp_path, wide(points, plan=plan))
    if plan is PLAN:
        assert "mirrored" in codes(assert_is_the_walk(path))
    else:  # from behind, mirrored axes look just like a back taken for a front
        assert codes(read_skeleton(path)) & {"mirrored", "sides_swapped"}


@pytest.mark.parametrize("swaps", [False, True])
def test_a_back_taken_for_a_front_is_put_right(tmp_path, swaps):
    points = kinect(plan=AWAY)
    if swaps:
        points = {
            n.replace("Left", "?").replace("Right", "Left").replace("?", "Right"): m
            for n, m in points.items()
        }
    walk = assert_is_the_walk(saved(tmp_path, wide(points, plan=AWAY)), AWAY)
    assert walk.passes[0].direction == "away"
    assert ("sides_swapped" in codes(walk)) == swaps


def test_inches_must_be_stated(tmp_path):
    points = {name: track / 0.0254 for name, track in markers().items()}
    assert_is_the_walk(saved(tmp_path, wide(points, "{} {} (in)")))


def test_uneven_repeated_and_lost_rows(tmp_path):
    header, *rows = wide(kinect())
    rows = [row for at, row in enumerate(rows) if at % 7 != 3 for _ in range(1 + (at % 11 == 0))]
    assert_is_the_walk(saved(tmp_path, [header, *rows]))


def test_a_file_with_no_clock_asks_for_the_rate(tmp_path):
    path = saved(tmp_path, [row[1:] for row in wide(kinect())])
    with pytest.raises(InputError, match="--rate"):
        read_skeleton(path)
    assert_is_the_walk(path, rate_hz=30)


def test_times_of_day_across_midnight(tmp_path):
    header, *rows = wide(kinect())
    for row in rows:
        second = float(row[0]) + 58
        row[0] = f"23:59:{second:06.3f}" if second < 60 else f"00:00:{second - 60:06.3f}"
    assert_is_the_walk(saved(tmp_path, [header, *rows]))


def test_a_row_for_each_joint(tmp_path):
    rows = [
        [frame, name, *track[frame], "Tracked"]
        for frame in range(len(walked().skeleton))
        for name, track in kinect().items()
    ]
    assert_is_the_walk(
        saved(tmp_path, [["Frame", "JointType", "X", "Y", "Z", "TrackingState"], *rows]), rate_hz=30
    )


def test_columns_of_other_quantities_are_passed_over(tmp_path):
    points = kinect()
    extra = {
        f"{name}_{what}": 0 * track + 0.5 for name, track in points.items() for what in ("orientation", "acc")
    }
    assert_is_the_walk(saved(tmp_path, wide(extra | points)))


def test_vicon_nexus(tmp_path):
    points = in_mm(markers("Anna:{S}{part}"))
    head = [
        *(["Devices"], [1000], ["", "", "Plate"], ["Frame", "Sub Frame", "Fx"], [1, 0, 3.5], []),
        *(["Trajectories"], [30], ["", "", *(cell for name in points for cell in (name, "", ""))]),
        *(["Frame", "Sub Frame", *"XYZ" * len(points)], ["", "", *["mm"] * 3 * len(points)]),
    ]
    rows = [[200 + at, 0, *row[1:]] for at, row in enumerate(wide(points)[1:])]
    assert_is_the_walk(saved(tmp_path, head + rows))


@pytest.mark.parametrize("named", [False, True])
def test_qualisys(tmp_path, named):
    points = in_mm(markers())
    header, *rows = wide(points, "{0} {X}", "Time")
    head = [
        ["NO_OF_FRAMES", len(rows)],
        ["FREQUENCY", 30],
        ["ANALOG_FREQUENCY", 0],
        ["MARKER_NAMES", *points],
    ]
    body = (
        [["Frame", *header], *([at, *row] for at, row in enumerate(rows, 1))]
        if named
        else [r[1:] for r in rows]
    )
    assert_is_the_walk(saved(tmp_path, text(head + body, "\t")))


def test_optitrack_motive(tmp_path):
    stems = PLUG_IN_GAIT | {"knee": "KneeOut", "ankle": "AnkleOut", "heel": "Heel", "toe": "ToeTip"}
    points = markers("Anna:{S}{part}", stems)
    names = [name for name in points for _ in "xyz"]
    head = [
        ["Format Version", "1.23", "Take Name", "walk", "Export Frame Rate", "30.000000"],
        [],
        ["", "Type", *["Bone Marker"] * len(names), *["Marker"] * len(names)],
        ["", "Name", *names, *names],
        ["", "ID", *(at // 3 for at in range(2 * len(names)))],
        ["", "", *["Position"] * 2 * len(names)],
        ["Frame", "Time (Seconds)", *"XYZ" * 2 * len(points)],
    ]
    rows = [[at, row[0], *[1] * len(names), *row[1:]] for at, row in enumerate(wide(points)[1:])]
    assert_is_the_walk(saved(tmp_path, head + rows))


def tracker_json(bodies_at):
    frames = [
        {"timestamp_usec": round(1e6 * (time_s + 40)), "bodies": bodies_at(at)}
        for at, time_s in enumerate(walked().skeleton.time_s)
    ]
    return json.dumps({"joint_names": list(azure()), "frames": frames})


def body(number, points, at):
    return {"body_id": number, "joint_positions": [track[at].tolist() for track in points.values()]}


def test_json_in_which_the_walker_is_lost_and_numbered_again(tmp_path):
    points = azure()
    content = tracker_json(lambda at: [] if at == 40 else [body(1 if at < 40 else 7, points, at)])
    assert codes(assert_is_the_walk(saved(tmp_path, gzip.compress(content.encode())))) == {"few_strides"}


def test_the_one_who_walks_is_measured_unless_another_is_chosen(tmp_path):
    points = azure()
    bystander = {name: track + np.array([1200, 0, 0]) for name, track in points.items()}
    path = saved(tmp_path, tracker_json(lambda at: [body(1, bystander, 0), body(2, points, at)]))
    assert "several_walkers" in codes(assert_is_the_walk(path))
    assert np.ptp(read_skeleton(path, person=1).mid("hip"), 0).max() < 0.01
    with pytest.raises(InputError, match="no person 3"):
        read_skeleton(path, person=3)


def test_joints_about_the_hips_give_timing_and_no_lengths(tmp_path):
    points = joints("{side}_{part}", "pelvis", parts=TRACKED | FOOT)
    walk = analyse_walk(
        read_skeleton(saved(tmp_path, wide({n: m - points["pelvis"] for n, m in points.items()})))
    )
    assert walk.summary.stride_time_s == pytest.approx(2 * PLAN.mean_step_s, abs=0.03)
    assert walk.summary.step_length_m is None


def test_our_own_skeleton_comes_back_as_it_was(tmp_path):
    own = replace(walked().skeleton, source="video", trust=Trust(scaled=False, ranged=False))
    read = read_skeleton(saved(tmp_path, skeleton_text(own)))
    assert (read.source, read.trust) == (own.source, own.trust)
    np.testing.assert_allclose(read.position_m, own.position_m, atol=1e-6)
    with pytest.raises(InputError, match="Update kinectgait"):
        read_skeleton(saved(tmp_path, skeleton_text(own).replace(",2,video,", ",3,video,")))
