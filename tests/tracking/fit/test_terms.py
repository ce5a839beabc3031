"""Each term of the fit: it rests at the truth, pulls back toward it, and adds the gradient of its cost."""

from dataclasses import replace

import numpy as np
import pytest

from kinectgait.core.arrays import dot, length, unit
from kinectgait.core.skeleton import JOINTS
from kinectgait.tracking import observation
from kinectgait.tracking.body import ANKLE, FOOT, HEAD, HIP, KNEE, LEG, STANDING_M, TOE, Body, body_axes
from kinectgait.tracking.evidence import Evidence
from kinectgait.tracking.fit.capsules import Capsules
from kinectgait.tracking.fit.solver import NormalEquations
from kinectgait.tracking.fit.state import State
from kinectgait.tracking.fit.terms import depth
from kinectgait.tracking.fit.terms.floor import add_floor
from kinectgait.tracking.fit.terms.landmarks import add_landmarks
from kinectgait.tracking.fit.terms.priors import add_anatomy, add_inertia, add_posture
from kinectgait.tracking.initialise.contact import Contact, no_contact
from tests.tracking.projected import LEGS, TRUNK, surface_points_m

TIME_S = np.array([0, 0.03, 0.07, 0.1])
FRAMES = len(TIME_S)
ORIGIN_M, ROOT_M = np.array([0, 0, 0.9]), np.array([3, 0, 0.9])
X, Y, Z = np.eye(3)  # X is the line of sight
SIDE_ON, FACING = Y, -X


def standing(forward=SIDE_ON, has_depth=False):
    """The body model's rest pose, 3 m from the camera, with evidence that agrees with it exactly."""
    forward, body = np.tile(forward, (FRAMES, 1)), Body()
    position_m = STANDING_M @ body_axes(forward) + ROOT_M * [1, 1, 0]
    counts = (LEGS, observation.LEGS.stop), (TRUNK, observation.TRUNK.stop - observation.TRUNK.start)
    points_m = np.hstack([surface_points_m(position_m, forward, body, *part, ORIGIN_M) for part in counts])
    evidence = Evidence(
        time_s=TIME_S,
        origin_m=np.tile(ORIGIN_M, (FRAMES, 1)),
        root_m=np.tile(ROOT_M, (FRAMES, 1)),
        has_pose=np.ones(FRAMES, bool),
        rays=unit(position_m + body.landmark_offsets_m(position_m, forward) - ORIGIN_M),
        confidence=np.ones((FRAMES, len(JOINTS))),
        pose3d_m=position_m - ROOT_M,
        flow_rad_s=np.zeros_like(position_m),
        points_m=points_m if has_depth else points_m[:, :0],
        area_m2=np.full((FRAMES, 3), 0.001),
        top_m=np.full(FRAMES, 1.7),
        noise_m=np.full(FRAMES, 0.003),
        knee_width_m=np.full(FRAMES, np.nan),
    )
    return State(
        evidence=evidence,
        body=body,
        position_m=position_m,
        forward=forward,
        upright=np.ones(FRAMES),
        contact=Contact(*np.ones((3, FRAMES - 1, 2))),
        floor_m=np.zeros(FRAMES),
    )


def shifted(state, joints, by_m, frames=slice(None)):
    position_m = state.position_m.copy()
    position_m[frames, joints] += by_m
    return replace(state, position_m=position_m)


def jittered(state, sd_m):
    return shifted(state, slice(None), np.random.default_rng(0).normal(0, sd_m, state.position_m.shape))


def solved_m(term, state, iterations=5):
    for _ in range(iterations):
        eqs = NormalEquations(TIME_S, state.position_m)
        term(eqs, state)
        state = replace(state, position_m=eqs.solve())
    return state.position_m


def moved_m(term, state):
    """How far the term moves the joint that it moves most."""
    return length(solved_m(term, state) - state.position_m).max()


def gradient(term, state):
    """Against a very stiff spring, the solver's step is the gradient over the stiffness."""
    eqs, stiffness = NormalEquations(TIME_S, state.position_m), 1e12
    term(eqs, state)
    eqs.add_position(state.position_m, stiffness)
    return (state.position_m - eqs.solve()) * stiffness


def numerical_gradient(cost, position_m, step_m=1e-6):
    steps_m = step_m * np.eye(position_m.size).reshape(-1, *position_m.shape)
    slopes = [(cost(position_m + one) - cost(position_m - one)) / (2 * step_m) for one in steps_m]
    return np.reshape(slopes, position_m.shape)


