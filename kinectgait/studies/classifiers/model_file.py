"""A model as a JSON file of numbers."""

from dataclasses import fields
from pathlib import Path
from typing import Any

from kinectgait.core.number_file import Stored, read_stored, write_stored
from kinectgait.studies.classifiers.method import Classifier, FeatureSet, Method, Scheme
from kinectgait.studies.classifiers.model import Model, Scaling, questions
from kinectgait.studies.classifiers.predictors import BY_KIND, Predictor
from kinectgait.studies.statistics.cohort import MAX_CONDITIONS

KIND = "kinectgait model"
FORMAT_VERSION = 1  # raise it whenever a feature's meaning changes


def write_model(model: Model, path: Path) -> None:
    content = {
        **dict(zip(("feature_set", "classifier", "scheme"), model.method.names, strict=True)),
        "conditions": model.conditions,
        "sources": model.sources,
        "features": model.scaling.names,
        "centre": model.scaling.centre.tolist(),
        "spread": model.scaling.spread.tolist(),
        "questions": [{"predictors": list(map(_as_json, predictors))} for predictors in model.answerers],
    }
    write_stored(path, KIND, FORMAT_VERSION, content)


def read_model(path: Path) -> Model:
    return read_stored(path, KIND, FORMAT_VERSION, "kinectgait classify train", _parse)


def _as_json(predictor: Predictor) -> dict[str, Any]:
    kind = next(name for name, kind in BY_KIND.items() if isinstance(predictor, kind))
    return {"kind": kind} | {
        field.name: getattr(predictor, field.name).tolist() for field in fields(predictor)
    }


def _parse(stored: Stored) -> Model:
    method = Method(
        FeatureSet(stored.text("feature_set")),
        Classifier(stored.text("classifier")),
        Scheme(stored.text("scheme")),
    )
    conditions, names, parts = stored.texts("conditions"), stored.texts("features"), stored.parts("questions")
    if not 2 <= len(conditions) <= MAX_CONDITIONS or len(parts) != len(
        questions(method.scheme, len(conditions))
    ):
        raise ValueError("its conditions do not match its classifiers")
    scaling = Scaling(names, stored.array("centre", len(names)), stored.positive("spread", len(names)))
    answerers = tuple(
        tuple(_predictor(entry, len(names), len(groups)) for entry in part.parts("predictors"))
        for part, groups in zip(parts, questions(method.scheme, len(conditions)), strict=True)
    )
    return Model(method, conditions, scaling, answerers, stored.texts("sources"))


def _predictor(stored: Stored, features: int, classes: int) -> Predictor:
    if stored.text("kind") not in BY_KIND:
        raise ValueError("it holds an unknown kind of classifier")
    return BY_KIND[stored.text("kind")].read(stored, features, classes)
