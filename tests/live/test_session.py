"""Cutting a day into walks, and losing none of them."""

import csv
import errno
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from kinectgait.analysis.options import Options
from kinectgait.capture.frames import Frame
from kinectgait.capture.stream.choice import CameraChoice
from kinectgait.core.errors import InputError, KinectGaitError, NoWalkError
from kinectgait.core.files import cannot_write
from kinectgait.formats.read import read_skeleton
from kinectgait.gait.timed_tests.by_name import run_test
from kinectgait.live import saver, walks
from kinectgait.live.single import capture_skeleton
from kinectgait.live.walks import Activity
from kinectgait.simulate import clinical
from kinectgait.simulate.walker import WalkPlan, simulate
from tests.support.stand_ins import UNPLUG, KnowingTracker

PLAN = WalkPlan(start_m=(6.5, 0.0), distance_m=4.5, speed_m_s=1.0)
TRUTH = simulate(PLAN)
WALK, SLOW_WALK = TRUTH.exact.position_m, simulate(replace(PLAN, speed_m_s=0.6)).exact.position_m
FILES = {"steps.csv", "frames.csv", "skeleton.csv", "result.json", "report.html"}


def nobody(seconds):
    return np.full((round(30 * seconds), *WALK.shape[1:]), np.nan)


def speeds(day):
    return [result["summary"]["speed_m_s"] for result in day.results]


def test_each_walk_gets_a_folder_and_times_count_from_the_first_frame(day):
    day.play(nobody(8), WALK, nobody(2), SLOW_WALK, nobody(2))
    assert speeds(day) == pytest.approx([1.0, 0.6], abs=0.02)
    assert {path.name for path in (day.out / "pass-001").iterdir()} == FILES
    assert {path.name for path in day.out.iterdir()} == {"pass-001", "pass-002", "live.json"}  # no image
    with (day.out / "pass-001/steps.csv").open(encoding="utf-8-sig") as table:
        contacts_s = np.array([float(row["contact_s"]) for row in csv.DictReader(table)])
    for true in TRUTH.steps[1:-1]:
        assert abs(contacts_s - 8 - true.contact_s).min() < 0.035
    assert not {"interrupted", "frames_lost"} & set(day.results[1]["warning_codes"])
    frames = 360 + len(WALK) + len(SLOW_WALK)
    assert (day.log["frames_received"], day.log["frames_tracked"]) == (frames, frames)
    assert day.log["passes"] == ["pass-001", "pass-002"]
    assert day.log["latency_p95_ms"] > 0


def test_unplugging_and_ctrl_c_each_keep_the_walk_under_way(day):
    day.play(WALK[:110], UNPLUG, nobody(2), SLOW_WALK[:150])
    assert speeds(day) == pytest.approx([1.0, 0.6], abs=0.03)
    for result, cause in zip(day.results, ("was unplugged", "was stopped"), strict=True):
        assert any(cause in warning for warning in result["warnings"])


def test_a_folder_that_was_used_keeps_its_passes_log_and_recording(day):
    (day.out / "pass-007").mkdir(parents=True)
    for name in ("live.json", "recording.mkv"):
        (day.out / name).write_text("earlier")
    day.play(WALK, record=True)
    assert (day.log["passes"], day.log["recording"]) == (["pass-008"], "recording-2.mkv")
    assert [(day.out / name).read_text() for name in ("live-earlier.json", "recording.mkv")] == [
        "earlier"
    ] * 2


def test_somebody_who_only_stands_makes_no_pass_and_the_reason_is_given(day, capsys):
    day.play(WALK[:1].repeat(90, 0))
    assert (day.results, day.log["passes"]) == ([], [])
    assert "No walk" in capsys.readouterr().out


def test_no_more_is_held_than_the_limits_however_long_the_day(day, monkeypatch):
    held, take = [], KnowingTracker.take
    monkeypatch.setattr(KnowingTracker, "take", lambda self: held.append(len(self._rows)) or take(self))
    monkeypatch.setattr(walks, "MAX_CAPTURE_S", 6.5)
    day.play(nobody(13), SLOW_WALK, SLOW_WALK[::-1])
    assert max(held) <= 6.5 * 30 + 2
    assert sum(held) == 390 + 2 * len(SLOW_WALK)
    assert any("reached the limit" in warning for warning in day.results[0]["warnings"])


