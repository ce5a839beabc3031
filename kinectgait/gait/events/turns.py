"""Turn detection between straight bouts, and trimming each bout to its straight walking."""

from dataclasses import replace
from itertools import product

import numpy as np

from kinectgait.core.arrays import Floats, Mask, length, unit
from kinectgait.core.skeleton import SIDES
from kinectgait.gait.events.path import BodyPath, StraightBout
from kinectgait.gait.motion import Motion
from kinectgait.gait.signals import along, bearing_deg, leftward, low_pass, samples
from kinectgait.gait.walk import Turn

MIN_TURN_DEG = 30.0
MAX_TURN_STEPS = 30  # a person with Parkinson's disease can take twenty
MAX_FACING_ERROR_DEG = 70.0
TURNING_SHARE = 0.55  # of a pass's speed: next to a turn, slower travel belongs to the turn
TURNED_DEG = 40.0  # and so does travel with the body turned this far
MAX_LEAD_IN_STEPS = 2.0
STILL_M_S = 0.12
STILL_SMOOTHING_S = 0.15


def find_turns(
    motion: Motion, path: BodyPath, bouts: list[StraightBout], backward: list[bool], stepping: Mask
) -> tuple[list[StraightBout], list[Turn]]:
    """The bouts without the turning and standing at their ends, and the turns between them."""
    feet_m_s = [length(low_pass(motion.foot_velocity_m_s[side], STILL_SMOOTHING_S)) for side in SIDES]
    feet_moving, turns = stepping | (np.maximum(*feet_m_s) > STILL_M_S), []  # feet also pivot in a turn
    kept = [replace(bout, span=_trim_standing(motion, bout.span, stepping)) for bout in bouts]
    for index in range(1, len(kept)):
        before, after = kept[index - 1 : index + 1]
        gap = slice(before.span.stop - 1, after.span.start + 1)
        reverses = backward[index] != backward[index - 1]  # the travel, without the body
        angle_deg = float(bearing_deg(-after.forward if reverses else after.forward, before.forward))
        in_time = gap.stop - gap.start <= samples(MAX_TURN_STEPS * motion.step_period_s)
        if abs(angle_deg) < MIN_TURN_DEG or not in_time or np.isnan(path.velocity_m_s[gap]).any():
            continue
        start = before.span.stop - _turning_samples(motion, path, before, -1)
        stop = after.span.start + _turning_samples(motion, path, after, 1)
        kept[index - 1] = replace(before, span=slice(before.span.start, start))
        kept[index] = replace(after, span=slice(stop, after.span.stop))
        span = slice(start - 1, stop + 1)
        angle_deg = _signed_angle_deg(angle_deg, motion.facing[span], path.velocity_m_s[span])
        span = _trim_standing(motion, span, feet_moving)
        start_s, end_s = map(float, motion.time_s[[span.start, span.stop - 1]])
        turns.append(Turn(start_s=start_s, end_s=end_s, angle_deg=angle_deg))
    edges_s = {time_s for turn in turns for time_s in (turn.start_s, turn.end_s)}
    for index, sign in product(range(len(kept)), (1, -1)):
        kept[index], end_turn = _split_end_turn(motion, path, kept[index], sign, edges_s)
        turns += end_turn
    return kept, sorted(turns, key=lambda turn: turn.start_s)


def _split_end_turn(
    motion: Motion, path: BodyPath, bout: StraightBout, sign: int, edges_s: set[float]
) -> tuple[StraightBout, list[Turn]]:
    """Split off an about-turn that no other bout follows, as when someone turns to sit down."""
    span = bout.span
    inward = np.arange(span.start, span.stop)[::sign]
    facing = motion.facing[inward]
    ahead = facing @ unit(np.nansum(facing, 0))
    # A walker who goes on out of view has not turned, whatever the tracker makes of the last frames.
    beyond = inward[0] - sign * samples(motion.step_period_s)
    stays = 0 <= beyond < len(motion.time_s) and (
        length(path.velocity_m_s[beyond]) < TURNING_SHARE * path.typical_speed_m_s(span)
    )
    count = int(np.cumprod(ahead < np.cos(np.radians(TURNED_DEG))).sum())
    if not (stays and ahead[0] < 0 and count < len(inward) / 2) or motion.time_s[inward[0]] in edges_s:
        return bout, []
    swept_deg = sign * np.sum(bearing_deg(facing[1 : count + 1], facing[:count]))
    start_s, end_s = sorted(map(float, motion.time_s[inward[[0, count]]]))
    straight = slice(int(inward[count:].min()), int(inward[count:].max()) + 1)
    turn = Turn(start_s=start_s, end_s=end_s, angle_deg=float(np.nan_to_num(swept_deg)))
    return replace(bout, span=straight), [turn]


def _trim_standing(motion: Motion, span: slice, stepping: Mask) -> slice:
    """The span without standing at its ends: rising or settling moves the hips, but is not walking."""
    moving, period = span.start + np.flatnonzero(stepping[span]), samples(motion.step_period_s)
    if not len(moving):
        return span
    first, last = int(moving[0]), int(moving[-1])
    start = first if first - span.start > period else span.start
    return slice(start, last + period // 2 if span.stop - last > period else span.stop)


def _turning_samples(motion: Motion, path: BodyPath, bout: StraightBout, sign: int) -> int:
    """How many samples at a bout's start (`sign` 1) or end (-1) belong to the turn there."""
    span = bout.span
    most = min(samples(MAX_LEAD_IN_STEPS * motion.step_period_s), (span.stop - span.start) // 3)
    slow = along(path.velocity_m_s[span], bout.forward) < TURNING_SHARE * path.typical_speed_m_s(span)
    turned = np.abs(leftward(motion.facing[span], bout.forward)) > np.sin(np.radians(TURNED_DEG))
    return int(np.cumprod((slow | turned)[::sign][:most]).sum())


def _signed_angle_deg(angle_deg: float, facing: Floats, velocity_m_s: Floats) -> float:
    """The turn's angle, signed by the body's rotation or else its path's: two headings are ambiguous."""
    for directions in (facing, velocity_m_s):
        swept_deg = np.sum(bearing_deg(directions[1:], directions[:-1]))
        for candidate_deg in (angle_deg, angle_deg - np.copysign(360, angle_deg)):
            if abs(swept_deg - candidate_deg) < MAX_FACING_ERROR_DEG:
                return float(candidate_deg)
    return angle_deg
