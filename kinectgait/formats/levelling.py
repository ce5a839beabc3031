"""The vertical and the floor, from a skeleton alone.

On average the legs are upright, and at every moment some part of a foot is on the floor.
"""

import math
from itertools import product

import numpy as np

from kinectgait.core.arrays import Floats, unit
from kinectgait.core.skeleton import SIDES, Skeleton

AXES = np.vstack([np.eye(3), -np.eye(3)])
RESTING_M = {"heel": 0.02, "toe": 0.02, "ankle": 0.07}  # above the floor, in a flat foot
RESTING_PERCENTILE = 20
UPRIGHT_SHARE = 0.9  # of the legs' full reach; sitting and squatting fall short of it
LEAN_SD_RAD = 0.05  # how far legs can be from upright, on average
MIN_SCATTER_M = 0.002
PATCH_M = 0.3
ITERATIONS = 12
OWN_FLOOR_M = 0.06  # a file's zero that is this near to the feet's floor is the floor


def find_up(skeleton: Skeleton, level_within_deg: float) -> Floats:
    """The vertical, in the skeleton's axes. An axis within `level_within_deg` of it is taken as exact."""
    feet_m = _feet(skeleton)[0]
    legs = _upright_legs(skeleton, ("hip", "shoulder"))
    if legs is None:
        # A walker's shanks lean forward by some 15° on average, so they can only choose among the axes.
        shanks = _upright_legs(skeleton, ("knee",))
        return _axis_feet_rest_on(feet_m) if shanks is None else AXES[np.argmax(AXES @ shanks[1])]
    tops_m, legs_up = legs
    fitted = legs_up
    for _ in range(ITERATIONS):
        fitted = _refit(feet_m, tops_m, fitted, legs_up)
    nearest = AXES[np.argmax(AXES @ fitted)]
    return nearest if nearest @ fitted >= math.cos(math.radians(level_within_deg)) else fitted


def floor_level_m(skeleton: Skeleton, up: Floats) -> float:
    """Where the floor lies along `up`."""
    feet_m, resting_m = _feet(skeleton)
    levels_m = np.nanpercentile(feet_m @ up, RESTING_PERCENTILE, axis=0) - resting_m
    level_m = float(np.mean(np.sort(levels_m)[:2]))
    return 0.0 if abs(up).max() == 1 and abs(level_m) < OWN_FLOOR_M else level_m


def _feet(skeleton: Skeleton) -> tuple[Floats, Floats]:
    """(frames, parts, 3) of the parts that were ever seen, and their resting heights."""
    parts = [
        (part, side) for part in RESTING_M for side in SIDES if np.isfinite(skeleton.joint(part, side)).any()
    ]
    feet_m = np.stack([skeleton.joint(*part) for part in parts], 1)
    return feet_m[np.isfinite(feet_m).any((1, 2))], np.array([RESTING_M[part] for part, _ in parts])


def _upright_legs(skeleton: Skeleton, tops: tuple[str, ...]) -> tuple[Floats, Floats] | None:
    """The tops of the legs in the frames where they are stretched, and their usual direction."""
    for top, bottom in product(tops, ("ankle", "heel", "toe")):
        legs_m = skeleton.mid(top) - skeleton.mid(bottom)
        reach_m = np.linalg.norm(legs_m, axis=1)
        if (reach_m > 0).any():
            upright = reach_m >= UPRIGHT_SHARE * np.nanpercentile(reach_m, 90)
            up = unit(np.median(legs_m[upright], 0))
            return (skeleton.mid(top)[upright], up) if up.any() else None
    return None


def _axis_feet_rest_on(feet_m: Floats) -> Floats:
    """The vertical axis from feet alone: the one along which they spend most time at their lowest."""
    low, middle, high = np.nanpercentile(feet_m @ AXES.T, [5, 40, 98], axis=0)
    return np.asarray(
        AXES[np.argmin((middle - low + MIN_SCATTER_M).sum(0) / (high - low + MIN_SCATTER_M).sum(0))]
    )


def _refit(feet_m: Floats, tops_m: Floats, up: Floats, legs_up: Floats) -> Floats:
    """A better vertical: the one that keeps the feet and the hips level as the person travels.

    The legs' mean direction is a prior, which decides where there is no travel.
    """
    height_m = feet_m @ up
    height_m -= np.nanpercentile(height_m, RESTING_PERCENTILE, axis=0)
    lowest = np.arange(len(feet_m)), np.nanargmin(height_m, 1)
    level = np.linalg.svd(up[None])[2][1:]
    equations = (
        _slope_equations(feet_m[lowest] @ level.T, height_m[lowest])
        + _slope_equations(tops_m @ level.T, tops_m @ up)
        + np.c_[np.eye(2), -level @ legs_up] / LEAN_SD_RAD**2
    )
    return unit(up - np.linalg.solve(equations[:, :2], equations[:, 2]) @ level)


def _slope_equations(place_m: Floats, height_m: Floats) -> Floats:
    """(2, 3): the normal equations of a robust plane through these heights, weighted by their scatter."""
    # Each patch of floor has one vote, so that a long sit or stand does not outweigh the walk.
    _, patch, visits = np.unique(place_m // PATCH_M @ [1, 1j], return_inverse=True, return_counts=True)
    votes = 1 / np.maximum(visits[patch], np.median(visits))
    off_m = height_m - _weighted_median(height_m, votes)
    scatter_m = max(1.5 * _weighted_median(abs(off_m), votes), MIN_SCATTER_M)
    weights = votes / (1 + (off_m / (2 * scatter_m)) ** 2)
    weights /= weights.sum()
    place_m = place_m - weights @ place_m
    # A tracker's errors in height last for whole steps, so more frames do not count as more evidence.
    return np.asarray(place_m.T * weights @ np.c_[place_m, off_m] / scatter_m**2)


def _weighted_median(values: Floats, weights: Floats) -> float:
    order = np.argsort(values)
    return float(values[order[np.searchsorted(np.cumsum(weights[order]), weights.sum() / 2)]])
