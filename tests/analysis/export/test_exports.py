"""Each export, read back by another library where there is one."""

import csv
import re
from dataclasses import replace

import ezc3d
import numpy as np
import openpyxl
import pytest

from kinectgait.analysis.export.c3d import write_c3d
from kinectgait.analysis.export.files import why_not
from kinectgait.analysis.export.kinds import FILE_NAMES
from kinectgait.analysis.export.sampling import even_markers
from kinectgait.analysis.export.workbook import write_workbook
from kinectgait.core.skeleton import INDEX, JOINTS, Trust
from kinectgait.formats.skeleton_csv import skeleton_text
from kinectgait.gait.analyse import analyse_walk
from kinectgait.studies.classifiers.features import Evidence, features_of
from kinectgait.studies.classifiers.method import FeatureSet
from tests.support.command import invoke
from tests.support.skeleton_files import assert_is_the_walk, saved, walked
from tests.support.walks import altered


@pytest.fixture(scope="module")
def skeleton():
    return altered(walked().skeleton, 1.0, 1.6, [INDEX["wrist_left"]], lambda _: np.nan)


@pytest.fixture(scope="module")
def out(tmp_path_factory, skeleton):
    folder = tmp_path_factory.mktemp("exports")
    path = saved(folder, skeleton_text(skeleton))
    assert invoke("analyze", path, "--export", ",".join(FILE_NAMES), "--out", folder / "out").code == 0
    return folder / "out"


def column(path, name):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [float(row[name] or "nan") for row in csv.DictReader(file)]


def test_trc_has_opensim_s_axes(out, skeleton):
    lines = [line.split("\t") for line in (out / "skeleton.trc").read_text().splitlines()]
    stated = dict(zip(lines[1], lines[2], strict=True))
    assert (stated["DataRate"], stated["NumFrames"], stated["Units"]) == ("30", str(len(skeleton)), "m")
    assert tuple(lines[3][2::3]) == JOINTS
    forward, up, right = np.array(lines[6:], float)[:, 2:].reshape(len(skeleton), -1, 3).T
    np.testing.assert_allclose(np.array([forward, -right, up]).T, skeleton.position_m, atol=1e-5)


@pytest.mark.parametrize("name", ["skeleton.trc", "skeleton.c3d"])
def test_exported_joints_give_the_same_walk(out, name):
    assert_is_the_walk(out / name)


def test_mot_holds_the_angles_of_frames_csv(out):
    head, body = (out / "angles.mot").read_text().split("endheader\n")
    values = np.genfromtxt(body.splitlines(), names=True)
    assert {f"nRows={len(values)}", "nColumns=5", "version=2", "inDegrees=yes"} <= set(head.split())
    for theirs, ours in {
        "knee_angle_l": "knee_flexion_left_deg",
        "hip_flexion_r": "thigh_angle_right_deg",
    }.items():
        np.testing.assert_allclose(values[theirs], column(out / "frames.csv", ours), atol=1e-3)


def test_c3d_holds_the_joints_and_the_events(out, skeleton):
    file = ezc3d.c3d(str(out / "skeleton.c3d"))
    assert tuple(file["parameters"]["POINT"]["LABELS"]["value"]) == JOINTS
    np.testing.assert_allclose(file["data"]["points"][:3].T, 1000 * skeleton.position_m, atol=0.01)
    times, labels, sides = (
        file["parameters"]["EVENT"][name]["value"] for name in ("TIMES", "LABELS", "CONTEXTS")
    )
    strikes = np.array(labels) == "Foot Strike"
    assert times[1][strikes] == pytest.approx(column(out / "steps.csv", "contact_s"), abs=1e-3)
    assert [side.lower() for side in np.array(sides)[strikes]] == [
        s.side for s in analyse_walk(skeleton).steps
    ]
    assert labels.count("Foot Off") >= strikes.sum() - 1


def test_c3d_with_more_events_than_one_parameter_holds(tmp_path, skeleton):
    walk = analyse_walk(skeleton)
    steps = [replace(walk.steps[1], contact_s=at, toe_off_s=None, stance_s=None) for at in range(300)]
    write_c3d(tmp_path / "long.c3d", skeleton, replace(walk, steps=tuple(steps)))
    events = ezc3d.c3d(str(tmp_path / "long.c3d"))["parameters"]["EVENT"]
    assert [*events["TIMES"]["value"][1], *events["TIMES2"]["value"][1]] == list(range(300))


def test_the_workbook_holds_the_tables(out):
    book = openpyxl.load_workbook(out / "results.xlsx")
    assert {"Summary", "Steps", "Frames", "Warnings"} <= set(book.sheetnames)
    lengths_m = {name: values for name, *values in zip(*book["Steps"].values, strict=True)}["step_length_m"]
    assert lengths_m[0] is None
    assert lengths_m[1:] == pytest.approx(column(out / "steps.csv", "step_length_m")[1:], abs=1e-3)


def test_text_in_a_workbook_is_never_a_formula(tmp_path):
    write_workbook(tmp_path / "book.xlsx", {"Sheet": (["name"], [["=1+1\x07"]])})
    cell = openpyxl.load_workbook(tmp_path / "book.xlsx")["Sheet"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_lost_frames_keep_the_clock_and_a_long_gap_stays_empty():
    whole = walked().skeleton
    kept = np.delete(np.arange(len(whole)), [10, *range(30, 40)])
    gappy = replace(whole, time_s=whole.time_s[kept], position_m=whole.position_m[kept])
    expected_m = whole.position_m.copy()
    expected_m[30:40] = np.nan
    np.testing.assert_allclose(even_markers(gappy).position_m, expected_m, atol=0.02)


def test_what_an_input_cannot_give_is_not_written(skeleton):
    front_on = replace(skeleton, trust=Trust(scaled=False, ranged=False))
    reasons = {kind: why_not(kind, front_on, analyse_walk(front_on)) for kind in FILE_NAMES}
    assert "--height" in reasons["trc"]
    assert "--height" in reasons["c3d"]
    assert "no leg angles" in reasons["mot"]
    assert reasons["xlsx"] is None


def test_knees_from_frontal_video_are_not_handed_on(tmp_path, skeleton):
    front_on = replace(skeleton, source="video", trust=Trust(ranged=False))
    path = saved(tmp_path, skeleton_text(front_on))
    assert invoke("analyze", path, "--export", "trc,c3d", "--out", tmp_path / "out").code == 0
    labels = ezc3d.c3d(str(tmp_path / "out/skeleton.c3d"))["parameters"]["POINT"]["LABELS"]["value"]
    assert set(JOINTS) - set(labels) == {"knee_left", "knee_right"}
    assert "knee" not in (tmp_path / "out/skeleton.trc").read_text()
    for walk in (analyse_walk(front_on), None):
        names = features_of(Evidence("video", front_on, walk, None), FeatureSet.GAIT).names
        assert "mean lead_mean" in names
        assert not [name for name in names if re.search("knee|thigh|shank", name)]
