"""One-way analysis of variance and Tukey-Kramer's pairs: between people or within them, and along a curve."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np
from scipy import special, stats

from kinectgait.core.arrays import Floats, runs
from kinectgait.studies.statistics.samples import ALPHA, Sample, sample_of

MAX_F_FOR_INTERVAL = 1e6  # SciPy's search for the noncentrality fails far past this


@dataclass(frozen=True, eq=False)
class Anova:
    sample: Sample
    f: float
    df_effect: int
    df_error: int
    error_variance: float
    epsilon: float  # Greenhouse-Geisser's factor on both degrees of freedom; 1 between people

    @property
    def p(self) -> float:
        return float(special.fdtrc(self.epsilon * self.df_effect, self.epsilon * self.df_error, self.f))

    @property
    def eta_squared(self) -> float:
        """The share of the variance that the levels explain; when paired, of that within people."""
        return self.f * self.df_effect / (self.f * self.df_effect + self.df_error)

    def eta_squared_interval(self) -> tuple[float, float]:
        """From the noncentral F distributions that put this F at either tail."""
        effect, error = self.epsilon * self.df_effect, self.epsilon * self.df_error
        if self.f > MAX_F_FOR_INTERVAL:
            return np.nan, np.nan
        below = special.fdtr(effect, error, self.f)
        low, high = (
            float(special.ncfdtrinc(effect, error, tail, self.f)) if below > tail else 0.0
            for tail in (1 - ALPHA / 2, ALPHA / 2)
        )
        return low / (low + effect + error + 1), high / (high + effect + error + 1)

    def studentised_range(self, a: int, b: int) -> float:
        """Tukey-Kramer's q for level `a` minus level `b`."""
        first, second = self.sample.groups[a], self.sample.groups[b]
        variance = self.error_variance / 2 * (1 / len(first) + 1 / len(second))
        return float((first.mean() - second.mean()) / variance**0.5)

    def pair_differs(self, a: int, b: int, alpha: float) -> bool:
        """Whether the ANOVA, and then Tukey-Kramer, both say so."""
        levels = len(self.sample.groups)
        return self.p < alpha and abs(self.studentised_range(a, b)) > _critical_q(
            levels, self.df_error, alpha
        )


def anova(sample: Sample) -> Anova | None:
    """None where the values do not vary."""
    counts, means = sample.counts, sample.means
    df_effect = len(means) - 1
    effect = float(counts @ (means - np.average(means, weights=counts)) ** 2)
    residuals = np.concatenate([group - mean for group, mean in zip(sample.groups, means, strict=True)])
    df_error = len(residuals) - len(means)
    if sample.paired:
        residuals = residuals.reshape(len(means), -1)
        residuals, df_error = residuals - residuals.mean(0), df_effect * (sample.people - 1)
    variance = float((residuals**2).sum()) / df_error
    if not sample.is_spread(variance**0.5):
        return None
    epsilon = _greenhouse_geisser(residuals) if sample.paired else 1.0
    return Anova(sample, effect / df_effect / variance, df_effect, df_error, variance, epsilon)


def _greenhouse_geisser(residuals: Floats) -> float:
    products = residuals @ residuals.T
    return float(np.trace(products) ** 2 / ((len(products) - 1) * (products**2).sum()))


@cache
def _critical_q(levels: int, df: int, alpha: float) -> float:
    """The critical value is found once, since a p value for each point would take minutes."""
    if levels == 2:
        return float(2**0.5 * special.stdtrit(df, 1 - alpha / 2))
    return float(stats.studentized_range.isf(alpha, levels, df))


@dataclass(frozen=True)
class Range:
    """Consecutive points at which two levels differ in one direction."""

    higher: int
    lower: int
    points: slice
    corrected: bool  # it holds with alpha divided by the number of points (Bonferroni)


@dataclass(frozen=True, eq=False)
class Pointwise:
    tests: tuple[Anova | None, ...]
    ranges: tuple[Range, ...]

    def corrected_p(self, test: Anova) -> float:
        return min(1.0, test.p * len(self.tests))


def pointwise(curves: Floats) -> Pointwise:
    """`curves` is (people, levels, points)."""
    samples = (sample_of(curves[..., point]) for point in range(curves.shape[2]))
    tests = tuple(anova(sample) if sample else None for sample in samples)
    pairs = combinations(range(curves.shape[1]), 2)
    ranges = (r for a, b in pairs for corrected in (False, True) for r in _ranges(tests, a, b, corrected))
    return Pointwise(tests, tuple(ranges))


def _ranges(tests: tuple[Anova | None, ...], a: int, b: int, corrected: bool) -> Iterator[Range]:
    alpha = ALPHA / len(tests) if corrected else ALPHA
    q = np.array([t.studentised_range(a, b) if t and t.pair_differs(a, b, alpha) else 0.0 for t in tests])
    yield from (Range(a, b, points, corrected) for points in runs(q > 0))
    yield from (Range(b, a, points, corrected) for points in runs(q < 0))
