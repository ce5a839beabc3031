"""What needs attention, whatever the guideline's level. These rules are kinectgait's own.

The guideline stops at three questions, so it can call someone low risk who blacks out or hardly walks.
"""

from collections.abc import Iterator, Sequence

from kinectgait.clinic.rules.answers import Answers
from kinectgait.clinic.rules.catalogue import MEASURES, TEST_LABELS, TYPED
from kinectgait.clinic.rules.change import Change, Measured
from kinectgait.clinic.rules.checks import Check
from kinectgait.clinic.rules.guideline import RECURRENT_FALLS, Decision
from kinectgait.clinic.rules.outcome import Outcome
from kinectgait.clinic.rules.thresholds import Thresholds

NO_COMFORT = (
    "The guideline's level is low, but that is no reassurance here: first see to what needs attention. "
    "A low level does not rule a fall out."
)
SIGNS = {
    "syncope": "A blackout or a suspected faint was reported. A doctor should look into it.",
    "injury": "A fall caused an injury.",
    "long_lie": "After a fall, the person could not get up from the floor.",
    "frail": "The person is frail.",
}


def needs_attention(
    answers: Answers,
    now: Measured,
    decision: Decision,
    checks: Sequence[Check],
    changes: Sequence[Change],
    thresholds: Thresholds,
    earlier: Sequence[Measured] = (),
) -> tuple[str, ...]:
    """Sentences, the most urgent first; none for someone well."""
    return (
        *signs_reported(answers),
        *_inabilities(now, earlier),
        *_findings(now, checks, changes, thresholds),
        *(line for done in now.outcomes.values() for line in to_repeat(done, answers, thresholds)),
        *_undecided(answers, decision),
    )


def to_repeat(outcome: Outcome, answers: Answers, thresholds: Thresholds) -> Iterator[str]:
    """Why a test's result is not one to go by."""
    label = TEST_LABELS[outcome.test]
    if outcome.failed:
        yield f"{label}: the recording gave no result. Repeat it, or time it with a stopwatch."
        return
    if outcome.status == "typed":
        yield from outcome.warnings
    # Where the usual walk decides the level it must be a whole one. One stride is too little for anything.
    decides = outcome.test == "walk" and answers.any_concern
    if outcome.too_short and (decides or (outcome.strides or 0) <= 1):
        strides = f"{outcome.strides} stride{'' if outcome.strides == 1 else 's'}"
        yield f"{label}: {strides} measured, too few to decide on. Ask the person to walk again, further."
    if outcome.lens_guessed:
        yield (
            f"{label}: filmed from the front or behind through a lens that is not known, so the speed may be "
            "far off. Film from the side, give the camera's field of view, or use a stopwatch."
        )
    slowest, fastest = (pick(outcome.pass_speeds_m_s, default=0.0) for pick in (min, max))
    if fastest - slowest > max(
        thresholds.day_to_day["speed_m_s"], thresholds.attention["mixed_share"] * fastest
    ):
        yield (
            f"{label}: the passes range from {slowest:.2f} to {fastest:.2f} m/s, too mixed for their mean to "
            "decide on. Check that all are of this person, and ask them to walk again."
        )


def signs_reported(answers: Answers) -> Iterator[str]:
    yield from (sentence for key, sentence in SIGNS.items() if getattr(answers, key))
    if (answers.falls or 0) >= RECURRENT_FALLS:
        yield f"The person has had {answers.falls} falls in the past year."


def _inabilities(now: Measured, earlier: Sequence[Measured]) -> Iterator[str]:
    done_on = {
        test: visit.date
        for visit in earlier
        for test, done in visit.outcomes.items()
        if done.status in ("measured", "typed")
    }
    for test, done in now.outcomes.items():
        if done.status == "unable" and test in done_on:
            yield f"No longer able to do: {TEST_LABELS[test]} (done on {done_on[test]})."
        elif done.status == "unable":
            yield f"Unable to do: {TEST_LABELS[test]}."


def _findings(
    now: Measured, checks: Sequence[Check], changes: Sequence[Change], thresholds: Thresholds
) -> Iterator[str]:
    """One sentence for each measure that is flagged, or has clearly declined, or both."""
    for key in TYPED:
        measure = MEASURES[key]
        flag = next((check for check in checks if check.flagged and check.measure == key), None)
        decline = next(
            (one for one in changes if one.measure == key and _is_clear_decline(one, thresholds)), None
        )
        if (flag or decline) and now.outcomes[measure.test].status != "unable":
            flagged = f" (flagged if {flag.flagged_if})" if flag else ""
            declined = (
                f", a decline from {measure.shown(decline.before)} on {decline.since}" if decline else ""
            )
            yield f"{measure.label}: {now.shown(key)}{flagged}{declined}."


def _is_clear_decline(change: Change, thresholds: Thresholds) -> bool:
    if MEASURES[change.measure].unit == "m/s":
        clear = thresholds.speed_change["substantial"]
    else:
        clear = round(thresholds.attention["decline_share"] * change.before, 6)
    return change.verdict == "worse" and abs(change.difference) >= clear


def _undecided(answers: Answers, decision: Decision) -> Iterator[str]:
    if answers.setting not in (None, "community"):
        yield "In a care home or a hospital, a full falls assessment is called for."
    elif decision.level is None:
        least = f" The level is at least {decision.at_least}." if decision.at_least else ""
        yield f"The screening is incomplete. {decision.path[-1]}{least}"
    elif decision.level == "low" and decision.borderline:
        yield "Walking is so close to the threshold that the level could be intermediate. Measure it again."
