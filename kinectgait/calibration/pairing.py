"""Which detected footfall left which footprint, when the tape's zero could be anywhere."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from kinectgait.calibration.footprints import Footprint
from kinectgait.core.arrays import Floats
from kinectgait.core.skeleton import Side
from kinectgait.gait.walk import Step, Walk

MIN_STEPS = 2
REACH = 0.8  # of a usual step: a footfall further than this from a print of its foot did not leave it
# A pairing earns, for each step, the log of how much closer it fits than `POOR_FIT` of a usual step. So
# both its length and its fit count. The fit is taken after scaling: a wrong scale is for the check to show.
POOR_FIT, BEST_FIT_M = 0.12, 0.007
CLOSE_SCORE = 1.5
STARTS = 4  # one of the first footprints, or one of the first footfalls, has a partner


@dataclass(frozen=True)
class Pairing:
    pass_number: int
    footfalls: tuple[Step, ...]  # all of the pass that have a place
    partners: tuple[tuple[int, int], ...]  # indices of a footfall and of its footprint, both rising
    score: float


def pair_up(walk: Walk, prints: Sequence[Footprint], pass_number: int | None = None) -> list[Pairing]:
    """The ways to pair one pass with the tape, best first, no two of which share a pair."""
    found = [
        pairing
        for walked in walk.passes
        if walked.heading_deg is not None and pass_number in (None, walked.number)
        for pairing in _pairings(walk, walked.number, math.radians(walked.heading_deg), prints)
    ]
    kept, taken = [], set[tuple[int, tuple[int, int]]]()
    for pairing in sorted(found, key=lambda pairing: -pairing.score):
        pairs = {(pairing.pass_number, pair) for pair in pairing.partners}
        if not pairs & taken:
            kept.append(pairing)
            taken |= pairs
    return kept


def _pairings(walk: Walk, number: int, heading_rad: float, prints: Sequence[Footprint]) -> Iterator[Pairing]:
    placed = [
        (step, step.heel_x_m * math.cos(heading_rad) + step.heel_y_m * math.sin(heading_rad))
        for step in walk.steps
        if step.pass_number == number and step.heel_x_m is not None and step.heel_y_m is not None
    ]
    if not placed:
        return
    footfalls = tuple(step for step, _ in placed)
    onward = math.copysign(1, placed[-1][1] - placed[0][1])
    places = [(step.side, onward * along_m) for step, along_m in placed]
    usual_m = float(np.median([b.along_m - a.along_m for a, b in zip(prints, prints[2:], strict=False)])) / 2
    followed = set[tuple[int, int]]()  # or the tail of a pairing could win by leaving out its worst steps
    for i, j in np.ndindex(len(places), len(prints)):
        if min(i, j) < STARTS and places[i][0] == prints[j].side and (i, j) not in followed:
            partners = _follow(places, prints, (i, j), REACH * usual_m)
            followed.update(partners)
            steps = [(footfalls[a].step_length_m, prints[b].step_length_m) for a, b in compared(partners)]
            if sum(None not in lengths for lengths in steps) >= MIN_STEPS:
                seen_m, taped_m = np.transpose([(places[a][1], prints[b].along_m) for a, b in partners])
                yield Pairing(number, footfalls, partners, _score(seen_m, taped_m, usual_m))


def compared(partners: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    """The pairs that end a step: the footfall before left the footprint before."""
    return [(i, j) for before, (i, j) in pairwise(partners) if before == (i - 1, j - 1)]


def _follow(
    places: list[tuple[Side, float]], prints: Sequence[Footprint], start: tuple[int, int], reach_m: float
) -> tuple[tuple[int, int], ...]:
    """Each footfall is looked for from the last pair, so that errors do not add up along the tape."""
    partners = [start]
    for i in range(start[0] + 1, len(places)):
        (last_i, last_j), (side, along_m) = partners[-1], places[i]
        expected_m = prints[last_j].along_m + along_m - places[last_i][1]
        if expected_m > prints[-1].along_m + reach_m:
            break
        near = []
        for j in range(last_j + 1, len(prints)):
            if prints[j].along_m > expected_m + reach_m:
                break
            if prints[j].side == side and prints[j].along_m >= expected_m - reach_m:
                near.append((abs(prints[j].along_m - expected_m), j))
        if near:
            partners.append((i, min(near)[1]))
    return tuple(partners)


def _score(seen_m: Floats, taped_m: Floats, usual_m: float) -> float:
    # Medians and a cap, so that one badly placed foot does not decide.
    first, second = np.triu_indices(len(seen_m), 1)
    slopes = (seen_m[second] - seen_m[first]) / np.maximum(taped_m[second] - taped_m[first], 1e-3)
    shifted_m = seen_m - np.median(slopes) * taped_m
    off_m, free = np.minimum(abs(shifted_m - np.median(shifted_m)), POOR_FIT * usual_m / 2), len(seen_m) - 2
    fit_m = math.hypot(math.sqrt(off_m @ off_m / free), BEST_FIT_M)
    return free * math.log1p(POOR_FIT * usual_m / fit_m)
