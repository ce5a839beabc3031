"""From another program's landmarks to our `Skeleton`: on the floor, the right way round, and smooth."""

from dataclasses import replace
from itertools import product

import numpy as np
from scipy.ndimage import median_filter

from kinectgait.core.arrays import Floats, unit
from kinectgait.core.errors import NoWalkError
from kinectgait.core.geometry.rigid import Rigid, camera_to_floor
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import INDEX, JOINTS, SIDES, Skeleton, Trust
from kinectgait.core.smoothing import smooth
from kinectgait.core.tables.clock import usual_step
from kinectgait.formats import left_right
from kinectgait.formats.joint_centres import has_uneven_thighs, joint_centres
from kinectgait.formats.landmarks import FOOT
from kinectgait.formats.levelling import find_up, floor_level_m
from kinectgait.formats.points import median_length
from kinectgait.formats.subject import Subject

LEVEL_LAB_DEG, LEVEL_TRACKER_DEG = 8.0, 0.5  # an axis this near to the fitted vertical is taken as it
KINECT_UP_Y = {"kinect": 1, "azure": -1}
CAMERA_HEIGHTS_M = (0.2, 4.0)
MAX_PITCH_SINE = 0.85
KINECT_VIEW_SLOPE = np.tan(np.radians(30))  # the lower edge of a Kinect v2's picture
FOLDED = np.cos(np.radians(130))  # a Kinect draws unseen legs bent further than any runner's knee
MAX_STRETCH = 0.35  # a Kinect v2 varies a shank by a fifth in good tracking
HIP_CENTRED_M = 0.001  # hips that stay this near to the origin are the origin
MARKER_CUTOFF_HZ, LIMB_CUTOFF_HZ, TRUNK_CUTOFF_HZ = 12.0, 6.0, 4.0
TRUNK = ("hip", "shoulder", "head")
NOISE_M = 0.01  # the cut-off alone shapes the filter; this only sets its scale
SPIKE_M, SPIKE_FRAMES = 0.15, 5

MIRRORED = Notice(
    "mirrored", "The file's axes are mirrored. They were put right, trusting its names for left and right."
)
SWAPPED = Notice(
    "sides_swapped",
    "The tracker took the walker's back for their front, and so left for right. That was put right, but "
    "joints seen from behind are less accurate. Prefer walks toward the camera.",
)
UNEVEN = Notice(
    "markers_uneven",
    "The markers make one thigh much longer than the other. Unless it is, a marker of the pelvis or a knee "
    "is misplaced, and the two legs' angles cannot be compared. Check the markers.",
)
NO_KNEES = Notice(
    "joints_missing",
    "The file lacks markers of the pelvis, knees or ankles, so angles that need them are empty.",
)


def standardise(subject: Subject) -> Skeleton:
    skeleton, in_kinect_axes = _on_floor(_without_stretched_legs(_as_skeleton(subject)), subject)
    skeleton = skeleton if subject.is_2d else _resolve_left_right(skeleton, subject, in_kinect_axes)
    if not all(np.isfinite(skeleton.mid(part)).any() for part in ("hip", "knee", "ankle")):
        skeleton = skeleton.noting(NO_KNEES)
    return _smoothed(skeleton)


def _resolve_left_right(skeleton: Skeleton, subject: Subject, in_kinect_axes: bool) -> Skeleton:
    if left_right.is_mirrored(skeleton, ignore_rear_view=in_kinect_axes):
        if subject.sides_in_doubt:
            skeleton = left_right.with_sides_swapped(skeleton, np.ones(len(skeleton), bool), toes_seen=True)
        else:
            skeleton = left_right.mirrored(skeleton).noting(MIRRORED)
    if subject.maker in KINECT_UP_Y and (swapped := left_right.front_back_flips(skeleton)).any():
        skeleton = left_right.with_sides_swapped(skeleton, swapped).noting(SWAPPED)
    return skeleton


def _as_skeleton(subject: Subject) -> Skeleton:
    """The joints as a `Skeleton`, still in the file's axes."""
    on_skin = subject.maker == "markers"
    position_m = np.full((len(subject.time_s), len(JOINTS), 3), np.nan)
    confidence = np.ones(position_m.shape[:2])
    joints = joint_centres(subject.landmarks_m, subject.is_2d) if on_skin else subject.landmarks_m
    uneven = [UNEVEN] if on_skin and has_uneven_thighs(joints) else []
    for name, track in joints.items():
        position_m[:, INDEX[name]], confidence[:, INDEX[name]] = track, subject.confidence.get(name, 1)
    position_m[~np.isfinite(position_m).all(-1)] = np.nan
    raw = Skeleton(subject.time_s, position_m, confidence, "markers" if on_skin else "body_tracker")
    # Some trackers give joints about the hips' midpoint, which hides all travel.
    centred = median_length(raw.mid("hip")) < HIP_CENTRED_M
    trust = Trust(scaled=subject.scaled, ranged=not subject.is_2d, from_camera=False, grounded=not centred)
    return replace(raw, trust=trust, notices=(*subject.notices, *uneven))


