"""Kinematic curves: the joint angles, heights and trunk measures of every frame."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.ndimage import minimum_filter1d

from kinectgait.core.arrays import Floats, Mask, runs
from kinectgait.core.skeleton import INDEX, SIDES, Side, Skeleton
from kinectgait.gait.events.passes import DetectedPass
from kinectgait.gait.measures.bounds import with_curve_bounds
from kinectgait.gait.measures.visibility import Visibility
from kinectgait.gait.motion import FOOT_PARTS, Motion, with_uncertainty
from kinectgait.gait.signals import along, leftward, low_pass, nan_median, samples
from kinectgait.gait.walk import BalanceReaction

REACTION_RISE_M = 0.07  # both upper arms out by about 15°, or one by 30°; arm swing gives 1 to 3 cm
REACTION_S = 0.5
REACTION_SMOOTHING_S = 0.05


def segment_angle_deg(upper_m: Floats, lower_m: Floats, forward: Floats) -> Floats:
    """A segment's angle from straight down, positive when its lower end is ahead."""
    segment_m = lower_m - upper_m
    return np.asarray(np.degrees(np.arctan2(along(segment_m, forward), -segment_m[..., 2])))


def frame_curves(
    skeleton: Skeleton,
    motion: Motion,
    passes: list[DetectedPass],
    view: Visibility,
    outliers: Mapping[Side, Mask],
) -> dict[str, Floats]:
    """Each column of frames.csv. Off the passes, forward is the way the body faces."""
    for_legs = np.where(view.trust.has_depth, motion.facing, np.nan)
    for_trunk = np.where(view.shows_trunk(for_legs)[:, None], for_legs, np.nan)
    for pass_ in passes:
        lines = pass_.progression_at(motion.time_s[pass_.span]) * (-1 if pass_.backward else 1)
        for_legs[pass_.span] = lines if view.shows_legs(pass_.forward) else np.nan
        for_trunk[pass_.span] = lines if view.shows_trunk(pass_.forward) else np.nan
    at = motion.nearest(skeleton.time_s)
    position_m = skeleton.position_m.copy()
    for side, mask in outliers.items():
        joints = [INDEX[f"{part}_{side}"] for part in ("knee", *FOOT_PARTS)]
        position_m[np.flatnonzero(mask[at])[:, None], joints] = np.nan
    curves = with_curve_bounds(
        with_uncertainty(replace(skeleton, position_m=position_m)),
        lambda one: _leg_angles(one, for_legs[at]) | _trunk(one, for_trunk[at]) | _heights(one),
    )
    return {name: curve * view.size_scale if name.endswith("_m") else curve for name, curve in curves.items()}


def balance_reactions(motion: Motion, spread_m: Floats, walking: Mask) -> tuple[BalanceReaction, ...]:
    """Each fast rise of the arm spread, given at every sample of `motion`, above its usual level."""
    spread_m = low_pass(spread_m, REACTION_SMOOTHING_S)
    window = samples(REACTION_S) | 1
    lowest_m = minimum_filter1d(np.nan_to_num(spread_m, nan=np.inf), window, origin=window // 2)  # trailing
    usual_m, reactions = nan_median(spread_m[walking]), []
    rise_m = spread_m - np.maximum(lowest_m, usual_m)
    for raised in runs(spread_m > usual_m + REACTION_RISE_M / 2):
        fast = np.flatnonzero((rise_m[raised] >= REACTION_RISE_M) & walking[raised])
        if len(fast):
            time_s = float(motion.time_s[raised][fast[0]])
            reactions.append(BalanceReaction(time_s=time_s, rise_m=float(spread_m[raised].max() - usual_m)))
    return tuple(reactions)


def _leg_angles(skeleton: Skeleton, forward: Floats) -> dict[str, Floats]:
    knee = {side: skeleton.joint("knee", side) for side in SIDES}
    shank = {side: segment_angle_deg(knee[side], skeleton.joint("ankle", side), forward) for side in SIDES}
    thigh = {side: segment_angle_deg(skeleton.joint("hip", side), knee[side], forward) for side in SIDES}
    a2, a3 = (segment_angle_deg(skeleton.mid("hip"), knee[side], forward) for side in ("right", "left"))
    return {
        "a1_deg": shank["right"],
        "a2_deg": a2,
        "a3_deg": a3,
        "a4_deg": shank["left"],
        **{f"knee_flexion_{side}_deg": thigh[side] - shank[side] for side in SIDES},
        **{f"thigh_angle_{side}_deg": thigh[side] for side in SIDES},
        "leg_spread_deg": a2 - a3,
    }


def _trunk(skeleton: Skeleton, forward: Floats) -> dict[str, Floats]:
    trunk_m = skeleton.mid("shoulder") - skeleton.mid("hip")
    torso_m = skeleton.mid("hip") + trunk_m / 2
    offset_m = leftward(trunk_m / 2, forward)
    last_m = np.concatenate([offset_m[:1], offset_m[:-1]])
    elbows_m = [np.abs(leftward(skeleton.joint("elbow", side) - torso_m, forward)) for side in SIDES]
    return {
        "trunk_lean_deg": np.degrees(np.arctan2(leftward(trunk_m, forward), trunk_m[:, 2])),
        "trunk_sway_m": (offset_m + np.where(np.isnan(last_m), offset_m, last_m)) / 2,
        "arm_spread_m": (elbows_m[0] + elbows_m[1]) / 2,
    }


def _heights(skeleton: Skeleton) -> dict[str, Floats]:
    heights = {"hip_height_m": skeleton.mid("hip")[:, 2]}
    heights |= {f"knee_height_{side}_m": skeleton.joint("knee", side)[:, 2] for side in SIDES}
    for side in SIDES:
        heel, _, toe = (skeleton.joint(part, side)[:, 2] for part in FOOT_PARTS)
        heights[f"foot_height_{side}_m"] = np.fmin(heel, toe)
    return heights
