"""The depth terms: points lie on the body's surface, and the legs lie inside the points' outline."""

from dataclasses import dataclass, replace

import numpy as np

from kinectgait.core.arrays import Floats, dot, length, unit
from kinectgait.tracking.body import (
    ARM,
    ELBOW,
    FLANK,
    HIP,
    INSTEP,
    LEG,
    SHANK,
    SHOULDER,
    SOLE,
    THIGH,
    WRIST,
    Body,
    Limb,
    Sphere,
    mid,
)
from kinectgait.tracking.fit.capsules import Capsules, Match
from kinectgait.tracking.fit.solver import NormalEquations, cauchy_weight
from kinectgait.tracking.fit.state import State
from kinectgait.tracking.initialise.depth_legs import in_body_axes
from kinectgait.tracking.observation import BANDS, LEGS, TRUNK

HAND_M = 0.1
MIN_POINT_WEIGHT = 0.03
HIP_DAMPING = 0.7  # the share of the trunk's pull on the hips, along the facing, that is dropped
MIN_RADIUS_POINTS, RADIUS_SD_M, EXTRA_RADIUS_M = 200, 0.02, (-0.015, 0.07)
OUTLINE_SLACK_M = 0.035  # the points' spacing, and the edge that a depth camera loses
OUTLINE_SD_M = 0.02
OCCLUDED_M = 0.2  # further out, the leg is more likely behind furniture or out of the picture


@dataclass(frozen=True, eq=False)
class _Part:
    joints: list[int]
    limbs: tuple[Limb, ...]
    points: slice
    sd_m: float  # of a real body about these capsules
    patch_m2: float  # points this close together share that error


PARTS = (
    _Part([*HIP, *LEG.T.ravel()], (THIGH, SHANK, SOLE, INSTEP), slice(0, LEGS.stop), 0.011, 0.0008),
    _Part([*HIP, *SHOULDER, *ELBOW, *WRIST], (FLANK, ARM), TRUNK, 0.02, 0.004),
)
BAND = np.concatenate([np.full(band.stop - band.start, i) for i, band in enumerate(BANDS)])


def add_surface(eqs: NormalEquations, state: State) -> Body:
    """Add each point's distance from its nearest capsule, as in articulated ICP; and refit the radii."""
    evidence, body = state.evidence, state.body
    # In the coarse iterations, every second point is enough.
    every = 2 if state.margin_m else 1
    for part in PARTS if evidence.has_depth else ():
        chosen = slice(part.points.start, part.points.stop, every)
        points_m = evidence.points_m[:, chosen]
        capsules = Capsules.of(state.body, part.limbs, part.joints, state.position_m, state.left)
        matched = capsules.match(points_m, evidence.origin_m)
        weight = np.minimum(every * evidence.area_m2[:, BAND[chosen]] / part.patch_m2, 1)
        if THIGH in part.limbs:
            weight *= _leg_point_mask(state, points_m, matched)
            if state.margin_m:  # a wide search would take a wheel or a cane's tip for a shoe
                centre_m = mid(state.position_m, HIP)
                weight *= in_body_axes(evidence, centre_m, state.forward)[1][:, ::every] + MIN_POINT_WEIGHT
        sd_m = np.hypot(np.hypot(part.sd_m, evidence.noise_m), state.margin_m)[:, None]
        # Squared Cauchy weights (Geman-McClure), so that a wall, a cane or a trolley fades out altogether.
        known = np.isfinite(matched.outside_m)
        sqrt_w = cauchy_weight(np.nan_to_num(matched.outside_m), sd_m) * sd_m * np.sqrt(weight * known)
        hessian, gradient = capsules.normal_equations(matched, sqrt_w)
        if FLANK in part.limbs:
            hessian, gradient = _damp_hips_forward(hessian, gradient, state.forward)
        eqs.add_normal(part.joints, hessian, gradient)
        body = _fit_limb_radii(body, capsules, matched, weight)
    return body


def _damp_hips_forward(hessian: Floats, gradient: Floats, forward: Floats) -> tuple[Floats, Floats]:
    """Weaken the trunk's fore-aft pull on the hips: a belly hides how deep they lie."""
    kept = np.tile(np.eye(gradient.shape[1]), (len(forward), 1, 1))
    for hip in (slice(0, 3), slice(3, 6)):
        kept[:, hip, hip] -= HIP_DAMPING * forward[:, :, None] * forward[:, None]
    return kept @ hessian @ kept, (kept @ gradient[..., None])[..., 0]


