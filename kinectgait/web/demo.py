"""The demo's records: simulated patients, measured and judged like any other."""

from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

from kinectgait.clinic.records.database import open_records
from kinectgait.clinic.records.subjects import add_person
from kinectgait.clinic.rules.answers import Answers
from kinectgait.clinic.rules.catalogue import MEASURES
from kinectgait.clinic.rules.outcome import typed_outcome, unable_outcome
from kinectgait.clinic.rules.subject import Sex, Subject
from kinectgait.clinic.visit import example
from kinectgait.clinic.visit.attempts import Attempt
from kinectgait.clinic.visit.finish import record_visit

WELL = replace(example.FIRST, worried=False, frail=None)
FALLER = replace(example.SECOND, falls=3, injury=True, walking_aid="frame")
Seen = tuple[int, Answers, list[Attempt]]  # days ago, and what the visit held


def fill_demo(folder: Path) -> None:
    declining = [
        (196, example.FIRST, example.steady_attempts()),
        (14, example.SECOND, example.declined_attempts()),
    ]
    people: list[tuple[str, int, Sex, list[Seen]]] = [
        ("Demo: a decline", 78, "female", declining),
        (
            "Demo: three falls",
            86,
            "male",
            [(30, FALLER, [*_typed(speed_m_s=0.48), Attempt(unable_outcome("tug"))])],
        ),
        (
            "Demo: a blackout",
            71,
            "male",
            [(6, replace(WELL, syncope=True), _typed(speed_m_s=1.18, tug_s=9.4))],
        ),
        (
            "Demo: well",
            69,
            "female",
            [(40, WELL, _typed(speed_m_s=1.27, tug_s=8.1, chair_stands=15, tandem_s=10))],
        ),
        ("Demo: due again", 74, "female", [(410, WELL, _typed(speed_m_s=1.12, tug_s=9.8))]),
        ("Demo: start here", 81, "female", []),
    ]
    today = date.today()
    with open_records(folder, "the demo") as records, records.transaction():
        for number, (name, age, sex, visits) in enumerate(people, 1):
            subject = Subject(f"SIM-{number:02}", name, str(today.year - age), sex, 1.66, simulated=True)
            person = add_person(records, subject)
            for days_ago, answers, attempts in visits:
                record_visit(records, person, today - timedelta(days_ago), answers, attempts)


def _typed(**values: float) -> list[Attempt]:
    return [Attempt(typed_outcome(MEASURES[key].test, {key: value})) for key, value in values.items()]
