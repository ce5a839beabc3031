"""From what the tracker kept to the walker's `Skeleton`."""

from dataclasses import dataclass, replace

import numpy as np

from kinectgait.core.arrays import Floats, Ints, cubic
from kinectgait.core.errors import NoWalkError
from kinectgait.core.geometry.camera import Camera
from kinectgait.core.geometry.rigid import IDENTITY, Rigid, camera_to_floor
from kinectgait.core.skeleton import JOINTS, Skeleton, Trust
from kinectgait.tracking import notices
from kinectgait.tracking.body import STATURE_M, UP
from kinectgait.tracking.camera_motion import Steadiness, steadiness, with_path_checked
from kinectgait.tracking.choice import choose, pictured
from kinectgait.tracking.evidence import Evidence, gather
from kinectgait.tracking.fit import uncertainty
from kinectgait.tracking.fit.initial_state import body_of, first_state
from kinectgait.tracking.fit.rounds import Fitted, fit_stretches
from kinectgait.tracking.fit.state import State
from kinectgait.tracking.follow.aids import walking_aid
from kinectgait.tracking.follow.identity import Route, find_people
from kinectgait.tracking.follow.video_scene import UPRIGHT
from kinectgait.tracking.initialise.placement import place_camera
from kinectgait.tracking.interface import TrackerSettings
from kinectgait.tracking.observation import Observation, Observed
from kinectgait.tracking.optics import Optics

BREAK_S = 0.6  # unseen for longer, a person is fitted afresh
MIN_FRAMES = 5
SAME_PLACE_M = 0.1  # more than lies between a camera's two lenses


@dataclass(frozen=True, eq=False)
class Track:
    """Solving it is slow, and safe in another thread or process."""

    observed: Observed
    settings: TrackerSettings

    def solve(self) -> Skeleton:
        """A row for every frame. Raises `NoWalkError` if nobody was seen."""
        observed, optics = self.observed, self.observed.optics
        people = find_people(observed.tracklets, coloured=observed.source != "infrared")
        if not people:
            raise NoWalkError(notices.NOBODY)
        chosen, about_people = choose(people, self.settings.person)
        route = people[chosen]
        steady = steadiness(observed, route)
        stretches = [
            gather([route.observations[i] for i in rows], steady.turns[rows])
            for rows in _unbroken(route, steady)
        ]
        if not stretches:
            raise NoWalkError(notices.PART_OF_A_PERSON)
        body = body_of(max(stretches, key=len))
        states = [first_state(evidence, body, steady.grounded) for evidence in stretches]
        levelled = _levelled(states, optics.up) if optics else IDENTITY
        fitted, floor_m = fit_stretches([_moved(state, levelled) for state in states], steady.grounded)

        # The feet place a floor that depth did not show.
        lowered = Rigid(np.eye(3), -UP * (0.0 if observed.floor_seen else floor_m))
        to_floor, scale = (
            _scaled(optics, levelled, lowered) if optics else (_aimed(route).after(lowered), 1.0)
        )
        path = _camera_path(observed.time_s, route, steady, levelled, to_floor, scale)
        middle = path[observed.time_s.searchsorted(np.median(route.time_s))]
        skeleton = replace(
            _skeleton(observed, fitted, to_floor, scale),
            trust=Trust(
                scaled=optics.scaled if optics else True,
                ranged=not optics,
                grounded=steady.grounded,
                far_side=bool(optics),
            ),
            camera=Camera(route.observations[0].camera.lens, Rigid(middle[:, :3], middle[:, 3])),
            camera_path=path if steady.shaken else None,
            walking_aid=walking_aid(route),
            people=pictured(people, chosen),
        )
        zoomed = notices.may_be_zoomed(skeleton, optics)
        skeleton = replace(skeleton, scale_sd=uncertainty.scale_sd(optics, steady.shaken, zoomed))
        covered = any(one.state.body.hem_m < np.inf for one in fitted)
        skeleton = skeleton.noting(
            *about_people,
            *notices.about_tracking(
                skeleton, observed, path[..., 3], knocked=bool(steady.knocked.any()), covered=covered
            ),
            *notices.about_height(self.settings.height_m, scale * body.scale * STATURE_M, observed),
        )
        if observed.carried and np.ptp(path[..., 3], axis=0).max() > SAME_PLACE_M:
            return with_path_checked(skeleton, [one.state for one in fitted])
        return skeleton


