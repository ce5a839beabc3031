"""Following everyone in view, one frame at a time, with any camera."""

import itertools
from collections import deque
from concurrent.futures import Future
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from kinectgait.capture.frames import Frame
from kinectgait.tracking.follow.aids import PLAIN
from kinectgait.tracking.follow.follower import MAX_JUMP, Follower
from kinectgait.tracking.follow.looks import KNOWN, Look, Looks, Picture, Task
from kinectgait.tracking.follow.outline import SKIRT_M
from kinectgait.tracking.follow.scene import MAX_PEOPLE, Scene
from kinectgait.tracking.follow.schedule import Schedule
from kinectgait.tracking.follow.video_scene import place_by_size_m
from kinectgait.tracking.observation import MIN_SHARPNESS, Observation, Tracklet
from kinectgait.tracking.pose.crop import Crop

MAX_TRACED = 3  # frames before a look
EARLIER_S = 1.0  # a cane stays planted for less
SAME_BODY = 0.04  # of the crop, between two poses' hips
SAME_CLOTHES = 30.0  # between two sets of colours, each 0 to 255


@dataclass(frozen=True, eq=False)
class _Request:
    person: Follower | None  # None for a search
    observations: list[Observation]  # newest first
    crop: Crop
    answer: "Future[list[Look]]"


class Crowd:
    def __init__(self, scene: Scene, task_file: Path | None, watched: bool) -> None:
        self._scene, self._schedule = scene, Schedule(scene, watched)
        self.looks = Looks(task_file)
        self._requests: deque[_Request] = deque()
        self._pictures: deque[Picture] = deque(maxlen=MAX_TRACED + 1)  # newest first
        self._earlier: deque[tuple[float, Picture]] = deque(maxlen=2)
        self._ended: list[Tracklet] = []
        self._time_s = np.inf
        self.present: list[Follower] = []

    def push(self, frame: Frame) -> None:
        time_s = frame.time_s
        self._hear(time_s - self._schedule.answer_s + max(time_s - self._time_s, 0) / 2)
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
                answer = self.looks.search(picture, search.region, search.blob, known)
                self._requests.append(_Request(None, [now], search.region, answer))
            if len(self._pictures) == 1:
                self._hear(time_s)  # whoever is there at the start is followed from it
        for rank, person in enumerate(self.liveliest(time_s)):
            if self._schedule.look_due(person, rank, time_s):
                self._ask(person, time_s)

    def liveliest(self, time_s: float) -> list[Follower]:
        """Those who are moving first, and among them whoever has moved most."""
        return sorted(self.present, key=lambda one: (one.resting(time_s), -one.stirs))

    def take(self) -> list[Tracklet]:
        """All that was observed since the last call."""
        self._hear(np.inf)
        tracklets, self._ended = [*self._ended, *(one.observations for one in self.present)], []
        for person in self.present:
            person.observations, person.stirs, person.masks = [], 0, 0
        return [tracklet for tracklet in tracklets if tracklet]

    def _ask(self, person: Follower, time_s: float) -> None:
        if not person.recent or (newest := person.recent[-1]).time_s != time_s:
            return
        crop, picture = person.crop(newest.camera, newest.place_m), self._scene.picture(newest)
        if picture is None:
            return
        unseen = [one for one in reversed(person.recent) if one.time_s > person.looked_s][:MAX_TRACED]
        before = list(self._pictures)[1 : 1 + len(unseen)] if self._scene.traces_flow else []
        with_mask, earlier = person.skirted and self._scene.traces_flow, None
        if self._schedule.mask_due(person, time_s):
            with_mask, person.masked_s, person.masks = True, time_s, person.masks + 1
            earlier = self._earlier[0][1] if time_s - self._earlier[0][0] > EARLIER_S / 2 else None
        person.looked_s = time_s
        if crop is None:
            person.failures += 1
            return
        task = Task([picture, *before], crop, with_mask, earlier, list(self._others(person, newest).values()))
        self._requests.append(_Request(person, unseen, crop, self.looks.follow(task)))

    def _hear(self, until_s: float) -> None:
        while self._requests and self._requests[0].observations[0].time_s <= until_s:
            request = self._requests.popleft()
            looks = request.answer.result()
            if request.person is None:
                for look in looks:
                    self._admit(request.observations[0], look)
            elif not (looks and self._learn(request.person, request, looks[0])):
                request.person.failures += 1

    def _admit(self, at: Observation, look: Look) -> None:
        place_m = place_by_size_m(at.camera, look.pose.crop)
        known = any(crop.continues(look.pose.crop, KNOWN) for crop in self._others(None, at).values())
        if len(self.present) < MAX_PEOPLE and not known and look.pose.sharpness.mean() > MIN_SHARPNESS:
            self.present.append(person := Follower(at.time_s, place_m))
            person.keep(Observation(at.time_s, at.camera, place_m))
            person.recognise(person.recent[-1], look.pose, look.clothes)
            person.looked_s = at.time_s

    def _learn(self, person: Follower, request: _Request, look: Look) -> bool:
        observation = request.observations[0]
        jumped = not request.crop.continues(look.pose.crop, MAX_JUMP)
        if jumped or self._is_anothers(person, observation, look):
            return False
        if not self._scene.locate(person, observation, look.pose):
            return False
        person.recognise(observation, look.pose, look.clothes)
        observation.supports, observation.knee_width_m = look.supports, look.knee_width_m
        person.maybe_aided |= look.supports is not None and bool(look.supports[:, 0].max() > PLAIN)
        if np.isfinite(look.knee_width_m):
            person.skirted = look.knee_width_m > SKIRT_M
        for traced, pair in zip(request.observations, itertools.pairwise(look.trace_px), strict=False):
            traced.flow_px = np.array(pair, np.float32)
        return True

    def _is_anothers(self, person: Follower, observation: Observation, look: Look) -> bool:
        """Where two people cross, the network draws both on the nearer. Its clothes say who that is."""
        for other, crop in self._others(person, observation).items():
            overlaps = crop.continues(look.pose.crop, SAME_BODY)
            if other.clothes is None or person.clothes is None or not overlaps:
                continue
            own, others = (np.linalg.norm(look.clothes - one) for one in (person.clothes, other.clothes))
            if others < own if abs(others - own) > SAME_CLOTHES else other.first_s < person.first_s:
                return True
        return False

    def _others(self, person: Follower | None, at: Observation) -> dict[Follower, Crop]:
        crops = {
            one: one.crop(at.camera, one.place_m(at.time_s)) for one in self.present if one is not person
        }
        return {one: crop for one, crop in crops.items() if crop}
