"""Steps, passes and turns from each foot's strides."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from statistics import fmean

import numpy as np

from kinectgait.core.skeleton import Side
from kinectgait.gait.inertial.strides import Stride
from kinectgait.gait.measures.bounds import Z95, with_time_bounds
from kinectgait.gait.measures.exclusions import START, STEADY_SHARE, STOP, TURN
from kinectgait.gait.signals import nan_median, nan_to_none
from kinectgait.gait.walk import Pass, Step, Turn

MAX_STANCE_SWINGS = 6.0  # a longer stance, in usual swings, is standing; slow walkers reach 4
MISSED_RATIO = 1.7  # of the usual stride's time: a longer one may hide a stride that was not found
LAST_REST_RATIO = 1.2  # of the usual stride's time: with no new stride by then, the walk has stopped
MIN_BOUT_STRIDES = 3
TURN_DEG = 30.0  # in one stride
# Against motion capture, on the public walk of gaitmap in docs/accuracy.md.
EVENT_SD_S, STRIDE_SD_M, SCALE_SD = 0.028, 0.025, 0.015
ESTIMATED = "step length is estimated as half the stride, and width is unknown: sensors see one foot each"
NO_LENGTHS = "thigh and shank sensors give no lengths"
CLIPPED = "the sensor's range was too small"
SAMPLES_LOST = "the sensor lost samples in this stride"


@dataclass(frozen=True, eq=False)
class Track:
    """The walker's track through a recording, segmented into steps, passes and turns."""

    steps: tuple[Step, ...]
    passes: tuple[Pass, ...]
    turns: tuple[Turn, ...]


def find_track(strides: Mapping[Side, Sequence[Stride]], end_s: float) -> Track:
    """Segment both feet's strides. `end_s` is the recording's end: a walk that runs past it has no stop."""
    alone = len(strides) == 1
    pairs = [pair for side, own in strides.items() for pair in _steps_of_foot(side, own, end_s, alone)]
    pairs.sort(key=lambda pair: pair[0].contact_s)
    stride_of = {(step.side, step.contact_s): stride for step, stride in pairs}
    steps: list[Step] = []
    passes: list[Pass] = []
    turns: list[Turn] = []
    for bout in _bouts([step for step, _ in pairs]):
        for turning, group in groupby(_with_step_times(bout), lambda step: step.excluded == TURN):
            run = list(group)
            if turning:
                turns.append(_turn(run, [stride_of[step.side, step.contact_s] for step in run]))
            else:
                passes.append(_pass(len(passes) + 1, run))
            steps += [replace(step, pass_number=None if turning else len(passes)) for step in run]
    steps = [_with_bounds(_without_clipped_phases(step)) for step in steps]
    return Track(tuple(steps), tuple(passes), tuple(turns))


def _with_bounds(step: Step) -> Step:
    step = with_time_bounds(step, EVENT_SD_S, EVENT_SD_S)
    if step.stride_length_m is None:
        return step
    error_m = Z95 * math.hypot(STRIDE_SD_M, SCALE_SD * step.stride_length_m)
    # Half a stride stands for both steps, so this bounds their mean and not either one.
    half_m = step.step_length_m and error_m / 2
    return replace(
        step, stride_length_error_m=error_m, step_length_error_m=half_m, scale_error_pct=100 * Z95 * SCALE_SD
    )


