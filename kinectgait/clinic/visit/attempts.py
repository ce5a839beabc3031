"""One go at a test: its recordings, packed for the records, and what they come to."""

import gzip
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from kinectgait.analysis.options import Options
from kinectgait.analysis.pipeline import analyse_file
from kinectgait.clinic.records.recordings import About, Recording
from kinectgait.clinic.rules.catalogue import VisitTest
from kinectgait.clinic.rules.outcome import Outcome
from kinectgait.clinic.rules.scoring import Take, score
from kinectgait.clinic.visit.height import resized
from kinectgait.core.skeleton import Skeleton
from kinectgait.core.tables.content import Text
from kinectgait.core.tables.table import parse_table
from kinectgait.formats.skeleton_csv import own_skeleton, skeleton_text


@dataclass(frozen=True)
class Attempt:
    """A test's outcome, with the recordings that it can be worked out from again."""

    outcome: Outcome
    recordings: Sequence[Recording] = ()


@dataclass(frozen=True, eq=False)
class Taken:
    """A recording, with what was read from it."""

    take: Take
    recording: Recording


def taken_of(skeleton: Skeleton, about: About | None = None) -> Taken:
    return Taken(skeleton, Recording(packed(skeleton_text(skeleton).encode()), about or About()))


def packed(content: bytes) -> bytes:
    return gzip.compress(content, compresslevel=6)


def unpacked(recording: Recording) -> Taken:
    content = gzip.decompress(recording.content_gz)
    if not recording.about.sensors:
        skeleton = own_skeleton(parse_table(Text("A stored skeleton", content.decode())))
        return Taken(resized(skeleton, recording.about), recording)
    with TemporaryDirectory() as folder:
        path = Path(folder, "sensors")
        path.write_bytes(content)
        return Taken(analyse_file(path, Options(rate_hz=recording.about.rate_hz)).walk, recording)


def attempt_of(test: VisitTest, taken: Sequence[Taken]) -> Attempt:
    recordings = [one.recording for one in taken]
    left_out = [recording.about.left_out for recording in recordings]
    return Attempt(score(test, [one.take for one in taken], left_out), recordings)
