"""Swing detection by foot velocity. A swing's two ends are the gait events: toe-off and foot contact.

A swing is found by speed, not height, since a shuffling foot never leaves the floor: it is where
a foot outruns both the body and the other foot. Every threshold is a share of the walk's own speeds.
"""

from dataclasses import dataclass

import numpy as np

from kinectgait.core.arrays import Floats, Mask, length, runs
from kinectgait.core.skeleton import OTHER, SIDES, Side
from kinectgait.gait.events.path import BodyPath
from kinectgait.gait.motion import Motion
from kinectgait.gait.signals import RATE_HZ, along, samples

# A landing foot decelerates evenly. Contact is extrapolated from its fall between these shares of its peak
# speed, since the last of the fall is lost in tracking noise.
BRAKING_SHARES = (0.6, 0.3)
EXTRAPOLATION = 0.4  # of the time between those two
CONTACT_DELAY_S = 0.018  # after that; all three are from laboratories' labelled strikes
MAX_DELAY_S = 0.08
TOE_OFF_RATIO = 1.3  # of the body's speed: the heel and the ankle are well under way before the toe leaves
TOE_OFF_SHARES = (0.22, 0.5)  # of the swing's peak speed: the limits of that threshold
MIN_SWING_M_S = 0.15  # a foot slower than this is not swinging, however slow the body
MIN_STANCE_S = 0.12  # a shorter halt is a hesitation within one swing
MAX_MERGE_STEPS = 0.45  # and so is one this short, if the other foot stays where it is
SLIDE_SHARE = 0.3  # of a neighbouring swing's gain: a smaller move of the same foot is a slide in stance
MIN_SWING_S = 0.1  # shorter lifts are tracking noise, even in a shuffle
MIN_GAIN_M = 0.025  # a swing's gain is its forward travel relative to the other foot
MIN_GAIN_S = 0.3  # the same as time at the body's speed; a whole swing gains about a second's travel
MIN_PARTIAL_GAIN_S = 0.06  # for a swing of which only one end was seen
MIN_TURNING_GAIN_M = 0.08  # without a direction to measure along, noise looks like travel
EVENT_SEARCH_STEPS = 0.5  # from the fast part of a swing to either end of it


@dataclass(frozen=True)
class Swing:
    side: Side
    span: slice  # the samples in which it was seen
    toe_off_s: float | None  # None where that end was not seen
    contact_s: float | None


@dataclass(frozen=True, eq=False)
class _Speeds:
    foot_m_s: Floats
    other_m_s: Floats
    body_m_s: Floats
    straight: Mask

    def gain_m(self, burst: slice) -> float:
        return float(np.sum(self.foot_m_s[burst] - np.maximum(self.other_m_s[burst], 0)) / RATE_HZ)


