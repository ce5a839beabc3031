"""A plain camera's intrinsics and metric scale, from the user's settings."""

import math
from dataclasses import dataclass, replace

from kinectgait.core.arrays import Floats
from kinectgait.core.errors import InputError
from kinectgait.core.geometry.camera import Camera
from kinectgait.core.geometry.lens import Lens
from kinectgait.core.geometry.rigid import Rigid
from kinectgait.tracking.interface import TrackerSettings

USUAL_HEIGHT_M = 1.7  # without depth, everyone is fitted at this size, and scaled afterwards
DEFAULT_FOV_DEG = 68.0  # along the longer side: a phone's main camera, and the middle of webcams
MAX_ASPECT_CHANGE = 0.01


@dataclass(frozen=True, eq=False)
class Optics:
    lens: Lens
    fov_known: bool
    height_m: float | None
    site: Camera | None

    @classmethod
    def of(cls, settings: TrackerSettings, width_px: int, height_px: int) -> "Optics":
        if settings.site_camera:
            lens = _resized(settings.site_camera.lens, width_px, height_px)
            return cls(lens, True, settings.height_m, replace(settings.site_camera, lens=lens))
        half_width = math.tan(math.radians(DEFAULT_FOV_DEG) / 2) * width_px / max(width_px, height_px)
        fov_deg = settings.fov_deg or 2 * math.degrees(math.atan(half_width))
        return cls(
            Lens.pinhole(width_px, height_px, fov_deg), bool(settings.fov_deg), settings.height_m, None
        )

    @property
    def scaled(self) -> bool:
        return bool(self.site or self.height_m)

    @property
    def up(self) -> Floats | None:
        """The vertical in the camera's axes, where a site gives it."""
        return self.site.to_floor.rotation[2] if self.site else None

    def scale(self, to_floor: Rigid) -> float:
        """The factor to true metres, for a camera that a body of `USUAL_HEIGHT_M` placed at `to_floor`."""
        if self.site:
            return float(self.site.position_m[2] / to_floor.translation_m[2])
        return (self.height_m or USUAL_HEIGHT_M) / USUAL_HEIGHT_M

    def camera(self, to_floor: Rigid) -> Camera:
        return self.site or Camera(
            self.lens, Rigid(to_floor.rotation, to_floor.translation_m * self.scale(to_floor))
        )


def _resized(lens: Lens, width_px: int, height_px: int) -> Lens:
    zoom = width_px / lens.width
    if abs(zoom * lens.height / height_px - 1) > MAX_ASPECT_CHANGE:
        raise InputError(
            f"The site was calibrated on pictures of {lens.width} x {lens.height}, but this video is "
            f"{width_px} x {height_px}. Calibrate again with the camera as it now is, or leave out --site."
        )
    return lens.resized(width_px, height_px)
