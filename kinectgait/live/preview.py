"""Postures and footprints while someone walks: `gait`, run on the last few seconds of preview poses.

Preview poses are rough and the future is unknown, so this is only ever displayed, never stored or measured.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.skeleton import SIDES, Side, Skeleton
from kinectgait.gait.events.footfalls import Footfall, find_footfalls
from kinectgait.gait.events.passes import DetectedPass
from kinectgait.gait.events.path import find_path
from kinectgait.gait.events.postures import NAMES, leg_postures
from kinectgait.gait.events.swings import find_swings
from kinectgait.gait.motion import resample
from kinectgait.gait.walk import Posture
from kinectgait.tracking.interface import PreviewPose

MIN_POSES = 6
SETTLED_S = 1.5  # an older footprint stays as it is: its swing is about to leave the trail
SAME_CONTACT_S = 0.3
MAX_FOOTPRINTS = 60


@dataclass(frozen=True, eq=False)
class Footprint:
    side: Side
    contact_s: float
    heel_m: Floats  # x, y


@dataclass(frozen=True)
class Preview:
    postures: tuple[Posture | None, ...] = (None, None)  # left, right
    footprints: tuple[Footprint, ...] = ()

    def after(self, trail: Sequence[PreviewPose]) -> "Preview":
        """This preview, brought up to the end of `trail`."""
        placed = [pose for pose in trail if pose.position_m is not None]
        if len(placed) < MIN_POSES:
            return Preview(footprints=self.footprints)
        postures, footfalls = _read(placed)
        kept = [old for old in self.footprints if old.contact_s < placed[-1].time_s - SETTLED_S]
        fresh = [
            Footprint(footfall.side, footfall.contact_s, footfall.heel_m)
            for footfall in footfalls
            if np.isfinite(footfall.heel_m).all() and _follows(footfall, kept)
        ]
        return Preview(postures, (*kept, *fresh)[-MAX_FOOTPRINTS:])


def _follows(footfall: Footfall, kept: list[Footprint]) -> bool:
    return all(
        footfall.contact_s > old.contact_s + SAME_CONTACT_S for old in kept if old.side == footfall.side
    )


def _read(poses: list[PreviewPose]) -> tuple[tuple[Posture | None, ...], list[Footfall]]:
    position_m = np.array([pose.position_m for pose in poses])
    time_s = np.array([pose.time_s for pose in poses])
    motion = resample(Skeleton(time_s, position_m, np.ones(position_m.shape[:2]), "depth"))
    path = find_path(motion)
    swings = find_swings(motion, path)
    # Any straight travel stands in for a pass, which `gait` would grant only after three footfalls.
    passes = [DetectedPass(bout.span, bout.forward, (), np.empty((0, 2)), False) for bout in path.bouts]
    walking = np.zeros(len(motion.time_s), bool)
    for pass_ in passes:
        walking[pass_.span] = True
    postures = tuple(NAMES[leg_postures(motion, side, swings, passes, walking)[-1]] for side in SIDES)
    footfalls = find_footfalls(motion, swings)
    return postures, [fall for fall in footfalls if walking[motion.nearest(np.array(fall.contact_s))]]
