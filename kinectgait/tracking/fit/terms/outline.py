"""A leg cannot stand where the camera saw past it: seen from there, it lies within the person's points."""

import numpy as np

from kinectgait.base.arrays import dot, length, unit
from kinectgait.tracking.fit.solver import Fit, robust
from kinectgait.tracking.fit.state import State
from kinectgait.tracking.follow.observation import LEGS
from kinectgait.tracking.joints import LEG

SLACK_M = 0.035  # the points' spacing, and the edge that a depth camera loses
SD_M = 0.02
HIDDEN_M = 0.2  # further out, the leg is more likely behind furniture or out of the picture


def add(fit: Fit, state: State) -> None:
    evidence, joints = state.evidence, LEG.ravel()
    if not evidence.ranged:
        return
    origin_m = evidence.origin_m[:, None]
    rays = np.nan_to_num(unit(evidence.points_m[:, : LEGS.stop] - origin_m.astype(np.float32)))
    joints_m = state.position_m[:, joints] - origin_m
    nearest = (unit(joints_m) @ np.swapaxes(rays, 1, 2)).argmax(-1)
    rays = np.take_along_axis(rays, nearest[..., None], 1)
    outside_m = joints_m - rays * dot(joints_m, rays)[..., None]
    beyond_m = length(outside_m) - SLACK_M
    weight = robust(beyond_m, SD_M) * (beyond_m > 0) * (beyond_m < HIDDEN_M) * state.worth[:, None]
    for i, joint in enumerate(joints.tolist()):
        outward = unit(outside_m[:, i])
        fit.project(
            {joint: 1}, outward, dot(state.position_m[:, joint], outward) - beyond_m[:, i], weight[:, i]
        )
