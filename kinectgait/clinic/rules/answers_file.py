"""The answers file of a visit with no prompts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from kinectgait.clinic.rules.answers import ANSWER_KEYS, MAX_FALLS, SETTINGS, SEVERITY, Answers
from kinectgait.clinic.rules.catalogue import MEASURES, TYPED, VISIT_TESTS, VisitTest
from kinectgait.clinic.rules.outcome import Outcome, typed_outcome, unable_outcome
from kinectgait.clinic.rules.subject import MAX_AGE, parse_sex, parse_text
from kinectgait.core.errors import InputError
from kinectgait.core.tables.cells import to_date
from kinectgait.core.toml_file import check_keys, is_number, read_toml

EARLIEST_VISIT = date(1990, 1, 1)  # earlier is a date of birth in the wrong place


@dataclass(frozen=True)
class AnswersFile:
    answers: Answers
    outcomes: Mapping[VisitTest, Outcome]  # typed in, or marked unable
    day: date | None = None


def read_answers(path: Path) -> AnswersFile:
    """An unknown key, a wrong type or an implausible value raises an `InputError` that names it."""
    entries = read_toml(path)
    check_keys(entries, _PARSERS, path.name)
    values = {}
    for key, value in entries.items():
        try:
            values[key] = _PARSERS[key](value)
        except ValueError as problem:
            raise InputError(f"{path.name}: {key} {problem}.") from None
    answers = Answers(**{key: values[key] for key in ANSWER_KEYS if key in values})
    return AnswersFile(answers, _outcomes(values, path.name), values.get("date"))


def _outcomes(values: dict[str, Any], name: str) -> dict[VisitTest, Outcome]:
    outcomes = {}
    for test in VISIT_TESTS:
        typed = {key: values[key] for key in TYPED if key in values and MEASURES[key].test == test}
        unable = test in values.get("unable", ())
        if typed and unable:
            raise InputError(
                f"{name} gives {next(iter(typed))}, and also lists {test} as unable. Remove one."
            )
        if typed or unable:
            outcomes[test] = typed_outcome(test, typed) if typed else unable_outcome(test)
    return outcomes


def _truth(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError("must be true or false, without quotes. Leave it out if it is not known")
    return value


def _count(most: int, value: Any) -> int:
    if not is_number(value) or value != int(value) or not 0 <= value <= most:
        raise ValueError(f"must be a whole number from 0 to {most}, without quotes")
    return int(value)


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError("must be text in quotes")
    return parse_text(value)


def _choice(allowed: tuple[str, ...], value: object) -> str:
    word = value.strip().lower().replace("-", "_").replace(" ", "_") if isinstance(value, str) else None
    if word not in allowed:
        raise ValueError(f"cannot be {value!r}. Give one of {', '.join(allowed)}, in quotes")
    return str(word)


def _tests(value: object) -> list[str]:
    return [_choice(VISIT_TESTS, test) for test in (value if isinstance(value, list) else [value])]


def _measured(key: str, value: Any) -> float:
    if not is_number(value):
        test = MEASURES[key].test
        raise ValueError(
            f'must be a number, without quotes. If the person could not, write unable = ["{test}"]'
        )
    return MEASURES[key].plausible(value)


def _day(value: object) -> date:
    day = to_date(value.isoformat() if isinstance(value, date) else str(value))
    if not EARLIEST_VISIT <= day <= date.today():
        raise ValueError(f"is the day of the visit, and cannot be {day}. Correct it")
    return day


_PARSERS: dict[str, Callable[[Any], Any]] = {
    "setting": partial(_choice, SETTINGS),
    "falls": partial(_count, MAX_FALLS),
    **dict.fromkeys(("unsteady", "worried", *SEVERITY), _truth),
    **dict.fromkeys(("walking_aid", "footwear", "note", "assessor"), lambda value: _text(value) or None),
    "age": partial(_count, MAX_AGE),
    "sex": lambda value: parse_sex(_text(value)),
    "date": _day,
    "unable": _tests,
    **{key: partial(_measured, key) for key in TYPED},
}
