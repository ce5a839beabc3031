"""Visits in the records. Each step is saved on its own; a visit is finished once it has a report."""

import json
import uuid
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from kinectgait.clinic.records.audit import log
from kinectgait.clinic.records.database import Records
from kinectgait.clinic.records.json_text import dumped, loaded
from kinectgait.clinic.records.pictures import remove, sweep_pictures
from kinectgait.clinic.records.recordings import Filed, Recording, add_recording
from kinectgait.clinic.records.subjects import Person
from kinectgait.clinic.rules.answers import Answers
from kinectgait.clinic.rules.assessment import Assessment, with_attention
from kinectgait.clinic.rules.catalogue import TEST_LABELS, VisitTest
from kinectgait.clinic.rules.outcome import Outcome
from kinectgait.clinic.rules.thresholds import built_in_thresholds
from kinectgait.core.errors import InputError

HISTORY_PAGE = "history.html"


@dataclass(frozen=True)
class Report:
    made_on: str
    assessment: Assessment


@dataclass(frozen=True, kw_only=True)
class Visit:
    id: str
    subject_id: str
    number: int  # from 1 for each person, and never used twice
    date: date
    answers: Answers
    asked: frozenset[str]  # also the questions whose answer was not known
    outcomes: Mapping[VisitTest, Outcome]
    recording_ids: Mapping[VisitTest, list[str]]
    reports: tuple[Report, ...]  # what was reported at the time, then each recomputation

    @property
    def reported(self) -> Assessment:
        """Of a finished visit."""
        return self.reports[0].assessment

    @property
    def current(self) -> Assessment:
        """With every correction since."""
        return self.reports[-1].assessment

    @property
    def corrected_on(self) -> str | None:
        """When it was last worked out again, if that says something else than was reported."""
        return self.reports[-1].made_on if self.reported.gist != self.current.gist else None

    @property
    def folder_name(self) -> str:
        return f"visit-{self.number}"


def visits_of(records: Records, person: Person) -> list[Visit]:
    """In order of date, finished or not."""
    rows = records.rows("SELECT * FROM visits WHERE subject_id = ? ORDER BY date, number", person.id)
    return [load_visit(records, row["id"]) for row in rows]


def finished_visits(records: Records, person: Person) -> list[Visit]:
    return [visit for visit in visits_of(records, person) if visit.reports]


def get_visit(records: Records, person: Person, number: int) -> Visit:
    for visit in visits_of(records, person):
        if visit.number == number:
            return visit
    raise InputError(f"{person.subject.code} has no visit {number}. List them with: kinectgait subject show")


def visit_holding(records: Records, person: Person, filed: Filed) -> Visit | None:
    """None for a recording outside any visit."""
    return get_visit(records, person, filed.visit_number) if filed.visit_number else None


def get_finished_visit(records: Records, person: Person, number: int) -> Visit:
    visit = get_visit(records, person, number)
    if not visit.reports:
        raise InputError(
            f"Visit {number} of {person.subject.code} is unfinished. Finish it with: kinectgait screen"
        )
    return visit


def reloaded(records: Records, visit: Visit) -> Visit:
    """With every step saved since, by any process."""
    _check_exists(records, visit)
    return load_visit(records, visit.id)


def begin_visit(records: Records, person: Person, day: date) -> Visit:
    visit_id = uuid.uuid4().hex
    with records.transaction():
        records.rows("UPDATE subjects SET visits_begun = visits_begun + 1 WHERE id = ?", person.id)
        rows = records.rows("SELECT visits_begun FROM subjects WHERE id = ?", person.id)
        if not rows:
            raise InputError(f"{person.subject.code} has just been deleted in another window. Start again.")
        records.rows(
            "INSERT INTO visits VALUES (?, ?, ?, ?)", visit_id, person.id, rows[0][0], day.isoformat()
        )
        log(records, f"Visit {rows[0][0]}: begun", person.id)
        return load_visit(records, visit_id)


def save_answer(records: Records, visit: Visit, question: str, answer: object) -> None:
    with records.transaction():
        check_open(records, visit)
        records.rows("REPLACE INTO answers VALUES (?, ?, ?)", visit.id, question, json.dumps(answer))
        _log(records, visit, f"saved the answer to “{question.replace('_', ' ')}”")