def _unbroken(route: Route, steady: Steadiness) -> list[Ints]:
    """The observations of each stretch in which the person was seen without a break."""
    visible = [bool(one.cloud or _hips_in_view(one)) for one in route.observations]
    seen = np.flatnonzero(visible & ~steady.knocked)
    parts = np.split(seen, np.flatnonzero(np.diff(route.time_s[seen]) > BREAK_S) + 1)
    return [np.arange(part[0], part[-1] + 1) for part in parts if len(part) >= MIN_FRAMES]


def _hips_in_view(one: Observation) -> bool:
    lens = one.camera.lens
    return bool(one.pose and 0 <= one.pose.crop.x_px < lens.width and 0 <= one.pose.crop.y_px < lens.height)


def _levelled(states: list[State], up: Floats | None) -> Rigid:
    """From the scene's frame of a plain video to one that the walker shows to be level."""
    seen = Evidence.joined([state.evidence[state.evidence.posed] for state in states])
    upright = np.concatenate([state.upright[state.evidence.posed] for state in states])
    return place_camera(seen.moved(UPRIGHT.inverse()), upright, up).after(UPRIGHT.inverse())


def _scaled(optics: Optics, levelled: Rigid, lowered: Rigid) -> tuple[Rigid, float]:
    """Without depth: the move to the floor frame, and the scale that comes before it."""
    camera = lowered.after(levelled).after(UPRIGHT)
    scale, placed = optics.scale(camera), optics.placed(camera).to_floor
    turn = placed.rotation @ camera.rotation.T
    return Rigid(turn, placed.translation_m - scale * turn @ levelled.translation_m), scale


def _aimed(route: Route) -> Rigid:
    """With depth: the move to the floor frame of a camera that has moved since its first image."""
    camera = route.observations[len(route.observations) // 2].camera.to_floor
    aimed = camera_to_floor(camera.rotation[2], camera.translation_m[2]).after(camera.inverse())
    return IDENTITY if np.allclose(aimed.apply(np.eye(3)), np.eye(3), atol=SAME_PLACE_M) else aimed


def _moved(state: State, by: Rigid) -> State:
    if by is IDENTITY:
        return state
    return replace(state, evidence=state.evidence.moved(by), position_m=by.apply(state.position_m))


def _camera_path(
    frame_s: Floats, route: Route, steady: Steadiness, levelled: Rigid, to_floor: Rigid, scale: float
) -> Floats:
    origins_m = np.array([one.camera.position_m for one in route.observations])
    places_m = to_floor.apply(scale * levelled.apply(origins_m))
    poses = np.dstack([to_floor.rotation @ levelled.rotation @ steady.turns, places_m])
    return poses[np.minimum(route.time_s.searchsorted(frame_s), len(poses) - 1)]


def _skeleton(observed: Observed, fitted: list[Fitted], to_floor: Rigid, scale: float) -> Skeleton:
    frame_s = observed.time_s
    position_m, sd_m = np.full((2, len(frame_s), len(JOINTS), 3), np.nan)
    confidence, contact = np.zeros(position_m.shape[:2]), np.full((len(frame_s), 2), np.nan)
    for one in fitted:
        time_s = one.state.evidence.time_s
        span = slice(frame_s.searchsorted(time_s[0]), frame_s.searchsorted(time_s[-1], "right"))
        before, after = time_s.searchsorted(frame_s[span], "right") - 1, time_s.searchsorted(frame_s[span])
        seen, sure = uncertainty.confidence(one.state)
        unseen = np.where(seen[before] & seen[after], 0, np.nan)[..., None]
        position_m[span] = cubic(time_s, to_floor.apply(scale * one.state.position_m), frame_s[span]) + unseen
        sd_m[span] = scale * np.sqrt(uncertainty.sd_m(one)[after] ** 2 @ to_floor.rotation.T**2) + unseen
        confidence[span] = np.minimum(sure[before], sure[after])
        contact[span] = one.state.contact.flat_at_frames[after]
    return Skeleton(frame_s, position_m, confidence, observed.source, sd_m=sd_m, contact=contact)
