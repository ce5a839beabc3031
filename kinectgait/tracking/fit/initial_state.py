"""The state from which the fit starts, for one segment of evidence."""

from dataclasses import replace

import numpy as np

from kinectgait.core.arrays import Floats, Ints, dot, filled, length, runs
from kinectgait.core.smoothing import blurred
from kinectgait.tracking.body import ANKLE, HEAD, HIP, KNEE, LEG, STATURE_M, Body, body_axes, chain_m, mid
from kinectgait.tracking.evidence import Evidence
from kinectgait.tracking.fit.state import State
from kinectgait.tracking.follow.silhouette import KNEE_M, SKIRT_M
from kinectgait.tracking.initialise import depth_legs, lifting, sides
from kinectgait.tracking.initialise.contact import Contact, contact_from_flow, no_contact
from kinectgait.tracking.observation import FEET

WALKING_SHARE = 0.98  # of the stature: a walker's knees are never quite straight
MIN_HEAD_SHARE = 0.88  # of the height by the bones: a lower head is bowed, seated or out of view
CHAIN_CORRECTION = 0.97  # noise lengthens every bone between rough joints
COVERED_CONFIDENCE = 0.1
EXTENSIONS = (0.84, 0.92)  # ankle to ear over the chain's length: from crouched to upright
EXTENTS = (0.86, 0.96)  # the same in the picture, over the most that it is in that spot


def initial_body(evidence: Evidence) -> Body:
    """The body's scale: measured with depth, and the default without."""
    if not evidence.has_depth:
        return Body()
    scale = float(np.nanpercentile(evidence.top_m - evidence.ground_m, 85)) / WALKING_SHARE / STATURE_M
    whole = evidence.has_pose & (evidence.confidence[:, [*HIP, *ANKLE, HEAD]].min(1) > 0.1)
    if whole.sum() > 2:
        links_m = chain_m(lifting.lift_m(evidence, Body(scale))[whole])
        by_bones = float(np.median(links_m.sum(1))) / Body().chain_length_m * CHAIN_CORRECTION
        scale = scale if scale > MIN_HEAD_SHARE * by_bones else by_bones
    return Body(scale)


def initial_state(evidence: Evidence, body: Body, grounded: bool) -> State:
    """Resolve flips and swaps, find any hem, and lift the landmarks to 3D."""
    time_s = evidence.time_s
    if evidence.has_depth:
        feet_m = evidence.points_m[:, FEET]
        count = np.isfinite(feet_m).sum(1)
        trunk_m = lifting.trunk_axis_m(evidence)
        feet_m = np.nansum(feet_m, 1) / np.where(count, count, np.nan)
    else:
        guess_m = filled(time_s, lifting.lift_m(evidence, body))
        trunk_m, feet_m = mid(guess_m, HIP), mid(guess_m, HIP)
    velocity_m_s = sides.travel_m_s(time_s, trunk_m, feet_m) * (grounded or evidence.has_depth)
    evidence = sides.resolve_flips(evidence, velocity_m_s)
    forward, contact = sides.forward_direction(evidence, velocity_m_s), no_contact(len(evidence))
    if evidence.has_depth:
        position_m = lifting.initial_joints_m(evidence, body, forward)
        points_m, weight = depth_legs.in_body_axes(evidence, trunk_m, forward)
        body = replace(body, hem_m=depth_legs.find_hem_m(points_m, weight, velocity_m_s, body.scale))
        side_on = length(np.cross(forward, evidence.sight))
        ankles_m = depth_legs.find_ankles_m(evidence, points_m, weight, body.hem_m, body, side_on)
        if ankles_m is not None:
            ankles_m = lifting.ground_point_m(evidence)[:, None] + ankles_m @ body_axes(forward)
            position_m = lifting.solve_leg_ik(position_m, ankles_m, body, forward)
        evidence = _downweight_covered(sides.resolve_swaps_by_joints(evidence, position_m), LEG.ravel(), body)
    else:
        widths_m = evidence.knee_width_m[np.isfinite(evidence.knee_width_m)]
        if len(widths_m) > 2 and np.quantile(widths_m, 0.25) > SKIRT_M:
            body = replace(body, hem_m=KNEE_M)
        evidence = _downweight_covered(evidence, np.array(KNEE), body)
        evidence = sides.resolve_swaps_by_swing(evidence, lifting.range_m(evidence, body))
        position_m = lifting.initial_joints_m(evidence, body, forward)
        if grounded:
            contact = contact_from_flow(
                evidence, lifting.range_m(evidence, body), -dot(forward, evidence.sight)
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


def _downweight_covered(evidence: Evidence, joints: Ints, body: Body) -> Evidence:
    """Lower the confidence of `joints` under a skirt, where the network only guesses."""
    confidence = evidence.confidence.copy()
    confidence[:, joints] *= COVERED_CONFIDENCE if body.hem_m < np.inf else 1
    return replace(evidence, confidence=confidence)


def uprightness(evidence: Evidence, contact: Contact) -> Floats:
    """For each frame, from 1 for standing or walking to 0 for seated or crouched."""
    time_s, pose3d_m, rays = evidence.time_s, evidence.pose3d_m, evidence.rays
    if not evidence.has_pose.any():
        return np.ones(len(evidence))
    span_m = length(pose3d_m[:, HEAD, None] - pose3d_m[:, ANKLE]).max(1)
    extension, extent = (
        blurred(time_s, filled(time_s, values), lifting.SIZE_BLUR_S)
        for values in (span_m / chain_m(pose3d_m).sum(1), length(rays[:, HEAD] - mid(rays, ANKLE)))
    )
    upright = np.interp(extension, EXTENSIONS, (0, 1))
    # From the front the network takes a sitter for someone standing further off. Planted feet deny it.
    for stand in runs(contact.toe.min(1) > 0):
        upright[stand] *= np.interp(extent[stand] / extent[stand].max(), EXTENTS, (0, 1))
    return np.asarray(upright)
