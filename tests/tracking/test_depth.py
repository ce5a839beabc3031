"""The depth tracker on staged scenes, from rendered frames to steps."""

from dataclasses import replace

import cv2
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from kinectgait.core.errors import InputError, NoWalkError
from kinectgait.core.geometry.rigid import Rigid
from kinectgait.gait.analyse import analyse_walk
from kinectgait.simulate import film
from kinectgait.simulate.mannequin import Outfit
from kinectgait.simulate.scene import BYSTANDER, Scene
from kinectgait.simulate.walker import WalkPlan, simulate
from kinectgait.tracking.interface import TrackerSettings
from kinectgait.tracking.tracker import observe, track
from tests.support.stage import STEADY, Stage, box
from tests.support.walks import KNEES, codes, errors, knee_errors_deg, paired

pytestmark = pytest.mark.slow

# The left step is the longer, so that an exchange of the sides shows.
TOWARD = WalkPlan(start_m=(5.0, 0.0), distance_m=3.0, speed_m_s=1.0, asymmetry=0.15, rate_hz=15.0)
KINECT = replace(film.KINECT, rate_hz=15)


def staged(*people, setup=KINECT, **more):
    return Stage([person.exact for person in people], setup=setup, **more)


def walk_of(stage):
    return analyse_walk(track(stage, TrackerSettings()))


def check_steps(walk, truth, least=3, within_m=0.02):
    pairs = paired(walk, truth.steps)
    lengths_m = errors(pairs, "step_length_m")
    assert len(pairs) == len(walk.steps)
    assert len(lengths_m) >= least
    assert abs(lengths_m).max() < within_m
    assert all(
        abs(ours.step_length_m - true.step_length_m) < ours.step_length_error_m
        for ours, true in pairs
        if ours.step_length_m and true.step_length_m
    )
    assert abs(errors(pairs, "contact_s")).mean() < 0.05
    return pairs


@pytest.mark.parametrize(
    ("plan", "scene", "imu", "direction"),
    [
        (TOWARD, Scene(camera_height_m=1.9, pitch_deg=22, roll_deg=5), False, "toward"),
        (replace(TOWARD, start_m=(2.0, 0.0), heading_deg=0.0), Scene(), True, "away"),
        (replace(TOWARD, start_m=(3.4, -1.7), heading_deg=90.0, distance_m=3.4), Scene(), True, "across"),
        (
            replace(TOWARD, height_m=1.15, speed_m_s=0.8, start_m=(4.2, 0.0), distance_m=2.4),
            Scene(),
            True,
            "toward",
        ),
    ],
    ids=["a high, rolled camera with no IMU", "from behind", "from the side", "a child"],
)
def test_steps_and_knees_are_measured(plan, scene, imu, direction):
    truth = simulate(plan)
    walk = walk_of(staged(truth, scene=scene, setup=replace(KINECT, imu=imu)))
    pairs = check_steps(walk, truth)
    assert abs(errors(pairs, "step_width_m").mean()) < 0.03
    assert ([walked.direction for walked in walk.passes], walk.walking_aid) == ([direction], None)
    assert np.sqrt(np.nanmean(knee_errors_deg(walk, truth) ** 2, axis=1)).max() < 8


def test_a_narrow_walk_is_not_widened_to_the_usual():
    truth = simulate(replace(TOWARD, step_width_m=0.03))
    assert walk_of(staged(truth)).summary.step_width_m == pytest.approx(0.03, abs=0.025)


def two_walkers():
    """The truths, and what the tracker kept of them. The second leaves the view sooner."""
    ours = simulate(replace(TOWARD, start_m=(5.0, 0.45), speed_m_s=0.7))
    other = simulate(replace(TOWARD, start_m=(2.4, -0.5), heading_deg=0.0, speed_m_s=1.3, distance_m=2.8))
    return ours, other, observe(staged(ours, other, outfits=[Outfit(), BYSTANDER]), TrackerSettings())


