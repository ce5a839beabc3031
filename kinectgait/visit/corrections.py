"""Corrections after the fact: a step left out, a recording of someone else, a patient's details.

An open visit takes the new result. A finished one keeps its report, and gains a second beside it.
"""

from dataclasses import replace
from itertools import dropwhile

from kinectgait.errors import InputError
from kinectgait.records import recordings, visits
from kinectgait.records.database import Records
from kinectgait.records.recordings import Filed
from kinectgait.records.subjects import Person
from kinectgait.records.visits import Visit
from kinectgait.screening.assessment import age_and_sex
from kinectgait.screening.left_out import LeftOut
from kinectgait.visit import finish, remeasure
from kinectgait.visit.height import height_off

SAME_HEIGHT = 0.02  # people shrink with the years, and a video's bounds allow for this much


def leave_out(records: Records, person: Person, filed: Filed, left_out: tuple[LeftOut, ...]) -> None:
    """`left_out` takes the place of the recording's earlier list."""
    with records.transaction():
        about = replace(filed.about, left_out=left_out)
        recordings.save_about(records, filed, about, "Changed which steps of a walk are left out")
        visit = _visit(records, person, filed)
        if visit and visit.reports:
            finish.recompute(records, person, visit)
        elif visit:
            remeasure.measure_again(records, visit, filed.test)


def discard(records: Records, person: Person, filed: Filed) -> None:
    """Its test goes by its other recordings, and is to be done again if there are none."""
    with records.transaction():
        visit = _visit(records, person, filed)
        if visit and visit.reports:
            raise InputError("This recording is part of a finished visit, and goes only with the visit.")
        recordings.delete_recording(records, filed)
        if visit and recordings.recordings_of(records, visit.id, filed.test):
            remeasure.measure_again(records, visit, filed.test)
        elif visit:
            visits.forget_outcome(records, visit, filed.test)


def outdated(records: Records, person: Person) -> list[int]:
    """The finished visits that rest on another age, sex or height; and 0, if a walk outside any does."""
    subject = person.subject
    resized = {
        filed.visit_number or 0
        for filed in recordings.filed_under(records, person.id)
        if height_off(filed.about, subject.height_m) > SAME_HEIGHT
    }
    return [0] * (0 in resized) + [
        visit.number
        for visit in visits.finished_visits(records, person)
        if visit.number in resized
        or (visit.current.age, visit.current.sex) != age_and_sex(subject, visit.date, visit.answers)
    ]


def follow_details(records: Records, person: Person) -> None:
    """Work out again whatever is outdated, and the later visits, whose changes count from it."""
    numbers = outdated(records, person)
    if 0 in numbers:
        remeasure.take_height(records, person, None)
    for visit in dropwhile(lambda one: one.number not in numbers, visits.finished_visits(records, person)):
        finish.recompute(records, person, visit)


def _visit(records: Records, person: Person, filed: Filed) -> Visit | None:
    return visits.get_visit(records, person, filed.visit_number) if filed.visit_number else None
