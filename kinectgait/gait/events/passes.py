"""Passes: the straight bouts that were walked, each with its direction and line of progression."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from kinectgait.core.arrays import Floats, Mask, length, unit
from kinectgait.core.skeleton import SIDES
from kinectgait.gait.events.footfalls import Footfall
from kinectgait.gait.events.path import BodyPath, StraightBout
from kinectgait.gait.events.swings import Swing
from kinectgait.gait.events.turns import find_turns
from kinectgait.gait.motion import Motion
from kinectgait.gait.signals import along, nan_mean, nan_median
from kinectgait.gait.walk import Direction, Turn

MIN_FOOTFALLS = 3  # one stride; fewer is a shift of place
MIN_STEP_S = 0.18  # quicker is a jump with both feet
MAX_STEP_PERIODS = 5.0  # slower is a stop
MIN_PASS_M = 0.4
SECTOR_DEG = 22.5
LINE_WINDOW_M = 2.0  # footprints this near to a step set its line, so that a gentle curve adds no width
MAX_LINE_FOOTFALLS = 20


@dataclass(frozen=True, eq=False)
class DetectedPass:
    """A pass before it is measured: its samples, its footfalls, and the line of progression at each."""

    span: slice
    forward: Floats
    footfalls: tuple[Footfall, ...]
    lines: Floats  # (footfalls, 2)
    backward: bool

    def progression_at(self, time_s: Floats) -> Floats:
        contacts_s = [footfall.contact_s for footfall in self.footfalls]
        return unit(np.stack([np.interp(time_s, contacts_s, axis) for axis in self.lines.T], 1))


def find_passes(
    motion: Motion, path: BodyPath, swings: list[Swing], footfalls: list[Footfall]
) -> tuple[list[DetectedPass], list[Turn]]:
    """The passes, and the turns that lead into or out of them."""
    contacts_s = np.array([footfall.contact_s for footfall in footfalls])

    def within(bout: StraightBout) -> list[Footfall]:
        first, last = contacts_s.searchsorted(motion.time_s[[bout.span.start, bout.span.stop - 1]])
        return footfalls[first:last]

    stepping = ~(motion.foot_seen("left") & motion.foot_seen("right"))  # an unseen foot may be
    for swing in swings:
        stepping[swing.span] = True
    stepped = [bout for bout in path.bouts if len(within(bout)) > 1]
    backward = [_is_backward(motion, bout) for bout in stepped]
    straights, turns = find_turns(motion, path, stepped, backward, stepping)
    passes = [
        _fit_pass(straight, within(straight), reversing)
        for whole, straight, reversing in zip(stepped, straights, backward, strict=True)
        if _is_walked(motion, path, within(whole)) and within(straight)
    ]
    return passes, turns


def is_step(motion: Motion, previous: Footfall, current: Footfall) -> bool:
    """Whether two successive footfalls make a step: no outliers, opposite feet, a plausible time."""
    in_time = MIN_STEP_S <= current.contact_s - previous.contact_s <= MAX_STEP_PERIODS * motion.step_period_s
    return in_time and previous.side != current.side and not (previous.outlier or current.outlier)


def view_angle_deg(forward: Floats) -> Floats:
    """The angle between a heading and the camera's axis, x: 0 toward or away, 90 across."""
    return np.asarray(np.degrees(np.arctan2(abs(forward[..., 1]), abs(forward[..., 0]))))


def direction_of(forward: Floats) -> Direction:
    """The name of a heading, for a camera that looks along x."""
    angle_deg = view_angle_deg(forward)
    if angle_deg <= SECTOR_DEG:
        return "away" if forward[0] > 0 else "toward"
    return "across" if angle_deg >= 90 - SECTOR_DEG else "diagonal"


def _is_walked(motion: Motion, path: BodyPath, footfalls: list[Footfall]) -> bool:
    steps = sum(is_step(motion, *pair) for pair in pairwise(footfalls))
    sure = sum(not footfall.outlier for footfall in footfalls)
    if len(footfalls) < MIN_FOOTFALLS or steps < max((sure - 1) / 3, 1):
        return False
    travel_m = path.travel_m(motion.span(footfalls[0].contact_s, footfalls[-1].contact_s))
    return bool(length(travel_m) >= MIN_PASS_M)


def _fit_pass(bout: StraightBout, footfalls: list[Footfall], backward: bool) -> DetectedPass:
    heels_m = np.array([footfall.heel_m for footfall in footfalls])
    left = np.array([footfall.side == "left" for footfall in footfalls])
    forward, lines = _progression_line(heels_m, left, bout.forward), []
    for index, heel_m in enumerate(heels_m):
        window = slice(max(index - MAX_LINE_FOOTFALLS, 0), index + MAX_LINE_FOOTFALLS)
        near = length(heels_m[window] - heel_m) <= LINE_WINDOW_M
        lines.append(_progression_line(heels_m[window][near], left[window][near], forward))
    return DetectedPass(bout.span, forward, tuple(footfalls), np.array(lines), backward)


def _progression_line(heels_m: Floats, left: Mask, initial: Floats) -> Floats:
    """The line of progression: the direction of two parallel lines, fitted to each foot's prints."""
    seen, slope = np.isfinite(heels_m[:, 0]), np.zeros(2)
    for own_m in (heels_m[seen & left], heels_m[seen & ~left]):
        if len(own_m) > 1:
            centred_m = own_m - own_m.mean(0)
            slope += along(centred_m, initial) @ centred_m
    return unit(slope) if slope.any() else initial


def _is_backward(motion: Motion, bout: StraightBout) -> bool:
    """Backward walking: body, toes and knees point against the travel, and the ankles are highest in front.

    The last condition tells it from a tracker's front-back flip.
    """
    toes, knees, lifts = [], [], []
    for side in SIDES:
        hip, knee, ankle, toe = (motion.joint(p, side)[bout.span] for p in ("hip", "knee", "ankle", "toe"))
        toes.append(along(toe - ankle, bout.forward))
        knees.append(along(knee - (hip + ankle) / 2, bout.forward))
        lifts.append((ankle[:, 2] - nan_median(ankle[:, 2])) * along(hip - ankle, bout.forward))
    fronts = [along(motion.facing[bout.span], bout.forward)]
    against = all(nan_median(np.concatenate(leads)) < 0 for leads in (fronts, toes, knees))
    return bool(against and nan_mean(np.concatenate(lifts)) < 0)
