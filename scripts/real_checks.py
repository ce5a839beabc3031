"""How kinectgait does on public laboratory, Kinect and sensor recordings, as Markdown.

The data folder holds the folders c3d, skeletons, tug and imu. Their labels are read only here, to score.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from bench import table

from kinectgait.analysis.options import Options
from kinectgait.analysis.pipeline import Analysis, analyse_file
from kinectgait.core.arrays import Floats
from kinectgait.core.errors import NoWalkError
from kinectgait.core.skeleton import SIDES
from kinectgait.core.tables.table import read_table
from kinectgait.formats.read import read_skeleton
from kinectgait.gait.timed_tests.chair_stand import time_chair_stand
from kinectgait.gait.timed_tests.tug import time_tug
from kinectgait.gait.timed_tests.tug_phases import PHASES
from kinectgait.gait.walk import Step, Walk

MATCH_S = 0.15
SHUFFLE = "parkinson_sub07_off.c3d"
# From the heel markers at the laboratory's events.
STRIDES_M = {
    "fmc_bp06.c3d": 1.23,
    "fmc_bp15.c3d": 1.24,
    "rch_08.c3d": 1.01,
    "sydney_04.c3d": 1.21,
    "parkinson_sub05_off.c3d": 0.43,
    SHUFFLE: 0.18,
}
# Left and right, by the laboratory's own model.
PEAKS_DEG = {
    "fmc_bp06.c3d": (60.5, 58.6),
    "fmc_bp15.c3d": (63.3, 59.4),
    "rch_08.c3d": (52.3, 64.0),
    "sydney_04.c3d": (61.9, 61.1),
}
SKELETONS = {
    "azure_kinect_walk.csv.gz": (Options(), "about 85 steps/min; ankles 0.47 to 0.58 m apart"),
    "azure_kinect_squats.csv.gz": (Options(), "no walk"),
    "azure_kinect_squats_2.csv": (Options(), "no walk"),
    "vicon_treadmill.csv": (Options(rate_hz=100, belt_speed_m_s=1.05), "103 steps/min; stride 1.22 m"),
    "opensim_subject01_walk1.trc": (Options(belt_speed_m_s=1.1), "97 steps/min"),
}
RISES = {"azure_kinect_squats.csv.gz": 4, "azure_kinect_squats_2.csv": 12}
GAITMAP_HZ, GAITMAP_MOCAP_HZ = 204.8, 100.0


@dataclass(frozen=True, eq=False)
class Trial:
    """One C3D walk. An error is ours minus the laboratory's, and NaN for an event that we missed."""

    name: str
    strike_errors_s: Floats
    off_errors_s: Floats
    stride_m: float
    peaks_deg: Floats  # left and right


@dataclass(frozen=True, eq=False)
class SensorStrides:
    """Likewise, for each labelled stride."""

    length_errors_m: Floats
    strike_errors_s: Floats
    off_errors_s: Floats


def laboratory_trials(data: Path) -> list[Trial]:
    events = read_table(data / "c3d" / "events.csv")
    labels = list(zip(*map(events.texts, ("file", "event", "side")), events.numbers("time_s"), strict=True))
    trials = []
    for name in STRIDES_M:
        analysis = analyse_file(data / "c3d" / name)
        strikes, offs = (
            [_error_s(analysis.walk, *label[1:]) for label in labels if label[:2] == (name, event)]
            for event in ("foot_strike", "foot_off")
        )
        stride_m = analysis.walk.summary.stride_length_m or np.nan
        trials.append(Trial(name, np.array(strikes), np.array(offs), stride_m, _peaks_deg(analysis)))
    return trials


def gaitmap_strides(data: Path) -> SensorStrides:
    walk = analyse_file(data / "imu" / "gaitmap_feet_imu.csv", Options(rate_hz=GAITMAP_HZ)).walk
    events, mocap = (
        read_table(data / "imu" / f"gaitmap_{name}.csv") for name in ("stride_events", "feet_mocap")
    )
    heels_m: dict[str, Floats] = {
        side: mocap.matrix([f"{side[0]}_FCC {axis}" for axis in "xy"]) / 1000 for side in SIDES
    }
    errors = []
    times_s = events.matrix(["start", "end", "ic", "tc"]) / GAITMAP_HZ
    for side, (*ends_s, strike_s, off_s) in zip(events.texts("foot"), times_s, strict=True):
        start_m, end_m = heels_m[side][np.round(np.array(ends_s) * GAITMAP_MOCAP_HZ).astype(int)]
        step = _step_at(walk, side, strike_s)
        ours = (step.stride_length_m, step.contact_s, step.toe_off_s) if step else (None,) * 3
        errors.append(np.array(ours, float) - (np.linalg.norm(end_m - start_m), strike_s, off_s))
    return SensorStrides(*np.array(errors).T)


def loop_m(data: Path) -> tuple[float, float]:
    """The length of x-io's loop, and how far its end is from its start."""
    steps = analyse_file(data / "imu" / "xio_short_loop_walk.csv").walk.steps
    end_m = np.array([steps[-1].heel_x_m, steps[-1].heel_y_m], float)
    return sum(step.stride_length_m or 0 for step in steps), float(np.linalg.norm(end_m))


def markdown(data: Path) -> str:
    trials = laboratory_trials(data)
    return "\n\n".join([_events(trials), _knees(trials), _skeletons(data), _tests(data), _sensors(data)])


def _step_at(walk: Walk, side: str, contact_s: float) -> Step | None:
    return next((s for s in walk.steps if s.side == side and abs(s.contact_s - contact_s) < MATCH_S), None)


