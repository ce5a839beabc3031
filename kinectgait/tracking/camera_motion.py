"""Classifying the camera's motion, and checking a phone's own odometry against the planted feet."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kinectgait.core.arrays import Floats, Mask, dot, length, unit, widened
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import Skeleton
from kinectgait.tracking.body import FOOT, HIP, mid
from kinectgait.tracking.fit.optimise import fit_without_contact_m
from kinectgait.tracking.fit.state import State
from kinectgait.tracking.follow.identity import PersonTrack
from kinectgait.tracking.follow.video_scene import UPRIGHT
from kinectgait.tracking.observation import Observed

BUMP_S = 0.3  # a camera's movement starts before it is noticed, and ends after
BUMP_RAD = np.radians(1.5)
MOVING_SHARE = 0.4
MIN_SHAKE_RAD = np.radians(0.15)  # less is the estimator's own noise
# A hand that holds a phone in one place turns it by less than this; one that follows the walker, by more.
HANDHELD_RAD, HANDHELD_ZOOM = np.radians(7.0), 0.03
MIN_FLAT_SHARE, MIN_FLAT_FRAMES = 0.9, 10
WALKING_M_S = 0.2
NOTICE_DRIFT = 0.03  # more is reported
WINDOW_S = 0.5
MAX_JUMP_M = 0.06  # within `WINDOW_S`, of whichever heel or toe moves least


@dataclass(frozen=True, eq=False)
class CameraMotion:
    rotations: Floats  # (observations, 3, 3): from each picture's axes to the scene's
    grounded: bool  # as in `Trust`
    stabilised: bool  # its shake is compensated
    bumped: Mask  # the observations to leave out


def classify_motion(observed: Observed, track: PersonTrack) -> CameraMotion:
    """Whether the camera was fixed, bumped, handheld or moving, and the rotations that stabilise it."""
    time_s = track.time_s
    rotations = np.array([one.camera.to_floor.rotation for one in track.observations])
    moves_s = np.sort(observed.moves_s)
    bumped = moves_s.searchsorted(time_s - BUMP_S) < moves_s.searchsorted(time_s + BUMP_S)
    if observed.source != "video":
        before, after = (
            rotations[np.minimum(time_s.searchsorted(time_s + by_s), len(rotations) - 1)]
            for by_s in (-BUMP_S, BUMP_S)
        )
        turned_rad = _angle_rad(before, after)
        bumped |= (turned_rad > BUMP_RAD) & (not observed.has_camera_path)
        moving = bool(bumped.mean() > MOVING_SHARE)
        return CameraMotion(
            rotations, not moving, bool(turned_rad.max() > MIN_SHAKE_RAD), bumped & (not moving)
        )
    u, _, v = np.linalg.svd(rotations.sum(0))
    mean = u @ v
    spread_rad = np.quantile(_angle_rad(rotations, mean), 0.95)
    zoom = np.ptp(np.quantile(np.interp(time_s, *np.transpose(observed.zooms)), (0.05, 0.95)))
    grounded = bool(spread_rad < HANDHELD_RAD and zoom < HANDHELD_ZOOM)
    stabilised = grounded and bool(spread_rad > MIN_SHAKE_RAD)
    # The scene's frame is that of the first picture, and the camera may have been set down since.
    rotations = (
        UPRIGHT.rotation @ mean.T @ (rotations if stabilised else np.broadcast_to(mean, rotations.shape))
    )
    return CameraMotion(rotations, grounded, stabilised, bumped)


def _angle_rad(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.arccos(np.clip((np.sum(first * second, (-2, -1)) - 1) / 2, -1, 1)))


def check_camera_path(skeleton: Skeleton, states: Sequence[State]) -> Skeleton:
    """Widen the bounds for drift in a phone's poses, and drop the frames where they jump."""
    return _drop_pose_jumps(_widen_for_drift(skeleton, _drift(states)))


def _drift(states: Sequence[State]) -> float:
    """The odometry's relative error: how fast flat feet slide along the walk, over the walking speed."""
    shares = []
    for state in states:
        steps_s = np.diff(state.evidence.time_s)[:, None]
        hips_m_s = np.diff(mid(state.position_m, HIP)[:, :2], axis=0) / steps_s
        feet_m = np.diff(fit_without_contact_m(state)[:, FOOT, :2].mean(2), axis=0)
        slips_m_s, speed_m_s = dot(feet_m, unit(hips_m_s)[:, None]) / steps_s, length(hips_m_s)[:, None]
        counted = (state.contact.flat > MIN_FLAT_SHARE) & (speed_m_s > WALKING_M_S)
        shares += list((slips_m_s / np.maximum(speed_m_s, WALKING_M_S))[counted])
    return abs(float(np.median(shares))) if len(shares) >= MIN_FLAT_FRAMES else 0.0


def _widen_for_drift(skeleton: Skeleton, drift: float) -> Skeleton:
    """Add the drift to the scale's error. It is not corrected: a real shoe's roll looks like drift."""
    assert skeleton.scale_sd
    along, across = (round(math.hypot(sd, drift), 4) for sd in skeleton.scale_sd)
    message = (
        f"By the planted feet, the phone misjudged its own path by about {100 * drift:.0f} %. The bounds of "
        "lengths and speeds allow for that. Record again, with well-lit walls and floor in view."
    )
    skeleton = replace(skeleton, scale_sd=(along, across))
    return skeleton.noting(Notice("poses_drifted", message)) if drift > NOTICE_DRIFT else skeleton


def _drop_pose_jumps(skeleton: Skeleton) -> Skeleton:
    """Drop the frames in which both feet move at once, which means that the phone's pose jumped."""
    time_s = skeleton.time_s
    moves_m = length(np.diff(skeleton.position_m[:, FOOT.ravel(), :2], axis=0))
    slid_m = np.append(0, np.nan_to_num(moves_m.min(1)).cumsum())
    jump_m = np.interp(time_s + WINDOW_S / 2, time_s, slid_m) - np.interp(
        time_s - WINDOW_S / 2, time_s, slid_m
    )
    jumped = jump_m > MAX_JUMP_M + 2 * np.quantile(jump_m, 0.25)  # a runner flies at every step
    if not jumped.any():
        return skeleton
    lost = widened(time_s, jumped, WINDOW_S / 4)
    message = (
        f"The phone lost track of where it was, first at {time_s[jumped][0]:.1f} s. The steps of "
        f"{lost.mean() * np.ptp(time_s):.1f} s were left out. Carry it smoothly, in good light."
    )
    position_m = np.where(lost[:, None, None], np.nan, skeleton.position_m)
    skeleton = replace(skeleton, position_m=position_m, confidence=skeleton.confidence * ~lost[:, None])
    return skeleton.noting(Notice("poses_lost", message))
