"""Finding the ankles and any hem in the depth points, without the network."""

import itertools

import numpy as np

from kinectgait.core.arrays import Floats, Mask, filled, length
from kinectgait.core.smoothing import blurred
from kinectgait.tracking.body import ANKLE, STANDING_M, Body, body_axes
from kinectgait.tracking.evidence import Evidence
from kinectgait.tracking.initialise.leg_swaps import AMBIGUOUS, SWAPPED, label_swaps
from kinectgait.tracking.observation import LEGS

# Ahead and aside of the trunk: legs seldom reach further, and a cane or a frame's wheels stand outside.
REACH_M = (0.6, 0.21)
ANKLES_TOP_M = 0.26
POINTS, CANDIDATES = 80, 16
FOOT_SD_M = (0.075, 0.05)  # of one foot's and ankle's points, along it and across
MIN_APART_SD = 2.0  # closer, and the two clusters are the ends of one shoe
ANKLE_BEHIND_M = 0.05  # the middle of a shoe, where a hem hides the shank
MIN_SHARE = 0.12  # of the points, for the lesser leg
ORDER_PER_S = 40.0  # the log-likelihood of a second in which the left foot is on the left
APART_M = 0.1
ORDER_NOISE_M = 0.025  # from the side, it takes less noise than this to tell the nearer foot
SLABS_M = np.array([0.08, 0.14, 0.2, 0.28, 0.36, 0.45, 0.55])
MIN_SLAB_POINTS, MIN_FRAMES = 12, 8
WALKING_M_S = 0.12
MIDDLE_SHARE = 0.12  # of a slab's points, in the middle quarter of its width: none between two legs
MIN_CLOTH_M = 0.25  # wide


def in_body_axes(evidence: Evidence, centre_m: Floats, forward: Floats) -> tuple[Floats, Floats]:
    """The points below the crotch in the body's frame, and each one's prior weight of being on a leg."""
    offsets_m = evidence.points_m[:, : LEGS.stop] - (centre_m * [1, 1, 0])[:, None]
    points_m = offsets_m @ np.swapaxes(body_axes(forward), 1, 2)
    points_m[..., 2] -= evidence.ground_m[:, None]
    slack_m = evidence.noise_m[:, None, None]
    outside = np.sum((points_m[..., :2] / (REACH_M + slack_m)) ** 4, -1)
    return np.nan_to_num(points_m), np.nan_to_num(np.exp(-outside))


def find_hem_m(points_m: Floats, weight: Floats, velocity_m_s: Floats, scale: float) -> float:
    """The height above which walking never opens a gap between the legs; infinite for trousers."""
    walking, hem_m = length(velocity_m_s) > WALKING_M_S, np.inf
    for low_m, high_m in reversed(list(itertools.pairwise(scale * SLABS_M))):
        inside = (points_m[..., 2] > low_m) & (points_m[..., 2] <= high_m) & (weight > 0.1)
        usable = walking & (inside.sum(1) >= MIN_SLAB_POINTS)
        if usable.sum() < MIN_FRAMES:
            continue
        if not _has_no_gap(points_m[usable, :, :2], inside[usable]):
            break
        hem_m = float(low_m)
    return hem_m if hem_m < scale * SLABS_M[-2] else np.inf


def find_ankles_m(
    evidence: Evidence, points_m: Floats, weight: Floats, hem_m: float, body: Body, side_on: Floats
) -> Floats | None:
    """The ankles, (frames, 2, 3) in the body's axes; None if both feet were hardly ever seen."""
    time_s = evidence.time_s
    pair_m, share = _two_clusters_m(points_m, weight * (points_m[..., 2] < min(ANKLES_TOP_M, hem_m)))
    both = (share > MIN_SHARE) & (length((pair_m[:, 0] - pair_m[:, 1]) / FOOT_SD_M) > MIN_APART_SD)
    pair_m[..., 0] -= ANKLE_BEHIND_M * (hem_m < ANKLES_TOP_M)
    if both.sum() < 3:
        return None
    gaps_m = (pair_m[:, 0] - pair_m[:, 1])[both]
    swap_cost = ORDER_PER_S * np.median(np.diff(time_s)) * np.clip(gaps_m[:, 1] / APART_M, -1, 1)
    swap_cost /= 1 + (side_on * evidence.noise_m / ORDER_NOISE_M)[both] ** 2
    labels = np.full(len(time_s), AMBIGUOUS)
    labels[both] = label_swaps(time_s[both], gaps_m, swap_cost)
    pair_m = np.where((labels == SWAPPED)[:, None, None], pair_m[:, ::-1], pair_m)
    pair_m[labels == AMBIGUOUS] = np.nan
    if np.isnan(pair_m).all():
        return None
    pair_m = blurred(time_s, filled(time_s, pair_m), 0.03)
    height_m = np.full((len(time_s), 2, 1), body.scale * STANDING_M[ANKLE[0], 2] + 0.02)
    return np.concatenate([pair_m, height_m], -1)


def _has_no_gap(plan_m: Floats, inside: Mask) -> bool:
    count = inside.sum(1)
    mean_m = np.sum(plan_m * inside[..., None], 1) / count[:, None]
    centred_m = (plan_m - mean_m[:, None]) * inside[..., None]
    widest = np.linalg.eigh(np.swapaxes(centred_m, 1, 2) @ centred_m)[1][..., 1:]
    along_m = np.sort(np.where(inside, (centred_m @ widest)[..., 0], np.nan), 1)
    low_m, high_m = (
        along_m[np.arange(len(count)), (share * count).astype(int), None] for share in (0.03, 0.97)
    )
    middle = np.sum(abs(along_m - (low_m + high_m) / 2) < (high_m - low_m) / 8, 1) / count
    return bool(np.quantile(middle, 0.15) > MIDDLE_SHARE and np.median(high_m - low_m) > MIN_CLOTH_M)


def _two_clusters_m(points_m: Floats, weight: Floats) -> tuple[Floats, Floats]:
    """The two densest clusters in plan view, by mean shift, and the lesser one's share of the points."""
    frames = np.arange(len(points_m))[:, None]
    total = np.cumsum(weight + 1e-9, 1)
    draws = total[:, -1:] * (np.arange(POINTS) + 0.5) / POINTS
    plan_m = points_m[frames, np.sum(total[:, None] < draws[..., None], -1), :2].astype(np.float32)
    centres_m: np.ndarray = plan_m[:, :: POINTS // CANDIDATES]
    first, second = np.triu_indices(CANDIDATES, 1)
    kernel = _kernel(centres_m, plan_m)
    best = np.maximum(kernel[:, first], kernel[:, second]).sum(-1).argmax(1)
    centres_m = centres_m[frames, np.stack([first[best], second[best]], 1)]
    for _ in range(3):  # mean shift, each point going to the nearer
        kernel = _kernel(centres_m, plan_m)
        kernel = kernel * (kernel >= kernel[:, ::-1]) + 1e-9
        centres_m = kernel @ plan_m / kernel.sum(-1, keepdims=True)
    share = kernel.sum(-1).min(1) / kernel.sum((1, 2))
    return centres_m.astype(float), share * (total[:, -1] > MIN_SLAB_POINTS / 2)


def _kernel(centres_m: Floats, plan_m: Floats) -> Floats:
    x, y = ((centres_m[:, :, None, i] - plan_m[:, None, :, i]) / FOOT_SD_M[i] for i in range(2))
    return np.asarray(np.exp(-(x**2 + y**2) / 2))