def _error_s(walk: Walk, event: str, side: str, time_s: float) -> float:
    own = [step for step in walk.steps if step.side == side]
    offs_s = [*(s.toe_off_s for s in own), *(s.contact_s + s.stance_s for s in own if s.stance_s)]
    ours_s = [step.contact_s for step in own] if event == "foot_strike" else offs_s
    return next((t - time_s for t in ours_s if t is not None and abs(t - time_s) < MATCH_S), np.nan)


def _peaks_deg(analysis: Analysis) -> Floats:
    knees = analysis.findings.knee.sides if analysis.findings else {}
    return np.array([knees[side].k5_deg if side in knees else None for side in SIDES], float)


def _found(errors: Floats) -> str:
    return f"{np.isfinite(errors).sum()} of {len(errors)}"


def _error(errors: Floats, scale: float, decimals: int = 0) -> str:
    """The mean absolute error, and the bias."""
    return f"{scale * np.nanmean(abs(errors)):.{decimals}f} ({scale * np.nanmean(errors):+.{decimals}f})"


def _events(trials: list[Trial]) -> str:
    def row(name: str, group: list[Trial]) -> list[str]:
        strikes_s = np.concatenate([trial.strike_errors_s for trial in group])
        offs_s = np.concatenate([trial.off_errors_s for trial in group])
        strides = f"{group[0].stride_m:.3f} ({STRIDES_M[group[0].name]:.2f})" if len(group) == 1 else ""
        return [name, _found(strikes_s), _error(strikes_s, 1000), _error(offs_s, 1000), strides]

    walks = [trial for trial in trials if trial.name != SHUFFLE]
    rows = [row(f"`{trial.name}`", [trial]) for trial in walks]
    rows += [row("All five", walks), row(f"The shuffle, `{SHUFFLE}`", [t for t in trials if t not in walks])]
    header = ("Marker walk", "Strikes found", "Strike error (bias), ms", "Toe-off error (bias), ms")
    return table((*header, "Stride (laboratory's), m"), rows)


def _knees(trials: list[Trial]) -> str:
    peaks_deg = {trial.name: trial.peaks_deg for trial in trials if trial.name in PEAKS_DEG}
    rows = [
        [f"`{name}`", *(f"{ours:.1f} ({lab})" for ours, lab in zip(own, PEAKS_DEG[name], strict=True))]
        for name, own in peaks_deg.items()
    ]
    errors_deg = np.array([own - PEAKS_DEG[name] for name, own in peaks_deg.items()])
    rows.append(["Error (bias)", *(_error(side_deg, 1, 1) for side_deg in errors_deg.T)])
    return table(("Peak knee flexion, K5", "Left (laboratory's), °", "Right (laboratory's), °"), rows)


def _skeletons(data: Path) -> str:
    rows = [
        [f"`{name}`", _outcome(data / "skeletons" / name, options), reference]
        for name, (options, reference) in SKELETONS.items()
    ]
    trials = sorted((data / "tug").glob("tug_*.csv"))
    walked = sum(_outcome(path, Options()) != "no walk" for path in trials)
    rows.append(
        ["Kinect v2, Timed Up and Go", f"steps measured in {walked} of {len(trials)}", "no labelled steps"]
    )
    return table(("Skeleton file", "Measured", "Read from its own curves"), rows)


def _outcome(path: Path, options: Options) -> str:
    try:
        summary = analyse_file(path, options).walk.summary
    except NoWalkError:
        return "no walk"
    cadence, step_m, stride_m = np.array(
        [summary.cadence_steps_min, summary.step_length_m, summary.stride_length_m], float
    )
    return f"{cadence:.0f} steps/min; step {step_m:.2f} m; stride {stride_m:.2f} m"


def _tests(data: Path) -> str:
    labels = read_table(data / "tug" / "phases.csv")
    labelled_s = labels.matrix([*(f"{phase}_s" for phase in PHASES), "seated_s"])
    timed = [time_tug(read_skeleton(data / "tug" / name)) for name in labels.texts("file")]
    totals_s = np.array([tug.total_s for tug in timed], float) - np.ptp(labelled_s, axis=1)
    starts_s = (
        np.array([[phase.start_s for phase in tug.phases] for tug in timed], float) - labelled_s[:, :-1]
    )
    rows = [
        [
            f"Timed Up and Go, {name}",
            _found(errors_s),
            _error(errors_s, 1, 2),
            f"{np.nanmax(abs(errors_s)):.2f}",
        ]
        for name, errors_s in zip(
            ["total", *(f"start of `{p}`" for p in PHASES)], [totals_s, *starts_s.T], strict=True
        )
    ]
    for name, rises in RISES.items():
        counted = time_chair_stand(read_skeleton(data / "skeletons" / name)).rises
        rows.append([f"Rises in `{name}`", f"{counted} of {rises}", "", ""])
    return table(("Clinical test", "Found", "Error (bias), s", "Worst, s"), rows)


def _sensors(data: Path) -> str:
    strides, (length_m, gap_m) = gaitmap_strides(data), loop_m(data)
    rows = [
        ("gaitmap: strides found", _found(strides.length_errors_m)),
        ("gaitmap: stride length error (bias), cm", _error(strides.length_errors_m, 100, 1)),
        ("gaitmap: strike error (bias), ms", _error(strides.strike_errors_s, 1000)),
        ("gaitmap: toe-off error (bias), ms", _error(strides.off_errors_s, 1000)),
        (f"x-io: gap that a loop of {length_m:.0f} m leaves, m", f"{gap_m:.2f}"),
    ]
    return table(("Foot sensors", "Measured"), rows)