def _leg_point_mask(state: State, points_m: Floats, matched: Match) -> Floats:
    """0 for a point on a hand, or on cloth that hangs off the leg above a hem; else 1."""
    wrists_m, elbows_m = state.position_m[:, WRIST], state.position_m[:, ELBOW]
    above_hem = points_m[..., 2] > state.body.hem_m + state.evidence.ground_m[:, None]
    kept = ~(above_hem & (matched.outside_m > 0))
    for hand_m in np.swapaxes(wrists_m + 0.35 * (wrists_m - elbows_m), 0, 1).astype(np.float32):
        offsets_m = points_m - hand_m[:, None]
        kept &= np.einsum("tni,tni->tn", offsets_m, offsets_m) > HAND_M**2
    return kept.astype(float)


def _fit_limb_radii(body: Body, capsules: Capsules, matched: Match, weight: Floats) -> Body:
    """The body with its limb radii refitted, by regression on the points' residuals.

    A thicker limb sticks out evenly; one that is merely nearer, most where it faces the camera.
    """
    down = np.array([_leg_coordinate(sphere) for sphere in capsules.spheres])[capsules.ends][matched.capsule]
    down = down[..., 0] + matched.along * (down[..., 1] - down[..., 0])
    near = (abs(matched.outside_m) < 3 * RADIUS_SD_M) & (weight > 0)
    on_flank = np.array([capsules.spheres[first] in FLANK for first in capsules.ends[:, 0]])[matched.capsule]
    sqrt_w = (1 + (matched.outside_m / RADIUS_SD_M) ** 2) ** -0.5
    change_m: dict[Sphere, float] = {}
    if (own := near & on_flank).sum() >= MIN_RADIUS_POINTS:
        # A trunk is no capsule: its radius absorbs the mean residual, so it gives motion but no position.
        change_m = dict.fromkeys(FLANK, float(np.average(matched.outside_m[own], weights=sqrt_w[own] ** 2)))
    elif (own := near & np.isfinite(down)).sum() >= MIN_RADIUS_POINTS and body.hem_m == np.inf:
        # Only an even taper from hip to ankle is allowed. A bulge at the knee would pass for its bending.
        design = np.stack([sqrt_w[own], sqrt_w[own] * down[own], sqrt_w[own] * matched.facing[own]], 1)
        hip_m, taper_m, _ = np.linalg.solve(
            design.T @ design + np.eye(3), design.T @ (sqrt_w * matched.outside_m)[own]
        )
        change_m = {sphere: hip_m + taper_m * _leg_coordinate(sphere) for sphere in THIGH + SHANK}
    extra_radii_m = {
        one: float(np.clip(body.extra_radii_m.get(one, 0.0) + m, *EXTRA_RADIUS_M))
        for one, m in change_m.items()
    }
    return replace(body, extra_radii_m=body.extra_radii_m | extra_radii_m)


def _leg_coordinate(sphere: Sphere) -> float:
    """0 at the hip, 1 at the knee and 2 at the ankle; NaN off the leg."""
    return sphere.share if sphere in THIGH else 1 + sphere.share if sphere in SHANK else np.nan


def add_outline(eqs: NormalEquations, state: State) -> None:
    """Pull each leg joint inside the points' outline: it cannot be where the camera saw past it."""
    evidence, joints = state.evidence, LEG.ravel()
    if not evidence.has_depth:
        return
    origin_m = evidence.origin_m[:, None]
    rays = np.nan_to_num(unit(evidence.points_m[:, : LEGS.stop] - origin_m.astype(np.float32)))
    joints_m = state.position_m[:, joints] - origin_m
    nearest = (unit(joints_m) @ np.swapaxes(rays, 1, 2)).argmax(-1)
    rays = np.take_along_axis(rays, nearest[..., None], 1)
    outside_m = joints_m - rays * dot(joints_m, rays)[..., None]
    beyond_m = length(outside_m) - OUTLINE_SLACK_M
    active = (beyond_m > 0) & (beyond_m < OCCLUDED_M)
    weight = cauchy_weight(beyond_m, OUTLINE_SD_M) * active * state.sample_weight[:, None]
    for i, joint in enumerate(joints.tolist()):
        outward = unit(outside_m[:, i])
        target_m = dot(state.position_m[:, joint], outward) - beyond_m[:, i]
        eqs.add_linear({joint: 1}, outward, target_m, weight[:, i])
