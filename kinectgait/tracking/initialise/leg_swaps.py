"""Detecting left-right swaps of the legs, by multiple hypothesis tracking (Reid 1979) of their gap.

Side-on, the network often calls the same leg the front one at every step, and where it cannot decide it
draws both legs midway. Smoothness alone cannot tell a crossing from a bounce, since feet do stop abruptly;
but the gap is a harmonic oscillator, fastest just where it is zero.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from kinectgait.core.arrays import Floats, Ints
from kinectgait.core.smoothing import blurred

KEPT, SWAPPED, AMBIGUOUS = range(3)
FREQUENCY_BLUR_S = 0.7
MAX_FREQUENCY_RAD_S = 11.0  # a sprinter's stride
NOISE_GROWTH = 0.5  # of the process noise with speed: how far the gap's swing is from a pendulum's
MIN_NOISE_M2_S3 = 0.5
GAP_SD_M, GAP_SD_SHARE = 0.03, 0.06
# Log-likelihoods of an ambiguous frame: with the legs drawn together, and with them apart.
AMBIGUITY_COSTS, AMBIGUITY_GAPS_M = (3.0, 8.0), (0.1, 0.4)
PHASES = 12


@dataclass(frozen=True, eq=False)
class _Hypotheses:
    """A Kalman filter of the gap for each labelling of the frames so far."""

    cost: Floats  # (hypotheses,)
    state: Floats  # (hypotheses, 2, gaps): each gap, and its rate
    covariance: Floats  # (hypotheses, 2, 2), the same for all gaps

    def __getitem__(self, chosen: Ints) -> "_Hypotheses":
        return _Hypotheses(self.cost[chosen], self.state[chosen], self.covariance[chosen])

    def predict(self, dt_s: float, frequency_rad_s: float, process_noise: float) -> "_Hypotheses":
        cos, sin = np.cos(frequency_rad_s * dt_s), np.sin(frequency_rad_s * dt_s)
        transition = np.array([[cos, sin / frequency_rad_s], [-sin * frequency_rad_s, cos]])
        noise = process_noise * np.array([[dt_s**3 / 3, dt_s**2 / 2], [dt_s**2 / 2, dt_s]])
        return _Hypotheses(
            self.cost, transition @ self.state, transition @ self.covariance @ transition.T + noise
        )

    def branch(self, gaps_m: Floats, swap_cost: float, ambiguity_cost: float) -> "_Hypotheses":
        """Update each hypothesis under each label: three times as many, in the labels' order."""
        noise_m2 = GAP_SD_M**2 + (GAP_SD_SHARE * gaps_m[0]) ** 2
        variance_m2 = self.covariance[:, 0, 0] + noise_m2
        gain = (self.covariance[:, 0] / variance_m2[:, None])[..., None]
        innovation_m = np.stack([gaps_m, -gaps_m])[:, None] - self.state[:, 0]
        costs = (np.sum(innovation_m**2, -1) / variance_m2 + np.log(variance_m2 / noise_m2)) / 2
        posterior = self.covariance - gain * self.covariance[:, None, 0]
        added = costs[0] - swap_cost / 2, costs[1] + swap_cost / 2, ambiguity_cost
        return _Hypotheses(
            np.concatenate([self.cost + cost for cost in added]),
            np.concatenate([*(self.state + gain * innovation_m[:, :, None]), self.state]),
            np.concatenate([posterior, posterior, self.covariance]),
        )

    def prune(self, frequency_rad_s: float) -> Ints:
        """The best for each phase and label, so that a hypothesis and its mirror image both survive."""
        phase = np.arctan2(self.state[:, 0, 0] * frequency_rad_s, self.state[:, 1, 0]) / (2 * np.pi) % 1
        kind = np.repeat(np.arange(3), len(phase) // 3) + 3 * (phase * PHASES).astype(int)
        order = self.cost.argsort()
        return np.asarray(order[np.unique(kind[order], return_index=True)[1]])


def label_swaps(time_s: Floats, gaps_m: Floats, swap_cost: Floats) -> Ints:
    """`KEPT`, `SWAPPED` or `AMBIGUOUS` for each frame.

    `gaps_m` (frames, gaps) run from one leg to the other; the first is the one in which the feet swing.
    `swap_cost` is each frame's own evidence against a swap, as a log-likelihood ratio.
    """
    frequency_rad_s, process_noise = _oscillator(time_s, gaps_m)
    ambiguity_cost = np.interp(abs(gaps_m[:, 0]), AMBIGUITY_GAPS_M, AMBIGUITY_COSTS)
    hypotheses = _Hypotheses(np.zeros(1), np.zeros((1, 2, gaps_m.shape[1])), np.diag([0.3, 10.0])[None])
    history = []
    for i, dt_s in enumerate(np.diff(time_s, prepend=time_s[0])):
        branches = hypotheses.predict(dt_s, frequency_rad_s[i], process_noise[i]).branch(
            gaps_m[i], swap_cost[i], ambiguity_cost[i]
        )
        chosen = branches.prune(frequency_rad_s[i])
        history.append(np.array(np.divmod(chosen, len(hypotheses.cost)), np.int8))
        hypotheses = branches[chosen]
    labels, best = np.empty(len(time_s), int), hypotheses.cost.argmin()
    for i in reversed(range(len(time_s))):
        labels[i], best = history[i][:, best]
    return labels


def _oscillator(time_s: Floats, gaps_m: Floats) -> tuple[Floats, Floats]:
    """The gap's angular frequency and process noise. Neither needs the legs' labels."""
    sizes_m = abs(gaps_m)
    speed_m_s = median_filter(abs(np.diff(sizes_m, axis=0)) / np.diff(time_s)[:, None], (5, 1))
    speed_m2_s2 = blurred(time_s, np.pad(np.sum(speed_m_s**2, 1), (0, 1), "edge"), FREQUENCY_BLUR_S)
    size_m2 = blurred(time_s, np.sum(sizes_m**2, 1), FREQUENCY_BLUR_S) + GAP_SD_M**2
    frequency_rad_s = np.clip(np.sqrt(speed_m2_s2 / size_m2), 0.1, MAX_FREQUENCY_RAD_S)
    return frequency_rad_s, MIN_NOISE_M2_S3 + NOISE_GROWTH * frequency_rad_s * speed_m2_s2
