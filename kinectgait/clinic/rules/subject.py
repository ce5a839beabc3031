"""A person who is screened. Each `parse_` function raises a ValueError that ends a sentence."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date
from typing import Literal

from kinectgait.core.errors import InputError
from kinectgait.core.height import parse_height_m
from kinectgait.core.tables.cells import to_date

Sex = Literal["female", "male", "other"]

MAX_AGE = 120
USUAL_HEIGHT_M = (1.2, 2.2)  # of adults; outside it, a bare number is more often a slip
MAX_CODE_CHARACTERS = 64
MAX_TEXT_CHARACTERS = 500
_SEXES: dict[Sex, tuple[str, ...]] = {
    "female": ("female", "f", "woman", "w"),
    "male": ("male", "m", "man"),
    "other": ("other", "x", "diverse"),
}


@dataclass(frozen=True)
class Subject:
    code: str
    name: str | None = None
    born: str | None = None  # an ISO date, or a year alone
    sex: Sex | None = None
    height_m: float | None = None
    note: str | None = None
    simulated: bool = False

    def age_on(self, day: date) -> int | None:
        """With only a year of birth, the birthday is taken to be in the middle of it."""
        if self.born is None:
            return None
        born = date(int(self.born), 7, 1) if self.born.isdigit() else date.fromisoformat(self.born)
        return max(day.year - born.year - ((day.month, day.day) < (born.month, born.day)), 0)


def code_key(code: str) -> str:
    """What two spellings of one code share: a nurse who types p01 means P01."""
    return " ".join(unicodedata.normalize("NFC", code).casefold().split())


def look_alike_key(code: str) -> str:
    """What codes share that are easily taken for one another, such as P01, PO1, P-01 and P1."""
    folded = code_key(code).translate(str.maketrans("oil", "011"))
    return re.sub(r"(?<![0-9])0+(?=[0-9])", "", re.sub(r"[\W_]", "", folded))


def parse_code(text: str) -> str:
    code = parse_text(text)
    if not 0 < len(code) <= MAX_CODE_CHARACTERS:
        raise ValueError(f"must have 1 to {MAX_CODE_CHARACTERS} characters")
    return code


def parse_text(text: str) -> str:
    """One line of printable text."""
    text = " ".join(unicodedata.normalize("NFC", text).split())
    if any(unicodedata.category(letter) in ("Cc", "Cs") or letter == "\ufffd" for letter in text):
        raise ValueError("holds a control character or a broken one. Type it again")
    if len(text) > MAX_TEXT_CHARACTERS:
        raise ValueError(f"is over {MAX_TEXT_CHARACTERS} characters long. Shorten it")
    return text


def parse_born(text: str, day_first: bool | None = None) -> str:
    year = re.fullmatch(r"([1-9][0-9]{3})([.,]0+)?", text.strip())
    born = date(int(year[1]), 1, 1) if year else to_date(text, day_first)
    if born > date.today() or date.today().year - born.year > MAX_AGE:
        raise ValueError(f"is in the future or over {MAX_AGE} years ago. Correct it")
    return year[1] if year else born.isoformat()


def parse_sex(text: str) -> Sex:
    for sex, spellings in _SEXES.items():
        if text.strip().lower() in spellings:
            return sex
    raise ValueError("is not female, male or other. Write one of those")


def parse_height(text: str) -> float:
    if re.fullmatch(r"[0-9][.,][0-9]+[eE]\+?0?[0-9]", text):  # a spreadsheet's scientific format
        text = f"{float(text.replace(',', '.')):g}"
    try:
        height_m = parse_height_m(text)
    except InputError:
        raise ValueError("is not a height. Write it like 1.72, 172 cm or 5ft8") from None
    if not is_usual_height(height_m) and not text.strip().lower().endswith("m"):
        raise ValueError(
            f"is {height_m:.2f} m, an unusual height for an adult. If it is right, write it with its unit: "
            f"{100 * height_m:.0f}cm"
        )
    return height_m


def is_usual_height(height_m: float) -> bool:
    return USUAL_HEIGHT_M[0] <= height_m <= USUAL_HEIGHT_M[1]
