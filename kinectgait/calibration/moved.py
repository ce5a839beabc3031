"""Whether the camera still stands as it did when its site was calibrated."""

import math

import numpy as np

from kinectgait.calibration.depth_view import camera_over_floor
from kinectgait.calibration.site import Site
from kinectgait.calibration.specks import shifts_px
from kinectgait.capture.frames import Frame
from kinectgait.core.arrays import DepthImage, Image
from kinectgait.core.errors import InputError
from kinectgait.core.geometry.camera import Rig
from kinectgait.core.notice import Notice

# From 1 m up, a tilt of this much changes the length of a step 4 m away by 3 %.
MAX_SHIFT_DEG = 0.2
MIN_SPECKS, MIN_SHARE_FOUND = 5, 0.25  # people and furniture hide the others
MAX_TILT_DEG, MAX_RISE_M = 1.5, 0.05  # depth's floor and the marks' differ by less


def check_site(site: Site, frame: Frame, rig: Rig | None) -> tuple[Notice, ...]:
    """Warnings about this frame's view. Raises `InputError` for a video of another shape than the site's."""
    bgr = frame.colour.bgr() if frame.colour else None
    lens, change = site.camera.lens, None
    if bgr is not None and rig is None and not _same_shape(site, bgr):
        raise InputError(
            f"The site is for pictures of {lens.width} x {lens.height}, and these are {bgr.shape[1]} x "
            f"{bgr.shape[0]}. Record as you did for the calibration, or calibrate again."
        )
    if bgr is not None and len(site.specks) >= MIN_SPECKS and _same_shape(site, bgr):
        change = _change_of_view(site, bgr)
    elif rig and frame.depth_mm is not None:
        change = _change_of_floor(site, frame, frame.depth_mm, rig)
    else:
        message = "The view has too little detail to tell whether the camera has moved since calibration."
        return (Notice("site_unchecked", f"{message} If it may have, calibrate again."),)
    effect = "the walkway is not where the site says" if rig else "lengths and speeds may be wrong"
    message = f"The camera seems to have moved since the site was calibrated: {change}. So {effect}."
    return (Notice("camera_moved", f"{message} Run `kinectgait calibrate` again."),) if change else ()


def _same_shape(site: Site, bgr: Image) -> bool:
    return math.isclose(
        site.camera.lens.width / site.camera.lens.height, bgr.shape[1] / bgr.shape[0], rel_tol=0.01
    )


def _change_of_view(site: Site, bgr: Image) -> str | None:
    shifts, lens = shifts_px(site.specks, bgr), site.camera.lens
    if len(shifts) < max(MIN_SPECKS - 1, MIN_SHARE_FOUND * len(site.specks)):
        return "the room does not look as it did"
    shift_deg = math.degrees(np.median(shifts) * lens.width / bgr.shape[1] / lens.fx)
    return "the room has shifted in the picture" if shift_deg > MAX_SHIFT_DEG else None


def _change_of_floor(site: Site, frame: Frame, depth_mm: DepthImage, rig: Rig) -> str | None:
    now, then = camera_over_floor(rig, depth_mm, frame.up), site.camera.to_floor
    if now is None:
        return "no floor shows"
    tilt_deg = math.degrees(math.acos(min(now.rotation[2] @ then.rotation[2], 1.0)))
    rise_m = abs(now.translation_m[2] - then.translation_m[2])
    if tilt_deg > MAX_TILT_DEG or rise_m > MAX_RISE_M:
        return f"its tilt differs by {tilt_deg:.1f} degrees and its height by {100 * rise_m:.0f} cm"
    return None
