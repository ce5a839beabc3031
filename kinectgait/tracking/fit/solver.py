"""Least squares over whole joint trajectories.

Every term ties joints within one frame, or one joint to itself in the next two, so the normal equations
are banded and a solve takes time in proportion to the number of frames.
"""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded
from scipy.linalg.lapack import dtrtri

from kinectgait.core.arrays import Floats, dot, length, unit

JointMix = dict[int, float]  # a linear combination of joints

STEP_SD_M = 0.3  # Levenberg damping: holds a joint that no term sees, and keeps a step nearly linear


def cauchy_weight(error: Floats, sd: Floats | float) -> Floats:
    """The Cauchy loss's weight: 1 / sd² for a small error, fading for one of several sd."""
    return np.asarray(1 / (sd**2 + (error / 2) ** 2))


def between(start: list[int], end: list[int]) -> JointMix:
    """The vector from the mean of some joints to the mean of others."""
    return {joint: -1 / len(start) for joint in start} | {joint: 1 / len(end) for joint in end}


class NormalEquations:
    """One Gauss-Newton step from `position_m` (frames, joints, 3): add terms, then `solve`.

    A weight is an inverse variance. Measurements that are NaN count for nothing.
    """

    def __init__(self, time_s: Floats, position_m: Floats) -> None:
        frames, joints, _ = position_m.shape
        self.position_m = position_m
        self._dt_s = np.diff(time_s)
        self._frame_blocks = np.zeros((frames, joints, 3, joints, 3))
        self._time_bands = np.zeros((3, frames, joints, 3))  # a coordinate with itself 0, 1 and 2 frames on
        self._gradient = np.zeros((frames, joints, 3))
        self._rows: list[tuple[Floats, Floats, Floats]] = []  # of `add_linear`, summed in one product

    def add_normal(self, joints: Sequence[int], hessian: Floats, gradient: Floats) -> None:
        """A term given as its normal equations over the coordinates of `joints`."""
        frames, size = len(gradient), self._gradient[0].size
        index = (3 * np.asarray(joints)[:, None] + np.arange(3)).ravel()
        self._frame_blocks.reshape(frames, size, size)[:, index[:, None], index] += hessian
        self._gradient.reshape(frames, size)[:, index] += gradient

    def add_position(self, target_m: Floats, weight: Floats) -> None:
        """Add each joint's offset from its target; `weight` broadcasts to (frames, joints, 3)."""
        weight = np.nan_to_num(weight * np.isfinite(target_m))
        self._time_bands[0] += weight
        self._gradient += weight * np.nan_to_num(self.position_m - target_m)

    def ray_distance_m(self, origin_m: Floats, directions: Floats) -> Floats:
        """Each joint's distance from its line of sight; `directions` are unit, (frames, joints, 3)."""
        return length(np.cross(self.position_m - origin_m, directions))

    def add_ray(self, origin_m: Floats, directions: Floats, weight: Floats) -> None:
        """Add each joint's distance from its line of sight; `weight` is per (frame, joint), in 1/m².

        The error is taken as an angle, so that noisy landmarks do not pull the body toward the camera.
        """
        weight = np.nan_to_num(weight * np.isfinite(directions).all(-1))
        offset_m, toward = self.position_m - origin_m, unit(self.position_m - origin_m)
        across = np.eye(3) - toward[..., :, None] * toward[..., None, :]
        error = np.nan_to_num(offset_m - directions * dot(offset_m, directions)[..., None])
        np.einsum("tjajb->tjab", self._frame_blocks)[...] += across * weight[..., None, None]
        self._gradient += (error - toward * dot(error, toward)[..., None]) * weight[..., None]

    def add_length(self, mix: JointMix, length_m: float, weight: Floats | float) -> None:
        """Add a bone's difference from its length."""
        self.add_linear(mix, unit(self._combined(mix)), length_m, weight)

    def add_linear(
        self, mix: JointMix, direction: Floats, target_m: Floats | float, weight: Floats | float
    ) -> None:
        """Add the residual `mix · direction - target_m`; all but `mix` may vary by frame."""
        shares = np.zeros(self.position_m.shape[1])
        shares[list(mix)] = list(mix.values())
        sqrt_w = np.sqrt(np.broadcast_to(weight, len(self.position_m)))
        residual = (dot(self._combined(mix), direction) - target_m) * sqrt_w
        self._rows.append((shares, direction * sqrt_w[:, None], residual))

    def add_velocity(self, weight: Floats) -> None:
        """Penalise velocity; `weight` broadcasts to (frames - 1, joints, 3), in 1/(m/s)²."""
        rate = 1 / self._dt_s
        self._add_difference((-rate, rate), weight)

    def add_acceleration(self, process_noise: Floats) -> None:
        """Penalise acceleration; `process_noise` broadcasts to (frames - 2, joints, 3), in m²/s³."""
        before, after = self._dt_s[:-1], self._dt_s[1:]
        span_s = ((before + after) / 2)[:, None, None]
        self._add_difference((1 / before, -1 / before - 1 / after, 1 / after), 1 / (process_noise * span_s))

    def solve(self) -> Floats:
        """The positions after the damped step, by banded Cholesky factorisation."""
        frames, size = len(self._gradient), self._gradient[0].size
        blocks = self._frame_blocks.reshape(frames, size, size)
        gradient = self._gradient.reshape(frames, size)
        if self._rows:
            shares, directions, errors = (
                np.stack(part, -2 if part[0].ndim == 2 else -1) for part in zip(*self._rows, strict=True)
            )
            jacobian = (shares.T[..., None] * directions[:, :, None]).reshape(frames, -1, size)
            blocks = blocks + np.swapaxes(jacobian, 1, 2) @ jacobian
            gradient = gradient + (errors[:, None] @ jacobian)[:, 0]
        bands = np.zeros((frames, size, 2 * size + 1))
        for column in range(size):
            bands[:, column, : size - column] = blocks[:, column, column:]
        bands[..., ::size] += np.moveaxis(self._time_bands.reshape(3, frames, size), 0, -1)
        bands[..., 0] += STEP_SD_M**-2
        lower = bands.reshape(frames * size, -1).T[: frames * size]
        self._factor = cholesky_banded(lower, lower=True, overwrite_ab=True, check_finite=False)
        step = cho_solve_banded((self._factor, True), gradient.ravel(), check_finite=False)
        return np.asarray(self.position_m - step.reshape(self.position_m.shape))

    def variances_m2(self) -> Floats:
        """Each coordinate's marginal variance, from the last solve's factor (Takahashi and others 1973)."""
        frames, size = len(self._gradient), self._gradient[0].size
        factor = np.zeros((frames * size, 2 * size + 1))
        factor[:, : len(self._factor)] = self._factor.T
        panel, covariance = np.zeros((size, 3 * size + 1)), np.zeros((2 * size, 2 * size))
        variances = np.empty((frames, size))
        for frame in reversed(range(frames)):
            # Shifting each row on by one turns this frame's bands into the factor's own columns.
            panel[:, : 2 * size + 1] = factor[frame * size : (frame + 1) * size]
            columns = panel.ravel()[: 3 * size * size].reshape(size, 3 * size)
            inverse = dtrtri(columns[:, :size])[0]
            gain = inverse @ columns[:, size:]
            cross = -gain @ covariance
            own = inverse @ inverse.T - cross @ gain.T
            own = (own + own.T) / 2  # or rounding errors grow from frame to frame
            covariance = np.block([[own, cross[:, :size]], [cross[:, :size].T, covariance[:size, :size]]])
            variances[frame] = own.diagonal()
        return variances.reshape(self.position_m.shape)

    def _combined(self, mix: JointMix) -> Floats:
        return np.asarray(sum(share * self.position_m[:, joint] for joint, share in mix.items()))

    def _add_difference(self, taps: Sequence[Floats], weight: Floats) -> None:
        count = len(taps[0])
        factors = [tap[:, None, None] for tap in taps]
        error = sum(factor * self.position_m[i : i + count] for i, factor in enumerate(factors))
        for i, factor in enumerate(factors):
            self._gradient[i : i + count] += weight * factor * error
            for lag, later in enumerate(factors[i:]):
                self._time_bands[lag, i : i + count] += weight * factor * later
