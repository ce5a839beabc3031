"""Detecting and tracking people in depth, on a plan-view map (Harville 2004)."""

from functools import partial

import cv2
import numpy as np

from kinectgait.capture.frames import Frame
from kinectgait.core.arrays import DepthImage, Floats, Image, Mask, unit
from kinectgait.core.geometry.camera import Camera, Rig
from kinectgait.tracking.body import TORSO
from kinectgait.tracking.follow.pose_worker import Picture
from kinectgait.tracking.follow.room import REACH_M, Room
from kinectgait.tracking.follow.scene import MAX_PEOPLE, Search
from kinectgait.tracking.follow.target import Target, depth_m
from kinectgait.tracking.observation import Cloud, Observation
from kinectgait.tracking.pose.blazepose import Pose
from kinectgait.tracking.pose.crop import CROP_MARGIN

ROOM_UPDATE_S = 0.2
CELL_M = 0.08
CHEST_FROM_M = 0.8  # above chairs and trolleys, and below a seated person's shoulders
TRUNK_RADIUS_M = 0.3
APART_M = 0.38  # two trunks are never closer than this
MIN_PERSON_M2, MIN_TRUNK_M2 = 0.05, 0.012
TOPS_M = (1.0, 2.1)  # what reaches higher is a wall
HIP_SHARE = 0.53  # of a standing person's height (Drillis and Contini 1966)
CROPS_M = (1.0, 3.4)  # from a crouching child's to a tall adult's
STRIDE_STRETCH = 2.5  # feet reach this much further along the walk than across it
MAX_FAILURES = 3  # in a row: they drop a target that stays where it is
TRAVEL_M, WALKING_M_S = 0.25, 0.25
FORGET_S = 3.0
LEG_REGION_M = (0.7, 0.3)  # ahead of the trunk and beside it
MAX_NOISE_M = 0.1  # no step can be measured through more
MIN_AGE_S = 0.5  # until then, a target's velocity is not known
JUMP_M, JUMP_S = 0.12, 0.08  # a trunk this far off its prediction, this soon, means that the camera moved


