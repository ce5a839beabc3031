"""The multi-person tracking loop, one frame at a time, for any camera."""

import itertools
from collections import deque
from concurrent.futures import Future
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from kinectgait.capture.frames import Frame
from kinectgait.tracking.follow.aids import MIN_RIDGE_CONTRAST
from kinectgait.tracking.follow.pose_worker import DUPLICATE_SHARE, Picture, PoseResult, PoseTask, PoseWorker
from kinectgait.tracking.follow.scene import MAX_PEOPLE, Scene
from kinectgait.tracking.follow.schedule import Schedule
from kinectgait.tracking.follow.silhouette import SKIRT_M
from kinectgait.tracking.follow.target import MAX_JUMP, Target
from kinectgait.tracking.follow.video_scene import root_by_size_m
from kinectgait.tracking.observation import MIN_HEAT_PEAK, Observation, Tracklet
from kinectgait.tracking.pose.crop import Crop

MAX_TRACED = 3  # frames of optical flow before each pose
EARLIER_S = 1.0  # a cane stays planted for less
SAME_BODY = 0.04  # of the crop, between two poses' hips
SAME_APPEARANCE = 30.0  # between two sets of colours, each 0 to 255


@dataclass(frozen=True, eq=False)
class _Request:
    person: Target | None  # None for a search
    observations: list[Observation]  # newest first
    crop: Crop
    future: "Future[list[PoseResult]]"


class MultiTracker:
    def __init__(self, scene: Scene, task_file: Path | None, watched: bool) -> None:
        self._scene, self._schedule = scene, Schedule(scene, watched)
        self.worker = PoseWorker(task_file)
        self._requests: deque[_Request] = deque()
        self._pictures: deque[Picture] = deque(maxlen=MAX_TRACED + 1)  # newest first
        self._earlier: deque[tuple[float, Picture]] = deque(maxlen=2)
        self._ended: list[Tracklet] = []
        self._time_s = np.inf
        self.present: list[Target] = []

    def push(self, frame: Frame) -> None:
        time_s = frame.time_s
        self._collect(time_s - self._schedule.latency_s + max(time_s - self._time_s, 0) / 2)
        self._time_s = time_s
        before, self.present = self.present, [one for one in self.present if not one.lost(time_s)]
        searches = self._scene.advance(frame, self.present)
        self._ended += [one.observations for one in before if one not in self.present]
        if self._scene.camera is None:
            return
        now = Observation(time_s, self._scene.camera, np.zeros(3))
        if picture := self._scene.picture(now):
            self._pictures.appendleft(picture)
            if not self._earlier or time_s - self._earlier[-1][0] > EARLIER_S:
                self._earlier.append((time_s, picture))
            known = [one.latest.pose.crop for one in self.present if one.latest and one.latest.pose]
            for search in searches:
                future = self.worker.submit_search(picture, search.region, search.blob, known)
                self._requests.append(_Request(None, [now], search.region, future))
            if len(self._pictures) == 1:
                self._collect(time_s)  # whoever is there at the start is followed from it
        for rank, person in enumerate(self.by_priority(time_s)):
            if self._schedule.pose_due(person, rank, time_s):
                self._submit(person, time_s)

    def by_priority(self, time_s: float) -> list[Target]:
        """The targets by priority: moving before resting, and then by motion count."""
        return sorted(self.present, key=lambda one: (one.resting(time_s), -one.motion_count))

    def take(self) -> list[Tracklet]:
        """All that was observed since the last call."""
        self._collect(np.inf)
        tracklets, self._ended = [*self._ended, *(one.observations for one in self.present)], []
        for person in self.present:
            person.observations, person.motion_count, person.masks = [], 0, 0
        return [tracklet for tracklet in tracklets if tracklet]

    def _submit(self, person: Target, time_s: float) -> None:
        if not person.recent or (newest := person.recent[-1]).time_s != time_s:
            return
        crop, picture = person.crop(newest.camera, newest.root_m), self._scene.picture(newest)
        if picture is None:
            return
        pending = [one for one in reversed(person.recent) if one.time_s > person.submitted_s][:MAX_TRACED]
        before = list(self._pictures)[1 : 1 + len(pending)] if self._scene.uses_flow else []
        with_mask, earlier = person.knees_covered and self._scene.uses_flow, None
        if self._schedule.mask_due(person, time_s):
            with_mask, person.masked_s, person.masks = True, time_s, person.masks + 1
            earlier = self._earlier[0][1] if time_s - self._earlier[0][0] > EARLIER_S / 2 else None
        person.submitted_s = time_s
        if crop is None:
            person.failures += 1
            return
        task = PoseTask(
            [picture, *before], crop, with_mask, earlier, list(self._others(person, newest).values())
        )
        self._requests.append(_Request(person, pending, crop, self.worker.submit(task)))

    def _collect(self, until_s: float) -> None:
        """Apply the results of the requests made up to `until_s`, waiting for them if need be."""
        while self._requests and self._requests[0].observations[0].time_s <= until_s:
            request = self._requests.popleft()
            results = request.future.result()
            if request.person is None:
                for result in results:
                    self._start_target(request.observations[0], result)
            elif not (results and self._update(request.person, request, results[0])):
                request.person.failures += 1

    def _start_target(self, at: Observation, result: PoseResult) -> None:
        root_m = root_by_size_m(at.camera, result.pose.crop)
        known = any(
            crop.matches(result.pose.crop, DUPLICATE_SHARE) for crop in self._others(None, at).values()
        )
        if len(self.present) < MAX_PEOPLE and not known and result.pose.heat_peak.mean() > MIN_HEAT_PEAK:
            self.present.append(person := Target(at.time_s, root_m))
            person.keep(Observation(at.time_s, at.camera, root_m))
            person.update_pose(person.recent[-1], result.pose, result.appearance)
            person.submitted_s = at.time_s

    def _update(self, person: Target, request: _Request, result: PoseResult) -> bool:
        """Update a target with a pose. False if the pose fails a gate."""
        observation = request.observations[0]
        jumped = not request.crop.matches(result.pose.crop, MAX_JUMP)
        if jumped or self._is_identity_switch(person, observation, result):
            return False
        if not self._scene.locate(person, observation, result.pose):
            return False
        person.update_pose(observation, result.pose, result.appearance)
        observation.rods, observation.knee_width_m = result.rods, result.knee_width_m
        person.maybe_aided |= result.rods is not None and bool(result.rods[:, 0].max() > MIN_RIDGE_CONTRAST)
        if np.isfinite(result.knee_width_m):
            person.knees_covered = result.knee_width_m > SKIRT_M
        for traced, pair in zip(request.observations, itertools.pairwise(result.trace_px), strict=False):
            traced.flow_px = np.array(pair, np.float32)
        return True

    def _is_identity_switch(self, person: Target, observation: Observation, result: PoseResult) -> bool:
        """Whether the pose is another target's, by appearance: at a crossing, both land on the nearer."""
        for other, crop in self._others(person, observation).items():
            overlaps = crop.matches(result.pose.crop, SAME_BODY)
            if other.appearance is None or person.appearance is None or not overlaps:
                continue
            own, others = (
                np.linalg.norm(result.appearance - one) for one in (person.appearance, other.appearance)
            )
            if others < own if abs(others - own) > SAME_APPEARANCE else other.first_s < person.first_s:
                return True
        return False

    def _others(self, person: Target | None, at: Observation) -> dict[Target, Crop]:
        crops = {
            one: one.crop(at.camera, one.predict_m(at.time_s)) for one in self.present if one is not person
        }
        return {one: crop for one, crop in crops.items() if crop}
