"""A visit guided in the terminal. The records alone say where it stands, so it resumes after any crash."""

from datetime import date

from kinectgait.cli.visit import prompts
from kinectgait.cli.visit.questions import ask_details, ask_questions, offer_aid
from kinectgait.cli.visit.stations import Camera, Stations, show_outcome
from kinectgait.clinic.records import visits
from kinectgait.clinic.records.database import Records
from kinectgait.clinic.records.subjects import Person, find_or_add, find_person, not_found
from kinectgait.clinic.records.visits import Visit
from kinectgait.clinic.report.terminal import say, say_wrapped
from kinectgait.clinic.report.wording import level_cell, tone_of, who
from kinectgait.clinic.rules.answers import LABELS, shown
from kinectgait.clinic.rules.catalogue import TEST_LABELS, VISIT_TESTS
from kinectgait.clinic.visit import steps
from kinectgait.clinic.visit.finish import assessed, finish
from kinectgait.clinic.visit.questions import yes_or_no
from kinectgait.clinic.visit.recordings import Reader, Recordings
from kinectgait.clinic.visit.remeasure import at_todays_height
from kinectgait.core.errors import InputError


def guide(
    records: Records,
    code: str,
    recordings: Recordings,
    reader: Reader,
    camera: Camera,
    assessor: str | None = None,
) -> tuple[Person, Visit]:
    """The finished visit. Tests that have `recordings` are read from them instead of being asked for."""
    person = _person(records, code)
    say(f"Fall-risk screening of {who(person.subject)}", "strong")
    _show_identity(records, person)
    say_wrapped("Each step is saved. After Ctrl-C or a crash, the same command goes on from there.", "muted")
    visit = _unfinished(records, person)
    person = person if visit else ask_details(records, person)
    stations = Stations(records, reader.of_height(person.subject.height_m), camera)
    attempts = stations.reader.attempts(recordings)
    visit = visit or steps.begin(records, person)
    if assessor:
        visits.save_answer(records, visit, "assessor", assessor)
    for attempt in attempts:
        visits.save_outcome(records, visit, attempt.outcome, attempt.recordings)
        show_outcome(attempt.outcome, "Saved: ")
    visit = ask_questions(records, visits.reloaded(records, visit))
    tried = [attempt.outcome.test for attempt in attempts]
    while test := steps.resume_at(visit, tried):
        visit = stations.run(visit, test)
        tried.append(test)
    visit = offer_aid(records, visit)
    return person, finish(records, person, _reviewed(stations, person, visit))


def _person(records: Records, code: str) -> Person:
    if person := find_person(records, code):
        return person
    say_wrapped(not_found(records, code))
    if not prompts.ask("Add them as a new person? (y/n)", yes_or_no):
        raise InputError("Nobody was added. See who is there with: kinectgait subject list")
    return find_or_add(records, code)


def _show_identity(records: Records, person: Person) -> None:
    """A slip of the finger can give another patient's code."""
    last = [f"last screened on {visit.date}" for visit in visits.finished_visits(records, person)[-1:]]
    born = person.subject.born
    if known := ", ".join(filter(None, (born and f"born {born}", person.subject.sex, *last))):
        say_wrapped(f"The record says: {known}. If this is someone else, press Ctrl-C.", "intermediate")


def _unfinished(records: Records, person: Person) -> Visit | None:
    """Answers of another day may no longer hold, so such a visit is never taken up unasked."""
    for visit in steps.open_visits(records, person):
        if visit.date != date.today():
            say(f"The visit of {visit.date} was not finished.")
            choices = {
                "resume": "finish it, under its own date",
                "discard": "delete it and start a new visit",
            }
            if prompts.choose(choices) == "discard":
                visits.delete_visit(records, person, visit)
                continue
        say(f"Resuming visit {visit.number} (answers: {len(visit.asked)}, tests: {len(visit.outcomes)}).")
        return visit
    return None


def _reviewed(stations: Stations, person: Person, visit: Visit) -> Visit:
    """A last look, because a finished visit is never changed."""
    choices = {
        "finish": "write the page; the visit cannot be changed after that",
        "questions": "ask the questions again",
        **{test.replace("_", "-"): f"repeat or change: {TEST_LABELS[test]}" for test in VISIT_TESTS},
    }
    while True:
        visit = at_todays_height(stations.records, person, visit)
        _show_review(stations.records, person, visit)
        choice = prompts.choose(choices)
        if choice == "finish":
            return visit
        if choice == "questions":
            visit = ask_questions(stations.records, steps.forget_answers(stations.records, visit))
        else:
            visit = stations.run(
                visit, next(test for test in VISIT_TESTS if test == choice.replace("-", "_"))
            )


def _show_review(records: Records, person: Person, visit: Visit) -> None:
    result = assessed(records, person, visit, visit.outcomes)
    say("\nCheck the visit", "strong")
    for key in LABELS:
        if key in visit.asked:
            say(f"{LABELS[key]}: {shown(visit.answers, key)}")
    for outcome in result.outcomes.values():
        show_outcome(outcome)
    for line in result.needs_attention:
        say_wrapped(f"Needs attention: {line}", "intermediate")
    say_wrapped(f"Level: {level_cell(result).text}.", tone_of(result))
