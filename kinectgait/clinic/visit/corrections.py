"""Corrections after the fact: a step left out, a recording of someone else, a patient's details.

An open visit takes the new result. A finished one keeps its report, and gains a second beside it.
"""

from collections.abc import Sequence
from dataclasses import replace

from kinectgait.clinic.records import recordings, visits
from kinectgait.clinic.records.database import Records
from kinectgait.clinic.records.recordings import About, Filed
from kinectgait.clinic.records.subjects import Person
from kinectgait.clinic.records.visits import Visit
from kinectgait.clinic.rules.assessment import age_and_sex
from kinectgait.clinic.rules.left_out import LeftOut
from kinectgait.clinic.rules.scoring import WALKS
from kinectgait.clinic.rules.subject import Subject
from kinectgait.clinic.visit import finish, remeasure
from kinectgait.clinic.visit.height import height_off
from kinectgait.core.errors import InputError

SAME_HEIGHT = 0.02  # people shrink with the years, and a video's bounds allow for this much
FIXED = (
    "The videos of these visits keep the scale that they were measured with: {}. "
    "If that came from a wrong height, their speeds are wrong: measure them again."
)


def leave_out(records: Records, person: Person, filed: Filed, left_out: tuple[LeftOut, ...]) -> None:
    """`left_out` takes the place of the recording's earlier list."""
    about = replace(filed.about, left_out=left_out)
    _amend(records, person, filed, about, "Changed which steps of a walk are left out")


def reject_person(records: Records, person: Person, filed: Filed) -> None:
    about = replace(filed.about, wrong_person=True)
    _amend(records, person, filed, about, "Marked a recording as of someone else")


def delete_visit(records: Records, person: Person, visit: Visit) -> None:
    with records.transaction():
        visits.delete_visit(records, person, visit)
        finish.reassess_after(records, person, visit)


def discard(records: Records, person: Person, filed: Filed) -> None:
    """Its test goes by its other recordings, and is to be done again if there are none."""
    with records.transaction():
        visit = visits.visit_holding(records, person, filed)
        if visit and visit.reports:
            raise InputError("This recording is part of a finished visit, and goes only with the visit.")
        recordings.delete_recording(records, filed)
        if visit and any(other != filed.id for other in visit.recording_ids.get(filed.test, ())):
            remeasure.measure_again(records, visit, filed.test)
        elif visit:
            visits.forget_outcome(records, visit, filed.test)


def is_outdated(about: About, subject: Subject) -> bool:
    return height_off(about, subject.height_m) > SAME_HEIGHT


def outdated(records: Records, person: Person, finished: Sequence[Visit]) -> list[int]:
    """The numbers of those among the finished visits that rest on another age, sex or height."""
    subject, filed = person.subject, recordings.filed_under(records, person.id)
    resized = {one.visit_number for one in filed if is_outdated(one.about, subject)}
    return [
        visit.number
        for visit in finished
        if visit.number in resized
        or (visit.current.age, visit.current.sex) != age_and_sex(subject, visit.date, visit.answers)
    ]


def has_outdated_walk(records: Records, person: Person) -> bool:
    """Whether a walk outside any visit rests on another height."""
    filed = recordings.filed_under(records, person.id)
    return any(one.visit_number is None and is_outdated(one.about, person.subject) for one in filed)


def unresizable(records: Records, person: Person) -> str | None:
    """A warning for a change of height, if some visits have a video that cannot follow it."""
    fixed = {one.id for one in recordings.filed_under(records, person.id) if not one.about.tracked_height_m}
    numbers = [
        str(visit.number)
        for visit in visits.visits_of(records, person)
        if any(
            visit.outcomes[test].method == "video" and fixed.intersection(visit.recording_ids[test])
            for test in WALKS
            if test in visit.outcomes
        )
    ]
    return FIXED.format(", ".join(numbers)) if numbers else None


def follow_details(records: Records, person: Person) -> None:
    """Work out again whatever is outdated."""
    if has_outdated_walk(records, person):
        remeasure.take_height(records, person, None)
    for number in outdated(records, person, visits.finished_visits(records, person)):
        with records.transaction():
            visit = finish.recompute(records, person, visits.get_visit(records, person, number))
            finish.reassess_after(records, person, visit)


def _amend(records: Records, person: Person, filed: Filed, about: About, action: str) -> None:
    with records.transaction():
        recordings.save_about(records, filed, about, action)
        visit = visits.visit_holding(records, person, filed)
        if visit and visit.reports:
            finish.reassess_after(records, person, finish.recompute(records, person, visit, resize=False))
        elif visit:
            remeasure.measure_again(records, visit, filed.test)