def check_gradient(found, expected, share=1e-4):
    assert abs(expected).max() > 1
    assert found == pytest.approx(expected, rel=1e-3, abs=share * abs(expected).max())


class Cost(NormalEquations):
    """Takes a term's residuals, and sums their squares at any position, with the weights frozen."""

    def __init__(self, term, state):
        super().__init__(TIME_S, state.position_m)
        self.residuals = []
        term(self, state)

    def __call__(self, at_m):
        return sum(np.nansum(weight * residual(at_m) ** 2) for weight, residual in self.residuals) / 2

    def add_position(self, target_m, weight):
        self.residuals.append((weight, lambda at_m: at_m - target_m))

    def add_ray(self, origin_m, directions, weight):
        range_m = length(self.position_m - origin_m)  # turns the angle to metres, so it is part of the weight
        self.residuals.append(
            (weight * range_m**2, lambda at_m: length(np.cross(unit(at_m - origin_m), directions)))
        )

    def add_length(self, mix, length_m, weight):
        self.residuals.append((weight, lambda at_m: length(mixed(mix, at_m)) - length_m))

    def add_linear(self, mix, direction, target_m, weight):
        self.residuals.append((weight, lambda at_m: dot(mixed(mix, at_m), direction) - target_m))

    def add_velocity(self, weight):
        self.residuals.append((weight, velocity_m_s))

    def add_acceleration(self, process_noise):
        span_s = (TIME_S[2:] - TIME_S[:-2])[:, None, None] / 2
        self.residuals.append(
            (1 / (process_noise * span_s), lambda at_m: np.diff(velocity_m_s(at_m), axis=0))
        )


def mixed(mix, at_m):
    return sum(share * at_m[:, joint] for joint, share in mix.items())


def velocity_m_s(at_m):
    return np.diff(at_m, axis=0) / np.diff(TIME_S)[:, None, None]


@pytest.mark.parametrize(
    "term", [add_landmarks, add_anatomy, add_posture, add_floor, add_inertia], ids=lambda term: term.__name__
)
@pytest.mark.parametrize("has_depth", [False, True], ids=["video", "depth"])
def test_a_term_adds_the_gradient_of_its_cost(term, has_depth):
    state = replace(jittered(standing(unit(Y - X), has_depth), 0.03), upright=np.full(FRAMES, 0.5))
    check_gradient(gradient(term, state), numerical_gradient(Cost(term, state), state.position_m))


def test_the_outline_adds_the_gradient_of_the_distance_from_the_nearest_ray():
    state, joints = shifted(standing(has_depth=True), LEG[0], -0.22 * Y), LEG.ravel()
    rays = unit(state.evidence.points_m[:, None, : observation.LEGS.stop] - ORIGIN_M)
    weight = np.transpose([weight for weight, _ in Cost(depth.add_outline, state).residuals])

    def cost(at_m):
        distance_m = np.nanmin(length(np.cross(at_m[:, joints, None] - ORIGIN_M, rays)), -1)
        return np.sum(weight * (distance_m - depth.OUTLINE_SLACK_M) ** 2) / 2

    check_gradient(gradient(depth.add_outline, state), numerical_gradient(cost, state.position_m))


def test_the_surface_adds_the_gradient_of_its_cost_except_for_the_trunks_pull_on_the_hips(monkeypatch):
    state, frozen = jittered(standing(has_depth=True), 0.003), []
    build = Capsules.normal_equations
    monkeypatch.setattr(Capsules, "normal_equations", lambda *given: frozen.append(given) or build(*given))
    found = gradient(depth.add_surface, state)

    def expected(part, capsules, matched, sqrt_w):
        """As in ICP, each point keeps its place along its capsule, and each sphere its offset."""
        ends, frame, along = capsules.ends[matched.capsule], np.arange(FRAMES)[:, None], matched.along
        radius_m = (1 - along) * capsules.radii_m[ends[..., 0]] + along * capsules.radii_m[ends[..., 1]]

        def cost(at_m):
            centres_m = capsules.centres_m + capsules.shares @ (at_m - state.position_m)[:, part.joints]
            first_m, second_m = centres_m[frame, ends[..., 0]], centres_m[frame, ends[..., 1]]
            axis_m = first_m + along[..., None] * (second_m - first_m)
            outside_m = length(state.evidence.points_m[:, part.points] - axis_m) - radius_m
            return np.nansum((sqrt_w * outside_m) ** 2) / 2

        return numerical_gradient(cost, state.position_m)

    legs, trunk = (expected(part, *given) for part, given in zip(depth.PARTS, frozen, strict=True))
    trunk[:, HIP, 1] *= 1 - depth.HIP_DAMPING
    check_gradient(found, legs + trunk, share=2e-3)  # the distances are in single precision


