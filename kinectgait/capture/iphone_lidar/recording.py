"""What the phone formats share: from stored images and poses to upright frames.

A phone stores its images the same way however it was held.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from kinectgait.capture.frames import Frame, Picture
from kinectgait.capture.timeline import Faults, Timeline, check_length, usual_rate_hz
from kinectgait.core.arrays import DepthImage, Floats, Image
from kinectgait.core.errors import InputError
from kinectgait.core.geometry.camera import Rig
from kinectgait.core.geometry.lens import Lens
from kinectgait.core.geometry.rigid import IDENTITY, Rigid
from kinectgait.core.notice import Notice

WORLD_UP = np.array([0.0, 1.0, 0.0])
MAX_PLACE_M = 1e5
JUMP_M, MAX_ACCELERATION_M_S2 = 0.03, 20.0  # a hand moves a phone no more abruptly than this


def pose_of(quaternion_xyzw: Sequence[float] | Floats, place_m: Sequence[float] | Floats) -> Rigid | None:
    """None if the numbers are no pose."""
    quaternion, place = np.array(quaternion_xyzw, float), np.array(place_m, float)
    if not ((abs(quaternion) < 2).all() and abs(np.linalg.norm(quaternion) - 1) < 0.01):
        return None
    return (
        Rigid(Rotation.from_quat(quaternion).as_matrix(), place) if (abs(place) < MAX_PLACE_M).all() else None
    )


def without_jumps(stamps_s: Sequence[float], poses: Sequence[Rigid]) -> tuple[list[Rigid], list[float]]:
    """The poses in one unbroken world, and the stamps at which it had to be mended.

    A phone that recognises a place corrects its drift all at once, which would lengthen the step under way.
    """
    mended, jumps_s, shift = list(poses[:2]), [], IDENTITY
    for i in range(2, len(poses)):
        before_s, step_s = stamps_s[i - 1] - stamps_s[i - 2], stamps_s[i] - stamps_s[i - 1]
        earlier, last, pose = mended[-2], mended[-1], shift.after(poses[i])
        if before_s > 0 and step_s > 0:
            expected_m = last.translation_m + (last.translation_m - earlier.translation_m) * step_s / before_s
            limit_m = JUMP_M + MAX_ACCELERATION_M_S2 * step_s * (step_s + before_s) / 2
            if np.linalg.norm(pose.translation_m - expected_m) > limit_m:
                shift = _level_shift(pose, Rigid(last.rotation, expected_m)).after(shift)
                pose = shift.after(poses[i])
                jumps_s.append(stamps_s[i])
        mended.append(pose)
    return mended, jumps_s


def _level_shift(pose: Rigid, wanted: Rigid) -> Rigid:
    """Takes `pose` to the wanted place and heading. Tilt comes from gravity, and does not drift."""
    turn = Rotation.from_matrix(wanted.rotation @ pose.rotation.T).as_rotvec()
    rotation = Rotation.from_rotvec(WORLD_UP * (turn @ WORLD_UP)).as_matrix()
    return Rigid(rotation, wanted.translation_m - rotation @ pose.translation_m)


QUARTER_TURN = np.array([[0.0, 1, 0], [-1, 0, 0], [0, 0, 1]])  # what `np.rot90` does to a camera's axes


@dataclass(frozen=True)
class Turn:
    quarters: int  # anticlockwise

    @classmethod
    def to_upright(cls, up: Floats) -> "Turn":
        """The turn that brings `up`, in the camera's axes, nearest to the top of the picture."""
        return min(map(cls, range(4)), key=lambda turn: (turn.axes @ up)[1])

    @property
    def axes(self) -> Floats:
        return np.linalg.matrix_power(QUARTER_TURN, self.quarters)

    def image(self, stored: np.ndarray) -> np.ndarray:
        return np.ascontiguousarray(np.rot90(stored, self.quarters))

    def lens(self, pinhole: Lens) -> Lens:
        lens = pinhole
        for _ in range(self.quarters):
            lens = Lens(lens.height, lens.width, lens.fy, lens.fx, lens.cy, lens.width - 1 - lens.cx)
        return lens

    def pose(self, to_world: Rigid) -> Rigid:
        return Rigid(to_world.rotation @ self.axes.T, to_world.translation_m)


@dataclass(frozen=True, eq=False)
class TurnedPicture:
    stored: Picture
    turn: Turn

    def bgr(self) -> Image | None:
        image = self.stored.bgr()
        return None if image is None else self.turn.image(image)


