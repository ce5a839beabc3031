"""Outlier rejection: footfalls that are tracking errors.

Only the physically impossible is rejected. An unusual but possible step may be the finding, and is kept.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress, pairwise, product

import numpy as np

from kinectgait.core.arrays import Floats, Mask, length, unit
from kinectgait.core.skeleton import SIDES, Side
from kinectgait.gait.events.footfalls import Footfall
from kinectgait.gait.events.path import BodyPath
from kinectgait.gait.motion import Motion
from kinectgait.gait.signals import RATE_HZ, along, nan_median, samples

MAX_SLIP_M = 0.09  # a flat foot may seem to move this far forward,
MAX_SLIP_SHARE = 0.5  # or this share of the body's travel meanwhile
MAX_DRIFT_M = 0.2  # in any direction
MAX_SWING_CHANGE = 0.3  # from the usual, for a landing that no flat foot confirms
MAX_HEIGHT_OFFSET_M = 0.12  # above or below where the other footfalls rest
MAX_REACH = 0.75  # of the leg's length: from under the hips to a landing foot
MIN_STANCE_SHARE = 0.4  # of the usual stance; a painful leg's is about 0.7
MAX_OFFSET_M = 0.22  # from a foot's usual place under the hips; steps that differ by 60 cm give 15 cm
MAX_LAST_OFFSET_M = 0.18
OCCLUSION_S = 0.35  # a foot can be hidden behind the other leg for this long after it lands
MAX_HIDDEN_CHANGE, MAX_HIDDEN_CHANGE_M = 0.3, 0.1  # from that foot's previous step
STEADY_SHARE = 0.75
MAX_STEP_PERIODS = 1.6
MAX_SWAPPED = 8  # footfalls
MIN_SPEED_SHARE = 0.4  # of the usual speed; in a turn on the spot, feet do pivot side by side
SIDE_BY_SIDE_M = 0.15
SIDE_BY_SIDE_S = 0.2  # or less for a slow walk, as time at the body's speed


def mark_outliers(motion: Motion, path: BodyPath, footfalls: list[Footfall]) -> list[Footfall]:
    """The same footfalls, with the impossible ones marked as outliers and their positions removed."""
    stance_s = nan_median(np.array([footfall.stance_s for footfall in footfalls]))
    swing_s = nan_median(np.array([footfall.swing_s for footfall in footfalls]))
    outlier = {
        footfall
        for footfall in footfalls
        if footfall.stance_s < MIN_STANCE_SHARE * min(stance_s, motion.step_period_s)
        or (np.isnan(footfall.rest_height_m) and not abs(footfall.swing_s / swing_s - 1) < MAX_SWING_CHANGE)
        or _slips(path, footfall)
        or _out_of_reach(motion, footfall)
    }
    outlier.update(_off_floor(motion, footfalls))
    outlier.update(_left_right_swaps(motion, path, footfalls))
    for check in (_misplaced, _misplaced_last, _occluded_last):
        outlier.update(check(motion, path, [f for f in footfalls if f not in outlier]))
    unknown_m = np.full(2, np.nan)
    return [replace(f, outlier=True, heel_m=unknown_m) if f in outlier else f for f in footfalls]


def outlier_mask(motion: Motion, footfalls: list[Footfall], side: Side) -> Mask:
    """The samples in which one leg is unreliable: the swing and foot-flat of each outlier."""
    outlier = np.zeros(len(motion.time_s), bool)
    for footfall in footfalls:
        if footfall.outlier and footfall.side == side:
            start = motion.span(footfall.toe_off_s or footfall.contact_s, footfall.contact_s).start
            outlier[start : footfall.foot_flat.stop] = True
    return outlier


def _off_floor(motion: Motion, footfalls: list[Footfall]) -> Iterator[Footfall]:
    """Footfalls at an outlying height, both above the floor and, since it may slope, below the hips."""
    rests_m = np.array([footfall.rest_height_m for footfall in footfalls])
    at = motion.nearest(np.array([footfall.contact_s for footfall in footfalls]))
    drops_m = motion.joint("hip", "left")[at, 2] - rests_m
    offset_m = np.fmin(*(abs(heights_m - nan_median(heights_m)) for heights_m in (rests_m, drops_m)))
    return compress(footfalls, offset_m > MAX_HEIGHT_OFFSET_M)


def _slips(path: BodyPath, footfall: Footfall) -> bool:
    """Whether the stance foot moves. Trackers often draw an unseen foot under the moving hips."""
    travel_m = path.travel_m(footfall.foot_flat)
    dragged = footfall.slip_m @ unit(travel_m) > max(MAX_SLIP_M, MAX_SLIP_SHARE * float(length(travel_m)))
    return bool(dragged or length(footfall.slip_m) > MAX_DRIFT_M)


def _out_of_reach(motion: Motion, footfall: Footfall) -> bool:
    hips_m = motion.centre_m[motion.nearest(np.array(footfall.contact_s))]
    return bool(length(footfall.heel_m - hips_m) > MAX_REACH * motion.leg_m)


def _misplaced(motion: Motion, path: BodyPath, footfalls: list[Footfall]) -> Iterator[Footfall]:
    """Footfalls at an outlying distance from the hips, which follow a real long or short step."""
    leads_m = np.full(len(footfalls), np.nan)
    for index, (current, following) in enumerate(pairwise(footfalls)):
        at = motion.nearest(np.array([current.contact_s, following.contact_s]))
        in_time = following.contact_s - current.contact_s < MAX_STEP_PERIODS * motion.step_period_s
        if _steady(path.velocity_m_s[at]) and in_time and current.side != following.side:
            forward = unit(path.velocity_m_s[at[0]])
            leads_m[index] = (current.heel_m - motion.centre_m[at].mean(0)) @ forward
    at = motion.nearest(np.array([footfall.contact_s for footfall in footfalls]))
    for side, bout in product(SIDES, path.bouts):  # the foot that leads can change at a turn
        own = np.array([one.side == side for one in footfalls], bool)
        own_m = np.where(own & (at >= bout.span.start) & (at < bout.span.stop), leads_m, np.nan)
        if np.isfinite(own_m).sum() > 2:
            yield from compress(footfalls, abs(own_m - nan_median(own_m)) > MAX_OFFSET_M)


def _misplaced_last(motion: Motion, path: BodyPath, footfalls: list[Footfall]) -> Iterator[Footfall]:
    """Last footfalls in view that land unlike that foot's previous one, though the speed is steady."""
    at = motion.nearest(np.array([footfall.contact_s for footfall in footfalls]))
    places_m = np.array([footfall.heel_m for footfall in footfalls]).reshape(-1, 2)
    velocity_m_s = path.velocity_m_s[at]
    leads_m = along(places_m - motion.centre_m[at], unit(velocity_m_s))
    for index, footfall in enumerate(footfalls[2:], 2):
        last = footfall.stance_end_s is None and footfall.side == footfalls[index - 2].side
        moved = abs(leads_m[index] - leads_m[index - 2]) > MAX_LAST_OFFSET_M
        if last and moved and _steady(velocity_m_s[[index - 2, index]]):
            yield footfall


