"""Which steps are not steady-state walking, and why. They stay in the table and out of the means."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median_high, median_low

import numpy as np

from kinectgait.core.arrays import Floats, Mask, length, runs
from kinectgait.core.skeleton import SIDES
from kinectgait.gait.events.passes import MIN_FOOTFALLS, DetectedPass
from kinectgait.gait.events.path import BodyPath
from kinectgait.gait.measures.steps import NO_PREVIOUS
from kinectgait.gait.motion import Motion
from kinectgait.gait.signals import along, samples
from kinectgait.gait.walk import Step

START, STOP, TURN, PAUSE, BACKWARD = "start", "stop", "turn", "pause", "backward"
SLOW_SHARE = 0.5  # of the pass's speed: slower at its edge, and the walker was starting or stopping
STEADY_SHARE = 0.8  # a start or a stop lasts while the steps are slower than this
MAX_UNSTEADY_STEPS = 3  # a longer slowing is how this person walks
PAUSE_RATIO = 2.5  # of the slower foot's usual step time, or time on both feet
MIN_HALT_S = 0.8
CLOSING_MARGIN_M = 0.03
HALTED = "the same foot stepped first after a halt"
IRREGULAR, UNRELIABLE = "irregular", "unreliable"
SHORT_SHARE, QUICK_SHARE = 0.6, 0.75
SHORT_MARGIN_M = 0.08  # so that the scatter of a shuffle is never cut
MAX_IRREGULAR_STEPS = 2  # a longer run of them is festination, and stays in the means
BEYOND_S = 0.2
MIN_STEADY_STEPS = 2  # one of each foot


def mark_unsteady(
    motion: Motion, path: BodyPath, pass_: DetectedPass, steps: Sequence[Step], turns_at: tuple[bool, bool]
) -> list[Step]:
    """Exclude one pass's starts, stops and pauses. `turns_at`: whether a turn precedes and follows it."""
    if pass_.backward:
        return [replace(step, excluded=BACKWARD) for step in steps]
    usual_m_s = path.typical_speed_m_s(pass_.span)
    slow = ~(_hip_speeds_m_s(motion, pass_, steps) >= STEADY_SHARE * usual_m_s)
    opening = TURN if turns_at[0] else _edge_reason(path, pass_.span.start, -1, usual_m_s, START)
    closing = TURN if turns_at[1] else _edge_reason(path, pass_.span.stop - 1, 1, usual_m_s, STOP)
    if not closing and _closing_steps(steps)[-1] and pass_.footfalls[-1].stance_end_s is None:
        closing = STOP  # just as the recording ended
    reasons = _pauses(motion, steps)
    if opening and closing and len(steps) < MIN_FOOTFALLS:
        slow[:] = True  # no room to get going
    if closing:
        count = max(_leading_count(slow[::-1]), 1 if closing == STOP else 0)
        reasons[len(steps) - count :] = [closing] * count
    if opening:
        count = 1 + _leading_count(slow[1:])
        reasons[:count] = [opening] * count
    return [
        replace(
            step,
            excluded=reason or (UNRELIABLE if footfall.outlier else None),
            missing=HALTED if (reason, step.missing) == (PAUSE, NO_PREVIOUS) else step.missing,
        )
        for step, reason, footfall in zip(steps, reasons, pass_.footfalls, strict=True)
    ]


def mark_irregular(steps: Sequence[Step]) -> list[Step]:
    """Exclude a lone step far shorter and quicker than that foot's others: a stumble or an error."""
    irregular = np.zeros(len(steps), bool)
    lengths_m, times_s = np.array([(step.step_length_m, step.step_time_s) for step in steps], float).T
    sides, passes = np.array([step.side for step in steps]), np.array([step.pass_number for step in steps])
    counted = np.array([not step.excluded for step in steps])
    share = np.where(np.isnan(lengths_m), SHORT_SHARE, QUICK_SHARE)  # time alone must say more
    # Pass by pass, since the foot that leads can change at a turn.
    for side, number in set(zip(sides, passes, strict=True)):
        in_any_pass = counted & (sides == side)
        own = in_any_pass & (passes == number) & np.isfinite(times_s)
        peers = own if own.sum() > 1 else in_any_pass
        long = lengths_m >= SHORT_SHARE * _upper_median(lengths_m[peers]) - SHORT_MARGIN_M
        irregular |= own & ~long & (times_s < share * _upper_median(times_s[peers]))
    for run in runs(irregular):
        irregular[run] = run.stop - run.start <= MAX_IRREGULAR_STEPS
    irregular[1:] |= irregular[:-1].copy()  # the next is measured from it
    return [
        replace(step, excluded=step.excluded or IRREGULAR) if out else step
        for step, out in zip(steps, irregular, strict=True)
    ]


