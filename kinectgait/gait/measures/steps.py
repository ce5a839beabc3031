"""The measures of each step, from successive footfalls."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from kinectgait.core.arrays import Floats, Ints, length
from kinectgait.core.skeleton import SIDES, Side
from kinectgait.gait.events.footfalls import Footfall
from kinectgait.gait.events.passes import Lane, is_step
from kinectgait.gait.events.postures import CONTACT, MID_STANCE, PUSH_OFF, UNKNOWN
from kinectgait.gait.measures.bounds import event_sd_s, with_length_bounds, with_time_bounds
from kinectgait.gait.measures.visibility import SIDE_VIEW, Visibility
from kinectgait.gait.motion import Motion
from kinectgait.gait.signals import along, bearing_deg, known, leftward, samples
from kinectgait.gait.walk import Step

MAX_UNSEEN_S = 0.4  # a foot hidden for longer could have come down unseen
NO_PREVIOUS = "the footfall before it was not seen"
NO_PLACE = "the foot was not seen flat on the floor"
DOUBTED = "the foot was not tracked reliably"
TURNING = "a turn has no line to measure along"


@dataclass(frozen=True, eq=False)
class StepInputs:
    """What steps are measured from. Every array has a value for each sample of `motion`."""

    motion: Motion
    postures: Mapping[Side, Ints]
    sway_m: Floats
    shown: Visibility


def timed_steps(inputs: StepInputs, footfalls: Sequence[Footfall]) -> list[Step]:
    """A step for each footfall, with its times alone, as in a turn."""
    steps: list[Step] = []
    for previous, current in zip([None, *footfalls], footfalls, strict=False):
        step = _own_times(inputs, current)
        if (
            previous
            and is_step(inputs.motion, previous, current)
            and _watched(inputs.motion, previous, current)
        ):
            step = _joined_times(step, steps[-1], previous)
        sds_s = (event_sd_s(inputs.motion, one) for one in (current, previous or current))
        steps.append(with_time_bounds(step, *sds_s))
    return steps


def measured_steps(inputs: StepInputs, lane: Lane, number: int, timed: Sequence[Step]) -> list[Step]:
    """The timed steps of one pass, with their lengths added."""
    steps: list[Step] = []
    for index, step in enumerate(timed):
        step = _placed(replace(step, pass_number=number), lane.footfalls[index], inputs.shown)
        if step.step_time_s is None or index == 0:
            untimed = DOUBTED if lane.footfalls[index].doubted else NO_PREVIOUS
            step = replace(step, missing=untimed if step.step_time_s is None else TURNING)
        else:
            step = _with_sway(inputs, _with_lengths(inputs, step, lane, index))
        steps.append(step)
    return [*(_with_symmetry(*pair) for pair in pairwise(steps)), *steps[-1:]]


def _watched(motion: Motion, previous: Footfall, current: Footfall) -> bool:
    span = motion.span(previous.contact_s, current.contact_s)
    return all((~motion.foot_seen(side, span)).sum() <= samples(MAX_UNSEEN_S) for side in SIDES)


def _own_times(inputs: StepInputs, footfall: Footfall) -> Step:
    if footfall.doubted:
        return Step(pass_number=None, side=footfall.side, contact_s=footfall.contact_s, missing=DOUBTED)
    step = Step(
        pass_number=None,
        side=footfall.side,
        contact_s=footfall.contact_s,
        toe_off_s=footfall.toe_off_s,
        swing_s=known(footfall.swing_s),
        missing=TURNING,
    )
    if footfall.lift_s is None:
        return step
    stance_s = footfall.stance_s
    postures = inputs.postures[footfall.side][inputs.motion.span(footfall.contact_s, footfall.lift_s)]
    if not len(postures) or UNKNOWN in postures:
        return replace(step, stance_s=stance_s)
    contact_s, mid_s, push_s = (
        stance_s * float(np.mean(postures == p)) for p in (CONTACT, MID_STANCE, PUSH_OFF)
    )
    return replace(
        step, stance_s=stance_s, contact_posture_s=contact_s, mid_stance_s=mid_s, push_off_s=push_s
    )


def _joined_times(step: Step, before: Step, previous: Footfall) -> Step:
    step_time_s = step.contact_s - before.contact_s
    both_down_s = None if previous.lift_s is None else max(previous.lift_s - step.contact_s, 0.0)
    stride_time_s = None if before.step_time_s is None else step_time_s + before.step_time_s
    return replace(step, step_time_s=step_time_s, stride_time_s=stride_time_s, double_support_s=both_down_s)


def _placed(step: Step, footfall: Footfall, shown: Visibility) -> Step:
    x_m, y_m = map(known, footfall.place_m) if shown.places_known else (None, None)
    clearance_m = None if shown.why_no_size or footfall.doubted else footfall.clearance_m
    return replace(step, heel_x_m=x_m, heel_y_m=y_m, foot_clearance_m=clearance_m)


def _with_lengths(inputs: StepInputs, step: Step, lane: Lane, index: int) -> Step:
    shown, line = inputs.shown, lane.lines[index]
    previous, current = lane.footfalls[index - 1 : index + 1]
    moved_m = current.place_m - previous.place_m
    length_m = along(moved_m, line) * shown.travel_scale
    sideways = shown.shows_sideways(lane.forward)
    outward = 1 if (step.side == "left") != lane.backward else -1
    width_m = leftward(moved_m, line) * outward * shown.size_scale if sideways else np.nan
    stride_m = np.nan
    if index > 1 and step.stride_time_s is not None:
        stride_m = float(along(current.place_m - lane.footfalls[index - 2].place_m, line))
    hips_m = along(_centre_at(inputs.motion, current) - _centre_at(inputs.motion, previous), line)
    unplaced = NO_PLACE if np.isnan(length(moved_m)) else None
    toe_out_deg = (
        bearing_deg(current.axis_m, line) * outward if shown.trust.ranged and not lane.backward else np.nan
    )
    step = replace(
        step,
        toe_out_deg=known(float(toe_out_deg)),
        step_length_m=known(float(length_m)),
        step_width_m=known(float(width_m)),
        step_distance_m=known(float(np.hypot(length_m, width_m))),
        stride_length_m=known(stride_m * shown.travel_scale),
        hip_travel_m=known(float(hips_m * shown.travel_scale)),
        missing=shown.why_no_travel or unplaced or (shown.why_no_size if sideways else SIDE_VIEW),
    )
    footfalls = lane.footfalls[max(index - 2, 0) : index + 1]
    return with_length_bounds(step, inputs.motion, footfalls, line, shown.travel_scale)


def _centre_at(motion: Motion, footfall: Footfall) -> Floats:
    near = motion.span(footfall.contact_s - 0.02, footfall.contact_s + 0.02)
    return np.array([np.interp(footfall.contact_s, motion.time_s[near], x) for x in motion.centre_m[near].T])


def _with_sway(inputs: StepInputs, step: Step) -> Step:
    if step.stride_time_s is None:
        return step
    sway_m = inputs.sway_m[inputs.motion.span(step.contact_s - step.stride_time_s, step.contact_s)]
    return replace(
        step, sway_range_m=known(float(np.ptp(sway_m))), sway_rms_m=known(np.sqrt(np.mean(sway_m**2)))
    )


def _with_symmetry(step: Step, following: Step) -> Step:
    if step.step_length_m is None or following.step_length_m is None:
        return step
    return replace(step, step_symmetry_m=abs(step.step_length_m) - abs(following.step_length_m))
