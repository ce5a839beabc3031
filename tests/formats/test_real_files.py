"""Public recordings, against their sources' own labels."""

import numpy as np
import pytest

from kinectgait.analysis.options import Options
from kinectgait.analysis.pipeline import analyse_file
from kinectgait.core.errors import NoWalkError
from kinectgait.core.skeleton import SIDES
from kinectgait.formats.read import read_skeleton
from scripts import real_checks
from tests.support.command import run
from tests.support.walks import codes


@pytest.fixture(scope="module")
def trials(shared):
    return {trial.name: trial for trial in real_checks.laboratory_trials(shared / "data")}


def test_marker_walks_give_the_laboratories_strikes_and_strides(trials):
    for name, trial in trials.items():
        assert np.isfinite(trial.strike_errors_s).mean() >= 0.95
        assert np.nanmean(abs(trial.strike_errors_s)) < (0.035 if name == real_checks.SHUFFLE else 0.025)
        assert trial.stride_m == pytest.approx(real_checks.STRIDES_M[name], abs=0.02)


def test_peak_knee_flexion_is_the_laboratories(trials):
    for name, peaks_deg in real_checks.PEAKS_DEG.items():
        assert trials[name].peaks_deg == pytest.approx(peaks_deg, abs=5)
    assert np.diff(trials["rch_08.c3d"].peaks_deg) > 5


def test_an_elbow_marker_is_not_taken_for_a_knee(shared):
    skeleton = read_skeleton(shared / "data/c3d/parkinson_sub05_off.c3d")
    assert [np.nanmean(skeleton.joint("knee", side)[:, 2]) for side in SIDES] == pytest.approx(
        [0.47] * 2, abs=0.06
    )


def test_an_azure_kinect_walk_without_its_bounces(shared):
    walk = analyse_file(shared / "data/skeletons/azure_kinect_walk.csv.gz").walk
    assert walk.summary.cadence_steps_min == pytest.approx(85, abs=4)
    # The planted ankles stand 0.56 to 0.65 m apart; the rear one has left its print by the next contact.
    assert 0.5 < walk.summary.step_length_m < 0.65
    assert all(7.5 < step.contact_s < 20.1 for step in walk.steps)
    assert {one.direction for one in walk.passes} == {"across"}


@pytest.mark.parametrize("name", ["azure_kinect_squats.csv.gz", "azure_kinect_squats_2.csv"])
def test_squats_exit_with_the_reason(shared, tmp_path, name):
    done = run("analyze", shared / "data/skeletons" / name, "--out", tmp_path / "out")
    assert (done.code, "stays in one place" in done.err) == (1, True)


def test_treadmill_files(shared):
    folder = shared / "data/skeletons"
    vicon = analyse_file(folder / "vicon_treadmill.csv", Options(rate_hz=100, belt_speed_m_s=1.05)).walk
    assert vicon.summary.cadence_steps_min == pytest.approx(103, abs=1)
    assert vicon.summary.stride_length_m == pytest.approx(1.22, abs=0.02)
    opensim = analyse_file(folder / "opensim_subject01_walk1.trc").walk
    assert opensim.treadmill
    assert (opensim.summary.cadence_steps_min, opensim.summary.speed_m_s) == (pytest.approx(97, abs=2), None)


def test_the_kinect_v2_trial_whose_feet_are_too_poor_is_refused(shared):
    with pytest.raises(NoWalkError, match="tracked too poorly"):
        analyse_file(shared / "data/tug/tug_08.csv")


@pytest.mark.parametrize("number", range(8))
def test_a_kinect_v2_out_and_back(shared, number):
    analysis = analyse_file(shared / f"data/tug/tug_0{number}.csv")
    # In trial 2 no pass is found on the way back, where a Kinect v2 tracks worst.
    assert [one.direction for one in analysis.walk.passes] == ["toward", *["away"] * (number != 2)]
    assert "sides_swapped" in codes(analysis.walk)
    assert 0.45 < analysis.walk.summary.step_length_m < 0.75
    assert analysis.findings.knee.k5_ratio == pytest.approx(1, abs=0.15)


def test_foot_sensors_against_motion_capture(shared):
    errors_m = real_checks.gaitmap_strides(shared / "data").length_errors_m
    assert np.isfinite(errors_m).sum() >= 52
    assert np.nanmean(abs(errors_m)) < 0.03


def test_a_loop_closes(shared):
    length_m, gap_m = real_checks.loop_m(shared / "data")
    assert 22 < length_m < 27
    assert gap_m < 0.5
