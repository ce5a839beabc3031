"""Every branch of the guideline, and both sides of every threshold."""

from itertools import product

import pytest

from kinectgait.clinic.rules.answers import SEVERITY
from tests.support.clinic import MILD, NO_CONCERN, assessed

BRISK, SLOW = {"speed_m_s": 1.2, "tug_s": 9.0}, {"speed_m_s": 0.4, "tug_s": 30.0}


def flags(result):
    return {check.rule for check in result.flags}


@pytest.mark.parametrize(
    ("answers", "values", "level", "said"),
    [
        ({}, SLOW, None, "Not answered: setting"),
        (NO_CONCERN | {"setting": "care_home"}, BRISK, None, "care home"),
        (MILD | {"setting": "hospital", "injury": True}, SLOW, None, "hospital"),
        (NO_CONCERN, {}, "low", "No fall"),
        (NO_CONCERN, SLOW, "low", "No fall"),
        (NO_CONCERN | {"frail": True}, BRISK, "low", "No fall"),
        (NO_CONCERN | {"falls": None}, BRISK, None, "Not answered: falls"),
        (NO_CONCERN | {"unsteady": None}, BRISK, None, "Not answered: unsteady"),
        (NO_CONCERN | {"worried": None}, BRISK, None, "Not answered: worried"),
        (MILD | {"falls": 2}, BRISK, "high", "two or more falls"),
        ({"setting": "community", "falls": 3}, {}, "high", "two or more falls"),
        (MILD | {"injury": True}, BRISK, "high", "injured"),
        (MILD | {"frail": True}, BRISK, "high", "frail"),
        (MILD | {"long_lie": True}, BRISK, "high", "unable to get up"),
        (MILD | {"syncope": True}, BRISK, "high", "blackout"),
        (MILD | {"falls": 0, "worried": True, "frail": True}, BRISK, "high", "frail"),
        (MILD | {"syncope": None}, SLOW, None, "Not answered: blackout"),
        (MILD | {"falls": None, "unsteady": True}, BRISK, None, "Not answered: falls"),
        (MILD, BRISK, "low", "is not slow"),
        (MILD, SLOW, "intermediate", "is slow"),
        (MILD | {"falls": 0, "unsteady": True, "injury": None}, SLOW, "intermediate", "is slow"),
        (MILD | {"falls": 0, "worried": True}, BRISK, "low", "is not slow"),
        (MILD, {"speed_m_s": 0.8}, "intermediate", "0.80 m/s is slow"),
        (MILD, {"speed_m_s": 0.801}, "low", "0.801 m/s is not slow"),
        (MILD, {"tug_s": 15.0}, "low", "15.0 s is not slow"),
        (MILD, {"tug_s": 15.01}, "intermediate", "15.01 s is slow"),
        (MILD, BRISK | {"tug_s": 16.0}, "intermediate", "16.0 s is slow"),
        (MILD, BRISK | {"speed_m_s": 0.7}, "intermediate", "is not slow"),
        (MILD, {}, None, "Neither"),
        (MILD, {"five_stands_s": 30.0, "tandem_s": 1.0}, None, "Neither"),
    ],
)
def test_each_branch(answers, values, level, said):
    decision = assessed(answers, values).decision
    assert decision.level == level
    assert said in decision.path[-1]


@pytest.mark.parametrize(
    ("answers", "unable", "level"),
    [
        (MILD, ["walk"], "intermediate"),
        (MILD, ["tug"], "intermediate"),
        (MILD, ["walk", "tug"], "intermediate"),
        (MILD, ["balance", "chair_stand"], None),
        (MILD | {"frail": True}, ["tug"], "high"),
        (NO_CONCERN, ["tug"], "intermediate"),
        (NO_CONCERN, ["walk"], "intermediate"),
        (NO_CONCERN, ["balance"], "low"),
    ],
)
def test_being_unable(answers, unable, level):
    result = assessed(answers, {}, unable=unable)
    assert result.decision.level == level
    assert ("Refer" in result.decision.advice) == (level == "intermediate")
    assert sum("Unable to do" in line for line in result.needs_attention) == len(unable)


def test_a_level_never_depends_on_an_answer_that_was_not_given():
    for falls, unsteady, worried, sign in product((0, 1, 2), (True, False), (True, False), SEVERITY):
        whole = MILD | {"falls": falls, "unsteady": unsteady, "worried": worried}
        if falls == 0 and sign in ("injury", "long_lie"):
            continue
        levels = {assessed(whole | {sign: answer}, BRISK).decision.level for answer in (True, False)}
        without = assessed(whole | {sign: None}, BRISK).decision.level
        assert without == (levels.pop() if len(levels) == 1 else None)


