"""The tape check and the site on rendered corridor scenes, as a Markdown table.

Tapes are made from each scene's true heels. Marks are the ends of its floor tape, to the nearest pixel.
"""

import tempfile
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from statistics import fmean

import numpy as np
from bench import Scene, table

from kinectgait.analysis.options import Options
from kinectgait.analysis.pipeline import analyse_file
from kinectgait.calibration.calibrate import calibrate
from kinectgait.calibration.footprints import read_footprints
from kinectgait.calibration.marks import Mark
from kinectgait.calibration.site import write_site
from kinectgait.calibration.still import read_still
from kinectgait.calibration.validation import Tolerance, validate
from kinectgait.capture.open import open_recording
from kinectgait.core.geometry.camera import Camera
from kinectgait.core.geometry.rigid import Rigid

STRETCH = 1.15
STRIPS_M, STRIP_MIDDLE_M, STRIP_ENDS_M = np.arange(0, 4.1, 0.5), 0.0175, (0.45, -0.45)


def tape_checks(scene: Scene, scratch: Path) -> list[str]:
    walk, tape, cells = analyse_file(scene.recording).walk, scratch / "tape.csv", []
    for stretch in (1.0, STRETCH):
        rows = [f"{step['side']},{100 * stretch * step['heel_m'][0]:.1f}" for step in scene.truth["steps"]]
        tape.write_text("\n".join(["side,along_cm", *rows]))
        check = validate(walk, read_footprints(tape), Tolerance(5, 5))
        cells.append(f"{check.both.predicted_steps_error_pct:.1f}, {'fails' if check.failures else 'passes'}")
    return cells


def floor_marks(scene: Scene) -> list[Mark]:
    with closing(open_recording(scene.recording)) as source:
        rig = source.rig
    assert rig and rig.colour
    depth_to_floor = Rigid(
        np.array(scene.truth["depth_camera_to_world"]), np.array(scene.truth["camera_position_m"])
    )
    camera = Camera(rig.colour, depth_to_floor.after(rig.depth_to_colour.inverse()))
    marks: list[Mark] = []
    for along_m in STRIPS_M.tolist():
        for across_m in STRIP_ENDS_M:
            x, y = camera.project(np.array([along_m + STRIP_MIDDLE_M, across_m, 0])).round().tolist()
            if 0 < x < rig.colour.width and 0 < y < rig.colour.height:
                marks.append(Mark(str(len(marks)), along_m, across_m, (x, y)))
    return marks


def video_error_cm(scene: Scene, scratch: Path) -> str:
    """Of the mean step length, against the true mean of the same steps."""
    video, site = scene.video, scratch / "site.toml"
    write_site(calibrate(floor_marks(scene), read_still(video)).site, site, [])
    walk = analyse_file(video, Options(site=site)).walk
    counted = [step for step in walk.steps if not step.excluded and step.step_length_m is not None]
    matched = (scene.true_step(step.side, step.contact_s) for step in counted)
    true_m = [true["step_length_m"] for true in matched if true and "step_length_m" in true]
    mean_m = walk.summary.step_length_m
    return f"{100 * (mean_m - fmean(true_m)):+.1f}" if mean_m and true_m else "no steps"


def markdown(scenes: Sequence[Scene]) -> str:
    rows = []
    for scene in scenes:
        with tempfile.TemporaryDirectory() as scratch:
            frontal = scene.truth["scene"]["view"] in ("toward", "away")
            sited = video_error_cm(scene, Path(scratch)) if frontal else ""
            rows.append([scene.name, *tape_checks(scene, Path(scratch)), sited])
    header = (
        "Scene",
        "Predicted steps, % off",
        "Tape stretched 15 %",
        "Frontal video with a site: mean step, cm off",
    )
    return table(header, rows)