def test_of_two_walkers_one_is_followed_and_the_other_can_be_chosen():
    ours, other, kept = two_walkers()
    walk = analyse_walk(kept.solve())
    check_steps(walk, ours)
    assert "several_walkers" in codes(walk)
    speeds_m_s = [
        analyse_walk(replace(kept, settings=TrackerSettings(person=n)).solve()).summary.speed_m_s
        for n in (1, 2)
    ]
    assert sorted(speeds_m_s) == pytest.approx([ours.plan.speed_m_s, other.plan.speed_m_s], abs=0.08)
    with pytest.raises(InputError, match="only 2 were seen"):
        replace(kept, settings=TrackerSettings(person=3)).solve()


def test_a_walking_frame_is_not_taken_for_legs():
    truth = simulate(replace(TOWARD, speed_m_s=0.6, start_m=(4.6, 0.0), distance_m=2.2))

    def frame(number):
        x_m = truth.exact.mid("hip")[number, 0] - 0.5
        posts = [box((x, y, 0), (x + 0.03, y + 0.03, 0.9)) for x in (x_m, x_m + 0.4) for y in (-0.3, 0.27)]
        return [*posts, box((x_m, -0.3, 0.55), (x_m + 0.25, 0.3, 0.6))]

    walk = walk_of(staged(truth, props=frame))
    check_steps(walk, truth)
    assert (walk.walking_aid, "walking_aid" in codes(walk)) == ("frame", True)


@pytest.mark.parametrize(("speed_m_s", "left_m"), [(1.0, 0.0), (0.7, 0.2)])
def test_legs_behind_a_cabinet_are_left_empty_and_not_guessed(speed_m_s, left_m):
    plan = replace(TOWARD, start_m=(3.6, -2.0), heading_deg=90.0, distance_m=4.0, speed_m_s=speed_m_s)
    truth, cabinet = simulate(plan), box((2.6, left_m - 0.25, 0), (2.9, left_m + 0.25, 0.8))
    walk = walk_of(staged(truth, props=lambda frame: [cabinet]))
    pairs = check_steps(walk, truth, least=2)  # one on each side of it
    assert abs(errors(pairs, "swing_s")).max() < 0.06
    assert np.nanmax(abs(knee_errors_deg(walk, truth)), axis=1).max() < 12


@pytest.mark.parametrize(
    ("axis", "room_m"),
    [("z", (6.0, 2.4)), ("z", (8.0, 6.0)), ("y", (8.0, 6.0))],
    ids=["panned in a corridor", "panned in a hall", "tilted"],
)
def test_no_step_spans_a_knock_to_the_camera(axis, room_m):
    truth = simulate(replace(TOWARD, speed_m_s=0.6, step_length_m=0.36))
    turn = Rotation.from_euler(axis, 5, degrees=True).as_matrix()
    bumped = Rigid(turn, np.array([0, 0, 1.0]) - turn[:, 2])
    stage = staged(truth, scene=Scene(room_m=room_m), knock=lambda s: bumped if s > 2.6 else STEADY)
    walk = walk_of(stage)
    check_steps(walk, truth, least=2)
    assert "camera_moved" in codes(walk)


def test_feet_out_of_the_picture_give_no_steps():
    truth = simulate(replace(TOWARD, start_m=(3.4, 0.0), distance_m=1.8))
    with pytest.raises(NoWalkError, match="feet"):
        walk_of(staged(truth, scene=Scene(camera_height_m=1.5, pitch_deg=-14)))


@pytest.mark.parametrize("infrared", [True, False])
def test_with_colour_off_steps_are_measured_and_the_reader_is_told(infrared):
    truth = simulate(TOWARD)
    walk = walk_of(staged(truth, setup=replace(KINECT, colour_mode=None, infrared=infrared)))
    check_steps(walk, truth)
    assert "no_colour" in codes(walk)


NO_COLOUR = replace(KINECT, colour_mode=None, infrared=False, imu=False)


