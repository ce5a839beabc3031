"""What changed from one visit to another, and whether by more than measurement error."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from kinectgait.clinic.rules.catalogue import MEASURES, VisitTest
from kinectgait.clinic.rules.outcome import Outcome, all_values
from kinectgait.clinic.rules.thresholds import Thresholds

Verdict = Literal["better", "worse", "changed", "within error"]
NOT_COMPARED = ("steps",)
NO_LONGER_REACHED = "no longer reached"


@dataclass(frozen=True)
class Measured:
    """The part of a visit that can be compared."""

    date: str
    outcomes: Mapping[VisitTest, Outcome]
    walking_aid: str | None

    @property
    def unreached(self) -> tuple[str, ...]:
        return tuple(key for outcome in self.outcomes.values() for key in outcome.unreached)

    @property
    def values(self) -> dict[str, float]:
        """A stance that was not reached was held for no time."""
        values = all_values(self.outcomes) | dict.fromkeys(self.unreached, 0.0)
        return {key: values[key] for key in MEASURES if key in values}

    def shown(self, key: str) -> str:
        return "not reached" if key in self.unreached else MEASURES[key].shown(self.values[key])


@dataclass(frozen=True, kw_only=True)
class Change:
    measure: str
    since: str  # the date of the latest earlier visit that has this measure
    before: float
    difference: float
    verdict: Verdict | None  # None where the error is not known, or a walk was too short
    remarks: tuple[str, ...] = ()

    @property
    def beyond_error(self) -> bool:
        return self.verdict not in (None, "within error")


def changes(earlier: Sequence[Measured], now: Measured, thresholds: Thresholds) -> tuple[Change, ...]:
    """`earlier` is in order of date."""
    latest = {key: (visit, value) for visit in earlier for key, value in visit.values.items()}
    return tuple(
        _change(key, *latest[key], now, value, thresholds)
        for key, value in now.values.items()
        if key in latest and key not in NOT_COMPARED and (key not in now.unreached or latest[key][1] > 0)
    )


def _change(
    key: str, then: Measured, before: float, now: Measured, value: float, limits: Thresholds
) -> Change:
    old, new = (visit.outcomes[MEASURES[key].test] for visit in (then, now))
    difference = round(value - before, 6)
    verdict: Verdict | None
    if key in now.unreached:
        verdict, remarks = "worse", [NO_LONGER_REACHED]
    elif old.too_short or new.too_short:
        verdict, remarks = None, ["too few strides to tell"]
    else:
        verdict = _verdict(key, difference, *(_uncertainty(key, one, limits) for one in (old, new)))
        remarks = _size(key, abs(difference), limits) if verdict in ("better", "worse") else []
    if old.method and new.method and old.method != new.method:
        remarks.append(f"different methods: {old.how}, then {new.how}")
    elif old.camera and new.camera and old.camera != new.camera:
        remarks.append("different cameras")
    aids = [visit.walking_aid.casefold() for visit in (then, now) if visit.walking_aid]
    if len(set(aids)) > 1 and new.test in ("walk", "tug", "dual_task"):
        remarks.append("different walking aids")
    return Change(
        measure=key,
        since=then.date,
        before=before,
        difference=difference,
        verdict=verdict,
        remarks=tuple(remarks),
    )


def _uncertainty(key: str, outcome: Outcome, thresholds: Thresholds) -> float | None:
    error = thresholds.error_of(key, outcome)
    return None if error is None else math.hypot(error, outcome.scatter.get(key, 0.0))


def _verdict(key: str, difference: float, old_error: float | None, new_error: float | None) -> Verdict | None:
    if old_error is None or new_error is None:
        return None
    if abs(difference) <= math.hypot(old_error, new_error):
        return "within error"
    better = MEASURES[key].better
    if better is None:
        return "changed"
    return "better" if (difference > 0) == (better == "higher") else "worse"


def _size(key: str, amount: float, thresholds: Thresholds) -> list[str]:
    remarks = []
    if key == "speed_m_s" and amount >= thresholds.speed_change["small"]:
        substantial = amount >= thresholds.speed_change["substantial"]
        remarks.append("a substantial change" if substantial else "a small change that matters")
    if amount <= thresholds.day_to_day.get(key, 0.0):
        remarks.append("frail people can vary this much from day to day")
    return remarks
