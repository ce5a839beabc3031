"""What any body does: bones keep their length, joints bend only as they can and accelerate smoothly.

It is also about symmetric, and over its feet. That is assumed only along the line of sight.
"""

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
from kinectgait.tracking.fit.solver import Fit, Mix, between
from kinectgait.tracking.fit.state import State

BONE_SD_M = 0.01
ARM_SD_M = 0.04  # an arm's length is not fitted to the person
OVERSTRETCHED_M = -0.04  # of the knee, behind the line from hip to ankle: about 11°
APART_M = 0.06  # knees and ankles; less than when they touch, since one may pass in front of the other
ABREAST_M = 0.16
OUTWARD_SD_M = ((KNEE, 0.04), (ANKLE, 0.04), (ELBOW, 0.06), (WRIST, 0.1))
PROCESS_NOISE_M2_S3 = by_joint(0.2, 4, 10, 12, 12, 0.2, 1.5, 4, 0.3)
# Along a plain camera's view, where the body's size says little in a single frame.
UNRANGED_NOISE_M2_S3 = 0.02


def add_anatomy(fit: Fit, state: State) -> None:
    body, worth = state.body, state.worth
    shank_m, thigh_m, trunk_m, neck_m = body.links_m
    fit.length(between(HIP, SHOULDER), trunk_m, worth / 0.015**2)
    fit.length(between(SHOULDER, [HEAD]), neck_m, worth / 0.015**2)
    for left, right in (HIP, SHOULDER):
        fit.length({left: 1, right: -1}, body.bone_m(left, right), worth / 0.035**2)
        fit.project({left: 1, right: -1}, UP, 0, worth / 0.03**2)
    for side in range(2):
        fit.length({HIP[side]: 1, KNEE[side]: -1}, thigh_m, worth / BONE_SD_M**2)
        fit.length({KNEE[side]: 1, ANKLE[side]: -1}, shank_m, worth / BONE_SD_M**2)
        for pair in ((ANKLE, HEEL), (ANKLE, TOE), (HEEL, TOE), (SHOULDER, ELBOW), (ELBOW, WRIST)):
            first, second = (part[side] for part in pair)
            sd_m = BONE_SD_M if first in FOOT else ARM_SD_M
            fit.length({first: 1, second: -1}, body.bone_m(first, second), worth / sd_m**2)
        _add_leg(fit, state, side)
    # A leg that shows few points of its own would else settle on the other's.
    apart_m = dot(state.position_m[:, KNEE[0]] - state.position_m[:, KNEE[1]], state.left)
    fit.project({KNEE[0]: 1, KNEE[1]: -1}, state.left, APART_M, (apart_m < APART_M) * worth / 0.02**2)
    if state.evidence.ranged:  # nor can two shoes be in one place
        feet = between(FOOT[1].tolist(), FOOT[0].tolist())
        gap_m = state.position_m[:, FOOT[0]].mean(1) - state.position_m[:, FOOT[1]].mean(1)
        touching = (abs(dot(gap_m, state.forward)) < ABREAST_M) & (dot(gap_m, state.left) < APART_M)
        fit.project(feet, state.left, APART_M, touching * worth / 0.01**2)


def _add_leg(fit: Fit, state: State, side: int) -> None:
    hip, knee, ankle, heel, toe = (part[side] for part in (HIP, KNEE, ANKLE, HEEL, TOE))
    at, left, worth, scale = state.position_m, state.left, state.worth, state.body.scale
    # The knee is a hinge, and bends only a little backward.
    bend = {knee: 1.0, hip: -0.5, ankle: -0.5}
    fit.project(bend, left, 0.0, worth / 0.03**2)
    front = unit(np.cross(at[:, ankle] - at[:, hip], left))
    bend_m = dot(at[:, knee] - (at[:, hip] + at[:, ankle]) / 2, front)
    fit.project(bend, front, OVERSTRETCHED_M, (bend_m < OVERSTRETCHED_M) * worth / 0.01**2)
    # The foot stands upright under the ankle, and points roughly ahead and square to the shank.
    above_m = scale * (STANDING_M[ankle, 2] - STANDING_M[heel, 2])
    toe_out_m = scale * (STANDING_M[toe, 1] - STANDING_M[heel, 1])
    foot_up = unit(np.cross(at[:, toe] - at[:, heel], left))
    fit.project({ankle: 1.0, heel: -0.75, toe: -0.25}, left, 0.0, worth / 0.01**2)
    fit.project({ankle: 1.0, heel: -1.0}, foot_up, above_m, worth / 0.012**2)
    fit.project({toe: 1.0, heel: -1.0}, left, toe_out_m, worth / 0.05**2)
    fit.project({toe: 1.0, heel: -1.0}, unit(at[:, knee] - at[:, ankle]), 0.0, worth / 0.06**2)


def add_inertia(fit: Fit, state: State) -> None:
    time_s = state.evidence.time_s
    noise = np.tile(PROCESS_NOISE_M2_S3[:, None], (len(time_s) - 2, 1, 3))
    if not state.evidence.ranged:
        turning = blurred(time_s, rate(time_s, rate(time_s, mid(state.position_m, HIP)[:, 0])), 0.2)[1:-1]
        noise[:, [*TORSO, HEAD], 0] = UNRANGED_NOISE_M2_S3 + 0.1 * turning[:, None] ** 2
    fit.smooth(noise)


def add_posture(fit: Fit, state: State) -> None:
    scale, sight = state.body.scale, state.evidence.sight

    def draw(mix: Mix, axis: Floats, target_m: float, sd_m: float, share: Floats | float = 1) -> None:
        fit.project(mix, axis, scale * target_m, share * dot(axis, sight) ** 2 * state.worth / sd_m**2)

    spine, neck = between(HIP, SHOULDER), between(SHOULDER, [HEAD])
    for left, right in (HIP, SHOULDER):
        draw({left: 1, right: -1}, state.left, 2 * STANDING_M[left, 1], 0.04)
        draw({left: 1, right: -1}, state.forward, 0, 0.04)
    draw(spine, state.left, 0, 0.02)
    draw(neck, state.left, 0, 0.02)
    draw(neck, state.forward, 0.05, 0.03)
    for pair, sd_m in OUTWARD_SD_M:
        for joint in pair:
            draw(between(HIP, [joint]), state.left, STANDING_M[joint, 1], sd_m)
    draw(spine, state.forward, 0.03, 0.04, state.upright * (0.5 if state.evidence.ranged else 1))
    if not state.evidence.ranged:
        draw(between(HIP, ANKLE), state.forward, -0.04, 0.07, state.upright)
        for side in range(2):
            bend = {KNEE[side]: 1, HIP[side]: -0.5, ANKLE[side]: -0.5}
            draw(bend, state.forward, 0.08, 0.07, state.upright)
