"""The priors: anatomy, inertia and posture."""

import numpy as np

from kinectgait.core.arrays import Floats, dot, rate, unit
from kinectgait.core.smoothing import blurred
from kinectgait.tracking.body import (
    ANKLE,
    ELBOW,
    FOOT,
    HEAD,
    HEEL,
    HIP,
    KNEE,
    SHOULDER,
    STANDING_M,
    TOE,
    TORSO,
    UP,
    WRIST,
    by_joint,
    mid,
)
from kinectgait.tracking.fit.solver import JointMix, NormalEquations, between
from kinectgait.tracking.fit.state import State

BONE_SD_M = 0.01
ARM_SD_M = 0.04  # an arm's length is not fitted to the person
HYPEREXTENSION_M = -0.04  # of the knee, behind the line from hip to ankle: about 11°
MIN_GAP_M = 0.06  # knees and ankles; less than when they touch, since one may pass in front of the other
ABREAST_M = 0.16
LATERAL_SD_M = ((KNEE, 0.04), (ANKLE, 0.04), (ELBOW, 0.06), (WRIST, 0.1))
PROCESS_NOISE_M2_S3 = by_joint(0.2, 4, 10, 12, 12, 0.2, 1.5, 4, 0.3)
# Along a plain camera's view, where the body's size says little in a single frame.
VIDEO_NOISE_M2_S3 = 0.02


def add_anatomy(eqs: NormalEquations, state: State) -> None:
    """Add bone lengths, joint limits, and a gap between the legs."""
    body, weight = state.body, state.sample_weight
    shank_m, thigh_m, trunk_m, neck_m = body.links_m
    eqs.add_length(between(HIP, SHOULDER), trunk_m, weight / 0.015**2)
    eqs.add_length(between(SHOULDER, [HEAD]), neck_m, weight / 0.015**2)
    for left, right in (HIP, SHOULDER):
        eqs.add_length({left: 1, right: -1}, body.bone_m(left, right), weight / 0.035**2)
        eqs.add_linear({left: 1, right: -1}, UP, 0, weight / 0.03**2)
    for side in range(2):
        eqs.add_length({HIP[side]: 1, KNEE[side]: -1}, thigh_m, weight / BONE_SD_M**2)
        eqs.add_length({KNEE[side]: 1, ANKLE[side]: -1}, shank_m, weight / BONE_SD_M**2)
        for pair in ((ANKLE, HEEL), (ANKLE, TOE), (HEEL, TOE), (SHOULDER, ELBOW), (ELBOW, WRIST)):
            first, second = (part[side] for part in pair)
            sd_m = BONE_SD_M if first in FOOT else ARM_SD_M
            eqs.add_length({first: 1, second: -1}, body.bone_m(first, second), weight / sd_m**2)
        _add_leg(eqs, state, side)
    # A leg that shows few points of its own would else settle on the other's.
    apart_m = dot(state.position_m[:, KNEE[0]] - state.position_m[:, KNEE[1]], state.left)
    eqs.add_linear({KNEE[0]: 1, KNEE[1]: -1}, state.left, MIN_GAP_M, (apart_m < MIN_GAP_M) * weight / 0.02**2)
    if state.evidence.has_depth:  # nor can two shoes be in one place
        feet = between(FOOT[1].tolist(), FOOT[0].tolist())
        gap_m = state.position_m[:, FOOT[0]].mean(1) - state.position_m[:, FOOT[1]].mean(1)
        touching = (abs(dot(gap_m, state.forward)) < ABREAST_M) & (dot(gap_m, state.left) < MIN_GAP_M)
        eqs.add_linear(feet, state.left, MIN_GAP_M, touching * weight / 0.01**2)


