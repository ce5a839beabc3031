"""The five phases of a Timed Up and Go, with the gait of its two walks."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from kinectgait.core.arrays import length
from kinectgait.core.errors import NoWalkError
from kinectgait.gait.analyse import analyse_walk
from kinectgait.gait.timed_tests.body import Body
from kinectgait.gait.timed_tests.tug_turns import Turns
from kinectgait.gait.walk import Summary

PHASES = ("rise", "walk_out", "turn", "walk_back", "turn_and_sit")


@dataclass(frozen=True)
class Phase:
    name: str
    start_s: float | None
    duration_s: float | None
    # Of a walking phase. The hips give a speed even where the feet were not seen well enough for steps.
    hip_speed_m_s: float | None = None
    gait: Summary | None = None


def phases_of(
    body: Body, start_s: float, upright_s: float | None, turns: Turns, far_s: float, end_s: float
) -> tuple[Phase, ...]:
    """The five phases. An event that was not seen, or is out of order, starts no phase and ends none."""
    bounds: list[float | None] = [start_s]
    for time_s in (upright_s, turns.far_start_s, turns.far_end_s, turns.chair_start_s):
        latest_s = max(bound for bound in bounds if bound is not None)
        bounds.append(time_s if time_s is not None and latest_s < time_s < end_s else None)
    rise, out, turn, back, sit = (
        Phase(name, begins_s, None if begins_s is None or ends_s is None else ends_s - begins_s)
        for name, (begins_s, ends_s) in zip(PHASES, pairwise([*bounds, end_s]), strict=True)
    )
    # Where a turn was not seen, the walk's steps still were; the analysis leaves out any that turn.
    out = _with_gait(body, out, out.start_s or start_s, turn.start_s or far_s)
    back = _with_gait(body, back, back.start_s or far_s, sit.start_s or end_s)
    return rise, out, turn, back, sit


def _with_gait(body: Body, phase: Phase, start_s: float, end_s: float) -> Phase:
    return replace(phase, hip_speed_m_s=_hip_speed_m_s(body, phase), gait=_gait(body, start_s, end_s))


def _hip_speed_m_s(body: Body, phase: Phase) -> float | None:
    trust = body.skeleton.trust
    if phase.start_s is None or phase.duration_s is None or not (trust.scaled and trust.has_depth):
        return None
    ends = np.searchsorted(body.time_s, [phase.start_s, phase.start_s + phase.duration_s - 1e-6])
    travel_m = float(length(body.hip[ends[1], :2] - body.hip[ends[0], :2])) * body.leg_m
    return travel_m / phase.duration_s if np.isfinite(travel_m) else None


def _gait(body: Body, start_s: float, end_s: float) -> Summary | None:
    try:
        walk = analyse_walk(body.skeleton.between(start_s, end_s))
    except NoWalkError:
        return None
    # Steps that do not add up to the body's travel were mistracked.
    return None if any(notice.code == "speed_mismatch" for notice in walk.notices) else walk.summary
