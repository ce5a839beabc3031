"""Each pass's footprints from above, as shapes for the page to draw to scale."""

import math
from dataclasses import dataclass, replace

from kinectgait.gait.walk import Pass, Step, Walk

MAX_PASSES = 4
MAX_LENGTH_M = 8.0  # of a pass, beyond which the prints get too small to read
MIN_LENGTH_M = 3.0
MIN_WHOLE_LENGTH_M = 4.7  # so that short passes share a scale
MIN_LABEL_GAP = 0.035  # of the drawing's length, between two numbers on one side
ROOM_M = (0.12, 0.4, 0.24)  # behind the first heel, ahead of the last, and to each side


@dataclass(frozen=True)
class Footprint:
    index: int  # among the walk's steps
    step: Step
    along_m: float  # of the heel, from the pass's first
    left_m: float
    labelled: bool = False  # with its step's length


@dataclass(frozen=True)
class Trail:
    walked: Pass
    prints: tuple[Footprint, ...]
    shortened: bool
    box_m: tuple[float, float, float, float]  # the drawing's start, leftmost edge, length and width


def trails(walk: Walk) -> list[Trail]:
    """The first few passes that have footprints, each turned to run from left to right, on one scale."""
    placed: list[tuple[Pass, list[Footprint]]] = []
    for walked in walk.passes:
        if len(placed) < MAX_PASSES and len(places := _places(walk, walked)) > 1:
            placed.append((walked, places))
    reach_m = max((one.along_m for _, places in placed for one in places), default=0)
    length_m = min(max(reach_m, MIN_LENGTH_M), MAX_LENGTH_M)
    return [_trail(walked, places, length_m) for walked, places in placed]


def whole_trails(walk: Walk) -> list[Trail]:
    """Every footprint of every pass, for a page on which any step can be chosen."""
    return [
        _trail(walked, places, max(MIN_WHOLE_LENGTH_M, *(one.along_m for one in places)))
        for walked in walk.passes
        if (places := _places(walk, walked))
    ]


def _places(walk: Walk, walked: Pass) -> list[Footprint]:
    if walked.heading_deg is None:
        return []
    cos, sin = math.cos(math.radians(walked.heading_deg)), math.sin(math.radians(walked.heading_deg))
    turned = [
        (index, step, x * cos + y * sin, y * cos - x * sin)
        for index, step in enumerate(walk.steps)
        if step.pass_number == walked.number
        and (x := step.heel_x_m) is not None
        and (y := step.heel_y_m) is not None
    ]
    start_m = min((along for _, _, along, _ in turned), default=0)
    # With no measured width, a print's sideways place would be the tracker's guess.
    has_width = any(step.step_width_m is not None for _, step, _, _ in turned)
    return [
        Footprint(index, step, along - start_m, left if has_width else 0.07 if step.side == "left" else -0.07)
        for index, step, along, left in turned
    ]


def _trail(walked: Pass, places: list[Footprint], length_m: float) -> Trail:
    prints, labelled_m = [], {"left": -math.inf, "right": -math.inf}
    for place in places:
        step, along_m = place.step, place.along_m
        if along_m <= length_m:
            has_room = abs(along_m - labelled_m[step.side]) > MIN_LABEL_GAP * length_m
            labelled = has_room and step.step_length_m is not None
            labelled_m[step.side] = along_m if labelled else labelled_m[step.side]
            prints.append(replace(place, labelled=labelled))
    behind_m, ahead_m, beside_m = ROOM_M
    lefts_m = [footprint.left_m for footprint in prints]
    width_m = max(lefts_m) - min(lefts_m) + 2 * beside_m
    box_m = (-behind_m, max(lefts_m) + beside_m, behind_m + length_m + ahead_m, width_m)
    return Trail(walked, tuple(prints), len(prints) < len(places), box_m)