class DepthScene:
    pose_every_s = 1 / 6, 1 / 3  # depth places the limbs in every frame, so the network need not
    uses_flow = False

    def __init__(self, rig: Rig, site: Camera | None) -> None:
        self._rig, self.room = rig, Room(rig.depth)
        self._site = site.to_floor.after(rig.depth_to_colour) if site else None
        self._frame: Frame | None = None
        self._updated_s = -np.inf
        self._dropped: list[tuple[float, Floats]] = []
        self._trunks_m2: dict[Target, float] = {}
        self.camera: Camera | None = None
        self.moves_s: list[float] = []

    def advance(self, frame: Frame, people: list[Target]) -> list[Search]:
        self._frame, time_s, room = frame, frame.time_s, self.room
        if frame.depth_mm is None:
            for person in people:
                assert self.camera
                person.keep(Observation(time_s, self.camera, person.predict_m(time_s)))
            return []
        moved = room.push(frame, frame.depth_mm)
        if updating := time_s - self._updated_s >= ROOM_UPDATE_S:
            self._updated_s = time_s
            self._drop_static(time_s, people)
            lowered = room.lowered
            room.update(frame.up, self._site, [person.predict_m(time_s) for person in people])
            while room.lowered > lowered and people:  # they were measured from a wrong floor
                people.pop().observations.clear()
        if room.camera is None:
            return []
        if moved or updating:
            self._place_camera(room.camera)
        points_m, area_m2 = room.foreground()
        if updating:
            self._detect(time_s, points_m, area_m2, people)
        self._observe(time_s, points_m, area_m2, people)
        return []

    def picture(self, observation: Observation) -> Picture | None:
        assert self._frame
        if self._rig.colour:
            return self._frame.colour.bgr if self._frame.colour else None
        if self._frame.depth_mm is None:
            return None
        range_m = depth_m(observation.camera, observation.root_m)
        return partial(_grey_picture, self._frame.infrared, self._frame.depth_mm, range_m)

    def locate(self, person: Target, observation: Observation, pose: Pose) -> bool:
        camera, root_m = observation.camera, observation.root_m
        sights = camera.directions(np.array([pose.pixels[TORSO].mean(0), (pose.crop.x_px, pose.crop.y_px)]))
        # Where each line of sight passes closest to the person's axis.
        along_m = sights[:, :2] @ (root_m - camera.position_m)[:2] / np.sum(sights[:, :2] ** 2, 1)
        chest_m, hips_m = camera.position_m + along_m[:, None] * sights
        crop_m = pose.crop.size_px * depth_m(camera, hips_m) / camera.lens.fx
        theirs = np.hypot(*(chest_m - root_m)[:2]) < TRUNK_RADIUS_M / 2 and CROPS_M[0] < crop_m < CROPS_M[1]
        if theirs:
            person.resize(float(np.clip(hips_m[2], 0.25, 1.2)), crop_m)
        return bool(theirs)

    def _place_camera(self, depth: Camera) -> None:
        to_floor = depth.to_floor.after(self._rig.depth_to_colour.inverse())
        placed = Camera(self._rig.colour, to_floor) if self._rig.colour else depth
        if self.camera is None or not np.array_equal(placed.position_m, self.camera.position_m):
            self.camera = placed

    def _drop_static(self, time_s: float, people: list[Target]) -> None:
        """Drop the targets that neither give a pose nor move: they are furniture."""
        self._dropped = [one for one in self._dropped if time_s - one[0] < FORGET_S]
        for person in list(people):
            root_m = person.predict_m(time_s)
            travelled_m = np.hypot(*(root_m - person.first_root_m)[:2])
            if person.failures >= MAX_FAILURES and travelled_m < TRAVEL_M:
                people.remove(person)
                self._dropped.append((time_s, root_m))

    def _detect(self, time_s: float, points_m: Floats, area_m2: Floats, people: list[Target]) -> None:
        """Start a target at each unclaimed, person-sized peak of the plan-view map."""
        taken_m = [*(person.predict_m(time_s) for person in people), *(at for _, at in self._dropped)]
        assert self.camera
        depths_m = (points_m - self.camera.position_m) @ self.camera.to_floor.rotation[:, 2]
        chest = (points_m[:, 2] > CHEST_FROM_M) & (self.room.noise.sd_m(depths_m) < MAX_NOISE_M)
        for root_m in taken_m:
            chest &= _distance_m(points_m, root_m) > TRUNK_RADIUS_M
        while len(people) < MAX_PEOPLE and area_m2[chest].sum() > MIN_PERSON_M2:
            root_m = _densest_m(points_m[chest], area_m2[chest])
            own = chest & (_distance_m(points_m, root_m) < TRUNK_RADIUS_M)
            if area_m2[own].sum() < MIN_PERSON_M2:
                return
            chest &= ~own
            top_m, root_m = _top_m(points_m[own]), points_m[own].mean(0).astype(float)
            clear = all(np.hypot(*(root_m - at)[:2]) > APART_M for at in taken_m)
            if TOPS_M[0] < top_m < TOPS_M[1] and clear:
                taken_m.append(np.array([*root_m[:2], HIP_SHARE * top_m]))
                people.append(Target(time_s, taken_m[-1], 2 * CROP_MARGIN * HIP_SHARE * top_m))
                self.room.forget(root_m)

    def _observe(self, time_s: float, points_m: Floats, area_m2: Floats, people: list[Target]) -> None:
        """Update each target by mean shift, and keep a sample of its points."""
        assert self.camera
        owner = _assign_points(time_s, points_m, people)
        trunks_m2, self._trunks_m2 = self._trunks_m2, {}
        for i, person in enumerate(people):
            expected_m = root_m = person.predict_m(time_s)
            own = (owner == i) & (_distance_m(points_m, root_m) < REACH_M)
            own_m, each_m2 = points_m.compress(own, 0), area_m2[own]
            trunk = upper = own_m[:, 2] > max(root_m[2], CHEST_FROM_M - 0.1)
            for _ in range(2):  # mean shift
                trunk = upper & (_distance_m(own_m, root_m) < TRUNK_RADIUS_M)
                if trunk.any():
                    root_m = np.array(
                        [own_m[:, 0][trunk].mean(), own_m[:, 1][trunk].mean(), root_m[2]], float
                    )
            if (trunk_m2 := float(each_m2[trunk].sum())) < MIN_TRUNK_M2:
                continue
            # In a hall no wall may show that the camera was bumped, but the walker seems to jump.
            whole = abs(trunks_m2.get(person, 0) / trunk_m2 - 1) < 0.2 and time_s - person.seen_s < JUMP_S
            sd_m = float(self.room.noise.sd_m(np.array(depth_m(self.camera, root_m))))
            walker = person.latest and not person.failures and time_s - person.first_s > MIN_AGE_S
            if whole and walker and np.linalg.norm(root_m - expected_m) > JUMP_M + 2 * sd_m:
                self.moves_s.append(time_s)
            self._trunks_m2[person] = trunk_m2
            person.update_root(time_s, root_m)
            kept_m = own_m.compress(_sample_mask(own_m - root_m.astype(np.float32), person), 0)
            cloud = Cloud.of(kept_m, float(each_m2.mean()), root_m, _top_m(own_m.compress(trunk, 0)), sd_m)
            person.keep(Observation(time_s, self.camera, root_m, cloud))


