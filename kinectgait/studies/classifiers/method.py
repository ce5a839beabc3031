"""The choices that make up a classifier. Light enough for the command line to import."""

from dataclasses import dataclass
from enum import Enum
from itertools import product


class FeatureSet(str, Enum):
    GAIT = "gait"
    GAUSSIANS_LEFT = "gaussians-left"
    GAUSSIANS_RIGHT = "gaussians-right"


class Classifier(str, Enum):
    ENSEMBLE = "ensemble"
    BAYES = "bayes"
    TREES = "trees"
    KNN = "knn"
    SVM = "svm"


class Scheme(str, Enum):
    ALL = "all"
    REST = "rest"
    STEPWISE = "stepwise"
    PAIRS = "pairs"


class Holdout(str, Enum):
    PEOPLE = "people"
    STRIDES = "strides"


@dataclass(frozen=True)
class Method:
    features: FeatureSet = FeatureSet.GAIT
    classifier: Classifier = Classifier.ENSEMBLE
    scheme: Scheme = Scheme.ALL

    @property
    def names(self) -> tuple[str, str, str]:
        return self.features.value, self.classifier.value, self.scheme.value


def methods_to_compare(
    features: FeatureSet | None, classifier: Classifier | None, scheme: Scheme | None
) -> list[Method]:
    """The default method with these choices, then the published classifiers with each of the others."""
    first = Method(features or Method.features, classifier or Method.classifier, scheme or Method.scheme)
    published = [kind for kind in Classifier if kind is not Classifier.ENSEMBLE]
    others = product(
        [features] if features else FeatureSet,
        [classifier] if classifier else published,
        [scheme] if scheme else Scheme,
    )
    return list(dict.fromkeys([first, *(Method(*choice) for choice in others)]))
