"""A test's values, typed in from a stopwatch. A parser's ValueError ends a sentence."""

import re

from kinectgait.clinic.rules.catalogue import MEASURES, TYPED, VisitTest
from kinectgait.clinic.rules.outcome import STANCE_KEYS
from kinectgait.gait.timed_tests.balance import HOLD_S

MIN_DISTANCE_M, MAX_DISTANCE_M = 2.0, 100.0


def typed_keys(test: VisitTest) -> list[str]:
    return [key for key in TYPED if MEASURES[key].test == test]


def ends_the_test(key: str, value: float) -> bool:
    """The balance test stops at the first stance that is not held."""
    return key in STANCE_KEYS and value < HOLD_S


def parse_value(key: str, text: str) -> float:
    return MEASURES[key].plausible(_number(text))


def parse_distance_m(text: str) -> float:
    if not MIN_DISTANCE_M <= (distance_m := _number(text)) <= MAX_DISTANCE_M:
        raise ValueError(f"is not between {MIN_DISTANCE_M:g} and {MAX_DISTANCE_M:g} m")
    return distance_m


def parse_speed_m_s(key: str, distance_m: float, seconds: str) -> float:
    time_s = _number(seconds)
    try:
        return MEASURES[key].plausible(MEASURES[key].rounded(distance_m / time_s))
    except (ValueError, ZeroDivisionError):
        raise ValueError(f"is no time for a walk of {distance_m:g} m. Check it") from None


def _number(text: str) -> float:
    if not re.fullmatch(r"[0-9]{1,6}([.,][0-9]*)?|[.,][0-9]+", text):
        raise ValueError("is not a number. Type digits alone, like 12 or 0.9")
    return float(text.replace(",", "."))
