"""A walk's warnings: what the reader should know, and how to record it better."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import Skeleton
from kinectgait.gait.events.passes import DetectedPass
from kinectgait.gait.measures.exclusions import BACKWARD, IRREGULAR, PAUSE, START, STOP, UNRELIABLE
from kinectgait.gait.measures.steps import NO_PREVIOUS, OUTLIER
from kinectgait.gait.measures.visibility import Visibility
from kinectgait.gait.walk import Step, Summary

STRIDES_FOR_MEANS = 10
STRIDES_FOR_VARIABILITY = 50
COUNT_CODES = ("few_strides", "few_strides_for_variability")
MAX_SPEED_MISMATCH = 0.15
MIN_GOOD_RATE_HZ = 20.0
SHORT_STEP_M = 0.15
CROSSED_M = -0.02

RUNNING = Notice(
    "running",
    "This is running: both feet leave the ground. Its timing is given, but norms for walking do not apply.",
)
SHORT_PASS = Notice(
    "short_pass",
    "No pass was long enough for steady walking, so the means include steps that start, stop or turn. "
    "Start the walk 2 m before the camera's view and end it 2 m after.",
)
UNSCALED = Notice(
    "no_scale", "Lengths and speeds are empty, as the walker's height is unknown. Give --height."
)
MOVING_CAMERA = Notice(
    "moving_camera", "The camera moved, so only timing and angles are given. Put it on a tripod or a table."
)
NO_LEG_ANGLES = Notice(
    "no_leg_angles",
    "Plain video does not show leg angles from the front or the back, so they are empty on such passes. "
    "Film from the side for them.",
)
NO_SYMMETRY = Notice(
    "no_symmetry",
    "From the front or the back, plain video can make even steps look uneven, or hide a limp, so left is not "
    "compared with right on such passes. Trust the means, not single steps or their spread. "
    "Film from the side for those.",
)
NO_SIDEWAYS = Notice(
    "no_sideways_measures",
    "Plain video shows step width, trunk lean, sway and arm spread only from the front or the back, so they "
    "are empty on other passes. Film along the walk for them.",
)
NO_FAR_SIDE = Notice(
    "no_trunk_measures",
    "From the side, the far shoulder and arm are hidden, so trunk lean, sway, arm spread and balance "
    "reactions are empty on such passes. Record a walk toward the camera for them.",
)
CROSSED = Notice(
    "feet_cross",
    "The mean step width is negative. Unless the walker's feet do cross over, left and right are exchanged: "
    "check that the recording is not mirrored.",
)
NO_TREADMILL = Notice("belt_speed_unused", "No treadmill was recognised, so --belt-speed was not used.")


def count_notices(summary: Summary) -> tuple[Notice, ...]:
    """A notice if the summary has too few strides for its means or its variability."""
    strides = summary.spread["stride_time_s"].count
    counted = f"{strides} stride{'' if strides == 1 else 's'}"
    if strides < STRIDES_FOR_MEANS:
        need = f"Means need about {STRIDES_FOR_MEANS} and variability about {STRIDES_FOR_VARIABILITY}"
        return (Notice("few_strides", f"Only {counted} could be counted. {need}: record more passes."),)
    if strides < STRIDES_FOR_VARIABILITY:
        need = f"Variability needs about {STRIDES_FOR_VARIABILITY}: record more passes before relying on it."
        return (Notice("few_strides_for_variability", f"{counted} are enough for means. {need}"),)
    return ()


def view_notices(skeleton: Skeleton, passes: Sequence[DetectedPass], view: Visibility) -> Iterator[Notice]:
    """Notices of the measures that this recording setup cannot give."""
    if not view.trust.grounded:
        yield MOVING_CAMERA
    elif view.belt:
        yield _treadmill(view, view.belt.speed_m_s)
    elif not view.trust.scaled:
        yield UNSCALED
    if view.belt_speed_m_s and not view.belt:
        yield NO_TREADMILL
    if not all(view.shows_legs(pass_.forward) for pass_ in passes):
        yield from (NO_LEG_ANGLES, NO_SYMMETRY)
    if not all(view.shows_width(pass_.forward) for pass_ in passes):
        yield NO_SIDEWAYS
    elif not all(view.shows_trunk(pass_.forward) for pass_ in passes):
        yield NO_FAR_SIDE
    rate_hz = 1 / np.median(np.diff(skeleton.time_s))
    if rate_hz < MIN_GOOD_RATE_HZ:
        advice = "Foot contact and toe-off are less exact: record at 30 or more."
        yield Notice("low_frame_rate", f"The recording has {rate_hz:.0f} frames a second. {advice}")


def step_notices(steps: Sequence[Step], summary: Summary) -> Iterator[Notice]:
    """Notices of lost, excluded or implausible steps."""
    first_contacts_s = set({step.pass_number: step.contact_s for step in reversed(steps)}.values())
    lost = [s for s in steps if s.missing in (NO_PREVIOUS, OUTLIER) and s.excluded in (None, UNRELIABLE)]
    if breaks := [step for step in lost if step.contact_s not in first_contacts_s]:
        advice = "Keep both feet in view, with nothing between them and the camera."
        yield Notice(
            "steps_unseen", f"A foot was not seen well enough to measure {_listed(breaks)}. {advice}"
        )
    restarts = [
        after for before, after in pairwise(steps) if (before.excluded, after.excluded) == (STOP, START)
    ]
    if paused := sorted([*restarts, *(s for s in steps if s.excluded == PAUSE)], key=lambda s: s.contact_s):
        yield Notice("pause", f"The walker halted. The means leave out {_listed(paused)}.")
    if irregular := [step for step in steps if step.excluded == IRREGULAR]:
        why = "a step there was far shorter and quicker than the others. Look at the recording for a stumble."
        yield Notice("irregular_steps", f"The means leave out {_listed(irregular)}: {why}")
    if any(step.excluded == BACKWARD for step in steps):
        yield Notice("backward", "The means leave out a pass that was walked backward.")
    if summary.step_length_m is not None and summary.step_length_m < SHORT_STEP_M:
        advice = "The smallest can be missed: check the count, and record close to the camera."
        yield Notice("short_steps", f"The steps average {100 * summary.step_length_m:.0f} cm. {advice}")
    if summary.step_width_m is not None and summary.step_width_m < CROSSED_M:
        yield CROSSED
    hips_m_s, feet_m_s = summary.speed_m_s, summary.step_speed_m_s
    if hips_m_s and feet_m_s and abs(feet_m_s / hips_m_s - 1) > MAX_SPEED_MISMATCH:
        yield Notice(
            "speed_mismatch",
            f"The hips give {hips_m_s:.2f} m/s and the steps {feet_m_s:.2f} m/s, so one is poorly measured. "
            "Record a longer pass with the whole body in view.",
        )


def _listed(steps: Sequence[Step], most: int = 4) -> str:
    listed = ", ".join(f"{step.contact_s:.1f}" for step in steps[:most])
    more = f" and {len(steps) - most} more" if len(steps) > most else ""
    return f"the step{'s' if len(steps) > 1 else ''} at {listed} s{more}"


def _treadmill(view: Visibility, seen_m_s: float) -> Notice:
    seen = f" The planted feet move at about {seen_m_s:.2f} m/s." if view.trust.scaled else ""
    if not view.belt_speed_m_s:
        advice = "Timing is given; for lengths and speed, give --belt-speed in m/s."
        return Notice("treadmill", f"The walker stays in place, as on a treadmill. {advice}{seen}")
    text = f"This is a treadmill: lengths rest on the given belt speed of {view.belt_speed_m_s:.2f} m/s."
    if seen and abs(seen_m_s / view.belt_speed_m_s - 1) > MAX_SPEED_MISMATCH:
        text += f"{seen} Check that the speed is in m/s, not km/h."
    return Notice("treadmill", text)
