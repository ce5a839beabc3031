"""The optimisation: iteratively reweighted Gauss-Newton over all terms, in overlapping blocks of frames."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.smoothing import blurred
from kinectgait.tracking.body import ANKLE, FOOT, HIP, STANDING_M, Body, mid
from kinectgait.tracking.fit.solver import NormalEquations
from kinectgait.tracking.fit.state import State
from kinectgait.tracking.fit.terms.depth import add_outline, add_surface
from kinectgait.tracking.fit.terms.floor import add_floor
from kinectgait.tracking.fit.terms.landmarks import add_landmarks
from kinectgait.tracking.fit.terms.priors import add_anatomy, add_inertia, add_posture
from kinectgait.tracking.initialise import sides
from kinectgait.tracking.initialise.contact import contact_from_joints, no_contact

TERMS = (add_landmarks, add_outline, add_anatomy, add_posture, add_floor, add_inertia)  # and the surface
BLOCK_FRAMES, OVERLAP_FRAMES = 200, 16  # the solver's memory then stays the same however long the walk
THREADS = 2
# Each iteration's `margin_m`, coarse to fine. The body and the floor are estimated again between stages.
STAGES = ((0.05, 0.03), (0.02, 0.01), (0.0, 0.0))
MIN_FLAT_FRAMES = 10
FLOOR_BLUR_S = 0.7


@dataclass(frozen=True, eq=False)
class Fitted:
    state: State
    variance_m2: Floats  # (frames, joints, 3)


def fit_segments(states: Sequence[State], grounded: bool) -> tuple[list[Fitted], float]:
    """Fit one person's segments with one body. Also gives the floor's height, from the planted feet."""
    with ThreadPoolExecutor(THREADS, "fit") as pool:
        for margins_m in STAGES[:-1]:
            states = [_solve_blocks(pool, state, margins_m, False).state for state in states]
            states = [_reestimate_labels(state, grounded) for state in states]
            body, level_m = _estimate_body(states), _floor_level_m(states)
            states = [
                replace(one, body=replace(body, hem_m=one.body.hem_m), floor_m=_floor_under_m(one, level_m))
                for one in states
            ]
        return [_solve_blocks(pool, state, STAGES[-1], True) for state in states], level_m


def fit_without_contact_m(state: State) -> Floats:
    """The joints refitted with no foot-contact constraint."""
    free = replace(state, contact=no_contact(len(state.evidence)))
    with ThreadPoolExecutor(THREADS, "fit") as pool:
        return _solve_blocks(pool, free, (*STAGES[1], 0.0), False).state.position_m


def _solve_blocks(pool: ThreadPoolExecutor, state: State, margins_m: Sequence[float], last: bool) -> Fitted:
    """Fit each block by itself, and cross-fade the overlaps."""
    blocks = list(_blocks(len(state.evidence)))
    fitted = list(pool.map(lambda block: _iterate(_slice(state, block), margins_m, last), blocks))
    total, weights = np.zeros((2, *state.position_m.shape)), np.zeros((len(state.evidence), 1, 1))
    for block, one in zip(blocks, fitted, strict=True):
        inward = np.arange(1, block.stop - block.start + 1)
        weight = np.minimum(np.minimum(inward, inward[::-1]), 2 * OVERLAP_FRAMES)[:, None, None] ** 3.0
        total[:, block] += weight * np.array([one.state.position_m, one.variance_m2])
        weights[block] += weight
    spheres = {sphere for one in fitted for sphere in one.state.body.extra_radii_m}
    extra_radii_m = {
        sphere: float(np.median([one.state.body.extra_radii_m.get(sphere, 0.0) for one in fitted]))
        for sphere in spheres
    }
    position_m, variance_m2 = total / weights
    body = replace(state.body, extra_radii_m=extra_radii_m)
    return Fitted(replace(state, position_m=position_m, body=body), variance_m2)


def _iterate(state: State, margins_m: Sequence[float], last: bool) -> Fitted:
    """One Gauss-Newton step for each margin. Only the `last` stage computes variances."""
    for margin_m in margins_m:
        state = replace(state, margin_m=margin_m)
        eqs = NormalEquations(state.evidence.time_s, state.position_m)
        body = add_surface(eqs, state)
        for term in TERMS:
            term(eqs, state)
        state = replace(state, position_m=eqs.solve(), body=body if margin_m < STAGES[0][0] else state.body)
    return Fitted(state, eqs.variances_m2() if last else 0 * state.position_m)


def _slice(state: State, block: slice) -> State:
    return replace(
        state,
        evidence=state.evidence[block],
        position_m=state.position_m[block],
        forward=state.forward[block],
        upright=state.upright[block],
        contact=state.contact[block],
        floor_m=None if state.floor_m is None else state.floor_m[block],
    )


def _blocks(frames: int) -> Iterator[slice]:
    edges = np.linspace(0, frames, -(-frames // BLOCK_FRAMES) + 1).astype(int)
    for start, stop in pairwise(edges):
        yield slice(max(start - OVERLAP_FRAMES, 0), min(stop + OVERLAP_FRAMES, frames))


def _reestimate_labels(state: State, grounded: bool) -> State:
    """Estimate the facing, and with depth the legs' sides and foot contact, from the fitted joints."""
    evidence, position_m = state.evidence, state.position_m
    velocity_m_s = sides.travel_m_s(evidence.time_s, mid(position_m, HIP), mid(position_m, ANKLE))
    forward = sides.forward_direction(evidence, velocity_m_s * (grounded or evidence.has_depth))
    state = replace(state, forward=forward)
    if not evidence.has_depth:
        return state
    noise_m = float(np.median(evidence.noise_m))
    contact = contact_from_joints(evidence.time_s, position_m, noise_m) if grounded else state.contact
    return replace(state, evidence=sides.resolve_swaps_by_joints(evidence, position_m), contact=contact)


def _estimate_body(states: Sequence[State]) -> Body:
    longest = max(states, key=lambda state: len(state.evidence))
    whole_m = np.concatenate(
        [state.position_m[state.evidence.confidence[:, ANKLE].min(1) > 0] for state in states]
    )
    return longest.body.with_proportions_of(whole_m) if len(whole_m) else longest.body


def _soles_m(state: State) -> Floats:
    """(frames, 2): the height of the floor, if that foot were flat on it."""
    return np.asarray((state.position_m[:, FOOT, 2] - state.body.scale * STANDING_M[FOOT, 2]).mean(-1))


def _floor_level_m(states: Sequence[State]) -> float:
    """The floor's height: under the flat feet, or if none is still, under the lower foot."""
    soles_m = np.concatenate([_soles_m(one) for one in states])
    flat = np.concatenate([one.contact.flat_at_frames for one in states]) > 0.7
    return float(
        np.median(soles_m[flat]) if flat.sum() >= MIN_FLAT_FRAMES else np.quantile(soles_m.min(1), 0.25)
    )


def _floor_under_m(state: State, level_m: float) -> Floats:
    """The floor's height in each frame. Depth bends it by centimetres, so there it follows the feet."""
    if not state.evidence.has_depth:
        return np.full(len(state.evidence), level_m)
    soles_m = _soles_m(state).min(1)
    local_m = blurred(state.evidence.time_s, soles_m, FLOOR_BLUR_S)
    flat = state.contact.flat_at_frames.max(1) > 0.7
    return local_m + (np.median((soles_m - local_m)[flat]) if flat.any() else -0.01)
