"""A knee's flexion, and its leg's strides, from the orientations of the thigh and the shank.

The sensors may be strapped on any way round: functional calibration finds the knee's axis from the walk.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.transform import Rotation

from kinectgait.core.arrays import Floats, Mask, runs
from kinectgait.core.tables.clock import usual_step
from kinectgait.gait.inertial.signals import LegSignals
from kinectgait.gait.inertial.strides import Stride, rate_crossing_s

SMOOTHING_S = 0.015
STILL_SMOOTHING_S = 0.1
STILL_RAD_S = 0.15
MIN_STANDING_S = 0.4
MAX_STANDING_BEND_DEG = 25.0  # beyond the walk's straightest knee; more is sitting
STRAIGHTEST_PERCENTILE = 2
MIN_SKEW = 0.1
SAME_HEADING_DEG = 20.0  # less moves flexion by under 2°, and cannot be told from abduction
MIN_SWING_RAD_S = 0.6
SWING_SHARE = 0.35  # of the fastest swings' rate
MIN_SWING_DEG = 10.0  # of the shank
EVENT_WINDOW_S = 0.3
MAX_GAP_S = 0.15
TOE_OFF_SHARE, CONTACT_SHARE = 0.8, 0.6  # of the shank's fastest backward turn, before and after a swing
MIN_LEVEL_COSINE = 0.5  # of the hinge's slope; steeper, and z is not up, so turns cannot be seen


@dataclass(frozen=True, eq=False)
class KneeAngles:
    strides: list[Stride]
    flexion_deg: Floats  # at the sensors' times
    standing_zero: bool  # False: the zero is the straightest knee of the walk
    off_hinge_deg: float  # RMS of the rotation that a knee does not make


def estimate_knee(leg: LegSignals) -> KneeAngles:
    """Flexion and strides, by the quaternion convention that fits: sensor to world, or the reverse."""
    thigh, shank = (Rotation.from_quat(np.roll(q, -1, 1)) for q in (leg.thigh, leg.shank))
    usual, inverse = _estimate(leg.time_s, thigh, shank), _estimate(leg.time_s, thigh.inv(), shank.inv())
    return inverse if inverse.off_hinge_deg < usual.off_hinge_deg / 2 - 1 else usual


def _estimate(time_s: Floats, thigh: Rotation, shank: Rotation) -> KneeAngles:
    thigh_rad_s, shank_rad_s = (_rate_rad_s(time_s, segment) for segment in (thigh, shank))
    (thigh_axis, thigh_sure), (shank_axis, shank_sure) = map(_swing_axis, (thigh_rad_s, shank_rad_s))
    offset = _heading_offset(thigh.apply(thigh_axis), shank.apply(shank_axis), thigh_sure and shank_sure)
    shank = offset * shank
    knee = shank.inv() * thigh
    still = _still(time_s, thigh_rad_s) & _still(time_s, shank_rad_s)
    moving = ~still if (~still).sum() > 1 else np.ones_like(still)
    # In the shank's axes. The thigh turns forward against it as the knee bends.
    bend_deg = (knee * knee[moving].mean().inv()).as_rotvec(degrees=True)
    hinge = np.linalg.svd(bend_deg[moving].T @ bend_deg[moving])[0][:, 0]
    hinge *= np.sign(hinge @ shank_axis) or 1
    flexion_deg = bend_deg @ hinge
    off_deg = np.sqrt(np.mean(np.sum(bend_deg**2, 1)[moving] - flexion_deg[moving] ** 2).clip(0))
    straightest_deg = float(np.percentile(flexion_deg[moving], STRAIGHTEST_PERCENTILE))
    standing_deg = _standing_deg(time_s, flexion_deg, still, straightest_deg)
    return KneeAngles(
        _strides(time_s, shank_rad_s @ hinge, shank.apply(hinge)),
        flexion_deg - (straightest_deg if standing_deg is None else standing_deg),
        standing_deg is not None,
        float(off_deg),
    )


def _rate_rad_s(time_s: Floats, segment: Rotation) -> Floats:
    """Angular velocity in the sensor's own axes."""
    between = (segment[:-1].inv() * segment[1:]).as_rotvec() / np.diff(time_s)[:, None]
    at_samples = (np.r_[between[:1], between] + np.r_[between, between[-1:]]) / 2
    return np.asarray(gaussian_filter1d(at_samples, SMOOTHING_S / usual_step(time_s), axis=0))


