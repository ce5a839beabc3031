"""Whose walk a report is of, when it was made, and by whom."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from kinectgait.core.errors import InputError
from kinectgait.core.tables.cells import to_date

MAX_AGE = 120
SEXES: dict[str, Literal["male", "female"]] = {"m": "male", "male": "male", "f": "female", "female": "female"}


@dataclass(frozen=True, kw_only=True)
class About:
    """The page leaves a line to write on for each that is None."""

    patient: str | None = None
    age: int | None = None
    sex: str | None = None  # only male and female have a healthy range of their own
    walked_on: date | None = None
    assessor: str | None = None
    dual_task: bool = False  # they walked while counting


NOBODY = About()


def parse_about(
    patient: str | None, age: int | None, sex: str | None, walked_on: str | None, assessor: str | None
) -> About:
    """From the flags of `kinectgait analyze`."""
    if age is not None and not 1 <= age <= MAX_AGE:
        raise InputError(f"--age cannot be {age}. Give it in years, from 1 to {MAX_AGE}.")
    if sex is not None and sex.lower() not in SEXES:
        raise InputError(f"--sex cannot be {sex}. Give female or male, or leave it out.")
    try:
        day = None if walked_on is None else to_date(walked_on)
    except ValueError as problem:
        raise InputError(f"--date {walked_on} {problem}.") from None
    return About(patient=patient, age=age, sex=sex and SEXES[sex.lower()], walked_on=day, assessor=assessor)
