"""Whom a recording showed, and which of them was measured, as boxes in an outline of the picture.

The report holds no picture of anyone: whether to keep those is the clinic's choice.
"""

from dataclasses import dataclass

import numpy as np

from kinectgait.core.skeleton import Skeleton

MAX_DRAWN = 6
NEAR_S = 0.3  # someone who was last seen longer ago is not in that picture


@dataclass(frozen=True)
class Box:
    number: int
    measured: bool
    left_px: float
    top_px: float
    width_px: float
    height_px: float


@dataclass(frozen=True)
class Scene:
    time_s: float
    size_px: tuple[int, int]
    boxes: tuple[Box, ...]  # the measured person's is the last, to be drawn on top
    count: int  # of everyone in the recording


def scene_of(skeleton: Skeleton | None) -> Scene | None:
    """When the most people are in view, and the walker is largest. None if there was only the walker."""
    people = skeleton.people if skeleton else ()
    measured = next((person for person in people if person.measured and len(person.time_s)), None)
    if skeleton is None or skeleton.camera is None or measured is None or len(people) < 2:
        return None
    others = sorted((p for p in people if not p.measured and len(p.time_s)), key=lambda p: -len(p.time_s))
    drawn, time_s = [*others[: MAX_DRAWN - 1], measured], measured.time_s
    rows = [person.time_s.searchsorted(time_s).clip(0, len(person.time_s) - 1) for person in drawn]
    there = np.array(
        [
            (abs(person.time_s[own] - time_s) < NEAR_S) & np.isfinite(person.box_px[own]).all(1)
            for person, own in zip(drawn, rows, strict=True)
        ]
    )
    crowds = there.sum(0) * there[-1]
    heights_px = np.nan_to_num(measured.box_px[:, 3] - measured.box_px[:, 1])
    at, boxes = int(np.lexsort((heights_px, crowds))[-1]), []
    for person, own, seen in zip(drawn, rows, there, strict=True):
        if seen[at]:
            left, top, right, bottom = person.box_px[own[at]].tolist()
            boxes.append(Box(person.number, person.measured, left, top, right - left, bottom - top))
    lens = skeleton.camera.lens
    return (
        Scene(float(time_s[at]), (lens.width, lens.height), tuple(boxes), len(people)) if crowds[at] else None
    )
