"""One foot's strides, by strapdown integration with zero-velocity updates (ZUPT; Foxlin 2005).

Madgwick's filter gives the orientation. Acceleration is integrated from each rest of the foot to the next.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import imufusion
import numpy as np
from scipy.integrate import cumulative_trapezoid, trapezoid
from scipy.ndimage import gaussian_filter1d

from kinectgait.core.arrays import Floats, Mask, runs
from kinectgait.core.tables.clock import usual_step
from kinectgait.gait.inertial.signals import G_M_S2, FootSignals

UP = np.array([0.0, 0.0, 1.0])
SMOOTHING_S = 0.025
STILL_RAD_S = 0.35  # the zero-velocity detector's least threshold: a flat foot rolls this fast
STILL_SHARE = 0.2  # of a swing's angular rate: it raises that threshold in a fast walk
JERK_RAD_S_PER_M_S2 = 0.25  # the weight of acceleration in it, as a shuffling foot does not turn
MIN_REST_S = 0.1  # a slow swing can look still for less than this
REST_EDGE_S = 0.3  # a path starts and ends at the quietest moment this near to the swing
MOVE_S = (0.2, 3.0)
MIN_STRIDE_M = 0.08  # less is a shift of weight
MAX_GAP_S = 0.04  # a longer gap in the samples could hide the heel's impact
REST_GAIN = 2.0  # of Madgwick's filter; the accelerometer shows gravity only while the foot rests
WARM_UP_S = 4.0  # the filter takes three seconds to settle
STANDING_S = 1.0
TOE_OFF_SHARE, CONTACT_SHARE = 0.7, 0.3  # of the foot's fastest pitching down, before and after a swing
STEADY_ERROR_M_S2 = 1.0  # the drift's constant part, as from a slight error of tilt
MAX_CLIPPED_S = 0.012  # in a stride; the shock of a heel can clip for less, and do no harm
MAX_CLIPPED_SHARE = 0.25  # of the strides
LANDED_SHARE = 0.5  # of the swing's top speed


@dataclass(frozen=True, eq=False)
class Stride:
    """One foot's movement from one zero-velocity period (a rest) to the next."""

    toe_off_s: float
    contact_s: float
    displacement_m: Floats  # (3,), with z up; NaN if samples were lost
    turned_deg: float  # positive to the left
    rest_s: tuple[float, float] | None  # the rest that follows; None without a sensor on the foot
    clipped: bool = False  # the sensor's range was too small for it


@dataclass(frozen=True, eq=False)
class FootTrajectory:
    strides: list[Stride]
    acceleration_m_s2: Floats  # the resultant, without gravity, at the sensor's times


def integrate_foot(foot: FootSignals) -> FootTrajectory:
    activity = _activity_rad_s(foot)
    moving = activity[activity > STILL_RAD_S]
    still = activity < max(STILL_RAD_S, STILL_SHARE * np.percentile(moving, 90) if len(moving) else 0)
    rests = [run for run in runs(still) if np.ptp(foot.time_s[run]) >= MIN_REST_S]
    if not rests:
        return FootTrajectory([], np.full(len(foot.time_s), np.nan))
    rotation_rad_s = foot.rotation_rad_s - _bias_rad_s(foot, rests)
    to_world = _orientations(foot, rotation_rad_s, rests, activity)
    linear_m_s2 = np.einsum("nij,nj->ni", to_world, foot.acceleration_m_s2) - G_M_S2 * UP
    omega_rad_s = np.einsum("nij,nj->ni", to_world, rotation_rad_s)
    strides, step_s = [], usual_step(foot.time_s)
    for before, after in pairwise(rests):
        if MOVE_S[0] <= foot.time_s[after.start] - foot.time_s[before.stop - 1] <= MOVE_S[1]:
            span = _integration_span(foot.time_s, activity, before, after)
            rest_s = float(foot.time_s[after.start]), float(foot.time_s[after.stop - 1])
            stride = _stride(foot.time_s[span], linear_m_s2[span], omega_rad_s[span], to_world[span], rest_s)
            if stride:
                clipped_s = int(foot.clipped[span].sum()) * step_s
                strides.append(replace(stride, clipped=clipped_s > MAX_CLIPPED_S))
    return FootTrajectory(_blank_clipped(strides), np.linalg.norm(linear_m_s2, axis=1))


def _blank_clipped(strides: list[Stride]) -> list[Stride]:
    """Remove the lengths of clipped strides; of all, if many clip, since the rest are the slow ones."""
    many = sum(stride.clipped for stride in strides) > MAX_CLIPPED_SHARE * len(strides)
    return [
        replace(stride, displacement_m=np.full(3, np.nan), clipped=True) if many or stride.clipped else stride
        for stride in strides
    ]


def _activity_rad_s(foot: FootSignals) -> Floats:
    """The zero-velocity detector's signal: angular rate combined with change of acceleration."""
    width = SMOOTHING_S / usual_step(foot.time_s)
    fine, coarse = (gaussian_filter1d(foot.acceleration_m_s2, sd, axis=0) for sd in (width, 2 * width))
    off_m_s2 = abs(gaussian_filter1d(np.linalg.norm(foot.acceleration_m_s2, axis=1), width) - G_M_S2)
    push_m_s2 = np.maximum(np.linalg.norm(fine - coarse, axis=1), off_m_s2 - 0.05 * G_M_S2)
    turning_rad_s = np.linalg.norm(foot.rotation_rad_s, axis=1)
    return np.asarray(gaussian_filter1d(np.hypot(turning_rad_s, JERK_RAD_S_PER_M_S2 * push_m_s2), width))


