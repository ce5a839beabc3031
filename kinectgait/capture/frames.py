"""What every source of frames gives the tracker."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

from kinectgait.core.arrays import DepthImage, Floats, Image
from kinectgait.core.geometry.camera import Rig
from kinectgait.core.geometry.rigid import Rigid
from kinectgait.core.notice import Notice


class Picture(Protocol):
    """A colour image that is decoded only when asked for, in any thread."""

    def bgr(self) -> Image | None:
        """The image upright, as displayed; None if it is corrupt."""


@dataclass(frozen=True, eq=False)
class Frame:
    """One instant. Any image can be missing."""

    time_s: float  # from the source's first image; always increasing
    colour: Picture | None
    depth_mm: DepthImage | None = None  # z, not range; 0 is no reading; either byte order
    infrared: DepthImage | None = None  # either byte order
    up: Floats | None = None  # unit vector in the depth camera's axes, from the IMU so far
    # The depth camera's pose (x right, y down, z forward) in the source's own fixed world, if it knows it.
    to_world: Rigid | None = None


class Source(Protocol):
    """A recording, a video or a camera."""

    @property
    def rig(self) -> Rig | None:
        """None for plain video."""

    @property
    def rate_hz(self) -> float:
        """The nominal frame rate; measures use timestamps."""

    @property
    def duration_s(self) -> float | None:
        """For progress only; None where unknown."""

    @property
    def notices(self) -> tuple[Notice, ...]:
        """Faults met so far, such as lost frames or a cut-off end."""

    def frames(self) -> Iterator[Frame]: ...

    def close(self) -> None: ...
