"""One group's mean, and the difference between two, with 95 % intervals."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special, stats

from kinectgait.core.arrays import Floats
from kinectgait.studies.statistics.samples import ALPHA, Sample


@dataclass(frozen=True)
class Description:
    people: int
    mean: float
    sd: float
    mean_low: float
    mean_high: float
    median: float


@dataclass(frozen=True, kw_only=True)
class TTest:
    """The first group minus the second."""

    test: str  # welch or paired
    people_a: int
    people_b: int
    mean_a: float
    mean_b: float
    difference: float
    difference_low: float
    difference_high: float
    t: float
    df: float
    p: float
    hedges_g: float  # in pooled SDs; when paired, in SDs of the differences
    g_low: float
    g_high: float


def describe(values: Floats) -> Description | None:
    values = values[np.isfinite(values)]
    if not len(values):
        return None
    count, mean = len(values), float(values.mean())
    sd = float(values.std(ddof=1)) if count > 1 else math.nan
    reach = margin(sd / count**0.5, count - 1)
    return Description(count, mean, sd, mean - reach, mean + reach, float(np.median(values)))


def margin(standard_error: float, df: float) -> float:
    """Half of the 95 % interval."""
    return float(standard_error * special.stdtrit(df, 1 - ALPHA / 2))


def t_test(sample: Sample) -> TTest | None:
    """None where the values do not vary."""
    (a, b), (mean_a, mean_b) = sample.groups, sample.means.tolist()
    if sample.paired:
        sd, df, share = float(np.std(a - b, ddof=1)), len(a) - 1, 1 / len(a)
    else:
        df, share = len(a) + len(b) - 2, 1 / len(a) + 1 / len(b)
        sd = math.sqrt((len(a) * a.var() + len(b) * b.var()) / df)
    if not sample.is_spread(sd):
        return None
    result = stats.ttest_rel(a, b) if sample.paired else stats.ttest_ind(a, b, equal_var=False)
    low, high = result.confidence_interval(1 - ALPHA)
    g, g_low, g_high = _hedges_g((mean_a - mean_b) / sd, df, share)
    return TTest(
        test="paired" if sample.paired else "welch",
        people_a=len(a),
        people_b=len(b),
        mean_a=mean_a,
        mean_b=mean_b,
        difference=mean_a - mean_b,
        difference_low=float(low),
        difference_high=float(high),
        t=float(result.statistic),
        df=float(result.df),
        p=float(result.pvalue),
        hedges_g=g,
        g_low=g_low,
        g_high=g_high,
    )


def _hedges_g(cohens_d: float, df: int, share: float) -> tuple[float, float, float]:
    """With its large-sample interval. `share` is the variance of d where there is no effect."""
    g = cohens_d * (1 - 3 / (4 * df - 1)) if df > 1 else math.nan  # two pairs give no unbiased estimate
    reach = float(special.ndtri(1 - ALPHA / 2)) * math.sqrt(share + g**2 / (2 * df))
    return g, g - reach, g + reach
