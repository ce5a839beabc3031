"""Steps that an assessor leaves out."""

from dataclasses import replace

from kinectgait.clinic.rules.left_out import LeftOut, leaving_out
from kinectgait.clinic.rules.scoring import score
from kinectgait.core.skeleton import Trust
from kinectgait.gait.analyse import analyse_walk
from kinectgait.simulate.walker import WalkPlan, simulate

SKELETON = simulate(WalkPlan(distance_m=6.0)).skeleton
FRONTAL_VIDEO = replace(SKELETON, source="video", trust=Trust(ranged=False))


def without(walk, index):
    step = walk.steps[index]
    return leaving_out(walk, [LeftOut(step.side, step.contact_s, "stumble", "A")])


def test_both_strides_that_hold_the_step_go_with_it():
    walk = analyse_walk(SKELETON)
    amended, strides = without(walk, 4), walk.summary.spread["stride_time_s"].count
    assert amended.summary.steps == walk.summary.steps - 1
    assert amended.summary.spread["stride_time_s"].count == strides - 2
    (told,) = (notice.message for notice in amended.notices if notice.code == "few_strides")
    assert told.startswith(f"Only {strides - 2} strides")


def test_it_compares_no_sides_that_the_recording_cannot():
    amended = without(analyse_walk(FRONTAL_VIDEO), 4)
    assert (amended.symmetry, amended.sides["left"].step_length_m) == ({}, None)
    walk = analyse_walk(SKELETON)
    like_sensors = replace(walk, symmetry={"step_time_s": walk.symmetry["step_time_s"]})
    assert set(without(like_sensors, 4).symmetry) == {"step_time_s"}
    assert "step_length_asymmetry_pct" not in score("walk", [like_sensors]).values
