"""The central type: a person's joints over time.

The floor frame is right-handed, in metres, with z up and z = 0 on the floor. Where one camera saw the
person, the origin lies under it and x runs along its view.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.geometry.camera import Camera
from kinectgait.core.geometry.rigid import Rigid
from kinectgait.core.notice import Notice

Side = Literal["left", "right"]
SIDES: tuple[Side, Side] = ("left", "right")
OTHER: dict[Side, Side] = {"left": "right", "right": "left"}

# Joint centres, but for the foot: `heel` is its back and `toe` its front, both close to the sole.
PARTS = ("hip", "knee", "ankle", "heel", "toe", "shoulder", "elbow", "wrist")
JOINTS = (*(f"{part}_{side}" for part in PARTS for side in SIDES), "head")
INDEX = {name: i for i, name in enumerate(JOINTS)}
MIRRORED = np.array([i ^ 1 for i in range(len(JOINTS) - 1)] + [INDEX["head"]])  # swaps left and right

_LINKS = (
    ("hip", "knee"),
    ("knee", "ankle"),
    ("ankle", "heel"),
    ("ankle", "toe"),
    ("heel", "toe"),
    ("hip", "shoulder"),
    ("shoulder", "elbow"),
    ("elbow", "wrist"),
)
BONES = (
    *((f"{upper}_{side}", f"{lower}_{side}") for upper, lower in _LINKS for side in SIDES),
    ("hip_left", "hip_right"),
    ("shoulder_left", "shoulder_right"),
)

# `body_tracker` is another program's markerless skeleton, such as a Kinect's own.
SourceKind = Literal["depth", "infrared", "video", "body_tracker", "markers", "simulation", "inertial"]
WalkingAid = Literal["cane", "frame"]  # crutches count as a cane, and a rollator as a frame
BY_FRAME = ("time_s", "position_m", "confidence", "sd_m", "contact", "camera_path")


@dataclass(frozen=True)
class Trust:
    """What the positions can be trusted for. `gait` reads this, never the source."""

    scaled: bool = True  # False: proportions are right, but the metre is a guess
    ranged: bool = True  # False: distance from the camera is inferred, so only motion across the view is seen
    from_camera: bool = True  # False: no single viewpoint, so the origin and x mean nothing
    grounded: bool = True  # False: the camera moved, so travel over the floor is unknown
    far_side: bool = True  # False: what the trunk hides is inferred, so side-on it has no sideways measures

    @property
    def has_depth(self) -> bool:
        """Whether distance from the camera was measured. The field is named as skeleton.csv's column."""
        return self.ranged


@dataclass(frozen=True, eq=False, kw_only=True)
class Person:
    """Someone who was seen in the pictures."""

    number: int  # what `--person` takes
    measured: bool
    time_s: Floats
    box_px: Floats  # (times, 4): left, top, right and bottom


@dataclass(frozen=True, eq=False)
class Skeleton:
    """One person's smoothed joints. A joint that was not seen, or that the source lacks, is NaN."""

    time_s: Floats  # (frames,), increasing, from the input's first image or row
    position_m: Floats  # (frames, len(JOINTS), 3)
    confidence: Floats  # (frames, len(JOINTS)), 0 to 1; 0 where bridged or unseen
    source: SourceKind
    trust: Trust = Trust()
    notices: tuple[Notice, ...] = ()
    camera: Camera | None = None  # draws the joints back onto the pictures
    # The rest is known only for a skeleton that was tracked here.
    sd_m: Floats | None = None  # like `position_m`: the standard deviation of each coordinate
    contact: Floats | None = None  # (frames, 2): how surely the left and the right foot lie flat, 0 to 1
    scale_sd: tuple[float, float] | None = None  # the share by which all lengths along x, and y, may be off
    walking_aid: WalkingAid | None = None
    people: tuple[Person, ...] = ()
    camera_path: Floats | None = None  # (frames, 3, 4): rotation and translation of a camera that moved

    def __len__(self) -> int:
        return len(self.time_s)

    def joint(self, part: str, side: Side | None = None) -> Floats:
        """(frames, 3), as in `joint("knee", "left")` or `joint("head")`."""
        return self.position_m[:, INDEX[f"{part}_{side}" if side else part]]

    def mid(self, part: str) -> Floats:
        """Midway between the left and the right joint."""
        return (self.joint(part, "left") + self.joint(part, "right")) / 2

    def between(self, start_s: float, end_s: float) -> "Skeleton":
        """The frames from `start_s` to `end_s`, with their times unchanged."""
        kept = (self.time_s >= start_s) & (self.time_s <= end_s)
        rows = {name: getattr(self, name) for name in BY_FRAME}
        return replace(self, **{name: values[kept] for name, values in rows.items() if values is not None})

    def camera_at(self, frame: int) -> Camera | None:
        if self.camera is None or self.camera_path is None:
            return self.camera
        return Camera(self.camera.lens, Rigid(self.camera_path[frame, :, :3], self.camera_path[frame, :, 3]))

    def noting(self, *notices: Notice) -> "Skeleton":
        return replace(self, notices=(*self.notices, *notices))
