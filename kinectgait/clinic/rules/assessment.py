"""A visit's result: everything that its page says, as it is stored."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from kinectgait.clinic.rules.answers import Answers
from kinectgait.clinic.rules.attention import NO_COMFORT, needs_attention
from kinectgait.clinic.rules.catalogue import TYPED, VISIT_TESTS, VisitTest
from kinectgait.clinic.rules.change import Change, Measured, changes
from kinectgait.clinic.rules.checks import Check, Norm, find_norms, run_checks
from kinectgait.clinic.rules.guideline import ADVICE, GAIT_RULES, Decision, Level, decide
from kinectgait.clinic.rules.outcome import Outcome, aid_seen, all_values
from kinectgait.clinic.rules.subject import Sex, Subject
from kinectgait.clinic.rules.thresholds import Thresholds
from kinectgait.core.version import __version__

OLDER_ADULT_AGE = 65  # the guideline's own
FORMAT_VERSION = 2  # 1 had no `needs_attention`


@dataclass(frozen=True, kw_only=True)
class Assessment:
    date: str
    age: int | None
    sex: Sex | None
    answers: Answers
    outcomes: Mapping[VisitTest, Outcome]
    decision: Decision
    checks: tuple[Check, ...]
    norms: tuple[Norm, ...]
    changes: tuple[Change, ...]
    cautions: tuple[str, ...]
    previous_date: str | None  # of the visit before
    previous_level: Level | None
    simulated: bool
    version: str  # of the program that made it
    needs_attention: tuple[str, ...] = ()  # empty for someone well
    format_version: int = 1

    @property
    def values(self) -> dict[str, float]:
        return all_values(self.outcomes)

    @property
    def flags(self) -> tuple[Check, ...]:
        return tuple(check for check in self.checks if check.flagged)

    @property
    def gist(self) -> tuple[object, ...]:
        """What a clinician would act on. Two reports that agree in this say the same."""
        verdicts = [(change.measure, change.verdict) for change in self.changes if change.measure in TYPED]
        return self.values, self.decision.level, self.needs_attention, self.age, self.sex, verdicts

    @property
    def measured(self) -> Measured:
        return Measured(self.date, self.outcomes, self.answers.walking_aid or aid_seen(self.outcomes))


def assess(
    subject: Subject,
    day: date,
    answers: Answers,
    outcomes: Mapping[VisitTest, Outcome],
    thresholds: Thresholds,
    earlier: Sequence[Assessment] = (),
) -> Assessment:
    """`earlier` are the person's visits before this one, in order of date."""
    age, sex = age_and_sex(subject, day, answers)
    outcomes = {test: outcomes[test] for test in VISIT_TESTS if test in outcomes}
    checks = run_checks(outcomes, thresholds, age, sex)
    unable = [test for test, done in outcomes.items() if done.status == "unable"]
    decision = decide(answers, checks, unable)
    alone = Assessment(
        date=day.isoformat(),
        age=age,
        sex=sex,
        answers=answers,
        outcomes=outcomes,
        decision=decision,
        checks=checks,
        norms=find_norms(thresholds, age, sex),
        changes=(),
        cautions=(
            *_level_cautions(decision, answers, checks, age),
            *_test_cautions(outcomes, checks, thresholds),
            *_aid_cautions(answers, outcomes),
            *_answer_cautions(subject, day, answers),
        ),
        previous_date=None,
        previous_level=None,
        simulated=subject.simulated or any(done.method == "simulation" for done in outcomes.values()),
        version=__version__,
    )
    return with_history(alone, thresholds, earlier)


def with_history(result: Assessment, thresholds: Thresholds, earlier: Sequence[Assessment]) -> Assessment:
    """With what follows from the visits before it. Its level and its flags stay as they are."""
    now, before, decision = result.measured, [visit.measured for visit in earlier], result.decision
    changed = changes(before, now, thresholds)
    attention = needs_attention(result.answers, now, decision, result.checks, changed, thresholds, before)
    if decision.level == "low":
        decision = replace(decision, advice=NO_COMFORT if attention else ADVICE["low"])
    return replace(
        result,
        decision=decision,
        changes=changed,
        previous_date=earlier[-1].date if earlier else None,
        previous_level=earlier[-1].decision.level if earlier else None,
        needs_attention=attention,
        format_version=FORMAT_VERSION,
    )


def age_and_sex(subject: Subject, day: date, answers: Answers) -> tuple[int | None, Sex | None]:
    return subject.age_on(day) if answers.age is None else answers.age, answers.sex or subject.sex


def with_attention(result: Assessment, thresholds: Thresholds) -> Assessment:
    """A report of format 1 with what needs attention, worked out from what it holds."""
    found = needs_attention(
        result.answers, result.measured, result.decision, result.checks, result.changes, thresholds
    )
    return replace(result, needs_attention=found)


def _level_cautions(
    decision: Decision, answers: Answers, checks: Sequence[Check], age: int | None
) -> list[str]:
    cautions = []
    if decision.borderline:
        cautions.append("The level rests on a borderline value. Measuring again could change it.")
    if decision.level == "low" and answers.any_concern and sum(c.rule in GAIT_RULES for c in checks) == 1:
        cautions.append("Only one of the two walking tests was timed. The other could raise the level.")
    if decision.level and age is not None and age < OLDER_ADULT_AGE:
        cautions.append(f"The guideline was made for people of {OLDER_ADULT_AGE} and over.")
    return cautions


def _aid_cautions(answers: Answers, outcomes: Mapping[VisitTest, Outcome]) -> list[str]:
    aid = aid_seen(outcomes)
    if aid is None or answers.uses_aid:
        return []
    return [
        f'The camera saw a {aid}, and the answers name no walking aid. If it is right, the answer is "{aid}".'
    ]


def _answer_cautions(subject: Subject, day: date, answers: Answers) -> list[str]:
    cautions, age = [], subject.age_on(day)
    other_age = age is not None and answers.age is not None and abs(age - answers.age) > 1
    if other_age or (subject.sex and answers.sex and subject.sex != answers.sex):
        cautions.append(f"The age or sex given differs from the record of {subject.code}. Check the code.")
    if answers.syncope is None:
        cautions.append("It is not known whether the person has had a blackout. Ask them.")
    return cautions


def _test_cautions(
    outcomes: Mapping[VisitTest, Outcome], checks: Sequence[Check], thresholds: Thresholds
) -> list[str]:
    cautions, values = [], all_values(outcomes)
    if "chair_stands" in values and all(check.rule != "chair_stands" for check in checks):
        table = thresholds.chair_stands
        ages = f"{table.from_age[0]:g} to {table.to_age:g}"
        cautions.append(
            f"Chair stands were not judged: the table needs a man or a woman of known age, {ages}."
        )
    if "dual_task_cost_pct" in values and outcomes["walk"].method != outcomes["dual_task"].method:
        cautions.append("The two walks were timed by different methods, so the speed lost is rough.")
    if thresholds.overridden:
        cautions.append(
            f"This clinic has changed the built-in figures for: {', '.join(thresholds.overridden)}."
        )
    return cautions
