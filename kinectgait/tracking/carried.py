"""Checking a carried phone's own path against the walker's feet: a planted foot does not move."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kinectgait.base.arrays import dot, length, unit
from kinectgait.notice import Notice
from kinectgait.skeleton import Skeleton
from kinectgait.tracking.fit.rounds import unplanted_m
from kinectgait.tracking.fit.state import State
from kinectgait.tracking.joints import FOOT, HIP, mid
from kinectgait.tracking.series import widened

FLAT, MIN_FLAT_FRAMES = 0.9, 10
WALKING_M_S = 0.2
TOLD_DRIFT = 0.03
STEP_S = 0.5
MAX_LURCH_M = 0.06  # within that time, of whichever heel or toe moves least


def with_path_checked(skeleton: Skeleton, states: Sequence[State]) -> Skeleton:
    return _without_lurches(_allowing_for_drift(skeleton, _drift(states)))


def _drift(states: Sequence[State]) -> float:
    """How fast flat feet seem to slide along the walk, as a share of its speed. Lengths are off by that."""
    shares = []
    for state in states:
        steps_s = np.diff(state.evidence.time_s)[:, None]
        hips_m_s = np.diff(mid(state.position_m, HIP)[:, :2], axis=0) / steps_s
        feet_m = np.diff(unplanted_m(state)[:, FOOT, :2].mean(2), axis=0)
        slips_m_s, speed_m_s = dot(feet_m, unit(hips_m_s)[:, None]) / steps_s, length(hips_m_s)[:, None]
        counted = (state.contact.flat > FLAT) & (speed_m_s > WALKING_M_S)
        shares += list((slips_m_s / np.maximum(speed_m_s, WALKING_M_S))[counted])
    return abs(float(np.median(shares))) if len(shares) >= MIN_FLAT_FRAMES else 0.0


def _allowing_for_drift(skeleton: Skeleton, drift: float) -> Skeleton:
    """It widens the bounds, and corrects nothing: a real shoe rolls and gives, which looks like drift."""
    assert skeleton.scale_sd
    along, across = (round(math.hypot(sd, drift), 4) for sd in skeleton.scale_sd)
    message = (
        f"By the planted feet, the phone misjudged its own path by about {100 * drift:.0f} %. The bounds of "
        "lengths and speeds allow for that. Record again, with well-lit walls and floor in view."
    )
    told = [Notice("poses_drifted", message)] * (drift > TOLD_DRIFT)
    return replace(skeleton, scale_sd=(along, across)).noting(*told)


def _without_lurches(skeleton: Skeleton) -> Skeleton:
    """Where both feet seem to move at once, it was the phone's idea of the floor that moved."""
    time_s = skeleton.time_s
    moves_m = length(np.diff(skeleton.position_m[:, FOOT.ravel(), :2], axis=0))
    slid_m = np.append(0, np.nan_to_num(moves_m.min(1)).cumsum())
    lurch_m = np.interp(time_s + STEP_S / 2, time_s, slid_m) - np.interp(time_s - STEP_S / 2, time_s, slid_m)
    lurched = lurch_m > MAX_LURCH_M + 2 * np.quantile(lurch_m, 0.25)  # a runner flies at every step
    if not lurched.any():
        return skeleton
    lost = widened(time_s, lurched, STEP_S / 4)
    message = (
        f"The phone lost track of where it was, first at {time_s[lurched][0]:.1f} s. The steps of "
        f"{lost.mean() * np.ptp(time_s):.1f} s were left out. Carry it smoothly, in good light."
    )
    return replace(
        skeleton,
        position_m=np.where(lost[:, None, None], np.nan, skeleton.position_m),
        confidence=skeleton.confidence * ~lost[:, None],
    ).noting(Notice("poses_lost", message))
