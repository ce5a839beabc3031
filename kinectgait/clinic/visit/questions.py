"""The questions of a visit, and which of them apply. A parser's ValueError ends a sentence."""

from dataclasses import dataclass
from typing import Literal

from kinectgait.clinic.rules.answers import KEY_QUESTIONS, MAX_FALLS, SETTINGS, SEVERITY, Answers
from kinectgait.clinic.rules.subject import parse_text

Kind = Literal["setting", "count", "yes_no", "text"]


@dataclass(frozen=True)
class Question:
    kind: Kind
    words: str  # those in quotes are read out


QUESTIONS = {
    "setting": Question("setting", "Where does the person live?"),
    "falls": Question("count", "“How many times have you fallen in the past 12 months?”"),
    "unsteady": Question("yes_no", "“Do you feel unsteady when you stand or walk?”"),
    "worried": Question("yes_no", "“Do you worry about falling?”"),
    "injury": Question("yes_no", "“Did a fall injure you, so that you needed treatment?”"),
    "long_lie": Question("yes_no", "“After a fall, have you lain on the floor, unable to get up?”"),
    "frail": Question("yes_no", "Is the person frail, by your assessment or their record?"),
    "syncope": Question("yes_no", "“Have you blacked out or fainted, or might you have?”"),
    "walking_aid": Question("text", "Walking aid used in the tests, or none"),
    "footwear": Question("text", "Footwear"),
}


def applying(answers: Answers) -> tuple[str, ...]:
    """In the order of asking. Everyone is asked about blackouts."""
    # While a key question is open the severity questions may matter, and a yes to one is worth knowing.
    open_question = any(getattr(answers, key) is None for key in KEY_QUESTIONS)
    severity = answers.severity_questions if answers.any_concern or open_question else ("syncope",)
    return tuple(key for key in QUESTIONS if key not in SEVERITY or key in severity)


def parse_answer(key: str, text: str) -> object:
    """Of a question, the note or the assessor."""
    kind = QUESTIONS[key].kind if key in QUESTIONS else "text"
    if kind == "text":
        return parse_text(text) or None
    return {"setting": _setting, "count": _falls, "yes_no": yes_or_no}[kind](text.strip().lower())


def yes_or_no(text: str) -> bool:
    word = text.lower()
    if not word or not ("yes".startswith(word) or "no".startswith(word)):
        raise ValueError("is not one of the choices. Type one of: yes, no")
    return word[0] == "y"


def _setting(text: str) -> str:
    word = text.replace(" ", "_")
    named = dict(zip("123", SETTINGS, strict=True)) | {"home": "community", "at_home": "community"}
    if word not in (*named, *SETTINGS):
        raise ValueError("is not one of the choices. Type 1, 2 or 3")
    return named.get(word, word)


def _falls(text: str) -> int:
    if text in ("n", "no", "none"):
        return 0
    if not (text.isascii() and text.isdigit() and len(text) < 9 and int(text) <= MAX_FALLS):
        raise ValueError("is not a count. Type the number of falls, or 0")
    return int(text)
