"""Measuring a visit's tests from files."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path

from kinectgait.analysis.inputs import kind_of
from kinectgait.analysis.options import Options
from kinectgait.analysis.pipeline import Progress, analyse_file, load_skeleton
from kinectgait.clinic.records.recordings import About, Recording
from kinectgait.clinic.rules.catalogue import TEST_LABELS, VisitTest
from kinectgait.clinic.rules.scoring import POOLED
from kinectgait.clinic.visit.attempts import Attempt, Taken, attempt_of, packed, taken_of
from kinectgait.clinic.visit.height import naming_height
from kinectgait.core.errors import InputError, NoWalkError, printable
from kinectgait.core.skeleton import Skeleton
from kinectgait.tracking.optics import USUAL_HEIGHT_M

Recordings = Mapping[VisitTest, Sequence[Path]]
DIGESTED_BYTES = 16_000_000  # with its size, that tells one recording from another


@dataclass(frozen=True)
class Reader:
    options: Options
    progress: Callable[[str], AbstractContextManager[Progress | None]] = lambda label: nullcontext()
    own_height: bool = False  # --height was given, and stands whatever the patient's details say

    def of_height(self, height_m: float | None) -> "Reader":
        """The record's height stands in where --height was not given."""
        if self.options.height_m:
            return replace(self, own_height=True)
        return replace(self, options=replace(self.options, height_m=height_m))

    def take(self, path: Path) -> Taken:
        kind = kind_of(path)
        about = About(name=printable(path.name), digest=_digest(path))
        if kind == "sensor file":
            about = replace(about, sensors=True, rate_hz=self.options.rate_hz)
            return Taken(analyse_file(path, self.options).walk, Recording(packed(path.read_bytes()), about))
        with self.progress("Tracking") as progress:
            skeleton = load_skeleton(path, self.options, progress)
        return self.tracked(skeleton, about) if kind == "footage" else taken_of(skeleton, about)

    def tracked(self, skeleton: Skeleton, about: About | None = None) -> Taken:
        """Of pictures that were tracked with these options."""
        height_m, about = self.options.height_m, replace(about or About(), fov_deg=self.options.fov_deg)
        if skeleton.source != "video" or self.options.site:
            return taken_of(skeleton, about)
        if not self.own_height:
            about = replace(about, tracked_height_m=height_m or USUAL_HEIGHT_M, height_m=height_m)
        return taken_of(naming_height(skeleton, height_m), about)

    def attempts(self, recordings: Recordings) -> list[Attempt]:
        """Every name is checked before the first slow tracking starts."""
        for test, paths in recordings.items():
            _check(test, paths)
        return [self._attempt(test, paths) for test, paths in recordings.items()]

    def _attempt(self, test: VisitTest, paths: Sequence[Path]) -> Attempt:
        takes = []
        for path in paths:
            try:
                takes.append(self.take(path))
                alone = attempt_of(test, takes[-1:])  # so that a refusal can name its file
            except NoWalkError as error:
                raise NoWalkError(
                    f"{path.name}, given as {flag_of(test)}: {error} Nothing was saved."
                ) from None
        return alone if len(takes) == 1 else attempt_of(test, takes)


def flag_of(test: VisitTest) -> str:
    return f"--{test.replace('_', '-')}"


def _digest(path: Path) -> str | None:
    if path.is_dir():
        return None
    with path.open("rb") as file:
        return hashlib.sha256(b"%d " % path.stat().st_size + file.read(DIGESTED_BYTES)).hexdigest()


def _check(test: VisitTest, paths: Sequence[Path]) -> None:
    for path in paths:
        kind_of(path)
    if len(paths) > 1 and test not in POOLED:
        raise InputError(f"{TEST_LABELS[test]} takes one recording. Give {flag_of(test)} once.")
    if len({_digest(path) or path.resolve() for path in paths}) < len(paths):
        raise InputError(f"One file is given twice as {flag_of(test)}, and would count double. Give it once.")
