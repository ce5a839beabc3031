"""A visit with no prompts, from an answers file and recordings."""

import sys
from dataclasses import replace
from datetime import date
from pathlib import Path

from kinectgait.cli.visit import prompts
from kinectgait.clinic.records.database import Records
from kinectgait.clinic.records.subjects import Person, find_or_add, find_person, look_alikes, not_found
from kinectgait.clinic.records.visits import Visit
from kinectgait.clinic.rules.answers_file import read_answers
from kinectgait.clinic.rules.catalogue import TEST_LABELS
from kinectgait.clinic.visit.attempts import Attempt
from kinectgait.clinic.visit.finish import record_visit
from kinectgait.clinic.visit.questions import yes_or_no
from kinectgait.clinic.visit.recordings import Reader, Recordings, flag_of
from kinectgait.core.errors import InputError


def screen_from_files(
    records: Records,
    code: str,
    answers_path: Path,
    recordings: Recordings,
    reader: Reader,
    assessor: str | None = None,
) -> tuple[Person, Visit]:
    """Nothing is saved unless every file can be read. A new code adds the person."""
    given = read_answers(answers_path)
    for test in recordings.keys() & given.outcomes.keys():
        raise InputError(
            f"{TEST_LABELS[test]} is in {answers_path.name} and also given as {flag_of(test)}. Remove one."
        )
    known = find_person(records, code)
    if not known:
        _ask_if_a_slip(records, code)
    answers = replace(given.answers, assessor=assessor or given.answers.assessor)
    measured = reader.of_height(known.subject.height_m if known else None).attempts(recordings)
    attempts = [*map(Attempt, given.outcomes.values()), *measured]
    with records.transaction():
        person = find_or_add(records, code)
        visit = record_visit(records, person, given.day or date.today(), answers, attempts)
    return person, visit


def _ask_if_a_slip(records: Records, code: str) -> None:
    """Only at a terminal, and only for a code that looks like another: a script must never wait."""
    if sys.stdin.isatty() and sys.stdout.isatty() and look_alikes(records, code):
        question = f"{not_found(records, code)} Add them as a new person? (y/n)"
        if not prompts.ask(question, yes_or_no):
            raise InputError("Nothing was saved. See who is there with: kinectgait subject list")