def test_landmarks_pull_a_joint_onto_its_line_of_sight_unless_it_is_hidden():
    true = standing()
    assert moved_m(add_landmarks, true) < 1e-9
    off = shifted(true, HEAD, 0.05 * Y)
    sight = unit(solved_m(add_landmarks, off)[:, HEAD] - ORIGIN_M)
    assert sight == pytest.approx(unit(true.position_m[:, HEAD] - ORIGIN_M), abs=1e-4)
    hidden = replace(off, evidence=replace(off.evidence, confidence=np.zeros((FRAMES, len(JOINTS)))))
    assert 0 < gradient(add_landmarks, hidden)[0, HEAD, 1] < 0.01 * gradient(add_landmarks, off)[0, HEAD, 1]


def test_the_surface_pulls_the_legs_onto_the_points():
    true = standing(FACING, has_depth=True)
    assert moved_m(depth.add_surface, true) < 0.001
    off = shifted(true, LEG.ravel(), 0.015 * X + 0.01 * Y)
    assert solved_m(depth.add_surface, off)[:, KNEE] == pytest.approx(true.position_m[:, KNEE], abs=0.002)


def test_the_outline_pulls_in_a_foot_that_the_camera_saw_past_but_not_one_behind_furniture():
    true = standing(has_depth=True)
    assert moved_m(depth.add_outline, true) < 0.015  # a joint may lie in a gap between the sampled points
    outside_m = solved_m(depth.add_outline, shifted(true, TOE[0], 0.12 * Y)) - true.position_m
    assert abs(outside_m[:, TOE[0], 1]).max() < depth.OUTLINE_SLACK_M
    assert not gradient(depth.add_outline, shifted(true, TOE[0], 0.4 * Y))[:, TOE[0]].any()


def test_anatomy_restores_a_bones_length_and_limits_a_knee_that_bends_backward():
    true = standing()
    assert moved_m(add_anatomy, true) < 0.01
    at_m = solved_m(add_anatomy, shifted(true, FOOT[0], -0.06 * Z))
    assert length(at_m[:, KNEE] - at_m[:, ANKLE]) == pytest.approx(true.body.links_m[0], abs=0.001)
    bend = {KNEE[0]: 1, HIP[0]: -0.5, ANKLE[0]: -0.5}
    assert (mixed(bend, solved_m(add_anatomy, shifted(true, KNEE[0], -0.1 * Y)))[:, 1] > -0.045).all()
    assert (mixed(bend, solved_m(add_anatomy, shifted(true, KNEE[0], 0.1 * Y)))[:, 1] > 0.07).all()


def test_posture_straightens_a_lean_along_the_line_of_sight_and_leaves_one_across_it():
    true = standing()
    assert moved_m(add_posture, true) < 1e-9
    at_m = solved_m(add_posture, shifted(true, HEAD, 0.1 * X))
    assert at_m[:, HEAD, 0] == pytest.approx(at_m[:, HIP, 0].mean(1), abs=0.001)
    assert moved_m(add_posture, shifted(true, HEAD, 0.1 * Y)) < 1e-9


def test_the_floor_holds_a_planted_foot_and_only_keeps_a_swinging_one_above_it():
    true = standing()
    assert moved_m(add_floor, true) < 1e-9
    sliding = shifted(shifted(true, FOOT[0], 0.04 * Z), FOOT[0], 0.03 * Y, frames=2)
    at_m = solved_m(add_floor, sliding)
    assert abs(velocity_m_s(at_m)).max() < 0.001
    assert at_m[..., 2] == pytest.approx(true.position_m[..., 2], abs=0.001)
    assert moved_m(add_floor, replace(sliding, contact=no_contact(FRAMES))) < 1e-9
    sunk = replace(shifted(true, TOE[0], -0.05 * Z), contact=no_contact(FRAMES))
    assert solved_m(add_floor, sunk) == pytest.approx(true.position_m, abs=0.001)


def test_inertia_leaves_a_steady_motion_and_smooths_a_spike():
    steady = shifted(standing(), slice(None), TIME_S[:, None, None] * [0.3, 1.2, 0])
    assert moved_m(add_inertia, steady) < 1e-9
    spiked = shifted(steady, KNEE[0], 0.05 * Z, frames=1)
    assert gradient(add_inertia, spiked)[1, KNEE[0], 2] > 0
    assert abs(np.diff(velocity_m_s(solved_m(add_inertia, spiked)), axis=0)).max() < 0.001