def structured_light(depth_mm, canvas, rng):
    """Disparity in eighths of a pixel, as a first Kinect gives it: steps of 5 cm at 4 m."""
    disparity = 350_000 / np.maximum(depth_mm, 1) + 0.5 * rng.standard_normal(depth_mm.shape)
    return np.where(depth_mm > 0, 350_000 / disparity.round().clip(1), 0).astype(np.uint16)


def patchy_stereo(depth_mm, canvas, rng):
    patches = cv2.resize(rng.standard_normal((72, 80)), depth_mm.shape[::-1], interpolation=cv2.INTER_CUBIC)
    return (depth_mm * (1 + 2.5e-6 * depth_mm * patches)).astype(np.uint16)


def polished_floor(depth_mm, canvas, rng):
    rays = canvas.camera.lens.ray_table @ canvas.camera.to_floor.rotation[2]
    return np.where(canvas.camera.position_m[2] + rays * canvas.depth_m < 0.005, 0, depth_mm).astype(
        np.uint16
    )


@pytest.mark.parametrize("sensor", [structured_light, patchy_stereo])
def test_a_noisy_sensor_finds_a_walker_who_starts_at_a_wall(sensor):
    truth = simulate(replace(TOWARD, stand_s=0.4))
    skeleton = track(
        staged(truth, scene=Scene(room_m=(5.4, 4.0)), setup=NO_COLOUR, sensor=sensor), TrackerSettings()
    )
    assert np.isfinite(skeleton.mid("hip")[0]).all()
    walk = analyse_walk(skeleton)
    assert abs(errors(paired(walk, truth.steps), "step_length_m")).mean() < 0.03
    assert len(paired(walk, truth.steps)) >= len(truth.steps) - 2
    assert not codes(walk) & {"camera_moved", "moving_camera", "several_walkers", "walking_aid"}


def test_a_floor_that_returns_nothing_is_placed_by_the_room_and_the_feet():
    truth = simulate(replace(TOWARD, start_m=(3.8, -1.7), heading_deg=90.0, distance_m=3.4))
    scene = Scene(camera_height_m=1.1, pitch_deg=0, roll_deg=3, room_m=(6.0, 6.0))
    skeleton = track(staged(truth, scene=scene, setup=NO_COLOUR, sensor=polished_floor), TrackerSettings())
    assert skeleton.camera.position_m[2] == pytest.approx(1.1, abs=0.03)
    check_steps(walk := analyse_walk(skeleton), truth)
    assert "floor_unseen" in codes(walk)


def test_a_camera_that_pans_gives_timing_and_a_warning():
    def panned(time_s):
        return Rigid(Rotation.from_euler("z", 6 * time_s - 9, degrees=True).as_matrix(), np.zeros(3))

    truth = simulate(replace(TOWARD, start_m=(3.6, -1.6), heading_deg=90.0))
    walk = walk_of(staged(truth, scene=Scene(room_m=(5.0, 6.0)), setup=NO_COLOUR, knock=panned))
    assert "moving_camera" in codes(walk)
    assert walk.summary.cadence_steps_min == pytest.approx(
        analyse_walk(truth.exact).summary.cadence_steps_min, rel=0.04
    )
    assert walk.summary.step_length_m is None


def test_under_a_skirt_the_steps_come_from_the_shoes_and_the_knees_are_empty():
    truth = simulate(replace(TOWARD, speed_m_s=0.8, distance_m=2.6, start_m=(4.6, 0.0)))

    def skirt(number):
        legs_m = truth.exact.position_m[number, :4]
        return [box((*legs_m[:, :2].min(0) - 0.1, 0.3), (*legs_m[:, :2].max(0) + 0.1, 0.95), (120, 70, 110))]

    walk = walk_of(staged(truth, props=skirt))
    check_steps(walk, truth)
    assert "knees_covered" in codes(walk)
    assert all(np.isnan(walk.frames.curves[name]).all() for name in KNEES)
