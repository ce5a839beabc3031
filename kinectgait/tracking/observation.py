"""Per-frame observations of each person: a few kilobytes, so that a whole recording fits in memory."""

import math
from dataclasses import dataclass

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.geometry.camera import Camera
from kinectgait.core.skeleton import SourceKind
from kinectgait.tracking.optics import Optics
from kinectgait.tracking.pose.blazepose import Pose

# Points are sampled in three bands of height, since the feet are small and matter most.
FEET, LEGS, TRUNK = BANDS = slice(0, 140), slice(140, 360), slice(360, 500)
FEET_TOP_M = 0.22
CROTCH_SHARE = 0.47  # of a person's height (Drillis and Contini 1966)
MIN_HEAT_PEAK = 0.4  # the network finds a pose even on a table, but with a flat heat map
GOLDEN_RATIO = 0.6180339887


@dataclass(frozen=True, eq=False, slots=True)
class Cloud:
    """A fixed-size sample of the depth points on and about a person."""

    offsets_m: Floats  # half precision, from the observation's root; NaN where a band has too few
    area_m2: Floats  # how much surface a point of each band stands for
    top_m: float  # the height of the head's top
    sd_m: float  # the sensor's noise at that distance

    @classmethod
    def of(cls, points_m: Floats, area_m2: float, root_m: Floats, top_m: float, sd_m: float) -> "Cloud":
        offsets_m, areas_m2 = np.full((TRUNK.stop, 3), np.nan, np.float16), np.full(len(BANDS), area_m2)
        band = np.digitize(points_m[:, 2], (FEET_TOP_M, max(CROTCH_SHARE * top_m, FEET_TOP_M)))
        for i, slots in enumerate(BANDS):
            index, capacity = np.flatnonzero(band == i), slots.stop - slots.start
            count = min(len(index), capacity)
            areas_m2[i] *= max(len(index) / capacity, 1)
            # Golden-ratio steps spread evenly, and do not alias with the picture's rows.
            order = np.arange(count) * GOLDEN_RATIO % 1
            picks = (order * len(index)).astype(int) if len(index) > capacity else order.argsort()
            offsets_m[slots][:count] = points_m[index[picks]] - [*root_m[:2], 0]
        return cls(offsets_m, areas_m2, top_m, sd_m)


@dataclass(eq=False, slots=True)
class Observation:
    """One person in one frame, in the scene's frame. Without depth, at `USUAL_HEIGHT_M`."""

    time_s: float
    camera: Camera  # of the picture, as it stood in this frame
    root_m: Floats  # at the hips' height; with depth, on the trunk's visible surface
    cloud: Cloud | None = None
    pose: Pose | None = None  # only some frames go through the network
    # (2, joints, 2): where the pixels under the next pose's landmarks are in this frame and the one before.
    # Landmarks wander by centimetres, but the pixels of a planted shoe stand still to a millimetre.
    flow_px: Floats | None = None
    appearance: Floats | None = None  # (2, 3): the colours of the chest and the thighs
    rods: Floats | None = None  # as `find_rods` gives them
    knee_width_m: float = np.nan  # of the silhouette

    @property
    def points_m(self) -> Floats:
        if self.cloud is None:
            return np.full((TRUNK.stop, 3), np.nan, np.float32)
        return self.cloud.offsets_m.astype(np.float32) + np.array([*self.root_m[:2], 0], np.float32)


Tracklet = list[Observation]  # one person, for as long as they were followed without a break


@dataclass(frozen=True, eq=False, kw_only=True)
class Observed:
    """All that the tracker kept of a recording."""

    time_s: Floats  # of every frame
    tracklets: list[Tracklet]
    source: SourceKind
    optics: Optics | None = None  # of plain video
    floor_seen: bool = False
    range_m: float = math.inf  # as in `Rig`
    has_camera_path: bool = False  # the source gave the camera's path
    moves_s: tuple[float, ...] = ()  # as in `Scene`
    zooms: tuple[
        tuple[float, float], ...
    ] = ()  # of plain video: times, and the log of the background's scale
