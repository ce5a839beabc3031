"""The spatiotemporal parameters of each step, from successive footfalls."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from kinectgait.core.arrays import Floats, Ints, length
from kinectgait.core.skeleton import SIDES, Side
from kinectgait.gait.events.footfalls import Footfall
from kinectgait.gait.events.passes import DetectedPass, is_step
from kinectgait.gait.events.postures import CONTACT, MID_STANCE, PUSH_OFF, UNKNOWN
from kinectgait.gait.measures.bounds import event_sd_s, with_length_bounds, with_time_bounds
from kinectgait.gait.measures.visibility import SIDE_VIEW, Visibility
from kinectgait.gait.motion import Motion
from kinectgait.gait.signals import along, bearing_deg, leftward, nan_to_none, samples
from kinectgait.gait.walk import Step

MAX_UNSEEN_S = 0.4  # a foot hidden for longer could have come down unseen
NO_PREVIOUS = "the footfall before it was not seen"
NO_FOOT_FLAT = "the foot was not seen flat on the floor"
OUTLIER = "the foot was not tracked reliably"
TURNING = "a turn has no line to measure along"


@dataclass(frozen=True, eq=False)
class StepInputs:
    """What steps are measured from. Every array has a value for each sample of `motion`."""

    motion: Motion
    postures: Mapping[Side, Ints]
    sway_m: Floats
    view: Visibility


def timed_steps(inputs: StepInputs, footfalls: Sequence[Footfall]) -> list[Step]:
    """A step for each footfall, with its times alone, as in a turn."""
    motion = inputs.motion
    steps: list[Step] = []
    for previous, current in zip([None, *footfalls], footfalls, strict=False):
        step = _stance_and_swing(inputs, current)
        if previous and is_step(motion, previous, current) and _both_feet_seen(motion, previous, current):
            step = _with_step_times(step, steps[-1], previous)
        sds_s = (event_sd_s(motion, one) for one in (current, previous or current))
        steps.append(with_time_bounds(step, *sds_s))
    return steps


def measured_steps(inputs: StepInputs, pass_: DetectedPass, number: int, timed: Sequence[Step]) -> list[Step]:
    """The timed steps of one pass, with their lengths added."""
    steps: list[Step] = []
    for index, step in enumerate(timed):
        step = _with_footprint(replace(step, pass_number=number), pass_.footfalls[index], inputs.view)
        if step.step_time_s is None or index == 0:
            untimed = OUTLIER if pass_.footfalls[index].outlier else NO_PREVIOUS
            step = replace(step, missing=untimed if step.step_time_s is None else TURNING)
        else:
            step = _with_sway(inputs, _with_lengths(inputs, step, pass_, index))
        steps.append(step)
    return [*(_with_symmetry(*pair) for pair in pairwise(steps)), *steps[-1:]]


def _both_feet_seen(motion: Motion, previous: Footfall, current: Footfall) -> bool:
    span = motion.span(previous.contact_s, current.contact_s)
    return all((~motion.foot_seen(side, span)).sum() <= samples(MAX_UNSEEN_S) for side in SIDES)


def _stance_and_swing(inputs: StepInputs, footfall: Footfall) -> Step:
    if footfall.outlier:
        return Step(pass_number=None, side=footfall.side, contact_s=footfall.contact_s, missing=OUTLIER)
    step = Step(
        pass_number=None,
        side=footfall.side,
        contact_s=footfall.contact_s,
        toe_off_s=footfall.toe_off_s,
        swing_s=nan_to_none(footfall.swing_s),
        missing=TURNING,
    )
    if footfall.stance_end_s is None:
        return step
    stance_s = footfall.stance_s
    postures = inputs.postures[footfall.side][inputs.motion.span(footfall.contact_s, footfall.stance_end_s)]
    if not len(postures) or UNKNOWN in postures:
        return replace(step, stance_s=stance_s)
    contact_s, mid_s, push_s = (
        stance_s * float(np.mean(postures == p)) for p in (CONTACT, MID_STANCE, PUSH_OFF)
    )
    return replace(
        step, stance_s=stance_s, contact_posture_s=contact_s, mid_stance_s=mid_s, push_off_s=push_s
    )


def _with_step_times(step: Step, before: Step, previous: Footfall) -> Step:
    step_time_s = step.contact_s - before.contact_s
    double_s = None if previous.stance_end_s is None else max(previous.stance_end_s - step.contact_s, 0.0)
    stride_time_s = None if before.step_time_s is None else step_time_s + before.step_time_s
    return replace(step, step_time_s=step_time_s, stride_time_s=stride_time_s, double_support_s=double_s)


def _with_footprint(step: Step, footfall: Footfall, view: Visibility) -> Step:
    x_m, y_m = map(nan_to_none, footfall.heel_m) if view.has_footprints else (None, None)
    clearance_m = None if view.why_no_size or footfall.outlier else footfall.clearance_m
    return replace(step, heel_x_m=x_m, heel_y_m=y_m, foot_clearance_m=clearance_m)


def _with_lengths(inputs: StepInputs, step: Step, pass_: DetectedPass, index: int) -> Step:
    view, line = inputs.view, pass_.lines[index]
    previous, current = pass_.footfalls[index - 1 : index + 1]
    moved_m = current.heel_m - previous.heel_m
    length_m = along(moved_m, line) * view.travel_scale
    sideways = view.shows_width(pass_.forward)
    outward = 1 if (step.side == "left") != pass_.backward else -1
    width_m = leftward(moved_m, line) * outward * view.size_scale if sideways else np.nan
    stride_m = np.nan
    if index > 1 and step.stride_time_s is not None:
        stride_m = float(along(current.heel_m - pass_.footfalls[index - 2].heel_m, line))
    hips_m = along(_centre_at(inputs.motion, current) - _centre_at(inputs.motion, previous), line)
    unplaced = NO_FOOT_FLAT if np.isnan(length(moved_m)) else None
    has_toe_out = view.trust.has_depth and not pass_.backward
    toe_out_deg = bearing_deg(current.axis_m, line) * outward if has_toe_out else np.nan
    step = replace(
        step,
        toe_out_deg=nan_to_none(float(toe_out_deg)),
        step_length_m=nan_to_none(float(length_m)),
        step_width_m=nan_to_none(float(width_m)),
        step_distance_m=nan_to_none(float(np.hypot(length_m, width_m))),
        stride_length_m=nan_to_none(stride_m * view.travel_scale),
        hip_travel_m=nan_to_none(float(hips_m * view.travel_scale)),
        missing=view.why_no_travel or unplaced or (view.why_no_size if sideways else SIDE_VIEW),
    )
    footfalls = pass_.footfalls[max(index - 2, 0) : index + 1]
    return with_length_bounds(step, inputs.motion, footfalls, line, view.travel_scale)


def _centre_at(motion: Motion, footfall: Footfall) -> Floats:
    near = motion.span(footfall.contact_s - 0.02, footfall.contact_s + 0.02)
    return np.array([np.interp(footfall.contact_s, motion.time_s[near], x) for x in motion.centre_m[near].T])


def _with_sway(inputs: StepInputs, step: Step) -> Step:
    if step.stride_time_s is None:
        return step
    sway_m = inputs.sway_m[inputs.motion.span(step.contact_s - step.stride_time_s, step.contact_s)]
    range_m, rms_m = float(np.ptp(sway_m)), np.sqrt(np.mean(sway_m**2))
    return replace(step, sway_range_m=nan_to_none(range_m), sway_rms_m=nan_to_none(rms_m))


def _with_symmetry(step: Step, following: Step) -> Step:
    if step.step_length_m is None or following.step_length_m is None:
        return step
    return replace(step, step_symmetry_m=abs(step.step_length_m) - abs(following.step_length_m))
