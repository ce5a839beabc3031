"""The tracker's settings, and the preview pose that it gives while it runs."""

from dataclasses import dataclass
from pathlib import Path

from kinectgait.core.arrays import Floats
from kinectgait.core.geometry.camera import Camera


@dataclass(frozen=True, kw_only=True)
class TrackerSettings:
    height_m: float | None = None  # the walker's; gives plain video its scale
    fov_deg: float | None = None  # of plain video, across the picture as displayed
    person: int | None = None  # from 1, in order of appearance, then from left to right; None: who walks
    pose_model: Path | None = None
    site_camera: Camera | None = None  # the colour camera as a site file places it
    watched: bool = True  # False: nobody looks at the preview poses, so they are left empty


@dataclass(frozen=True, eq=False, kw_only=True)
class PreviewPose:
    """The tracker's quick, causal view of one frame: for display, never for a stored result."""

    time_s: float
    pixels: Floats | None = None  # (len(JOINTS), 2) in the picture; None when nobody is tracked
    position_m: Floats | None = None  # (len(JOINTS), 3) in the floor frame, filtered
    feet_cut_off: bool = False
