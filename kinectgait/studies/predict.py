"""A model's answers for new recordings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from kinectgait.analysis.inputs import check_input
from kinectgait.analysis.manifest import ListedFile
from kinectgait.analysis.options import Options
from kinectgait.analysis.pipeline import Progress
from kinectgait.core.errors import NoWalkError, explain
from kinectgait.core.notice import Notice
from kinectgait.core.tables.csv_out import csv_text
from kinectgait.studies.classifiers.model import Model
from kinectgait.studies.inputs.analysing import Results, each, features_in

COLUMNS = ("file", "condition", "confidence")
TOO_LITTLE = "It shows too little of what the model was trained on. Record it as the model's walks were."


@dataclass(frozen=True, eq=False)
class Prediction:
    probabilities: Mapping[str, float]
    caution: Notice | None

    @property
    def condition(self) -> str:
        return max(self.probabilities, key=self.probabilities.__getitem__)

    @property
    def confidence(self) -> float:
        return self.probabilities[self.condition]


def predict(
    model: Model, paths: Sequence[Path], options: Options, progress: Progress | None = None
) -> Results[Prediction]:
    def one(recording: ListedFile) -> Prediction:
        source, found = features_in(recording, [model.method.features])
        probabilities = model.probabilities(found[model.method.features])
        if probabilities is None:
            raise NoWalkError(TOO_LITTLE)
        return Prediction(
            dict(zip(model.conditions, probabilities.tolist(), strict=True)), _caution(model, source)
        )

    for path in paths:
        if not path.is_file():
            check_input(path)  # a slip in a name stops it at once; a file that is unreadable gets its row
    return each([ListedFile(str(path), path, options) for path in paths], one, progress)


def cautions(results: Results[Prediction]) -> list[Notice]:
    return list(dict.fromkeys(found.caution for found in results.done.values() if found.caution))


def predictions_text(model: Model, results: Results[Prediction]) -> str:
    def row(i: int, name: str) -> list[object]:
        if i in results.failed:
            return [name, *[None] * (2 + len(model.conditions)), explain(results.failed[i])]
        found = results.done[i]
        note = found.caution.message if found.caution else None
        return [name, found.condition, found.confidence, *found.probabilities.values(), note]

    header = [*COLUMNS, *(f"p_{name}" for name in model.conditions), "note"]
    return csv_text(header, (row(i, recording.name) for i, recording in enumerate(results.recordings)))


def _caution(model: Model, source: str) -> Notice | None:
    if "simulation" in model.sources:
        return Notice("simulated", "The model was trained on simulated walks. It is not for patients.")
    if source not in model.sources:
        message = f"The model was trained on another source ({', '.join(model.sources)}) than {source}."
        return Notice("other_source", f"{message} Its answers may be far worse than it scored.")
    return None
