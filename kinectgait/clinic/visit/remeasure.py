"""Measuring a test again from its stored recordings, with what is now known of them."""

from dataclasses import replace

from kinectgait.clinic.records import visits
from kinectgait.clinic.records.database import Records
from kinectgait.clinic.records.recordings import Filed, filed_under, recordings_of, save_about
from kinectgait.clinic.records.subjects import Person
from kinectgait.clinic.records.visits import Visit
from kinectgait.clinic.rules.catalogue import VisitTest
from kinectgait.clinic.rules.outcome import Outcome
from kinectgait.clinic.visit.attempts import attempt_of, unpacked
from kinectgait.clinic.visit.height import height_off
from kinectgait.core.errors import NoWalkError

WRONG_PERSON = "Someone other than the patient was measured."


def measured_again(records: Records, visit: Visit, outcome: Outcome) -> Outcome:
    recordings = recordings_of(records, visit.id, outcome.test)
    if not recordings:
        return outcome
    if not (counted := [unpacked(one) for one in recordings if not one.about.wrong_person]):
        return Outcome(outcome.test, "incomplete", {}, outcome.method, outcome.camera, WRONG_PERSON)
    try:
        again = attempt_of(outcome.test, counted).outcome
        return replace(again, camera=outcome.camera)
    except NoWalkError as error:
        return Outcome(outcome.test, "incomplete", {}, outcome.method, outcome.camera, str(error))


def measure_again(records: Records, visit: Visit, test: VisitTest) -> None:
    """A test of an open visit, from its recordings as they now stand."""
    outcome = measured_again(records, visit, visit.outcomes[test])
    visits.save_outcome(records, visit, outcome, recordings_of(records, visit.id, test))


def at_todays_height(records: Records, person: Person, visit: Visit) -> Visit:
    """An open visit, whose videos follow any change of the patient's height.

    This is checked on reading, as an import, a backup or an earlier release can leave a video behind.
    """
    if _at_another_height(records, person, visit.number):  # so that a mere look takes no write lock
        with records.transaction():
            for test in take_height(records, person, visit.number):
                measure_again(records, visit, test)
    return visits.reloaded(records, visit)


def take_height(records: Records, person: Person, number: int | None) -> set[VisitTest]:
    """Give the patient's height to the videos of a visit, or to those outside any. Returns their tests."""
    found = _at_another_height(records, person, number)
    for filed in found:
        about = replace(filed.about, height_m=person.subject.height_m)
        save_about(records, filed, about, "Gave a video another height")
    return {filed.test for filed in found}


def _at_another_height(records: Records, person: Person, number: int | None) -> list[Filed]:
    own = (filed for filed in filed_under(records, person.id) if filed.visit_number == number)
    return [filed for filed in own if height_off(filed.about, person.subject.height_m)]
