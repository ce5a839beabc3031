"""What needs attention, and that nothing worse ever looks better."""

import json
from dataclasses import asdict, replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kinectgait.clinic.records.visits import loaded_assessment
from kinectgait.clinic.report.wording import tone_of
from kinectgait.clinic.rules.scoring import score
from kinectgait.core.notice import Notice
from kinectgait.simulate.walker import WalkPlan, simulate
from tests.support.clinic import MILD, NO_CONCERN, Clinic, assessed
from tests.support.tables import rows

WELL = {"speed_m_s": 1.2, "tug_s": 9.0, "five_stands_s": 10.0, "tandem_s": 10.0, "one_leg_s": 8.0}
WALK = {"speed_m_s": 1.2}
AFTER_A_GOOD_VISIT = {"earlier": [assessed(NO_CONCERN, WELL)]}


@pytest.mark.parametrize(
    ("answers", "values", "how", "level", "said"),
    [
        (NO_CONCERN, {}, {}, "low", []),
        (NO_CONCERN, WELL, AFTER_A_GOOD_VISIT, "low", []),
        (MILD, WELL, {}, "low", []),
        (NO_CONCERN, {}, {"unable": ["walk"]}, "intermediate", ["Unable to do: Usual walk"]),
        (NO_CONCERN, {}, {"unable": ["balance"]}, "low", ["Unable to do: Four-stage"]),
        (
            NO_CONCERN | {"syncope": True},
            {"speed_m_s": 0.3, "tug_s": 40},
            {},
            "low",
            ["blackout", "0.30 m/s", "40.0 s"],
        ),
        (NO_CONCERN | {"frail": True}, WELL, {}, "low", ["frail"]),
        (NO_CONCERN, {"tug_s": 12.0}, {}, "low", ["12.0 s or more"]),
        (NO_CONCERN, {"semi_tandem_s": 3.0}, {}, "low", ["not reached"]),
        (NO_CONCERN, {"tug_s": 162}, {}, "low", ["162.0 s", "typed correctly"]),
        (NO_CONCERN | {"setting": "hospital"}, WELL, {}, None, ["full falls assessment"]),
        (MILD | {"falls": 3, "injury": True}, WELL, {}, "high", ["injury", "3 falls"]),
        (MILD, {}, {}, None, ["Neither walking speed"]),
        (MILD | {"frail": None}, {"speed_m_s": 0.5}, {}, None, ["0.50 m/s", "at least intermediate"]),
        (MILD, {"speed_m_s": 0.82}, {}, "low", ["close to the threshold"]),
        (MILD, WALK, {"method": "depth", "strides": 2}, "low", ["walk again"]),
        (MILD, WALK, {"method": "depth", "strides": 3}, "low", []),
        (NO_CONCERN, WALK, {"method": "depth", "strides": 1}, "low", ["1 stride measured"]),
        (NO_CONCERN, WALK, {"method": "depth", "strides": 2}, "low", []),
        (MILD, WALK, {"method": "depth", "pass_speeds_m_s": (1.4, 0.9)}, "low", ["0.90 to 1.40"]),
        (MILD, WALK, {"method": "depth", "pass_speeds_m_s": (1.3, 1.1)}, "low", []),
        (NO_CONCERN, {"speed_m_s": 1.1}, AFTER_A_GOOD_VISIT, "low", ["a decline from 1.20 m/s"]),
        (NO_CONCERN, {"speed_m_s": 1.12, "tug_s": 10.0}, AFTER_A_GOOD_VISIT, "low", []),
        (NO_CONCERN, {"tug_s": 11.5}, AFTER_A_GOOD_VISIT, "low", ["a decline from 9.0 s"]),
        (
            NO_CONCERN,
            {"tandem_s": 9.5},
            AFTER_A_GOOD_VISIT,
            "low",
            ["9.5 s", "One-leg stance: not reached, a decline"],
        ),
        (NO_CONCERN, {}, AFTER_A_GOOD_VISIT | {"unable": ["tug"]}, "intermediate", ["No longer able"]),
    ],
)
def test_what_needs_attention(answers, values, how, level, said):
    result = assessed(answers, values, **how)
    assert result.decision.level == level
    assert len(result.needs_attention) == len(said)
    for line, words in zip(result.needs_attention, said, strict=True):
        assert words in line
    assert (tone_of(result) == "low") == ("Keep active" in result.decision.advice) == (not said)


@pytest.mark.parametrize(
    ("answers", "values", "unable", "least"),
    [
        (MILD | {"syncope": None}, {"speed_m_s": 0.5}, [], "intermediate"),
        (MILD | {"syncope": None}, WELL, [], None),
        (MILD | {"setting": None, "falls": 2}, {}, [], "high"),
        (NO_CONCERN | {"worried": None}, {}, ["walk"], "intermediate"),
        (NO_CONCERN | {"worried": None}, {"speed_m_s": 0.5}, [], None),
    ],
)
def test_with_an_answer_missing_the_least_level_is_given(answers, values, unable, least):
    decision = assessed(answers, values, unable=unable).decision
    assert (decision.level, decision.at_least) == (None, least)
    assert ("at least" in decision.advice) == (values != WELL)


# Each from best to worst.
SCALES = {
    "falls": [0, 1, 2, 5],
    **{key: [False, True] for key in ("unsteady", "worried", "injury", "long_lie", "frail", "syncope")},
    "speed_m_s": [1.6, 1.2, 1.05, 0.84, 0.8, 0.5, 0.1, "walk"],
    "tug_s": [6, 9, 11.9, 12, 14.8, 15.1, 40, 162, "tug"],
    "chair_stands": [25, 12, 10, 9, 2, "chair_stand"],
    "tandem_s": [10, 9.9, 3, 0, "balance"],
}
COMFORT = {"low": 3, "intermediate": 2, "strong": 1, "high": 0}  # "strong" is the tone of no level


