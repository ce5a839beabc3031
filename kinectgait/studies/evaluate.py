"""A manifest's walks as labelled examples, and scoring classifiers on them."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from kinectgait.analysis.folder import ResultFolder, Written
from kinectgait.analysis.options import Options
from kinectgait.analysis.pipeline import Progress
from kinectgait.core.errors import InputError
from kinectgait.core.files import write_text
from kinectgait.core.notice import Notice
from kinectgait.studies.classifiers.evaluation import Score, evaluate
from kinectgait.studies.classifiers.method import FeatureSet, Holdout, Method
from kinectgait.studies.classifiers.training import Example
from kinectgait.studies.inputs.analysing import each, features_in, source_notices
from kinectgait.studies.inputs.listing import read_listing
from kinectgait.studies.inputs.rows import CONDITION_NAMES, SUBJECT_NAMES, Sheet
from kinectgait.studies.report.scores import TABLE_NAMES, score_tables


@dataclass(frozen=True, eq=False)
class Labelled:
    examples: Mapping[FeatureSet, list[Example]]
    notices: list[Notice]


def labelled_examples(
    sheet: Sheet, kinds: Sequence[FeatureSet], options: Options, progress: Progress | None = None
) -> Labelled:
    manifest = read_listing(sheet, options)
    if sheet.condition is None:
        sheet.table.require(*CONDITION_NAMES)
    person, condition = sheet.people(), sheet.conditions()
    if len(condition.levels) < 2:
        raise InputError(f"{sheet.table.name} names only one condition. Add walks of another.")
    results = each(manifest.recordings, lambda recording: features_in(recording, kinds), progress)
    results.require_some()
    examples = {
        kind: [
            Example(person.levels[person.index[i]], condition.levels[condition.index[i]], source, found[kind])
            for i, (source, found) in results.done.items()
        ]
        for kind in kinds
    }
    notices = [*source_notices(source for source, _ in results.done.values()), *manifest.notices]
    lost = [name for name in condition.levels if name not in {e.condition for e in examples[kinds[0]]}]
    if lost:
        notices.append(Notice("condition_left_out", f"No usable walk is left of: {', '.join(lost)}."))
    return Labelled(examples, [*notices, *results.notices()])


INDEX = "evaluation.json"


@dataclass(frozen=True, eq=False)
class Evaluation:
    scores: list[Score]
    notices: list[Notice]
    written: Written | None


def evaluate_manifest(
    sheet: Sheet,
    methods: Sequence[Method],
    holdout: Holdout,
    options: Options,
    out: Path | None = None,
    progress: Progress | None = None,
) -> Evaluation:
    """The first method is the one asked about; the others are for comparison."""
    if holdout is Holdout.PEOPLE:
        sheet.table.require(*SUBJECT_NAMES)
        if len(sheet.people().levels) < 2:
            raise InputError(
                "One person cannot be held out from no others. Add people, or use --holdout strides."
            )
    folder = ResultFolder(out, sheet.path, INDEX) if out else None
    if folder:
        folder.check(TABLE_NAMES)
    kinds, walks = list(dict.fromkeys(method.features for method in methods)), len(sheet.rows)

    def advance(done: float, _: float | None = None) -> None:
        if progress:
            progress(done, 2 * walks)  # reading is taken as one half of the work

    labelled, scores = labelled_examples(sheet, kinds, options, advance), []
    for i, method in enumerate(methods):
        advance(walks * (1 + i / len(methods)))
        scores.append(evaluate(labelled.examples[method.features], method, holdout))
    if not scores[0].tested:
        raise InputError(
            "No walk could be tested: without it, fewer than two conditions are left. Add people."
        )
    notices = [*labelled.notices, *_coverage(scores)]
    if folder is None:
        return Evaluation(scores, notices, None)
    with folder.staging() as stage:
        for name, text in score_tables(scores).items():
            write_text(stage / name, text)
        content = {
            "input": sheet.path.name,
            "holdout": holdout.value,
            "warnings": [asdict(n) for n in notices],
        }
        return Evaluation(scores, notices, folder.publish(stage, content))


def _coverage(scores: Sequence[Score]) -> list[Notice]:
    unanswered = {score.method.features.value: score.unanswered for score in scores if score.unanswered}
    return [
        Notice(
            "walks_unanswered",
            f"Walks that could not be tested with {name} features, and are not scored: {count}.",
        )
        for name, count in unanswered.items()
    ]
