"""One person's observations, as arrays with a row for each frame."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from kinectgait.core.arrays import Floats, Ints, Mask, dot, filled, unit, widened
from kinectgait.core.geometry.lens import Lens
from kinectgait.core.geometry.rigid import Rigid
from kinectgait.core.skeleton import JOINTS, MIRRORED
from kinectgait.core.smoothing import blurred
from kinectgait.tracking.body import ANKLE, FOOT, HIP, KNEE, UP, mid
from kinectgait.tracking.observation import BANDS, Observation

PEAK_RANGE = (0.25, 0.75)  # a landmark's error is four times as large at the first peak as at the second
HIDDEN_VISIBILITY = 0.75  # of the better-seen ankle; from the side only the far one falls this low
HIDDEN_PEAK = 0.5
OCCLUSION_S = 0.15  # the network is already guessing this long before it says so
MIN_CONFIDENCE = 0.01
SOLE_GAP_M = 0.01  # the lowest of a shoe cannot be told from the floor
MAX_GROUND_M = 0.1  # higher, and the feet are hidden


@dataclass(frozen=True, eq=False)
class Evidence:
    """The fit's measurements, all in one frame of reference. What a frame lacks is NaN."""

    time_s: Floats
    origin_m: Floats  # of the lines of sight
    root_m: Floats  # as in `Observation`
    has_pose: Mask  # the frames that the network ran on
    rays: Floats  # (frames, joints, 3): unit lines of sight to the landmarks
    confidence: Floats  # (frames, joints), 0 to 1; 0 outside the picture and behind furniture
    pose3d_m: Floats  # (frames, joints, 3): the network's 3D pose, relative to the hips
    flow_rad_s: Floats  # (frames, joints, 3): the optical flow at the leg landmarks, as a ray's rate
    points_m: Floats  # (frames, n, 3), by band
    area_m2: Floats  # (frames, bands): of one point
    top_m: Floats
    noise_m: Floats  # the depth's standard deviation
    knee_width_m: Floats

    @classmethod
    def joined(cls, parts: Sequence["Evidence"]) -> "Evidence":
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    def __len__(self) -> int:
        return len(self.time_s)

    def __getitem__(self, frames: slice | Mask) -> "Evidence":
        return Evidence(*(getattr(self, field.name)[frames] for field in fields(self)))

    @property
    def has_depth(self) -> bool:
        return bool(self.points_m.shape[1])

    @cached_property
    def sight(self) -> Floats:
        """The unit line of sight to the person."""
        return unit(self.root_m - self.origin_m)

    @cached_property
    def ground_m(self) -> Floats:
        """With depth: the floor's height, from the lowest shoe. The measured floor may be bent or tilted."""
        lowest_m = filled(self.time_s, np.fmin.reduce(self.points_m[..., 2], 1))
        return np.nan_to_num(np.minimum(blurred(self.time_s, lowest_m, 0.5) - SOLE_GAP_M, MAX_GROUND_M))

    @property
    def next_pose(self) -> Ints:
        """For each frame, the next one with a pose: optical flow tracked its landmarks back from there."""
        return np.minimum.accumulate(np.where(self.has_pose, np.arange(len(self)), len(self) - 1)[::-1])[::-1]

    def moved(self, by: Rigid) -> "Evidence":
        origin_m = by.apply(self.origin_m)
        return replace(
            self,
            origin_m=origin_m,
            root_m=by.apply(self.root_m),
            rays=self.rays @ by.rotation.T,
            pose3d_m=self.pose3d_m @ by.rotation.T,
            flow_rad_s=self.flow_rad_s @ by.rotation.T,
            points_m=by.apply(self.points_m).astype(np.float32),
            top_m=self.top_m + (origin_m - self.origin_m)[:, 2],
        )

    def swap_sides(self, frames: Mask, joints: Ints) -> "Evidence":
        """Swap the left and right labels of `joints` in `frames`.

        The 3D pose is mirrored in depth too, since only then does it project to the same picture.
        """
        rows = frames[self.next_pose]
        where, twins = np.ix_(rows, joints), np.ix_(rows, MIRRORED[joints])
        sight = self.sight[:, None]
        mirrored_m = self.pose3d_m - 2 * sight * dot(self.pose3d_m, sight)[..., None]
        changed = {}
        for name in ("rays", "flow_rad_s", "confidence", "pose3d_m"):
            changed[name] = values = getattr(self, name).copy()
            values[where] = (mirrored_m if name == "pose3d_m" else values)[twins]
        return replace(self, **changed)


