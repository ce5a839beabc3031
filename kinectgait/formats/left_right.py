"""Resolving left and right in a levelled skeleton: mirrored axes, and a Kinect's front-back flips."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import uniform_filter1d

from kinectgait.core.arrays import Floats, Mask, runs, unit
from kinectgait.core.skeleton import INDEX, MIRRORED, SIDES, Skeleton
from kinectgait.core.tables.clock import usual_step
from kinectgait.core.viterbi import cheapest_states

MIRRORED_VOTE = -0.4  # -1: the labels disagree with the toes in every frame
BACK_VIEW = 0.5  # the cosine between the way someone points and the camera's view
WINDOW_S = 0.5
WALKING_M_S = 0.4  # this speed, or a knee BENT_KNEE_M ahead of its leg, shows the forward direction fully
BENT_KNEE_M = 0.05
SWITCH_S = 0.25  # the cost of a left-right switch when side-on, in seconds of full evidence


def is_mirrored(skeleton: Skeleton, ignore_rear_view: bool) -> bool:
    """Whether the labelled left is on the right of where the toes point.

    With `ignore_rear_view`, frames seen from behind do not count: there the labels may be the ones at fault.
    """
    ahead = unit(_toes(skeleton))
    if not ahead.any():
        ahead = unit(_motion(skeleton))
    votes = np.sum(ahead * _labelled_front(skeleton), 1)
    if ignore_rear_view:
        votes[np.sum(ahead * unit(np.nan_to_num(skeleton.mid("hip")[:, :2])), 1) > BACK_VIEW] = 0
    # The frames that still vote must be at least a quarter of all.
    return bool(votes.sum() < MIRRORED_VOTE * max(abs(votes).sum(), np.count_nonzero(ahead.any(1)) / 4))


def mirrored(skeleton: Skeleton) -> Skeleton:
    return replace(skeleton, position_m=skeleton.position_m * [1, -1, 1])


def front_back_flips(skeleton: Skeleton) -> Mask:
    """The frames in which the body walks, and the knees bend, against the way that its labels face."""
    front = _labelled_front(skeleton)
    agreement = np.sum(front * _motion(skeleton), 1) * usual_step(skeleton.time_s)
    # A Kinect switches front and back when the body is side-on, so a switch costs least there.
    usual = (
        unit(np.nan_to_num(skeleton.mid("hip")[:, :2])) if skeleton.trust.from_camera else unit(front.sum(0))
    )
    switch = SWITCH_S * (1 + 2 * np.sum(front * usual, 1) ** 4)
    flipped = np.sum(front * np.roll(front, 1, 0), 1) < -BACK_VIEW
    return cheapest_states(agreement, np.where(flipped, 0, switch), SWITCH_S)


def with_sides_swapped(skeleton: Skeleton, swapped: Mask, toes_seen: bool = False) -> Skeleton:
    """Swap left and right in these frames. Toes drawn on the heel's side were never seen, and go."""
    position_m, confidence = skeleton.position_m.copy(), skeleton.confidence.copy()
    position_m[swapped] = position_m[swapped][:, MIRRORED]
    confidence[swapped] = confidence[swapped][:, MIRRORED]
    backward = np.sum(_toes(skeleton) * _labelled_front(skeleton), 1)
    for run in runs(swapped):
        if backward[run].sum() > 0 and not toes_seen:
            position_m[run, [INDEX[f"{part}_{side}"] for part in ("toe", "heel") for side in SIDES]] = np.nan
    return replace(skeleton, position_m=position_m, confidence=confidence)


def _labelled_front(skeleton: Skeleton) -> Floats:
    """The way that the left and right labels face, as level unit vectors; zero where unknown."""
    parts = ("hip", "shoulder") if np.isfinite(skeleton.mid("hip")).any() else ("heel", "ankle", "toe")
    left = np.nansum([skeleton.joint(part, "left") - skeleton.joint(part, "right") for part in parts], 0)
    return unit(left[:, 1::-1] * [1, -1])


def _toes(skeleton: Skeleton) -> Floats:
    feet = [skeleton.joint("toe", s) - skeleton.joint(back, s) for back in ("heel", "ankle") for s in SIDES]
    return np.asarray(np.nansum(feet, 0)[:, :2])


def _motion(skeleton: Skeleton) -> Floats:
    """The forward direction, from the hips' travel and the knees' bend. Its length is the evidence."""
    hips_m, time_s = skeleton.mid("hip")[:, :2], skeleton.time_s
    seen = np.isfinite(hips_m[:, 0])
    if seen.sum() < 2:
        return np.zeros_like(hips_m)
    before_m, after_m = (
        np.stack([np.interp(time_s + shift_s, time_s[seen], x) for x in hips_m[seen].T], 1)
        for shift_s in (-WINDOW_S / 2, WINDOW_S / 2)
    )
    knees_m = np.nan_to_num(skeleton.mid("knee") - (skeleton.mid("hip") + skeleton.mid("ankle")) / 2)[:, :2]
    frames = min(max(round(WINDOW_S / usual_step(time_s)), 1), len(time_s))
    knees = uniform_filter1d(knees_m, frames, 0) / BENT_KNEE_M
    return np.asarray(
        (_at_most((after_m - before_m) / WINDOW_S / WALKING_M_S, 1) + _at_most(knees, 2)) * seen[:, None]
    )


def _at_most(vectors: Floats, length: float) -> Floats:
    return unit(vectors) * np.minimum(np.linalg.norm(vectors, axis=1, keepdims=True), length)
