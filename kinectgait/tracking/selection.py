"""Selecting the person to measure, of those who were tracked."""

from collections.abc import Sequence

import numpy as np

from kinectgait.core.arrays import Floats, dot, length, rate, unit, widened
from kinectgait.core.errors import InputError
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import Person
from kinectgait.core.smoothing import blurred
from kinectgait.tracking.body import ANKLE, HEAD, mid
from kinectgait.tracking.follow.aids import walking_aid
from kinectgait.tracking.follow.identity import PersonTrack
from kinectgait.tracking.pose.crop import CROP_M

WALKING_M_S = (0.08, 0.25)  # from what a person at rest seems to do, to a slow walk
SEEN_S = 0.08  # to either side of a frame in which the person was seen
EQUAL_SHARE = 0.85
RIVAL_SHARE, COMPANION_SHARE = 0.3, 0.5
TOGETHER_M, TOGETHER_SHARE = 1.0, 0.6  # within arm's reach, for most of the shorter walk
BOX_MARGIN = 0.05  # of the crop


def select_person(people: Sequence[PersonTrack], number: int | None) -> tuple[int, tuple[Notice, ...]]:
    """The index of person `number`; or else of whoever walks longest, and the nearer of equals."""
    if number is not None:
        if number > len(people):
            raise InputError(
                f"There is no person {number}: only {len(people)} were seen ({_listing(people)})."
            )
        return number - 1, ()
    if len(people) == 1:
        return 0, ()
    walked_s = np.array([_walked_s(person) for person in people])
    equals = np.flatnonzero(walked_s >= EQUAL_SHARE * walked_s.max()).tolist()
    best, why = int(min(equals, key=lambda i: _distance_m(people[i]))), "walks longest in view"
    rivals = [i for i in np.flatnonzero(walked_s > RIVAL_SHARE * walked_s[best]).tolist() if i != best]
    leads_m = {
        i: lead_m
        for i in rivals
        if walked_s[i] > COMPANION_SHARE * walked_s[best]
        and (lead_m := _lead_m(people[i], people[best])) is not None
    }
    if leads_m:
        leads_m[best] = 0.0
        aided = [i for i in leads_m if walking_aid(people[i])]
        best = aided[0] if len(aided) == 1 else max(leads_m, key=leads_m.__getitem__)
        why = f"walks with a helper, and {'has the walking aid' if len(aided) == 1 else 'leads'}"
    message = (
        f"{'More than one person walks' if rivals else 'Others are in view'}: {_listing(people)}. "
        f"Person {best + 1} {why}, and was measured. Check with --overlay, and choose another with --person."
    )
    return best, (Notice("several_walkers" if rivals else "bystanders", message),)


def bounding_boxes(people: Sequence[PersonTrack], measured: int) -> tuple[Person, ...]:
    """Each person's bounding boxes in the pictures."""
    found = []
    for index, track in enumerate(people):
        poses = [one.pose for one in track.with_pose if one.pose]
        margins_px = [BOX_MARGIN * pose.crop.size_px for pose in poses]
        boxes_px = [
            (*pose.pixels.min(0) - px, *pose.pixels.max(0) + px)
            for pose, px in zip(poses, margins_px, strict=True)
        ]
        time_s = np.array([one.time_s for one in track.with_pose])
        box_px = np.reshape(boxes_px, (-1, 4))
        found.append(Person(number=index + 1, measured=index == measured, time_s=time_s, box_px=box_px))
    return tuple(found)


def _listing(people: Sequence[PersonTrack], most: int = 6) -> str:
    listed = ", ".join(f"person {n} from {one.time_s[0]:.1f} s" for n, one in enumerate(people[:most], 1))
    return listed + (f" and {len(people) - most} more" if len(people) > most else "")


def _distance_m(person: PersonTrack) -> float:
    return float(np.median([length(one.root_m - one.camera.position_m) for one in person.observations]))


def _walked_s(person: PersonTrack) -> float:
    """Weighted time spent walking. Stepping in place, rising and sitting count, but less than travel."""
    moving = np.interp(length(person.velocity_m_s), WALKING_M_S, (0, 1))
    if len(person.with_pose) > 2:
        time_s = np.array([one.time_s for one in person.with_pose])
        poses = [one.pose for one in person.with_pose if one.pose]
        pixels = np.array([pose.pixels for pose in poses])
        metres_per_px = CROP_M / blurred(time_s, np.array([pose.crop.size_px for pose in poses]), 0.5)
        feet_seen = np.interp(person.time_s, time_s, [pose.visibility[ANKLE].max() for pose in poses])
        for weight, signal_px, blur_s in (
            (0.3, length(np.diff(pixels[:, ANKLE], axis=1))[:, 0], 0.08),
            (0.3, pixels[:, HEAD, 1], 0.3),
        ):
            speed_px_s = blurred(time_s, abs(rate(time_s, blurred(time_s, signal_px, blur_s))), 0.5)
            speed_m_s = np.interp(person.time_s, time_s, speed_px_s * metres_per_px)
            moving = np.maximum(moving, weight * np.interp(speed_m_s, WALKING_M_S, (0, 1)))
        moving *= 0.25 + 0.75 * feet_seen
    detected = np.array([bool(one.cloud or one.pose) for one in person.observations])
    moving *= widened(person.time_s, detected, SEEN_S)
    return float((moving + 0.01) @ np.gradient(person.time_s).clip(0, 0.1))


def _lead_m(other: PersonTrack, person: PersonTrack) -> float | None:
    """How far `other` walks ahead of `person`; None if they do not walk together."""
    shared = (other.time_s >= person.time_s[0]) & (other.time_s <= person.time_s[-1])
    if shared.sum() < TOGETHER_SHARE * min(len(other.time_s), len(person.time_s)):
        return None
    at = person.time_s.searchsorted(other.time_s[shared])
    # Without depth a short person seems further off, but both stand on one floor.
    scale = _feet_level_m(person) / _feet_level_m(other) if np.isnan(person.top_m) else 1.0
    apart_m = (other.root_m[shared] * scale - person.root_m[at]) * [1, 1, 0]
    if np.mean(length(apart_m) < TOGETHER_M) < TOGETHER_SHARE:
        return None
    return float(np.median(dot(apart_m, unit(person.velocity_m_s[at]))))


def _feet_level_m(person: PersonTrack) -> float:
    def level_m(root_m: Floats, ray: Floats) -> float:
        return float(ray[2] * np.hypot(*root_m[:2]) / np.hypot(*ray[:2]))

    samples = person.with_pose[:: len(person.with_pose) // 40 + 1]
    rays = [(one, one.camera.directions(mid(one.pose.pixels, ANKLE))) for one in samples if one.pose]
    return float(np.nanmedian([level_m(one.root_m, ray) for one, ray in rays]))
