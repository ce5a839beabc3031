"""Which straight stretches were walked, and in what direction."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from kinectgait.core.arrays import Floats, Mask, length, unit
from kinectgait.core.skeleton import SIDES
from kinectgait.gait.events.footfalls import Footfall
from kinectgait.gait.events.path import Course, Stretch
from kinectgait.gait.events.swings import Swing
from kinectgait.gait.events.turns import find_turns
from kinectgait.gait.motion import Motion
from kinectgait.gait.signals import along, mean_of_known, median_of_known
from kinectgait.gait.walk import Direction, Turn

MIN_FOOTFALLS = 3  # one stride; fewer is a shift of place
MIN_STEP_S = 0.18  # quicker is a jump with both feet
MAX_STEP_BEATS = 5.0  # slower is a stop
MIN_PASS_M = 0.4
SECTOR_DEG = 22.5
LINE_REACH_M = 2.0  # footprints this near to a step set its line, so that a gentle curve adds no width
MAX_LINE_FOOTFALLS = 20


@dataclass(frozen=True, eq=False)
class Lane:
    """A pass as it was walked: its samples, its footfalls, and the line of progression at each."""

    span: slice
    forward: Floats
    footfalls: tuple[Footfall, ...]
    lines: Floats  # (footfalls, 2)
    backward: bool

    def lines_at(self, time_s: Floats) -> Floats:
        contacts_s = [footfall.contact_s for footfall in self.footfalls]
        return unit(np.stack([np.interp(time_s, contacts_s, axis) for axis in self.lines.T], 1))


def find_route(
    motion: Motion, course: Course, swings: list[Swing], footfalls: list[Footfall]
) -> tuple[list[Lane], list[Turn]]:
    """The passes, and the turns that lead into or out of them."""
    contacts_s = np.array([footfall.contact_s for footfall in footfalls])

    def within(stretch: Stretch) -> list[Footfall]:
        first, last = contacts_s.searchsorted(motion.time_s[[stretch.span.start, stretch.span.stop - 1]])
        return footfalls[first:last]

    stepping = ~(motion.foot_seen("left") & motion.foot_seen("right"))  # for all that is known
    for swing in swings:
        stepping[swing.span] = True
    stepped = [stretch for stretch in course.stretches if len(within(stretch)) > 1]
    backward = [_is_backward(motion, stretch) for stretch in stepped]
    straights, turns = find_turns(motion, course, stepped, backward, stepping)
    lanes = [
        _lane(straight, within(straight), reversing)
        for whole, straight, reversing in zip(stepped, straights, backward, strict=True)
        if _is_walked(motion, course, within(whole)) and within(straight)
    ]
    return lanes, turns


def is_step(motion: Motion, previous: Footfall, current: Footfall) -> bool:
    """Whether two successive footfalls are sure, of opposite feet, and a step's time apart."""
    in_time = MIN_STEP_S <= current.contact_s - previous.contact_s <= MAX_STEP_BEATS * motion.beat_s
    return in_time and previous.side != current.side and not (previous.doubted or current.doubted)


def off_axis(forward: Floats) -> Floats:
    """Degrees from the line of a camera that looks along x: 0 toward or away, 90 across."""
    return np.asarray(np.degrees(np.arctan2(abs(forward[..., 1]), abs(forward[..., 0]))))


def direction_of(forward: Floats) -> Direction:
    """The name of a heading, for a camera that looks along x."""
    off_axis_deg = off_axis(forward)
    if off_axis_deg <= SECTOR_DEG:
        return "away" if forward[0] > 0 else "toward"
    return "across" if off_axis_deg >= 90 - SECTOR_DEG else "diagonal"


def _is_walked(motion: Motion, course: Course, footfalls: list[Footfall]) -> bool:
    steps = sum(is_step(motion, *pair) for pair in pairwise(footfalls))
    sure = sum(not footfall.doubted for footfall in footfalls)
    if len(footfalls) < MIN_FOOTFALLS or steps < max((sure - 1) / 3, 1):
        return False
    travel_m = course.travel_m(motion.span(footfalls[0].contact_s, footfalls[-1].contact_s))
    return bool(length(travel_m) >= MIN_PASS_M)


def _lane(stretch: Stretch, footfalls: list[Footfall], backward: bool) -> Lane:
    places_m = np.array([footfall.place_m for footfall in footfalls])
    left = np.array([footfall.side == "left" for footfall in footfalls])
    forward, lines = _line(places_m, left, stretch.forward), []
    for index, place_m in enumerate(places_m):
        window = slice(max(index - MAX_LINE_FOOTFALLS, 0), index + MAX_LINE_FOOTFALLS)
        near = length(places_m[window] - place_m) <= LINE_REACH_M
        lines.append(_line(places_m[window][near], left[window][near], forward))
    return Lane(stretch.span, forward, tuple(footfalls), np.array(lines), backward)


def _line(places_m: Floats, left: Mask, roughly: Floats) -> Floats:
    """The direction of two parallel lines, one fitted through each foot's prints."""
    seen, slope = np.isfinite(places_m[:, 0]), np.zeros(2)
    for own_m in (places_m[seen & left], places_m[seen & ~left]):
        if len(own_m) > 1:
            centred_m = own_m - own_m.mean(0)
            slope += along(centred_m, roughly) @ centred_m
    return unit(slope) if slope.any() else roughly


def _is_backward(motion: Motion, stretch: Stretch) -> bool:
    """Whether body, toes and knees all point against the travel, and the ankles are highest when in front.

    The last is what tells it from a tracker that draws a person seen from behind as if they faced it.
    """
    toes, knees, lifts = [], [], []
    for side in SIDES:
        hip, knee, ankle, toe = (motion.joint(p, side)[stretch.span] for p in ("hip", "knee", "ankle", "toe"))
        toes.append(along(toe - ankle, stretch.forward))
        knees.append(along(knee - (hip + ankle) / 2, stretch.forward))
        lifts.append((ankle[:, 2] - median_of_known(ankle[:, 2])) * along(hip - ankle, stretch.forward))
    fronts = [along(motion.facing[stretch.span], stretch.forward)]
    against = all(median_of_known(np.concatenate(leads)) < 0 for leads in (fronts, toes, knees))
    return bool(against and mean_of_known(np.concatenate(lifts)) < 0)
