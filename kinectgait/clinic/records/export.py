"""The records as one CSV table: a row for each visit, as it was reported at the time."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, fields
from pathlib import Path

from kinectgait.clinic.records.database import create_private
from kinectgait.clinic.records.subjects import Person
from kinectgait.clinic.records.visits import Visit
from kinectgait.clinic.rules.answers import LABELS
from kinectgait.clinic.rules.catalogue import MEASURES, VISIT_TESTS
from kinectgait.clinic.rules.subject import Subject
from kinectgait.core.errors import InputError
from kinectgait.core.files import whole
from kinectgait.core.tables.csv_out import csv_text

History = tuple[Person, Sequence[Visit]]  # the visits are finished ones

VISIT_COLUMNS = (
    *("visit", "date", "age", "level", "flags", "borderline"),
    *("visit_note" if key == "note" else key for key in LABELS),
    *(f"{test}_{part}" for test in VISIT_TESTS for part in ("status", "method")),
    *MEASURES,
    # New columns go last, since a program may count on the places of the earlier ones.
    *(
        "needs_attention",
        "level_at_least",
        "assessor",
        "corrected_on",
        "corrected_level",
        "corrected_needs_attention",
    ),
)


def visits_csv(histories: Sequence[History]) -> str:
    """Someone with no visit yet has one row, with their details alone."""
    rows = (
        (*astuple(person.subject), *cells)
        for person, visits in histories
        for cells in [tuple(_cells(visit)) for visit in visits] or [(None,) * len(VISIT_COLUMNS)]
    )
    return csv_text((*(field.name for field in fields(Subject)), *VISIT_COLUMNS), rows)


def export_path(out: Path, suffix: str) -> Path:
    """`out` is a file with that suffix, or a folder for one."""
    if out.is_dir() or not out.suffix:
        return out / f"screenings{suffix}"
    if out.suffix.lower() != suffix:
        raise InputError(
            f"{out.name} is no name for this export. Give one that ends in {suffix}, or a folder."
        )
    return out


def write_export(path: Path, text: str) -> None:
    """As private as the records. Excel reads accents rightly only after a byte-order mark."""
    marked = path.suffix.lower() == ".csv" and not text.isascii()
    with whole(path) as scratch:
        create_private(scratch)
        scratch.write_bytes(text.encode("utf-8-sig" if marked else "utf-8"))


def _cells(visit: Visit) -> Iterator[object]:
    result = visit.reported
    yield from (visit.number, result.date, result.age, result.decision.level)
    yield " ".join(check.rule for check in result.flags)
    yield " ".join(check.rule for check in result.checks if check.borderline)
    yield from (getattr(result.answers, key) for key in LABELS)
    for outcome in map(result.outcomes.get, VISIT_TESTS):
        yield from (outcome.status, outcome.method) if outcome else (None, None)
    yield from map(result.values.get, MEASURES)
    yield " ".join(result.needs_attention)
    yield from (result.decision.at_least, result.answers.assessor, visit.corrected_on)
    now = visit.current
    yield from (now.decision.level, " ".join(now.needs_attention)) if visit.corrected_on else (None, None)
