"""Lifting landmarks to rough 3D joints: each on its line of sight, at a measured or estimated depth."""

import numpy as np

from kinectgait.core.arrays import Floats, dot, filled, length, unit, widened
from kinectgait.core.smoothing import blurred
from kinectgait.tracking.body import (
    ANKLE,
    HEAD,
    HEEL,
    HIP,
    KNEE,
    SHOULDER,
    STANDING_M,
    TOE,
    UP,
    Body,
    body_axes,
    by_joint,
    chain_m,
    mid,
)
from kinectgait.tracking.evidence import Evidence

SIZE_JOINTS = [HEAD, *SHOULDER, *HIP, *KNEE, *ANKLE]
SIZE_BLUR_S = 0.2
TRUNK_INSET_M = 0.09  # from the trunk's visible surface to its axis
INSETS_M = by_joint(0.09, 0.05, 0.04, 0.02, 0.01, 0.05, 0.04, 0.03, 0.08)  # from the skin to each joint
NEIGHBOURS, BESIDE_M = 5, 0.09  # points further from a line of sight say nothing about it
# Further from the network's depth than this, the points are of an occluder.
MAX_DEPTH_GAP_M = by_joint(0.08, 0.3, 0.4, 0.4, 0.4, 0.08, 0.2, 0.25, 0.1)
MAX_POSE_GAP_S = 0.5  # further from any pose, the body is guessed to be upright


def scaled_pose3d_m(evidence: Evidence, body: Body) -> Floats:
    """The network's 3D pose, scaled to `body`."""
    if not evidence.has_pose.any():
        return evidence.pose3d_m
    network_m = np.median(chain_m(evidence.pose3d_m[evidence.has_pose]).sum(1))
    return np.asarray(evidence.pose3d_m * body.chain_length_m / network_m)


def trunk_axis_m(evidence: Evidence) -> Floats:
    """With depth: where the trunk's axis is."""
    return evidence.root_m + TRUNK_INSET_M * unit(evidence.sight * [1, 1, 0])


def ground_point_m(evidence: Evidence) -> Floats:
    """With depth: the point on the floor under the trunk."""
    return np.column_stack([trunk_axis_m(evidence)[:, :2], evidence.ground_m])


def range_m(evidence: Evidence, body: Body) -> Floats:
    """The distance to the hips: by depth, or else from the pose's apparent size (weak perspective)."""
    if evidence.has_depth:
        return length(trunk_axis_m(evidence) - evidence.origin_m)
    sight = evidence.sight[:, None]
    across = (
        one[:, SIZE_JOINTS] - sight * dot(one[:, SIZE_JOINTS], sight)[..., None]
        for one in (evidence.rays, scaled_pose3d_m(evidence, body))
    )
    angles, pose3d_m = (np.sum((one - one.mean(1, keepdims=True)) ** 2, (1, 2)) for one in across)
    return filled(evidence.time_s, blurred(evidence.time_s, np.sqrt(pose3d_m / angles), SIZE_BLUR_S))


def lift_m(evidence: Evidence, body: Body) -> Floats:
    """Rough joints, (frames, joints, 3); NaN where there is no landmark."""
    sight = evidence.sight[:, None]
    depth_m = range_m(evidence, body)[:, None] + dot(scaled_pose3d_m(evidence, body), sight)
    along_m = depth_m / dot(evidence.rays, sight)
    if evidence.has_depth and evidence.has_pose.any():
        surface_m = _surface_m(evidence[evidence.has_pose]) + INSETS_M
        guess_m = along_m[evidence.has_pose]
        along_m[evidence.has_pose] = np.where(abs(surface_m - guess_m) < MAX_DEPTH_GAP_M, surface_m, guess_m)
    return np.asarray(evidence.origin_m[:, None] + evidence.rays * along_m[..., None])


def _surface_m(seen: Evidence) -> Floats:
    """How far along each line of sight the person's points are; NaN where none lies near it."""
    offsets_m = np.nan_to_num(seen.points_m - seen.origin_m[:, None], nan=100.0)
    along_m: np.ndarray = np.nan_to_num(seen.rays) @ np.swapaxes(offsets_m, 1, 2)
    beside_m2 = dot(offsets_m, offsets_m)[:, None] - along_m**2
    nearest = np.argpartition(beside_m2, NEIGHBOURS)[..., :NEIGHBOURS]
    found = np.take_along_axis(beside_m2, nearest, -1).max(-1) < BESIDE_M**2
    return np.where(found, np.median(np.take_along_axis(along_m, nearest, -1), -1), np.nan)


def initial_joints_m(evidence: Evidence, body: Body, forward: Floats) -> Floats:
    """Rough joints with no gaps. Between poses they follow the trunk's path."""
    time_s, joints_m = evidence.time_s, lift_m(evidence, body)
    if not evidence.has_depth:
        return filled(time_s, joints_m)
    path_m = ground_point_m(evidence)[:, None]
    no_pose = ~widened(time_s, evidence.has_pose, MAX_POSE_GAP_S)
    joints_m[no_pose] = (path_m + body.scale * STANDING_M @ body_axes(forward))[no_pose]
    return path_m + blurred(time_s, filled(time_s, joints_m - path_m), SIZE_BLUR_S / 2)


def solve_leg_ik(position_m: Floats, ankles_m: Floats, body: Body, forward: Floats) -> Floats:
    """Two-bone inverse kinematics: legs that reach `ankles_m` (frames, 2, 3), feet square to the shanks."""
    position_m, left = position_m.copy(), np.cross(UP, forward)[:, None]
    position_m[:, HIP] = mid(position_m, HIP)[:, None] + left * body.scale * STANDING_M[HIP, 1:2]
    leg_m = ankles_m - position_m[:, HIP]
    bend_m = np.sqrt(np.maximum((body.links_m[:2].sum() / 2) ** 2 - dot(leg_m, leg_m) / 4, 0.03**2))
    position_m[:, KNEE] = ankles_m - leg_m / 2 + unit(np.cross(leg_m, left)) * bend_m[..., None]
    down = unit(ankles_m - position_m[:, KNEE] - 0.3 * UP)
    ahead = unit(np.cross(down, left))
    position_m[:, ANKLE] = ankles_m
    for part in (HEEL, TOE):
        x_m, _, z_m = body.scale * (STANDING_M[part[0]] - STANDING_M[ANKLE[0]])
        position_m[:, part] = ankles_m + x_m * ahead - z_m * down
    return position_m
