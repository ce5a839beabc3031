"""Each fitted joint's confidence and standard deviation."""

import math

import numpy as np

from kinectgait.core.arrays import Floats, Mask, bridged, dot, length, unit, widened
from kinectgait.core.smoothing import MAX_GAP_S, blurred
from kinectgait.tracking.body import ANKLE, KNEE, LEG, by_joint
from kinectgait.tracking.fit.optimise import Fitted
from kinectgait.tracking.fit.state import State
from kinectgait.tracking.fit.terms import landmarks
from kinectgait.tracking.optics import Optics

# The body's radius about each joint's line of sight, plus the fit's error.
JOINT_RADIUS_M = by_joint(0.14, 0.1, 0.09, 0.12, 0.12, 0.1, 0.1, 0.1, 0.14)
BEHIND_M, BEFORE_M = 0.12, 0.9  # the person's own body may hide a joint from up to a step in front
MIN_POINTS, FULL_POINTS = 2, 8
OCCLUSION_S, MAX_HIDDEN_S = 0.35, 60.0
BLOCK_FRAMES = 100
# These were fitted on the rendered scenes of docs/accuracy.md.
VARIANCE_INFLATION = 2.0
SHARED_NOISE = 0.3  # of the depth's noise: neighbouring pixels err together, so it does not average out
ALONG_VIEW_SD_M = (
    by_joint(0.012, 0.012, 0.02, 0.02, 0.02, 0.012, 0.012, 0.012, 0.012),
    by_joint(0.018, 0.008, 0, 0, 0, 0.02, 0.01, 0, 0.02),
)  # without depth, and with
MAX_CHI2, CHI2_BLUR_S = 12.0, 0.15
MODEL_SD_M = (
    by_joint(0.012, 0.008, 0.013, 0.013, 0.013, 0.012, 0.012, 0.015, 0.015),
    by_joint(0.012, 0.008, 0.007, 0.007, 0.008, 0.012, 0.012, 0.015, 0.015),
)
# Our own estimates, as shares of a length. A height errs by shoes, hair, posture and proportions.
DEPTH_SD, SITE_SD, HEIGHT_SD, HANDHELD_SD = 0.008, 0.012, 0.02, 0.01
FOV_SD, ZOOM_SD = 0.15, 1.0  # a guess is about 8° off, unless the camera was zoomed in


def joint_confidence(state: State) -> tuple[Mask, Floats]:
    """Which joints were observed in each frame, and the confidence in them, 0 to 1."""
    evidence = state.evidence
    if evidence.has_depth:
        blocks = (slice(start, start + BLOCK_FRAMES) for start in range(0, len(evidence), BLOCK_FRAMES))
        score = np.concatenate([_point_support(state, block) for block in blocks])
    else:
        score = evidence.confidence
    seen = np.stack([bridged(evidence.time_s, one > 0, MAX_GAP_S) for one in score.T], 1)
    for side in range(2) if evidence.has_depth else ():
        # A leg that is about to be hidden has few points left, and is drawn onto those of the other.
        hidden = ~seen[:, ANKLE[side]] & bridged(evidence.time_s, seen[:, ANKLE[side]], MAX_HIDDEN_S)
        seen[np.ix_(widened(evidence.time_s, hidden, OCCLUSION_S), np.append(LEG[side], KNEE))] = False
    seen[:, KNEE] &= state.body.hem_m == np.inf
    if not evidence.has_depth:
        score = np.where(score > 0, score, evidence.confidence[evidence.next_pose])
    return seen, score * seen


def sd_m(fitted: Fitted) -> Floats:
    """Each coordinate's standard deviation: the solver's, inflated for correlated and model errors."""
    state, evidence = fitted.state, fitted.state.evidence
    # Without depth, inflate the variance by the landmarks' local chi-square.
    origin_m = evidence.origin_m[:, None] - state.body.landmark_offsets_m(state.position_m, state.forward)
    off = length(np.cross(state.position_m - origin_m, evidence.rays)) / landmarks.SD_M
    chi2 = np.nan_to_num(blurred(evidence.time_s, np.minimum(off**2, MAX_CHI2), CHI2_BLUR_S))
    inflation = VARIANCE_INFLATION * (1 if evidence.has_depth else np.maximum(chi2, 1)[..., None])
    # How deep a joint lies under the skin, or behind its landmark, is never seen.
    shared_m = SHARED_NOISE * np.nan_to_num(evidence.noise_m)[:, None]
    along_m = np.hypot(ALONG_VIEW_SD_M[evidence.has_depth], shared_m)[..., None] * evidence.sight[:, None]
    return np.sqrt(inflation * fitted.variance_m2 + MODEL_SD_M[evidence.has_depth][:, None] ** 2 + along_m**2)


def scale_sd(optics: Optics | None, stabilised: bool, maybe_zoomed: bool) -> tuple[float, float]:
    """The scale's relative error along and across the view, which averaging does not reduce."""
    across = DEPTH_SD if optics is None else SITE_SD if optics.site else HEIGHT_SD
    across = math.hypot(across, HANDHELD_SD if stabilised else 0.0)
    lens = 0.0 if optics is None or optics.fov_known else ZOOM_SD if maybe_zoomed else FOV_SD
    return round(math.hypot(across, lens), 4), round(across, 4)


def _point_support(state: State, frames: slice) -> Floats:
    """Each joint's support by depth points. Self-occlusion counts as seen; other occlusion gives 0."""
    origin_m = state.evidence.origin_m[frames, None].astype(np.float32)
    offsets_m = np.nan_to_num(state.evidence.points_m[frames] - origin_m, nan=100.0)
    joints_m = state.position_m[frames].astype(np.float32) - origin_m
    along_m = unit(joints_m) @ np.swapaxes(offsets_m, 1, 2)
    before_m = length(joints_m)[..., None] - along_m
    beside_m2 = dot(offsets_m, offsets_m)[:, None] - along_m**2
    near = (beside_m2 < JOINT_RADIUS_M[:, None] ** 2) & (before_m > -BEHIND_M)
    covered = np.sum(near & (before_m < BEFORE_M), -1) >= MIN_POINTS
    own = np.sum(near & (before_m < 2 * JOINT_RADIUS_M[:, None]), -1)
    return np.asarray(np.clip(own / FULL_POINTS, 0.2, 1) * covered)