RANGE_M = 4.0  # the LiDAR reads to about 5 m, from ever fewer points
LOW_CONFIDENCE = 0  # of 0, 1 and 2: the phone has guessed such depth from the picture


class Shot(NamedTuple):
    """What is known of a frame before its images are read."""

    number: int
    stamp_s: float
    to_world: Rigid  # camera axes x right, y down, z forward, in the image as stored


class Images(NamedTuple):
    colour: Picture | None
    depth_mm: DepthImage | None
    confidence: np.ndarray | None


class PhoneRecording:
    """`read` gives a shot's images as stored; it is asked in order, with a way to report corrupt colour."""

    def __init__(
        self,
        path: Path,
        shots: Sequence[Shot],
        read: Callable[[int, Callable[[], None]], Images],
        lenses: tuple[Lens, Lens | None],
        *,
        knows_gravity: bool,
    ) -> None:
        stamps_s, poses = [shot.stamp_s for shot in shots], [shot.to_world for shot in shots]
        self.rate_hz = usual_rate_hz(stamps_s, path)
        self.duration_s = stamps_s[-1] - stamps_s[0]
        check_length(path, len(shots) / self.rate_hz)
        self._shots, self._read, self._knows_gravity = shots, read, knows_gravity
        self._turn = Turn.to_upright(np.mean([WORLD_UP @ pose.rotation for pose in poses], 0))
        self._stored_size, colour = lenses[0].size, lenses[1]
        depth_lens, colour_lens = self._turn.lens(lenses[0]), self._turn.lens(colour) if colour else None
        self.rig = Rig(depth_lens, colour_lens, IDENTITY, IDENTITY, RANGE_M)
        # With its tracking off, a phone repeats one pose, which must not pass for a tripod.
        self._is_tracked = any(not np.array_equal(it.translation_m, poses[0].translation_m) for it in poses)
        self._poses, jumps_s = without_jumps(stamps_s, poses)
        self._timeline = Timeline(
            self.rate_hz, lost_advice="Let the phone cool, or lower the app's frame rate."
        )
        self.faults = Faults(self._timeline, advice="Copy the whole recording from the phone again.")
        self.given: tuple[Notice, ...] = (
            (_jumped([stamp_s - stamps_s[0] for stamp_s in jumps_s]),) if jumps_s else ()
        )

    @property
    def notices(self) -> tuple[Notice, ...]:
        return (*self.given, *self.faults.notices)

    def frames(self) -> Iterator[Frame]:
        for shot, pose in zip(self._shots, self._poses, strict=True):
            if not self._timeline.is_stray(shot.stamp_s, None):
                yield self._frame(shot, self._turn.pose(pose), self._timeline.place(shot.stamp_s))

    def _frame(self, shot: Shot, to_world: Rigid, time_s: float) -> Frame:
        colour, depth_mm, confidence = self._read(shot.number, lambda: self.faults.corrupt_s.add(time_s))
        if depth_mm is None or depth_mm.shape[::-1] != self._stored_size:
            self.faults.corrupt_s.add(time_s)
            depth_mm = None
        elif confidence is not None and confidence.shape == depth_mm.shape:
            depth_mm = depth_mm * (confidence > LOW_CONFIDENCE)
        self.faults.incomplete += colour is None and self.rig.colour is not None
        return Frame(
            time_s,
            TurnedPicture(colour, self._turn) if colour else None,
            None if depth_mm is None else self._turn.image(depth_mm),
            up=WORLD_UP @ to_world.rotation if self._knows_gravity and self._is_tracked else None,
            to_world=to_world if self._is_tracked else None,
        )


def colour_lens(terms: Floats, sizes: Sequence[tuple[int, int]], path: Path) -> Lens:
    """From rows of fx, fy, cx, cy, which change a little with focus, and the first size that they fit."""
    usable = terms[np.isfinite(terms).all(1)]
    for size in sizes if len(usable) else ():
        if (lens := Lens(*size, *np.median(usable, 0).tolist())).is_plausible:
            return lens
    raise InputError(f"The lens that {path} states does not fit its pictures. Copy it from the phone again.")


def _jumped(times_s: list[float]) -> Notice:
    return Notice(
        "poses_jumped",
        f"The phone lost track of where it was {len(times_s)} time(s), first at {times_s[0]:.1f} s. A step "
        "taken just then may be a little off. Carry it smoothly, with well-lit walls and floor in view.",
    )
