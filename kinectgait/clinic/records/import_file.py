"""A spreadsheet's list of people, into the records."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from kinectgait.clinic.records.database import Records
from kinectgait.clinic.records.subjects import Person, add_person, find_person, update_person
from kinectgait.clinic.rules.subject import (
    Subject,
    code_key,
    parse_born,
    parse_code,
    parse_height,
    parse_sex,
    parse_text,
)
from kinectgait.core.errors import InputError
from kinectgait.core.tables.cells import day_comes_first
from kinectgait.core.tables.table import Table, read_table

MAX_ROWS = 200_000
COLUMNS = {
    "code": ("code", "subject", "subject code", "subject id", "patient id", "id"),
    "name": ("name", "full name"),
    "born": ("born", "date of birth", "birth date", "dob", "birth year", "year of birth"),
    "sex": ("sex", "gender"),
    "height_m": ("height_m", "height", "height_cm"),
    "note": ("note", "notes"),
    "simulated": ("simulated",),
}


@dataclass(frozen=True)
class Listed:
    subjects: tuple[Subject, ...]
    unread_columns: tuple[str, ...]


@dataclass(frozen=True)
class Imported:
    added: int
    updated: int
    unchanged: int


def read_subjects(path: Path) -> Listed:
    table = read_table(path)
    if not 0 < len(table) <= MAX_ROWS:
        raise InputError(f"{table.name} must list 1 to {MAX_ROWS:,} people under its header.")
    code = table.require(*COLUMNS["code"])
    found = {field: at for field, names in COLUMNS.items() if (at := table.find(*names)) is not None}
    columns = {field: _column(table, field, at) for field, at in found.items()}
    subjects: dict[str, Subject] = {}
    for row in range(len(table)):
        subject = Subject(**{field: cells[row] for field, cells in columns.items()})
        if subjects.setdefault(code_key(subject.code), subject) != subject:
            raise table.error(row, code, "is also on an earlier line, with other details. Keep one")
    unread = tuple(name for at, name in enumerate(table.header) if name and at not in found.values())
    return Listed(tuple(subjects.values()), unread)


def import_subjects(records: Records, subjects: Sequence[Subject]) -> Imported:
    """All or none. Someone already there gains the details that they lack, and loses none."""
    added = updated = 0
    with records.transaction():
        for subject in subjects:
            person = find_person(records, subject.code)
            if person is None:
                add_person(records, subject)
                added += 1
            elif (merged := _merged(person.subject, subject)) != person.subject:
                update_person(records, Person(person.id, merged))
                updated += 1
    return Imported(added, updated, len(subjects) - added - updated)


def _merged(known: Subject, listed: Subject) -> Subject:
    details = {field: value for field, value in asdict(listed).items() if value and field != "code"}
    for field, value in details.items():
        if getattr(known, field) not in (None, value):
            raise InputError(
                f"The records have {known.code} with {field} {getattr(known, field)}, and the file says "
                f"{value}. Nothing was imported. Correct the file, or use: kinectgait subject edit"
            )
    return replace(known, **details)


def _column(table: Table, field: str, at: int) -> list[Any]:
    if field == "simulated":
        return [cell.lower() in ("yes", "true", "1") for cell in table.texts(at)]
    if field in ("code", "name", "note"):
        return [_text(table, row, at, cell, field) for row, cell in enumerate(table.texts(at))]
    born = partial(parse_born, day_first=day_comes_first(table.texts(at)))
    parsers: dict[str, Any] = {"born": born, "sex": parse_sex, "height_m": parse_height}
    return table.parsed(at, parsers[field])


def _text(table: Table, row: int, at: int, cell: str, field: str) -> str | None:
    """Taken as it stands: Na and Nan are names, not unknown values."""
    try:
        return parse_code(cell) if field == "code" else parse_text(cell) or None
    except ValueError as problem:
        raise table.error(row, at, str(problem)) from None
