"""Filters for signals whose samples are unevenly spaced."""

import numpy as np

from kinectgait.base.arrays import Floats, Mask, bridged
from kinectgait.base.filters import gaussian_sum

TICKS_PER_SD = 4


def blurred(time_s: Floats, values: Floats, sd_s: float) -> Floats:
    """A Gaussian mean over time of the known values; NaN where none is near."""
    ticks = np.minimum(np.diff(time_s, prepend=time_s[0]) / sd_s, 8).cumsum() * TICKS_PER_SD
    below, share = ticks.astype(int), (ticks % 1).reshape(-1, *[1] * (values.ndim - 1))

    def spread(signal: Floats) -> Floats:
        grid: Floats = np.zeros((below[-1] + 2, *values.shape[1:]))
        np.add.at(grid, below, signal * (1 - share))
        np.add.at(grid, below + 1, signal * share)
        grid = gaussian_sum(grid, TICKS_PER_SD)
        return np.asarray(grid[below] * (1 - share) + grid[below + 1] * share)

    known = np.isfinite(values)
    weight = spread(known.astype(float))
    return np.asarray(spread(np.where(known, values, 0.0)) / np.where(weight > 0, weight, np.nan))


def rate(time_s: Floats, values: Floats) -> Floats:
    """Change per second."""
    return np.asarray(np.gradient(values, time_s, axis=0))


def lasting(time_s: Floats, mask: Mask, least_s: float) -> Mask:
    """`mask` without the stretches that begin and end within `least_s`."""
    return ~bridged(time_s, ~mask, least_s)


def widened(time_s: Floats, mask: Mask, reach_s: float) -> Mask:
    marked_s = time_s[mask]
    return np.asarray(
        marked_s.searchsorted(time_s - reach_s) < marked_s.searchsorted(time_s + reach_s, "right")
    )


def filled(time_s: Floats, values: Floats) -> Floats:
    """`values` (frames, ...) with each NaN put on the line between its known neighbours in time."""
    columns = values.reshape(len(values), -1).copy()
    for column in columns.T:
        if (known := np.isfinite(column)).any():
            column[:] = np.interp(time_s, time_s[known], column[known])
    return columns.reshape(values.shape)