def _bias_rad_s(foot: FootSignals, rests: list[slice]) -> Floats:
    """The gyroscope's bias, from standing only: during a walk, a flat foot still rolls."""
    standing = [foot.rotation_rad_s[rest] for rest in rests if np.ptp(foot.time_s[rest]) >= STANDING_S]
    return np.asarray(np.median(np.concatenate(standing), 0)) if standing else np.zeros(3)


def _orientations(foot: FootSignals, rotation_rad_s: Floats, rests: list[slice], activity: Floats) -> Floats:
    """(samples, 3, 3), from the sensor's axes to the world's. Before the first rest they are unknown."""
    ahrs = imufusion.Ahrs()
    ahrs.settings = imufusion.Settings(imufusion.CONVENTION_NWU, REST_GAIN, 0, 0, 0, 0)
    start = rests[0].start
    gravity = np.median(foot.acceleration_m_s2[rests[0]], 0) / G_M_S2
    for _ in range(round(WARM_UP_S * 100)):
        ahrs.update_no_magnetometer(np.zeros(3), gravity, 0.01)
    quiet: Mask = np.zeros(len(activity), bool)
    for rest in rests:
        quiet[rest] = activity[rest] <= max(float(np.median(activity[rest])), STILL_RAD_S / 3)
    # The filter ignores an accelerometer that reads zero.
    acceleration_g = np.where(quiet[:, None], foot.acceleration_m_s2 / G_M_S2, 0)
    mean_deg_s = np.degrees(rotation_rad_s + np.roll(rotation_rad_s, 1, 0)) / 2
    steps_s = np.minimum(np.diff(foot.time_s, prepend=foot.time_s[0]), MAX_GAP_S)
    to_world = np.full((len(activity), 3, 3), np.nan)
    for at in range(start, len(activity)):
        ahrs.update_no_magnetometer(mean_deg_s[at], acceleration_g[at], steps_s[at])
        to_world[at] = ahrs.quaternion.to_matrix()
    return to_world


def _integration_span(time_s: Floats, activity: Floats, before: slice, after: slice) -> slice:
    first = max(before.start, int(time_s.searchsorted(time_s[before.stop - 1] - REST_EDGE_S)))
    last = min(after.stop, int(time_s.searchsorted(time_s[after.start] + REST_EDGE_S)))
    start = first + int(activity[first : before.stop].argmin())
    return slice(start, after.start + int(activity[after.start : last].argmin()) + 1)


def _stride(
    time_s: Floats, linear_m_s2: Floats, omega_rad_s: Floats, to_world: Floats, rest_s: tuple[float, float]
) -> Stride | None:
    velocity_m_s = cumulative_trapezoid(linear_m_s2, time_s, axis=0, initial=0)
    # The foot ends at rest, so any speed left over is drift. It is removed mostly at the impacts.
    drift_weight = np.sum(np.gradient(linear_m_s2, axis=0) ** 2, 1) + STEADY_ERROR_M_S2**2
    drifted = cumulative_trapezoid(drift_weight, time_s, initial=0)
    velocity_m_s -= velocity_m_s[-1] * (drifted / drifted[-1])[:, None]
    displacement_m = trapezoid(velocity_m_s, time_s, axis=0)
    length_m = np.linalg.norm(displacement_m[:2])
    if not length_m >= MIN_STRIDE_M:
        return None
    forward = displacement_m * [1, 1, 0] / length_m
    toe_off_s, contact_s = _events(time_s, velocity_m_s @ forward, omega_rad_s @ np.cross(forward, UP))
    turn = to_world[-1] @ to_world[0].T
    whole = np.diff(time_s).max() <= MAX_GAP_S
    turned_deg = float(np.degrees(np.arctan2(turn[1, 0], turn[0, 0])))
    return Stride(toe_off_s, contact_s, displacement_m if whole else np.full(3, np.nan), turned_deg, rest_s)


def _events(time_s: Floats, speed_m_s: Floats, toes_up_rad_s: Floats) -> tuple[float, float]:
    """Toe-off and contact, from pitch: down as the toe leaves, up in swing, and down onto the sole."""
    pitch_rad = cumulative_trapezoid(toes_up_rad_s, time_s, initial=0)
    fast = np.flatnonzero(speed_m_s >= LANDED_SHARE * speed_m_s.max())
    lowest = int(pitch_rad[: speed_m_s.argmax() + 1].argmin())
    highest = fast[-1] + int(pitch_rad[fast[-1] :].argmax())
    return (
        rate_crossing_s(time_s[lowest::-1], toes_up_rad_s[lowest::-1], TOE_OFF_SHARE),
        rate_crossing_s(time_s[highest:], toes_up_rad_s[highest:], CONTACT_SHARE),
    )


def rate_crossing_s(time_s: Floats, forward_rad_s: Floats, share: float) -> float:
    """When the angular rate first falls to this share of its negative peak. `time_s` may run backward."""
    level_rad_s = share * forward_rad_s.min()
    at = int(np.argmax(forward_rad_s <= level_rad_s))
    around = [at, max(at - 1, 0)]
    return float(np.interp(level_rad_s, forward_rad_s[around], time_s[around]))