def _on_floor(raw: Skeleton, subject: Subject) -> tuple[Skeleton, bool]:
    """The skeleton in the floor frame, and whether the file was in a Kinect's own axes."""
    up, height_m = _up_and_origin(raw)
    if subject.flat_axis is not None:
        return replace(raw, position_m=_side_on(up, height_m, subject.flat_axis).apply(raw.position_m)), False
    from_camera = bool(
        subject.maker != "markers"
        and np.nanpercentile(raw.position_m[..., 2], 1) > 0
        and abs(up[2]) < MAX_PITCH_SINE
        and CAMERA_HEIGHTS_M[0] < height_m < CAMERA_HEIGHTS_M[1]
    )
    in_kinect_axes = bool(from_camera and up[1] * KINECT_UP_Y.get(subject.maker, 0) > 0)
    if in_kinect_axes and subject.maker == "kinect":
        raw = _without_legs_below_view(raw)
        up, height_m = _up_and_origin(raw)
    to_floor = camera_to_floor(up, height_m) if from_camera else _upright(up, height_m)
    trust = replace(raw.trust, from_camera=from_camera)
    return replace(raw, position_m=to_floor.apply(raw.position_m), trust=trust), in_kinect_axes


def _up_and_origin(raw: Skeleton) -> tuple[Floats, float]:
    """Up in the file's axes, and the height of their origin."""
    if not all(any(np.isfinite(raw.joint(part, side)).any() for part in FOOT) for side in SIDES):
        raise NoWalkError("Both feet were never in view. Record with the whole body in the picture.")
    up = find_up(raw, LEVEL_LAB_DEG if raw.source == "markers" else LEVEL_TRACKER_DEG)
    return up, -floor_level_m(raw, up)


def _upright(up: Floats, height_m: float) -> Rigid:
    """The turn and shift to the floor frame. The file's x stays x, unless it points up."""
    left = np.cross(up, [1.0, 0, 0] if abs(up[0]) < MAX_PITCH_SINE else [0, 1.0, 0])
    left /= np.linalg.norm(left)
    return Rigid(np.stack([np.cross(left, up), left, up]), np.array([0, 0, height_m]))


def _side_on(up: Floats, height_m: float, flat_axis: int) -> Rigid:
    """The axis that a flat file lacks becomes x, which is the line of sight in a video's skeleton."""
    view = np.eye(3)[flat_axis]
    up = unit(up - view * (up @ view))
    return Rigid(np.stack([view, np.cross(up, view), up]), np.array([0, 0, height_m]))


def _without_stretched_legs(raw: Skeleton) -> Skeleton:
    """Drop a joint, and those below it, where its bone is far from its usual length."""
    position_m = raw.position_m.copy()
    for side, (upper, lower) in product(
        SIDES, (("hip", ("knee", *FOOT)), ("knee", ("ankle", "heel", "toe")))
    ):
        bone_m = raw.joint(upper, side) - raw.joint(lower[0], side)
        usual_m = median_length(bone_m)
        wrong = np.flatnonzero(abs(np.linalg.norm(bone_m, axis=1) - usual_m) > MAX_STRETCH * usual_m)
        position_m[wrong[:, None], [INDEX[f"{part}_{side}"] for part in lower]] = np.nan
    return replace(raw, position_m=position_m)


def _without_legs_below_view(raw: Skeleton) -> Skeleton:
    """Drop the legs that a Kinect v1 or v2 invents when the knees are below its field of view."""
    position_m = raw.position_m.copy()
    for side in SIDES:
        hip_m = raw.joint("hip", side)
        # Judged from the hip, since a made-up knee can be anywhere.
        below_m = median_length(hip_m - raw.joint("knee", side)) - hip_m[:, 1]
        shank_m = raw.joint("ankle", side) - raw.joint("knee", side)
        folded = np.sum(unit(shank_m) * unit(raw.joint("knee", side) - hip_m), 1) < FOLDED
        raised = raw.joint("ankle", side)[:, 1] > hip_m[:, 1]
        lost = np.flatnonzero((below_m > KINECT_VIEW_SLOPE * hip_m[:, 2]) | folded | raised)
        position_m[lost[:, None], [INDEX[f"{part}_{side}"] for part in ("knee", *FOOT)]] = np.nan
    return replace(raw, position_m=position_m)


def _smoothed(skeleton: Skeleton) -> Skeleton:
    position_m = _without_spikes(skeleton.position_m)
    seen = np.isfinite(position_m[..., 0])
    confidence, there = np.where(seen, skeleton.confidence, 0.0), seen.any(0)
    if len(skeleton) > 1 and there.any():
        tracked_hz = np.array([TRUNK_CUTOFF_HZ if j.startswith(TRUNK) else LIMB_CUTOFF_HZ for j in JOINTS])
        cutoff_hz = np.full(len(JOINTS), MARKER_CUTOFF_HZ) if skeleton.source == "markers" else tracked_hz
        # The smoother then halves a wave at the cut-off, as a Butterworth filter run both ways does.
        process_noise = (2 * np.pi * cutoff_hz) ** 4 * NOISE_M**2 * usual_step(skeleton.time_s)
        sd_m = NOISE_M / np.where(seen, confidence, 1)
        position_m[:, there] = smooth(
            skeleton.time_s, position_m[:, there], sd_m[:, there], process_noise[there]
        )
    return replace(skeleton, position_m=position_m, confidence=confidence)


def _without_spikes(position_m: Floats) -> Floats:
    """Drop outliers: samples far from the running median of their joint."""
    position_m = position_m.copy()
    for track_m in position_m.swapaxes(0, 1):
        seen = np.flatnonzero(np.isfinite(track_m[:, 0]))
        if len(seen) > SPIKE_FRAMES:
            usual_m = median_filter(track_m[seen], (SPIKE_FRAMES, 1), mode="nearest")
            track_m[seen[np.linalg.norm(track_m[seen] - usual_m, axis=1) > SPIKE_M]] = np.nan
    return position_m
