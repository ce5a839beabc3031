"""Smoothing along the first axis, of signals with gaps (NaN). None of it lags."""

import numpy as np
from scipy.ndimage import gaussian_filter1d, median_filter

from kinectgait.core.arrays import Floats, bridged

MAX_GAP_S = 0.3  # about one swing: a longer gap could hide a whole event
GAUSSIAN_SDS = 3  # the kernel's reach
TICKS_PER_SD = 4  # of the even grid that uneven samples are spread on
START_VARIANCE = 25.0  # in m² and (m/s)²: any place in a room, any speed of a limb
BLOCK_FRAMES = 1024  # the smoother keeps a covariance for each frame, so long tracks go in blocks
OVERLAP_FRAMES = 128


def gaussian_mean(values: Floats, sd_rows: float) -> Floats:
    """A Gaussian mean of the known values at even times. A gap stays a gap."""
    seen = np.isfinite(values)
    total, weight = _gaussian(np.where(seen, values, 0.0), sd_rows), _gaussian(seen.astype(float), sd_rows)
    return np.asarray(total / np.where(seen, weight, np.nan))


def blurred(time_s: Floats, values: Floats, sd_s: float) -> Floats:
    """A Gaussian mean of known values at uneven times. It fills short gaps, and leaves long ones NaN."""
    ticks = np.minimum(np.diff(time_s, prepend=time_s[0]) / sd_s, 8).cumsum() * TICKS_PER_SD
    below, share = ticks.astype(int), (ticks % 1).reshape(-1, *[1] * (values.ndim - 1))

    def spread(signal: Floats) -> Floats:
        grid: Floats = np.zeros((below[-1] + 2, *values.shape[1:]))
        np.add.at(grid, below, signal * (1 - share))
        np.add.at(grid, below + 1, signal * share)
        grid = _gaussian(grid, TICKS_PER_SD)
        return np.asarray(grid[below] * (1 - share) + grid[below + 1] * share)

    known = np.isfinite(values)
    weight = spread(known.astype(float))
    return np.asarray(spread(np.where(known, values, 0.0)) / np.where(weight > 0, weight, np.nan))


def _gaussian(values: Floats, sd_rows: float) -> Floats:
    return np.asarray(gaussian_filter1d(values, sd_rows, 0, mode="constant", truncate=GAUSSIAN_SDS))


def moving_median(values: Floats, rows: int) -> Floats:
    """A moving median over the known samples, as if the gaps were closed up."""
    seen, result = np.isfinite(values), values.copy()
    if seen.any():
        result[seen] = median_filter(values[seen], min(rows, int(seen.sum())))
    return result


def smooth(
    time_s: Floats,
    position_m: Floats,
    sd_m: Floats | float,
    process_noise: Floats | float,
    max_gap_s: float = MAX_GAP_S,
) -> Floats:
    """Kalman-smoothed (frames, joints, axes) tracks. Gaps up to `max_gap_s` are bridged, longer ones NaN.

    `sd_m` is the noise of a sample, per (frame, joint); `process_noise` is the density of each joint's
    acceleration, in m²/s³.
    """
    frames, joints, _ = position_m.shape
    sd_m, process_noise = np.broadcast_to(sd_m, (frames, joints)), np.broadcast_to(process_noise, (joints,))
    result = np.empty(position_m.shape)
    for start in range(0, frames, BLOCK_FRAMES):
        block = slice(max(start - OVERLAP_FRAMES, 0), start + BLOCK_FRAMES + OVERLAP_FRAMES)
        smoothed = _smooth_block(time_s[block], position_m[block], sd_m[block], process_noise)
        result[start : start + BLOCK_FRAMES] = smoothed[start - block.start :][:BLOCK_FRAMES]
    seen = np.asarray(np.isfinite(position_m).all(-1))
    for joint in range(joints):
        result[~bridged(time_s, seen[:, joint], max_gap_s), joint] = np.nan
    return result


def _smooth_block(time_s: Floats, measured_m: Floats, sd_m: Floats, process_noise: Floats) -> Floats:
    # Each track is filtered about its first sample, so that a far-off origin does not pull on it.
    first = np.nan_to_num(
        measured_m[np.isfinite(measured_m).all(-1).argmax(0), np.arange(len(process_noise))]
    )
    seen = np.isfinite(measured_m).all(-1)
    variance_m2 = np.where(seen, sd_m**2, np.inf)
    steps_s = np.diff(time_s, prepend=time_s[0])
    return _rts(steps_s, np.nan_to_num(measured_m - first), variance_m2, process_noise) + first


def _rts(steps_s: Floats, measured_m: Floats, variance_m2: Floats, process_noise: Floats) -> Floats:
    """A constant-velocity Kalman filter, forward and then back (Rauch, Tung and Striebel 1965).

    Joints are independent, so all their 2 by 2 matrices are worked at once, which filterpy cannot do.
    """
    frames, joints, axes = measured_m.shape
    moves = np.eye(2) + steps_s[:, None, None] * np.eye(2, k=1)
    powers = np.array([[3, 2], [2, 1]])
    noises = (steps_s[:, None, None] ** powers / powers)[:, None] * process_noise[:, None, None]
    states = np.empty((frames, joints, 2, axes))
    predicted, updated = np.empty((2, frames, joints, 2, 2))
    state, covariance = np.zeros((joints, 2, axes)), np.tile(START_VARIANCE * np.eye(2), (joints, 1, 1))
    for at, move in enumerate(moves):
        state = move @ state
        predicted[at] = covariance = move @ covariance @ move.T + noises[at]
        gain = covariance[..., :1] / (covariance[:, :1, :1] + variance_m2[at, :, None, None])
        states[at] = state = state + gain * (measured_m[at, :, None] - state[:, :1])
        updated[at] = covariance = covariance - gain * covariance[:, :1]
    gains = np.linalg.solve(predicted[1:], moves[1:, None] @ updated[:-1]).swapaxes(-1, -2)
    for at in reversed(range(frames - 1)):
        states[at] += gains[at] @ (states[at + 1] - moves[at + 1] @ states[at])
    return states[:, :, 0]
