"""What one test of a visit came to, however it was done."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from kinectgait.clinic.rules.catalogue import MEASURES, TYPED, VisitTest
from kinectgait.gait.timed_tests.balance import HOLD_S, STANCES

Status = Literal["measured", "incomplete", "typed", "unable", "skipped"]
STOPWATCH = "stopwatch"
MIN_STRIDES = 3  # what the usual 4 m walk holds; fewer cannot decide a level or show a change
STANCE_KEYS = tuple(f"{stance}_s" for stance in STANCES)  # from the easiest
METHOD_LABELS = {
    STOPWATCH: "stopwatch, typed in",
    "depth": "depth camera",
    "infrared": "depth camera (infrared)",
    "video": "plain video",
    "body_tracker": "body tracker",
    "markers": "motion capture",
    "simulation": "simulation",
    "inertial": "worn sensors",
}


@dataclass(frozen=True)
class Outcome:
    test: VisitTest
    status: Status
    values: Mapping[str, float] = field(default_factory=dict)  # by their key in MEASURES; no key if unknown
    method: str | None = None  # a key of METHOD_LABELS
    camera: str | None = None  # tells one camera from another, where the recording does
    missing: str | None = None  # why the test's main value is not there
    warnings: tuple[str, ...] = ()  # what could make a value wrong
    notes: tuple[str, ...] = ()  # what this way of measuring leaves out
    errors: Mapping[str, float] = field(default_factory=dict)  # the recording's own 95 % bounds, by key
    scatter: Mapping[str, float] = field(default_factory=dict)  # likewise, from having only so many strides
    strides: int | None = None  # of a measured walk, like the two below
    pass_speeds_m_s: tuple[float, ...] = ()
    walking_aid: str | None = None  # as the camera saw it: "cane" or "frame"
    lens_guessed: bool = False  # and the speed rests on that guess

    @property
    def how(self) -> str:
        return METHOD_LABELS.get(self.method or "", self.status)

    @property
    def has_finding(self) -> bool:
        return self.status == "unable" or any(key in TYPED for key in self.values)

    @property
    def failed(self) -> bool:
        """It was recorded, and gave none of the test's main values."""
        return self.status in ("measured", "incomplete") and not self.has_finding

    @property
    def too_short(self) -> bool:
        return self.strides is not None and self.strides < MIN_STRIDES

    @property
    def unreached(self) -> tuple[str, ...]:
        """The stances beyond the person: the balance test stops at the first that is not held."""
        if self.test != "balance":
            return ()
        lost = [i for i, key in enumerate(STANCE_KEYS) if self.values.get(key, HOLD_S) < HOLD_S]
        harder = STANCE_KEYS if self.status == "unable" else STANCE_KEYS[lost[0] + 1 :] if lost else ()
        return tuple(key for key in harder if key not in self.values)


def doubts_about(values: Mapping[str, float]) -> list[str]:
    return [doubt for key, value in values.items() if (doubt := MEASURES[key].doubt(value))]


def typed_outcome(test: VisitTest, values: Mapping[str, float], *, confirmed: bool = False) -> Outcome:
    """An unusual value carries a warning, unless whoever typed it has `confirmed` it."""
    if test == "balance":  # a stance is timed no further, whenever the stopwatch was stopped
        values = {key: min(value, HOLD_S) for key, value in values.items()}
    doubts = () if confirmed else doubts_about(values)
    warnings = tuple(f"{doubt} Check that it was typed correctly." for doubt in doubts)
    return Outcome(test, "typed", values, STOPWATCH, warnings=warnings)


def unable_outcome(test: VisitTest) -> Outcome:
    """Someone who cannot rise without the arms scores 0 stands; the other tests have no score."""
    return Outcome(test, "unable", {"chair_stands": 0.0} if test == "chair_stand" else {})


def aid_seen(outcomes: Mapping[VisitTest, Outcome]) -> str | None:
    return next((done.walking_aid for done in outcomes.values() if done.walking_aid), None)


def all_values(outcomes: Mapping[VisitTest, Outcome]) -> dict[str, float]:
    """Every value of a visit, with the dual-task cost, in the order of MEASURES."""
    values = {key: value for outcome in outcomes.values() for key, value in outcome.values.items()}
    usual, counting = values.get("speed_m_s"), values.get("dual_task_speed_m_s")
    if usual and counting is not None:
        values["dual_task_cost_pct"] = MEASURES["dual_task_cost_pct"].rounded(100 * (1 - counting / usual))
    return {key: values[key] for key in MEASURES if key in values}
