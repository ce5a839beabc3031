"""One person's landmarks in metres, still in the file's own axes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.errors import InputError, NoWalkError
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import SIDES
from kinectgait.core.tables.clock import in_order
from kinectgait.formats.bodies import choose_walker
from kinectgait.formats.landmarks import FOOT, Maker, find_people
from kinectgait.formats.points import MAX_ROWS, Points, median_length

METRIC_M = {"m": 1.0, "cm": 0.01, "mm": 0.001}
IMPERIAL_M = {"in": 0.0254, "inch": 0.0254, "inches": 0.0254, "ft": 0.3048}
# An adult's sizes. They only choose among units that are ten times apart.
SEGMENTS_M = (
    ("knee", "ankle", 0.41),
    ("hip", "knee", 0.42),
    ("asis", "heel", 0.93),
    ("knee_centre", "ankle_centre", 0.41),
    ("knee", "heel", 0.46),
    ("heel", "outer_toe", 0.18),
    ("heel", "toe", 0.21),
    ("ankle", "toe", 0.16),
)
SIZES = (0.35, 1.6)  # of an adult's: from a toddler to a giant
MIN_CONFIDENCE = 0.15
MAX_VALUE = 1e8  # in any unit; programs write huge numbers for "unseen"
MAX_DISTANCE_M = 1e4
FLAT_M = 0.005
ON_FLOOR_M = 0.15  # the usual height of a foot's landmarks is less

# Their codes are those that `gait` gives plain video, whose advice would not fit a file.
PIXELS = Notice(
    "no_scale",
    "The positions are in pixels, or in no known unit, so lengths and speeds are empty. Export them in "
    "metres, with the unit stated and the height counted upward, or analyse the video itself with --height.",
)
PLANAR = Notice(
    "no_sideways_measures",
    "The file is flat: nothing moves along one of its axes. Step width, lean, sway and arm spread are "
    "therefore empty, and the rest holds only for a walk seen squarely from the side.",
)


@dataclass(frozen=True, eq=False)
class Subject:
    maker: Maker
    time_s: Floats  # increasing, from the file's first row
    landmarks_m: Mapping[str, Floats]  # (frames, 3) each
    confidence: Mapping[str, Floats]  # (frames,) each; empty if the file gives none
    notices: tuple[Notice, ...]
    flat_axis: int | None = None  # the one along which nothing ever moves, in a file made from one picture
    scaled: bool = True  # False for pixels, which are then sized as for an adult
    sides_in_doubt: bool = False  # the whole body changed sides on the way, so its labels prove nothing

    @property
    def is_2d(self) -> bool:
        return self.flat_axis is not None


def find_subject(points: Points, person: int | None) -> Subject:
    if len(points.time_s) > MAX_ROWS:
        raise InputError(f"{points.name} has more than {MAX_ROWS:,} frames. Split it into shorter files.")
    maker, named = _named(points)
    size = _size(named)
    flat_axis = _flat_axis(named.position / size)
    unit_m = _unit_m(named, size, flat_axis)
    named = replace(named, position=named.position * (unit_m or 1 / size))
    named.position[(abs(named.position) > MAX_DISTANCE_M).any(-1)] = np.nan
    walker = choose_walker(named, person)
    rows, notices = in_order(walker.time_s, points.name)
    walker = walker.rows(rows)
    confidence = (
        {} if walker.confidence is None else dict(zip(walker.labels, walker.confidence.T, strict=True))
    )
    landmarks_m = dict(zip(walker.labels, walker.position.swapaxes(0, 1), strict=True))
    notices = (*walker.notices, *notices)
    if unit_m is None:
        notices += (PIXELS,)
    if flat_axis is not None:
        notices += (PLANAR,)
    time_s = walker.time_s - walker.time_s[0]
    return Subject(maker, time_s, landmarks_m, confidence, notices, flat_axis, unit_m is not None)


def _named(points: Points) -> tuple[Maker, Points]:
    """Only the landmarks, under our names. Each of a laboratory's subjects becomes a body."""
    people = find_people(points.labels)
    if not people:
        shown = ", ".join("".join(filter(str.isprintable, label[:30])) for label in points.labels[:6])
        raise InputError(
            f"{points.name} has no joints or markers of both feet under names that are known; it begins with "
            f"{shown}. Name them like AnkleLeft or LHEE, or say what they are with --marker-names."
        )
    names = tuple(dict.fromkeys(name for _, found in people for name in found))
    each = [_picked(points, names, found) for _, found in people]
    if len(each) == 1:
        return people[0][0], each[0]
    stacked = each[0].rows(np.tile(np.arange(len(points.time_s)), len(each)))
    body = np.repeat(np.arange(len(each)), len(points.time_s))
    position = np.concatenate([one.position for one in each])
    return people[0][0], replace(stacked, position=position, body=body, confidence=None)


