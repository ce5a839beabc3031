from contextlib import closing
from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

from kinectgait.capture.open import open_recording
from kinectgait.core.geometry.camera import Camera
from kinectgait.core.geometry.floor import find_floor
from kinectgait.core.skeleton import INDEX, MIRRORED
from kinectgait.simulate import film
from kinectgait.simulate.canvas import Canvas, Capsule
from kinectgait.simulate.scene import Scene
from kinectgait.simulate.walker import WalkPlan, simulate
from kinectgait.tracking.pose.blazepose import PoseModel
from kinectgait.tracking.pose.crop import Crop
from tests.support import footage

pytestmark = pytest.mark.slow

LEGS = slice(INDEX["hip_left"], INDEX["toe_right"] + 1)


def points_m(lens, depth_mm):
    return (lens.ray_table * depth_mm[..., None] / 1000)[depth_mm > 0]


def test_a_capsule_is_drawn_at_its_distance_and_width():
    camera = Scene(pitch_deg=0).camera(film.PHONE)
    canvas = Canvas(camera)
    pole = Capsule(
        np.array([3, 0, 0.5]), np.array([3, 0, 1.5]), (0.1, 0.1), (9, 9, 9), np.array([0, 1, 0]), 2
    )
    canvas.draw_capsules([pole])
    row = canvas.depth_m[360]
    assert row.min() == pytest.approx(2.9, abs=0.001)
    assert np.isfinite(row).sum() == pytest.approx(0.4 / 3 * camera.lens.fx, abs=1.5)


def test_depth_and_gravity_show_the_scenes_camera():
    scene = Scene(camera_height_m=1.6, pitch_deg=18, roll_deg=-4)
    setup = replace(film.KINECT, colour_mode=None)
    frame, lens = next(film.kinect_frames(simulate(WalkPlan()).exact, scene, setup)), setup.rig().depth
    found = find_floor(points_m(lens, frame.depth_mm))
    assert found.translation_m[2] == pytest.approx(1.6, abs=0.01)
    assert found.rotation[2] == pytest.approx(frame.up, abs=0.003)


def test_the_recording_shows_flesh_of_a_humans_thickness_around_the_true_knee():
    filmed = footage.walk()
    with closing(open_recording(filmed.path)) as source:
        rig, frame = source.rig, next(islice(source.frames(), 60, None))
    depth = Camera(rig.depth, filmed.scene.camera(rig.colour).to_floor.after(rig.depth_to_colour))
    seen_m = depth.to_floor.apply(points_m(rig.depth, frame.depth_mm))
    assert frame.time_s == pytest.approx(2.0)
    for side in ("left", "right"):
        nearest_m = np.sort(np.linalg.norm(seen_m - filmed.truth.exact.joint("knee", side)[60], axis=1))[:10]
        assert 0.045 < nearest_m.mean() < 0.065


def test_the_pose_network_finds_the_mannequin_from_every_direction():
    walks = [simulate(WalkPlan(heading_deg=h, start_m=(3.6, 0.0))).exact for h in range(0, 360, 45)]
    joints_m = np.concatenate([walk.position_m[[4, 20]] for walk in walks])
    camera, errors_m = film.PLAIN_ROOM.camera(film.PHONE), []
    model = PoseModel()
    for joints, picture in zip(joints_m, film.pictures(replace(walks[0], position_m=joints_m)), strict=True):
        hips_m, true_px = joints[:2].mean(0), camera.project(joints)
        crop = Crop.around(*camera.project(hips_m + np.array([[0, 0, 0], [0, 0, 0.9]])))
        pixels = model.estimate(picture, crop).pixels
        # From the side it swaps a real person's legs too; the trackers undo that.
        off_px = min(np.linalg.norm(p - true_px, axis=1)[LEGS].mean() for p in (pixels, pixels[MIRRORED]))
        errors_m.append(off_px * hips_m[0] / camera.lens.fx)
    assert np.mean(errors_m) < 0.04
    assert max(errors_m) < 0.1
