"""Agreement with the truth on rendered scenes, and how often it lies inside the bounds, as Markdown."""

import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path

import numpy as np
from bench import Scene, table

import kinectgait
from kinectgait.core.arrays import Floats
from kinectgait.core.skeleton import SIDES
from kinectgait.gait.measures.bounds import error_name

SOURCES = {"depth": "Depth", "video": "Plain video"}
BOUNDED = {"step_length_m": 100, "step_width_m": 100, "contact_s": 1000, "knee_deg": 1, "speed_m_s": 100}
BOUND_HEADER = (
    "Step length, % (cm)",
    "Step width, % (cm)",
    "Contact, % (ms)",
    "Knee, % (°)",
    "Speed, % (cm/s)",
)
VIEWS = {"back_across": "across", "diagonal_away": "diagonal"}
MEASURES = ("step_length_m", "step_width_m", "stride_length_m", "contact_s", "toe_off_s")
PEAK_QUANTILE = 0.98

Pairs = dict[str, list[tuple[float, float, float]]]  # ours, the truth and our bound, by measure
Sets = Mapping[str, Sequence[Scene]]


def icc(pairs: Floats) -> float:
    """ICC(2,1) of Shrout and Fleiss: absolute agreement of single measurements, (cases, 2)."""
    cases = len(pairs)
    between_cases, between_methods = 2 * pairs.mean(1).var(ddof=1), cases * pairs.mean(0).var(ddof=1)
    residual = np.diff(pairs).var(ddof=1) / 2
    return float(
        (between_cases - residual) / (between_cases + residual + 2 * (between_methods - residual) / cases)
    )


def markdown(sets: Sets, results: Path) -> str:
    """The first set is also split by view. `results` keeps each analysis, in SET-SOURCE/SCENE."""
    groups: dict[tuple[str, str], Pairs] = defaultdict(lambda: defaultdict(list))
    for name, scene, source, pairs in _everything(sets, results):
        view, hard = scene.truth["scene"]["view"], scene.truth["scene"]["hard"]
        by_view = [f"{name}, {VIEWS.get(view, view)}"] * (name == next(iter(sets)))
        for group in [f"{name}, {scene.name}"] if hard else [name, *by_view]:
            _pool(groups[source, group], pairs)
    header = (
        "Source",
        "Scenes",
        "Steps found",
        "False",
        "Step length, cm",
        "ICC",
        "Step width, cm",
        "Stride, cm",
    )
    more = ("Contact, ms", "Toe-off, ms", "Speed, cm/s", "Symmetry index, %", "Knee RMS, °", "Knee peak, °")
    return table((*header, *more), ([*key, *_cells(groups[key])] for key in sorted(groups)))


def bounds_markdown(sets: Sets, results: Path) -> str:
    """By source and set, and then for each scene."""
    groups: dict[tuple[str, str], Pairs] = defaultdict(lambda: defaultdict(list))
    scenes: dict[str, dict[str, Pairs]] = defaultdict(dict)
    for name, scene, source, pairs in _everything(sets, results):
        _pool(groups[source, name], pairs)
        scenes[f"{name}, {scene.name}"][source] = pairs
    pooled = ([*key, *(_inside(groups[key], one, True) for one in BOUNDED)] for key in sorted(groups))
    shown = [
        (source, one) for source in SOURCES.values() for one in ("step_length_m", "knee_deg", "speed_m_s")
    ]
    header = ["Scene", *(f"{source}: {one.split('_')[0]}, %" for source, one in shown)]
    each = (
        [name, *(_inside(found.get(s, {}), one, False) for s, one in shown)] for name, found in scenes.items()
    )
    return f"{table(('Source', 'Scenes', *BOUND_HEADER), pooled)}\n\n{table(header, each)}"


def _everything(sets: Sets, results: Path) -> Iterator[tuple[str, Scene, str, Pairs]]:
    for name, scenes in sets.items():
        for scene in scenes:
            for source in SOURCES if scene.recording.suffix == ".mkv" else ["depth"]:
                folder = results / f"{name}-{source}" / scene.name
                if not folder.exists():
                    told = ["--height", str(scene.truth["height_m"]), "--fov", str(scene.fov_deg)]
                    given = [str(scene.video), *told] if source == "video" else [str(scene.recording)]
                    command = [sys.executable, "-m", "kinectgait", "analyze", *given, "--out", str(folder)]
                    subprocess.run(command, capture_output=True)
                    folder.mkdir(parents=True, exist_ok=True)  # left empty where no walk was found
                pairs: Pairs = defaultdict(list)
                for measure, ours, true, bound in _compared(scene, _walk(folder / "skeleton.csv")):
                    pairs[measure].append((ours, true, np.nan if bound is None else bound))
                yield name, scene, SOURCES[source], pairs


