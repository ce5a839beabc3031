"""Warnings about a tracked walk, each with advice on recording it better."""

import math
from collections.abc import Iterator

import numpy as np

from kinectgait.core.arrays import Floats, length
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import Skeleton
from kinectgait.tracking.body import ANKLE
from kinectgait.tracking.observation import Observed
from kinectgait.tracking.optics import Optics

ALONG_VIEW_SHARE = 0.15  # of squared travel: a field of view 20 % off then changes lengths by 3 %
MAX_HEIGHT_MISMATCH = 0.08
MIN_FEET_SHARE = 0.55
SWAY_M, SHUFFLE_M_S = 0.1, 0.35

NOBODY = (
    "Nobody was seen. Film the whole body, upright, in good light: within about 8 m, or 1.5 to 5 m from a "
    "depth camera."
)
PART_OF_A_PERSON = "Only a part of the person was ever in view. Film the whole body, from a steady camera."
NO_SCALE = Notice(
    "no_scale",
    "Lengths and speeds are empty, as one camera cannot tell a tall person far away from a short one nearby. "
    "Give --height, or --site.",
)
ZOOMED = Notice(
    "fov_guessed",
    "Lengths and speeds are empty. The walker hardly grows or shrinks in the picture, so either the walk is "
    "very slow or the camera was zoomed in. Give --fov.",
)
MOVING_CAMERA = Notice(
    "moving_camera", "The camera moved, so only timing and angles are given. Put it on a tripod or a table."
)
CAMERA_MOVED = Notice(
    "camera_moved", "The camera moved, and the moments around that were left out. Use a steady tripod."
)
FLOOR_INFERRED = Notice(
    "floor_unseen",
    "The floor gave no depth, so it was placed by the ceiling, the walls and the feet: heights and angles "
    "are less sure. Tilt the camera down, or find a less dark or glossy floor.",
)
FEET_UNSEEN = Notice(
    "feet_cut_off",
    "The feet were out of the picture, hidden or too far away for much of the time; steps there are "
    "missing. Move the camera back or tilt it down, and clear the view.",
)
NO_COLOUR = Notice(
    "no_colour",
    "The recording has no colour, so people were told apart by their shape and path alone, and a cane may "
    "have been missed. Look at --overlay to see whom it measured.",
)
CLOTH = Notice(
    "knees_covered",
    "A skirt, gown or coat hides the knees, so knee and thigh angles are empty. Steps come from the shoes. "
    "For the angles, record the walk in trousers or shorts.",
)
AIDS = {
    "cane": Notice("walking_aid", "The person walks with a cane or crutches. Norms are for unaided walking."),
    "frame": Notice(
        "walking_aid",
        "The person walks with a frame or rollator. Norms are for unaided walking, and what it hid is left "
        "out. Such a walk is best recorded from behind.",
    ),
}


def about_tracking(
    skeleton: Skeleton, observed: Observed, camera_m: Floats, *, bumped: bool, covered: bool
) -> Iterator[Notice]:
    present = np.isfinite(skeleton.mid("hip")[:, 0])
    feet_seen = np.isfinite(skeleton.position_m[present][:, ANKLE, 0]).any(1)
    faults = {
        MOVING_CAMERA: not skeleton.trust.grounded,
        NO_SCALE: skeleton.trust.grounded and not skeleton.trust.scaled,
        CAMERA_MOVED: bumped,
        FLOOR_INFERRED: skeleton.trust.has_depth and not observed.floor_seen,
        FEET_UNSEEN: feet_seen.sum() < MIN_FEET_SHARE * present.sum(),
        NO_COLOUR: observed.source == "infrared",
        CLOTH: covered,
    }
    yield from (notice for notice, met in faults.items() if met)
    away_m = (skeleton.mid("hip") - camera_m)[present, :2]
    if (
        present.any()
        and np.median(length(away_m) if observed.has_camera_path else away_m[:, 0]) > observed.range_m
    ):
        yield Notice(
            "beyond_range",
            f"Most of the walk was further than {observed.range_m:.1f} m, the distance to which this camera "
            "can be trusted. Walk nearer to it.",
        )
    if skeleton.walking_aid:
        yield AIDS[skeleton.walking_aid]
    if may_be_zoomed(skeleton, observed.optics):
        yield ZOOMED
    elif observed.optics and not observed.optics.fov_known and _is_along_view(_travel_m_s(skeleton)):
        yield _guessed_fov(observed.optics)


def may_be_zoomed(skeleton: Skeleton, optics: Optics | None) -> bool:
    """Whether the lens may be long: through one, a walk toward the camera looks like a shuffle."""
    if optics is None or optics.fov_known or not skeleton.trust.grounded:
        return False
    travel_m_s = _travel_m_s(skeleton)
    return _is_along_view(travel_m_s) and bool(np.median(np.hypot(*travel_m_s.T)) < SHUFFLE_M_S)


def about_height(given_m: float | None, seen_m: float, observed: Observed) -> Iterator[Notice]:
    """Warn if the given height disagrees with the scale from depth or a site, which takes precedence."""
    if given_m and abs(seen_m / given_m - 1) > MAX_HEIGHT_MISMATCH:
        by, check = (
            ("the site's floor", "that the camera has not moved")
            if observed.optics
            else ("depth", "the unit of depth")
        )
        yield Notice(
            "height_mismatch",
            f"By {by} the walker is about {seen_m:.2f} m tall, not {given_m:.2f} m. Lengths follow {by}: "
            f"check the height, whom it measured, and {check}.",
        )


def _guessed_fov(optics: Optics) -> Notice:
    fov_deg = 2 * math.degrees(math.atan(optics.lens.width / 2 / optics.lens.fx))
    affected = "lengths, speeds, angles" if optics.scaled else "angles"
    return Notice(
        "fov_guessed",
        f"The camera's field of view was guessed at {fov_deg:.0f}°. The walk runs toward or away from the "
        f"camera, so its {affected} and direction rest on that guess: 10° of error changes distances by "
        "about a fifth. Give --fov.",
    )


def _travel_m_s(skeleton: Skeleton) -> Floats:
    """The horizontal velocity in each second of travel."""
    hips_m = skeleton.mid("hip")[:, :2]
    seen = np.flatnonzero(np.isfinite(hips_m[:, 0]))
    ticks = np.union1d(seen[np.unique(skeleton.time_s[seen] // 1, return_index=True)[1]], seen[-1:])
    travel_m = np.diff(hips_m[ticks], axis=0)
    return np.asarray(travel_m / np.diff(skeleton.time_s[ticks])[:, None])[np.hypot(*travel_m.T) > SWAY_M]


def _is_along_view(travel_m_s: Floats) -> bool:
    return bool(np.sum(travel_m_s[:, 0] ** 2) > ALONG_VIEW_SHARE * np.sum(travel_m_s**2) > 0.015)
