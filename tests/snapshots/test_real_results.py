"""The results on public recordings stay what they were, so that no change moves them unnoticed.

A snapshot is this program's own result, not a truth: `tests/formats/test_real_files.py` has those.
If a change is meant, run `python scripts/test.py tests/snapshots --update-snapshots`, and read the diff.
"""

import json
from pathlib import Path

import pytest

import kinectgait
from kinectgait.analysis.stored import read_result
from tests.support.tables import rows

TRIALS = ("fmc_bp06", "fmc_bp15", "parkinson_sub05_off", "parkinson_sub07_off", "rch_08", "sydney_04")
FILES = {
    **{f"c3d/{name}.c3d": {} for name in TRIALS},
    **{f"tug/tug_0{number}.csv": {"test": "tug"} for number in range(9)},
    "skeletons/azure_kinect_walk.csv.gz": {},
    "skeletons/opensim_subject01_walk1.trc": {},
    "skeletons/vicon_treadmill.csv": {"rate_hz": 100, "belt_speed_m_s": 1.05},
    "imu/gaitmap_feet_imu.csv": {"rate_hz": 204.8},
    "imu/gaitmap_feet_mocap.csv": {"rate_hz": 100},
    "imu/xio_short_loop_walk.csv": {},
}
VIDEOS = {"video/sports2d_demo.mp4": {"height_m": 1.65}, "video/walk_side_view.mp4": {}}
STEP_COLUMNS = ("side", "contact_s", "toe_off_s", "step_length_m", "step_width_m", "step_length_error_m")
VIDEO_KEYS = ("speed_m_s", "cadence_steps_min", "step_length_m", "stride_time_s")
DECIMALS = 3


def digest(folder):
    """The main numbers of a folder of results, each under a name of its own."""
    result, steps = read_result(folder), rows(folder / "steps.csv")
    values = {name: value for name, value in result["summary"].items() if name != "spread"}
    values["warnings"] = result["warning_codes"]
    values["tug_s"] = result.get("tug", {}).get("total_s")
    values["knee_peaks_deg"] = [
        ((result["knee"] or {}).get(side) or {}).get("k5_deg") for side in ("left", "right")
    ]
    values |= {f"each {name}": [step[name] for step in steps] for name in STEP_COLUMNS}
    values["each is excluded"] = [int(bool(step["excluded"])) for step in steps]
    return {name: rounded(value) for name, value in values.items()}


def video_digest(folder):
    """The same without the first and last footfall, and the counts, peaks and warnings that they sway.

    The networks' sums differ a little between processors, which decides a footfall at the picture's edge.
    """
    values = digest(folder)
    inner = {name: value[1:-1] for name, value in values.items() if name.startswith("each")}
    return {name: values[name] for name in VIDEO_KEYS} | inner


def rounded(value):
    if isinstance(value, list):
        return [rounded(one) for one in value]
    try:
        return value if isinstance(value, int) else round(float(value), DECIMALS)
    except (TypeError, ValueError):
        return value or None


def near(value, **tolerance):
    if isinstance(value, list):
        return [near(one, **tolerance) for one in value]
    return pytest.approx(value, **tolerance) if isinstance(value, float) else value


@pytest.fixture
def check(shared, tmp_path, pytestconfig):
    def check(name, options, digest, **tolerance):
        kinectgait.analyze(shared / "data" / name, out=tmp_path / "out", **options)
        now = digest(tmp_path / "out")
        path = Path(__file__).with_name(f"{Path(name).name.split('.')[0]}.json")
        if pytestconfig.getoption("update_snapshots"):
            lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in now.items())
            path.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
        for key, then in json.loads(path.read_text("utf-8")).items():
            assert now[key] == near(then, **tolerance), key

    return check


@pytest.mark.parametrize("name", FILES)
def test_a_file_gives_its_snapshot(check, name):
    check(name, FILES[name], digest, abs=2 * 10**-DECIMALS)


@pytest.mark.slow
@pytest.mark.parametrize("name", VIDEOS)
def test_a_video_gives_its_snapshot(check, name):
    check(name, VIDEOS[name], video_digest, abs=0.02, rel=0.01)
