"""Correlation and regression, with 95 % intervals. Each value is one person's; NaN leaves the person out."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special, stats

from kinectgait.core.arrays import Floats
from kinectgait.studies.statistics.samples import ALPHA, ROUNDING
from kinectgait.studies.statistics.two_groups import margin

MIN_PEOPLE = 4  # Fisher's interval needs more than three
MIN_DF = 2


@dataclass(frozen=True, kw_only=True)
class Correlation:
    """Pearson's, and the straight line."""

    people: int
    r: float
    r_low: float
    r_high: float
    p: float
    slope: float
    slope_low: float
    slope_high: float
    intercept: float


@dataclass(frozen=True, kw_only=True)
class Coefficient:
    term: str
    people: int
    estimate: float
    low: float
    high: float
    t: float
    df: int
    p: float
    r_squared: float  # of the whole model


def correlate(x: Floats, y: Floats) -> Correlation | None:
    both = np.isfinite(x + y)
    x, y = x[both], y[both]
    if len(x) < MIN_PEOPLE or not (_varies(x) and _varies(y)):
        return None
    line = stats.linregress(x, y)
    with np.errstate(divide="ignore"):
        fisher = (
            np.arctanh(line.rvalue) + np.array([-1, 1]) * special.ndtri(1 - ALPHA / 2) / (len(x) - 3) ** 0.5
        )
    reach = margin(line.stderr, len(x) - 2)
    return Correlation(
        people=len(x),
        r=float(line.rvalue),
        r_low=float(np.tanh(fisher[0])),
        r_high=float(np.tanh(fisher[1])),
        p=float(line.pvalue),
        slope=float(line.slope),
        slope_low=float(line.slope - reach),
        slope_high=float(line.slope + reach),
        intercept=float(line.intercept),
    )


def regress(terms: Mapping[str, Floats], y: Floats) -> list[Coefficient]:
    """Least squares on all terms at once. Empty with too few people, or terms that cannot be told apart."""
    kept = np.isfinite(sum(terms.values(), y))
    varied = {name: values[kept] for name, values in terms.items() if _varies(values[kept])}
    design, y = np.column_stack([np.ones(kept.sum()), *varied.values()]), y[kept]
    df = len(y) - design.shape[1]
    if df < MIN_DF or not (varied and _varies(y)) or np.linalg.matrix_rank(design) < design.shape[1]:
        return []
    inverse = np.linalg.pinv(design)
    estimates = inverse @ y
    unexplained = float(((y - design @ estimates) ** 2).sum())
    if unexplained <= ROUNDING * len(y) * y.var():
        return []
    errors = np.sqrt(unexplained / df * (inverse**2).sum(1))
    return [
        Coefficient(
            term=term,
            people=len(y),
            estimate=estimate,
            low=estimate - margin(error, df),
            high=estimate + margin(error, df),
            t=estimate / error,
            df=df,
            p=float(2 * special.stdtr(df, -abs(estimate / error))),
            r_squared=float(1 - unexplained / (len(y) * y.var())),
        )
        for term, estimate, error in zip(
            ("intercept", *varied), estimates.tolist(), errors.tolist(), strict=True
        )
    ]


def _varies(values: Floats) -> bool:
    return len(values) > 1 and bool(np.ptp(values) > ROUNDING * np.abs(values).max())
