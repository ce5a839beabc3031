"""Region proposals for the person detector: motion blobs, and a slow sweep of the whole picture."""

import itertools
import math
from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from kinectgait.core.arrays import Floats, Image
from kinectgait.tracking.follow.scene import Search
from kinectgait.tracking.follow.shake import Box
from kinectgait.tracking.pose.crop import Crop

BACKGROUND_MEMORY_S = 0.2  # longer, and a walker's blob trails far behind them
CHANGE_LEVEL = 10  # of 255: above sensor and compression noise
MIN_BLOB_SHARE = 0.05  # of the picture's height; the network cannot measure a smaller person
MAX_BLOBS = 3  # the largest few, so that a swaying tree does not hide the walker
MIN_RETRY_S = 0.09  # between tries, at the least
BACKOFF = 1.5  # each failed try lengthens the wait for that place
MAX_RETRY_S = 1.0  # up to this
FORGET_S = 3.0
SWEEP_S = 1.0, 3.0  # between searches of one tile of a still picture: with nobody in view, and with somebody
BODY_IN_CROP = 0.7  # a standing body's share of the network's square
REGION_SIZES = (1.3, 2.4)  # of the blob's crop: it may be a whole body, or just the legs


class Searcher:
    """Proposes searches, at a cost of a few runs of the detector a second."""

    def __init__(self, width_px: int, height_px: int) -> None:
        self._width_px = width_px
        self._first_tiles = [*_tiles(width_px, height_px, max(width_px, height_px))]
        self._first_tiles += _tiles(width_px, height_px, min(width_px, height_px))
        fine = _tiles(width_px, height_px, min(width_px, height_px) / 2)
        self._sweep = itertools.cycle([tile for small in fine for tile in (self._first_tiles[0], small)])
        self._background: Floats | None = None
        self._last_s = self._swept_s = self._tried_s = -math.inf
        self._tried: dict[tuple[int, ...], tuple[float, int]] = {}  # by place: when last, and how often

    def propose(self, time_s: float, grey: Image, people: Sequence[Box]) -> list[Search]:
        """Regions to search. `grey` is the downscaled picture, and `people` the targets' boxes in it."""
        if self._background is None:
            self._background, self._last_s, self._swept_s = grey.astype(np.float32), time_s, time_s
            return [Search(tile) for tile in self._first_tiles]
        changed = cv2.absdiff(grey.astype(np.float32), self._background) > CHANGE_LEVEL
        fade = 1 - math.exp((self._last_s - time_s) / BACKGROUND_MEMORY_S)
        cv2.accumulateWeighted(grey, self._background, fade)
        self._last_s = time_s
        for box in people:
            changed[box], self._background[box] = False, grey[box]
        blobs = _blobs(changed.astype(np.uint8), self._width_px / grey.shape[1])
        if time_s - self._tried_s >= MIN_RETRY_S and (due := self._due(time_s, blobs)):
            blob, tries = due
            size_px = blob.size_px * REGION_SIZES[tries % len(REGION_SIZES)]
            return [Search(Crop(blob.x_px, blob.y_px - (size_px - blob.size_px) / 4, size_px), blob)]
        if time_s - self._swept_s < SWEEP_S[bool(people)]:
            return []
        self._swept_s = time_s
        return [Search(next(self._sweep))]

    def _due(self, time_s: float, blobs: Sequence[Crop]) -> tuple[Crop, int] | None:
        """The largest blob whose place has waited its time, and how often that place was tried before."""
        for blob in blobs:
            octave = round(math.log2(blob.size_px))
            place = octave, int(blob.x_px / 2 ** (octave - 1)), int(blob.y_px / 2 ** (octave - 1))
            last_s, tries = self._tried.get(place, (-math.inf, 0))
            if time_s - last_s >= FORGET_S:
                tries = 0
            if time_s - last_s >= min(MIN_RETRY_S * BACKOFF ** min(tries, 20), MAX_RETRY_S):
                self._tried[place], self._tried_s = (time_s, tries + 1), time_s
                return blob, tries
        return None


def _blobs(changed: Image, scale: float) -> list[Crop]:
    """A crop about each of the largest patches of change. A body's parts are joined up and down."""
    reach = max(round(MIN_BLOB_SHARE * len(changed)), 1)
    solid = cv2.medianBlur(changed, 3)
    joined = cv2.morphologyEx(solid, cv2.MORPH_CLOSE, np.ones((2 * reach + 1, reach | 1), np.uint8))
    boxes = cv2.connectedComponentsWithStats(joined)[2][1:].tolist()
    tall = sorted((box for box in boxes if box[3] >= reach), key=lambda box: -box[4])
    return [
        Crop((x + width / 2) * scale, (y + height / 2) * scale, height * scale / BODY_IN_CROP)
        for x, y, width, height, _ in tall[:MAX_BLOBS]
    ]


def _tiles(width_px: int, height_px: int, size_px: float) -> Iterator[Crop]:
    """Overlapping squares that cover the picture."""

    def centres(length_px: int) -> Floats:
        spare_px = max(length_px - size_px, 0)
        return length_px / 2 + np.linspace(-spare_px, spare_px, math.ceil(1.5 * spare_px / size_px) + 1) / 2

    return (Crop(float(x), float(y), size_px) for y in centres(height_px) for x in centres(width_px))
