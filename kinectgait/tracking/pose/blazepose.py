"""BlazePose (Bazarevsky and others 2020), MediaPipe's two pose networks, decoded as its graphs do."""

import struct
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from kinectgait.core.arrays import Floats, Image
from kinectgait.tracking.pose.crop import Crop
from kinectgait.tracking.pose.runtime import Network, not_a_pose_model, read_networks, with_outputs

# BlazePose's landmark for each of `JOINTS` but the head; the ears; and two that frame the body.
LANDMARKS = [23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 11, 12, 13, 14, 15, 16, 7, 8, 33, 34]
EARS, ALIGNMENT = slice(16, 18), slice(18, 20)
POINTS, PRESENCE, MASK, HEAT_MAP, SHAPE = range(5)  # the landmark network's outputs
HEAT_CELLS = np.arange(-3, 4)
ANCHORS = ((8, 2), (16, 2), (32, 6))  # the detector's strides in pixels, and its anchors in each cell
MIN_SCORE = 0.5
BLANK = np.zeros((8, 8, 3), np.uint8), Crop(4, 4, 8)


@dataclass(frozen=True, eq=False)
class Pose:
    """One person's landmarks, in the order of `JOINTS`. Left and right are the network's guess."""

    pixels: Floats  # (joints, 2); guessed where hidden or outside the picture
    visibility: Floats  # (joints,), 0 to 1
    pose3d_m: Floats  # (joints, 3): rough 3D relative to the hips, z along the line of sight
    crop: Crop  # this person's next region of interest
    heat_peak: Floats  # (joints,), 0 to 1: the heat map's peak at each landmark
    mask: Floats | None = None  # the segmentation, 0 to 1, over the input crop


class PoseModel:
    """The person detector and the landmark network. Stateless, so without lag; for one thread at a time."""

    def __init__(self, task_file: Path | None = None) -> None:
        self._detector_file, self._landmarker_file = read_networks(task_file)
        if task_file:
            try:
                self.warm_up()
            except (ValueError, RuntimeError, IndexError, struct.error) as error:
                raise not_a_pose_model(task_file) from error

    def warm_up(self) -> None:
        """Load and run both networks, which otherwise happens at their first use."""
        self.detect(*BLANK)
        self.estimate(*BLANK)

    def estimate(self, image: Image, crop: Crop, with_mask: bool = False) -> Pose | None:
        """The person who fills `crop`; None if there is nobody. The mask costs a third more time."""
        network = self._masker if with_mask else self._landmarker
        picture = crop.cut(image, network.side_px).astype(np.float32) / 255
        points, presence, heat_map, pose3d_m, *mask = network.run(picture)
        points, pose3d_m = points.reshape(-1, 5)[LANDMARKS], pose3d_m.reshape(-1, 3)[LANDMARKS].astype(float)
        if presence[0] < MIN_SCORE:
            return None
        fractions, heat_peak = _refine_by_heat_map(points[:, :2] / network.side_px, heat_map)
        pixels = crop.pixels(fractions)
        pose3d_m[:, :2] = pose3d_m[:, :2] @ crop.axes
        return Pose(
            _joints(pixels),
            _joints(_sigmoid(points[:, 3])),
            _joints(pose3d_m),
            Crop.around(*pixels[ALIGNMENT]),
            _joints(heat_peak),
            _sigmoid(mask[0][..., 0]) if mask else None,
        )

    def detect(self, image: Image, region: Crop) -> list[Crop]:
        """People in `region`, likeliest first. It needs a head, and a body a third the region's size."""
        side_px = self._detector.side_px
        boxes, logits = self._detector.run(region.cut(image, side_px).astype(np.float32) / 127.5 - 1)
        scores = _sigmoid(logits[:, 0])
        boxes, anchors = boxes.reshape(len(boxes), -1, 2) / side_px, _anchors(side_px)
        faces, found = boxes[:, 0] + anchors, []
        while scores.max() >= MIN_SCORE:  # weighted non-maximum suppression
            best = scores.argmax()
            same = (abs(faces - faces[best]) <= abs(boxes[best, 1]) / 2).all(1) & (scores >= MIN_SCORE)
            alignment = np.average(boxes[same, 2:4] + anchors[same, None], 0, scores[same])
            found.append(Crop.around(*region.pixels(alignment)))
            scores[same] = 0
        return found

    @cached_property
    def _detector(self) -> Network:
        return Network(self._detector_file)

    @cached_property
    def _landmarker(self) -> Network:
        return Network(with_outputs(self._landmarker_file, (POINTS, PRESENCE, HEAT_MAP, SHAPE)))

    @cached_property
    def _masker(self) -> Network:
        return Network(with_outputs(self._landmarker_file, (POINTS, PRESENCE, HEAT_MAP, SHAPE, MASK)))


def _refine_by_heat_map(fractions: Floats, heat_map: Floats) -> tuple[Floats, Floats]:
    """Each landmark moved to its heat map's local centroid, where there is a peak; and that peak."""
    side = len(heat_map)
    columns, rows = np.moveaxis(np.floor(fractions * side).astype(int)[..., None] + HEAT_CELLS, 1, 0)
    inside = ((rows >= 0) & (rows < side))[:, :, None] & ((columns >= 0) & (columns < side))[:, None]
    near = heat_map[rows[:, :, None] % side, columns[:, None] % side, np.array(LANDMARKS)[:, None, None]]
    heat = _sigmoid(near) * inside + 1e-9
    centres = np.stack([(heat.sum(1) * columns).sum(1), (heat.sum(2) * rows).sum(1)], 1)
    peaks = heat.max((1, 2))
    return np.where(peaks[:, None] >= MIN_SCORE, centres / heat.sum((1, 2))[:, None] / side, fractions), peaks


def _anchors(side_px: int) -> Floats:
    grids = []
    for stride_px, count in ANCHORS:
        centres = (np.arange(side_px // stride_px) + 0.5) * stride_px / side_px
        grids.append(np.repeat(np.stack(np.meshgrid(centres, centres), -1).reshape(-1, 2), count, 0))
    return np.concatenate(grids)


def _joints(values: Floats) -> Floats:
    return np.concatenate([values[: EARS.start], values[EARS].mean(0, keepdims=True)])


def _sigmoid(logits: Floats) -> Floats:
    return np.asarray(0.5 + 0.5 * np.tanh(logits / 2))
