"""The joint trajectories that the clinical tests are timed from, resampled and despiked."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import gaussian_filter1d, median_filter

from kinectgait.core.arrays import Floats, Mask, bridged, length, runs
from kinectgait.core.errors import InputError, NoWalkError
from kinectgait.core.skeleton import SIDES, Side, Skeleton
from kinectgait.core.smoothing import MAX_GAP_S

RATE_HZ = 30.0
MAX_DURATION_S = 4 * 3600.0  # a test takes a minute
SPIKE_S = 0.17  # a tracker's glitches are shorter than this, a person's movements longer
SMOOTHING_S = 0.05
LEG_PER_TRUNK = 1.7  # hip to ankle over hip to shoulder, in adults


@dataclass(frozen=True, eq=False)
class Body:
    """Trajectories in leg lengths, so that thresholds hold for any person and for unscaled video."""

    skeleton: Skeleton
    time_s: Floats
    leg_m: float
    hip: Floats
    chest: Floats  # midway between the shoulders

    def __len__(self) -> int:
        return len(self.time_s)

    def joint(self, part: str, side: Side) -> Floats:
        return _resampled(self.skeleton.time_s, self.skeleton.joint(part, side), self.time_s) / self.leg_m

    def mid(self, part: str) -> Floats:
        return (self.joint(part, "left") + self.joint(part, "right")) / 2

    def time_reversed(self) -> "Body":
        """The hips and chest played in reverse, where sitting down looks like getting up."""
        return replace(self, time_s=self.time_s[::-1], hip=self.hip[::-1], chest=self.chest[::-1])


def body_of(skeleton: Skeleton) -> Body:
    leg_m = _leg_m(skeleton)
    duration_s = skeleton.time_s[-1] - skeleton.time_s[0]
    if duration_s > MAX_DURATION_S:
        raise InputError("The recording is over four hours long. Trim it to the test.")
    time_s = skeleton.time_s[0] + np.arange(frames(duration_s) + 1) / RATE_HZ
    hip, chest = (_resampled(skeleton.time_s, skeleton.mid(part), time_s) for part in ("hip", "shoulder"))
    if np.isfinite(hip[:, 2]).sum() < frames(1.0):
        raise NoWalkError("The person was seen for less than a second. Record the whole test.")
    return Body(skeleton, time_s, leg_m, hip / leg_m, chest / leg_m)


def frames(duration_s: float) -> int:
    return round(duration_s * RATE_HZ)


def median_frame(values: Floats) -> Floats:
    """The median over the frames in which every coordinate was seen; NaN if there are none."""
    seen = values[np.isfinite(values).all(axis=tuple(range(1, values.ndim)))]
    return np.asarray(np.median(seen, axis=0) if len(seen) else np.full(values.shape[1:], np.nan))


def moving_range(joint: Floats, window: int) -> Floats:
    """The range of motion over the `window` frames up to each frame; NaN if any was unseen."""
    excursion = np.full(len(joint), np.nan)
    if len(joint) >= window:
        excursion[window - 1 :] = length(np.ptp(sliding_window_view(joint, window, axis=0), axis=-1))
    return excursion


def longest_s(mask: Mask) -> float:
    return max((run.stop - run.start for run in runs(mask)), default=0) / RATE_HZ


def _leg_m(skeleton: Skeleton) -> float:
    def segment_m(upper: str, lower: str) -> float:
        segments = [skeleton.joint(upper, side) - skeleton.joint(lower, side) for side in SIDES]
        return float(median_frame(length(np.concatenate(segments))))

    leg_m = segment_m("hip", "knee") + segment_m("knee", "ankle")
    if not leg_m > 0:
        leg_m = LEG_PER_TRUNK * segment_m("hip", "shoulder")
    if not leg_m > 0:
        raise NoWalkError("Neither the legs nor the trunk were seen. Keep the whole person in the picture.")
    return leg_m


def _resampled(source_s: Floats, position: Floats, time_s: Floats) -> Floats:
    seen = np.asarray(np.isfinite(position).all(-1))
    joint = np.full((len(time_s), 3), np.nan)
    for run in runs(bridged(source_s, seen, MAX_GAP_S)):
        known_s, known = source_s[run][seen[run]], position[run][seen[run]]
        for piece in np.split(np.arange(len(known_s)), np.flatnonzero(np.diff(known_s) > 2 * MAX_GAP_S) + 1):
            first, last = np.searchsorted(time_s, known_s[piece[[0, -1]]] + np.array([-0.5, 0.5]) / RATE_HZ)
            if last > first:
                even = [np.interp(time_s[first:last], known_s[piece], axis) for axis in known[piece].T]
                joint[first:last] = _despiked(np.stack(even, axis=-1))
    return joint


def _despiked(joint: Floats) -> Floats:
    steady = median_filter(joint, size=(frames(SPIKE_S), 1), mode="nearest")
    return np.asarray(gaussian_filter1d(steady, SMOOTHING_S * RATE_HZ, axis=0, mode="nearest"))
