"""From one stretch of evidence to the state from which the fit starts."""

from dataclasses import replace

import numpy as np

from kinectgait.core.arrays import Floats, Ints, dot, filled, length, runs
from kinectgait.core.smoothing import blurred
from kinectgait.tracking.body import ANKLE, HEAD, HIP, KNEE, LEG, STATURE_M, Body, body_axes, chain_m, mid
from kinectgait.tracking.evidence import Evidence
from kinectgait.tracking.fit.state import State
from kinectgait.tracking.follow.outline import KNEE_M, SKIRT_M
from kinectgait.tracking.initialise import guess, shoes, sides
from kinectgait.tracking.initialise.contact import Contact, airborne, contact_of_pixels
from kinectgait.tracking.observation import FEET

WALKING_SHARE = 0.98  # of the stature: a walker's knees are never quite straight
STOOP = 0.88  # a head lower than this share of what the bones suggest is bowed, seated or out of view
LANDMARK_CHAIN = 0.97  # noise lengthens every bone between rough joints
COVERED_BELIEF = 0.1
EXTENSIONS = (0.84, 0.92)  # ankle to ear over the chain's length: from crouched to upright
EXTENTS = (0.86, 0.96)  # the same in the picture, over the most that it is in that spot


def body_of(evidence: Evidence) -> Body:
    """With depth, of the person's own size; without, of the usual size."""
    if not evidence.ranged:
        return Body()
    scale = float(np.nanpercentile(evidence.top_m - evidence.ground_m, 85)) / WALKING_SHARE / STATURE_M
    whole = evidence.posed & (evidence.belief[:, [*HIP, *ANKLE, HEAD]].min(1) > 0.1)
    if whole.sum() > 2:
        by_bones = (
            float(np.median(chain_m(guess.rough_m(evidence, Body(scale))[whole]).sum(1))) / Body().chain_m
        )
        by_bones *= LANDMARK_CHAIN
        scale = scale if scale > STOOP * by_bones else by_bones
    return Body(scale)


def first_state(evidence: Evidence, body: Body, grounded: bool) -> State:
    time_s = evidence.time_s
    if evidence.ranged:
        feet_m = evidence.points_m[:, FEET]
        count = np.isfinite(feet_m).sum(1)
        trunk_m, feet_m = guess.axis_m(evidence), np.nansum(feet_m, 1) / np.where(count, count, np.nan)
    else:
        guess_m = filled(time_s, guess.rough_m(evidence, body))
        trunk_m, feet_m = mid(guess_m, HIP), mid(guess_m, HIP)
    velocity_m_s = sides.travel_m_s(time_s, trunk_m, feet_m) * (grounded or evidence.ranged)
    evidence = sides.faced(evidence, velocity_m_s)
    forward, contact = sides.facing(evidence, velocity_m_s), airborne(len(evidence))
    if evidence.ranged:
        position_m = guess.first_guess_m(evidence, body, forward)
        points_m, weight = shoes.in_body_axes(evidence, trunk_m, forward)
        body = replace(body, hem_m=shoes.find_hem_m(points_m, weight, velocity_m_s, body.scale))
        side_on = length(np.cross(forward, evidence.sight))
        ankles_m = shoes.find_ankles_m(evidence, points_m, weight, body.hem_m, body, side_on)
        if ankles_m is not None:
            ankles_m = guess.under_m(evidence)[:, None] + ankles_m @ body_axes(forward)
            position_m = guess.with_ankles(position_m, ankles_m, body, forward)
        evidence = _doubted(sides.sided_like(evidence, position_m), LEG.ravel(), body)
    else:
        widths_m = evidence.knee_width_m[np.isfinite(evidence.knee_width_m)]
        if len(widths_m) > 2 and np.quantile(widths_m, 0.25) > SKIRT_M:
            body = replace(body, hem_m=KNEE_M)
        evidence = _doubted(evidence, np.array(KNEE), body)
        evidence = sides.sided_by_swing(evidence, guess.range_m(evidence, body))
        position_m = guess.first_guess_m(evidence, body, forward)
        if grounded:
            contact = contact_of_pixels(
                evidence, guess.range_m(evidence, body), -dot(forward, evidence.sight)
            )
    return State(
        evidence=evidence,
        body=body,
        position_m=position_m,
        forward=forward,
        upright=uprightness(evidence, contact),
        contact=contact,
        floor_m=None,
    )


def _doubted(evidence: Evidence, joints: Ints, body: Body) -> Evidence:
    """Under a skirt the network guesses at the legs."""
    belief = evidence.belief.copy()
    belief[:, joints] *= COVERED_BELIEF if body.hem_m < np.inf else 1
    return replace(evidence, belief=belief)


def uprightness(evidence: Evidence, contact: Contact) -> Floats:
    time_s, shape_m, rays = evidence.time_s, evidence.shape_m, evidence.rays
    if not evidence.posed.any():
        return np.ones(len(evidence))
    reach_m = length(shape_m[:, HEAD, None] - shape_m[:, ANKLE]).max(1)
    extension, extent = (
        blurred(time_s, filled(time_s, values), guess.SIZE_BLUR_S)
        for values in (reach_m / chain_m(shape_m).sum(1), length(rays[:, HEAD] - mid(rays, ANKLE)))
    )
    upright = np.interp(extension, EXTENSIONS, (0, 1))
    # From the front the network takes a sitter for someone standing further off. Planted feet deny it.
    for stand in runs(contact.toe.min(1) > 0):
        upright[stand] *= np.interp(extent[stand] / extent[stand].max(), EXTENTS, (0, 1))
    return np.asarray(upright)
