"""The shapes of a review, as plain numbers for a template: footprints, curves and a figure from the side."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from kinectgait.core.arrays import Floats, runs
from kinectgait.core.skeleton import BONES, INDEX, SIDES, Side, Skeleton
from kinectgait.gait.walk import Step, Walk

MAX_POINTS = 4000  # of a curve or a figure; a longer recording is thinned
MIN_TRAIL_CM = 520  # so that short passes are drawn to one scale
MARGIN_CM = 36
CURVES = (("Knee bend", "°", "knee_flexion_{}_deg", 1), ("Foot height", "cm", "foot_height_{}_m", 100))


@dataclass(frozen=True)
class Print:
    index: int  # among the walk's steps
    step: Step
    x_cm: float  # along the pass
    y_cm: float  # to the walker's right, which is down the page


@dataclass(frozen=True)
class Trail:
    number: int
    length_cm: float
    half_width_cm: float
    prints: tuple[Print, ...]


@dataclass(frozen=True)
class Chart:
    title: str
    unit: str
    low: float
    high: float
    lines: dict[Side, str]  # an SVG path for each side, in seconds and in `unit`, negated so that more is up
    bands: dict[Side, str]  # likewise, the outline of the error bounds


def span_s(walk: Walk) -> tuple[float, float]:
    times_s = [*walk.frames.time_s[:1], *walk.frames.time_s[-1:], *(step.contact_s for step in walk.steps)]
    start_s = float(min(times_s, default=0.0))
    return start_s, max(float(max(times_s, default=0.0)), start_s + 0.1)


def trails(walk: Walk) -> list[Trail]:
    """Each pass from above, walked from left to right."""
    found = []
    for one in walk.passes:
        placed = [
            (i, s) for i, s in enumerate(walk.steps) if s.pass_number == one.number and s.heel_x_m is not None
        ]
        if one.heading_deg is None or not placed:
            continue
        cos, sin = math.cos(math.radians(one.heading_deg)), math.sin(math.radians(one.heading_deg))
        cm = (
            100
            * np.array([(s.heel_x_m, s.heel_y_m) for _, s in placed])
            @ np.array([[cos, sin], [sin, -cos]])
        )
        cm -= (cm[:, 0].min() - MARGIN_CM / 3, cm[:, 1].mean())
        prints = tuple(
            Print(i, step, *place) for (i, step), place in zip(placed, cm.round(1).tolist(), strict=True)
        )
        length_cm, half_width_cm = max(cm[:, 0].max() + MARGIN_CM, MIN_TRAIL_CM), np.abs(cm[:, 1]).max() + 20
        found.append(Trail(one.number, round(float(length_cm)), max(round(float(half_width_cm)), 30), prints))
    return found


def charts(walk: Walk) -> list[Chart]:
    """Those that the recording shows."""
    every, curves, found = _thinned(len(walk.frames.time_s)), walk.frames.curves, []
    time_s = walk.frames.time_s[every]
    for title, unit, name, scale in CURVES:
        values = {
            side: scale * curves[name.format(side)][every] for side in SIDES if name.format(side) in curves
        }
        if not any(np.isfinite(curve).any() for curve in values.values()):
            continue
        stem, suffix = name.rsplit("_", 1)
        errors = {side: curves.get(f"{stem.format(side)}_error_{suffix}") for side in values}
        bands = {
            side: _band(time_s, values[side], scale * e[every]) for side, e in errors.items() if e is not None
        }
        both = np.concatenate(list(values.values()))
        low, high = (
            5 * math.floor(min(np.nanmin(both) + 0.5, 0) / 5),
            5 * math.ceil(max(np.nanmax(both), 1) / 5),
        )
        found.append(
            Chart(title, unit, low, high, {side: _line(time_s, v) for side, v in values.items()}, bands)
        )
    return found


def side_view(skeleton: Skeleton) -> dict[str, Any]:
    """The joints in centimetres, along the way that the person mostly faces and up. None where unseen."""
    every = _thinned(len(skeleton))
    across = (skeleton.joint("hip", "left") - skeleton.joint("hip", "right"))[:, :2]
    across = across[np.isfinite(across).all(1)]
    ahead = np.linalg.eigh(across.T @ across)[1][
        :, 0
    ]  # square to the line of the hips, whichever way they face
    position_m = skeleton.position_m[every]
    places = (100 * np.stack([position_m[..., :2] @ ahead, position_m[..., 2]], -1)).round(1).tolist()
    return {
        "times": skeleton.time_s[every].round(3).tolist(),
        "joints": [[None if math.isnan(sum(place)) else place for place in frame] for frame in places],
        "bones": [
            (INDEX[a], INDEX[b], next((s for s in SIDES if a.endswith(s) and b.endswith(s)), None))
            for a, b in BONES
        ],
        "head": INDEX["head"],
    }


def _thinned(count: int) -> slice:
    return slice(None, None, max(math.ceil(count / MAX_POINTS), 1))


def _line(time_s: Floats, values: Floats) -> str:
    return "".join(_path(time_s[run], values[run]) for run in runs(np.isfinite(values)))


def _band(time_s: Floats, values: Floats, errors: Floats) -> str:
    high, low = values + errors, values - errors
    outlines = (
        (np.r_[time_s[run], time_s[run][::-1]], np.r_[high[run], low[run][::-1]])
        for run in runs(np.isfinite(high))
    )
    return "".join(f"{_path(*outline)}Z" for outline in outlines)


def _path(time_s: Floats, values: Floats) -> str:
    return "M" + " ".join(f"{t:.3f},{-value:.1f}" for t, value in zip(time_s, values, strict=True))