def find_swings(motion: Motion, path: BodyPath) -> list[Swing]:
    """The swings of both feet, in the order in which they end."""
    speeds, seated = _speeds(motion, path), motion.seated()
    bursts = {
        side: [(seen, _bursts(speeds[side], seen, seated)) for seen in runs(motion.foot_seen(side))]
        for side in SIDES
    }
    swings = []
    for side in SIDES:
        other_moves = ~motion.foot_seen(OTHER[side])
        for _, found in bursts[OTHER[side]]:
            other_moves[[(burst.start + burst.stop) // 2 for burst in found]] = True
        for seen, found in bursts[side]:
            whole = _merged(speeds[side], found, other_moves, samples(MAX_MERGE_STEPS * motion.step_period_s))
            swings += [_swing(motion, side, speeds[side], burst, seen) for burst in whole]
    return sorted(swings, key=lambda swing: swing.span.stop)


def _speeds(motion: Motion, path: BodyPath) -> dict[Side, _Speeds]:
    forward = np.full(path.velocity_m_s.shape, np.nan)
    for bout in path.bouts:
        forward[bout.span] = bout.forward
    straight = np.isfinite(forward[:, 0])
    feet_m_s = {
        side: np.where(straight, along(velocity, forward), length(velocity))
        for side, velocity in motion.foot_velocity_m_s.items()
    }
    body_m_s = np.nan_to_num(length(path.velocity_m_s))
    return {s: _Speeds(feet_m_s[s], np.nan_to_num(feet_m_s[OTHER[s]]), body_m_s, straight) for s in SIDES}


def _bursts(speeds: _Speeds, seen: slice, seated: Mask) -> list[slice]:
    """Candidate swings: spans in which the foot is faster than the body, and gains on the other foot."""
    fast = speeds.foot_m_s[seen] > np.maximum(speeds.body_m_s[seen], MIN_SWING_M_S)
    for halt in runs(~fast):
        if halt.start > 0 and halt.stop < len(fast) and halt.stop - halt.start < samples(MIN_STANCE_S):
            fast[halt] = True
    bursts = [slice(seen.start + run.start, seen.start + run.stop) for run in runs(fast)]
    return [burst for burst in bursts if _gains_ground(speeds, burst, seen) and not seated[burst].all()]


def _gains_ground(speeds: _Speeds, burst: slice, seen: slice) -> bool:
    partial = burst.start == seen.start or burst.stop == seen.stop
    min_m = MIN_GAIN_M if speeds.straight[burst].any() else MIN_TURNING_GAIN_M
    gain_s = MIN_PARTIAL_GAIN_S if partial else MIN_GAIN_S
    needed_m = max(min_m, gain_s * float(speeds.body_m_s[burst].mean()))
    return speeds.gain_m(burst) >= needed_m and (partial or burst.stop - burst.start >= samples(MIN_SWING_S))


def _merged(speeds: _Speeds, bursts: list[slice], other_moves: Mask, max_gap: int) -> list[slice]:
    """Resolve successive bursts of one foot: merge a hesitation in swing, and drop a slide in stance."""
    kept = bursts[:1]
    for burst in bursts[1:]:
        before = kept[-1]
        lesser, greater = sorted((before, burst), key=speeds.gain_m)
        if other_moves[(before.start + before.stop) // 2 : (burst.start + burst.stop) // 2].any():
            kept.append(burst)
        elif speeds.gain_m(lesser) < SLIDE_SHARE * speeds.gain_m(greater):
            kept[-1] = greater
        elif burst.start - before.stop <= max_gap:
            kept[-1] = slice(before.start, burst.stop)
        else:
            kept.append(burst)
    return kept


def _swing(motion: Motion, side: Side, speeds: _Speeds, burst: slice, seen: slice) -> Swing:
    speed_m_s, window = speeds.foot_m_s, samples(EVENT_SEARCH_STEPS * motion.step_period_s)
    peak_m_s = float(speed_m_s[burst].max())
    first, last = burst.start + np.flatnonzero(speed_m_s[burst] >= BRAKING_SHARES[0] * peak_m_s)[[0, -1]]
    threshold_m_s = float(
        np.clip(TOE_OFF_RATIO * speeds.body_m_s[burst].mean(), *np.multiply(TOE_OFF_SHARES, peak_m_s))
    )
    before = _first_crossing(speed_m_s[max(first - window, seen.start) : first + 1][::-1], threshold_m_s)
    # A toe-off ends a stance. A foot that comes into sight in mid-swing may seem to stand for a moment.
    if before is not None and min(first - before, burst.start) - seen.start < samples(MIN_STANCE_S):
        before = None
    after = _contact_offset(speed_m_s[last : min(last + window, seen.stop)], peak_m_s)
    start = burst.start if before is None else int(np.ceil(first - before))
    stop = burst.stop if after is None else int(np.ceil(last + after))
    landed = after is not None and stop < len(speed_m_s)
    return Swing(
        side,
        slice(start, min(stop, seen.stop)),
        toe_off_s=None if before is None else motion.time_at(first - before),
        contact_s=motion.time_at(last + after) if landed else None,
    )


def _contact_offset(speed_m_s: Floats, peak_m_s: float) -> float | None:
    """The number of samples until a decelerating foot makes contact."""
    fast, slow = (_first_crossing(speed_m_s, share * peak_m_s) for share in BRAKING_SHARES)
    if fast is None or slow is None:
        return None
    return slow + min(EXTRAPOLATION * (slow - fast) + CONTACT_DELAY_S * RATE_HZ, MAX_DELAY_S * RATE_HZ)


def _first_crossing(speed_m_s: Floats, threshold_m_s: float) -> float | None:
    """The fractional sample at which the speed first falls below a threshold."""
    below = np.flatnonzero(speed_m_s < threshold_m_s)
    if not len(below):
        return None
    high, low = speed_m_s[below[0] - 1 : below[0] + 1]
    return float(below[0] - (threshold_m_s - low) / (high - low))
