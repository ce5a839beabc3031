"""What a page needs to know about the request that it answers."""

import re
from contextlib import ExitStack

from flask import abort, current_app, g

from kinectgait.clinic.records.database import Records, open_records
from kinectgait.clinic.records.subjects import Person, person_by_id
from kinectgait.clinic.records.visits import Visit, visits_of
from kinectgait.clinic.rules.catalogue import TEST_LABELS
from kinectgait.web.clinic import Clinic
from kinectgait.web.guard.access import Session
from kinectgait.web.wording import for_browser


def clinic() -> Clinic:
    return current_app.extensions["clinic"]


def session() -> Session:
    return g.session


def records() -> Records:
    """Opened at its first use, and closed with the request."""
    if "records" not in g:
        g.opened = ExitStack()
        g.records = g.opened.enter_context(open_records(clinic().folder, session().actor))
    return g.records


def close_records(_: BaseException | None) -> None:
    if "opened" in g:
        g.opened.close()


def patient(person_id: str) -> Person:
    return person_by_id(records(), person_id) or abort(404, "This patient is not in the records.")


def visit_of(person: Person, number: int) -> Visit:
    found = (visit for visit in visits_of(records(), person) if visit.number == number)
    return next(found, None) or abort(404, "This visit is not in the records.")


def tell(message: str) -> None:
    """Show it at the top of the next page."""
    session().messages.append(message)


def local_path(path: str | None) -> str:
    """`path` if it is a page of ours, so that no link can lead on to another site."""
    return path if path and re.fullmatch(r"/(\w[\w/.-]*)?(\?[\w=&%+.-]*)?", path) else "/"


def tell_failures(person: Person) -> None:
    for slot, reason in clinic().jobs.take_failures(person.id).items():
        tell(f"{TEST_LABELS[slot.test]}: {for_browser(reason)}")
