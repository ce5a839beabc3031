"""Ground that moves in the skeleton's frame: a treadmill's belt, or the floor under a moving camera.

The stance foot's velocity measures that movement. Subtracting it leaves ordinary overground walking.
"""

from dataclasses import dataclass

import numpy as np

from kinectgait.core.arrays import Floats, Mask, length, runs, unit
from kinectgait.core.skeleton import SIDES, Side
from kinectgait.core.smoothing import moving_median
from kinectgait.gait.motion import Motion
from kinectgait.gait.signals import along, derivative, low_pass, nan_mean, nan_median, samples

STRIDE_WINDOW_S = 2.0  # holds a whole stride of all but the slowest walks
MIN_BELT_M_S = 0.12  # treadmills start at about 0.5 km/h
MIN_BELT_S = 1.5
MID_STANCE_SHARE = 0.6  # of the feet's RMS lead: about the middle third of a stance
SLIP_WINDOW_S = 1.0  # of mid-stance samples, so about three strides
SLIP_SMOOTHING_S = 0.3
MAX_DRIFT = 0.5  # of the belt's speed: on a treadmill the hips stay put
MIN_ANTIPHASE = 0.4  # the feet's negative correlation along the walk; jitter gives 0


@dataclass(frozen=True, eq=False)
class Belt:
    velocity_m_s: Floats  # (samples, 2): the walker's over the belt; 0 while it does not carry them
    speed_m_s: float  # its usual speed, in the skeleton's metres


def floor_velocity(motion: Motion) -> Floats:
    """The velocity to add to every joint so that the stance foot is stationary."""
    forward = _swing_direction(motion)
    return np.asarray(np.nan_to_num(forward * _slip_m_s(motion, forward)[:, None]))


def find_belt(motion: Motion) -> Belt | None:
    """The treadmill belt, if most of the recording's steps are taken on one."""
    forward = _swing_direction(motion)
    slip_m_s = _slip_m_s(motion, forward)
    drift_m_s = length(low_pass(derivative(motion.centre_m), STRIDE_WINDOW_S / 2))
    on_belt = (slip_m_s > MIN_BELT_M_S) & (drift_m_s < MAX_DRIFT * slip_m_s)
    on_belt &= _feet_in_antiphase(motion, forward)
    for run in runs(on_belt):
        on_belt[run] = run.stop - run.start >= samples(MIN_BELT_S)
    if slip_m_s[on_belt].sum() <= np.nansum(drift_m_s[~on_belt]):
        return None
    heading = unit(forward[on_belt].sum(0))
    seen = np.isfinite(slip_m_s)  # the belt runs on while a foot is hidden
    speed_m_s = np.interp(motion.time_s, motion.time_s[seen], np.where(on_belt, slip_m_s, 0)[seen])
    return Belt(speed_m_s[:, None] * heading, nan_median(slip_m_s[on_belt]))


def _swing_direction(motion: Motion) -> Floats:
    """The forward direction: the higher foot's velocity relative to the lower, whatever the body faces."""
    higher_m = nan_mean(motion.foot("left")[:2, :, 2] - motion.foot("right")[:2, :, 2])
    higher_m -= low_pass(higher_m, STRIDE_WINDOW_S)
    faster_m_s = motion.foot_velocity_m_s["left"] - motion.foot_velocity_m_s["right"]
    return unit(low_pass(higher_m[:, None] * faster_m_s, STRIDE_WINDOW_S / 2))


def _slip_m_s(motion: Motion, forward: Floats) -> Floats:
    """The stance foot's backward speed, read in mid-stance, when even a runner's foot is flat."""
    speeds_m_s = np.array([along(motion.foot_velocity_m_s[side], forward) for side in SIDES])
    leads_m = np.array([_lead_m(motion, side, forward, motion.centre_m) for side in SIDES])
    stance_foot = np.argmin(speeds_m_s, 0), np.arange(len(forward))
    sweep_m = np.sqrt(low_pass(nan_mean(leads_m**2), STRIDE_WINDOW_S / 2))
    mid_stance = (abs(leads_m[stance_foot]) < MID_STANCE_SHARE * sweep_m) & np.isfinite(speeds_m_s).all(0)
    if not mid_stance.any():
        return np.full(len(forward), np.nan)
    read_m_s = -moving_median(speeds_m_s[stance_foot][mid_stance], samples(SLIP_WINDOW_S))
    slip_m_s = low_pass(np.interp(motion.time_s, motion.time_s[mid_stance], read_m_s), SLIP_SMOOTHING_S)
    return np.where(np.isfinite(speeds_m_s).all(0), slip_m_s, np.nan)


def _lead_m(motion: Motion, side: Side, forward: Floats, origin_m: Floats | float) -> Floats:
    """How far a foot is ahead of its usual place."""
    foot_m = nan_mean(motion.foot(side)[..., :2]) - origin_m
    return along(foot_m - low_pass(foot_m, STRIDE_WINDOW_S / 2), forward)


def _feet_in_antiphase(motion: Motion, forward: Floats) -> Mask:
    """Whether one foot is ahead of its usual place while the other is behind its own."""
    left, right = (_lead_m(motion, side, forward, 0.0) for side in SIDES)
    opposed, power = (low_pass(x, STRIDE_WINDOW_S / 2) for x in (-left * right, (left**2 + right**2) / 2))
    return np.asarray(opposed > MIN_ANTIPHASE * power)
