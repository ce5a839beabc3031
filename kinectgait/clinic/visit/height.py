"""Plain video takes its metres from the patient's height, so a slip in that is a slip in the speed.

Its skeleton is stored as it was tracked, and is resized as it is read. So the height can be corrected.
"""

from dataclasses import replace

from kinectgait.clinic.records.recordings import About
from kinectgait.clinic.rules.subject import is_usual_height
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import Skeleton

SCALE_CODES = ("no_scale", "height_used", "unusual_height")


def naming_height(skeleton: Skeleton, height_m: float | None) -> Skeleton:
    if height_m is None:
        return skeleton
    told = f"Speeds and lengths rest on a height of {height_m:.2f} m"
    if is_usual_height(height_m):
        return skeleton.noting(Notice("height_used", f"{told}."))
    return skeleton.noting(Notice("unusual_height", f"{told}, which is unusual. Check it."))


def resized(skeleton: Skeleton, about: About) -> Skeleton:
    if about.tracked_height_m is None:
        return skeleton
    ratio = (about.height_m or about.tracked_height_m) / about.tracked_height_m
    skeleton = replace(
        skeleton,
        position_m=ratio * skeleton.position_m,
        sd_m=None if skeleton.sd_m is None else ratio * skeleton.sd_m,
        trust=replace(skeleton.trust, scaled=about.height_m is not None),
        notices=tuple(notice for notice in skeleton.notices if notice.code not in SCALE_CODES),
    )
    return naming_height(skeleton, about.height_m)


def height_off(about: About, height_m: float | None) -> float:
    """The share by which a recording's lengths would change at this height; all, if they come or go."""
    if about.tracked_height_m is None or height_m == about.height_m:
        return 0.0
    return abs(height_m / about.height_m - 1) if height_m and about.height_m else 1.0