def _steps_of_foot(
    side: Side, strides: Sequence[Stride], end_s: float, alone: bool
) -> Iterator[tuple[Step, Stride]]:
    """One foot's steps. Only a lone sensor gives footprints, as two share no origin."""
    if not strides:
        return
    longest_s = MAX_STANCE_SWINGS * np.median([stride.contact_s - stride.toe_off_s for stride in strides])
    stances_s = np.array([after.toe_off_s - before.contact_s for before, after in pairwise(strides)])
    times_s = np.diff([stride.contact_s for stride in strides])
    walking = stances_s <= longest_s
    usual_s = float(np.median(times_s[walking])) if walking.any() else 0.0
    joined = [False, *(walking & (times_s <= MISSED_RATIO * usual_s)), False]
    positions_m = np.cumsum([stride.displacement_m for stride in strides], 0)
    lengths_m = np.array([np.linalg.norm(stride.displacement_m[:2]) for stride in strides])
    short = lengths_m < STEADY_SHARE * nan_median(lengths_m)
    for at, stride in enumerate(strides):
        length_m = nan_to_none(lengths_m[at])
        starts = not joined[at] and (short[at] or stride.toe_off_s > usual_s)
        stops = not joined[at + 1] and (short[at] or stride.contact_s < end_s - LAST_REST_RATIO * usual_s)
        unsteady = START if starts else STOP if stops else None
        step = Step(
            pass_number=None,
            side=side,
            contact_s=stride.contact_s,
            toe_off_s=stride.toe_off_s,
            step_length_m=length_m and length_m / 2,
            stride_time_s=float(times_s[at - 1]) if joined[at] else None,
            stride_length_m=length_m,
            stance_s=float(stances_s[at]) if joined[at + 1] else None,
            swing_s=stride.contact_s - stride.toe_off_s,
            excluded=TURN if abs(stride.turned_deg) > TURN_DEG else unsteady,
            heel_x_m=nan_to_none(positions_m[at, 0]) if alone else None,
            heel_y_m=nan_to_none(positions_m[at, 1]) if alone else None,
            missing=ESTIMATED if length_m else _why_no_length(stride),
        )
        # Half of a stride from standing, to a stand or round a corner is not that foot's step.
        yield replace(step, step_length_m=None) if step.excluded else step, stride


def _why_no_length(stride: Stride) -> str:
    return CLIPPED if stride.clipped else SAMPLES_LOST if stride.rest_s else NO_LENGTHS


def _without_clipped_phases(step: Step) -> Step:
    """The step without its phases if the sensor clipped, since toe-off is the fastest rotation."""
    if step.missing != CLIPPED:
        return step
    return replace(step, toe_off_s=None, stance_s=None, swing_s=None, double_support_s=None)


def _bouts(steps: Sequence[Step]) -> list[list[Step]]:
    """The walking bouts. One or two stray moves of a foot do not make one."""
    bouts: list[list[Step]] = []
    until_s = -np.inf
    for step in steps:
        if step.stride_time_s is None and step.contact_s > until_s:
            bouts.append([])
        bouts[-1].append(step)
        until_s = max(until_s, step.contact_s + (step.stance_s or 0) + 2 * (step.swing_s or 0))
    return [one for one in bouts if sum(s.stride_time_s is not None for s in one) >= MIN_BOUT_STRIDES - 1]


def _with_step_times(bout: Sequence[Step]) -> Iterator[Step]:
    yield bout[0]
    for before, step in pairwise(bout):
        if before.side == step.side:
            yield step
            continue
        stance_end_s = None if before.stance_s is None else before.contact_s + before.stance_s
        double_s = None if stance_end_s is None else max(stance_end_s - step.contact_s, 0.0)
        yield replace(step, step_time_s=step.contact_s - before.contact_s, double_support_s=double_s)


def _pass(number: int, steps: Sequence[Step]) -> Pass:
    strides = [(s.stride_length_m, s.stride_time_s) for s in steps if s.stride_length_m and s.stride_time_s]
    lengths_m = [[s.stride_length_m for s in steps if s.side == side] for side in {s.side for s in steps}]
    return Pass(
        number=number,
        direction=None,
        start_s=_start_s(steps),
        end_s=steps[-1].contact_s,
        distance_m=nan_to_none(fmean(np.array(own, float).sum() for own in lengths_m)),
        speed_m_s=float(np.divide(*np.sum(strides, 0))) if strides else None,
    )


def _turn(steps: Sequence[Step], strides: Sequence[Stride]) -> Turn:
    by_foot_deg = [
        sum(stride.turned_deg for step, stride in zip(steps, strides, strict=True) if step.side == side)
        for side in sorted({step.side for step in steps})
    ]
    return Turn(start_s=_start_s(steps), end_s=steps[-1].contact_s, angle_deg=max(by_foot_deg, key=abs))


def _start_s(steps: Sequence[Step]) -> float:
    return steps[0].contact_s - (steps[0].swing_s or 0)
