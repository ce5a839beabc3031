"""From labelled recordings to a model."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kinectgait.core.arrays import Floats, Ints, Mask
from kinectgait.core.errors import InputError
from kinectgait.studies.classifiers import learners
from kinectgait.studies.classifiers.features import Features
from kinectgait.studies.classifiers.method import Method
from kinectgait.studies.classifiers.model import Model, Scaling, questions, stepwise_order

MIN_COLUMN_SHARE = 0.5  # a feature that most training walks lack is left out
MIN_SPREAD = 1e-7  # below this a feature differs by rounding alone
TAIL_PCT = 2.5  # of each feature's values, pulled in at either end before its spread is taken


@dataclass(frozen=True, eq=False)
class Example:
    person: str
    condition: str
    source: str
    features: Features


@dataclass(frozen=True, eq=False)
class Dataset:
    """The examples' rows in one matrix, with the condition and the example of each."""

    names: tuple[str, ...]
    conditions: tuple[str, ...]
    sources: tuple[str, ...]
    values: Floats
    labels: Ints
    examples: Ints

    def where(self, kept: Mask) -> "Dataset":
        rows = self.values[kept], self.labels[kept], self.examples[kept]
        return Dataset(self.names, self.conditions, self.sources, *rows)


def gather(examples: Sequence[Example]) -> Dataset:
    names = tuple(dict.fromkeys(name for example in examples for name in example.features.names))
    conditions = stepwise_order(example.condition for example in examples)
    counts = [len(example.features.rows) for example in examples]
    return Dataset(
        names,
        conditions,
        tuple(sorted({example.source for example in examples})),
        np.concatenate([example.features.select(names) for example in examples]),
        np.repeat([conditions.index(example.condition) for example in examples], counts),
        np.repeat(np.arange(len(examples)), counts),
    )


def train(data: Dataset, method: Method) -> Model:
    """A model of the conditions that have rows in `data`."""
    present, labels = np.unique(data.labels, return_inverse=True)
    if len(present) < 2:
        raise InputError(
            f"A classifier needs walks of two conditions or more, and {len(present)} gave "
            f"{method.features.value} features. Add walks of another condition, or choose other features."
        )
    kept, scaling = _scaling(data)
    rows, answerers = scaling.scores(data.values[:, kept]), []
    for groups in questions(method.scheme, len(present)):
        answers = np.select([np.isin(labels, group) for group in groups], list(range(len(groups))), -1)
        answerers.append(learners.fit(method.classifier, rows[answers >= 0], answers[answers >= 0]))
    return Model(method, tuple(data.conditions[i] for i in present), scaling, tuple(answerers), data.sources)


def _scaling(data: Dataset) -> tuple[Ints, Scaling]:
    common = np.flatnonzero(np.isfinite(data.values).mean(0) >= MIN_COLUMN_SHARE)
    ordered = np.sort(data.values[:, common], axis=0)  # NaN goes last
    last = np.isfinite(ordered).sum(0) - 1
    low, centre, high = (
        ordered[np.rint(last * pct / 100).astype(int), np.arange(len(common))]
        for pct in (TAIL_PCT, 50, 100 - TAIL_PCT)
    )
    spread = np.nanstd(np.clip(ordered, low, high), axis=0)
    varied = spread > MIN_SPREAD
    if not varied.any():
        raise InputError("These walks have no measure in common that differs. Check the manifest's files.")
    kept = common[varied]
    return kept, Scaling(tuple(data.names[i] for i in kept), centre[varied], spread[varied])
