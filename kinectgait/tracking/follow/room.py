"""A depth camera's model of the room: the floor, the walls, and a background for subtraction."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kinectgait.capture.frames import Frame
from kinectgait.core.arrays import DepthImage, Floats, Mask
from kinectgait.core.geometry.camera import Camera
from kinectgait.core.geometry.floor import Plane, find_planes, floor_among, infer_floor
from kinectgait.core.geometry.lens import Lens
from kinectgait.core.geometry.rigid import Rigid, camera_to_floor
from kinectgait.tracking.follow.noise import DepthNoise
from kinectgait.tracking.follow.odometry import Odometry

FOCAL_PX = 270  # images are subsampled to about this: a point to the centimetre at 3 m
COARSE = 4  # pixels of those between the samples for noise, planes and the camera's motion
MIN_POINTS = 250
GATE_SD = 4.0  # for the difference of two readings, so about three of its standard deviations
DRIFT = 0.004  # of the distance, as the sensor warms up
REACH_M = 0.95  # of a foot or a hand from the body's axis
BODY_M = 0.55  # no part of a person stays further from it for long
TALLEST_M = 2.15
UNSEEN_FLOOR_M = 0.2  # an inferred floor may be this far off; anything lower proves it wrong
STATIC_UPDATES = 10  # something new becomes background when it has stood for this many updates
UNKNOWN, NO_RETURN = 0.0, np.inf  # background that has not been seen yet, and that returns no light
CHANGED_SHARE, SHIFT_M = 0.04, 0.4
MIN_MOVE_M = 0.02  # a smaller move does not reset the background
LEVEL_GAIN = 0.3
MAX_SKEW_RAD = 0.15  # radians: walls, floors and ceilings are upright or level to within this


class Room:
    """The static scene. Its frame of reference is the floor frame of the first image."""

    def __init__(self, lens: Lens) -> None:
        self._stride = max(round(lens.fx / FOCAL_PX), 1)
        self._lens = lens
        self._rays = np.nan_to_num(_subsampled(lens, self._stride).ray_table)
        self._background_m = np.zeros(self._rays.shape[:2], np.float32)
        self._gate_m = np.zeros_like(self._background_m)
        self._age = np.zeros(self._rays.shape[:2], np.uint8)
        self._depth_m = self._background_m.copy()
        self._planes: list[Plane] = []  # in the scene's frame
        self._odometry: Odometry | None = None
        self._last_to_world: Rigid | None = None
        self._moved = True  # since the last update
        self.noise = DepthNoise()
        self.camera: Camera | None = None
        self.floor_seen = False
        self.lowered = 0  # how often the scene's frame was changed for a better floor

    def push(self, frame: Frame, depth_mm: DepthImage) -> bool:
        """Take in the next image, and say whether the camera has moved."""
        self._depth_m = depth_mm[:: self._stride, :: self._stride].astype(np.float32) * np.float32(1e-3)
        self._depth_m *= self._rays[..., 2]  # 0 where the lens has no ray
        to_floor, last, self._last_to_world = None, self._last_to_world, frame.to_world
        if self.camera and last and frame.to_world:
            to_floor = self.camera.to_floor.after(last.inverse()).after(frame.to_world)
        elif self.camera and self._odometry and (self._moved or self._much_changed()):
            points_m = self._coarse_points()
            to_floor = self._odometry.estimate(
                points_m, self.noise.sd_m(points_m[..., 2]), self.camera.to_floor
            )
            to_floor = (
                to_floor if to_floor and _shift_m(self.camera.to_floor, to_floor) > MIN_MOVE_M else None
            )
        if to_floor:
            self.camera, self._moved = Camera(self._lens, to_floor), True
            self._background_m[:] = UNKNOWN
        return to_floor is not None

    def foreground(self) -> tuple[Floats, Floats]:
        """The points that are not floor, wall or background, and the area that each covers."""
        pixels = np.flatnonzero(
            (abs(self._depth_m - self._background_m) > self._gate_m) & (self._depth_m > 0)
        )
        points_m, _, free = self._off_planes(pixels)
        area_m2 = (self._depth_m.take(pixels[free]) * (self._stride / self._lens.fx)) ** 2
        return points_m.compress(free, 0), area_m2

    def update(self, up: Floats | None, site: Rigid | None, people_m: Sequence[Floats]) -> None:
        """Measure the noise, find the floor and the walls if they are not known, and learn the background."""
        grid_m = self._coarse_points()
        points_m = grid_m[grid_m[..., 2] > 0]
        if len(points_m) < MIN_POINTS:
            return
        self.noise.measure(grid_m[..., 2])
        if self._moved or (not self.floor_seen and not people_m):  # it may have been covered at the start
            self._find_planes(points_m, up, site)
        assert self.camera
        if not (self.floor_seen or site):
            self._lower_floor(self.camera.to_floor, points_m)
        if self._odometry is None or self._odometry.stale:
            flat = np.zeros(grid_m.shape[:2], bool)  # anything else may be a person
            for plane in self._planes:
                local = _transformed(plane, self.camera.to_floor.inverse())
                flat[grid_m[..., 2] > 0] |= local.holds(points_m, self.noise.sd_m(points_m[:, 2]))
            lens = _subsampled(self._lens, self._stride * COARSE)
            self._odometry = Odometry(lens, grid_m, flat, self.camera.to_floor)
        self._update_background(people_m)
        self._moved = False

    def forget(self, root_m: Floats) -> None:
        """Clear the background about a new target, who may have been learned into it."""
        assert self.camera
        known = np.isfinite(self._background_m)
        points_m = self.camera.to_floor.apply(self._rays[known] * self._background_m[known][:, None])
        self._background_m[known] *= ~_within(points_m, [root_m], BODY_M)

    def clear_ahead_m(self) -> float:
        """The distance to what stands at the end of the camera's view."""
        assert self.camera
        grid_m = self._coarse_points()
        x, y, z = self.camera.to_floor.apply(grid_m[grid_m[..., 2] > 0]).T
        ahead_m = x[(abs(y) < 0.3) & (z > 0.5) & (z < 1.5)]
        return float(np.quantile(ahead_m, 0.9)) if len(ahead_m) > 10 else np.inf

    def _much_changed(self) -> bool:
        """Whether much of the background has shifted: a cheap sign that the camera moved."""
        coarse = np.s_[::COARSE, ::COARSE]
        depth_m, background_m = self._depth_m[coarse], self._background_m[coarse]
        known = (depth_m > 0) & (background_m > UNKNOWN) & (background_m < NO_RETURN)
        # A person only ever comes in front of the background, but a turning camera sees some of it recede.
        receded = known & (depth_m - background_m > self._gate_m[coarse] / 2)
        nearer = (
            known & (background_m - depth_m > self._gate_m[coarse] / 2) & (background_m - depth_m < SHIFT_M)
        )
        return bool(receded.sum() + nearer.sum() > CHANGED_SHARE * known.sum())

    def _coarse_points(self) -> Floats:
        return self._rays[::COARSE, ::COARSE] * self._depth_m[::COARSE, ::COARSE, None]

    def _off_planes(self, pixels: np.ndarray) -> tuple[Floats, Floats, Mask]:
        """These pixels' points, their noise, and which are at a person's height and on no known plane."""
        assert self.camera
        to_floor = self.camera.to_floor
        local_m = self._rays.reshape(-1, 3).take(pixels, 0) * self._depth_m.take(pixels)[:, None]
        rotation, origin_m = to_floor.rotation.astype(np.float32), to_floor.translation_m.astype(np.float32)
        points_m, sd_m = local_m @ rotation.T + origin_m, self.noise.sd_m(local_m[:, 2])
        lowest_m = 0 if self.floor_seen else -2 * UNSEEN_FLOOR_M
        free = (points_m[:, 2] > lowest_m) & (points_m[:, 2] < TALLEST_M)
        # In front of known background a point is new, even if it is level with a wall elsewhere.
        background_m, low = self._background_m.take(pixels), points_m[:, 2] < UNSEEN_FLOOR_M
        doubtful = np.flatnonzero(free & ((background_m == NO_RETURN) | (background_m == UNKNOWN) | low))
        tested_m, tested_sd_m = local_m.take(doubtful, 0), sd_m.take(doubtful)
        for plane in self._planes:
            free[doubtful[_transformed(plane, to_floor.inverse()).holds(tested_m, tested_sd_m)]] = False
        return points_m, sd_m, free

    def _find_planes(self, points_m: Floats, up: Floats | None, site: Rigid | None) -> None:
        planes = find_planes(points_m, self.noise.sd_m(points_m[:, 2]))
        floor = floor_among(planes, points_m, self.camera.to_floor.rotation[2] if self.camera else up)
        if self.camera is None:
            level = floor or infer_floor(planes, points_m, up)
            to_floor = site if site and not floor else camera_to_floor(level.normal, level.offset_m)
            self.camera, self.floor_seen = Camera(self._lens, to_floor), floor is not None
        elif floor:
            self.camera = Camera(
                self._lens, _levelled(self.camera.to_floor, floor, LEVEL_GAIN if self.floor_seen else 1)
            )
            if not self.floor_seen:
                self.floor_seen, self._odometry, self.lowered = True, None, self.lowered + 1
        planes = [_transformed(plane, self.camera.to_floor) for plane in planes]
        flat = 1 - MAX_SKEW_RAD**2 / 2
        self._planes = [plane for plane in planes if not MAX_SKEW_RAD < abs(plane.normal[2]) < flat]

    def _lower_floor(self, to_floor: Rigid, points_m: Floats) -> None:
        """Lower an inferred floor to the lowest points. It may have been a table, until feet came."""
        drop_m = infer_floor((), points_m, to_floor.rotation[2]).offset_m - to_floor.translation_m[2]
        if drop_m > UNSEEN_FLOOR_M:
            lift = Rigid(np.eye(3), np.array([0, 0, drop_m]))
            self.camera, self._odometry = Camera(self._lens, lift.after(to_floor)), None
            self._planes = [_transformed(plane, lift) for plane in self._planes]
            self.lowered += 1

    def _update_background(self, people_m: Sequence[Floats]) -> None:
        """Add to the background what is on a plane, lies behind it, or has stood still."""
        depth_m, background_m = self._depth_m.ravel(), self._background_m.ravel()
        if self._moved:
            self._gate_m = GATE_SD * self.noise.sd_m(self._depth_m) + DRIFT * self._depth_m
            background_m[(depth_m == 0) & (background_m == UNKNOWN)] = NO_RETURN
        changed = (abs(depth_m - background_m) > self._gate_m.ravel()) & (depth_m > 0)
        self._age = (self._age + 1) * changed.reshape(self._age.shape)
        pixels = np.flatnonzero(changed)
        points_m, sd_m, free = self._off_planes(pixels)
        behind = (depth_m[pixels] > background_m[pixels]) & (background_m[pixels] != UNKNOWN)
        static = (self._age.ravel()[pixels] > STATIC_UPDATES) & ~_within(points_m, people_m, REACH_M)
        apart = ~_within(points_m, people_m, BODY_M) & (not self._moved)
        # A floor's readings come and go, but something tall where there was nothing may be a new person.
        low = points_m[:, 2] < BODY_M
        unknown = (background_m[pixels] == UNKNOWN) | ((background_m[pixels] == NO_RETURN) & low)
        learned = behind | static | (unknown & (apart | ~free))
        background_m[pixels[learned]] = depth_m[pixels[learned]]
        self._gate_m.ravel()[pixels[learned]] = GATE_SD * sd_m[learned] + DRIFT * depth_m[pixels[learned]]