def _assign_points(time_s: float, points_m: Floats, people: list[Target]) -> np.ndarray:
    """Each point's nearest target, by a distance that lets a walker's legs reach along the walk."""
    if len(people) < 2:
        return np.zeros(len(points_m), int)
    costs = []
    for person in people:
        offsets_m = points_m[:, :2] - person.predict_m(time_s)[:2]
        pace = min(float(np.hypot(*person.velocity_m_s[:2])) / WALKING_M_S, 1)
        stretch = 1 + (STRIDE_STRETCH - 1) * pace * np.clip(1 - points_m[:, 2] / CHEST_FROM_M, 0, 1)
        along_m = offsets_m @ unit(person.velocity_m_s[:2])
        penalty_m2 = 0 if person.latest else APART_M**2  # it may be only an arm or a bag of the other
        costs.append(np.sum(offsets_m**2, 1) - along_m**2 * (1 - stretch**-2) + penalty_m2)
    return np.argmin(costs, 0)


def _sample_mask(offsets_m: Floats, person: Target) -> Mask:
    """The points to keep: all near the walker's line, and a few of those beside it, such as wheels."""
    if np.hypot(*person.velocity_m_s[:2]) < WALKING_M_S:
        return np.ones(len(offsets_m), bool)
    x, y = unit(person.velocity_m_s[:2]).tolist()
    along_m = abs(offsets_m[:, 0] * x + offsets_m[:, 1] * y)
    aside_m = abs(offsets_m[:, 1] * x - offsets_m[:, 0] * y)
    near = (along_m < LEG_REGION_M[0]) & (aside_m < LEG_REGION_M[1])
    return np.asarray(near | (offsets_m[:, 2] > -0.2) | (np.arange(len(near)) % 5 == 0))


def _distance_m(points_m: Floats, root_m: Floats) -> Floats:
    return np.sqrt((points_m[:, 0] - float(root_m[0])) ** 2 + (points_m[:, 1] - float(root_m[1])) ** 2)


def _top_m(points_m: Floats) -> float:
    highest = -1 - len(points_m) // 200
    return float(np.partition(points_m[:, 2], highest)[highest])


def _densest_m(points_m: Floats, area_m2: Floats) -> Floats:
    corner_m = points_m[:, :2].min(0)
    rows, columns = ((points_m[:, :2] - corner_m) / CELL_M).astype(int).T
    shape = rows.max() + 1, columns.max() + 1
    covered_m2 = np.bincount(rows * shape[1] + columns, area_m2, shape[0] * shape[1]).reshape(shape)
    blurred_m2 = cv2.GaussianBlur(covered_m2, (5, 5), 0, borderType=cv2.BORDER_CONSTANT)
    return np.asarray(corner_m + (np.array(np.unravel_index(blurred_m2.argmax(), shape)) + 0.5) * CELL_M)


def _grey_picture(infrared: DepthImage | None, depth_mm: DepthImage, range_m: float) -> Image:
    """The network's input with colour off: infrared exposed for `range_m`, or else shaded depth."""
    depth = depth_mm.astype(np.float32) / 1000
    if infrared is None:
        return (255 * np.clip(0.7 + (range_m - depth) / 0.8, 0, 1) * (depth > 0)).astype(np.uint8)
    near = (depth > 0) & (abs(depth - range_m) < 0.6)
    white = np.percentile(infrared[near], 98) if near.any() else infrared.max()
    exposed = np.clip(infrared.astype(np.float32) / max(float(white), 1e-6), 0, 1)
    return (255 * np.sqrt(exposed)).astype(np.uint8)