def forget_answers(records: Records, visit: Visit, questions: Iterable[str]) -> None:
    with records.transaction():
        check_open(records, visit)
        for question in questions:
            records.rows("DELETE FROM answers WHERE visit_id = ? AND question = ?", visit.id, question)


def save_outcome(
    records: Records, visit: Visit, outcome: Outcome, recordings: Sequence[Recording] = ()
) -> None:
    """It takes the place of the visit's earlier attempt at that test."""
    with records.transaction():
        check_open(records, visit)
        records.rows("REPLACE INTO outcomes VALUES (?, ?, ?)", visit.id, outcome.test, dumped(outcome))
        records.rows("DELETE FROM recordings WHERE visit_id = ? AND test = ?", visit.id, outcome.test)
        for recording in recordings:
            add_recording(records, recording, visit.subject_id, outcome.test, visit.id)
        _log(records, visit, f"saved the test “{TEST_LABELS[outcome.test]}”")
    sweep_pictures(records)


def forget_outcome(records: Records, visit: Visit, test: VisitTest) -> None:
    with records.transaction():
        check_open(records, visit)
        records.rows("DELETE FROM outcomes WHERE visit_id = ? AND test = ?", visit.id, test)
        _log(records, visit, f"removed the test “{TEST_LABELS[test]}”")


def add_report(records: Records, visit: Visit, assessment: Assessment) -> None:
    today = date.today().isoformat()
    with records.transaction():
        _check_exists(records, visit)
        records.rows("INSERT INTO reports VALUES (NULL, ?, ?, ?)", visit.id, today, dumped(assessment))
        _log(records, visit, "worked out again" if visit.reports else "finished")


def delete_visit(records: Records, person: Person, visit: Visit) -> None:
    with records.transaction():
        for name in (visit.folder_name, HISTORY_PAGE):
            remove(records.pages_folder(person.id) / name)
        records.rows("DELETE FROM visits WHERE id = ?", visit.id)
        _log(records, visit, "deleted")
    sweep_pictures(records)


def _log(records: Records, visit: Visit, action: str) -> None:
    log(records, f"Visit {visit.number}: {action}", visit.subject_id)


def check_open(records: Records, visit: Visit) -> None:
    _check_exists(records, visit)
    if records.rows("SELECT 1 FROM reports WHERE visit_id = ?", visit.id):
        raise InputError("This visit has been finished in another window. Start a new one to add to it.")


def loaded_assessment(text: str) -> Assessment:
    result = loaded(Assessment, text)
    return with_attention(result, built_in_thresholds()) if result.format_version == 1 else result


def _check_exists(records: Records, visit: Visit) -> None:
    if not records.rows("SELECT 1 FROM visits WHERE id = ?", visit.id):
        raise InputError("This visit has been deleted in another window. Start a new one.")


def load_visit(records: Records, visit_id: str) -> Visit:
    subject_id, number, day = records.rows(
        "SELECT subject_id, number, date FROM visits WHERE id = ?", visit_id
    )[0]
    answers = records.rows("SELECT question, answer FROM answers WHERE visit_id = ?", visit_id)
    outcomes = records.rows("SELECT test, outcome FROM outcomes WHERE visit_id = ?", visit_id)
    reports = records.rows("SELECT made_on, assessment FROM reports WHERE visit_id = ? ORDER BY id", visit_id)
    recorded = records.rows("SELECT test, id FROM recordings WHERE visit_id = ? ORDER BY rowid", visit_id)
    return Visit(
        id=visit_id,
        subject_id=subject_id,
        number=number,
        date=date.fromisoformat(day),
        answers=Answers(**{question: json.loads(answer) for question, answer in answers}),
        asked=frozenset(question for question, _ in answers),
        outcomes={test: loaded(Outcome, outcome) for test, outcome in outcomes},
        recording_ids={test: [one for of, one in recorded if of == test] for test, _ in outcomes},
        reports=tuple(Report(made_on, loaded_assessment(text)) for made_on, text in reports),
    )