def _within(points_m: Floats, places_m: Sequence[Floats], radius_m: float) -> Mask:
    near = np.zeros(points_m.shape[:-1], bool)
    for x_m, y_m, *_ in places_m:
        near |= (points_m[..., 0] - x_m) ** 2 + (points_m[..., 1] - y_m) ** 2 < radius_m**2
    return near


def _shift_m(before: Rigid, after: Rigid) -> float:
    """How far the change of pose moves a point 3 m in front of the camera."""
    ahead_m = np.array([[-1, 0, 3.0], [1, 0, 3.0]])
    return float(np.linalg.norm(after.apply(ahead_m) - before.apply(ahead_m), axis=1).max())


def _subsampled(lens: Lens, stride: int) -> Lens:
    """The lens of every `stride`th pixel, from the first."""
    width, height = -(-lens.width // stride), -(-lens.height // stride)
    fx, fy, cx, cy = (term / stride for term in (lens.fx, lens.fy, lens.cx, lens.cy))
    return replace(lens, width=width, height=height, fx=fx, fy=fy, cx=cx, cy=cy)


def _transformed(plane: Plane, by: Rigid) -> Plane:
    normal = by.rotation @ plane.normal
    return Plane(normal, float(plane.offset_m - normal @ by.translation_m), plane.share)


def _levelled(to_floor: Rigid, floor: Plane, gain: float) -> Rigid:
    """The pose with its tilt and height moved toward the floor's by `gain`, to cancel odometry's drift."""
    up = to_floor.rotation[2] + gain * (floor.normal - to_floor.rotation[2])
    level = camera_to_floor(up, 0).rotation
    turn = to_floor.rotation @ level.T
    yaw = np.arctan2(turn[1, 0] - turn[0, 1], turn[0, 0] + turn[1, 1])
    about = np.array([[np.cos(yaw), -np.sin(yaw), 0], [np.sin(yaw), np.cos(yaw), 0], [0, 0, 1]])
    rise_m = gain * (floor.offset_m - to_floor.translation_m[2])
    return Rigid(about @ level, to_floor.translation_m + np.array([0, 0, rise_m]))
