"""The questions of a guided visit. Each answer is saved as it is given."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from kinectgait.cli.visit import prompts
from kinectgait.clinic.records.database import Records
from kinectgait.clinic.records.subjects import Person, get_person, update_person
from kinectgait.clinic.records.visits import Visit
from kinectgait.clinic.report.terminal import say, say_wrapped
from kinectgait.clinic.rules.subject import parse_born, parse_height, parse_sex
from kinectgait.clinic.visit import steps
from kinectgait.clinic.visit.questions import QUESTIONS, parse_answer, yes_or_no

HINTS = {"setting": " 1 at home, 2 care home, 3 in hospital", "yes_no": " (y/n)", "count": ""}
DETAILS: dict[str, tuple[str, Callable[[str], Any]]] = {
    "born": ("Year or date of birth, for the norms", parse_born),
    "sex": ("Sex (f, m or other), for the norms", parse_sex),
    "height_m": ("Height, which plain video needs", parse_height),
}


def ask_details(records: Records, person: Person) -> Person:
    """Fill in what the person's record lacks."""
    for field, (prompt, parse) in DETAILS.items():
        if getattr(person.subject, field) is None and (value := prompts.ask_or_skip(prompt, parse)):
            with records.transaction():
                person = get_person(records, person.subject.code)
                person = replace(person, subject=replace(person.subject, **{field: value}))
                update_person(records, person)
    return person


def ask_questions(records: Records, visit: Visit) -> Visit:
    """Those that apply and have not been asked."""
    if steps.next_question(visit):
        say("\nQuestions", "strong")
        say_wrapped("Read out those in quotes. Type ? if an answer is not known.", "muted")
    while key := steps.next_question(visit):
        visit = steps.answer(records, visit, key, _ask(key))
    return visit


def offer_aid(records: Records, visit: Visit) -> Visit:
    aid = steps.offered_aid(visit)
    if aid and prompts.ask(f"The camera saw a {aid}. Note it as the walking aid? (y/n)", yes_or_no):
        return steps.answer(records, visit, "walking_aid", aid)
    return visit


def _ask(key: str) -> object:
    question, parse = QUESTIONS[key], partial(parse_answer, key)
    if question.kind == "text":
        return prompts.ask_or_skip(question.words, parse)
    return prompts.ask_or_unknown(question.words + HINTS[question.kind], parse)
