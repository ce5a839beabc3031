"""Plain video from pictures to steps: rendered, and real."""

from dataclasses import replace
from fractions import Fraction

import av
import numpy as np
import pytest

import kinectgait
from kinectgait.core.geometry.lens import Lens
from kinectgait.core.skeleton import INDEX
from kinectgait.gait.analyse import analyse_walk
from kinectgait.simulate import film
from kinectgait.simulate.mannequin import Outfit
from kinectgait.simulate.scene import BYSTANDER
from kinectgait.simulate.walker import simulate
from kinectgait.tracking.interface import TrackerSettings
from kinectgait.tracking.pose.runtime import read_networks
from kinectgait.tracking.tracker import observe
from tests.support import footage, task_model
from tests.support.stage import VideoStage, box
from tests.support.walks import codes, errors, knee_errors_deg, paired

pytestmark = pytest.mark.slow

TOLD = {"height_m": footage.ACROSS.height_m, "fov_deg": 70.0}
SMALL_PHONE = Lens.pinhole(960, 540, TOLD["fov_deg"])


def across():
    return analyse_walk(footage.stored_observations(footage.video(), TrackerSettings(**TOLD)).solve())


def check_lengths(walk, truth, least=4):
    pairs = [pair for pair in paired(walk, truth.steps) if all(step.step_length_m for step in pair)]
    lengths_m = abs(errors(pairs, "step_length_m"))
    assert len(lengths_m) >= least
    assert lengths_m.mean() < 0.045
    assert (lengths_m < [step.step_length_error_m for step, _ in pairs]).all()


def test_from_the_side_lengths_and_knees_are_given_and_width_is_not():
    walk = across()
    check_lengths(walk, footage.video().truth)
    assert np.sqrt(np.nanmean(knee_errors_deg(walk, footage.video().truth) ** 2, axis=1)).max() < 5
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
    assert speed_m_s == pytest.approx(across().summary.speed_m_s, rel=0.04)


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


def observed(*people, **scene):
    stage = VideoStage([person.exact for person in people], lens=SMALL_PHONE, **scene)
    return observe(stage, TrackerSettings(**TOLD))


def test_two_who_cross_keep_their_own_steps_and_either_can_be_chosen():
    near = simulate(replace(footage.ACROSS, speed_m_s=0.8, rate_hz=15.0))
    far = simulate(replace(near.plan, start_m=(4.2, 1.8), heading_deg=-90.0, speed_m_s=1.2, distance_m=3.6))
    kept = observed(near, far, outfits=[Outfit(), BYSTANDER])
    walk = analyse_walk(kept.solve())
    check_lengths(walk, near)
    assert "several_walkers" in codes(walk)
    leftmost = replace(kept, settings=replace(kept.settings, person=1))
    assert analyse_walk(leftmost.solve()).summary.speed_m_s == pytest.approx(far.plan.speed_m_s, abs=0.12)


def test_a_cane_is_seen_in_the_picture_and_is_not_taken_for_a_leg():
    truth = simulate(replace(footage.ACROSS, speed_m_s=0.7, distance_m=2.6, rate_hz=15.0))

    def cane(frame):
        x_m, y_m, top_m = truth.exact.position_m[frame, INDEX["wrist_left"]]
        return [box((x_m - 0.1, y_m + 0.1, 0), (x_m - 0.075, y_m + 0.125, top_m), (40, 50, 70))]

    walk = analyse_walk(observed(truth, props=cane).solve())
    assert (walk.walking_aid, across().walking_aid) == ("cane", None)
    check_lengths(walk, truth, least=3)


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
    check_lengths(walk, footage.video().truth)


def test_a_tasks_bundle_of_other_networks_is_refused(tmp_path):
    model = task_model.write(tmp_path / "pose.task", read_networks(None)[::-1])
    with pytest.raises(kinectgait.InputError, match="not a MediaPipe pose landmarker"):
        kinectgait.analyze(footage.video().path, pose_model=model)


def test_a_file_that_is_no_pose_model_is_refused(tmp_path):
    (tmp_path / "pose.task").write_bytes(b"not a model")
    with pytest.raises(kinectgait.InputError, match="not a MediaPipe pose landmarker"):
        kinectgait.analyze(footage.video().path, pose_model=tmp_path / "pose.task")