def _occluded_last(motion: Motion, path: BodyPath, footfalls: list[Footfall]) -> Iterator[Footfall]:
    """Short last steps of an occluded foot: trackers draw it beside the other, and never correct it."""
    for four in zip(footfalls, footfalls[1:], footfalls[2:], footfalls[3:], strict=False):
        last = four[-1]
        after = motion.span(last.contact_s, last.contact_s + OCCLUSION_S + 1 / RATE_HZ)
        if motion.foot_seen(last.side, after).sum() < samples(OCCLUSION_S) and last.side == four[1].side:
            before_m, now_m = (float(length(b.heel_m - a.heel_m)) for a, b in (four[:2], four[2:]))
            if before_m - now_m > max(MAX_HIDDEN_CHANGE * before_m, MAX_HIDDEN_CHANGE_M):
                yield last


def _steady(velocities_m_s: Floats) -> bool:
    return bool(velocities_m_s[0] @ velocities_m_s[1] > STEADY_SHARE * length(velocities_m_s).max() ** 2)


def _left_right_swaps(motion: Motion, path: BodyPath, footfalls: list[Footfall]) -> Iterator[Footfall]:
    """Footfalls at a left-right swap, and those between it and a second swap that soon undoes it."""
    opened, min_m_s = None, MIN_SPEED_SHARE * path.typical_speed_m_s(slice(None))
    for index, pair in enumerate(pairwise(footfalls)):
        if _is_swap(motion, path, *pair, min_m_s):
            closes = opened is not None and index - opened <= MAX_SWAPPED
            yield from footfalls[opened if closes else index : index + 2]
            opened = None if closes else index


def _is_swap(motion: Motion, path: BodyPath, previous: Footfall, current: Footfall, min_m_s: float) -> bool:
    """Whether left and right swapped as the legs crossed: a swing passes between feet side by side."""
    if previous.side == current.side or current.toe_off_s is None or current.toe_off_s >= previous.contact_s:
        return False
    at = int(motion.nearest(np.array((previous.contact_s + current.toe_off_s) / 2)))
    speed_m_s = float(length(path.velocity_m_s[at]))
    apart_m = abs(motion.foot_separation_m(at) @ unit(path.velocity_m_s[at]))
    return bool(speed_m_s > min_m_s and apart_m < min(SIDE_BY_SIDE_M, SIDE_BY_SIDE_S * speed_m_s))
