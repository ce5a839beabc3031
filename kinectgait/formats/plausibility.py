"""Cleaning marker trajectories: outliers, frozen samples and swapped labels.

A body holds together, does not stop dead or jump, and keeps its left leg under its left hip and its toes
ahead of its heels. Samples that break the first two rules are dropped. Labels that break the last are
exchanged back. Nothing here depends on the file's axes, which are not yet known.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from kinectgait.core.arrays import Floats, Mask, runs, unit
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import OTHER, SIDES
from kinectgait.core.tables.clock import usual_step
from kinectgait.core.viterbi import cheapest_states
from kinectgait.formats.subject import Subject

Tracks = dict[str, Floats]

MAX_RADIUS_M = 2.0  # from the middle of a body's landmarks
MOVING_M_S = 0.1  # nobody goes from this to a dead stop within a frame
JUMP_M = 0.08  # more than a tracker's jitter
CLEAR_RATIO = 3.0  # a jump is this many times what the motion around it explains
MIN_FREEZE_S = 0.1  # shorter repeats come from a log that is written faster than the tracker runs
MAX_PREDICTION_S = 0.15  # across a longer gap, motion no longer says which label is which
MARGIN_M = 0.02  # feet can cross by this much, so a label is believed until it is further out
EVIDENCE_S = 0.5  # a label that is out of place for this long outweighs a jump of the same size
MIN_TRACKER_EXCHANGE_S = 0.7  # a body tracker mixes the limbs up for moments, which `gait` deals with
# Each pair of landmarks lies the same way round as the first of these that the file has.
PELVIS = ("asis", "hip", "trochanter", "psis", "hip_centre")
KNEE, ANKLE = ("knee", "knee_centre", *PELVIS), ("ankle", "ankle_centre")
ATTACHED_TO = {
    **{part: PELVIS[:at] for at, part in enumerate(PELVIS)},
    **dict.fromkeys(("knee", "knee_centre"), PELVIS),
    **dict.fromkeys(("inner_knee", *ANKLE), KNEE),
    **dict.fromkeys(("inner_ankle", "heel"), (*ANKLE, *KNEE)),
    **dict.fromkeys(("toe", "inner_toe", "outer_toe"), (*ANKLE, "heel", *KNEE)),
    "shoulder": PELVIS,
    **dict.fromkeys(("elbow", "inner_elbow", "wrist", "inner_wrist"), ("shoulder", *PELVIS)),
}
LEFT_RIGHT = "left and right"


def clean_markers(subject: Subject) -> Subject:
    time_s, tracks = subject.time_s, _without_outliers(dict(subject.landmarks_m))
    if len(time_s) < 3:
        return subject
    notices = list(_drop_frozen(time_s, tracks))
    confidence = dict(subject.confidence)
    exchanged: dict[str, Mask] = {}
    in_doubt = False
    for what, first, second, direction in _pairs(subject, tracks):
        frames = _swapped_frames(time_s, tracks[first] - tracks[second], direction)
        for run in runs(frames) if subject.maker != "markers" else ():
            frames[run] = np.ptp(time_s[run]) >= MIN_TRACKER_EXCHANGE_S
        if frames.any():
            exchanged[what] = exchanged.get(what, frames) | frames
            in_doubt |= what == LEFT_RIGHT and not direction.any()
            for values in filter(None, (tracks, confidence)):
                values[first][frames], values[second][frames] = values[second][frames], values[first][frames]
    notices += [_exchange_notice(what, time_s, frames) for what, frames in exchanged.items()]
    subject = replace(subject, landmarks_m=tracks, confidence=confidence, sides_in_doubt=in_doubt)
    return replace(subject, notices=(*subject.notices, *notices))


def _without_outliers(tracks: Tracks) -> Tracks:
    """The tracks without samples far from the rest of the body, such as codes for "unseen"."""
    ordered = np.sort(np.stack(list(tracks.values())), 0)  # NaN sorts last
    middle = np.take_along_axis(ordered, np.isfinite(ordered).sum(0, keepdims=True) // 2, 0)[0]
    return {
        name: np.where(_length(track - middle)[:, None] > MAX_RADIUS_M, np.nan, track)
        for name, track in tracks.items()
    }


def _drop_frozen(time_s: Floats, tracks: Tracks) -> Iterator[Notice]:
    """Blank frozen samples: a program that loses a marker or person often repeats the last position."""
    places_m = np.stack(list(tracks.values()))
    moves_m = _length(np.diff(places_m, axis=1, prepend=np.nan))
    seen = np.isfinite(moves_m)
    body_m = np.where(seen.any(0), np.nansum(moves_m, 0) / np.maximum(seen.sum(0), 1), np.nan)
    pose = _frozen(time_s, body_m, whole_body=True)
    lost = np.zeros(len(time_s), bool)
    for track, own_m in zip(tracks.values(), moves_m, strict=True):
        frozen = _frozen(time_s, own_m, whole_body=False)
        for run in runs(frozen):
            # A resting foot also seems to jump when its label goes to another marker, which takes its place.
            frozen[run] = not (_length(places_m[:, run.stop] - track[run.start]) < MARGIN_M).any()
        frozen |= pose
        track[frozen] = np.nan
        lost |= frozen
    for run in runs(lost):
        lost[run] = time_s[run.stop - 1] - time_s[run.start - 1] >= MIN_FREEZE_S
    if lost.any():
        yield Notice(
            "frozen",
            f"The file repeats the same positions {_when(time_s, lost)} while the person was moving, so they "
            "count as not seen. Export it with its gaps left empty.",
        )


def _frozen(time_s: Floats, moves_m: Floats, whole_body: bool) -> Mask:
    """Repeats that end in a jump. A foot may rest, but a whole body cannot start or stop in one frame."""
    frozen = np.zeros(len(time_s), bool)
    moves_m, step_s = np.r_[np.nan_to_num(moves_m, nan=-1), -1, -1], usual_step(time_s)
    for run in runs(moves_m == 0):
        before_m, (jump_m, after_m) = moves_m[run.start - 1], moves_m[run.stop : run.stop + 2]
        abrupt = (
            whole_body and before_m > MOVING_M_S * step_s and (jump_m > MOVING_M_S * step_s or jump_m < 0)
        )
        frozen[run] = abrupt or (before_m > 0 and after_m > 0 and jump_m > max(JUMP_M, CLEAR_RATIO * after_m))
    return frozen


def _pairs(subject: Subject, tracks: Tracks) -> Iterator[tuple[str, str, str, Floats]]:
    """What each pair of labels is called, the two, and the direction from the second to the first.

    Each direction is found when it is asked for, from `tracks` as corrected so far.
    """
    paired = [part for part in ATTACHED_TO if all(_has(tracks, f"{part}_{side}") for side in SIDES)]
    # A Kinect's hips change sides when it takes a back for a front, which `left_right` puts right.
    for part in (part for part in paired if part not in PELVIS or subject.maker not in ("kinect", "azure")):
        above = next((other for other in ATTACHED_TO[part] if other in paired), None)
        known = above is not None and not subject.is_2d  # seen from the side, neither leg is to the left
        across = unit(tracks[f"{above}_left"] - tracks[f"{above}_right"]) if known else np.zeros(3)
        yield LEFT_RIGHT, f"{part}_left", f"{part}_right", across
    for side in SIDES:
        if _has(tracks, f"heel_{side}", f"toe_{side}"):
            ahead = _ahead(subject.time_s, tracks, side, OTHER[side])
            yield f"the {side} heel and toe", f"toe_{side}", f"heel_{side}", ahead


def _ahead(time_s: Floats, tracks: Tracks, side: str, other: str) -> Floats:
    """Where a foot should point: as the pelvis does, or else away from its ankle."""
    for back in (("psis_left", "psis_right"), ("sacrum",)):
        if _has(tracks, "asis_left", "asis_right", *back):
            return unit(_mean(tracks, "asis_left", "asis_right") - _mean(tracks, *back))
    foot = _mean(tracks, f"heel_{side}", f"toe_{side}")
    if _has(tracks, f"ankle_{side}"):
        return unit(foot - tracks[f"ankle_{side}"])
    if not _has(tracks, f"heel_{other}", f"toe_{other}"):
        return np.zeros(3)
    # With feet alone, travel and the other foot must both be against it: people can walk backward.
    later, earlier = (time_s.searchsorted(time_s + shift_s).clip(0, len(time_s) - 1) for shift_s in (1, -1))
    return (unit(foot[later] - foot[earlier]) + unit(tracks[f"toe_{other}"] - tracks[f"heel_{other}"])) / 2


def _swapped_frames(time_s: Floats, apart_m: Floats, direction: Floats) -> Mask:
    """The frames in which two labels are on each other's tracks, so that `apart_m` is reversed.

    An exchange shows as a jump that reversing would remove. `direction` says which side of it is wrong.
    """
    exchanged, seen = np.zeros(len(time_s), bool), np.isfinite(apart_m[:, 0])
    if seen.sum() < 3:
        return exchanged
    along_m = np.nan_to_num(np.sum(apart_m * direction, 1))[seen]
    weight = usual_step(time_s) / EVIDENCE_S
    apart_m, steps_s = apart_m[seen], np.diff(time_s[seen])
    near = np.r_[False, steps_s <= MAX_PREDICTION_S]
    trend_m = np.diff(apart_m[:-1], axis=0) * (near[1:-1] * steps_s[1:] / steps_s[:-1])[:, None]
    expected_m = np.r_[apart_m[:1], apart_m[:1], apart_m[1:-1] + trend_m]
    kept_m, reversed_m = _length(apart_m - expected_m), _length(apart_m + expected_m)
    jumps = near & (kept_m > np.maximum(JUMP_M, CLEAR_RATIO * reversed_m))
    if not jumps.any() and along_m.min() > -MARGIN_M:
        return exchanged
    # The path is found with the jumps undone, so that following them is free.
    undone = np.cumsum(jumps) % 2 == 1
    cost = (along_m + MARGIN_M) * weight * np.where(undone, -1, 1)
    states = undone ^ cheapest_states(cost, np.where(near, abs(reversed_m - kept_m), MARGIN_M))
    exchanged[seen] = states
    return exchanged


def _exchange_notice(what: str, time_s: Floats, frames: Mask) -> Notice:
    return Notice(
        "labels_exchanged",
        f"The labels of {what} were exchanged {_when(time_s, frames)}. They were put back: check them in "
        "the program that made the file.",
    )


def _when(time_s: Floats, frames: Mask) -> str:
    start_s, end_s = time_s[frames][[0, -1]]
    if len(runs(frames)) == 1:
        return f"from {start_s:.1f} to {end_s:.1f} s"
    return f"at times between {start_s:.1f} and {end_s:.1f} s"


def _has(tracks: Tracks, *names: str) -> bool:
    return all(name in tracks and np.isfinite(tracks[name]).any() for name in names)


def _mean(tracks: Tracks, *names: str) -> Floats:
    return np.asarray(np.mean([tracks[name] for name in names], 0))


def _length(vectors: Floats) -> Floats:
    return np.asarray(np.linalg.norm(vectors, axis=-1))
