"""The columns that describe a person: sex, age, height, mass and BMI, in any usual unit."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from string import ascii_lowercase

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.errors import InputError
from kinectgait.core.height import METRES_PER_INCH, parse_height_m
from kinectgait.core.tables.cells import UNKNOWN, key, to_number
from kinectgait.studies.inputs.rows import Sheet
from kinectgait.studies.statistics.cohort import AGE, BMI, Factor

HEIGHT, MASS = "height_m", "mass_kg"
KG_PER_POUND = 0.45359237
SEXES = {
    **dict.fromkeys(("f", "female", "woman", "women"), "female"),
    **dict.fromkeys(("m", "male", "man", "men"), "male"),
}


@dataclass(frozen=True)
class Quantity:
    names: tuple[str, ...]
    units: Mapping[str, float]  # each in our unit
    least: float
    most: float
    remedy: str


QUANTITIES = {
    AGE: Quantity(("age",), dict.fromkeys(("", "y", "yr", "yrs", "years"), 1.0), 0, 125, "Give it in years"),
    HEIGHT: Quantity(
        ("height", "body height", "stature"),
        {"": 1.0, "m": 1.0, "cm": 0.01, "mm": 0.001, "in": METRES_PER_INCH, "inches": METRES_PER_INCH},
        0.5,
        2.5,
        "Give it in metres, or put the unit in the column's name, as in height_cm",
    ),
    MASS: Quantity(
        ("mass", "weight", "body mass", "body weight"),
        {"": 1.0, "kg": 1.0, "lb": KG_PER_POUND, "lbs": KG_PER_POUND},
        5,
        500,
        "Give it in kilograms, or put the unit in the column's name, as in mass_lb",
    ),
    BMI: Quantity(("bmi",), {"": 1.0, "kgm2": 1.0}, 5, 150, "Give it in kg/m²"),
}


@dataclass(frozen=True, eq=False)
class People:
    """For the sheet's chosen rows."""

    sex: Factor | None
    traits: Mapping[str, Floats]
    columns: frozenset[int]  # those that all this came from


def read_people(sheet: Sheet) -> People:
    person, traits, columns = sheet.people(), {}, set()
    for trait, quantity in QUANTITIES.items():
        if found := _find(sheet, quantity):
            columns.add(found[0])
            values = sheet.table.parsed(found[0], _parser(sheet, trait, found[1]))
            traits[trait] = _filled_in(np.array(values, float)[sheet.rows], person)
    if HEIGHT in traits and MASS in traits:
        given = traits.get(BMI, np.full(len(sheet.rows), np.nan))
        traits[BMI] = np.where(np.isnan(given), traits[MASS] / traits[HEIGHT] ** 2, given)
    column = sheet.table.find("sex", "gender")
    sex = None if column is None else _sex(sheet, column, person)
    known = {trait: values for trait, values in traits.items() if np.isfinite(values).any()}
    return People(sex, known, frozenset(columns if column is None else columns | {column}))


def _find(sheet: Sheet, quantity: Quantity) -> tuple[int, str] | None:
    """The column, and the unit that its name or the row under it gives."""
    for unit in quantity.units:
        if (column := sheet.table.find(*(name + unit for name in quantity.names))) is not None:
            return column, unit or key(sheet.table.units[column])
    return None


def _parser(sheet: Sheet, trait: str, column_unit: str) -> Callable[[str], float]:
    quantity = QUANTITIES[trait]

    def parse(cell: str) -> float:
        number = cell.lower().rstrip(ascii_lowercase)
        unit = cell.lower().removeprefix(number)
        try:
            if trait == HEIGHT and not column_unit:
                return parse_height_m(cell)
            value = to_number(number, sheet.table.decimal) * quantity.units[unit or column_unit]
        except (InputError, KeyError, ValueError):
            value = np.nan
        if not quantity.least <= value <= quantity.most:
            raise ValueError(f"cannot be a person's {quantity.names[0]}. {quantity.remedy}")
        return value

    return parse


def _filled_in(values: Floats, person: Factor) -> Floats:
    """People often write these on a person's first row alone."""
    of_person = np.full(len(person.levels), np.nan)
    known = np.flatnonzero(np.isfinite(values))[::-1]
    of_person[person.index[known]] = values[known]
    return np.where(np.isnan(values), of_person[person.index], values)


def _sex(sheet: Sheet, column: int, person: Factor) -> Factor:
    of_person: dict[int, str] = {}
    for row, who, cell in zip(sheet.rows, person.index, sheet.names(column), strict=True):
        sex = SEXES.get(cell.casefold(), cell)
        if cell.lower() not in UNKNOWN and of_person.setdefault(who, sex) != sex:
            problem = (
                f"differs from an earlier row of {person.levels[who]}. Give each person an ID of their own"
            )
            raise sheet.table.error(row, column, problem)
    return Factor.of([of_person.get(who) for who in person.index])
