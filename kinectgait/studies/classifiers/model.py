"""A trained classifier: its scheme of questions, and what it says of a recording."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.studies.classifiers.features import Features
from kinectgait.studies.classifiers.method import Method, Scheme
from kinectgait.studies.classifiers.predictors import Predictor

Question = tuple[tuple[int, ...], ...]  # the groups of conditions to be told apart

NORMAL_NAMES = ("normal", "healthy", "control", "unrestricted", "free")


def stepwise_order(conditions: Iterable[str]) -> tuple[str, ...]:
    """Normal walking first, then "both", then the others as they come."""

    def rank(name: str) -> int:
        return 0 if name.casefold().startswith(NORMAL_NAMES) else 1 if "both" in name.casefold() else 2

    return tuple(sorted(dict.fromkeys(conditions), key=rank))


def questions(scheme: Scheme, count: int) -> list[Question]:
    every = range(count)
    if scheme is Scheme.REST:
        return [((i,), tuple(j for j in every if j != i)) for i in every]
    if scheme is Scheme.STEPWISE:
        return [((i,), tuple(every[i + 1 :])) for i in every[:-1]]
    if scheme is Scheme.PAIRS:
        return [((i,), (j,)) for i, j in combinations(every, 2)]
    return [tuple((i,) for i in every)]


def joined(scheme: Scheme, count: int, answers: Sequence[Floats]) -> Floats:
    """(rows, conditions) probabilities, from each question's (rows, groups)."""
    if scheme is Scheme.ALL:
        return answers[0]
    first = np.clip(np.column_stack([answer[:, 0] for answer in answers]), 1e-9, 1 - 1e-9)
    scores: np.ndarray
    if scheme is Scheme.STEPWISE:
        reached = np.cumprod(np.column_stack([np.ones(len(first)), 1 - first]), axis=1)
        scores = reached * np.column_stack([first, np.ones(len(first))])
    elif scheme is Scheme.PAIRS:
        # Each condition's odds of losing to the others add up (Price and others 1994).
        against = np.ones((len(first), count))
        for (i, j), wins in zip(combinations(range(count), 2), first.T, strict=True):
            against[:, i] += (1 - wins) / wins
            against[:, j] += wins / (1 - wins)
        scores = 1 / against
    else:
        scores = first
    return np.asarray(scores / scores.sum(1, keepdims=True))


MAX_SCORE = 4.0  # z-scores are clipped here, so that one outlier cannot decide
MIN_SEEN_SHARE = 0.4  # of a model's features; with fewer, imputed values would decide


@dataclass(frozen=True, eq=False)
class Scaling:
    names: tuple[str, ...]
    centre: Floats
    spread: Floats

    def scores(self, values: Floats) -> Floats:
        """Standard scores. What was not seen gets 0, the training walks' median."""
        return np.clip(np.nan_to_num((values - self.centre) / self.spread), -MAX_SCORE, MAX_SCORE)


@dataclass(frozen=True, eq=False)
class Model:
    method: Method
    conditions: tuple[str, ...]
    scaling: Scaling
    answerers: tuple[tuple[Predictor, ...], ...]  # for each of the scheme's questions
    sources: tuple[str, ...]  # of the walks that it was trained on

    def answers(self, values: Floats) -> list[Floats]:
        """For each question, (rows, groups) probabilities. `values` has the columns of `scaling.names`."""
        rows = self.scaling.scores(values)
        return [np.mean([p.probabilities(rows) for p in predictors], axis=0) for predictors in self.answerers]

    def probabilities(self, features: Features) -> Floats | None:
        """Of each condition, averaged over the strides; None if too few of the features were seen."""
        values = features.select(self.scaling.names)
        if not is_enough(values):
            return None
        return np.asarray(joined(self.method.scheme, len(self.conditions), self.answers(values)).mean(0))


def is_enough(values: Floats) -> bool:
    return bool(values.size and np.isfinite(values).mean() >= MIN_SEEN_SHARE)