@pytest.mark.parametrize("setting", ["care_home", "hospital"])
def test_in_care_a_full_assessment_is_advised_and_flags_are_still_shown(setting):
    result = assessed(NO_CONCERN | {"setting": setting}, SLOW)
    assert "full falls assessment" in result.decision.advice
    assert flags(result) == {"slow_walk", "slow_tug", "tug"}


@pytest.mark.parametrize(
    ("rule", "measure", "flagged", "clear"),
    [
        ("slow_walk", "speed_m_s", 0.8, 0.81),
        ("slow_tug", "tug_s", 15.1, 15.0),
        ("tug", "tug_s", 12.0, 11.9),
        ("five_stands", "five_stands_s", 15.1, 15.0),
        ("tandem", "tandem_s", 9.9, 10.0),
    ],
)
def test_both_sides_of_each_threshold(rule, measure, flagged, clear):
    assert rule in flags(assessed({}, {measure: flagged}))
    assert rule not in flags(assessed({}, {measure: clear}))


@pytest.mark.parametrize(
    ("sex", "limits"), [("male", (14, 12, 12, 11, 10, 8, 7)), ("female", (12, 11, 10, 10, 9, 8, 4))]
)
def test_both_sides_of_the_chair_stand_table_at_both_ends_of_each_age(sex, limits):
    for band, limit in enumerate(limits):
        for age in (60 + 5 * band, 64 + 5 * band):
            assert flags(assessed({"age": age, "sex": sex}, {"chair_stands": limit - 1})) == {"chair_stands"}
            assert not flags(assessed({"age": age, "sex": sex}, {"chair_stands": limit}))


@pytest.mark.parametrize("person", [{"age": 59, "sex": "male"}, {"age": 95, "sex": "male"}, {"age": 70}, {}])
def test_chair_stands_outside_the_table_are_said_not_to_be_judged(person):
    result = assessed(person, {"chair_stands": 2})
    assert not result.checks
    assert "were not judged" in result.cautions[0]


@pytest.mark.parametrize(
    ("sex", "speeds"),
    [
        ("male", (1.36, 1.43, 1.43, 1.43, 1.34, 1.26, 0.97)),
        ("female", (1.34, 1.34, 1.39, 1.31, 1.24, 1.13, 0.94)),
    ],
)
def test_norms_follow_age_and_sex(sex, speeds):
    for decade, speed in zip(range(20, 90, 10), speeds, strict=True):
        for age in (decade, decade + 9):
            norms = {norm.measure: norm.usual for norm in assessed({"age": age, "sex": sex}, {}).norms}
            assert norms["speed_m_s"] == speed
            assert norms.get("five_stands_s") == {60: 11.4, 70: 12.6, 80: 14.8}.get(decade)


def test_tandem_is_flagged_when_an_easier_stance_was_lost():
    assert flags(assessed({}, {"feet_together_s": 10.0, "semi_tandem_s": 4.0})) == {"tandem"}
    assert flags(assessed({}, {}, unable=["balance"])) == {"tandem"}
    assert not assessed({}, {"feet_together_s": 10.0}).checks


@pytest.mark.parametrize(
    ("values", "method", "borderline"),
    [
        ({"speed_m_s": 0.83}, "depth", True),
        ({"speed_m_s": 0.84}, "depth", False),
        ({"speed_m_s": 0.77}, "depth", True),
        ({"speed_m_s": 0.76}, "depth", False),
        ({"speed_m_s": 0.87}, "video", True),
        ({"tug_s": 14.6}, None, True),
        ({"tug_s": 14.5}, None, False),
        ({"speed_m_s": 0.79, "tug_s": 25.0}, "depth", False),
    ],
)
def test_a_level_within_the_measurements_error_is_borderline(values, method, borderline):
    assert assessed(MILD, values, method=method).decision.borderline == borderline


@pytest.mark.parametrize(
    ("now", "method", "verdict", "remark"),
    [
        (0.96, "depth", "within error", None),
        (0.95, "depth", "worse", "a small change that matters"),
        (1.10, "depth", "better", "a substantial change"),
        (0.93, "video", "within error", "different methods: depth camera, then plain video"),
    ],
)
def test_a_change_must_exceed_both_visits_errors(now, method, verdict, remark):
    before = assessed({}, {"speed_m_s": 1.0}, method="depth")
    (change,) = assessed({}, {"speed_m_s": now}, method=method, earlier=[before]).changes
    assert (change.verdict, next(iter(change.remarks), None)) == (verdict, remark)


def test_the_dual_task_cost_is_the_share_of_speed_lost():
    assert assessed({}, {"speed_m_s": 1.2, "dual_task_speed_m_s": 0.9}).values["dual_task_cost_pct"] == 25
