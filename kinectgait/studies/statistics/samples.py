"""Who enters a comparison. Values come as (people, levels), NaN where a person lacks a level."""

from dataclasses import dataclass

import numpy as np

from kinectgait.core.arrays import Floats, Ints

ALPHA = 0.05
MIN_PEOPLE = 2  # at each level
ROUNDING = 1e-9  # of the values' size: a smaller spread is no spread


@dataclass(frozen=True, eq=False)
class Sample:
    groups: tuple[Floats, ...]  # one for each level; when paired, with the same people in the same order
    paired: bool

    @property
    def counts(self) -> Ints:
        return np.array([len(group) for group in self.groups])

    @property
    def means(self) -> Floats:
        return np.array([group.mean() for group in self.groups])

    @property
    def people(self) -> int:
        return int(self.counts[0] if self.paired else self.counts.sum())

    def is_spread(self, sd: float) -> bool:
        return bool(sd > ROUNDING * max(np.abs(group).max() for group in self.groups))


def sample_of(values: Floats) -> Sample | None:
    """Those who have every level, or those who have just one: whichever makes the smallest group larger.

    Nobody is then counted as two people. None if a level would have too few.
    """
    seen = np.isfinite(values)
    if values.shape[1] < 2:
        return None
    complete, single = seen.all(1), seen & (seen.sum(1) == 1)[:, None]
    if max(complete.sum(), single.sum(0).min()) < MIN_PEOPLE:
        return None
    if complete.sum() >= single.sum(0).min():
        return Sample(tuple(values[complete].T), paired=True)
    return Sample(tuple(level[kept] for level, kept in zip(values.T, single.T, strict=True)), paired=False)


def usable_levels(values: Floats) -> Ints:
    return np.flatnonzero(np.isfinite(values).sum(0) >= MIN_PEOPLE)


def holm(p_values: Floats) -> Floats:
    """P values corrected for their number, by Holm's method."""
    order = np.argsort(p_values)
    corrected = np.empty(len(p_values))
    corrected[order] = np.maximum.accumulate(p_values[order] * np.arange(len(p_values), 0, -1))
    return np.minimum(corrected, 1.0)
