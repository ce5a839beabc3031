"""How often a method is right about walks that it was not trained on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from kinectgait.core.arrays import Floats, Ints, Mask
from kinectgait.studies.classifiers.features import Features
from kinectgait.studies.classifiers.method import Holdout, Method, Scheme
from kinectgait.studies.classifiers.model import is_enough, joined
from kinectgait.studies.classifiers.training import Dataset, Example, gather, train

MAX_FOLDS = 10  # more people than this are held out in groups
STRIDE_REPEATS = 10
STRIDE_TEST_SHARE = 0.3
SEED = 0


@dataclass(frozen=True, eq=False)
class Score:
    method: Method
    conditions: tuple[str, ...]
    confusion: Ints  # (true, predicted)
    unanswered: int  # walks that gave too few of these features
    pair_accuracy: float | None  # the mean over pairs of conditions, each on its own walks; that scheme only

    @property
    def tested(self) -> int:
        return int(self.confusion.sum())

    @property
    def accuracy(self) -> float | None:
        return float(np.trace(self.confusion) / self.tested) if self.tested else None

    @property
    def chance(self) -> float | None:
        """The accuracy of always naming the commonest condition."""
        return float(self.confusion.sum(1).max() / self.tested) if self.tested else None

    @property
    def sensitivity(self) -> Floats:
        return _share(np.diag(self.confusion), self.confusion.sum(1))

    @property
    def specificity(self) -> Floats:
        others = self.tested - self.confusion.sum(1)
        return _share(others - (self.confusion.sum(0) - np.diag(self.confusion)), others)


def evaluate(examples: Sequence[Example], method: Method, holdout: Holdout = Holdout.PEOPLE) -> Score:
    """Everything that a model learns, its scaling included, it learns without the rows it is tested on."""
    data = gather(examples)
    count, people = len(data.conditions), np.array([examples[i].person for i in data.examples])
    confusion, duels = np.zeros((count, count), int), np.zeros((2, count, count), int)
    unanswered = {i for i, example in enumerate(examples) if not len(example.features.rows)}
    splits = _people_splits if holdout is Holdout.PEOPLE else _stride_splits
    for taught, held in splits(people, data.labels):
        if len(set(data.labels[taught])) < 2 or not held.any():
            unanswered.update(data.examples[held].tolist())
            continue
        model, tested = train(data.where(taught), method), data.where(held)
        values = Features(tested.names, tested.values).select(model.scaling.names)
        answers, labels = model.answers(values), [data.conditions.index(name) for name in model.conditions]
        probabilities = joined(method.scheme, len(labels), answers)
        for rows in _cases(tested, holdout):
            if not is_enough(values[rows]):
                unanswered.add(int(tested.examples[rows[0]]))
                continue
            truth = int(tested.labels[rows[0]])
            confusion[truth, labels[probabilities[rows].mean(0).argmax()]] += 1
            if method.scheme is Scheme.PAIRS:
                _count_duels(duels, labels, [answer[rows].mean(0) for answer in answers], truth)
    won, fought = duels.reshape(2, -1)
    pair_accuracy = float(np.mean(won[fought > 0] / fought[fought > 0])) if fought.any() else None
    return Score(method, data.conditions, confusion, len(unanswered), pair_accuracy)


def _people_splits(people: np.ndarray, labels: Ints) -> Iterator[tuple[Mask, Mask]]:
    """Folds of people, stratified so that every condition stays in each training set."""
    names, first_rows = np.unique(people, return_index=True)
    dealt = names[np.argsort(labels[first_rows], kind="stable")]
    for fold in range(min(len(dealt), MAX_FOLDS)):
        held = np.isin(people, dealt[fold::MAX_FOLDS])
        yield ~held, held


def _stride_splits(people: np.ndarray, labels: Ints) -> Iterator[tuple[Mask, Mask]]:
    """The published way, which says nothing of a new person: 30 % of each person's rows of each condition."""
    random = np.random.default_rng(SEED)
    groups = [
        np.flatnonzero((people == p) & (labels == c))
        for p, c in sorted(set(zip(people, labels, strict=True)))
    ]
    for _ in range(STRIDE_REPEATS):
        held = np.zeros(len(people), bool)
        for rows in groups:
            # Rounded at random, so that a person with one row is sometimes tested too.
            held[random.permutation(rows)[: int(STRIDE_TEST_SHARE * len(rows) + random.random())]] = True
        yield ~held, held


def _cases(data: Dataset, holdout: Holdout) -> list[Ints]:
    """The rows of each walk, or each row alone where strides are held out."""
    cases = data.examples if holdout is Holdout.PEOPLE else np.arange(len(data.examples))
    return [np.flatnonzero(cases == case) for case in np.unique(cases)]


def _count_duels(duels: Ints, labels: Sequence[int], answers: Sequence[Floats], truth: int) -> None:
    """`duels` is (2, conditions, conditions): how often each pair was answered rightly, and was asked."""
    for pair, answer in zip(combinations(labels, 2), answers, strict=True):
        if truth in pair:
            duels[0][pair] += pair[answer.argmax()] == truth
            duels[1][pair] += 1


def _share(part: Ints, whole: Ints) -> Floats:
    return np.asarray(part / np.where(whole > 0, whole, np.nan))
