"""A recording's own error bounds, its number of strides and its walking aid, as a screening uses them."""

from dataclasses import replace

import pytest

from kinectgait.clinic.rules.scoring import score
from kinectgait.simulate.walker import WalkPlan, simulate
from tests.support.clinic import MILD, Clinic, assessed


def walked(speed_m_s, earlier=(), **walk):
    return assessed(MILD, {"speed_m_s": speed_m_s}, method="video", earlier=earlier, **{"strides": 10} | walk)


@pytest.mark.parametrize(("error", "borderline"), [(0.02, False), (0.07, True), (None, True)])
def test_borderline_follows_the_recordings_own_bound(error, borderline):
    assert walked(0.86, errors={"speed_m_s": error} if error else {}).decision.borderline == borderline


@pytest.mark.parametrize(
    ("error", "scatter", "strides", "verdict"),
    [
        (0.02, 0.02, 10, "worse"),
        (0.15, 0.02, 10, "within error"),
        (0.02, 0.15, 4, "within error"),
        (0.02, 0.02, 2, None),
    ],
)
def test_a_change_is_stated_only_when_the_bounds_and_the_strides_support_it(error, scatter, strides, verdict):
    before = walked(1.2, errors={"speed_m_s": 0.02})
    now = walked(1.08, [before], errors={"speed_m_s": error}, scatter={"speed_m_s": scatter}, strides=strides)
    assert [change.verdict for change in now.changes] == [verdict]
    assert any("decline" in line for line in now.needs_attention) == (verdict == "worse")


def test_the_scatter_covers_the_true_speed_and_narrows_with_more_strides():
    plan = WalkPlan(speed_m_s=1.0, variation=0.06)
    short = [
        score("walk", [simulate(replace(plan, distance_m=4.0, seed=seed)).skeleton]) for seed in range(12)
    ]
    assert sum(abs(one.values["speed_m_s"] - 1.0) <= one.scatter["speed_m_s"] for one in short) >= 11
    long = score("walk", [simulate(replace(plan, distance_m=30.0)).skeleton])
    assert long.scatter["speed_m_s"] < sorted(one.scatter["speed_m_s"] for one in short)[6] / 2
    assert 0 < long.errors["speed_m_s"] < 0.05


def test_a_walking_aid_that_the_camera_saw_is_offered_as_the_answer(tmp_path):
    clinic = Clinic(tmp_path)
    walk = clinic.recording("walk.csv", replace(simulate(WalkPlan()).skeleton, walking_aid="cane"))
    assert "saw a cane" in " ".join(clinic.screen("P01", MILD, "--walk", walk)["cautions"])
    typed = ["", "", "", "1", "0", "n", "n", "n", "", "", *"ssss", "y", "finish", ""]
    assert "saw a cane" in clinic.ok(
        "screen", "P01", "--walk", walk, "--out", clinic.out, typed="\n".join(typed)
    )
    assert clinic.result()["answers"]["walking_aid"] == "cane"
    assert "saw a cane" not in " ".join(clinic.result()["cautions"])
