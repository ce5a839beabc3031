"""A clinic's own reference, from its healthy walks."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from kinectgait.analysis.inputs import check_input, kind_of
from kinectgait.analysis.manifest import FILE_COLUMNS, ListedFile
from kinectgait.analysis.options import Options
from kinectgait.analysis.pipeline import Progress, analyse_file
from kinectgait.core.arrays import Floats
from kinectgait.core.errors import InputError, NoWalkError
from kinectgait.core.notice import Notice
from kinectgait.core.tables.table import read_table
from kinectgait.gait.findings.reference import MIN_PEOPLE, Reference, build_reference
from kinectgait.studies.inputs.analysing import each, source_notices
from kinectgait.studies.inputs.listing import read_listing
from kinectgait.studies.inputs.rows import Selection, read_sheet
from kinectgait.studies.statistics.cohort import Factor, group_means

GOOD_PEOPLE = 20


@dataclass(frozen=True, eq=False)
class SizedShape:
    source: str
    landmarks: Floats
    leg_length_m: float


def reference_from(
    paths: Sequence[Path], where: Sequence[str], options: Options, progress: Progress | None = None
) -> tuple[Reference, list[Notice]]:
    """`paths` are one manifest, or a recording of each person."""
    recordings, person, notices = _listed(paths, where, options)
    results = each(recordings, _shape, progress)
    results.require_some()
    walks, person = list(results.done.values()), person.at(np.array(list(results.done)))
    people, sources = len(person.levels), sorted({walk.source for walk in walks})
    if people < MIN_PEOPLE and results.failed:
        raise InputError(
            f"A reference needs walks of {MIN_PEOPLE} people or more. {results.notices()[0].message}"
        )
    shapes = group_means(np.array([walk.landmarks for walk in walks]), person.index, people)
    legs_m = group_means(np.array([walk.leg_length_m for walk in walks]), person.index, people)
    origin = f"The clinic's own, from {len(walks)} walks of {people} people (source: {', '.join(sources)})."
    if people < GOOD_PEOPLE:
        message = (
            f"The spread of {people} people is a rough guide; {GOOD_PEOPLE} or more make a good reference."
        )
        notices.append(Notice("few_people", message))
    reference = build_reference(list(shapes), legs_m.tolist(), origin)
    return reference, [*notices, *source_notices(sources), *results.notices()]


def _listed(
    paths: Sequence[Path], where: Sequence[str], options: Options
) -> tuple[Sequence[ListedFile], Factor, list[Notice]]:
    for path in paths:
        check_input(path)
    if len(paths) > 1:
        if where:
            raise InputError("--where chooses rows of a manifest. Give one manifest, or leave it out.")
        recordings = [ListedFile(str(path), path, options) for path in dict.fromkeys(paths)]
        return recordings, Factor.of([recording.name for recording in recordings]), []
    if kind_of(paths[0]) == "footage" or read_table(paths[0]).find(*FILE_COLUMNS) is None:
        raise InputError(
            f"{paths[0]} is no manifest, since it has no column named file. "
            f"Give a manifest, or the walks of {MIN_PEOPLE} people or more."
        )
    sheet = read_sheet(paths[0], Selection(where=where))
    if sheet.condition is not None and len(conditions := sheet.conditions().levels) > 1:
        column = sheet.table.header[sheet.condition]
        if not any(sheet.table.find(rule.partition("=")[0]) == sheet.condition for rule in where):
            raise InputError(
                f"{paths[0]} has several conditions ({', '.join(conditions)}). "
                f"Say which is healthy, as in --where {column}={conditions[0]}."
            )
    manifest = read_listing(sheet, options)
    return manifest.recordings, sheet.people(), list(manifest.notices)


def _shape(recording: ListedFile) -> SizedShape:
    analysis = analyse_file(recording.path, recording.options)
    assert analysis.findings  # only a clinical test can be without steps
    shape = analysis.findings.shape
    if shape.landmarks is None:
        raise NoWalkError(shape.missing)
    if shape.leg_length_m is None:
        raise InputError("The walker's size is unknown. Give it in a manifest's column named height.")
    return SizedShape(analysis.source, shape.landmarks, shape.leg_length_m)
