"""Fitting with scikit-learn. Rows are standardised, and labels run from 0 with none left out."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from sklearn import config_context
from sklearn.linear_model import LogisticRegression
from sklearn.naive_bayes import GaussianNB
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier, ExtraTreeClassifier
from sklearn.utils.class_weight import compute_sample_weight

from kinectgait.core.arrays import Floats, Ints
from kinectgait.studies.classifiers.method import Classifier
from kinectgait.studies.classifiers.predictors import (
    Bayes,
    Forest,
    Linear,
    Machines,
    Neighbours,
    Predictor,
    radial_kernel,
)

SEED = 0  # the same walks always give the same model
BAGGED_TREES = 20
EXTRA_TREES = 300
LOGISTIC_C = 0.1  # strong shrinkage: there are far more features than people
SVM_C = 10.0
MAX_SVM_ROWS = 5000
VARIANCE_FLOOR = 0.01  # of a feature's whole variance; a few rows can agree by chance


def fit(classifier: Classifier, rows: Floats, labels: Ints) -> tuple[Predictor, ...]:
    """Predictors whose probabilities are to be averaged. Each condition weighs the same, however rare."""
    learners = {
        Classifier.ENSEMBLE: (_extra_trees, _logistic),
        Classifier.BAYES: (_bayes,),
        Classifier.TREES: (_bagged_trees,),
        Classifier.KNN: (Neighbours,),
        Classifier.SVM: (_machines,),
    }
    with config_context(assume_finite=True, skip_parameter_validation=True):
        return tuple(learner(rows, labels) for learner in learners[classifier])


def _logistic(rows: Floats, labels: Ints) -> Linear:
    # scikit-learn 1.10 replaced C by its inverse.
    penalty = {"alpha": 1 / LOGISTIC_C} if hasattr(LogisticRegression(), "alpha") else {"C": LOGISTIC_C}
    model = LogisticRegression(**penalty, class_weight="balanced", max_iter=1000).fit(rows, labels)
    if len(model.coef_) == 1:  # of two classes, only the second's odds are given
        return Linear(model.coef_.T * [0, 1], model.intercept_ * [0, 1])
    return Linear(np.ascontiguousarray(model.coef_.T), model.intercept_)


def _bayes(rows: Floats, labels: Ints) -> Bayes:
    model = GaussianNB().fit(rows, labels)
    return Bayes(model.theta_, model.var_ + VARIANCE_FLOOR)


def _machines(rows: Floats, labels: Ints) -> Machines:
    kept = _thinned(labels)
    rows, labels = rows[kept], labels[kept]
    kernel, classes = radial_kernel(rows, rows), labels.max() + 1
    weights, bias = np.zeros((len(rows), classes)), np.zeros(classes)
    for label in range(classes):
        model = SVC(C=SVM_C, kernel="precomputed", class_weight="balanced").fit(kernel, labels == label)
        weights[model.support_, label], bias[label] = model.dual_coef_[0], model.intercept_[0]
    support = weights.any(1)
    return Machines(rows[support], weights[support], bias)


def _thinned(labels: Ints) -> Ints:
    """Rows taken evenly through each condition's, so that the kernel's size has a bound."""
    own = [np.flatnonzero(labels == label) for label in range(labels.max() + 1)]
    return np.concatenate([rows[:: 1 + len(rows) * len(own) // MAX_SVM_ROWS] for rows in own])


def _bagged_trees(rows: Floats, labels: Ints) -> Forest:
    draws = np.random.default_rng(SEED).multinomial(
        len(rows), np.full(len(rows), 1 / len(rows)), BAGGED_TREES
    )
    return _grow(DecisionTreeClassifier, rows, labels, draws)


def _extra_trees(rows: Floats, labels: Ints) -> Forest:
    return _grow(ExtraTreeClassifier, rows, labels, np.ones((EXTRA_TREES, len(rows))))


def _grow(kind: Any, rows: Floats, labels: Ints, draws: Floats | Ints) -> Forest:
    """A tree for each row of `draws`, which says how often each example is drawn."""
    rows, weight = rows.astype(np.float32), compute_sample_weight("balanced", labels)
    state = np.random.RandomState(SEED)
    return _as_forest(
        [
            kind(max_features="sqrt", random_state=state)
            .fit(rows, labels, weight * drawn, check_input=False)
            .tree_
            for drawn in draws
        ]
    )


def _as_forest(trees: Sequence[Any]) -> Forest:
    roots = np.cumsum([0, *(tree.node_count for tree in trees[:-1])])
    children = []
    for root, tree in zip(roots, trees, strict=True):
        pairs = np.column_stack([tree.children_left, tree.children_right])
        children.append(root + np.where(pairs < 0, np.arange(tree.node_count)[:, None], pairs))
    shares = np.concatenate([tree.value[:, 0] for tree in trees])
    return Forest(
        roots,
        np.concatenate([np.maximum(tree.feature, 0) for tree in trees]),
        np.concatenate([tree.threshold for tree in trees]),
        np.concatenate(children),
        shares / shares.sum(1, keepdims=True),
    )
