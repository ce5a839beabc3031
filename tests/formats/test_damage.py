"""A damaged file gives a result or a sentence, and never a crash or a stray warning."""

import json
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kinectgait.analysis.export.c3d import write_c3d
from kinectgait.analysis.export.opensim import write_trc
from kinectgait.analysis.pipeline import analyse_file
from kinectgait.core.errors import InputError, KinectGaitError
from kinectgait.formats.read import read_skeleton
from kinectgait.formats.skeleton_csv import skeleton_text
from kinectgait.gait.analyse import analyse_walk
from tests.support import sensor_files
from tests.support.skeleton_files import (
    KINECT_AXES,
    PLAN,
    joints,
    markers,
    saved,
    text,
    through,
    walked,
    wide,
)
from tests.support.walks import codes

SHORT = replace(PLAN, distance_m=2.6, rate_hz=15)
KINDS = ("kinect", "markers", "json", "own", "trc", "c3d", "feet", "legs")
JUNK = (
    b"",
    b"\n",
    b",",
    b"\t",
    b'"',
    b"-",
    b"0",
    b"\0",
    b"\xff\xff",
    b"nan",
    b"1e308",
    b"9" * 12,
    b"[",
    b":",
)
EDITS = st.lists(
    st.tuples(st.floats(0, 1), st.sampled_from([0, 1, 2, 30, 3000]), st.sampled_from(JUNK)), max_size=4
)


def whole_files(folder):
    skeleton, worn = walked(SHORT).skeleton, walked(replace(SHORT, rate_hz=50, distance_m=4)).exact
    write_trc(folder / "trc", skeleton)
    write_c3d(folder / "c3d", skeleton, analyse_walk(skeleton))
    points = through(KINECT_AXES, joints(plan=SHORT))
    frames = [
        {
            "timestamp_usec": 1e6 * time_s,
            "bodies": [{"body_id": 1, "joint_positions": places.round(3).tolist()}],
        }
        for time_s, places in zip(skeleton.time_s, np.stack(list(points.values()), 1), strict=True)
    ]
    return {
        "kinect": text(wide(points, plan=SHORT)).encode(),
        "markers": text(wide(markers(plan=SHORT), plan=SHORT)).encode(),
        "json": json.dumps({"joint_names": list(points), "frames": frames}).encode(),
        "own": skeleton_text(skeleton).encode(),
        "trc": (folder / "trc").read_bytes(),
        "c3d": (folder / "c3d").read_bytes(),
        "feet": sensor_files.saved(folder, sensor_files.foot_columns(worn), worn.time_s).read_bytes(),
        "legs": sensor_files.saved(folder, sensor_files.leg_columns(worn), worn.time_s).read_bytes(),
    }


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return whole_files(tmp_path_factory.mktemp("whole"))


@pytest.mark.parametrize("kind", KINDS)
def test_the_whole_files_are_walks(tmp_path, files, kind):
    walk = analyse_file(saved(tmp_path, files[kind], "no suffix")).walk
    has_lengths = kind != "legs"  # sensors on thighs and shanks give only angles and times
    assert walk.summary.stride_length_m == (
        pytest.approx(2 * PLAN.mean_step_m, abs=0.03) if has_lengths else None
    )
    assert walk.summary.stride_time_s == pytest.approx(2 * PLAN.mean_step_s, abs=0.03)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("kind", KINDS)
@given(edits=EDITS, keeps_length=st.booleans())
def test_damage_ends_in_a_result_or_a_sentence(tmp_path, files, kind, edits, keeps_length):
    data = bytearray(files[kind])
    for place, count, junk in edits:
        at = int(place**3 * len(data))  # mostly near the header
        data[at : at + (len(junk) if keeps_length else count)] = junk
    with suppress(KinectGaitError):
        assert analyse_file(saved(tmp_path, bytes(data))).walk.steps


@pytest.mark.parametrize("kind", ["kinect", "trc", "c3d"])
def test_a_file_cut_short_is_read_as_far_as_it_goes(tmp_path, files, kind):
    whole = read_skeleton(saved(tmp_path, files[kind]))
    cut = read_skeleton(saved(tmp_path, files[kind][: len(files[kind]) * 3 // 4]))
    assert "cut_short" in codes(cut)
    assert len(whole) / 2 < len(cut) < len(whole)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda rows: rows[:1], "no rows"),
        (lambda rows: rows + rows[1:], "go back"),
        (lambda rows: [[name.replace("Left", "") for name in rows[0]], *rows[1:]], "both feet"),
        (lambda rows: [[name.replace("_z", "_v") for name in rows[0]], *rows[1:]], "x, y and z"),
        (
            lambda rows: [rows[0], *([r[0], *(float(v) * 300 for v in r[1:])] for r in rows[1:])],
            "not in pixels",
        ),
    ],
)
def test_a_table_that_is_no_skeleton_names_the_cause(tmp_path, change, said):
    with pytest.raises(InputError, match=said):
        read_skeleton(saved(tmp_path, change(wide(joints()))))
