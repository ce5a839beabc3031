"""Foot contact detection: from the fitted feet's speed with depth, and else from the shoes' optical flow.

From the front a step hardly moves the landmarks, but a shoe's pixels are either still or not.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kinectgait.core.arrays import Floats, Mask, bridged, filled, lasting, length, rate, runs
from kinectgait.core.smoothing import blurred
from kinectgait.tracking.body import ANKLE, FOOT, HEEL, TOE
from kinectgait.tracking.evidence import Evidence

SWING_M_S = 1.0  # a blur over the time in which a foot crosses the sensor's noise loses nothing
REST_M_S = 0.25  # a fitted heel or toe that is slower is at rest
STILL_SHARE = 0.13  # of the feet's top speed across the picture, about that moment
STILL_M_S = (0.05, 0.25)  # its bounds
SPEED_BLUR_S = 1.0
LANDMARK_NOISE_M_S = 0.5
MIN_FLAT_S = 0.17  # seen from behind, a swinging foot seems to halt for less than this
MIN_MOVE_S = 0.2
MAX_PASSING_S = 0.35  # the other foot sweeps over a planted one for less than this
MAX_SWING_S = 0.65
MIN_SWING_S = 0.2
# From the heel's contact until the pixels are still: from behind they are the heel's, from ahead the toe's.
ROLL_S = (0.05, 0.09)
PUSH_OFF_S = 0.1  # the heel is off the floor for this long before the toe, though from ahead it is hidden
PASSING_M, PASSING_M_S = 0.25, 0.6  # a foot this near and this fast takes over the other's pixels
DOUBLE_SUPPORT_S = 0.1  # double support lasts at least this long, even in a brisk walk
MAX_HIDDEN_S = 0.4
MIN_WALKING_STANCE_S = 0.4  # a runner's is shorter, and has no double support
FROM_BEHIND = -0.7


class _Stance(NamedTuple):
    start_s: float  # the sole is down
    end_s: float  # the heel lifts
    off_s: float  # the toe leaves


@dataclass(frozen=True, eq=False)
class Contact:
    """Each foot's contact, (frames - 1, 2): the share of the time between two frames, left then right."""

    flat: Floats  # the whole sole is down
    heel: Floats  # flat, or rolling onto the sole
    toe: Floats  # flat, or rolling off it

    @property
    def flat_at_frames(self) -> Floats:
        """(frames, 2): flat both before and after each frame."""
        return np.asarray(np.pad(self.flat, ((0, 1), (0, 0))) * np.pad(self.flat, ((1, 0), (0, 0))))

    def __getitem__(self, frames: slice) -> "Contact":
        between = slice(frames.start, frames.stop - 1)
        return Contact(self.flat[between], self.heel[between], self.toe[between])


def no_contact(frames: int) -> Contact:
    """No foot is down: before contact is known, and for a moving camera, to which no foot is still."""
    return Contact(*np.zeros((3, frames - 1, 2)))


def contact_from_joints(time_s: Floats, position_m: Floats, noise_m: float) -> Contact:
    speed_m_s = length(rate(time_s, blurred(time_s, position_m, 0.005 + noise_m / SWING_M_S)))
    rest_m_s = np.hypot(REST_M_S, noise_m / MIN_FLAT_S * 2)
    still = np.exp(-((np.maximum(speed_m_s[1:], speed_m_s[:-1]) / rest_m_s) ** 2) / 2)
    return Contact(still[:, HEEL] * still[:, TOE], still[:, HEEL], still[:, TOE])


def contact_from_flow(evidence: Evidence, range_m: Floats, toward: Floats) -> Contact:
    """Contact by optical flow. `toward` is 1 facing the camera, 0 side-on, and -1 from behind."""
    frame_s = evidence.time_s
    time_s = frame_s - np.diff(frame_s, prepend=2 * frame_s[0] - frame_s[1]) / 2  # that the flow belongs to
    speed_m_s = _speeds_m_s(evidence, time_s, range_m[:, None])
    peak_m_s = np.sqrt(2 * blurred(time_s, speed_m_s.max(1) ** 2, SPEED_BLUR_S))
    excess_m_s = speed_m_s - np.clip(STILL_SHARE * peak_m_s, *STILL_M_S)[:, None]
    moving = [_moving(time_s, excess_m_s[:, side] > 0) for side in range(2)]
    stances = []
    for side in range(2):
        seen = filled(time_s, np.where(evidence.has_pose, evidence.confidence[:, ANKLE[side]], np.nan)) > 0
        flat = ~_drop_crossovers(time_s, moving[side], moving[1 - side]) & seen
        rise_m_s = _median(evidence.flow_rad_s[:, FOOT[side, :2], 2]) * range_m
        stances.append(_stances(time_s, flat, excess_m_s[:, side], rise_m_s))
    shares = np.zeros((3, len(frame_s) - 1, 2))
    for side in range(2):
        for start_s, end_s, off_s in _advance_landings(time_s, toward, stances[side], stances[1 - side]):
            landed_s = start_s - float(np.interp(np.interp(start_s, time_s, toward), (0, 1), ROLL_S))
            spans = (start_s, end_s), (landed_s, end_s), (start_s, off_s)
            for share, span in zip(shares, spans, strict=True):
                _add_overlap(share[:, side], frame_s, *span)
    return Contact(*np.minimum(shares, 1))


