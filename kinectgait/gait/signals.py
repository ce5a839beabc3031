"""Operations on signals at `RATE_HZ`, in which NaN is a gap, and on horizontal directions."""

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.smoothing import gaussian_mean

RATE_HZ = 100  # every recording is resampled to this, so that nothing below depends on its own rate


def samples(duration_s: float) -> int:
    return round(duration_s * RATE_HZ)


def nan_mean(values: Floats, axis: int = 0) -> Floats:
    """The mean that skips NaN, and is NaN where nothing is known."""
    count = np.isfinite(values).sum(axis)
    return np.asarray(np.nansum(values, axis) / np.where(count, count, np.nan))


def nan_median(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if len(known) else np.nan


def nan_to_none(value: float | None) -> float | None:
    """The value, or None (a result's "unknown") where it is not finite."""
    return float(value) if value is not None and np.isfinite(value) else None


def low_pass(values: Floats, sd_s: float) -> Floats:
    """A zero-lag Gaussian filter. Gaps stay gaps."""
    return gaussian_mean(values, sd_s * RATE_HZ)


def derivative(values: Floats) -> Floats:
    """The time derivative by central differences, one-sided beside a gap."""
    change = np.diff(values, axis=0, prepend=np.nan, append=np.nan) * RATE_HZ
    return nan_mean(np.stack([change[:-1], change[1:]]))


def along(vectors: Floats, forward: Floats) -> Floats:
    """The component of each vector along a horizontal direction (anteroposterior)."""
    return np.asarray(vectors[..., 0] * forward[..., 0] + vectors[..., 1] * forward[..., 1])


def leftward(vectors: Floats, forward: Floats) -> Floats:
    """The component of each vector to the left of a horizontal direction (mediolateral)."""
    return np.asarray(vectors[..., 1] * forward[..., 0] - vectors[..., 0] * forward[..., 1])


def bearing_deg(vectors: Floats, forward: Floats) -> Floats:
    """The horizontal angle from `forward` to each vector, positive to the left."""
    return np.asarray(np.degrees(np.arctan2(leftward(vectors, forward), along(vectors, forward))))