def _picked(points: Points, names: tuple[str, ...], found: Mapping[str, list[int]]) -> Points:
    position = np.full((len(points.time_s), len(names), 3), np.nan)
    confidence = np.ones(position.shape[:2])
    for place, name in enumerate(names):
        seen = {at: _seen(points, at) for at in found.get(name, ())}
        if seen:
            most = max(mask.sum() for mask in seen.values())
            at = next(at for at, mask in seen.items() if mask.sum() >= most / 2)
            position[seen[at], place] = points.position[seen[at], at]
            confidence[:, place] = 1 if points.confidence is None else points.confidence[:, at]
    return replace(points, labels=names, position=position, confidence=confidence)


def _seen(points: Points, at: int) -> np.ndarray:
    track = points.position[:, at]
    confident = True if points.confidence is None else points.confidence[:, at] >= MIN_CONFIDENCE
    # Programs write one number, such as 0 or -9999, on every axis for "unseen". A flat file keeps its 0.
    x, y, z = track.T
    coded = ((x == y) & ((y == z) | (z == 0))) | ((x == z) & (y == 0)) | ((y == z) & (x == 0))
    return np.asarray((abs(track) < MAX_VALUE).all(1) & ~coded & confident)


def _flat_axis(position_m: Floats) -> int | None:
    """The axis that a 2D file lacks. Only motion counts, as some give each landmark a fixed depth."""
    moves_m = np.fmax.reduce(position_m, 0) - np.fmin.reduce(position_m, 0)
    still = np.fmax.reduce(moves_m, 0) < FLAT_M
    return int(still.argmax()) if still.sum() == 1 else None


def _unit_m(points: Points, size: float, flat_axis: int | None) -> float | None:
    """Metres per unit; None for pixels. Body size decides, as stated units are often wrong, bar inches."""
    stated = points.unit.lower().strip("()[] ")
    if stated.startswith(("px", "pix")):
        return None
    units_m = [IMPERIAL_M[stated], *METRIC_M.values()] if stated in IMPERIAL_M else METRIC_M.values()
    unit_m = next((unit_m for unit_m in units_m if SIZES[0] <= size * unit_m <= SIZES[1]), None)
    if flat_axis is not None:
        stated_m = (METRIC_M | IMPERIAL_M).get(stated)
        fits = unit_m is not None and stated_m in (None, unit_m)
        return unit_m if fits and not _is_in_pixels(points, size, stated_m is not None) else None
    if unit_m:
        return unit_m
    raise InputError(
        f"The body in {points.name} has no human size in metres, centimetres or millimetres. "
        "Export positions in one of those, not in pixels."
    )


def _is_in_pixels(points: Points, size: float, has_unit: bool) -> bool:
    """Whether a flat file counts downward, as pixels do, or has neither a unit nor its zero on the floor."""
    low_m, high_m = np.nanpercentile(points.position, [5, 95], axis=(0, 1)) / size
    if ((low_m < -ON_FLOOR_M) & (high_m > ON_FLOOR_M)).any():
        return False  # a picture's zero is its corner
    seen = np.isfinite(points.position).any((0, 2))
    on_foot = np.array([label.startswith(FOOT) for label in points.labels])[seen]
    places_m = np.nanmedian(points.position[:, seen], 0) / size
    if on_foot.all():
        return not has_unit
    up_m = places_m[~on_foot].mean(0) - places_m[on_foot].mean(0)
    axis = abs(up_m).argmax()
    return bool(up_m[axis] < 0 or not (has_unit or abs(places_m[on_foot, axis].mean()) < ON_FLOOR_M))


def _size(points: Points) -> float:
    """The body's size in the file's unit, over an adult's in metres."""
    track = dict(zip(points.labels, points.position.swapaxes(0, 1), strict=True))
    pairs = [(f"{a}_{side}", f"{b}_{side}", usual_m) for a, b, usual_m in SEGMENTS_M for side in SIDES]
    spans = [
        median_length(track[a] - track[b]) / usual_m for a, b, usual_m in pairs if {a, b} <= track.keys()
    ]
    if not spans:
        raise InputError(f"{points.name} has only one point on each leg. Export the hips, or heels and toes.")
    sizes = [span for span in spans if span > 0]
    if not sizes:
        raise NoWalkError(f"Nobody's legs were tracked in {points.name}. Record with the whole body in view.")
    return float(np.median(sizes))
