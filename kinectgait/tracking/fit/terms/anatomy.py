"""Bones keep their length, and joints bend only as they can."""

import numpy as np

from kinectgait.base.arrays import dot, unit
from kinectgait.tracking.fit.model import STANDING_M
from kinectgait.tracking.fit.solver import Fit, between
from kinectgait.tracking.fit.state import State
from kinectgait.tracking.joints import ANKLE, ELBOW, FOOT, HEAD, HEEL, HIP, KNEE, SHOULDER, TOE, UP, WRIST

BONE_SD_M = 0.01
ARM_SD_M = 0.04  # an arm's length is not fitted to the person
OVERSTRETCHED_M = -0.04  # of the knee, behind the line from hip to ankle: about 11°
APART_M = 0.06  # knees and ankles; less than when they touch, since one may pass in front of the other
ABREAST_M = 0.16


def add(fit: Fit, state: State) -> None:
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
        for first, second in ((ANKLE, HEEL), (ANKLE, TOE), (HEEL, TOE), (SHOULDER, ELBOW), (ELBOW, WRIST)):
            sd_m = BONE_SD_M if first[side] in FOOT else ARM_SD_M
            fit.length(
                {first[side]: 1, second[side]: -1}, body.bone_m(first[side], second[side]), worth / sd_m**2
            )
        _leg(fit, state, side)
    # A leg that shows few points of its own would else settle on the other's.
    apart_m = dot(state.position_m[:, KNEE[0]] - state.position_m[:, KNEE[1]], state.left)
    fit.project({KNEE[0]: 1, KNEE[1]: -1}, state.left, APART_M, (apart_m < APART_M) * worth / 0.02**2)
    if state.evidence.ranged:  # nor can two shoes be in one place
        feet = between(FOOT[1].tolist(), FOOT[0].tolist())
        gap_m = state.position_m[:, FOOT[0]].mean(1) - state.position_m[:, FOOT[1]].mean(1)
        touching = (abs(dot(gap_m, state.forward)) < ABREAST_M) & (dot(gap_m, state.left) < APART_M)
        fit.project(feet, state.left, APART_M, touching * worth / 0.01**2)


def _leg(fit: Fit, state: State, side: int) -> None:
    hip, knee, ankle, heel, toe = (part[side] for part in (HIP, KNEE, ANKLE, HEEL, TOE))
    at, left, worth, scale = state.position_m, state.left, state.worth, state.body.scale
    # The knee is a hinge, and bends only a little backward.
    bend = {knee: 1.0, hip: -0.5, ankle: -0.5}
    fit.project(bend, left, 0.0, worth / 0.03**2)
    front = unit(np.cross(at[:, ankle] - at[:, hip], left))
    bend_m = dot(at[:, knee] - (at[:, hip] + at[:, ankle]) / 2, front)
    fit.project(bend, front, OVERSTRETCHED_M, (bend_m < OVERSTRETCHED_M) * worth / 0.01**2)
    # The foot stands upright under the ankle, and points roughly ahead and square to the shank.
    above_m, toe_out_m = (
        scale * (STANDING_M[ankle, 2] - STANDING_M[heel, 2]),
        scale * (STANDING_M[toe, 1] - STANDING_M[heel, 1]),
    )
    fit.project({ankle: 1.0, heel: -0.75, toe: -0.25}, left, 0.0, worth / 0.01**2)
    fit.project(
        {ankle: 1.0, heel: -1.0}, unit(np.cross(at[:, toe] - at[:, heel], left)), above_m, worth / 0.012**2
    )
    fit.project({toe: 1.0, heel: -1.0}, left, toe_out_m, worth / 0.05**2)
    fit.project({toe: 1.0, heel: -1.0}, unit(at[:, knee] - at[:, ankle]), 0.0, worth / 0.06**2)