def gather(observations: Sequence[Observation], rotations: Floats) -> Evidence:
    """Stack observations into arrays. `rotations` (frames, 3, 3) take each picture's axes to the scene's."""
    frames, lens = len(observations), observations[0].camera.lens
    time_s = np.array([one.time_s for one in observations])
    origin_m = np.array([one.camera.position_m for one in observations])
    has_pose = np.array([one.pose is not None for one in observations])
    pixels, before_px = np.full((2, frames, len(JOINTS), 2), np.nan)
    pose3d_m = np.full((frames, len(JOINTS), 3), np.nan)
    visibility, heat_peak = np.full((2, frames, len(JOINTS)), np.nan)
    for i, one in enumerate(observations):
        if one.flow_px is not None:
            pixels[i], before_px[i] = one.flow_px
        if pose := one.pose:
            pixels[i], pose3d_m[i] = pose.pixels, pose.pose3d_m
            visibility[i], heat_peak[i] = pose.visibility, pose.heat_peak
    rays = _rays(lens, pixels) @ np.swapaxes(rotations, 1, 2)
    before = _rays(lens, before_px) @ np.swapaxes(np.concatenate([rotations[:1], rotations[:-1]]), 1, 2)
    inside = ((pixels >= 0) & (pixels < (lens.width, lens.height))).all(-1)
    root_m = np.array([one.root_m for one in observations])
    has_depth = any(one.cloud for one in observations)
    if not has_depth:  # then only a pose gives the root, in its own picture's axes
        measured = np.array([one.camera.to_floor.rotation for one in observations])
        root_m = np.einsum("tij,tj->ti", rotations, np.einsum("tij,ti->tj", measured, root_m))
        root_m = filled(time_s, np.where(has_pose[:, None], root_m, np.nan))
    clouds = [one.cloud for one in observations]
    return Evidence(
        time_s=time_s,
        origin_m=origin_m,
        root_m=root_m,
        has_pose=has_pose,
        rays=rays,
        confidence=_confidence(time_s, visibility, heat_peak) * inside,
        pose3d_m=pose3d_m @ _sight_axes(np.where(has_pose[:, None], unit(mid(rays, HIP)), 1.0)),
        flow_rad_s=(rays - before) / np.diff(time_s, prepend=np.nan)[:, None, None],
        points_m=np.array([one.points_m for one in observations]) if has_depth else np.empty((frames, 0, 3)),
        knee_width_m=np.array([one.knee_width_m for one in observations]),
        area_m2=np.array([cloud.area_m2 if cloud else np.zeros(len(BANDS)) for cloud in clouds]),
        top_m=np.array([cloud.top_m if cloud else np.nan for cloud in clouds]),
        noise_m=filled(time_s, np.array([cloud.sd_m if cloud else np.nan for cloud in clouds])),
    )


def _confidence(time_s: Floats, visibility: Floats, heat_peak: Floats) -> Floats:
    """Each landmark's weight, from its visibility and heat-map peak; 0 for occluded feet and knees."""
    visibility, heat_peak = (np.nan_to_num(filled(time_s, values)) for values in (visibility, heat_peak))
    confidence = np.maximum(visibility * np.interp(heat_peak, PEAK_RANGE, (0.25, 1)) ** 2, MIN_CONFIDENCE)
    low_peaks = heat_peak[:, FOOT].mean((1, 2)) < HIDDEN_PEAK
    hidden = widened(time_s, (visibility[:, ANKLE].max(1) < HIDDEN_VISIBILITY) & low_peaks, OCCLUSION_S)
    confidence[np.ix_(hidden, FOOT.ravel())] = 0
    confidence[np.ix_(hidden & (visibility[:, KNEE].max(1) < HIDDEN_VISIBILITY), KNEE)] = 0
    return np.asarray(confidence)


def _rays(lens: Lens, pixels: Floats) -> Floats:
    """Unit rays of pixels. Outside the picture the lens model may fail, and a pinhole stands in."""
    flat = np.concatenate([(pixels - [lens.cx, lens.cy]) / [lens.fx, lens.fy], 1 + 0 * pixels[..., :1]], -1)
    rays = lens.rays(pixels)
    return unit(np.where(np.isfinite(rays), rays, flat))


def _sight_axes(sight: Floats) -> Floats:
    """Rows: right, down and ahead for an upright camera turned to look along `sight`."""
    right = unit(np.cross(sight, UP))
    return np.stack([right, np.cross(sight, right), sight], 1)
