"""The clinical tests that the camera times, by name."""

from dataclasses import asdict
from typing import Any, Literal, get_args

from kinectgait.core.errors import InputError
from kinectgait.core.skeleton import Skeleton
from kinectgait.gait.timed_tests.balance import Balance, time_balance
from kinectgait.gait.timed_tests.chair_stand import ChairStand, time_chair_stand
from kinectgait.gait.timed_tests.tug import Tug, time_tug

TestName = Literal["tug", "chair-stand", "balance"]
TEST_NAMES: tuple[TestName, ...] = get_args(TestName)
TestResult = Tug | ChairStand | Balance  # each has `notices`


def run_test(name: str, skeleton: Skeleton) -> TestResult:
    """Time the named test; an unfinished one has no time. Raises `NoWalkError` if it is not there."""
    if name == "tug":
        return time_tug(skeleton)
    if name == "chair-stand":
        return time_chair_stand(skeleton)
    if name == "balance":
        return time_balance(skeleton)
    raise InputError(f"There is no test called {name!r}. Choose one of {', '.join(TEST_NAMES)}.")


def shortfall(result: TestResult) -> str | None:
    """Why a test that was seen has no time at all; None if it has one."""
    if isinstance(result, Tug):
        return result.missing
    if isinstance(result, ChairStand):
        if result.rises_30_s is not None or result.five_rises_s is not None:
            return None
        return " ".join(filter(None, dict.fromkeys((result.missing_five, result.missing_30_s))))
    if any(hold.held_s is not None for hold in result.stances):
        return None
    return result.stances[0].missing


def as_json(result: TestResult) -> dict[str, Any]:
    """The result under its key in result.json."""
    key = {Tug: "tug", ChairStand: "chair_stand", Balance: "balance"}[type(result)]
    return {key: asdict(result)}
