"""Rows of measures, and how they are reduced to one value for each person."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from kinectgait.core.arrays import Floats, Ints

MAX_CONDITIONS = 20
CONDITION, SEX, AGE, BMI = "condition", "sex", "age_y", "bmi"


@dataclass(frozen=True, eq=False)
class Factor:
    """A way to sort rows into groups."""

    levels: tuple[str, ...]
    index: Ints  # each row's level; -1 where it is unknown

    @classmethod
    def of(cls, names: Sequence[str | None]) -> "Factor":
        """With its levels in the order in which they first appear."""
        levels = {name: i for i, name in enumerate(dict.fromkeys(filter(None, names)))}
        return cls(tuple(levels), np.array([levels[name] if name else -1 for name in names], int))

    @classmethod
    def banded(cls, values: Floats, edges: Sequence[float], names: Sequence[str]) -> "Factor":
        """A value on an edge belongs to the band above it."""
        return cls(tuple(names), np.where(np.isfinite(values), np.digitize(values, edges), -1))

    def names(self) -> list[str | None]:
        return [self.levels[i] if i >= 0 else None for i in self.index]

    def at(self, rows: Ints) -> "Factor":
        names = self.names()
        return Factor.of([names[row] for row in rows])


@dataclass(frozen=True, eq=False)
class Curves:
    place_pct: Floats
    of: str  # what `place_pct` is a share of: stance, swing or stride
    values: Floats  # (rows, points)


@dataclass(frozen=True, eq=False, kw_only=True)
class Cohort:
    """A row is one walk, or one line of a table."""

    person: Factor
    condition: Factor
    groups: Mapping[str, Factor] = field(default_factory=dict)  # sex, and any other column of names
    traits: Mapping[str, Floats] = field(default_factory=dict)  # numbers that describe the person
    measures: Mapping[str, Floats] = field(default_factory=dict)
    curves: Mapping[str, Curves] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.person.index)

    def at(self, rows: Ints) -> "Cohort":
        return Cohort(
            person=self.person.at(rows),
            condition=self.condition.at(rows),
            groups={name: factor.at(rows) for name, factor in self.groups.items()},
            traits={name: values[rows] for name, values in self.traits.items()},
            measures={name: values[rows] for name, values in self.measures.items()},
            curves={name: Curves(c.place_pct, c.of, c.values[rows]) for name, c in self.curves.items()},
        )

    def by_level(self, values: Floats, factor: Factor) -> Floats:
        """(people, levels, ...). A person's rows are averaged within each condition, and then over them."""
        known = factor.index >= 0
        people, levels, conditions = (len(f.levels) for f in (self.person, factor, self.condition))
        place = (self.person.index * levels + factor.index) * conditions + self.condition.index
        cells, cell = np.unique(place[known], return_inverse=True)
        means = group_means(
            group_means(values[known], cell, len(cells)), cells // conditions, people * levels
        )
        return means.reshape(people, levels, *values.shape[1:])

    def by_person(self, values: Floats) -> Floats:
        return self.by_level(values, Factor(("all",), np.zeros(len(self), int)))[:, 0]


def group_means(values: Floats, group: Ints, count: int) -> Floats:
    """The mean of each group's rows, without NaN."""
    totals, seen = np.zeros((2, count, *values.shape[1:]))
    np.add.at(totals, group, np.nan_to_num(values))
    np.add.at(seen, group, np.isfinite(values).astype(float))
    return np.asarray(totals / np.where(seen > 0, seen, np.nan))
