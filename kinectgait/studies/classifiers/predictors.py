"""Fitted classifiers as plain arrays. Training, evaluation and a loaded model all predict through these."""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from kinectgait.core.arrays import Floats, Ints
from kinectgait.core.number_file import Stored

NEIGHBOURS = 5
MARGIN_SHARPNESS = 2.0  # a row on the margin between two classes' machines scores 98 %


@dataclass(frozen=True, eq=False)
class Linear:
    weights: Floats  # (features, classes)
    bias: Floats

    def probabilities(self, rows: Floats) -> Floats:
        return np.asarray(softmax(rows @ self.weights + self.bias, axis=1))

    @classmethod
    def read(cls, stored: Stored, features: int, classes: int) -> "Linear":
        return cls(stored.array("weights", features, classes), stored.array("bias", classes))


@dataclass(frozen=True, eq=False)
class Bayes:
    """Gaussian naive Bayes, with every class as likely as another beforehand."""

    mean: Floats  # (classes, features)
    variance: Floats

    def probabilities(self, rows: Floats) -> Floats:
        misfit = [
            ((rows - m) ** 2 / v + np.log(v)).sum(1) for m, v in zip(self.mean, self.variance, strict=True)
        ]
        return np.asarray(softmax(-np.transpose(misfit) / 2, axis=1))

    @classmethod
    def read(cls, stored: Stored, features: int, classes: int) -> "Bayes":
        return cls(stored.array("mean", classes, features), stored.positive("variance", classes, features))


@dataclass(frozen=True, eq=False)
class Forest:
    """The nodes of all trees in one list. A leaf's children are itself; any other's come after it."""

    roots: Ints
    feature: Ints
    threshold: Floats
    children: Ints  # (nodes, 2): at or below the threshold, and above
    shares: Floats  # (nodes, classes)

    def probabilities(self, rows: Floats) -> Floats:
        rows = rows.astype(np.float32)  # as the trees were grown
        nodes = np.tile(self.roots, (len(rows), 1))
        while True:
            above = np.take_along_axis(rows, self.feature[nodes], axis=1) > self.threshold[nodes]
            nodes, previous = self.children[nodes, above.astype(int)], nodes
            if np.array_equal(nodes, previous):
                return np.asarray(self.shares[nodes].mean(1))

    @classmethod
    def read(cls, stored: Stored, features: int, classes: int) -> "Forest":
        threshold = stored.array("threshold", None)
        nodes = len(threshold)
        children, shares = stored.indices("children", nodes, nodes, 2), stored.array("shares", nodes, classes)
        if (
            (children < np.arange(nodes)[:, None]).any()
            or (shares < 0).any()
            or not np.allclose(shares.sum(1), 1)
        ):
            raise ValueError("its trees are not trees")
        roots, feature = stored.indices("roots", nodes, None), stored.indices("feature", features, nodes)
        return cls(roots, feature, threshold, children, shares)


@dataclass(frozen=True, eq=False)
class Neighbours:
    points: Floats  # (points, features)
    labels: Ints

    def probabilities(self, rows: Floats) -> Floats:
        distance = np.sqrt(_squared_distances(rows, self.points))
        nearest = np.argsort(distance, axis=1, kind="stable")[:, :NEIGHBOURS]
        weight = 1 / (np.take_along_axis(distance, nearest, axis=1) + 1e-9)
        votes = (np.eye(self.labels.max() + 1)[self.labels[nearest]] * weight[..., None]).sum(1)
        return np.asarray(votes / votes.sum(1, keepdims=True))

    @classmethod
    def read(cls, stored: Stored, features: int, classes: int) -> "Neighbours":
        points = stored.array("points", None, features)
        labels = stored.indices("labels", classes, len(points))
        if len(set(labels)) < classes:
            raise ValueError("a condition has no examples")
        return cls(points, labels)


@dataclass(frozen=True, eq=False)
class Machines:
    """A support vector machine for each class against the rest."""

    points: Floats  # (points, features)
    weights: Floats  # (points, classes)
    bias: Floats

    def probabilities(self, rows: Floats) -> Floats:
        margin = radial_kernel(rows, self.points) @ self.weights + self.bias
        return np.asarray(softmax(MARGIN_SHARPNESS * margin, axis=1))

    @classmethod
    def read(cls, stored: Stored, features: int, classes: int) -> "Machines":
        points = stored.array("points", None, features)
        return cls(points, stored.array("weights", len(points), classes), stored.array("bias", classes))


def radial_kernel(rows: Floats, points: Floats) -> Floats:
    """For standardised features, whose number sets the width."""
    return np.asarray(np.exp(-_squared_distances(rows, points) / rows.shape[1]))


def _squared_distances(rows: Floats, points: Floats) -> Floats:
    return np.asarray(np.maximum((rows**2).sum(1)[:, None] + (points**2).sum(1) - 2 * rows @ points.T, 0))


Predictor = Linear | Bayes | Forest | Neighbours | Machines
BY_KIND: dict[str, type[Predictor]] = {
    "linear": Linear,
    "bayes": Bayes,
    "forest": Forest,
    "neighbours": Neighbours,
    "machines": Machines,
}
