"""Every measure of a cohort against condition, sex, age, BMI and whatever else describes its people."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Generic, TypeVar

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.gait.signals import nan_mean
from kinectgait.studies.statistics.anova import Anova, Pointwise, anova, pointwise
from kinectgait.studies.statistics.cohort import AGE, BMI, CONDITION, SEX, Cohort, Curves, Factor
from kinectgait.studies.statistics.relations import Coefficient, Correlation, correlate, regress
from kinectgait.studies.statistics.samples import holm, sample_of, usable_levels
from kinectgait.studies.statistics.two_groups import Description, TTest, describe, t_test

BANDS = {
    AGE: ("age band", (40, 65), ("under 40", "40 to 64", "65 or over")),
    BMI: ("BMI band", (18.5, 25, 30), ("under 18.5", "18.5 to 24.9", "25 to 29.9", "30 or over")),
}
MIN_KNOWN_SHARE = 0.8  # of the people; a regression drops everyone who lacks one of its terms
Test = TypeVar("Test", TTest, Anova, Correlation)


@dataclass(frozen=True, eq=False)
class Family(Generic[Test]):
    """One test, made on each measure that allows it."""

    tests: Mapping[str, Test]
    p_holm: Mapping[str, float]  # corrected for the number of those measures


@dataclass(frozen=True, eq=False)
class Comparison:
    levels: tuple[str, ...]
    values: Mapping[str, Floats]  # for each measure, (people, levels)
    groups: Mapping[str, Mapping[str, Description]]  # by measure, then level
    t_tests: Mapping[tuple[str, str], Family[TTest]]
    anovas: Family[Anova]


@dataclass(frozen=True, eq=False)
class CurveComparison:
    curves: Curves
    means: Mapping[str, Floats]  # by condition
    levels: tuple[str, ...]  # the conditions with enough people to be tested, as `result` counts them
    result: Pointwise


@dataclass(frozen=True, eq=False)
class Study:
    cohort: Cohort
    comparisons: Mapping[str, Comparison]  # by factor, the condition first
    correlations: Mapping[tuple[str, str | None], Family[Correlation]]  # by trait, and condition or None
    regressions: Mapping[str, list[Coefficient]]  # by measure
    curves: Mapping[str, CurveComparison]


def run_study(cohort: Cohort) -> Study:
    comparisons = {CONDITION: _compare(cohort, cohort.condition, {**cohort.measures, **cohort.traits})}
    for name, factor in _other_factors(cohort).items():
        if len((comparison := _compare(cohort, factor, cohort.measures)).levels) > 1:
            comparisons[name] = comparison
    return Study(
        cohort,
        comparisons,
        dict(_correlations(cohort)),
        {name: fit for name, values in cohort.measures.items() if (fit := _regression(cohort, values))},
        {name: _compare_curves(cohort, curves) for name, curves in cohort.curves.items()},
    )


def _other_factors(cohort: Cohort) -> dict[str, Factor]:
    bands = {
        name: Factor.banded(cohort.traits[trait], edges, labels)
        for trait, (name, edges, labels) in BANDS.items()
        if trait in cohort.traits
    }
    return {**cohort.groups, **bands}


def _compare(cohort: Cohort, factor: Factor, measures: Mapping[str, Floats]) -> Comparison:
    present = np.unique(factor.index[factor.index >= 0])
    levels = tuple(factor.levels[i] for i in present)
    values = {name: cohort.by_level(rows, factor)[:, present] for name, rows in measures.items()}
    groups = {
        name: {
            level: found for level, column in zip(levels, table.T, strict=True) if (found := describe(column))
        }
        for name, table in values.items()
    }
    t_tests = {
        (levels[a], levels[b]): _family({name: _t_test(table[:, [a, b]]) for name, table in values.items()})
        for a, b in combinations(range(len(levels)), 2)
    }
    return Comparison(levels, values, groups, t_tests, _family({n: _anova(v) for n, v in values.items()}))


def _t_test(values: Floats) -> TTest | None:
    sample = sample_of(values)
    return t_test(sample) if sample else None


def _anova(values: Floats) -> Anova | None:
    sample = sample_of(values[:, usable_levels(values)])
    return anova(sample) if sample else None


def _family(tests: Mapping[str, Test | None]) -> Family[Test]:
    made = {name: test for name, test in tests.items() if test}
    return Family(made, dict(zip(made, holm(np.array([t.p for t in made.values()])).tolist(), strict=True)))


def _correlations(cohort: Cohort) -> Iterator[tuple[tuple[str, str | None], Family[Correlation]]]:
    """Over everyone, and within each condition, where a difference between conditions cannot cause one."""
    conditions = cohort.condition.levels if len(cohort.condition.levels) > 1 else ()

    def columns(values: Floats) -> Floats:
        return np.column_stack([cohort.by_person(values), cohort.by_level(values, cohort.condition)])

    measures = {name: columns(values) for name, values in cohort.measures.items()}
    for trait, values in cohort.traits.items():
        for i, (condition, x) in enumerate(zip((None, *conditions), columns(values).T, strict=False)):
            yield (trait, condition), _family({name: correlate(x, y[:, i]) for name, y in measures.items()})


def _regression(cohort: Cohort, values: Floats) -> list[Coefficient]:
    """A person who walked in several conditions enters once, with each condition's share as its term."""
    terms = _indicators(CONDITION, cohort.condition)
    terms |= _indicators(SEX, cohort.groups[SEX]) if SEX in cohort.groups else {}
    terms |= {trait: cohort.traits[trait] for trait in (AGE, BMI) if trait in cohort.traits}
    measured = np.where(np.isfinite(values), 1.0, np.nan)
    y, of_people = (
        cohort.by_person(values),
        {name: cohort.by_person(x * measured) for name, x in terms.items()},
    )
    least = MIN_KNOWN_SHARE * np.isfinite(y).sum()
    return regress({name: x for name, x in of_people.items() if np.isfinite(x).sum() >= least}, y)


def _indicators(name: str, factor: Factor) -> dict[str, Floats]:
    return {
        f"{name}: {level} minus {factor.levels[0]}": np.where(factor.index < 0, np.nan, factor.index == i)
        for i, level in enumerate(factor.levels[1:], 1)
    }


def _compare_curves(cohort: Cohort, curves: Curves) -> CurveComparison:
    values, levels = cohort.by_level(curves.values, cohort.condition), cohort.condition.levels
    tested = usable_levels(np.fmax.reduce(values, axis=2))
    means = {level: nan_mean(values[:, i]) for i, level in enumerate(levels)}
    return CurveComparison(curves, means, tuple(levels[i] for i in tested), pointwise(values[:, tested]))
