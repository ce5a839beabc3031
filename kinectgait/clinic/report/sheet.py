"""Everything that a visit's page says, as plain text. The HTML and the PDF both draw this."""

from dataclasses import dataclass

from kinectgait.clinic.records.visits import Visit
from kinectgait.clinic.report.detail import CAMERA_OWN, detail
from kinectgait.clinic.report.findings import HEADLINES, findings
from kinectgait.clinic.report.wording import (
    OUTDATED,
    SIMULATED,
    Grid,
    Tone,
    headline,
    level_cell,
    tone_of,
    who,
)
from kinectgait.clinic.rules.assessment import Assessment
from kinectgait.clinic.rules.attention import NO_COMFORT
from kinectgait.clinic.rules.catalogue import MEASURES, TYPED
from kinectgait.clinic.rules.change import Change
from kinectgait.clinic.rules.subject import Subject

TITLE = "Fall-risk screening"
ATTENTION = "Needs attention"
GUIDELINE = "By the World Falls Guidelines 2022, whose levels are low, intermediate and high."
LIMITS = (
    "It is not a diagnosis, and cannot say whether this person will fall. A low level does not rule a fall "
    "out: in 1,509 adults over 65 these rules picked out only 31 to 48 % of those who fell within a year, "
    "and marked 12 to 23 % of those who did not (van de Loo 2024). It does not look at medicines, eyesight, "
    "blood pressure, memory or the home. After any fall or blackout, tell a doctor or nurse."
)


@dataclass(frozen=True)
class Passage:
    title: str
    lines: tuple[str, ...]
    numbered: bool = False


@dataclass(frozen=True, kw_only=True)
class Sheet:
    title: str
    about: str  # whose visit, and when
    banners: tuple[str, ...]
    attention: tuple[str, ...]
    headline: str
    tone: Tone
    advice: str
    basis: str
    cautions: tuple[str, ...]
    before_tests: tuple[Passage, ...]
    tests: Grid
    after_tests: tuple[Passage, ...]
    detail: tuple[Grid, ...]
    assessor: str | None
    version: str  # of the program that gave the result


def sheet_of(subject: Subject, visit: Visit, report: int = 0, *, outdated: bool = False) -> Sheet:
    """Report 0 is what was reported at the time; later ones are recomputations."""
    result = visit.reports[report].assessment
    decision = result.decision
    details = (who(subject), None if result.age is None else f"age {result.age}", result.sex)
    banners = [SIMULATED] if result.simulated else []
    if outdated:
        banners.append(OUTDATED)
    if report:
        banners.append(
            f"Worked out again on {visit.reports[report].made_on}. What was reported at the time is kept, "
            f"and was: {_standing(visit.reported)}."
        )
    elif visit.corrected_on:
        banners.append(
            f"This is what was reported at the time. It was corrected on {visit.corrected_on}, "
            f"and is now: {_standing(visit.current)}."
        )
    return Sheet(
        title=TITLE,
        about=f"{', '.join(filter(None, details))} · visit {visit.number}, on {result.date}",
        banners=tuple(banners),
        attention=result.needs_attention,
        headline=headline(result),
        tone=tone_of(result),
        advice=NO_COMFORT if decision.level == "low" and result.needs_attention else decision.advice,
        basis=GUIDELINE if decision.level or decision.at_least else "No level does not mean low risk.",
        cautions=result.cautions,
        before_tests=(Passage("How this was reached", decision.path, numbered=True),),
        tests=findings(result),
        after_tests=(*_camera_own(result), *_since(result), Passage("What screening cannot tell", (LIMITS,))),
        detail=detail(result),
        assessor=result.answers.assessor,
        version=result.version,
    )


def _standing(result: Assessment) -> str:
    return level_cell(result).text + (", and needs attention" if result.needs_attention else "")


def _camera_own(result: Assessment) -> list[Passage]:
    values = result.values
    told = [
        f"{MEASURES[key].label}: {MEASURES[key].shown(values[key])}." for key in CAMERA_OWN if key in values
    ]
    lines = (
        " ".join(told),
        "These have no accepted threshold. They are for comparing one visit with the next.",
    )
    return [Passage("What else the camera measured", lines)] if told else []


def _since(result: Assessment) -> list[Passage]:
    if result.previous_date is None:
        return []
    level = f"The level was {result.previous_level}." if result.previous_level else "No level was given then."
    compared = [
        change for change in result.changes if change.measure in (*HEADLINES, *TYPED) and change.verdict
    ]
    lines = [_changed(result, change) for change in compared if change.beyond_error]
    if same := [MEASURES[change.measure].label for change in compared if not change.beyond_error]:
        lines.append(f"Within measurement error: {', '.join(same)}.")
    return [Passage(f"Since the visit on {result.previous_date}", (level, *lines))]


def _changed(result: Assessment, change: Change) -> str:
    measure = MEASURES[change.measure]
    dated = "" if change.since == result.previous_date else f" on {change.since}"
    remarks = f" ({'; '.join(change.remarks)})" if change.remarks else ""
    before, now = measure.shown(change.before), result.measured.shown(change.measure)
    return f"{measure.label}: {change.verdict}, from {before}{dated} to {now}{remarks}."