def _still(time_s: Floats, rate_rad_s: Floats) -> Mask:
    width = STILL_SMOOTHING_S / usual_step(time_s)
    turning_rad_s = np.linalg.norm(gaussian_filter1d(rate_rad_s, width / 2, axis=0), axis=1)
    return np.asarray(gaussian_filter1d(turning_rad_s, width) < STILL_RAD_S)


def _swing_axis(rate_rad_s: Floats) -> tuple[Floats, bool]:
    """A segment's forward axis of rotation, and whether its sign is sure: swing is faster than return."""
    axis = np.linalg.svd(rate_rad_s.T @ rate_rad_s)[0][:, 0]
    cubes = (rate_rad_s @ axis) ** 3
    return axis * (np.sign(cubes.sum()) or 1), bool(abs(cubes.sum()) > MIN_SKEW * abs(cubes).sum())


def _heading_offset(thigh_axis: Floats, shank_axis: Floats, signed: bool) -> Rotation:
    """The yaw between two sensors with no magnetometer, as both segments swing about one level axis."""
    between = np.mean((thigh_axis[:, :2] @ [1, 1j]) * (shank_axis[:, :2] @ [1, -1j]))
    offset_deg = np.angle(between if signed or between.real >= 0 else -between, deg=True)
    differs = abs(between) > MIN_LEVEL_COSINE and abs(offset_deg) > SAME_HEADING_DEG
    return Rotation.from_euler("z", offset_deg if differs else 0, degrees=True)


def _standing_deg(time_s: Floats, flexion_deg: Floats, still: Mask, straightest_deg: float) -> float | None:
    """The flexion in the first quiet standing, which a protocol puts before the walk."""
    for rest in runs(still):
        level_deg = float(np.median(flexion_deg[rest]))
        if np.ptp(time_s[rest]) >= MIN_STANDING_S and level_deg < straightest_deg + MAX_STANDING_BEND_DEG:
            return level_deg
    return None


def _strides(time_s: Floats, forward_rad_s: Floats, hinge: Floats) -> list[Stride]:
    """A stride for each fast forward rotation of the shank. `hinge` is the knee's axis in the world."""
    step_s = usual_step(time_s)
    min_rad_s = max(MIN_SWING_RAD_S, SWING_SHARE * float(np.percentile(forward_rad_s, 99)))
    window, strides = max(round(EVENT_WINDOW_S / step_s), 2), []
    landed = None
    for swing in runs(forward_rad_s > 0):
        before = np.arange(swing.start, max(swing.start - window, -1), -1)
        after = np.arange(swing.stop - 1, min(swing.stop + window, len(time_s)))
        if (
            min(len(before), len(after)) > window / 2
            and forward_rad_s[swing].max() >= min_rad_s
            and np.degrees(forward_rad_s[swing].sum() * step_s) >= MIN_SWING_DEG
            and np.diff(time_s[before[-1] : after[-1] + 1]).max() <= MAX_GAP_S
        ):
            toe_off_s = rate_crossing_s(time_s[before], forward_rad_s[before], TOE_OFF_SHARE)
            contact_s = rate_crossing_s(time_s[after], forward_rad_s[after], CONTACT_SHARE)
            start, landed = hinge[before[-1] if landed is None else landed], after[-1]
            turned_deg = np.angle((hinge[landed, :2] @ [1, 1j]) * (start[:2] @ [1, -1j]), deg=True)
            level = min(np.hypot(*start[:2]), np.hypot(*hinge[landed, :2])) > MIN_LEVEL_COSINE
            strides.append(Stride(toe_off_s, contact_s, np.full(3, np.nan), float(turned_deg * level), None))
    return strides