@cache
def _walk(skeleton: Path) -> kinectgait.Walk | None:
    return kinectgait.analyze(skeleton).walk if skeleton.exists() else None


def _pool(pooled: Pairs, pairs: Pairs) -> None:
    for measure, own in pairs.items():
        pooled[measure] += own


def _inside(pairs: Pairs, measure: str, with_size: bool) -> str:
    if not pairs.get(measure):
        return "–"
    ours, true, bound = np.array(pairs[measure]).T
    size = f" ({BOUNDED[measure] * np.nanmean(bound):.{int(measure != 'contact_s')}f})" * with_size
    return f"{100 * np.mean(abs(ours - true) <= bound):.0f}{size}"


def _compared(scene: Scene, walk: kinectgait.Walk | None) -> Iterator[tuple[str, float, float, float | None]]:
    true_steps, steady = scene.truth["steps"], scene.truth["events_labelled"]
    steps = [step for step in walk.steps if step.step_length_m is not None] if walk else []
    matched = [(step, scene.true_step(step.side, step.contact_s)) for step in steps]
    found = [true for _, true in matched]
    yield from (("found", true in found, 1, None) for true in true_steps if true["required"])
    counted, by_side_m = [], defaultdict(list)
    for step, true in matched:
        labelled = true_steps[0]["contact_s"] < step.contact_s < true_steps[-1]["contact_s"]
        yield "false", not true and labelled, 0, None
        for measure in MEASURES if steady else MEASURES[:3]:
            if true and None not in (getattr(step, measure), true.get(measure)):
                yield measure, getattr(step, measure), true[measure], getattr(step, error_name(measure))
        if true and "step_length_m" in true and not step.excluded:
            counted.append((true["step_length_m"], true["step_time_s"]))
            by_side_m[step.side].append(true["step_length_m"])
    if walk is None:
        return
    if steady and walk.summary.speed_m_s and counted:
        yield (
            "speed_m_s",
            walk.summary.speed_m_s,
            np.divide(*np.sum(counted, 0)),
            walk.summary.speed_error_m_s,
        )
    if steady and "step_length_m" in walk.symmetry and len(by_side_m) == len(SIDES):
        left_m, right_m = (float(np.mean(by_side_m[side])) for side in SIDES)
        true_pct = 200 * (left_m - right_m) / (left_m + right_m)
        yield "index_pct", walk.symmetry["step_length_m"].index_pct, true_pct, None
    frames = scene.truth["frames"]
    for name in (f"knee_flexion_{side}_deg" for side in SIDES):
        ours_deg, bound_deg = (
            np.interp(frames["time_s"], walk.frames.time_s, walk.frames.curves[one])
            for one in (name, error_name(name))
        )
        shown = np.isfinite(ours_deg) & frames["in_view"] & frames["walking"]
        rows_deg = np.column_stack([ours_deg, frames[name], bound_deg])[shown]
        yield from (("knee_deg", ours, true, bound) for ours, true, bound in rows_deg)
        if len(rows_deg):
            ours, true, _ = np.quantile(rows_deg, PEAK_QUANTILE, axis=0)
            yield "knee_peak_deg", ours, true, None


def _cells(pairs: Pairs) -> list[str]:
    def agreement(measure: str, scale: float, decimals: int = 1) -> str:
        """The bias, and the half-width of the 95 % limits of agreement."""
        errors = scale * np.array([ours - true for ours, true, _ in pairs[measure]])
        if len(errors) < 2:
            return f"{errors[0]:+.{decimals}f}" if len(errors) else "–"
        return f"{errors.mean():+.{decimals}f} ± {1.96 * errors.std(ddof=1):.{decimals}f}"

    lengths_m, knees_deg = (np.reshape(pairs[one], (-1, 3))[:, :2] for one in ("step_length_m", "knee_deg"))
    return [
        f"{sum(ours for ours, *_ in pairs['found'])} of {len(pairs['found'])}",
        str(sum(ours for ours, *_ in pairs["false"])),
        agreement("step_length_m", 100),
        f"{icc(lengths_m):.3f}" if len(lengths_m) > 2 else "–",
        *(agreement(measure, 100) for measure in ("step_width_m", "stride_length_m")),
        *(agreement(measure, 1000, 0) for measure in ("contact_s", "toe_off_s")),
        agreement("speed_m_s", 100),
        agreement("index_pct", 1),
        f"{np.sqrt(np.mean(np.diff(knees_deg) ** 2)):.1f}" if len(knees_deg) else "–",
        agreement("knee_peak_deg", 1, 0),
    ]
