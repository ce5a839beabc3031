"""A cohort, from a manifest's recordings or from a ready table of measures."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from kinectgait.analysis.manifest import ListedFile
from kinectgait.analysis.options import Options
from kinectgait.analysis.pipeline import Progress, analyse_file
from kinectgait.core.arrays import Floats
from kinectgait.core.errors import InputError
from kinectgait.core.notice import Notice
from kinectgait.core.tables.cells import UNKNOWN, key
from kinectgait.gait.findings.cycles import PHASE_PCT, PHASE_POINTS
from kinectgait.gait.findings.named_values import si_norm_curves, walk_measures
from kinectgait.studies.inputs.analysing import each, source_notices
from kinectgait.studies.inputs.listing import is_manifest, read_listing
from kinectgait.studies.inputs.rows import SUBJECT_NAMES, Sheet
from kinectgait.studies.inputs.traits import read_people
from kinectgait.studies.statistics.cohort import CONDITION, SEX, Cohort, Curves, Factor, group_means

MAX_LEVELS = 12  # a column with more different names is a remark or a date, not a grouping
MAX_POINTS = 1001
PLACE_NAMES = ("cycle pct", "stride pct")
COUNTERS = ("", "unnamed0", "index", "row", "no", "trial", "repeat", "run", "pass", *map(key, SUBJECT_NAMES))


@dataclass(frozen=True, eq=False)
class Gathered:
    cohort: Cohort
    recordings: tuple[str, ...]  # each row's; none from a table
    notices: tuple[Notice, ...]


@dataclass(frozen=True, eq=False)
class Measured:
    source: str
    measures: Mapping[str, float]
    curves: Mapping[str, Floats]


def gather_cohort(sheet: Sheet, options: Options, progress: Progress | None = None) -> Gathered:
    found = _from_recordings(sheet, options, progress) if is_manifest(sheet.table) else _from_table(sheet)
    return replace(found, notices=(*found.notices, *_design_notices(sheet, found.cohort)))


def _from_recordings(sheet: Sheet, options: Options, progress: Progress | None) -> Gathered:
    sheet.table.require(*SUBJECT_NAMES)
    manifest = read_listing(sheet, options)
    listed = _listed(sheet, manifest.columns)
    results = each(manifest.recordings, _measure, progress)
    results.require_some()
    walks, cohort = list(results.done.values()), listed.at(np.array(list(results.done)))
    measures = {name: np.array([walk.measures[name] for walk in walks]) for name in walks[0].measures}
    unseen = np.full(PHASE_POINTS, np.nan)
    curves = {
        name: Curves(PHASE_PCT, name.split()[-1], np.array([walk.curves.get(name, unseen) for walk in walks]))
        for name in sorted({name for walk in walks for name in walk.curves})
    }
    # The manifest's own numbers describe the people, as a balance score does.
    traits = {
        f"given {n}" if n in measures else n: v for n, v in {**cohort.traits, **cohort.measures}.items()
    }
    return Gathered(
        replace(cohort, traits=traits, measures=_with_values(measures), curves=curves),
        tuple(manifest.recordings[i].name for i in results.done),
        (*source_notices(walk.source for walk in walks), *manifest.notices, *results.notices()),
    )


def _measure(recording: ListedFile) -> Measured:
    analysis = analyse_file(recording.path, recording.options)
    assert analysis.findings  # only a clinical test can be without steps
    measures = walk_measures(analysis.walk, analysis.findings)
    return Measured(analysis.source, measures, si_norm_curves(analysis.findings))


def _from_table(sheet: Sheet) -> Gathered:
    place = sheet.table.find(*PLACE_NAMES)
    cohort = _listed(sheet, [] if place is None else [place])
    if not cohort.measures:
        raise InputError(
            f"{sheet.table.name} has neither a column named file nor a column of measures, only "
            f"{sheet.table.listing()}. Add one or the other."
        )
    return Gathered(cohort if place is None else _as_curves(sheet, place, cohort), (), ())


def _listed(sheet: Sheet, taken: Iterable[int]) -> Cohort:
    """What the sheet itself says: its other columns of numbers as measures, and of names as groups."""
    table, people = sheet.table, read_people(sheet)
    taken = {at for at in (*taken, *people.columns, sheet.subject, sheet.condition) if at is not None}
    groups = {SEX: people.sex} if people.sex and sheet.condition not in people.columns else {}
    measures = {}
    for column, name in enumerate(table.header):
        if column in taken or key(name) in COUNTERS:
            continue
        table.find(name)  # refuses a name that is there twice
        if table.is_numeric(column):
            measures[name] = table.numbers(column)[sheet.rows]
            continue
        factor = Factor.of([None if cell.lower() in UNKNOWN else cell for cell in sheet.names(column)])
        if 1 < len(factor.levels) <= min(MAX_LEVELS, len(sheet.rows) / 2):
            groups[f"given {name}" if name == CONDITION else name] = factor
    return Cohort(
        person=sheet.people(),
        condition=sheet.conditions(),
        groups=groups,
        traits=people.traits,
        measures=_with_values(measures),
    )


def _as_curves(sheet: Sheet, column: int, points: Cohort) -> Cohort:
    """From a row for each point, a row for each curve, with its least and greatest value as measures."""
    row_pct = sheet.table.numbers(column)[sheet.rows]
    if len(outside := np.flatnonzero(~((row_pct >= 0) & (row_pct <= 100)))):
        raise sheet.table.error(sheet.rows[outside[0]], column, "is not from 0 to 100. Correct it")
    place_pct, place = np.unique(row_pct, return_inverse=True)
    keys = np.column_stack([f.index for f in (points.person, points.condition, *points.groups.values())])
    _, first, curve = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    if not 1 < len(place_pct) <= min(MAX_POINTS, 2 * len(points) / len(first)):
        raise InputError(
            f"The curves of {sheet.table.name} do not share their points. "
            f"Give each subject's at the same 2 to {MAX_POINTS} values of {sheet.table.header[column]}."
        )
    curves, measures = {}, dict[str, Floats]()
    for name, rows in points.measures.items():
        values = group_means(rows, curve * len(place_pct) + place, len(first) * len(place_pct))
        curves[name] = Curves(place_pct, "stride", values := values.reshape(len(first), -1))
        measures |= {f"{name} min": values.min(1), f"{name} max": values.max(1)}  # NaN if a point is missing
    return replace(points.at(first), measures=_with_values(measures), curves=curves)


def _with_values(measures: Mapping[str, Floats]) -> dict[str, Floats]:
    return {name: values for name, values in measures.items() if np.isfinite(values).any()}


def _design_notices(sheet: Sheet, cohort: Cohort) -> Iterator[Notice]:
    if sheet.subject is None:
        yield Notice("no_subjects", "There is no subject column, so each row is taken to be another person.")
    if sheet.condition is None:
        yield Notice(
            "no_conditions", "There is no condition column. Name one with --condition to compare by it."
        )
    cell = cohort.person.index * len(cohort.condition.levels) + cohort.condition.index
    for name, factor in cohort.groups.items():
        pairs = np.unique(np.column_stack([cell, factor.index])[factor.index >= 0], axis=0)
        if len(pairs) > len(np.unique(pairs[:, 0])):
            yield Notice(
                "levels_averaged",
                f"Each person's rows are averaged over their values of {name}. "
                f"To compare at just one, add --where {name}={factor.levels[0]}.",
            )
