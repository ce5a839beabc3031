"""Resolving the network's front-back flips and left-right swaps, both of which are common."""

from dataclasses import replace

import numpy as np

from kinectgait.core.arrays import Floats, Mask, bridged, cubic, dot, filled, length, rate, unit
from kinectgait.core.skeleton import JOINTS, MIRRORED
from kinectgait.core.smoothing import blurred
from kinectgait.core.viterbi import cheapest_states
from kinectgait.tracking.body import ANKLE, FOOT, HIP, KNEE, LEG, SHOULDER, UP, WRIST, mid
from kinectgait.tracking.evidence import Evidence
from kinectgait.tracking.initialise.leg_swaps import AMBIGUOUS, SWAPPED, label_swaps

FACING_BLUR_S = 0.15  # under a turn's length, over the network's noise
TRAVEL_BLUR_S = 0.4
TRAVEL_M_S = (0.06, 0.2)  # from where travel begins to show the facing, to where it settles it
FACING_SD_RAD, TURNING_RAD_S = 0.35, 2.0
# The log-likelihood of a second of each cue.
LABEL_PER_S = 12.0  # the network's own labels
TRAVEL_PER_S = 40.0  # people mostly walk the way they face
ORDER_PER_S = 60.0  # from the front or the back, the knees stand in the same order as the shoulders
ARM_PER_S = 24.0  # from the side, the near arm swings against its own leg
ARM_BLUR_S = 0.5
SAME_LEG_M = 0.08
FILLED_CONFIDENCE, MAX_FILLED_S = 0.1, 0.3


def travel_m_s(time_s: Floats, trunk_m: Floats, feet_m: Floats) -> Floats:
    """The horizontal velocity that trunk and feet share, so that sitting down is not travel."""
    feet_m = trunk_m + np.nan_to_num(filled(time_s, feet_m - trunk_m))
    trunk, feet = (blurred(time_s, rate(time_s, one), TRAVEL_BLUR_S) * [1, 1, 0] for one in (trunk_m, feet_m))
    return np.asarray(trunk * np.clip(2 * dot(trunk, feet) / (dot(trunk, trunk) + 1e-9), 0, 1)[:, None] ** 2)


def resolve_flips(evidence: Evidence, velocity_m_s: Floats) -> Evidence:
    """Correct the poses in which the network took a back for a front, by Viterbi (1967) decoding."""
    seen = evidence[evidence.has_pose]
    if len(seen) < 2:
        return evidence
    given = _network_facing(seen)
    facings = np.stack([given, given - 2 * seen.sight * dot(given, seen.sight)[:, None]], 1)
    travel = velocity_m_s[evidence.has_pose]
    pull = unit(travel) * np.interp(length(travel), TRAVEL_M_S, (0, 1))[:, None]
    spans_s = np.gradient(seen.time_s).clip(0, 0.1)[:, None]
    costs = ([0, LABEL_PER_S] - TRAVEL_PER_S / 2 * dot(facings, pull[:, None])) * spans_s
    turn_rad = np.arccos(np.clip(facings[:-1] @ np.swapaxes(facings[1:], 1, 2), -1, 1))
    variance = FACING_SD_RAD**2 + (TURNING_RAD_S * np.diff(seen.time_s)) ** 2
    turned = np.zeros(len(evidence), bool)
    moves = np.pad(turn_rad**2 / (2 * variance[:, None, None]), [(1, 0), (0, 0), (0, 0)])
    turned[evidence.has_pose] = cheapest_states(costs[:, 1] - costs[:, 0], moves)
    return evidence.swap_sides(turned, np.arange(len(JOINTS)))


def forward_direction(evidence: Evidence, velocity_m_s: Floats) -> Floats:
    """The horizontal unit vector ahead: the network's, which is some 20° off, corrected by travel."""
    time_s, travel = evidence.time_s, unit(velocity_m_s)
    guess = _network_facing(evidence) if evidence.has_pose.any() else travel + np.array([1e-6, 0, 0])
    guess = unit(blurred(time_s, filled(time_s, guess), FACING_BLUR_S))
    agreement = dot(travel, guess)
    share = np.interp(length(velocity_m_s), TRAVEL_M_S, (0, 1))
    share *= np.interp(abs(agreement), (0.3, 0.6), (0, 1))
    return unit(guess + (travel * np.sign(agreement)[:, None] - guess) * share[:, None])


