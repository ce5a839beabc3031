"""What is kept of each recording: its skeleton or sensor signals, and the steps that were left out."""

import uuid
from dataclasses import dataclass, field
from datetime import date

from kinectgait.clinic.records.audit import log
from kinectgait.clinic.records.database import Records
from kinectgait.clinic.records.json_text import dumped, loaded
from kinectgait.clinic.records.pictures import sweep_pictures
from kinectgait.clinic.rules.catalogue import VisitTest
from kinectgait.clinic.rules.left_out import LeftOut
from kinectgait.core.errors import InputError


@dataclass(frozen=True, kw_only=True)
class About:
    name: str | None = None  # of the file or the camera
    made_on: str = field(default_factory=lambda: date.today().isoformat())
    assessor: str | None = None
    sensors: bool = False  # the content is a sensor file, and not our skeleton.csv
    rate_hz: float | None = None  # as given for that file
    fov_deg: float | None = None  # as given for a video
    # Of a video that takes its metres from the patient's details: the height it was tracked at, and now.
    tracked_height_m: float | None = None
    height_m: float | None = None
    digest: str | None = None  # of the file, so that it is not counted twice
    wrong_person: bool = False  # it counts for nothing, and is held only so that another can be chosen
    left_out: tuple[LeftOut, ...] = ()


@dataclass(frozen=True)
class Recording:
    content_gz: bytes = field(repr=False)
    about: About
    id: str = field(default_factory=lambda: uuid.uuid4().hex)


@dataclass(frozen=True)
class Filed:
    """Where a recording stands in the records."""

    id: str
    subject_id: str
    visit_number: int | None  # None for a walk outside any visit
    test: VisitTest
    about: About


_FILED = """SELECT recordings.id, recordings.subject_id, number, test, about
    FROM recordings LEFT JOIN visits ON visits.id = visit_id"""


def add_recording(
    records: Records, recording: Recording, subject_id: str, test: VisitTest, visit_id: str | None = None
) -> None:
    with records.transaction():
        if not records.rows("SELECT 1 FROM subjects WHERE id = ?", subject_id):
            raise InputError("This person has been deleted in another window.")
        records.rows(
            "INSERT INTO recordings VALUES (?, ?, ?, ?, ?, ?)",
            *(recording.id, subject_id, visit_id, test, dumped(recording.about), recording.content_gz),
        )
        if visit_id is None:
            log(records, "Saved a recording outside a visit", subject_id)


def recordings_of(records: Records, visit_id: str, test: VisitTest) -> list[Recording]:
    query = "SELECT id FROM recordings WHERE visit_id = ? AND test = ? ORDER BY rowid"
    return [get_recording(records, row[0]) for row in records.rows(query, visit_id, test)]


def get_recording(records: Records, recording_id: str) -> Recording:
    rows = records.rows("SELECT content_gz, about FROM recordings WHERE id = ?", recording_id)
    if not rows:
        raise InputError("This recording has been replaced or deleted in another window.")
    return Recording(rows[0][0], loaded(About, rows[0][1]), recording_id)


def filed_under(records: Records, subject_id: str) -> list[Filed]:
    """In the order in which they were saved."""
    rows = records.rows(f"{_FILED} WHERE recordings.subject_id = ? ORDER BY recordings.rowid", subject_id)
    return [Filed(row[0], row[1], row[2], row[3], loaded(About, row[4])) for row in rows]


def find_filed(records: Records, recording_id: str) -> Filed | None:
    owners = records.rows("SELECT subject_id FROM recordings WHERE id = ?", recording_id)
    filed = filed_under(records, owners[0][0]) if owners else []
    return next((one for one in filed if one.id == recording_id), None)


def save_about(records: Records, filed: Filed, about: About, action: str) -> None:
    with records.transaction():
        records.rows("UPDATE recordings SET about = ? WHERE id = ?", dumped(about), filed.id)
        log(records, action, filed.subject_id)


def delete_recording(records: Records, filed: Filed) -> None:
    with records.transaction():
        records.rows("DELETE FROM recordings WHERE id = ?", filed.id)
        log(records, "Deleted a recording", filed.subject_id)
    sweep_pictures(records)
