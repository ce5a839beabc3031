"""The straight stretches of a skeleton's walking, in the walker's own directions."""

from dataclasses import replace

import numpy as np

from kinectgait.core.arrays import runs
from kinectgait.core.skeleton import Skeleton
from kinectgait.gait.walk import Walk

MIN_STRETCH_S = 0.6  # about one step
MIN_FRAMES = 8
TRAVEL_WINDOW_S = 0.6  # long enough to even out a lurch
MIN_SPEED_M_S = 0.15
MIN_TRAVEL_M = 0.5  # more than rising from a chair covers
MIN_HEADING_COS = 0.7  # within 45° of the fastest frame's heading, or of its reverse
MIN_LEAD_RANGE_M = 0.1  # how much the lead of one foot over the other must change


def straight_stretches(skeleton: Skeleton, walk: Walk | None) -> list[Skeleton]:
    """Each turned so that x is forward and y left: the walk's passes, else wherever the hips travel."""
    passes = [p for p in walk.passes if p.heading_deg is not None] if walk else []
    found = [_turned(skeleton.between(p.start_s, p.end_s), np.radians(p.heading_deg or 0.0)) for p in passes]
    return [stretch for stretch in found if _is_long(stretch)] or _travelling(skeleton)


def _travelling(skeleton: Skeleton) -> list[Skeleton]:
    time_s, hips = skeleton.time_s, skeleton.mid("hip") @ np.array([1, 1j, 0])
    seen = np.isfinite(hips)
    if seen.sum() < MIN_FRAMES:
        return []
    start_s, end_s = (
        np.clip(time_s + half * TRAVEL_WINDOW_S, *time_s[seen][[0, -1]]) for half in (-0.5, 0.5)
    )
    travel = np.interp(end_s, time_s[seen], hips[seen]) - np.interp(start_s, time_s[seen], hips[seen])
    velocity = np.where(seen, travel / np.maximum(end_s - start_s, TRAVEL_WINDOW_S / 2), 0)
    along = (velocity * np.exp(-1j * np.angle(velocity[np.abs(velocity).argmax()]))).real
    least = np.maximum(MIN_SPEED_M_S, MIN_HEADING_COS * np.abs(velocity))
    stretches = []
    for run in (*runs(along > least), *runs(-along > least)):
        net = hips[run][-1] - hips[run][0]
        stretch = _turned(skeleton.between(time_s[run][0], time_s[run][-1]), float(np.angle(net)))
        if abs(net) >= MIN_TRAVEL_M and _is_long(stretch) and _feet_step(stretch):
            stretches.append(stretch)
    return stretches


def _turned(skeleton: Skeleton, heading_rad: float) -> Skeleton:
    cos, sin = np.cos(heading_rad), np.sin(heading_rad)
    return replace(
        skeleton, position_m=skeleton.position_m @ np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
    )


def _is_long(stretch: Skeleton) -> bool:
    seen_s = stretch.time_s[np.isfinite(stretch.mid("hip") + stretch.mid("ankle")).all(1)]
    return len(seen_s) >= MIN_FRAMES and seen_s[-1] - seen_s[0] >= MIN_STRETCH_S


def _feet_step(stretch: Skeleton) -> bool:
    """Whether the feet move against each other, as they do not in someone who is wheeled past."""
    lead_m = (stretch.joint("ankle", "left") - stretch.joint("ankle", "right"))[:, 0]
    return bool(np.nanpercentile(lead_m, 95) - np.nanpercentile(lead_m, 5) > MIN_LEAD_RANGE_M)