def _stances(time_s: Floats, flat: Mask, excess_m_s: Floats, rise_m_s: Floats) -> list[_Stance]:
    spans, stances = runs(flat), []
    for span, following in zip(spans, [*spans[1:], None], strict=False):
        start_s, end_s = (_crossing_s(time_s, excess_m_s, index) for index in (span.start, span.stop))
        off_s = _toe_off_s(time_s, rise_m_s, end_s, time_s[following.start] if following else None)
        stances.append(_Stance(start_s, max(min(end_s, off_s - PUSH_OFF_S), start_s), off_s))
    return stances


def _advance_landings(
    time_s: Floats, toward: Floats, stances: list[_Stance], others: list[_Stance]
) -> Iterator[_Stance]:
    """Move occluded landings to before the other toe-off. From behind, the rising heel hides them."""
    lifted_s = -np.inf
    walked = (other for other in others if other.off_s - other.start_s > MIN_WALKING_STANCE_S)
    offs_s = np.sort([-np.inf, *(other.off_s for other in walked)])
    for stance in stances:
        latest_s = (
            offs_s[offs_s.searchsorted(stance.start_s + DOUBLE_SUPPORT_S, "right") - 1] - DOUBLE_SUPPORT_S
        )
        behind = np.interp(stance.start_s, time_s, toward) < FROM_BEHIND
        hidden = behind and latest_s > max(stance.start_s - MAX_HIDDEN_S, lifted_s + MIN_SWING_S)
        yield stance._replace(start_s=latest_s) if hidden else stance
        lifted_s = stance.off_s


def _speeds_m_s(evidence: Evidence, time_s: Floats, range_m: Floats) -> Floats:
    """The feet's speeds across the picture, (frames, 2). Flow is ignored as they pass: it may swap feet."""
    frame_s = evidence.time_s
    places = filled(frame_s, evidence.rays[:, FOOT]).mean(2)
    own_m_s, slow_m_s = (
        length(rate(frame_s, blurred(frame_s, places, blur_s))) * range_m for blur_s in (0.04, 0.08)
    )
    near = length(places - places[:, ::-1]) * range_m < PASSING_M
    passed = near & (slow_m_s[:, ::-1] > np.maximum(PASSING_M_S, 2 * slow_m_s))
    flow_m_s = np.stack([_median(length(evidence.flow_rad_s[:, foot])) for foot in FOOT], 1) * range_m
    flow_m_s[passed & (flow_m_s > STILL_M_S[0])] = np.nan
    own_m_s[passed] = 0
    # The landmarks' own speed stands in where the flow is lost, or has clung to the floor.
    own_m_s = np.stack([np.interp(time_s, frame_s, one) for one in own_m_s.T], 1)
    known = np.stack([bridged(time_s, np.isfinite(one), MIN_FLAT_S) for one in flow_m_s.T], 1)
    return np.where(known, np.maximum(filled(time_s, flow_m_s), own_m_s - LANDMARK_NOISE_M_S), own_m_s)


def _moving(time_s: Floats, fast: Mask) -> Mask:
    flickers = lasting(time_s, fast, 2.5 * float(np.median(np.diff(time_s))))
    return lasting(time_s, bridged(time_s, flickers, MIN_FLAT_S), MIN_MOVE_S)


def _drop_crossovers(time_s: Floats, moving: Mask, other: Mask) -> Mask:
    moving = moving.copy()
    for run in runs(moving):
        inside = run.start > 0 and run.stop < len(moving)
        if inside and other[run].mean() > 0.8 and np.ptp(time_s[run]) < MAX_PASSING_S:
            moving[run] = False
    return moving


def _crossing_s(time_s: Floats, excess: Floats, index: int) -> float:
    """Where `excess` changes sign just before a sample."""
    if not 0 < index < len(time_s):
        return -np.inf if index == 0 else np.inf
    before, after = excess[index - 1 : index + 1]
    share = before / (before - after) if before * after < 0 else 0.5
    return float(time_s[index - 1] + share * (time_s[index] - time_s[index - 1]))


def _toe_off_s(time_s: Floats, rise_m_s: Floats, heel_off_s: float, landing_s: float | None) -> float:
    """The time of toe-off, taken as that of the heel's fastest rise."""
    latest_s = heel_off_s + MAX_SWING_S if landing_s is None else landing_s - MIN_SWING_S
    span = slice(*time_s.searchsorted([heel_off_s - 0.15, min(latest_s, heel_off_s + MAX_SWING_S)]))
    rising = np.nan_to_num(rise_m_s[span])
    if not len(rising) or rising.max() <= 0:
        return heel_off_s
    weights = np.maximum(rising - 0.6 * rising.max(), 0)
    return float(weights @ time_s[span] / weights.sum())


def _add_overlap(shares: Floats, time_s: Floats, start_s: float, end_s: float) -> None:
    first, last = max(int(time_s.searchsorted(start_s)) - 1, 0), int(time_s.searchsorted(end_s)) + 1
    edges_s = time_s[first:last]
    shares[first : first + len(edges_s) - 1] += np.diff(np.clip(edges_s, start_s, end_s)) / np.diff(edges_s)


def _median(values: Floats) -> Floats:
    return np.asarray(np.ma.median(np.ma.masked_invalid(values), axis=1).filled(np.nan))
