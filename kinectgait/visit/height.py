"""Plain video takes its metres from the patient's height, so a slip in that is a slip in the speed.

Its skeleton is stored as it was tracked, and is resized as it is read. So the height can be corrected.
"""

from dataclasses import replace

from kinectgait.notice import Notice
from kinectgait.records.recordings import About
from kinectgait.screening.subject import is_usual_height
from kinectgait.skeleton import Skeleton

UNUSUAL = "unusual_height"


def checked(skeleton: Skeleton, height_m: float | None) -> Skeleton:
    if skeleton.source != "video" or height_m is None or is_usual_height(height_m):
        return skeleton
    message = f"Speeds and lengths rest on a height of {height_m:.2f} m, which is unusual. Check it."
    return skeleton.noting(Notice(UNUSUAL, message))


def resized(skeleton: Skeleton, about: About) -> Skeleton:
    if not (about.height_m and about.tracked_height_m):
        return skeleton
    ratio = about.height_m / about.tracked_height_m
    skeleton = replace(
        skeleton,
        position_m=ratio * skeleton.position_m,
        sd_m=None if skeleton.sd_m is None else ratio * skeleton.sd_m,
        trust=replace(skeleton.trust, scaled=True),
        notices=tuple(notice for notice in skeleton.notices if notice.code not in ("no_scale", UNUSUAL)),
    )
    return checked(skeleton, about.height_m)


def height_off(about: About, height_m: float | None) -> float:
    """The share by which a recording's lengths would change at this height; all, if it has none yet."""
    if not (height_m and about.tracked_height_m):
        return 0.0
    return abs(height_m / about.height_m - 1) if about.height_m else 1.0
