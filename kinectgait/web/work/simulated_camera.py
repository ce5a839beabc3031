"""The demo's camera. It draws a simulated person, and hands on the simulator's joints with no tracking."""

import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from kinectgait.clinic.records.recordings import About
from kinectgait.clinic.rules.catalogue import VisitTest
from kinectgait.clinic.visit.attempts import Taken, taken_of
from kinectgait.core.arrays import Image
from kinectgait.core.geometry.lens import Lens
from kinectgait.core.skeleton import Skeleton
from kinectgait.core.worker import Link
from kinectgait.report.drawing import draw_skeleton
from kinectgait.simulate import clinical
from kinectgait.simulate.mannequin import dress
from kinectgait.simulate.scene import Scene
from kinectgait.simulate.walker import WalkPlan, simulate
from kinectgait.web.shelf import REEL
from kinectgait.web.work.reel import RATE_HZ, jpeg, write_reel
from kinectgait.web.work.status import Phase, Status

NAME = "simulated camera"
LENS = Lens.pinhole(800, 450, 82.0)
WALK = WalkPlan(
    height_m=1.66, noise_m=0.002, variation=0.03, start_m=(3.4, 2.0), heading_deg=270, distance_m=4.0
)


def film_simulated(link: Link, folder: Path, test: VisitTest) -> Taken:
    skeleton, scene = _act(test)
    camera = scene.camera(LENS)
    backdrop = scene.backdrop(camera)

    def show(phase: Phase, time_s: float) -> Image:
        joints_m = skeleton.position_m[min(int(np.searchsorted(skeleton.time_s, time_s)), len(skeleton) - 1)]
        canvas = backdrop.copy()
        canvas.draw_capsules(dress(joints_m, scene.outfit))
        marked = canvas.bgr.copy()
        draw_skeleton(marked, camera.project(joints_m))
        link.tell(Status(phase, NAME, elapsed_s=time_s, jpeg=jpeg(marked)))
        return canvas.bgr

    show("framing", 0.0)
    link.started.wait()
    began_s, pictures, time_s = time.monotonic(), [], 0.0
    while time_s < skeleton.time_s[-1] and not link.stopped.is_set():
        pictures.append((time_s, show("recording", time_s)))
        link.stopped.wait(max(began_s + time_s + 1 / RATE_HZ - time.monotonic(), 0))
        time_s = round((time.monotonic() - began_s) * WALK.rate_hz) / WALK.rate_hz
    link.tell(Status("measuring", "Measuring"))
    skeleton = replace(skeleton.between(0, time_s), camera=camera)
    write_reel(folder / REEL, pictures, skeleton)
    return taken_of(skeleton, About(name=NAME))


def _act(test: VisitTest) -> tuple[Skeleton, Scene]:
    """Short versions of the tests, so that a whole visit takes about a minute."""
    if test == "tug":
        tug = clinical.timed_up_and_go(
            replace(WALK, start_m=(3.4, 1.5), distance_m=3.0, speed_m_s=1.0, turn_steps=3)
        )
        return tug.skeleton, Scene(chair=tug.chair)
    on_the_spot = replace(WALK, start_m=(2.8, 0.0))
    if test == "chair_stand":
        stands = clinical.chair_stands(on_the_spot, cycle_s=2.0)
        return stands.skeleton, Scene(chair=stands.chair)
    if test == "balance":
        return clinical.balance([("tandem", 6.0)], replace(on_the_spot, heading_deg=180)).skeleton, Scene()
    speed_m_s = 1.05 if test == "walk" else 0.9
    return simulate(replace(WALK, speed_m_s=speed_m_s, passes=2, stand_s=0.5)).skeleton, Scene()
