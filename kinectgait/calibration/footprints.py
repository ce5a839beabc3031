"""Footprints measured with a tape."""

import math
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from kinectgait.calibration.tape_table import lengths_m, read_tape_table, required_lengths_m
from kinectgait.core.arrays import Floats
from kinectgait.core.errors import InputError
from kinectgait.core.skeleton import SIDES, Side
from kinectgait.core.tables.cells import key

MIN_FOOTPRINTS = 3
USUAL_STEPS_M = (0.02, 1.5)  # a median outside these means a wrong unit
SPELLINGS: dict[str, Side] = {name: side for side in SIDES for name in (side, side[0], f"{side}foot")}


@dataclass(frozen=True)
class Footprint:
    """A heel's mark, and the step that ends at it if the other foot's mark before it was measured."""

    line: int
    side: Side
    along_m: float  # increasing as the person walked
    step_length_m: float | None
    step_width_m: float | None


def read_footprints(path: Path) -> list[Footprint]:
    """In the order walked. The rows are in that order too, at least among those of each foot."""
    table = read_tape_table(path)
    column = table.require("side", "foot")
    sides = table.parsed(column, _side)
    if None in sides:
        raise table.error(sides.index(None), column, "names no foot. Write left or right")
    along_m, across_m = required_lengths_m(table, "along", "cm"), lengths_m(table, "across")
    is_left = np.array([side == "left" for side in sides], bool)
    if len(table) < MIN_FOOTPRINTS or is_left.all() or not is_left.any():
        raise InputError(
            f"{path.name} needs at least {MIN_FOOTPRINTS} footprints, of both feet. Add a row for each."
        )
    if sum(np.sign(np.diff(along_m[foot])).sum() for foot in (is_left, ~is_left)) < 0:
        along_m = -along_m  # walked toward the tape's zero
    # In a shuffle a foot can land behind the other, so rows that alternate are left in their order.
    in_order = np.all(is_left[1:] != is_left[:-1]) and np.all(along_m[2:] > along_m[:-2])
    order = (np.arange(len(table)) if in_order else np.argsort(along_m, kind="stable")).tolist()
    _check_unit(path, along_m[order])
    for before, row in pairwise(order):
        if is_left[before] == is_left[row] and along_m[before] == along_m[row]:
            raise InputError(
                f"{path.name}, line {table.line(row)}: this footprint is listed twice. Remove one."
            )
    outward_m = _outward_m(across_m, is_left)
    prints = []
    for before, row in pairwise([order[0], *order]):
        length_m, width_m = float(along_m[row] - along_m[before]), float(outward_m[row] + outward_m[before])
        is_step = is_left[row] != is_left[before] and length_m < USUAL_STEPS_M[1]
        step = (length_m, None if math.isnan(width_m) else width_m) if is_step else (None, None)
        prints.append(
            Footprint(table.line(row), "left" if is_left[row] else "right", float(along_m[row]), *step)
        )
    return prints


def _side(text: str) -> Side:
    if key(text) not in SPELLINGS:
        raise ValueError("is neither left nor right. Write left or right, or L or R")
    return SPELLINGS[key(text)]


def _check_unit(path: Path, along_m: Floats) -> None:
    usual_m = float(np.median(along_m[2:] - along_m[:-2])) / 2
    if not USUAL_STEPS_M[0] <= usual_m <= USUAL_STEPS_M[1]:
        raise InputError(
            f"The footprints in {path.name} are about {100 * usual_m:.3g} cm apart, which is no step. "
            "along_cm is each heel's place on the tape, in centimetres."
        )


def _outward_m(across_m: Floats | None, is_left: np.ndarray) -> Floats:
    """Toward each foot's own side, whichever way the tape was read across."""
    if across_m is None:
        return np.full(len(is_left), np.nan)
    outward_m = np.where(is_left, across_m, -across_m)
    return -outward_m if np.nansum(outward_m[1:] + outward_m[:-1]) < 0 else outward_m
