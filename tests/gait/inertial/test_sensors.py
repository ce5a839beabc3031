"""Worn sensors on a simulated walker."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from kinectgait.core.errors import InputError, NoWalkError
from kinectgait.gait.analyse import analyse_walk
from kinectgait.gait.inertial.columns import is_sensor_file
from kinectgait.gait.inertial.read import read_sensors
from kinectgait.simulate.walker import WalkPlan
from tests.support.command import invoke
from tests.support.sensor_files import foot_columns, leg_columns, orientation, saved
from tests.support.skeleton_files import walked
from tests.support.walks import codes, errors, paired

PLAN = WalkPlan(rate_hz=100, stand_s=1.5, distance_m=6, time_asymmetry=0.1)
SLOW = replace(PLAN, speed_m_s=0.4, distance_m=3)
SHUFFLE = replace(PLAN, speed_m_s=0.2, step_length_m=0.1, shuffle=True, distance_m=1.2)
STIFF = replace(PLAN, stiff_knee="right")


def read(folder, plan=PLAN, columns=foot_columns, **how):
    skeleton = walked(plan).exact
    return read_sensors(saved(folder, columns(skeleton, **how), skeleton.time_s))


@pytest.mark.parametrize("plan", [PLAN, SLOW, SHUFFLE, replace(PLAN, speed_m_s=1.9)])
def test_foot_sensors_find_and_measure_each_stride(tmp_path, plan):
    walk, true = read(tmp_path, plan), [step for step in walked(plan).steps if not step.excluded]
    pairs = paired(walk, true)
    assert len(true) == len(pairs) <= len(walk.steps) <= len(walked(plan).steps)
    for measure, limit in {
        "stride_length_m": 0.02,
        "stride_time_s": 0.02,
        "step_time_s": 0.02,
        "swing_s": 0.05,
    }.items():
        assert abs(errors(pairs, measure)).mean() < limit
    assert walk.summary.speed_m_s == pytest.approx(plan.speed_m_s, rel=0.05)


def test_step_length_is_marked_as_an_estimate_and_never_compared(tmp_path):
    walk = read(tmp_path, replace(PLAN, asymmetry=0.3))
    assert "step_length_estimated" in codes(walk)
    assert all("estimated" in step.missing and step.step_width_m is None for step in walk.steps)
    assert "step_length_m" not in walk.symmetry
    assert walk.symmetry["step_time_s"].index_pct == pytest.approx(10, abs=3)


@pytest.mark.parametrize("units", [{"in_g": True}, {"in_degrees": False}])
def test_units_are_found_from_the_signals(tmp_path, units):
    expected_m = read(tmp_path).summary.stride_length_m
    assert read(tmp_path, **units).summary.stride_length_m == pytest.approx(expected_m, abs=1e-3)


@pytest.mark.parametrize("columns", [foot_columns, leg_columns])
def test_a_turn_parts_two_passes(tmp_path, columns):
    walk = read(tmp_path, replace(PLAN, passes=2, turn_deg=-180), columns)
    assert len(walk.passes) == 2
    assert [turn.angle_deg for turn in walk.turns] == [pytest.approx(-180, abs=15)]
    assert (walk.steps[0].excluded, walk.steps[-1].excluded) == ("start", "stop")


def test_one_foot_gives_strides_and_footprints(tmp_path):
    walk = read(tmp_path, sides=["left"])
    assert walk.summary.cadence_steps_min == pytest.approx(60 / PLAN.mean_step_s, abs=2)
    assert {step.step_time_s for step in walk.steps} == {None}
    start_m, end_m = walked(PLAN).exact.joint("heel", "left")[[0, -1]]
    last = walk.steps[-1]
    assert np.hypot(last.heel_x_m, last.heel_y_m) == pytest.approx(np.linalg.norm(end_m - start_m), abs=0.1)
    assert "one_leg" in codes(walk)


def test_a_stride_that_lost_samples_has_no_length(tmp_path):
    skeleton, step = walked(PLAN).exact, walked(PLAN).steps[4]
    lost = (skeleton.time_s > step.contact_s - 0.2) & (skeleton.time_s < step.contact_s - 0.1)
    columns = {
        name: np.where(lost & name.startswith(step.side), np.nan, values)
        for name, values in foot_columns(skeleton).items()
    }
    walk = read_sensors(saved(tmp_path, columns, skeleton.time_s))
    assert paired(walk, [step])[0][0].stride_length_m is None
    assert "samples_lost" in codes(walk)


@pytest.mark.parametrize(("plan", "north_deg"), [(STIFF, 0), (STIFF, 75), (SLOW, 0), (SLOW, 170)])
def test_thigh_and_shank_give_the_knee_from_its_standing_zero(tmp_path, plan, north_deg):
    walk = read(tmp_path, plan, leg_columns, shank_north_deg=north_deg)
    for name in ("knee_flexion_left_deg", "knee_flexion_right_deg"):
        true_deg = analyse_walk(walked(plan).exact).frames.curves[name]
        assert np.sqrt(np.mean((walk.frames.curves[name] - true_deg + true_deg[0]) ** 2)) < 1.5
    assert walk.summary.stride_time_s == pytest.approx(2 * plan.mean_step_s, rel=0.05)
    assert walk.summary.speed_m_s is None
    assert not codes(walk) & {"no_standing_zero", "knee_not_a_hinge"}


def test_a_knee_with_no_stand_says_that_its_zero_is_unsure(tmp_path):
    assert "no_standing_zero" in codes(read(tmp_path, replace(PLAN, stand_s=0), leg_columns))


def test_quaternions_may_turn_the_room_to_the_sensor(tmp_path):
    def inverted(skeleton):
        return {name: q if name.endswith("w") else -q for name, q in leg_columns(skeleton).items()}

    usual, inverse = (read(tmp_path, columns=c).frames.curves for c in (leg_columns, inverted))
    assert inverse["knee_flexion_left_deg"] == pytest.approx(usual["knee_flexion_left_deg"], abs=0.01)


def test_a_sensor_that_slips_round_its_strap_is_pointed_out(tmp_path):
    def slipping(skeleton):
        slip = Rotation.from_rotvec(np.outer(skeleton.time_s / 4, [1, 0, 0]))
        thigh = (orientation(skeleton, "thigh", "left", 0) * slip).as_quat()
        return leg_columns(skeleton) | {
            f"left_thigh_q{axis}": q for axis, q in zip("xyzw", thigh.T, strict=True)
        }

    assert "knee_not_a_hinge" in codes(read(tmp_path, columns=slipping))


@pytest.mark.parametrize("columns", [foot_columns, leg_columns])
def test_standing_and_running_are_no_walk(tmp_path, columns):
    standing = walked(PLAN).exact.between(0, 1.2)
    with pytest.raises(NoWalkError):
        read_sensors(saved(tmp_path, columns(standing), standing.time_s))
    with pytest.raises(NoWalkError):
        read(tmp_path, replace(PLAN, speed_m_s=2.6, step_length_m=0.92, stance_share=0.36), columns)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda name, values: (name, values * (40 if "acc" in name else 1)), "not gravity"),
        (lambda name, values: (name, values * (60 if "gyr" in name else 1)), "degrees a second"),
        (lambda name, values: (name.replace("gyr", "mag"), values), "neither"),
        (lambda name, values: (name.replace("left", "imu1").replace("right", "imu2"), values), "which side"),
        (lambda name, values: (name, values[:10]), "only 10 rows"),
    ],
)
def test_signals_that_cannot_be_used_name_the_cause(tmp_path, change, said):
    path = saved(tmp_path, dict(change(*column) for column in foot_columns(walked(PLAN).exact).items()))
    assert is_sensor_file(path)
    with pytest.raises(InputError, match=said):
        read_sensors(path, 100)


def test_analyze_takes_feet_and_legs_in_one_file(tmp_path):
    skeleton = walked(STIFF).exact
    path = saved(tmp_path, foot_columns(skeleton) | leg_columns(skeleton))
    assert "--rate" in invoke("analyze", path).err
    assert invoke("analyze", path, "--rate", 100, "--out", tmp_path / "out").code == 0
    result = json.loads((tmp_path / "out" / "result.json").read_text("utf-8"))
    assert result["summary"]["stride_length_m"] == pytest.approx(2 * PLAN.mean_step_m, abs=0.03)
    assert result["knee"]["left"]["k5_deg"] - result["knee"]["right"]["k5_deg"] > 20
    assert result["shape"]["rsd"] is not None


@pytest.mark.parametrize(("signal", "limit"), [("gyr", 200), ("acc", 16)])
def test_a_clipped_sensor_gives_cadence_and_no_speed(tmp_path, signal, limit):
    skeleton = walked(PLAN).exact
    columns = {n: c.clip(-limit, limit) if signal in n else c for n, c in foot_columns(skeleton).items()}
    walk = read_sensors(saved(tmp_path, columns, skeleton.time_s))
    assert "sensor_clipped" in codes(walk)
    assert (walk.summary.speed_m_s, walk.summary.stance_pct) == (None, None)
    assert walk.summary.stride_time_s == pytest.approx(2 * PLAN.mean_step_s, abs=0.03)


def test_a_number_that_means_lost_is_a_gap(tmp_path):
    skeleton = walked(PLAN).exact
    columns = foot_columns(skeleton)
    columns["left_gyr_y"][400:415] = -9999
    walk = read_sensors(saved(tmp_path, columns, skeleton.time_s))
    assert walk.summary.speed_m_s == pytest.approx(PLAN.speed_m_s, rel=0.05)
