"""Analysing many recordings, of which some may fail."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from kinectgait.analysis.inputs import kind_of
from kinectgait.analysis.manifest import ListedFile
from kinectgait.analysis.pipeline import Progress, analyse_file, analyse_skeleton, load_skeleton
from kinectgait.core.errors import InputError, NoWalkError, explain
from kinectgait.core.notice import Notice
from kinectgait.studies.classifiers.features import Evidence, Features, features_of
from kinectgait.studies.classifiers.method import FeatureSet

Result = TypeVar("Result")
NO_WALKING = "No walking was seen in it. Record at least two steps in a straight line."
NO_STRIDES = "It has no whole stride with the 24 samples and 4 peaks that the Gaussians need."


@dataclass(frozen=True, eq=False)
class Results(Generic[Result]):
    recordings: Sequence[ListedFile]
    done: dict[int, Result]  # by the recording's place
    failed: dict[int, Exception]

    def notices(self) -> list[Notice]:
        return [
            Notice("file_left_out", f"{self.recordings[i].name} is left out. {explain(error)}")
            for i, error in self.failed.items()
        ]

    def require_some(self) -> None:
        if not self.done:
            kind = (
                NoWalkError if all(isinstance(e, NoWalkError) for e in self.failed.values()) else InputError
            )
            raise kind(f"No file could be used. {self.recordings[0].name}: {explain(self.failed[0])}")


def each(
    recordings: Sequence[ListedFile], work: Callable[[ListedFile], Result], progress: Progress | None
) -> Results[Result]:
    """`work` should return little, since every result is kept."""
    results: Results[Result] = Results(recordings, {}, {})
    for i, recording in enumerate(recordings):
        if progress:
            progress(i, len(recordings))
        try:
            results.done[i] = work(recording)
        except Exception as error:  # one odd file must not cost the work on all the others
            error.__cause__ = error.__context__ = None  # these would keep the recording in memory
            results.failed[i] = error.with_traceback(None)
    return results


def features_in(recording: ListedFile, kinds: Sequence[FeatureSet]) -> tuple[str, dict[FeatureSet, Features]]:
    """With the recording's source."""
    evidence = _evidence(recording)
    found = {kind: features_of(evidence, kind) for kind in kinds}
    if not any(len(features.rows) for features in found.values()):
        raise NoWalkError(NO_WALKING if FeatureSet.GAIT in kinds else NO_STRIDES)
    return evidence.source, found


def _evidence(recording: ListedFile) -> Evidence:
    """A skeleton is evidence even if no steps are found in it."""
    if kind_of(recording.path) == "sensor file":
        analysis = analyse_file(recording.path, recording.options)
    else:
        skeleton = load_skeleton(recording.path, recording.options)
        try:
            analysis = analyse_skeleton(skeleton, recording.options)
        except NoWalkError:
            return Evidence(skeleton.source, skeleton, None, None)
    return Evidence(analysis.source, analysis.skeleton, analysis.walk, analysis.findings)


def source_notices(sources: Iterable[str]) -> list[Notice]:
    kinds, notices = sorted(set(sources)), []
    if "simulation" in kinds:
        notices.append(
            Notice("simulated", "Simulated walks are among these: they say nothing of real people.")
        )
    if len(kinds) > 1:
        message = (
            f"The walks come from different sources ({', '.join(kinds)}), which alone can set them apart."
        )
        notices.append(Notice("sources_mixed", message))
    return notices
