"""The people in the records."""

import uuid
from dataclasses import dataclass
from difflib import get_close_matches

from kinectgait.clinic.records.audit import log
from kinectgait.clinic.records.database import Records
from kinectgait.clinic.records.json_text import dumped, loaded
from kinectgait.clinic.records.pictures import remove, sweep_pictures
from kinectgait.clinic.rules.subject import Subject, code_key, look_alike_key, parse_code
from kinectgait.core.errors import InputError


@dataclass(frozen=True)
class Person:
    """A subject who is in the records."""

    id: str
    subject: Subject


def checked_code(code: str) -> str:
    try:
        return parse_code(code)
    except ValueError as problem:
        raise InputError(f"A subject's code {problem}.") from None


def find_person(records: Records, code: str) -> Person | None:
    rows = records.rows("SELECT id, subject FROM subjects WHERE code_key = ?", code_key(checked_code(code)))
    return Person(rows[0]["id"], loaded(Subject, rows[0]["subject"])) if rows else None


def person_by_id(records: Records, person_id: str) -> Person | None:
    rows = records.rows("SELECT subject FROM subjects WHERE id = ?", person_id)
    return Person(person_id, loaded(Subject, rows[0][0])) if rows else None


def get_person(records: Records, code: str) -> Person:
    if person := find_person(records, code):
        return person
    raise InputError(f"{not_found(records, code)} See who is there with: kinectgait subject list")


def not_found(records: Records, code: str) -> str:
    """A sentence that also names the codes that may have been meant."""
    codes = {code_key(person.subject.code): person.subject.code for person in everyone(records)}
    close = [*look_alikes(records, code), *(codes[key] for key in get_close_matches(code_key(code), codes))]
    similar = f" (similar: {', '.join(dict.fromkeys(close))})" if close else ""
    return f"There is no subject {code} in the records{similar}."


def look_alikes(records: Records, code: str) -> list[str]:
    """The codes in the records that this one is probably a slip for."""
    wanted, keys = look_alike_key(code), [row[0] for row in records.rows("SELECT code_key FROM subjects")]
    return [get_person(records, key).subject.code for key in keys if look_alike_key(key) == wanted]


def everyone(records: Records) -> list[Person]:
    rows = records.rows("SELECT id, subject FROM subjects ORDER BY code_key")
    return [Person(row["id"], loaded(Subject, row["subject"])) for row in rows]


def add_person(records: Records, subject: Subject) -> Person:
    person = Person(uuid.uuid4().hex, subject)
    with records.transaction():
        _check_code_is_free(records, person)
        records.rows(
            "INSERT INTO subjects (id, code_key, subject) VALUES (?, ?, ?)",
            *(person.id, code_key(subject.code), dumped(subject)),
        )
        log(records, "Added the patient", person.id)
    return person


def find_or_add(records: Records, code: str) -> Person:
    with records.transaction():
        return find_person(records, code) or add_person(records, Subject(checked_code(code)))


def update_person(records: Records, person: Person) -> None:
    with records.transaction():
        _check_code_is_free(records, person)
        records.rows(
            "UPDATE subjects SET code_key = ?, subject = ? WHERE id = ?",
            *(code_key(person.subject.code), dumped(person.subject), person.id),
        )
        log(records, "Changed the patient's details", person.id)


def delete_person(records: Records, person: Person) -> None:
    """With their visits, recordings, reports, pictures and pages."""
    with records.transaction():
        remove(records.pages_folder(person.id))
        records.rows("DELETE FROM subjects WHERE id = ?", person.id)
        log(records, "Deleted the patient", person.id)
    sweep_pictures(records)
    records.rows("VACUUM")  # an index can keep a copy of a deleted key in its inner pages


def _check_code_is_free(records: Records, person: Person) -> None:
    holder = find_person(records, person.subject.code)
    if holder and holder.id != person.id:
        raise InputError(
            f"There is already a subject {holder.subject.code}. "
            "Choose another code, or use: kinectgait subject edit"
        )
