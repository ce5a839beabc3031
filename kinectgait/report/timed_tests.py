"""A clinical test's part of the analysis report, and its lines for the terminal."""

from markupsafe import Markup

from kinectgait.gait.timed_tests.balance import HOLD_S, Balance
from kinectgait.gait.timed_tests.by_name import TestResult
from kinectgait.gait.timed_tests.chair_stand import ChairStand
from kinectgait.gait.timed_tests.tug import Tug
from kinectgait.report.page import render

TEMPLATES = {Tug: "tug", ChairStand: "chair_stand", Balance: "balance"}
LABELS = {
    "rise": "Rise",
    "walk_out": "Walk out",
    "turn": "Turn",
    "walk_back": "Walk back",
    "turn_and_sit": "Turn and sit",
    "feet_together": "Feet together",
    "semi_tandem": "Semi-tandem",
    "tandem": "Tandem",
    "one_leg": "One leg",
}


def section(result: TestResult) -> Markup:
    return render(f"timed_tests/{TEMPLATES[type(result)]}.html", test=result, labels=LABELS, hold_s=HOLD_S)


def summary_lines(result: TestResult) -> list[str]:
    """The result in plain text, with the reason wherever there is no value."""
    if isinstance(result, Tug):
        phases = [_line(f"  {LABELS[phase.name]}", phase.duration_s, "not seen") for phase in result.phases]
        return [_line("Timed Up and Go", result.total_s, result.missing), *phases]
    if isinstance(result, ChairStand):
        count = result.missing_30_s if result.rises_30_s is None else result.rises_30_s
        five = _line("Five rises", result.five_rises_s, result.missing_five)
        return [f"Chair stands in the recording: {result.rises}", f"In 30 s: {count}", five]
    return [_line(LABELS[hold.stance], hold.held_s, hold.missing) for hold in result.stances]


def _line(label: str, time_s: float | None, missing: str | None) -> str:
    return f"{label}: {missing if time_s is None else f'{time_s:.1f} s'}"
