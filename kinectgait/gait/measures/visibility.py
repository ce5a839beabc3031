"""Which measures and joints a recording can show, and the reason for each that it cannot."""

from dataclasses import dataclass, replace

import numpy as np

from kinectgait.core.arrays import Floats, Mask
from kinectgait.core.skeleton import INDEX, SIDES, Skeleton, Trust
from kinectgait.gait.events.moving_ground import Belt
from kinectgait.gait.events.passes import SECTOR_DEG, direction_of, view_angle_deg
from kinectgait.gait.walk import Walk

UNSCALED = "the walker's height is unknown: give --height"
MOVING_CAMERA = "the camera moved"
UNKNOWN_LENS = "the camera's field of view is unknown: give --fov"
NO_BELT_SPEED = "the belt's speed is unknown: give --belt-speed"
SIDE_VIEW = "video shows width only from the front or the back"


@dataclass(frozen=True)
class Visibility:
    trust: Trust
    belt: Belt | None = None
    belt_speed_m_s: float | None = None  # as the user gave it
    depth_scaled: bool = True  # False: distances along the camera's view may be off several times over

    @property
    def why_no_size(self) -> str | None:
        """Why no distance within the body, such as a height, can be given."""
        if not self.trust.grounded:
            return MOVING_CAMERA
        return None if self.trust.scaled else UNSCALED

    @property
    def why_no_travel(self) -> str | None:
        if self.belt:
            return None if self.belt_speed_m_s else NO_BELT_SPEED
        return self.why_no_size or (None if self.depth_scaled else UNKNOWN_LENS)

    @property
    def travel_scale(self) -> float:
        """Metres walked for each of the skeleton's; NaN if unknown."""
        if self.why_no_travel:
            return np.nan
        return self.belt_speed_m_s / self.belt.speed_m_s if self.belt and self.belt_speed_m_s else 1.0

    @property
    def size_scale(self) -> float:
        return np.nan if self.why_no_size else 1.0

    @property
    def has_footprints(self) -> bool:
        """Whether footprints have a place on the floor."""
        return not (self.belt or self.why_no_travel)

    def shows_legs(self, forward: Floats) -> bool:
        """Whether a pass with this heading shows sagittal angles, and left can be compared with right."""
        return self.trust.has_depth or direction_of(forward) in ("across", "diagonal")

    def shows_width(self, forward: Floats) -> bool:
        """Whether a pass with this heading shows step width."""
        return self.trust.has_depth or direction_of(forward) in ("toward", "away")

    def shows_trunk(self, forward: Floats) -> Mask:
        """Whether each heading shows trunk lean, sway and arm spread."""
        angle_deg = view_angle_deg(forward)
        if not self.trust.has_depth:
            return np.asarray(angle_deg <= SECTOR_DEG)
        return np.asarray((angle_deg < 90 - SECTOR_DEG) | self.trust.far_side)


def reported_joints(skeleton: Skeleton, walk: Walk | None) -> Skeleton:
    """The skeleton for export: without a knee wherever its angle is withheld, as in frontal video.

    Another program, or a classifier, would otherwise work that angle out again from the three joints.
    """
    position_m = skeleton.position_m.copy()
    for side in SIDES:
        flexion_deg = walk.frames.curves.get(f"knee_flexion_{side}_deg") if walk else None
        withheld = not skeleton.trust.has_depth if flexion_deg is None else np.isnan(flexion_deg)
        whole_leg = np.isfinite(skeleton.joint("hip", side) + skeleton.joint("ankle", side)).all(1)
        position_m[withheld & (whole_leg | (not skeleton.trust.has_depth)), INDEX[f"knee_{side}"]] = np.nan
    return replace(skeleton, position_m=position_m)
