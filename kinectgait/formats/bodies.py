"""Choosing the walker among a file's bodies, and joining the IDs that a tracker gives one person."""

from dataclasses import dataclass, replace

import numpy as np

from kinectgait.core.arrays import Floats, Ints
from kinectgait.core.errors import InputError
from kinectgait.core.notice import Notice
from kinectgait.formats.landmarks import FOOT
from kinectgait.formats.points import Points, median_length

MAX_BODIES = 1000
REACH_M, REACH_M_S = 0.5, 2.0  # how far someone can be from where they were lost
SIZE_TOLERANCE = 0.08
PACE_S = 0.3  # movement is taken over this long, so that jitter adds little
JITTER_M = 0.05


@dataclass(frozen=True, eq=False)
class _Track:
    rows: Ints  # in order of time
    start_s: float
    end_s: float
    first_m: Floats
    last_m: Floats
    shank_m: float  # NaN without knees
    moved_m: float  # by the feet


def choose_walker(points: Points, person: int | None) -> Points:
    """The walker's points: a row for each time, NaN where absent. People count from 1 as they appear."""
    people = [] if points.body is None else _people(_tracks(points, points.body))
    if person is not None and not 1 <= person <= max(len(people), 1):
        raise InputError(f"There is no person {person} in {points.name}, which has {max(len(people), 1)}.")
    if points.body is None or not people or (points.body == points.body[0]).all():
        return _checked_alone(points)
    number = person or 1 + int(np.argmax([sum(track.moved_m for track in tracks) for tracks in people]))
    own = np.zeros(len(points.time_s), bool)
    own[np.concatenate([track.rows for track in people[number - 1]])] = True
    kept = own | ~np.isin(points.time_s, points.time_s[own])
    walker = replace(points, position=np.where(own[:, None, None], points.position, np.nan)).rows(kept)
    walker = walker.rows(np.argsort(walker.time_s, kind="stable"))
    if len(people) == 1 or person:
        return walker
    message = (
        f"The file holds {len(people)} people. Person {number}, whose feet move most, was measured. "
        "Choose another with --person; they are counted as they appear."
    )
    return walker.noting(Notice("several_walkers", message))


def _checked_alone(points: Points) -> Points:
    """Refuse a file whose rows hold two people, with no column that tells them apart."""
    apart_m = np.nan_to_num(np.linalg.norm(np.diff(points.position[:, 0], axis=0), axis=1))
    if np.sum((np.diff(points.time_s) == 0) & (apart_m > REACH_M / 2)) > len(points.time_s) / 20:
        raise InputError(
            f"{points.name} has rows with the same time and different people. Add a body_id column."
        )
    return points


def _tracks(points: Points, body: Ints) -> list[_Track]:
    feet = [at for at, label in enumerate(points.labels) if label.startswith(FOOT)]
    seen = np.flatnonzero(np.isfinite(points.position[:, feet]).any((1, 2)) & np.isfinite(points.time_s))
    seen = seen[np.lexsort((points.time_s[seen], body[seen]))]
    groups = np.split(seen, np.flatnonzero(np.diff(body[seen])) + 1) if len(seen) else []
    if len(groups) > MAX_BODIES:
        raise InputError(f"{points.name} has more than {MAX_BODIES:,} bodies. Split it into shorter files.")
    return sorted((_track(points, rows, feet) for rows in groups), key=lambda track: track.start_s)


def _track(points: Points, rows: Ints, feet: list[int]) -> _Track:
    time_s, position_m = points.time_s[rows], points.position[rows]
    paced = np.unique((time_s - time_s[0]) // PACE_S, return_index=True)[1]
    moves_m = np.linalg.norm(np.diff(position_m[paced][:, feet], axis=0), axis=-1)
    named = dict(zip(points.labels, position_m.swapaxes(0, 1), strict=True))
    has_shank = {"knee_left", "ankle_left"} <= named.keys()
    return _Track(
        rows,
        float(time_s[0]),
        float(time_s[-1]),
        np.nanmean(position_m[0], 0),
        np.nanmean(position_m[-1], 0),
        median_length(named["knee_left"] - named["ankle_left"]) if has_shank else np.nan,
        float(moves_m[moves_m > JITTER_M].sum()),
    )


def _people(tracks: list[_Track]) -> list[list[_Track]]:
    people: list[list[_Track]] = []
    for track in tracks:
        lost = [person for person in people if _continues(person[-1], track)]
        if lost:
            min(lost, key=lambda person: np.linalg.norm(track.first_m - person[-1].last_m)).append(track)
        else:
            people.append([track])
    return people


def _continues(earlier: _Track, later: _Track) -> bool:
    gap_s = later.start_s - earlier.end_s
    if gap_s <= 0 or abs(later.shank_m - earlier.shank_m) > SIZE_TOLERANCE * earlier.shank_m:
        return False
    return bool(np.linalg.norm(later.first_m - earlier.last_m) <= REACH_M + REACH_M_S * gap_s)
