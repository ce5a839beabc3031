"""Whether the camera stayed put, and whether a carried phone's own path agrees with the planted feet."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kinectgait.core.arrays import Floats, Mask, dot, length, unit, widened
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import Skeleton
from kinectgait.tracking.body import FOOT, HIP, mid
from kinectgait.tracking.fit.rounds import unplanted_m
from kinectgait.tracking.fit.state import State
from kinectgait.tracking.follow.identity import Route
from kinectgait.tracking.follow.video_scene import UPRIGHT
from kinectgait.tracking.observation import Observed

KNOCK_S = 0.3  # a camera's movement starts before it is noticed, and ends after
KNOCK_RAD = np.radians(1.5)
MOVING_SHARE = 0.4
TREMOR_RAD = np.radians(0.15)  # less is the meter's own noise
# A hand that holds a phone in one place turns it by less than this; one that follows the walker, by more.
HELD_RAD, HELD_ZOOM = np.radians(7.0), 0.03
FLAT, MIN_FLAT_FRAMES = 0.9, 10
WALKING_M_S = 0.2
TOLD_DRIFT = 0.03
STEP_S = 0.5
MAX_LURCH_M = 0.06  # within that time, of whichever heel or toe moves least


@dataclass(frozen=True, eq=False)
class Steadiness:
    turns: Floats  # (observations, 3, 3): from each picture's axes to the scene's
    grounded: bool  # as in `Trust`
    shaken: bool  # its motion is taken out
    knocked: Mask  # the observations to leave out


def steadiness(observed: Observed, route: Route) -> Steadiness:
    time_s = route.time_s
    turns = np.array([one.camera.to_floor.rotation for one in route.observations])
    moves_s = np.sort(observed.moves_s)
    knocked = moves_s.searchsorted(time_s - KNOCK_S) < moves_s.searchsorted(time_s + KNOCK_S)
    if observed.source != "video":
        before, after = (
            turns[np.minimum(time_s.searchsorted(time_s + by_s), len(turns) - 1)]
            for by_s in (-KNOCK_S, KNOCK_S)
        )
        turned_rad = _angle_rad(before, after)
        knocked |= (turned_rad > KNOCK_RAD) & (not observed.carried)
        moving = bool(knocked.mean() > MOVING_SHARE)
        return Steadiness(turns, not moving, bool(turned_rad.max() > TREMOR_RAD), knocked & (not moving))
    u, _, v = np.linalg.svd(turns.sum(0))
    usual = u @ v
    usual_rad = np.quantile(_angle_rad(turns, usual), 0.95)
    zoom = np.ptp(np.quantile(np.interp(time_s, *np.transpose(observed.zooms)), (0.05, 0.95)))
    grounded = bool(usual_rad < HELD_RAD and zoom < HELD_ZOOM)
    shaken = grounded and bool(usual_rad > TREMOR_RAD)
    # The scene's frame is that of the first picture, and the camera may have been set down since.
    turns = UPRIGHT.rotation @ usual.T @ (turns if shaken else np.broadcast_to(usual, turns.shape))
    return Steadiness(turns, grounded, shaken, knocked)


def _angle_rad(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.arccos(np.clip((np.sum(first * second, (-2, -1)) - 1) / 2, -1, 1)))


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
    skeleton = replace(skeleton, scale_sd=(along, across))
    return skeleton.noting(Notice("poses_drifted", message)) if drift > TOLD_DRIFT else skeleton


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
    position_m = np.where(lost[:, None, None], np.nan, skeleton.position_m)
    skeleton = replace(skeleton, position_m=position_m, confidence=skeleton.confidence * ~lost[:, None])
    return skeleton.noting(Notice("poses_lost", message))
