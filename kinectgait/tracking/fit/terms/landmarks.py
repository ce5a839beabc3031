"""The landmark term: the reprojection error, and a weak prior from the network's 3D pose."""

import numpy as np

from kinectgait.core.arrays import dot, filled
from kinectgait.tracking.body import ANKLE, ELBOW, HIP, KNEE, SHOULDER, WRIST, by_joint
from kinectgait.tracking.fit.solver import NormalEquations, between, cauchy_weight
from kinectgait.tracking.fit.state import State
from kinectgait.tracking.initialise.lifting import scaled_pose3d_m

SD_M = by_joint(0.02, 0.016, 0.016, 0.025, 0.025, 0.012, 0.015, 0.025, 0.01)
DEPTH_SD_M = 0.12


def add_landmarks(eqs: NormalEquations, state: State) -> None:
    """Pull each joint onto its landmark's line of sight, and roughly to the network's relative depth."""
    evidence, body = state.evidence, state.body
    origin_m = evidence.origin_m[:, None] - body.landmark_offsets_m(state.position_m, state.forward)
    distance_m = eqs.ray_distance_m(origin_m, evidence.rays)
    weight = cauchy_weight(distance_m, SD_M) * np.maximum(evidence.confidence, 0.003)
    # A landmark that only some frames have counts twice: it stands for the skipped frames too.
    count = np.where(np.isfinite(evidence.rays[..., 0]).mean(0) < 0.7, 2, state.sample_weight[:, None])
    eqs.add_ray(origin_m, evidence.rays, weight * count)
    if not evidence.has_pose.any():
        return
    # Seen end on, a walker's legs are better guessed from balance than by the network.
    end_on = dot(state.forward, evidence.sight) ** 2 * state.sample_weight / DEPTH_SD_M**2
    depth_m = dot(filled(evidence.time_s, scaled_pose3d_m(evidence, body)), evidence.sight[:, None])
    guessed = [(between(HIP, [joint]), end_on * (1 - state.upright)) for joint in (*KNEE, *ANKLE, *SHOULDER)]
    guessed += [(between(SHOULDER, [joint]), end_on) for joint in (*ELBOW, *WRIST)]
    for mix, weight in (*guessed, (between(ANKLE[:1], ANKLE[1:]), 0.1 * end_on)):
        eqs.add_linear(mix, evidence.sight, depth_m[:, list(mix)] @ list(mix.values()), weight)
