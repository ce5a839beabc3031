"""Who changed or exported what. It names a person by their id alone, so it can outlast them."""

import uuid
from dataclasses import dataclass
from datetime import datetime

from kinectgait.clinic.records.database import Records


@dataclass(frozen=True)
class Entry:
    at: str
    actor: str
    action: str
    subject_id: str | None
    code: str | None  # None once the person is deleted


def log(records: Records, action: str, subject_id: str | None = None) -> None:
    """`action` must hold no name, answer or result."""
    at = datetime.now().astimezone().isoformat(timespec="seconds")
    records.rows(
        "INSERT INTO audit VALUES (?, ?, ?, ?, ?)", uuid.uuid4().hex, at, records.actor, action, subject_id
    )


def entries(records: Records, subject_id: str | None = None, limit: int = -1, offset: int = 0) -> list[Entry]:
    """The latest first; of one person, or of all."""
    rows = records.rows(
        """SELECT at, actor, action, subject_id, json_extract(subject, '$.code')
        FROM audit LEFT JOIN subjects ON subjects.id = subject_id
        WHERE ? IS NULL OR subject_id = ? ORDER BY audit.rowid DESC LIMIT ? OFFSET ?""",
        *(subject_id, subject_id, limit, offset),
    )
    return [Entry(*row) for row in rows]