def failing_writes(monkeypatch, fails):
    store = saver.Saver._in_new_pass

    def in_new_pass(self, job, content):
        if fails(self._folder):
            raise cannot_write(self._folder.path, OSError(errno.ENOSPC, "No space left on device"))
        return store(self, job, content)

    monkeypatch.setattr(saver.Saver, "_in_new_pass", in_new_pass)


def test_on_a_full_disk_the_walk_goes_into_the_room_held_back(day, monkeypatch):
    failing_writes(monkeypatch, lambda folder: not folder._reserve.closed)
    with pytest.raises(InputError, match="No space left"):
        day.play(WALK)
    assert speeds(day) == pytest.approx([1.0], abs=0.02)


def test_when_the_folder_is_gone_the_walk_goes_elsewhere(day, monkeypatch, tmp_path):
    failing_writes(monkeypatch, lambda folder: True)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(InputError):
        day.play(WALK)
    refuge = Path(day.log["passes"][0])
    assert (refuge.parent, {path.name for path in refuge.iterdir()}) == (tmp_path, FILES)


def broken(*_):
    raise KinectGaitError("A fault of ours.")


def test_a_walk_that_cannot_be_measured_keeps_its_joints(day, monkeypatch):
    monkeypatch.setattr("kinectgait.live.saver.analyse", broken)
    with pytest.raises(KinectGaitError, match="joints are kept"):
        day.play(WALK)
    assert read_skeleton(day.out / "pass-001/skeleton.csv").position_m == pytest.approx(WALK, abs=1e-4)


def test_a_bad_reference_is_refused_before_anybody_walks(day, tmp_path):
    (tmp_path / "reference.json").write_text("[]")
    with pytest.raises(InputError, match="reference"):
        day.play(WALK, options=Options(reference=tmp_path / "reference.json"))
    assert not day.out.exists()


def test_a_clinical_test_is_one_capture_whatever_its_pauses(day):
    truth = clinical.timed_up_and_go()
    seated = truth.skeleton.position_m[:1].repeat(90, 0)
    day.play(seated, truth.skeleton.position_m, options=Options(test="tug"))
    assert [result["tug"]["total_s"] for result in day.results] == pytest.approx([truth.total_s], abs=0.35)


def test_a_test_that_nobody_took_is_a_failure(day):
    with pytest.raises(NoWalkError):
        day.play(nobody(1), options=Options(test="chair-stand"))


def test_a_screening_station_says_when_to_start_and_gives_the_skeleton(day, capsys):
    day.stage(clinical.chair_stands().skeleton.position_m)
    started = []
    skeleton = capture_skeleton(CameraChoice(), Options(), lambda: False, started.append)
    assert run_test("chair-stand", skeleton).rises == 5
    assert ["Azure Kinect" in name for name in started] == [True]
    assert capsys.readouterr().out.count("Floor found, 3.5 m of walkway") == 1


def moving(joints):
    tracker, activity = KnowingTracker(joints), Activity()
    return np.array([activity.update(i / 30, tracker.push(Frame(i / 30, None))) for i in range(len(joints))])


@pytest.mark.parametrize(
    "plan",
    [
        replace(PLAN, speed_m_s=0.15, step_length_m=0.12, shuffle=True, distance_m=1.5),
        replace(PLAN, speed_m_s=0.4, passes=2, distance_m=2.0, turn_steps=8),
    ],
)
def test_a_shuffle_or_a_slow_turn_does_not_end_the_walk(plan):
    assert moving(simulate(replace(plan, noise_m=0.01)).skeleton.position_m).all()


def test_a_walk_ends_within_two_seconds_of_standing_still_and_outlasts_being_hidden():
    standing = WALK[60:61] + np.random.default_rng(0).normal(0, 0.01, (150, *WALK.shape[1:]))
    active = moving(np.concatenate([WALK[:20], nobody(0.8), WALK[44:60], standing]))
    assert active[:60].all()
    assert not active[120:].any()
