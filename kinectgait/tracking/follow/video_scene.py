"""Detecting and tracking people in plain video: by motion, and at a distance given by apparent size."""

import cv2
import numpy as np

from kinectgait.capture.frames import Frame
from kinectgait.core.arrays import Floats, Image
from kinectgait.core.geometry.camera import Camera
from kinectgait.core.geometry.floor import PICTURE_UP
from kinectgait.core.geometry.rigid import Rigid, camera_to_floor
from kinectgait.tracking.follow.pose_worker import Picture
from kinectgait.tracking.follow.scene import MAX_PEOPLE, Search
from kinectgait.tracking.follow.search import Searcher
from kinectgait.tracking.follow.shake import Box, ShakeEstimator
from kinectgait.tracking.follow.target import Target
from kinectgait.tracking.interface import TrackerSettings
from kinectgait.tracking.observation import Observation
from kinectgait.tracking.optics import Optics
from kinectgait.tracking.pose.blazepose import Pose
from kinectgait.tracking.pose.crop import CROP_M, Crop

MIN_INTERVAL_S = 1 / 42  # every frame of 30 a second, even with jitter; every second one of 50 or 60
AT_REST_S = 0.12
SMALL_PX = 480  # the long side of the picture in which motion is sought
BOX = (0.22, 0.42)  # half the width and height of a person and their shadow, as shares of the crop
UPRIGHT = camera_to_floor(PICTURE_UP, 0.0)  # the scene's frame, until the walker shows where the floor is


class VideoScene:
    pose_every_s = 1 / 15, 1 / 10  # optical flow carries the feet through the frames between
    uses_flow = True

    def __init__(self, settings: TrackerSettings) -> None:
        self._settings = settings
        self._image: Image | None = None
        self._taken_s = self._measured_s = -np.inf
        self.optics: Optics | None = None
        self.camera: Camera | None = None
        self.moves_s: list[float] = []
        self.zooms: list[tuple[float, float]] = []

    def advance(self, frame: Frame, people: list[Target]) -> list[Search]:
        time_s = frame.time_s
        image = frame.colour.bgr() if frame.colour and time_s - self._taken_s >= MIN_INTERVAL_S else None
        if image is None:
            return []
        if self.optics is None:
            self._open(*image.shape[1::-1])
        assert self.optics and self.camera
        lens = self.optics.lens
        if image.shape[1::-1] != (lens.width, lens.height):  # a video call changes its resolution as it goes
            image = cv2.resize(image, (lens.width, lens.height))
        self._image, self._taken_s = image, time_s
        # A camera at rest needs no measuring in every frame.
        due = self._shake.turning or time_s - self._measured_s > AT_REST_S
        searches = self._measure(time_s, image, people) if due else []
        for person in people:
            person.keep(Observation(time_s, self.camera, person.predict_m(time_s)))
        return searches

    def picture(self, observation: Observation) -> Picture | None:
        image = self._image
        return (lambda: image) if observation.time_s == self._taken_s else None

    def locate(self, person: Target, observation: Observation, pose: Pose) -> bool:
        observation.root_m = root_by_size_m(observation.camera, pose.crop)
        person.update_root(observation.time_s, observation.root_m)
        return True

    def _measure(self, time_s: float, image: Image, people: list[Target]) -> list[Search]:
        assert self.camera
        # Averaging all of a 4K picture is slow; averaging 2 x 2 samples of it is quiet enough.
        width, height = self._small
        double = cv2.cvtColor(cv2.resize(image, (2 * width, 2 * height)), cv2.COLOR_BGR2GRAY)
        grey = cv2.resize(double, self._small, interpolation=cv2.INTER_AREA)
        crops = [person.crop(self.camera, person.predict_m(time_s)) for person in people]
        boxes = [_box(crop, width / image.shape[1]) for crop in crops if crop]
        self._shake.measure(grey, boxes)
        self._measured_s = time_s
        self.zooms.append((time_s, self._shake.zoom))
        self.camera = Camera(self.camera.lens, Rigid(UPRIGHT.rotation @ self._shake.to_first, np.zeros(3)))
        return self._searcher.propose(time_s, grey, boxes) if len(people) < MAX_PEOPLE else []

    def _open(self, width_px: int, height_px: int) -> None:
        self.optics = Optics.of(self._settings, width_px, height_px)
        self.camera = Camera(self.optics.lens, UPRIGHT)
        scale = min(SMALL_PX / max(width_px, height_px), 1.0)
        self._small = max(round(width_px * scale), 1), max(round(height_px * scale), 1)
        self._shake = ShakeEstimator(self.optics.lens.resized(*self._small))
        self._searcher = Searcher(width_px, height_px)


def root_by_size_m(camera: Camera, crop: Crop) -> Floats:
    lens = camera.lens
    ray = np.array([(crop.x_px - lens.cx) / lens.fx, (crop.y_px - lens.cy) / lens.fy, 1])
    return camera.to_floor.apply(ray * CROP_M * lens.fx / crop.size_px)


def _box(crop: Crop, scale: float) -> Box:
    reach_px = np.array(BOX) * crop.size_px
    corners = np.array([crop.x_px, crop.y_px]) + np.array([-reach_px, reach_px])
    (left, top), (right, bottom) = np.maximum(corners * scale, 0).astype(int)
    return slice(top, bottom), slice(left, right)
