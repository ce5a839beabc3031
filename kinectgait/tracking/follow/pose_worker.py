"""The pose worker: pose estimation, optical flow and appearance, in threads beside the tracking loop."""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np

from kinectgait.core.arrays import Floats, Image
from kinectgait.tracking.body import HEAD, HIP, KNEE, LEG, SHOULDER, TORSO
from kinectgait.tracking.follow.aids import find_rods
from kinectgait.tracking.follow.silhouette import SKIRT_M, knee_width_m, snap_feet_to_mask
from kinectgait.tracking.pose.blazepose import Pose, PoseModel
from kinectgait.tracking.pose.crop import Crop

Picture = Callable[[], Image | None]  # None if it is corrupt

THREADS = 2
MAX_ROLL_RAD = math.radians(75)  # the network also finds a person upside down in an upright one
MIN_VISIBILITY = 0.7  # of a new person's trunk
DUPLICATE_SHARE = 0.07  # of a crop: a detection this near to a target is that target
FLOW_PX, FLOW_SHARE = 192, 0.6  # the legs' patch, and its share of the crop: about 7 mm a pixel
FLOW_OPTIONS = {"winSize": (13, 13), "maxLevel": 2}  # about the width of a shoe
ROUND_TRIP_PX = 1.0


@dataclass(frozen=True, eq=False)
class PoseResult:
    pose: Pose
    appearance: Floats
    trace_px: Floats  # (pictures, joints, 2): the leg landmarks' pixels in each picture, newest first
    rods: Floats | None = None
    knee_width_m: float = np.nan


@dataclass(frozen=True, eq=False)
class PoseTask:
    """Estimate the pose in `crop` of the first picture, and track the legs back through the rest."""

    pictures: Sequence[Picture]
    crop: Crop
    with_mask: bool
    earlier: Picture | None  # given when a walking aid is to be sought
    others: list[Crop]


class PoseWorker:
    def __init__(self, task_file: Path | None) -> None:
        self._task_file = task_file
        self._local = threading.local()
        self._pool = ThreadPoolExecutor(THREADS, "pose")
        if task_file:
            PoseModel(task_file)  # a wrong file is refused at once

    def warm_up(self) -> None:
        """Load the networks in every thread, so that the first walker does not wait for them."""
        together = threading.Barrier(THREADS)

        def load(_: int) -> None:
            together.wait()
            self._model.warm_up()

        list(self._pool.map(load, range(THREADS)))

    def submit(self, task: PoseTask) -> "Future[list[PoseResult]]":
        return self._pool.submit(self._estimate, task)

    def submit_search(
        self, picture: Picture, region: Crop, blob: Crop | None, known: list[Crop]
    ) -> "Future[list[PoseResult]]":
        """Detect new people in `region`. The detector needs a face, so for a back `blob` itself is tried."""
        return self._pool.submit(self._search, picture, region, blob, known)

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)

    @property
    def _model(self) -> PoseModel:
        if not hasattr(self._local, "model"):
            self._local.model = PoseModel(self._task_file)
        model: PoseModel = self._local.model
        return model

    def _upright_pose(self, image: Image, crop: Crop, with_mask: bool = False) -> Pose | None:
        pose = self._model.estimate(image, crop, with_mask) if abs(crop.roll_rad) < MAX_ROLL_RAD else None
        return pose if pose and abs(pose.crop.roll_rad) < MAX_ROLL_RAD else None

    def _estimate(self, task: PoseTask) -> list[PoseResult]:
        image, *before = (picture() for picture in task.pictures)
        if image is None or not (pose := self._upright_pose(image, task.crop, task.with_mask)):
            return []
        rods, width_m = None, np.nan
        if task.with_mask:
            if task.earlier and (earlier := task.earlier()) is not None:
                rods = find_rods(image, earlier, pose, task.crop, task.others)
            if (width_m := knee_width_m(pose, task.crop)) > SKIRT_M:
                pose = snap_feet_to_mask(pose, task.crop)
        trace_px = _track_flow(pose, image, before)
        return [PoseResult(replace(pose, mask=None), _appearance(image, pose), trace_px, rods, width_m)]

    def _search(
        self, picture: Picture, region: Crop, blob: Crop | None, known: list[Crop]
    ) -> list[PoseResult]:
        def is_new(crop: Crop) -> bool:
            return not any(
                one.matches(crop, DUPLICATE_SHARE)
                for one in [*known, *(result.pose.crop for result in found)]
            )

        found: list[PoseResult] = []
        if (image := picture()) is None:
            return found
        for crop in self._model.detect(image, region) or filter(None, [blob]):
            rough = self._upright_pose(image, crop) if is_new(crop) else None
            pose = self._upright_pose(image, rough.crop) if rough and is_new(rough.crop) else None
            if pose and pose.visibility[[HEAD, *TORSO]].min() > MIN_VISIBILITY and is_new(pose.crop):
                found.append(PoseResult(pose, _appearance(image, pose), _track_flow(pose, image, [])))
        return found


def _track_flow(pose: Pose, image: Image, before: Sequence[Image | None]) -> Floats:
    """The legs' optical flow (Lucas and Kanade 1981); NaN once a forward-backward check fails."""
    legs = LEG.ravel()
    trace_px = np.full((1 + len(before), *pose.pixels.shape), np.nan)
    trace_px[0, legs] = pose.pixels[legs]
    if not before:
        return trace_px
    x_px, y_px = (pose.pixels[legs].min(0) + pose.pixels[legs].max(0)) / 2
    patch = Crop(x_px, y_px, FLOW_SHARE * pose.crop.size_px)
    newer, valid = patch.cut(image, FLOW_PX), np.ones(len(legs), bool)
    start = (patch.fractions(pose.pixels[legs]) * FLOW_PX - 0.5).astype(np.float32)
    for i, picture in enumerate(before, 1):
        if picture is None:
            break
        older = patch.cut(picture, FLOW_PX)
        back, found, _ = cv2.calcOpticalFlowPyrLK(newer, older, start, None, **FLOW_OPTIONS)
        again, _, _ = cv2.calcOpticalFlowPyrLK(older, newer, back, None, **FLOW_OPTIONS)
        valid &= (found[:, 0] > 0) & (np.linalg.norm(again - start, axis=1) < ROUND_TRIP_PX)
        trace_px[i, legs[valid]] = patch.pixels((back[valid] + 0.5) / FLOW_PX)
        newer, start = older, back
    return trace_px


def _appearance(image: Image, pose: Pose) -> Floats:
    """The colours of the chest and the thighs, for re-identification after an occlusion."""
    shares, colours = np.linspace(0.2, 0.8, 5)[:, None, None], []
    for upper, lower in ((SHOULDER, HIP), (HIP, KNEE)):
        lines = pose.pixels[upper] + shares * (pose.pixels[lower] - pose.pixels[upper])
        inward = (0.75 * lines + 0.25 * lines[:, ::-1]).reshape(-1, 2)
        x, y = np.clip(inward, 0, np.array(image.shape[1::-1]) - 1).astype(int).T
        colours.append(np.broadcast_to(np.median(image[y, x], axis=0), 3))
    return np.array(colours)
