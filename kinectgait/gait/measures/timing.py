"""Detecting a wrong time scale: a recording in slow motion, or speeded up.

A swinging leg is a pendulum, and a body on one foot is falling. However slowly people walk, they do it by
staying longer on both feet, while a swing stays short. Slow motion stretches both alike.
"""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np

from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import SIDES
from kinectgait.gait.events.swings import Swing
from kinectgait.gait.measures.summary import summarise
from kinectgait.gait.signals import nan_median
from kinectgait.gait.walk import Pass, Step, Summary, Walk

Timed = TypeVar("Timed", Step, Pass, Summary)

# Our own limits, set well outside the real walks that we have: their swings last 0.3 to 0.55 s.
# A walk that is really slow has a long stance or short steps too, so its limits are wider.
BRISK_STANCE_PCT, BRISK_STEP_M = 67.0, 0.38
LONG_SWING_S = {"brisk": 0.68, "slow": 0.85}
IMPOSSIBLE_SWING_S = {"brisk": 1.1, "slow": 1.6}
MAX_WALKING_M_S, MAX_CADENCE_STEPS_MIN = 2.0, 190.0  # past both, people run
TIMESTAMPS = ("contact_s", "toe_off_s", "start_s", "end_s")  # positions in the file, valid on any clock
SLOW_MOTION = "the recording is in slow motion"
ADVICE = "Use the recording as it was made, at normal speed, or check the file's clock and --rate."


def check_time_scale(walk: Walk) -> Walk:
    """The walk, with a warning if its time scale is suspect, and without times if it is impossible."""
    counted = [step for step in walk.steps if not step.excluded]
    by_side_s = [np.array([s.swing_s for s in counted if s.side == side], float) for side in SIDES]
    swing_s = np.fmin.reduce([nan_median(own_s) for own_s in by_side_s])  # one leg alone can be slow
    summary = walk.summary
    short = summary.step_length_m is not None and summary.step_length_m < BRISK_STEP_M
    pace = "slow" if short or (summary.stance_pct or 100) >= BRISK_STANCE_PCT else "brisk"
    said = f"Each foot stays in the air for {swing_s:.1f} s"
    if swing_s > IMPOSSIBLE_SWING_S[pace]:
        message = f"{said}, which no walker can do: this is slow motion. Times and speeds are empty."
        return _warned(_without_timing(walk), "slow_motion", message)
    if swing_s > LONG_SWING_S[pace]:
        message = f"{said}, twice the usual or more. If this is slow motion, times and speeds are wrong."
        return _warned(walk, "slow_motion", message)
    fast = (summary.cadence_steps_min or 0) > MAX_CADENCE_STEPS_MIN
    if fast and (summary.speed_m_s or 0) > MAX_WALKING_M_S and not walk.running:
        return _warned(walk, "fast_motion", "This is too fast for a walk: the clock seems to be speeded up.")
    return walk


def slow_motion_hint(swings: Sequence[Swing]) -> str | None:
    """A sentence on slow motion for a failed analysis, if even the quickest swing is too slow."""
    swings_s = [one.contact_s - one.toe_off_s for one in swings if one.contact_s and one.toe_off_s]
    if len(swings_s) < 2 or min(swings_s) <= IMPOSSIBLE_SWING_S["brisk"]:
        return None
    return f"A foot stays in the air for {min(swings_s):.1f} s or more, as in slow motion. {ADVICE}"


def _warned(walk: Walk, code: str, message: str) -> Walk:
    return replace(walk, notices=(Notice(code, f"{message} {ADVICE}"), *walk.notices))


def _without_timing(walk: Walk) -> Walk:
    """The walk without times and speeds. Lengths, angles and shares of the stride hold on any clock."""
    spread = {name: empty for name, empty in summarise([]).spread.items() if _is_timed(name)}
    summary, *sides = (
        replace(_without_times(one), spread={**one.spread, **spread})
        for one in (walk.summary, *(walk.sides[side] for side in SIDES))
    )
    return replace(
        walk,
        steps=tuple(replace(_without_times(step), missing=SLOW_MOTION) for step in walk.steps),
        passes=tuple(map(_without_times, walk.passes)),
        summary=summary,
        sides=dict(zip(SIDES, sides, strict=True)),
    )


def _is_timed(name: str) -> bool:
    return name.endswith(("_s", "_min")) and name not in TIMESTAMPS


def _without_times(record: Timed) -> Timed:
    empty: dict[str, Any] = {field.name: None for field in fields(record) if _is_timed(field.name)}
    return replace(record, **empty)
