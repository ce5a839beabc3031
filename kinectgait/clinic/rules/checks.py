"""Each measured value against its published threshold, and beside its norm."""

import operator
from collections.abc import Mapping
from dataclasses import dataclass

from kinectgait.clinic.rules.catalogue import MEASURES, VisitTest
from kinectgait.clinic.rules.outcome import Outcome
from kinectgait.clinic.rules.subject import Sex
from kinectgait.clinic.rules.thresholds import Thresholds
from kinectgait.gait.norms import Limit
from kinectgait.gait.timed_tests.balance import HOLD_S

COMPARISONS = {
    "{} or less": operator.le,
    "over {}": operator.gt,
    "{} or more": operator.ge,
    "under {}": operator.lt,
}


@dataclass(frozen=True, kw_only=True)
class Check:
    rule: str  # its section in the thresholds file
    measure: str
    value: float | None  # None for a stance that was beyond the person
    threshold: float
    flagged_if: str  # such as "0.80 m/s or less"
    source: str
    flagged: bool
    borderline: bool  # within the measurement's error, the verdict could be the other


@dataclass(frozen=True)
class Norm:
    measure: str
    usual: float  # for the person's age and sex
    source: str


def run_checks(
    outcomes: Mapping[VisitTest, Outcome], thresholds: Thresholds, age: int | None, sex: Sex | None
) -> tuple[Check, ...]:
    """A check for each rule that has both a value and a threshold."""
    rules = (
        ("slow_walk", "speed_m_s", "{} or less", thresholds.slow_walk),
        ("slow_tug", "tug_s", "over {}", thresholds.slow_tug),
        ("tug", "tug_s", "{} or more", thresholds.tug),
        ("chair_stands", "chair_stands", "under {}", thresholds.chair_stands.at(age, sex)),
        ("five_stands", "five_stands_s", "over {}", thresholds.five_stands),
        ("tandem", "tandem_s", "under {}", thresholds.tandem),
    )
    checks = []
    for rule, measure, wording, limit in rules:
        outcome = outcomes.get(MEASURES[measure].test)
        if limit and outcome and measure in (*outcome.values, *outcome.unreached):
            error = thresholds.error_of(measure, outcome) if outcome.status != "unable" else None
            checks.append(_check(rule, measure, wording, limit, outcome.values.get(measure), error or 0.0))
    return tuple(checks)


def find_norms(thresholds: Thresholds, age: int | None, sex: Sex | None) -> tuple[Norm, ...]:
    tables = {"speed_m_s": thresholds.usual_speed, "five_stands_s": thresholds.usual_five_stands}
    usual = {measure: table.at(age, sex) for measure, table in tables.items()}
    return tuple(Norm(measure, norm.limit, norm.source) for measure, norm in usual.items() if norm)


def _check(rule: str, measure: str, wording: str, limit: Limit, value: float | None, error: float) -> Check:
    def verdict(of: float) -> bool:
        return bool(COMPARISONS[wording](round(of, 6), limit.limit))

    # A stance held to the end was stopped by the nurse, so it is not close to failing.
    exact = value is None or (measure == "tandem_s" and value >= HOLD_S)
    return Check(
        rule=rule,
        measure=measure,
        value=value,
        threshold=limit.limit,
        flagged_if=wording.format(MEASURES[measure].shown(limit.limit)),
        source=limit.source,
        flagged=value is None or verdict(value),
        borderline=value is not None and not exact and verdict(value - error) != verdict(value + error),
    )