def too_few_steady(steps: Sequence[Step]) -> bool:
    return _steady_count(steps) < MIN_STEADY_STEPS


def readmit(steps: Sequence[Step]) -> list[Step]:
    """Count a pass's steps that start or turn; and, only if that leaves none, all its others."""
    result = [_counted(step) if step.excluded in (START, TURN) else step for step in steps]
    return result if _steady_count(result) else [_counted(step) for step in steps]


def _upper_median(values: Floats) -> float:
    """The median, but the greater of two middle values: a short pass may give a foot only two steps."""
    known = values[np.isfinite(values)]
    return float(median_high(known)) if len(known) else np.nan


def _counted(step: Step) -> Step:
    return step if step.pass_number is None or step.excluded == UNRELIABLE else replace(step, excluded=None)


def _steady_count(steps: Sequence[Step]) -> int:
    return sum(step.step_time_s is not None and not step.excluded for step in steps)


def _hip_speeds_m_s(motion: Motion, pass_: DetectedPass, steps: Sequence[Step]) -> Floats:
    """The hips' mean forward speed during each step."""
    contacts_s = np.array([step.contact_s for step in steps])
    times_s = np.array([step.step_time_s or motion.step_period_s for step in steps])
    now_m, before_m = (motion.centre_m[motion.nearest(at_s)] for at_s in (contacts_s, contacts_s - times_s))
    return along(now_m - before_m, pass_.forward) / times_s


def _edge_reason(path: BodyPath, index: int, sign: int, usual_m_s: float, reason: str) -> str | None:
    """`reason`, unless the walk runs on out of view at this end."""
    beyond = index + sign * samples(BEYOND_S)
    in_view = 0 <= beyond < len(path.velocity_m_s) and np.isfinite(path.velocity_m_s[beyond, 0])
    return reason if in_view or length(path.velocity_m_s[index]) < SLOW_SHARE * usual_m_s else None


def _leading_count(mask: Mask) -> int:
    return int(np.cumprod(mask[:MAX_UNSTEADY_STEPS]).sum())


def _pauses(motion: Motion, steps: Sequence[Step]) -> list[str | None]:
    """`PAUSE` for a step with a halt, the next (whose stride holds it too), and a closing step before."""
    standing_s = np.full(len(steps), np.nan)
    for index, (before, step) in enumerate(pairwise(steps), 1):
        if step.toe_off_s and all(
            motion.foot_seen(s, motion.span(before.contact_s, step.toe_off_s)).all() for s in SIDES
        ):
            standing_s[index] = step.toe_off_s - before.contact_s
    times_s = np.array([step.step_time_s for step in steps], float)
    halted = times_s > PAUSE_RATIO * _slower_side_median(steps, times_s)
    halted |= standing_s > max(PAUSE_RATIO * _slower_side_median(steps, standing_s), MIN_HALT_S)
    out = halted | np.append(False, halted[:-1]) | (np.append(halted[1:], False) & _closing_steps(steps))
    return [PAUSE if one else None for one in out]


def _slower_side_median(steps: Sequence[Step], values: Floats) -> float:
    """The greater of the two feet's usual values: in a step-to gait, every second step waits."""
    sides = np.array([step.side for step in steps])
    known = [values[(sides == side) & np.isfinite(values)] for side in SIDES]
    return float(max((median_low(own) for own in known if len(own)), default=np.nan))


def _closing_steps(steps: Sequence[Step]) -> Mask:
    """Steps far shorter than that foot's others, such as one that only brings the feet together."""
    lengths_m = np.array([step.step_length_m for step in steps], float)
    sides = np.array([step.side for step in steps])
    usual_m = {side: _upper_median(lengths_m[sides == side]) for side in SIDES}
    return lengths_m < np.array([SHORT_SHARE * usual_m[side] - CLOSING_MARGIN_M for side in sides])
