"""Plain video from pictures to steps: rendered, and real."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

import av
import numpy as np
import pytest

import kinectgait
from kinectgait.core.geometry.lens import Lens
from kinectgait.simulate import film
from kinectgait.simulate.walker import simulate
from kinectgait.tracking.pose.runtime import read_networks
from tests.support import footage, task_model
from tests.support.walks import errors, paired

pytestmark = pytest.mark.slow

TOLD = {"height_m": footage.ACROSS.height_m, "fov_deg": 70.0}


def codes(analysis):
    return {notice.code for notice in analysis.notices}


@cache
def across():
    return kinectgait.analyze(footage.video().path, **TOLD)


def test_from_the_side_lengths_and_knees_are_given_and_width_is_not():
    walk = across().walk
    lengths_m = errors(paired(walk, footage.video().truth.steps), "step_length_m")
    assert len(lengths_m) >= 4
    assert abs(lengths_m).mean() < 0.045
    assert np.nanmax(walk.frames.curves["knee_flexion_left_deg"]) > 45
    assert walk.summary.step_width_m is None
    assert np.isnan(walk.frames.curves["trunk_sway_m"]).all()


def test_a_copy_stored_on_its_side_at_a_variable_rate_gives_the_same_speed(tmp_path):
    with av.open(str(footage.video().path)) as source, av.open(str(tmp_path / "copy.mp4"), "w") as copy:
        stream = copy.add_stream("libx264", 30, {"crf": "20", "preset": "ultrafast"})
        stream.codec_context.width, stream.codec_context.height = film.PHONE.height, film.PHONE.width
        stream.set_display_rotation(-90)
        for i, frame in enumerate(source.decode(video=0)):
            if i % 7 not in (2, 5):
                turned = av.VideoFrame.from_ndarray(
                    np.rot90(frame.to_ndarray(format="bgr24")).copy(), "bgr24"
                )
                turned.pts, turned.time_base = i, Fraction(1, 30)
                copy.mux(stream.encode(turned))
        copy.mux(stream.encode())
    speed_m_s = kinectgait.analyze(tmp_path / "copy.mp4", **TOLD).walk.summary.speed_m_s
    assert speed_m_s == pytest.approx(across().walk.summary.speed_m_s, rel=0.04)


def test_from_the_front_width_is_given_and_knees_are_not_and_a_guessed_view_is_named(tmp_path):
    truth = simulate(replace(footage.TOWARD, rate_hz=15.0))
    film.write_mp4(truth.skeleton, tmp_path / "front.mp4", lens=Lens.pinhole(960, 540, 68.0))
    analysis = kinectgait.analyze(tmp_path / "front.mp4", height_m=truth.plan.height_m)
    assert analysis.walk.summary.speed_m_s == pytest.approx(truth.plan.speed_m_s, abs=0.08)
    assert analysis.walk.summary.step_width_m == pytest.approx(truth.plan.step_width_m, abs=0.035)
    assert np.isnan(analysis.walk.frames.curves["knee_flexion_left_deg"]).all()
    assert {"fov_guessed", "no_leg_angles", "no_symmetry"} <= codes(analysis)
    assert analysis.walk.sides["left"].step_length_m is None
    assert "from the side" in analysis.findings.shape.missing


def test_a_real_walk_with_no_height_gives_times_and_no_lengths(shared):
    analysis = kinectgait.analyze(shared / "data/video/walk_side_view.mp4")
    assert analysis.walk.summary.cadence_steps_min == pytest.approx(109, rel=0.05)
    assert not any(step.step_length_m for step in analysis.walk.steps)
    assert "no_scale" in codes(analysis)


def test_a_real_person_who_balances_takes_no_steps(shared):
    with pytest.raises(kinectgait.NoWalkError):
        kinectgait.analyze(shared / "data/video/balancing_no_gait.mp4")


def test_a_tasks_model_takes_the_bundled_ones_place(tmp_path):
    model = task_model.write(tmp_path / "pose.task")
    walk = kinectgait.analyze(footage.video().path, pose_model=model, **TOLD).walk
    lengths_m = errors(paired(walk, footage.video().truth.steps), "step_length_m")
    assert len(lengths_m) >= 4
    assert abs(lengths_m).mean() < 0.045


def test_a_tasks_bundle_of_other_networks_is_refused(tmp_path):
    model = task_model.write(tmp_path / "pose.task", read_networks(None)[::-1])
    with pytest.raises(kinectgait.InputError, match="not a MediaPipe pose landmarker"):
        kinectgait.analyze(footage.video().path, pose_model=model)


def test_a_file_that_is_no_pose_model_is_refused(tmp_path):
    (tmp_path / "pose.task").write_bytes(b"not a model")
    with pytest.raises(kinectgait.InputError, match="not a MediaPipe pose landmarker"):
        kinectgait.analyze(footage.video().path, pose_model=tmp_path / "pose.task")
