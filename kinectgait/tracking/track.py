"""From the stored observations to the walker's `Skeleton`: select, initialise, fit and scale."""

from dataclasses import dataclass, replace

import numpy as np

from kinectgait.core.arrays import Floats, Ints, cubic
from kinectgait.core.errors import NoWalkError
from kinectgait.core.geometry.camera import Camera
from kinectgait.core.geometry.rigid import IDENTITY, Rigid, camera_to_floor
from kinectgait.core.skeleton import JOINTS, Skeleton, Trust
from kinectgait.tracking import notices
from kinectgait.tracking.body import STATURE_M, UP
from kinectgait.tracking.camera_motion import CameraMotion, check_camera_path, classify_motion
from kinectgait.tracking.evidence import Evidence, gather
from kinectgait.tracking.fit import uncertainty
from kinectgait.tracking.fit.initial_state import initial_body, initial_state
from kinectgait.tracking.fit.optimise import Fitted, fit_segments
from kinectgait.tracking.fit.state import State
from kinectgait.tracking.follow.aids import walking_aid
from kinectgait.tracking.follow.identity import PersonTrack, find_people
from kinectgait.tracking.follow.video_scene import UPRIGHT
from kinectgait.tracking.initialise.self_calibration import calibrate_camera
from kinectgait.tracking.interface import TrackerSettings
from kinectgait.tracking.observation import Observation, Observed
from kinectgait.tracking.optics import Optics
from kinectgait.tracking.selection import bounding_boxes, select_person

MAX_GAP_S = 0.6  # unseen for longer, a person is fitted afresh
MIN_FRAMES = 5
SAME_POSITION_M = 0.1  # more than lies between a camera's two lenses


@dataclass(frozen=True, eq=False)
class Track:
    """Observations that are ready to be fitted. Solving is slow, and safe in another thread or process."""

    observed: Observed
    settings: TrackerSettings

    def solve(self) -> Skeleton:
        """A row for every frame. Raises `NoWalkError` if nobody was seen."""
        observed, optics = self.observed, self.observed.optics
        people = find_people(observed.tracklets, coloured=observed.source != "infrared")
        if not people:
            raise NoWalkError(notices.NOBODY)
        chosen, about_people = select_person(people, self.settings.person)
        track = people[chosen]
        motion = classify_motion(observed, track)
        segments = [
            gather([track.observations[i] for i in rows], motion.rotations[rows])
            for rows in _segments(track, motion)
        ]
        if not segments:
            raise NoWalkError(notices.PART_OF_A_PERSON)
        body = initial_body(max(segments, key=len))
        states = [initial_state(evidence, body, motion.grounded) for evidence in segments]
        levelled = _levelling(states, optics.up) if optics else IDENTITY
        fitted, floor_m = fit_segments([_transformed(state, levelled) for state in states], motion.grounded)

        # Where depth did not show the floor, the feet give its height.
        lowered = Rigid(np.eye(3), -UP * (0.0 if observed.floor_seen else floor_m))
        to_floor, scale = (
            _scale_to_floor(optics, levelled, lowered)
            if optics
            else (_realignment(track).after(lowered), 1.0)
        )
        path = _camera_path(observed.time_s, track, motion, levelled, to_floor, scale)
        middle = path[observed.time_s.searchsorted(np.median(track.time_s))]
        skeleton = replace(
            _skeleton(observed, fitted, to_floor, scale),
            trust=Trust(
                scaled=optics.scaled if optics else True,
                ranged=not optics,
                grounded=motion.grounded,
                far_side=bool(optics),
            ),
            camera=Camera(track.observations[0].camera.lens, Rigid(middle[:, :3], middle[:, 3])),
            camera_path=path if motion.stabilised else None,
            walking_aid=walking_aid(track),
            people=bounding_boxes(people, chosen),
        )
        zoomed = notices.may_be_zoomed(skeleton, optics)
        skeleton = replace(skeleton, scale_sd=uncertainty.scale_sd(optics, motion.stabilised, zoomed))
        covered = any(one.state.body.hem_m < np.inf for one in fitted)
        skeleton = skeleton.noting(
            *about_people,
            *notices.about_tracking(
                skeleton, observed, path[..., 3], bumped=bool(motion.bumped.any()), covered=covered
            ),
            *notices.about_height(self.settings.height_m, scale * body.scale * STATURE_M, observed),
        )
        if observed.has_camera_path and np.ptp(path[..., 3], axis=0).max() > SAME_POSITION_M:
            return check_camera_path(skeleton, [one.state for one in fitted])
        return skeleton


