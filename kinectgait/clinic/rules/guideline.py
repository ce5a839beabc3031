"""The risk level of the World Falls Guidelines 2022, with the path that leads to it."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

from kinectgait.clinic.rules.answers import KEY_QUESTIONS, LABELS, SEVERITY, Answers
from kinectgait.clinic.rules.catalogue import MEASURES, TEST_LABELS, VisitTest
from kinectgait.clinic.rules.checks import Check

Level = Literal["low", "intermediate", "high"]
LEVELS: tuple[Level, ...] = get_args(Level)

RECURRENT_FALLS = 2
GAIT_RULES = ("slow_walk", "slow_tug")
GAIT_TESTS: tuple[VisitTest, ...] = ("walk", "tug")
ADVICE: dict[Level, str] = {
    "low": "Keep active, and screen again in a year or after any fall. A low level does not rule a fall out.",
    "intermediate": "The guideline advises exercise for balance, gait and strength.",
    "high": "The guideline calls for a full falls assessment.",
}


@dataclass(frozen=True)
class Decision:
    level: Level | None
    path: tuple[str, ...]
    advice: str
    borderline: bool = False  # within the measurements' error, the level could be the other one
    at_least: Level | None = None  # with answers missing: the level if they are all no, unless that is low


def decide(answers: Answers, checks: Sequence[Check], unable: Collection[VisitTest]) -> Decision:
    """A question that was not answered gives no level, unless the level is the same whatever its answer."""
    decision = _decide(answers, checks, unable)
    if decision.level or answers.setting not in (None, "community"):
        return decision
    noes: dict[str, Any] = dict.fromkeys(_missing(answers, (*KEY_QUESTIONS, *SEVERITY)), False)
    mildest = replace(answers, setting="community", **noes)
    least = _decide(mildest, checks, unable)
    if least.level in ("intermediate", "high"):
        reason = f"Whatever the missing answers are, the level is at least {least.level}. {least.advice}"
        return replace(decision, advice=f"{reason} {decision.advice}", at_least=least.level)
    if _missing(answers, KEY_QUESTIONS) and any(c.flagged and c.rule in GAIT_RULES for c in checks):
        reason = "Walking is slow, so with a fall, unsteadiness or worry the level is at least intermediate."
        return replace(decision, advice=f"{reason} {decision.advice}")
    return decision


def _decide(answers: Answers, checks: Sequence[Check], unable: Collection[VisitTest]) -> Decision:
    if answers.setting is None:
        return _unanswered((), ["setting"])
    if answers.setting != "community":
        place = answers.setting.replace("_", " ")
        return Decision(
            None,
            (f"The person is in a {place}. The guideline's levels are for people who live at home.",),
            "A full falls assessment is called for, whatever the tests show.",
        )
    path = ("The person lives in the community.",)
    if answers.any_concern:
        return _by_severity((*path, _concerns(answers)), answers, checks, unable)
    if missing := _missing(answers, KEY_QUESTIONS):
        return _unanswered(path, missing)
    none = "No fall in the past year, not unsteady, and not worried about falling."
    return _by_ability((*path, none), unable) or Decision("low", (*path, none), ADVICE["low"])


def _by_severity(
    path: tuple[str, ...], answers: Answers, checks: Sequence[Check], unable: Collection[VisitTest]
) -> Decision:
    signs = ["two or more falls"] if (answers.falls or 0) >= RECURRENT_FALLS else []
    signs += _labels(key for key in SEVERITY if getattr(answers, key))
    if signs:
        return Decision("high", (*path, f"Signs of severity: {'; '.join(signs)}."), ADVICE["high"])
    if missing := _missing(answers, ("falls", *answers.severity_questions)):
        return _unanswered(path, missing)
    path = (
        *path,
        "No injury, repeated falls, frailty, time stuck on the floor or blackout, so walking decides.",
    )
    return _by_gait(path, [check for check in checks if check.rule in GAIT_RULES], unable)


def _by_ability(path: tuple[str, ...], unable: Collection[VisitTest]) -> Decision | None:
    """Our own rule: the guideline does not foresee someone who cannot walk."""
    beyond = [TEST_LABELS[test] for test in GAIT_TESTS if test in unable]
    if not beyond:
        return None
    reason = f"Unable to do: {', '.join(beyond)}. The guideline is silent; kinectgait says intermediate."
    return Decision("intermediate", (*path, reason), f"{ADVICE['intermediate']} Refer for an assessment.")


def _by_gait(path: tuple[str, ...], checks: list[Check], unable: Collection[VisitTest]) -> Decision:
    path = (*path, *map(_finding, checks))
    if decision := _by_ability(path, unable):
        return decision
    if not checks:
        reason = "Neither walking speed nor Timed Up and Go was measured."
        return Decision(None, (*path, reason), "Measure one of them to get a level.")
    flagged = [check for check in checks if check.flagged]
    if flagged:
        return Decision("intermediate", path, ADVICE["intermediate"], all(c.borderline for c in flagged))
    return Decision("low", path, ADVICE["low"], any(check.borderline for check in checks))


def _finding(check: Check) -> str:
    measure = MEASURES[check.measure]
    verdict = "is slow" if check.flagged else "is not slow"
    return f"{measure.label} of {measure.shown(check.value or 0.0)} {verdict} (slow is {check.flagged_if})."


def _concerns(answers: Answers) -> str:
    falls = (
        [f"{answers.falls} fall{'' if answers.falls == 1 else 's'} in the past year"] if answers.falls else []
    )
    felt = _labels(key for key in ("unsteady", "worried") if getattr(answers, key))
    return f"Reported: {'; '.join(falls + felt)}."


def _missing(answers: Answers, keys: Iterable[str]) -> list[str]:
    return [key for key in keys if getattr(answers, key) is None]


def _labels(keys: Iterable[str]) -> list[str]:
    return [LABELS[key].lower() for key in keys]


def _unanswered(path: tuple[str, ...], keys: list[str]) -> Decision:
    reason = f"Not answered: {'; '.join(_labels(keys))}."
    return Decision(
        None, (*path, reason), "Answers are missing, and the risk could be high. Get them and screen again."
    )
