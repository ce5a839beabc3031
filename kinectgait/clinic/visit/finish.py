"""Turning a visit's saved steps into its report: at the time, and again later."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from kinectgait.clinic.records import visits
from kinectgait.clinic.records.database import Records
from kinectgait.clinic.records.subjects import Person
from kinectgait.clinic.records.visits import Visit
from kinectgait.clinic.rules.answers import ANSWER_KEYS, Answers
from kinectgait.clinic.rules.assessment import Assessment, assess, with_history
from kinectgait.clinic.rules.catalogue import VisitTest
from kinectgait.clinic.rules.outcome import Outcome
from kinectgait.clinic.rules.thresholds import read_thresholds
from kinectgait.clinic.visit.attempts import Attempt
from kinectgait.clinic.visit.remeasure import at_todays_height, measured_again, take_height


def record_visit(
    records: Records, person: Person, day: date, answers: Answers, attempts: Sequence[Attempt]
) -> Visit:
    """A whole visit, saved all at once or not at all."""
    with records.transaction():
        visit = visits.begin_visit(records, person, day)
        for key in ANSWER_KEYS:
            if (answer := getattr(answers, key)) is not None:
                visits.save_answer(records, visit, key, answer)
        for attempt in attempts:
            dated = [
                replace(one, about=replace(one.about, made_on=day.isoformat(), assessor=answers.assessor))
                for one in attempt.recordings
            ]
            visits.save_outcome(records, visit, attempt.outcome, dated)
        return finish(records, person, visit)


def finish(records: Records, person: Person, visit: Visit) -> Visit:
    with records.transaction():
        visits.check_open(records, visit)
        visit = at_todays_height(records, person, visits.reloaded(records, visit))
        visits.add_report(records, visit, assessed(records, person, visit, visit.outcomes))
        return visits.reloaded(records, visit)


def recompute(records: Records, person: Person, visit: Visit, *, resize: bool = True) -> Visit:
    """Add a report from the kept recordings, by today's methods, thresholds and details of the person.

    Without `resize`, its videos keep the height that they have.
    """
    with records.transaction():
        if resize:
            take_height(records, person, visit.number)
        outcomes = {test: measured_again(records, visit, done) for test, done in visit.outcomes.items()}
        visits.add_report(records, visit, assessed(records, person, visit, outcomes))
        return visits.reloaded(records, visit)


def reassess_after(records: Records, person: Person, changed: Visit) -> None:
    """The later visits count their changes from one that has been corrected or deleted."""
    finished = visits.finished_visits(records, person)
    later = [visit for visit in finished if (visit.date, visit.number) > (changed.date, changed.number)]
    if not later:
        return
    thresholds, earlier = read_thresholds(records.folder), [one.current for one in finished[: -len(later)]]
    for visit in later:
        result = with_history(visit.current, thresholds, earlier)
        if result.gist != visit.current.gist or result.changes != visit.current.changes:
            visits.add_report(records, visit, result)
            earlier.append(visits.reloaded(records, visit).current)
        else:
            earlier.append(visit.current)


def assessed(
    records: Records, person: Person, visit: Visit, outcomes: Mapping[VisitTest, Outcome]
) -> Assessment:
    finished, thresholds = visits.finished_visits(records, person), read_thresholds(records.folder)
    earlier = [one.current for one in finished if (one.date, one.number) < (visit.date, visit.number)]
    return assess(person.subject, visit.date, visit.answers, outcomes, thresholds, earlier)
