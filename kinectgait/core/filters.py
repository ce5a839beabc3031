"""Filters along the first axis: moving windows, and those for unevenly spaced samples."""

from collections.abc import Callable
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from kinectgait.core.arrays import Floats, Mask, bridged

Ends = Literal["edge", "symmetric"]  # how the signal goes on past its ends, as in `np.pad`
BLOCK_ROWS = 4096  # windows are copied to be sorted, so a long signal goes in blocks
GAUSSIAN_SDS = 3  # its reach


def gaussian_sum(values: Floats, sd_rows: float) -> Floats:
    """The Gaussian-weighted mean, with zeros beyond the ends."""
    reach = int(GAUSSIAN_SDS * sd_rows + 0.5)
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sd_rows) ** 2)
    columns = values.reshape(len(values), -1).T
    sums = [np.convolve(column, kernel / kernel.sum())[reach : reach + len(values)] for column in columns]
    return np.stack(sums, 1).reshape(values.shape)


def moving_median(values: Floats, rows: int, ends: Ends) -> Floats:
    """Of an even number, the upper of the middle two."""
    return _moving(
        lambda block: np.partition(block, rows // 2)[..., rows // 2], values, rows, rows // 2, ends
    )


def moving_mean(values: Floats, rows: int) -> Floats:
    return _moving(lambda block: block.mean(-1), values, rows, rows // 2, "symmetric")


def trailing_minimum(values: Floats, rows: int) -> Floats:
    """Over each row and those before it."""
    return _moving(lambda block: block.min(-1), values, rows, rows - 1, "symmetric")


def _moving(reduce: Callable[[Floats], Floats], values: Floats, rows: int, before: int, ends: Ends) -> Floats:
    padded = np.pad(values, [(before, rows - 1 - before), *[(0, 0)] * (values.ndim - 1)], ends)
    windows = sliding_window_view(padded, rows, 0)
    result = np.empty(values.shape)
    for start in range(0, len(values), BLOCK_ROWS):
        result[start : start + BLOCK_ROWS] = reduce(windows[start : start + BLOCK_ROWS])
    return result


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