def _segments(track: PersonTrack, motion: CameraMotion) -> list[Ints]:
    """The observations' indices for each segment in which the person was seen without a gap."""
    visible = [bool(one.cloud or _hips_in_view(one)) for one in track.observations]
    seen = np.flatnonzero(visible & ~motion.bumped)
    parts = np.split(seen, np.flatnonzero(np.diff(track.time_s[seen]) > MAX_GAP_S) + 1)
    return [np.arange(part[0], part[-1] + 1) for part in parts if len(part) >= MIN_FRAMES]


def _hips_in_view(one: Observation) -> bool:
    lens = one.camera.lens
    return bool(one.pose and 0 <= one.pose.crop.x_px < lens.width and 0 <= one.pose.crop.y_px < lens.height)


def _levelling(states: list[State], up: Floats | None) -> Rigid:
    """Without depth: the transform from the scene's frame to a level one, calibrated on the walker."""
    seen = Evidence.joined([state.evidence[state.evidence.has_pose] for state in states])
    upright = np.concatenate([state.upright[state.evidence.has_pose] for state in states])
    return calibrate_camera(seen.moved(UPRIGHT.inverse()), upright, up).after(UPRIGHT.inverse())


def _scale_to_floor(optics: Optics, levelled: Rigid, lowered: Rigid) -> tuple[Rigid, float]:
    """Without depth: the transform to the floor frame, and the scale to apply before it."""
    camera = lowered.after(levelled).after(UPRIGHT)
    scale, camera_pose = optics.scale(camera), optics.camera(camera).to_floor
    turn = camera_pose.rotation @ camera.rotation.T
    return Rigid(turn, camera_pose.translation_m - scale * turn @ levelled.translation_m), scale


def _realignment(track: PersonTrack) -> Rigid:
    """With depth: the transform to the floor frame of a camera that has moved since its first image."""
    camera = track.observations[len(track.observations) // 2].camera.to_floor
    realigned = camera_to_floor(camera.rotation[2], camera.translation_m[2]).after(camera.inverse())
    return IDENTITY if np.allclose(realigned.apply(np.eye(3)), np.eye(3), atol=SAME_POSITION_M) else realigned


def _transformed(state: State, by: Rigid) -> State:
    if by is IDENTITY:
        return state
    return replace(state, evidence=state.evidence.moved(by), position_m=by.apply(state.position_m))


def _camera_path(
    frame_s: Floats, track: PersonTrack, motion: CameraMotion, levelled: Rigid, to_floor: Rigid, scale: float
) -> Floats:
    origins_m = np.array([one.camera.position_m for one in track.observations])
    places_m = to_floor.apply(scale * levelled.apply(origins_m))
    poses = np.dstack([to_floor.rotation @ levelled.rotation @ motion.rotations, places_m])
    return poses[np.minimum(track.time_s.searchsorted(frame_s), len(poses) - 1)]


def _skeleton(observed: Observed, fitted: list[Fitted], to_floor: Rigid, scale: float) -> Skeleton:
    frame_s = observed.time_s
    position_m, sd_m = np.full((2, len(frame_s), len(JOINTS), 3), np.nan)
    confidence, contact = np.zeros(position_m.shape[:2]), np.full((len(frame_s), 2), np.nan)
    for one in fitted:
        time_s = one.state.evidence.time_s
        span = slice(frame_s.searchsorted(time_s[0]), frame_s.searchsorted(time_s[-1], "right"))
        before, after = time_s.searchsorted(frame_s[span], "right") - 1, time_s.searchsorted(frame_s[span])
        seen, score = uncertainty.joint_confidence(one.state)
        unseen = np.where(seen[before] & seen[after], 0, np.nan)[..., None]
        position_m[span] = cubic(time_s, to_floor.apply(scale * one.state.position_m), frame_s[span]) + unseen
        sd_m[span] = scale * np.sqrt(uncertainty.sd_m(one)[after] ** 2 @ to_floor.rotation.T**2) + unseen
        confidence[span] = np.minimum(score[before], score[after])
        contact[span] = one.state.contact.flat_at_frames[after]
    return Skeleton(frame_s, position_m, confidence, observed.source, sd_m=sd_m, contact=contact)