def _add_leg(eqs: NormalEquations, state: State, side: int) -> None:
    """Add one leg's joint limits: a hinged knee, and a foot that is square to the shank."""
    hip, knee, ankle, heel, toe = (part[side] for part in (HIP, KNEE, ANKLE, HEEL, TOE))
    at, left, weight, scale = state.position_m, state.left, state.sample_weight, state.body.scale
    # The knee is a hinge, and bends only a little backward.
    bend = {knee: 1.0, hip: -0.5, ankle: -0.5}
    eqs.add_linear(bend, left, 0.0, weight / 0.03**2)
    front = unit(np.cross(at[:, ankle] - at[:, hip], left))
    bend_m = dot(at[:, knee] - (at[:, hip] + at[:, ankle]) / 2, front)
    eqs.add_linear(bend, front, HYPEREXTENSION_M, (bend_m < HYPEREXTENSION_M) * weight / 0.01**2)
    # The foot stands upright under the ankle, and points roughly ahead and square to the shank.
    above_m = scale * (STANDING_M[ankle, 2] - STANDING_M[heel, 2])
    toe_out_m = scale * (STANDING_M[toe, 1] - STANDING_M[heel, 1])
    foot_up = unit(np.cross(at[:, toe] - at[:, heel], left))
    eqs.add_linear({ankle: 1.0, heel: -0.75, toe: -0.25}, left, 0.0, weight / 0.01**2)
    eqs.add_linear({ankle: 1.0, heel: -1.0}, foot_up, above_m, weight / 0.012**2)
    eqs.add_linear({toe: 1.0, heel: -1.0}, left, toe_out_m, weight / 0.05**2)
    eqs.add_linear({toe: 1.0, heel: -1.0}, unit(at[:, knee] - at[:, ankle]), 0.0, weight / 0.06**2)


def add_inertia(eqs: NormalEquations, state: State) -> None:
    """Penalise acceleration: a constant-velocity motion model."""
    time_s = state.evidence.time_s
    noise = np.tile(PROCESS_NOISE_M2_S3[:, None], (len(time_s) - 2, 1, 3))
    if not state.evidence.has_depth:
        surge_m_s2 = blurred(time_s, rate(time_s, rate(time_s, mid(state.position_m, HIP)[:, 0])), 0.2)[1:-1]
        noise[:, [*TORSO, HEAD], 0] = VIDEO_NOISE_M2_S3 + 0.1 * surge_m_s2[:, None] ** 2
    eqs.add_acceleration(noise)


def add_posture(eqs: NormalEquations, state: State) -> None:
    """Pull toward a symmetric pose over the feet, only along the line of sight, where little is seen."""
    scale, sight = state.body.scale, state.evidence.sight

    def prior(mix: JointMix, axis: Floats, target_m: float, sd_m: float, share: Floats | float = 1) -> None:
        weight = share * dot(axis, sight) ** 2 * state.sample_weight / sd_m**2
        eqs.add_linear(mix, axis, scale * target_m, weight)

    spine, neck = between(HIP, SHOULDER), between(SHOULDER, [HEAD])
    for left, right in (HIP, SHOULDER):
        prior({left: 1, right: -1}, state.left, 2 * STANDING_M[left, 1], 0.04)
        prior({left: 1, right: -1}, state.forward, 0, 0.04)
    prior(spine, state.left, 0, 0.02)
    prior(neck, state.left, 0, 0.02)
    prior(neck, state.forward, 0.05, 0.03)
    for pair, sd_m in LATERAL_SD_M:
        for joint in pair:
            prior(between(HIP, [joint]), state.left, STANDING_M[joint, 1], sd_m)
    prior(spine, state.forward, 0.03, 0.04, state.upright * (0.5 if state.evidence.has_depth else 1))
    if not state.evidence.has_depth:
        prior(between(HIP, ANKLE), state.forward, -0.04, 0.07, state.upright)
        for side in range(2):
            bend = {KNEE[side]: 1, HIP[side]: -0.5, ANKLE[side]: -0.5}
            prior(bend, state.forward, 0.08, 0.07, state.upright)
