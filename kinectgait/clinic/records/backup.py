"""A copy of the records as one file, and the way back."""

import sqlite3
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from kinectgait.clinic.records.audit import log
from kinectgait.clinic.records.database import (
    FILE_NAME,
    DamagedRecordsError,
    Records,
    connected,
    create_private,
    data_folder,
    migrate,
    open_records,
    schema_version,
)
from kinectgait.clinic.records.pictures import remove, sweep_pictures
from kinectgait.core.errors import InputError
from kinectgait.core.files import whole


@dataclass(frozen=True)
class Count:
    people: int = 0
    visits: int = 0

    def __str__(self) -> str:
        return f"people: {self.people}, visits: {self.visits}"


def back_up(records: Records, target: Path) -> Path:
    """Copy the records, whole even while others write. A folder gets a file named by the time."""
    if target.is_dir() or not (target.suffix or target.exists()):
        target = target / f"kinectgait-records-{_now()}.sqlite"
    if target.exists():
        raise InputError(f"{target} already exists. Give a new name, or a folder.")
    with whole(target) as scratch:
        create_private(scratch)
        with connected(scratch) as copy:
            records.connection.backup(copy)
    log(records, "Made a backup")
    return target


def count(records: Records) -> Count:
    return Count(*(len(_ids(records.connection, table)) for table in ("subjects", "visits")))


def lost_by_restoring(backup: Path, data: Path | None) -> Count:
    """The people and visits that are in the records now, and are not in the backup as they are now."""
    _check_backup(backup, data)
    try:
        with open_records(data) as records, connected(backup, read_only=True) as copy:
            lost = [_states(records.connection, query) - _states(copy, query) for query in _STATES]
            walks = _states(records.connection, _WALKS)
            if schema_version(copy, backup) > 1:
                walks -= _states(copy, _WALKS)
            lost[0] |= walks
    except DamagedRecordsError:
        return Count()
    return Count(*(len({row[0] for row in rows}) for rows in lost))


def restore(backup: Path, data: Path | None) -> Path | None:
    """Replace the records by the backup. Damaged records are set aside; the result is where."""
    _check_backup(backup, data)
    aside = _set_aside_if_damaged(data)
    with open_records(data) as records:
        before, trail = _visits_by_person(records), records.rows("SELECT * FROM audit ORDER BY rowid")
        with connected(backup, read_only=True) as copy:
            copy.backup(records.connection)
        migrate(records, records.folder / FILE_NAME)
        with records.transaction():  # what was done since the backup stays on record
            records.connection.executemany(
                "INSERT OR IGNORE INTO audit VALUES (?, ?, ?, ?, ?)", map(tuple, trail)
            )
            log(records, "Restored a backup")
        kept = _visits_by_person(records)
        # Pages can be written again from the records; those of a visit that is gone must not linger.
        stale = [person for person, visits in before.items() if person not in kept or visits - kept[person]]
        for person in stale:
            remove(records.pages_folder(person))
        sweep_pictures(records)
    return aside


def _visits_by_person(records: Records) -> dict[str, set[str]]:
    visits: dict[str, set[str]] = {person: set() for person in _ids(records.connection, "subjects")}
    for person, visit in records.rows("SELECT subject_id, id FROM visits"):
        visits.setdefault(person, set()).add(visit)
    return visits


# What is known of each person, and of each visit, with its owner's id first.
_STATES = (
    "SELECT id, subject FROM subjects",
    """SELECT id, date FROM visits UNION ALL SELECT visit_id, question || answer FROM answers
        UNION ALL SELECT visit_id, outcome FROM outcomes
        UNION ALL SELECT visit_id, assessment FROM reports""",
)
_WALKS = "SELECT subject_id, id, about FROM recordings WHERE visit_id IS NULL"


def _states(connection: sqlite3.Connection, query: str) -> set[tuple[object, ...]]:
    return {tuple(row) for row in connection.execute(query)}


def _ids(connection: sqlite3.Connection, table: str) -> set[str]:
    return {row[0] for row in connection.execute(f"SELECT id FROM {table}")}


def _check_backup(backup: Path, data: Path | None) -> None:
    if not backup.is_file():
        raise InputError(f"{backup} is not a file. Give a file that kinectgait backup wrote.")
    current = data_folder(data) / FILE_NAME
    if current.exists() and backup.samefile(current):
        raise InputError(f"{backup} is the records themselves. Give a file that kinectgait backup wrote.")
    if not _is_sound(backup, read_only=True):
        raise InputError(f"{backup} is damaged, or is not a backup of the records. Nothing was changed.")


def _is_sound(path: Path, *, read_only: bool) -> bool:
    try:
        with connected(path, read_only=read_only) as connection:
            ours = schema_version(connection, path) > 0
            return ours and connection.execute("PRAGMA integrity_check").fetchone()[0] == "ok"
    except DamagedRecordsError:
        return False


def _set_aside_if_damaged(data: Path | None) -> Path | None:
    path = data_folder(data) / FILE_NAME
    if not path.is_file() or not path.stat().st_size or _is_sound(path, read_only=False):
        return None
    return path.rename(path.with_name(f"damaged-{_now()}.sqlite"))


def _now() -> str:
    return f"{datetime.now():%Y-%m-%d-%H%M%S}"
