"""A simulated walk, filmed as a Kinect would and analysed like any recording."""

import itertools
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from kinectgait.analysis.folder import check_writable
from kinectgait.analysis.pipeline import Progress
from kinectgait.analysis.stored import read_result
from kinectgait.core.arrays import unit
from kinectgait.core.skeleton import SIDES, Side
from kinectgait.core.tables.content import read_start
from kinectgait.gait.measures.summary import summarise
from kinectgait.gait.walk import Step, Walk
from kinectgait.report.measures import HEADLINES, STEP_LENGTH, Measure
from kinectgait.simulate.device import DEVICE_NAME
from kinectgait.simulate.film import write_mkv
from kinectgait.simulate.walker import SimulatedWalk, WalkPlan, simulate

PLAN = WalkPlan(start_m=(5.5, 0.0), distance_m=3.6, speed_m_s=0.9, asymmetry=0.1, variation=0.02)
HEADER_BYTES = 65_536
SAME_STEP_S = 0.2
KNEE_PEAK = Measure("knee_flexion_deg", "Peak knee flexion", "degrees", 0)


@dataclass(frozen=True)
class Beside:
    label: str
    measure: Measure
    measured: float | None
    true: float | None


def choose_names(folder: Path) -> tuple[Path, Path]:
    """For the recording and its results: `demo`, unless something of the user's has that name."""
    check_writable(folder)
    stems = itertools.chain(["demo"], (f"demo-{number}" for number in itertools.count(2)))
    names = ((folder / f"{stem}.mkv", folder / stem) for stem in stems)
    return next(pair for pair in names if _is_free(*pair))


def film_walk(path: Path, progress: Progress) -> SimulatedWalk:
    truth, frames = simulate(PLAN), itertools.count(1)
    write_mkv(truth.exact, path, on_frame=lambda: progress(next(frames), len(truth.exact)))
    return truth


def beside_truth(walk: Walk, truth: SimulatedWalk) -> list[Beside]:
    """Each true value is of the steps that the measured one rests on."""
    timed = [step for step in walk.steps if not step.excluded and step.step_time_s is not None]
    same = [true for true in truth.steps if any(_is_same(step, true) for step in timed)]
    rows = [
        Beside(m.label, m, getattr(walk.summary, m.name), getattr(summarise(same), m.name)) for m in HEADLINES
    ]
    for side in SIDES:
        true_m = summarise(step for step in same if step.side == side).step_length_m
        rows.append(Beside(f"Step length, {side}", STEP_LENGTH, walk.sides[side].step_length_m, true_m))
    return rows + [
        Beside(f"{KNEE_PEAK.label}, {side}", KNEE_PEAK, *_knee_peaks(walk, truth, side)) for side in SIDES
    ]


def footfalls_found(walk: Walk, truth: SimulatedWalk) -> int:
    return sum(any(_is_same(step, true) for step in walk.steps) for true in truth.steps)


def _is_free(recording: Path, results: Path) -> bool:
    simulated = recording.is_file() and DEVICE_NAME.encode() in read_start(recording, HEADER_BYTES)
    if os.path.lexists(recording) and not simulated:
        return False
    if earlier := read_result(results):
        return bool(simulated and (earlier.get("input") or {}).get("name") == recording.name)
    return not os.path.lexists(results) or (results.is_dir() and not any(results.glob("[!.]*")))


def _is_same(step: Step, true: Step) -> bool:
    return step.side == true.side and abs(step.contact_s - true.contact_s) < SAME_STEP_S


def _knee_peaks(walk: Walk, truth: SimulatedWalk, side: Side) -> tuple[float | None, float | None]:
    measured_deg = walk.frames.curves[f"knee_flexion_{side}_deg"]
    hip, knee, ankle = (truth.exact.joint(part, side) for part in ("hip", "knee", "ankle"))
    true_deg = np.degrees(np.arccos(np.sum(unit(knee - hip) * unit(ankle - knee), 1)))
    seen = np.isfinite(measured_deg)
    return (float(measured_deg[seen].max()), float(true_deg[seen].max())) if seen.any() else (None, None)