def screened(places, unknown, earlier):
    picked = {key: SCALES[key][place] for key, place in places.items() if key not in unknown}
    answers = {key: picked.pop(key, None) for key in list(SCALES)[:7]}
    unable = [picked.pop(key) for key in list(picked) if isinstance(picked[key], str)]
    person = {"setting": "community", "age": 76, "sex": "female"}
    return assessed(answers | person, picked, unable=unable, earlier=earlier)


@settings(max_examples=400)
@given(
    st.fixed_dictionaries({key: st.just(0) | st.integers(0, len(one) - 1) for key, one in SCALES.items()}),
    st.sets(st.sampled_from(list(SCALES)), max_size=2),
    st.sampled_from([[], AFTER_A_GOOD_VISIT["earlier"]]),
)
def test_a_worse_answer_or_result_never_gives_a_more_reassuring_page(places, unknown, earlier):
    before = screened(places, unknown, earlier)
    for key, place in places.items():
        after = screened(places | {key: min(place + 1, len(SCALES[key]) - 1)}, unknown, earlier)
        assert after.needs_attention or not before.needs_attention
        assert (tone_of(after) == "low") == (not after.needs_attention)
        if tone_of(before) != "strong":  # no level is no reassurance, and says so
            assert COMFORT[tone_of(after)] <= COMFORT[tone_of(before)]


def test_a_report_from_before_the_list_existed_is_not_shown_as_well():
    stored = asdict(assessed(NO_CONCERN, {"speed_m_s": 0.3}))
    del stored["needs_attention"], stored["format_version"]
    assert "0.30 m/s" in loaded_assessment(json.dumps(stored)).needs_attention[0]


def test_it_leads_the_page_the_list_and_the_exports(tmp_path):
    clinic = Clinic(tmp_path)
    assert clinic.screen("A", NO_CONCERN | WELL)["needs_attention"] == []
    assert "box tone-low" in (clinic.out / "screening.html").read_text(encoding="utf-8")
    (line,) = clinic.screen("B", NO_CONCERN | {"syncope": True}, "--assessor", "Nurse <1>")["needs_attention"]
    page = (clinic.out / "screening.html").read_text(encoding="utf-8")
    assert page.index(line) < page.index("Low by the guideline") < page.index("Nurse &lt;1&gt;")
    assert "box tone-low" not in page
    assert "second-hand" not in page.lower()
    listed = clinic.ok("subject", "list")
    assert listed.index("A blackout") < listed.index("\nA ")
    clinic.ok("subject", "export", "--out", tmp_path / "all.csv")
    assert [row["needs_attention"] for row in rows(tmp_path / "all.csv")] == ["", line]
    bundle = json.loads(clinic.ok("subject", "export", "B", "--format", "fhir"))
    assert bundle["entry"][1]["resource"]["valueString"] == line


def test_mixed_or_short_walks_ask_for_another(tmp_path):
    clinic, plan = Clinic(tmp_path), WalkPlan(speed_m_s=1.28, distance_m=5.0)
    brisk = simulate(plan).skeleton
    slow = clinic.recording("slow.csv", simulate(replace(plan, speed_m_s=0.34)).skeleton)
    mixed = clinic.screen("A", MILD, "--walk", clinic.recording("brisk.csv", brisk), "--walk", slow)
    assert "from 0.34 to 1.28 m/s" in mixed["needs_attention"][-1]
    short = clinic.screen("B", MILD, "--walk", clinic.recording("short.csv", brisk.between(0, 2.0)))
    assert "too few to decide on" in short["needs_attention"][-1]


def test_a_stance_that_is_no_longer_reached_is_a_decline_in_the_history(tmp_path):
    clinic = Clinic(tmp_path)
    clinic.screen("A", NO_CONCERN | {"date": "2024-01-10", "semi_tandem_s": 10, "tandem_s": 10})
    changes = clinic.screen("A", NO_CONCERN | {"semi_tandem_s": 4})["changes"]
    assert {one["measure"]: one["verdict"] for one in changes} == {
        "semi_tandem_s": "worse",
        "tandem_s": "worse",
    }
    assert "no longer reached" in clinic.ok("history", "A", "--out", clinic.out)


def test_a_slip_in_a_height_or_a_code_is_pointed_out(tmp_path):
    clinic = Clinic(tmp_path)
    assert "unusual height" in clinic.run("subject", "add", "P01", "--height", "1").err
    clinic.ok("subject", "add", "P01", "--height", "100cm", "--sex", "f")
    answers = clinic.answers(NO_CONCERN)
    assert "similar: P01" in clinic.run("screen", "PO1", "--answers", answers, "--existing").err
    assert "similar: P01" in clinic.ok("screen", "PO1", "--answers", answers).splitlines()[-1]
    assert "Check the code" in clinic.screen("P01", NO_CONCERN | {"sex": "m"})["cautions"][0]


@pytest.mark.parametrize("guessed", [False, True])
def test_a_speed_through_a_guessed_lens_needs_attention(guessed):
    skeleton = simulate(WalkPlan()).skeleton.noting(*[Notice("fov_guessed", "Guessed.")] * guessed)
    result = assessed(
        MILD, {"speed_m_s": 1.2}, method="video", lens_guessed=score("walk", [skeleton]).lens_guessed
    )
    assert ["from the side" in line for line in result.needs_attention] == [True] * guessed
