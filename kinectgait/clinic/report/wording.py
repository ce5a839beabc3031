"""The words and the plain tables that the pages, the PDF and the terminal share."""

from dataclasses import dataclass
from typing import Literal

from kinectgait.clinic.rules.assessment import Assessment
from kinectgait.clinic.rules.catalogue import MEASURES
from kinectgait.clinic.rules.change import Change, Verdict
from kinectgait.clinic.rules.subject import Subject

Tone = Literal["plain", "strong", "muted", "low", "intermediate", "high"]
# Ink and wash. A word always says what the colour says.
TONES: dict[Tone, tuple[str, str]] = {
    "plain": ("#1c2733", "#ffffff"),
    "strong": ("#1c2733", "#eef1f4"),
    "muted": ("#5b6875", "#f4f7f9"),
    "low": ("#1d6b3c", "#e6f3ea"),
    "intermediate": ("#8a5a00", "#fdf3d7"),
    "high": ("#b3261e", "#fbe9e7"),
}


@dataclass(frozen=True)
class Cell:
    text: str = ""
    small: str = ""  # a second line
    tone: Tone = "plain"


Row = tuple[Cell, ...]  # the last cell of a short row spans the columns that remain


@dataclass(frozen=True)
class Grid:
    title: str
    columns: tuple[tuple[str, int], ...]  # each heading, with its share of the width
    rows: tuple[Row, ...]
    note: str = ""


OUTDATED = (
    "The age, sex or height on record has changed since. If that was a correction, results here may be wrong."
)
SIMULATED = "SIMULATED: these are not the measurements of a real person."
ERROR_NOTE = (
    "A change is called better or worse only when it is larger than the two visits' measurement errors "
    "combined, with the scatter of a walk's strides. Where a measure's error is not known, or a walk was too "
    "short, the change is given with no verdict."
)
_VERDICT_TONES: dict[Verdict | None, Tone] = {"better": "low", "worse": "high", "changed": "strong"}


def who(subject: Subject) -> str:
    return f"{subject.name} ({subject.code})" if subject.name else subject.code


def tone_of(result: Assessment) -> Tone:
    """Green only when nothing needs attention."""
    level = result.decision.level or result.decision.at_least
    return "intermediate" if level == "low" and result.needs_attention else level or "strong"


def headline(result: Assessment) -> str:
    level, least = result.decision.level, result.decision.at_least
    if level == "low" and result.needs_attention:
        return "Low by the guideline, but needs attention"
    if level or least:
        return f"{level or f'at least {least}'} risk of falling".capitalize()
    return "No risk level is given"


def credited(source: str) -> str:
    """Reports of format 1 remarked on how the source was read. The manual says that now."""
    return source.removesuffix(" (second-hand)")


def level_cell(result: Assessment) -> Cell:
    level = result.decision.level
    if level:
        remark = "borderline" if result.decision.borderline else ""
        return Cell(level, "needs attention" if tone_of(result) != level else remark, tone_of(result))
    if least := result.decision.at_least:
        return Cell(f"at least {least}", "screening incomplete", least)
    in_care = result.answers.setting not in (None, "community")
    return Cell("no level", "needs a full assessment" if in_care else "screening incomplete", "strong")


def flagged_labels(result: Assessment) -> str:
    return ", ".join(dict.fromkeys(MEASURES[check.measure].label for check in result.flags))


def change_cell(change: Change | None) -> Cell:
    if change is None:
        return Cell()
    amount = MEASURES[change.measure].shown(change.difference, "+") if change.difference else "no change"
    verdict = f", {change.verdict}" if change.verdict and change.difference else ""
    return Cell(amount + verdict, "; ".join(change.remarks), _VERDICT_TONES.get(change.verdict, "plain"))
