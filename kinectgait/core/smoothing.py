"""Kalman filtering of joint tracks, and its RTS smoother, which has no lag."""

import numpy as np

from kinectgait.core.arrays import Floats, bridged
from kinectgait.core.postpone import postponed

MAX_GAP_S = 0.3  # about one swing: a longer gap could hide a whole event
UNSEEN_VARIANCE_M2 = 1e6
START_VARIANCE = 25.0  # in m² and (m/s)²: any place in a room, any speed of a limb
BLOCK_FRAMES = 1024  # the smoother keeps a covariance for each frame, so long tracks go in blocks
OVERLAP_FRAMES = 128


class JointFilter:
    """Constant-velocity Kalman filter over several coordinates at once.

    `process_noise` is the density of each coordinate's acceleration, in m²/s³. With `axes`, a coordinate is a
    point whose axes are seen together, and so share one covariance.
    """

    def __init__(self, process_noise: Floats, axes: int | None = None) -> None:
        with postponed("filterpy.stats"):  # a second of start-up, for likelihoods that are never asked for
            from filterpy.kalman import predict, update

        self._predict, self._update = predict, update
        self._count = count = len(process_noise)
        self._process_noise, self._observe = process_noise, np.eye(count, 2 * count)
        self.state: Floats = np.zeros((2 * count, axes) if axes else 2 * count)
        self.covariance: Floats = np.eye(2 * count) * START_VARIANCE
        self.transition: Floats = np.eye(2 * count)
        self.noise: Floats = np.zeros((2 * count, 2 * count))

    def step(self, dt_s: float, measured_m: Floats, sd_m: Floats) -> Floats:
        """Advance by `dt_s`, take in the coordinates that are not NaN, and give the estimate."""
        place, speed = np.arange(self._count), np.arange(self._count, 2 * self._count)
        self.transition, self.noise = np.eye(2 * self._count), np.zeros_like(self.noise)
        self.transition[place, speed] = dt_s
        self.noise[place, place] = self._process_noise * dt_s**3 / 3
        self.noise[place, speed] = self.noise[speed, place] = self._process_noise * dt_s**2 / 2
        self.noise[speed, speed] = self._process_noise * dt_s
        state, covariance = self._predict(self.state, self.covariance, self.transition, self.noise)
        seen = np.isfinite(measured_m).reshape(self._count, -1).all(1)
        variance = np.where(seen, sd_m**2, UNSEEN_VARIANCE_M2)
        # filterpy updates one vector of state, so its covariance is taken, and the gain follows from that.
        nothing = np.zeros(2 * self._count)
        self.covariance = self._update(nothing, covariance, nothing[place], np.diag(variance), self._observe)[
            1
        ]
        gain = self.covariance[:, place] * seen / variance
        self.state = state + gain @ np.nan_to_num(measured_m - state[place])
        return self.state[place]


def smooth(
    time_s: Floats,
    position_m: Floats,
    sd_m: Floats | float,
    process_noise: Floats | float,
    max_gap_s: float = MAX_GAP_S,
) -> Floats:
    """Smooth (frames, joints, axes) tracks; bridge gaps up to `max_gap_s` and leave longer ones NaN.

    `sd_m` is the noise of a sample, per (frame, joint); `process_noise` is per joint, as in `JointFilter`.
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
    """`JointFilter`'s model, forward and then back (Rauch, Tung and Striebel 1965).

    Joints are independent, so each has its own 2 by 2 matrices. filterpy would join them into one large one.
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
