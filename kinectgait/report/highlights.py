"""What matters most in a walk, in that order. Each statement holds over the whole of its error bound."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from kinectgait.core.skeleton import OTHER
from kinectgait.gait.findings.asymmetry import asymmetry
from kinectgait.gait.findings.examine import Findings
from kinectgait.gait.measures.bounds import error_of
from kinectgait.gait.norms import Norms, norms_for, slow_walk
from kinectgait.gait.walk import Walk
from kinectgait.report.about import About
from kinectgait.report.measures import CADENCE, SPEED, STEP_LENGTH, STEP_TIME, Measure, counted

MIN_STRIDES = 2  # to call a measure normal or not
UNTRUE_CLOCK = ("slow_motion", "fast_motion")
AIDS = {"cane": "a cane or crutches", "frame": "a frame or rollator"}
Standing = Literal["below", "above", "within", "unclear"]


@dataclass(frozen=True)
class Highlight:
    text: str
    alert: bool = True


def norms_of(walk: Walk, about: About, *, is_test: bool) -> Norms | None:
    """None apply to a child, to running, to a walk while counting, or to the few steps of an Up and Go."""
    return None if is_test or walk.running or about.dual_task else norms_for(about.age, about.sex)


def highlights(walk: Walk, findings: Findings | None, norms: Norms | None) -> list[Highlight]:
    if findings is None or not walk.steps:
        return []
    if clock := [notice.message for notice in walk.notices if notice.code in UNTRUE_CLOCK]:
        return [Highlight(clock[0])]
    found = [
        *(_pace(walk, norms) if norms else ()),
        *_limp(walk, findings),
        *_reactions(walk),
        *(Highlight(flag.message) for flag in findings.flags if flag.code.startswith("knee")),
    ]
    if aid := walk.walking_aid:
        found.insert(min(len(found), 1), Highlight(f"The walk was made with {AIDS[aid]}.", alert=False))
    return [*found, *_rest(walk, findings, norms, any(one.alert for one in found))]


def standing(walk: Walk, measure: Measure, norms: Norms | None) -> Standing | None:
    """Where a mean lies against its healthy range, by the figures as printed. None if either is missing."""
    value, healthy = measure.of(walk.summary), norms.ranges.get(measure.name) if norms else None
    if value is None or healthy is None:
        return None
    if _strides(walk) < MIN_STRIDES:
        return "unclear"
    mean, low, high = (round(one / measure.last_digit) for one in (value, healthy.low, healthy.high))
    error = measure.digits_in(error_of(walk.summary, measure.name) or 0.0)
    if mean + error < low or mean - error > high:
        return "below" if mean < low else "above"
    return "within" if low <= mean - error and mean + error <= high else "unclear"


def _strides(walk: Walk) -> int:
    return walk.summary.spread["stride_time_s"].count


def _pace(walk: Walk, norms: Norms) -> Iterator[Highlight]:
    yield from (slow := list(_speed(walk, norms)))
    if standing(walk, STEP_LENGTH, norms) == "below":
        yield Highlight(f"The steps are short: {STEP_LENGTH.worded(walk.summary)}.")
    if not slow and (cadence := standing(walk, CADENCE, norms)) in ("below", "above"):
        yield Highlight(f"The cadence is {cadence} the healthy range: {CADENCE.worded(walk.summary)}.")


def _speed(walk: Walk, norms: Norms) -> Iterator[Highlight]:
    speed_m_s, (slow_m_s, source) = walk.summary.speed_m_s, slow_walk()
    if speed_m_s is not None:
        error_m_s, speed = error_of(walk.summary, SPEED.name) or 0.0, SPEED.worded(walk.summary)
        limit = f"At {slow_m_s:g} m/s or less, the risk of falls is raised ({source})."
        if speed_m_s - error_m_s <= slow_m_s and _strides(walk) < MIN_STRIDES:
            yield Highlight(f"The walk may be slow: {speed}, from too few steps to be sure. Walk again.")
        elif speed_m_s + error_m_s <= slow_m_s:
            yield Highlight(f"The walk is slow: {speed}. {limit}")
        elif speed_m_s - error_m_s <= slow_m_s:
            yield Highlight(f"The speed is borderline: {speed}. {limit}")
        elif standing(walk, SPEED, norms) == "below":
            yield Highlight(f"The walk is slower than the healthy range: {speed}.")


def _limp(walk: Walk, findings: Findings) -> Iterator[Highlight]:
    for measure, less in ((STEP_LENGTH, "is shorter"), (STEP_TIME, "takes less time")):
        found = asymmetry(walk, measure.name, findings.precision)
        if found and found.is_clear:
            sides = found.smaller, OTHER[found.smaller]
            small, large = (measure.text(walk.sides[side].spread[measure.name].mean) for side in sides)
            yield Highlight(
                f"The {sides[0]} step {less} than the {sides[1]}: {small} against {large} {measure.unit}."
            )


def _reactions(walk: Walk) -> Iterator[Highlight]:
    if walk.balance_reactions:
        times, first_s = counted(len(walk.balance_reactions), "time"), walk.balance_reactions[0].time_s
        yield Highlight(f"The arms flew out as if for balance {times}, first at {first_s:.1f} s.")


def _rest(walk: Walk, findings: Findings, norms: Norms | None, alerted: bool) -> Iterator[Highlight]:
    """Silence about a topic would read as good news, so each one that stays open is named."""
    steps = [asymmetry(walk, measure.name, findings.precision) for measure in (STEP_LENGTH, STEP_TIME)]
    speed = standing(walk, SPEED, norms)
    normal = {
        "speed": speed == "within",
        "the evenness of the steps": all(found and found.is_ruled_out for found in steps),
        "the knees' bend in swing": "knee" in findings.normal,
    }
    judged = (
        speed in ("below", "above") or norms is None or any(_speed(walk, norms)),
        any(found and found.is_clear for found in steps),
        any(flag.code.startswith("knee") for flag in findings.flags),
    )
    fine = [] if alerted else [topic for topic, is_normal in normal.items() if is_normal]
    unknown = [topic for topic, done in zip(normal, judged, strict=True) if not (done or normal[topic])]
    # One line holds both, so that the good news is never read without what limits it.
    sentences = [f"Nothing beyond normal was found in {_listed(fine, 'or')}."] if fine else []
    if unknown:
        sentences.append(f"Not clearly normal or abnormal in this recording: {_listed(unknown, 'and')}.")
    if sentences:
        yield Highlight(" ".join(sentences), alert=False)


def _listed(topics: list[str], joint: str) -> str:
    *first, last = topics
    return f"{', '.join(first)} {joint} {last}" if first else last
