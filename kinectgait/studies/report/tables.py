"""A study as tidy tables: a row for each thing observed or tested."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, fields

import numpy as np

from kinectgait.core.tables.csv_out import csv_text
from kinectgait.studies.statistics.cohort import CONDITION, Cohort
from kinectgait.studies.statistics.relations import Coefficient, Correlation
from kinectgait.studies.statistics.study import Study
from kinectgait.studies.statistics.two_groups import Description, TTest

Rows = Iterator[Sequence[object]]  # the header first


def study_tables(study: Study, recordings: Sequence[str]) -> dict[str, str]:
    """The text of each file, by its name."""
    tables = {"measures.csv": _measures(study.cohort, recordings)}
    tables |= {name: rows(study) for name, rows in _OF_STUDY.items()}
    return {name: csv_text(list(map(str, next(rows))), rows) for name, rows in tables.items()}


def _names(kind: type) -> list[str]:
    return [field.name for field in fields(kind)]


def _measures(cohort: Cohort, recordings: Sequence[str]) -> Rows:
    factors = {"subject": cohort.person, CONDITION: cohort.condition, **cohort.groups}
    columns: dict[str, Sequence[object]] = {"file": recordings} if recordings else {}
    columns |= {name: factor.names() for name, factor in factors.items()}
    columns |= {name: values.tolist() for name, values in {**cohort.traits, **cohort.measures}.items()}
    yield list(columns)
    yield from zip(*columns.values(), strict=True)


def _people(study: Study) -> Rows:
    yield "subject", CONDITION, "measure", "value"
    comparison = study.comparisons[CONDITION]
    for measure, values in comparison.values.items():
        for person, level in np.argwhere(np.isfinite(values)):
            yield study.cohort.person.levels[person], comparison.levels[level], measure, values[person, level]


def _groups(study: Study) -> Rows:
    yield "measure", "factor", "group", *_names(Description)
    for factor, comparison in study.comparisons.items():
        for measure, groups in comparison.groups.items():
            yield from ((measure, factor, level, *astuple(group)) for level, group in groups.items())


def _t_tests(study: Study) -> Rows:
    yield "measure", "factor", "group_a", "group_b", *_names(TTest), "p_holm"
    for factor, comparison in study.comparisons.items():
        for pair, family in comparison.t_tests.items():
            yield from ((m, factor, *pair, *astuple(t), family.p_holm[m]) for m, t in family.tests.items())


def _anovas(study: Study) -> Rows:
    yield (
        *("measure", "factor", "test", "groups", "people", "f", "df_effect", "df_error", "epsilon", "p"),
        *("eta_squared", "eta_squared_low", "eta_squared_high", "p_holm"),
    )
    for factor, comparison in study.comparisons.items():
        for measure, test in comparison.anovas.tests.items():
            yield (
                *(measure, factor, "repeated" if test.sample.paired else "one-way", len(test.sample.groups)),
                *(test.sample.people, test.f, test.df_effect, test.df_error, test.epsilon, test.p),
                *(test.eta_squared, *test.eta_squared_interval(), comparison.anovas.p_holm[measure]),
            )


def _correlations(study: Study) -> Rows:
    yield "measure", "with", CONDITION, *_names(Correlation), "p_holm"
    for about, family in study.correlations.items():
        yield from ((m, *about, *astuple(test), family.p_holm[m]) for m, test in family.tests.items())


def _regressions(study: Study) -> Rows:
    yield "measure", *_names(Coefficient)
    for measure, coefficients in study.regressions.items():
        yield from ((measure, *astuple(coefficient)) for coefficient in coefficients)


def _curve_means(study: Study) -> Rows:
    yield "curve", CONDITION, "place_pct", "mean"
    for name, compared in study.curves.items():
        for level, means in compared.means.items():
            yield from ((name, level, *point) for point in zip(compared.curves.place_pct, means, strict=True))


def _curve_anovas(study: Study) -> Rows:
    yield "curve", "place_pct", "people", "f", "df_effect", "df_error", "p", "p_bonferroni"
    for name, compared in study.curves.items():
        for pct, test in zip(compared.curves.place_pct, compared.result.tests, strict=True):
            if test:
                corrected = compared.result.corrected_p(test)
                yield name, pct, test.sample.people, test.f, test.df_effect, test.df_error, test.p, corrected


def _curve_ranges(study: Study) -> Rows:
    yield "curve", "higher", "lower", "from_pct", "to_pct", "corrected"
    for name, compared in study.curves.items():
        for found in compared.result.ranges:
            ends_pct = compared.curves.place_pct[found.points][[0, -1]]
            yield (
                name,
                compared.levels[found.higher],
                compared.levels[found.lower],
                *ends_pct,
                found.corrected,
            )


_OF_STUDY = {
    "people.csv": _people,
    "groups.csv": _groups,
    "t_tests.csv": _t_tests,
    "anova.csv": _anovas,
    "correlations.csv": _correlations,
    "regression.csv": _regressions,
    "curve_means.csv": _curve_means,
    "curve_anova.csv": _curve_anovas,
    "curve_ranges.csv": _curve_ranges,
}
TABLE_NAMES = ("measures.csv", *_OF_STUDY)
