"""Our statistics against SciPy's, and `study` against published figures."""

import json

import numpy as np
import pytest
from scipy import stats

from kinectgait.formats.skeleton_csv import skeleton_text
from kinectgait.simulate.walker import WalkPlan, simulate
from kinectgait.studies.statistics.anova import anova, pointwise
from kinectgait.studies.statistics.relations import correlate, regress
from kinectgait.studies.statistics.samples import holm, sample_of
from kinectgait.studies.statistics.two_groups import t_test
from tests.support.command import invoke
from tests.support.skeleton_files import saved
from tests.support.tables import rows

RANDOM = np.random.default_rng(1)
GROUPS = [RANDOM.normal(mean, 1, size) for mean, size in ((0, 9), (0.6, 14), (1.7, 11))]


def apart(groups):
    """(people, levels), with each person at one level."""
    level = np.repeat(range(len(groups)), list(map(len, groups)))
    return np.where(level[:, None] == range(len(groups)), np.concatenate(groups)[:, None], np.nan)


def test_t_tests_are_welchs_between_people_and_paired_within_them():
    ours, theirs = t_test(sample_of(apart(GROUPS[:2]))), stats.ttest_ind(*GROUPS[:2], equal_var=False)
    assert (ours.t, ours.p) == pytest.approx((theirs.statistic, theirs.pvalue))
    before, after = GROUPS[0], GROUPS[1][:9]
    assert t_test(sample_of(np.column_stack([before, after]))).p == pytest.approx(
        stats.ttest_rel(before, after).pvalue
    )


def test_anova_and_tukey_kramer():
    ours, tukey = anova(sample_of(apart(GROUPS))), stats.tukey_hsd(*GROUPS).pvalue
    assert (ours.f, ours.p) == pytest.approx(tuple(stats.f_oneway(*GROUPS)))
    for a, b in ((0, 2), (1, 2)):
        assert ours.pair_differs(a, b, 1.05 * tukey[a, b])
        assert not ours.pair_differs(a, b, 0.95 * tukey[a, b])


def test_correlation_regression_and_holm():
    x, y = GROUPS[1], GROUPS[1] + np.linspace(-1, 1, 14)
    assert correlate(x, y).p == pytest.approx(stats.pearsonr(x, y).pvalue)
    slope, line = regress({"x": x}, y)[-1], stats.linregress(x, y)
    assert (slope.estimate, slope.p) == pytest.approx((line.slope, line.pvalue))
    assert holm(np.array([0.04, 0.01, 0.03])) == pytest.approx([0.06, 0.03, 0.06])


def test_the_range_in_which_curves_differ_is_found():
    curves = np.random.default_rng(2).normal(0, 0.05, (10, 3, 100))
    curves[:, 2, 40:60] += 0.4
    found = {
        (r.higher, r.lower, r.points.start, r.points.stop) for r in pointwise(curves).ranges if r.corrected
    }
    assert found == {(2, 0, 40, 60), (2, 1, 40, 60)}


def t_and_p(out, measure):
    row = next(r for r in rows(out / "t_tests.csv") if (r["measure"], r["factor"]) == (measure, "condition"))
    return float(row["t"]) * (1 if row["group_a"].lower() == "young" else -1), float(row["p"])


@pytest.mark.parametrize(
    ("name", "flags", "published"),
    [
        (
            "young_older_by_speed.csv",
            ["--where", "SpeedCat=V5"],
            {"Speed": (0.409, 0.684), "StepLength": (1.612, 0.113), "Cadence": (-1.216, 0.230)},
        ),
        ("wbds_subjects.csv", [], {"height_m": (2.975, 0.005)}),
        (
            "wbds_curves.csv",
            [],
            {"ankle_dorsiflexion_deg min": (-2.790, 0.008), "knee_flexion_deg max": (-1.368, 0.181)},
        ),
    ],
)
def test_study_gives_the_cohorts_t_and_p(shared, tmp_path, name, flags, published):
    done = invoke("study", shared / "data/cohorts" / name, "--out", tmp_path, *flags)
    assert done.code == 0, done.err
    for measure, expected in published.items():
        assert t_and_p(tmp_path, measure) == pytest.approx(expected, abs=0.001)


def test_a_study_of_walks_counts_people_and_leaves_a_bad_file_out(tmp_path):
    listed = [["File", "Subject", "Condition"], ["gone.csv", "P0", "free"]]
    for person in range(4):
        for condition, knee in (("free", None), ("<braced>", "right")):
            plan = WalkPlan(height_m=1.6 + 0.05 * person, stiff_knee=knee, variation=0.03, seed=person)
            path = saved(tmp_path, skeleton_text(simulate(plan).skeleton), f"{len(listed)}.csv")
            listed += [[path.name, f"P{person}", condition]]
    saved(tmp_path, "not a walk", "gone.csv")
    done = invoke("study", saved(tmp_path, listed, "manifest.csv"), "--out", tmp_path / "out")
    assert "gone.csv is left out" in done.out
    assert json.loads((tmp_path / "out/study.json").read_bytes())["people"] == 4
    knee = next(row for row in rows(tmp_path / "out/t_tests.csv") if row["measure"] == "right_k5_deg")
    assert (float(knee["df"]), float(knee["p"]) < 0.01) == (3, True)
    assert any("swing" in row["curve"] for row in rows(tmp_path / "out/curve_ranges.csv"))
    assert "<braced>" not in (tmp_path / "out/study.html").read_text(encoding="utf-8")

    reference = tmp_path / "ours.json"
    refused = invoke("reference", "build", tmp_path / "manifest.csv", "--out", reference)
    assert "Say which is healthy" in refused.err
    invoke("reference", "build", tmp_path / "manifest.csv", "--where", "condition=free", "--out", reference)
    invoke("analyze", tmp_path / "2.csv", "--reference", reference, "--out", tmp_path / "own")
    shape = json.loads((tmp_path / "own/result.json").read_bytes())["shape"]
    assert "4 walks of 4 people" in shape["reference"]
    assert shape["rsd"] < 0.1