def resolve_swaps_by_swing(evidence: Evidence, range_m: Floats) -> Evidence:
    """Without depth: correct left-right swaps by the legs' swing, and replace legs drawn as one."""
    seen, labels = evidence[evidence.has_pose], np.zeros(len(evidence), int)
    right = unit(np.cross(seen.sight, UP))
    axes = np.stack([right, np.cross(seen.sight, right)], 2)
    seen_m = seen.rays @ axes * range_m[evidence.has_pose, None, None]  # right of the hips, and below them
    feet_m = seen_m[:, FOOT[0]].mean(1) - seen_m[:, FOOT[1]].mean(1)
    gaps_m = np.column_stack([feet_m, seen_m[:, KNEE[0], 0] - seen_m[:, KNEE[1], 0]])
    swap_cost = np.median(np.diff(seen.time_s)) * _label_log_odds_per_s(seen, seen_m[..., 0], gaps_m)
    labels[evidence.has_pose] = label_swaps(seen.time_s, gaps_m, swap_cost)
    return _replace_outliers(
        evidence.swap_sides(labels == SWAPPED, LEG.ravel()), labels == AMBIGUOUS, range_m
    )


def resolve_swaps_by_joints(evidence: Evidence, position_m: Floats) -> Evidence:
    """Swap the legs' landmarks where they lie nearer the other leg of `position_m`."""
    rays = unit(position_m - evidence.origin_m[:, None])
    kept, swapped = (
        length(one - rays)[:, LEG.ravel()].sum(1) for one in (evidence.rays, evidence.rays[:, MIRRORED])
    )
    return evidence.swap_sides(swapped < kept, LEG.ravel())


def _network_facing(evidence: Evidence) -> Floats:
    left_m = sum(evidence.pose3d_m[:, pair[0]] - evidence.pose3d_m[:, pair[1]] for pair in (HIP, SHOULDER))
    return unit(np.cross(left_m, UP))


def _label_log_odds_per_s(seen: Evidence, across_m: Floats, gaps_m: Floats) -> Floats:
    """The log-odds, per second, that the legs are rightly labelled."""
    shoulders_m = across_m[:, SHOULDER[0]] - across_m[:, SHOULDER[1]]
    frontal = np.clip(abs(shoulders_m) / 0.1 - 1.5, 0, 1)
    in_order = np.clip(np.sign(shoulders_m) * gaps_m[:, 2] / 0.1, -1, 1)
    arms_m = across_m[:, WRIST] - across_m[:, SHOULDER]
    arms_m -= blurred(seen.time_s, arms_m, ARM_BLUR_S)
    left_is_near = blurred(seen.time_s, seen.confidence[:, WRIST] @ [1, -1], ARM_BLUR_S) > 0
    arm_m = np.where(left_is_near, arms_m[:, 0], -arms_m[:, 1])
    opposed = np.clip(-arm_m / 0.1, -1, 1) * np.clip(gaps_m[:, 0] / 0.3, -1, 1)
    evidence = LABEL_PER_S + ORDER_PER_S * frontal * in_order + ARM_PER_S * (1 - frontal) * opposed
    return np.asarray(evidence * (seen.confidence[:, ANKLE].max(1) > 0))


def _replace_outliers(evidence: Evidence, ambiguous: Mask, range_m: Floats) -> Evidence:
    """In ambiguous frames, replace a leg that is far from its interpolated track, at low confidence."""
    clear, time_s = evidence.has_pose & ~ambiguous, evidence.time_s
    if not ambiguous.any() or clear.sum() < 2:
        return evidence
    hips = filled(time_s, mid(evidence.rays, HIP))[:, None]
    at_s = np.clip(time_s, *time_s[clear][[0, -1]])
    expected = unit(cubic(time_s[clear], (evidence.rays - hips)[clear], at_s) + hips)

    def off_m(rays: Floats) -> Floats:
        return np.asarray(length(rays - expected)[:, LEG].mean(-1) * range_m[:, None])

    crossed = off_m(evidence.rays[:, MIRRORED]).min(1) < off_m(evidence.rays).min(1)
    evidence = evidence.swap_sides(ambiguous & crossed, LEG.ravel())
    outlier = np.zeros(evidence.confidence.shape, bool)
    outlier[:, LEG] = (ambiguous[:, None] & (off_m(evidence.rays) > SAME_LEG_M))[..., None]
    outlier = outlier[evidence.next_pose]
    guessed = FILLED_CONFIDENCE * bridged(time_s, np.logical_not(outlier.any(1)), MAX_FILLED_S)[:, None]
    return replace(
        evidence,
        rays=np.where(outlier[..., None], expected, evidence.rays),
        flow_rad_s=np.where(outlier[..., None], np.nan, evidence.flow_rad_s),
        confidence=evidence.confidence * np.where(outlier, guessed, 1),
    )
