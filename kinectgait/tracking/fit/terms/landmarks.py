"""Each joint lies on its landmark's line of sight, and roughly at the depth that the network guesses."""

import numpy as np

from kinectgait.core.arrays import dot, filled
from kinectgait.tracking.body import ANKLE, ELBOW, HIP, KNEE, SHOULDER, WRIST, by_joint
from kinectgait.tracking.fit.solver import Fit, between, robust
from kinectgait.tracking.fit.state import State
from kinectgait.tracking.initialise.guess import sized_shape_m

SD_M = by_joint(0.02, 0.016, 0.016, 0.025, 0.025, 0.012, 0.015, 0.025, 0.01)
DEPTH_SD_M = 0.12


def add_landmarks(fit: Fit, state: State) -> None:
    evidence, body = state.evidence, state.body
    origin_m = evidence.origin_m[:, None] - body.landmark_offsets_m(state.position_m, state.forward)
    weight = robust(fit.off_sight_m(origin_m, evidence.rays), SD_M) * np.maximum(evidence.belief, 0.003)
    # A look stands for the frames up to the next, as far as their errors would have differed.
    count = np.where(np.isfinite(evidence.rays[..., 0]).mean(0) < 0.7, 2, state.worth[:, None])
    fit.sight(origin_m, evidence.rays, weight * count)
    if not evidence.posed.any():
        return
    # Seen end on, a walker's legs are better guessed from balance than by the network.
    end_on = dot(state.forward, evidence.sight) ** 2 * state.worth / DEPTH_SD_M**2
    depth_m = dot(filled(evidence.time_s, sized_shape_m(evidence, body)), evidence.sight[:, None])
    guessed = [(between(HIP, [joint]), end_on * (1 - state.upright)) for joint in (*KNEE, *ANKLE, *SHOULDER)]
    guessed += [(between(SHOULDER, [joint]), end_on) for joint in (*ELBOW, *WRIST)]
    for mix, weight in (*guessed, (between(ANKLE[:1], ANKLE[1:]), 0.1 * end_on)):
        fit.project(mix, evidence.sight, depth_m[:, list(mix)] @ list(mix.values()), weight)
