"""The clinical tests on public recordings. With `-s`, the errors are printed."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest

from kinectgait.core.errors import NoWalkError
from kinectgait.formats.read import read_skeleton
from kinectgait.gait.timed_tests.by_name import run_test
from kinectgait.gait.timed_tests.tug import time_tug
from tests.support.command import invoke


@pytest.fixture(scope="module")
def trials(shared):
    """Each skeleton, with the labelled starts of its five phases and its end."""
    with (shared / "data/tug/phases.csv").open(encoding="utf-8") as file:
        rows = list(csv.reader(file))[1:]
    return [(read_skeleton(shared / "data/tug" / name), np.array(times, float)) for name, *times in rows]


def as_recorded(skeleton, labels_s):
    return skeleton, labels_s


def trimmed(skeleton, labels_s):
    return skeleton.between(labels_s[0] - 0.15, labels_s[-1] + 0.15), labels_s


def slowed(skeleton, labels_s):
    return replace(skeleton, time_s=1.5 * skeleton.time_s), 1.5 * labels_s


def small_and_noisy(skeleton, labels_s):
    noise_m = np.random.default_rng(0).normal(0, 0.01, skeleton.position_m.shape)
    return replace(skeleton, position_m=0.85 * skeleton.position_m + noise_m), labels_s


@pytest.mark.parametrize("change", [as_recorded, trimmed, slowed, small_and_noisy])
def test_nine_up_and_go_trials_agree_with_their_labels(trials, change):
    totals_s, starts_s = [], []
    for skeleton, labels_s in (change(*trial) for trial in trials):
        tug = time_tug(skeleton)
        totals_s.append(abs(tug.total_s - np.ptp(labels_s)))
        starts_s.append(np.abs([phase.start_s for phase in tug.phases] - labels_s[:-1]))
    print(
        f"\n{change.__name__}: total {np.mean(totals_s):.2f} s (worst {max(totals_s):.2f}); phase starts "
        f"{np.mean(starts_s, 0).round(2)} (worst {np.max(starts_s):.2f}, "
        f"{np.sum(np.array(starts_s) <= 0.4 + 1e-3)} of 45 within 0.4 s)"
    )
    assert len(totals_s) == 9
    assert np.mean(totals_s) < 0.35
    assert np.mean(starts_s, 0).max() < 0.4


def test_a_trial_that_lacks_half_a_second_at_either_end_has_no_time(trials):
    for skeleton, labels_s in trials:
        assert time_tug(skeleton.between(labels_s[0] + 0.5, 99)).total_s is None
        assert time_tug(skeleton.between(0, labels_s[-1] - 0.5)).total_s is None


@pytest.mark.parametrize(
    ("name", "rises"), [("azure_kinect_squats.csv.gz", 4), ("azure_kinect_squats_2.csv", 12)]
)
def test_squats_are_counted(shared, tmp_path, name, rises):
    done = invoke("analyze", shared / "data/skeletons" / name, "--test", "chair-stand", "--out", tmp_path)
    assert f"Chair stands in the recording: {rises}" in done.out
    assert json.loads((tmp_path / "result.json").read_bytes())["chair_stand"]["rises"] == rises


@pytest.mark.parametrize(
    ("name", "test"),
    [
        ("skeletons/azure_kinect_walk.csv.gz", "tug"),
        ("skeletons/azure_kinect_walk.csv.gz", "chair-stand"),
        ("skeletons/azure_kinect_walk.csv.gz", "balance"),
        ("skeletons/azure_kinect_squats.csv.gz", "tug"),
        ("skeletons/azure_kinect_squats.csv.gz", "balance"),
        ("tug/tug_00.csv", "chair-stand"),
        ("tug/tug_00.csv", "balance"),
    ],
)
def test_a_recording_of_something_else_is_refused(shared, name, test):
    with pytest.raises(NoWalkError, match="This is not a"):
        run_test(test, read_skeleton(shared / "data" / name))
