"""Tiny patches of a room's corners, by which to know the same view again without keeping a picture."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from kinectgait.core.arrays import Floats, Image

LONG_SIDE_PX = 640  # every picture is compared at this size
HALF_PX = 7
SIDE_PX = 2 * HALF_PX + 1
SEARCH_PX = 20
MAX_SPECKS = 60
MIN_CONTRAST = 3.0  # SD in grey levels; flatter patches are mostly noise
MIN_LIKENESS = 0.8
EQUAL_LIKENESS = 0.03  # tiles repeat: of matches this close to the best, the nearest is meant
APART_PX = 3  # a patch on a plain edge still matches itself this far along it
MAX_SELF_LIKENESS = 0.94


@dataclass(frozen=True, eq=False)
class Speck:
    x_px: int
    y_px: int
    grey: Image  # (SIDE_PX, SIDE_PX)


def reduced(bgr: Image) -> Image:
    scale = LONG_SIDE_PX / max(bgr.shape[:2])
    grey = cv2.resize(cv2.cvtColor(bgr, cv2.COLOR_BGR2GRAY), None, None, scale, scale, cv2.INTER_AREA)
    return np.asarray(cv2.GaussianBlur(grey, (0, 0), 0.8))


def choose_specks(bgr: Image, avoided: Sequence[Floats] = ()) -> tuple[Speck, ...]:
    """`avoided` are outlines, in the picture's pixels, of things that will be taken away."""
    grey = reduced(bgr)
    hidden = np.ones_like(grey)
    hidden[2:-2, 2:-2] = 0
    for outline in avoided:
        cv2.fillConvexPoly(hidden, np.rint(outline * LONG_SIDE_PX / max(bgr.shape[:2])).astype(np.int32), 1)
    allowed = 1 - cv2.dilate(hidden, np.ones((SIDE_PX + 2 * APART_PX,) * 2, np.uint8))
    corners = cv2.goodFeaturesToTrack(grey, 5 * MAX_SPECKS, 0.002, SIDE_PX, mask=allowed, blockSize=7)
    places = [] if corners is None else corners[:, 0].astype(int).tolist()
    specks = [Speck(x, y, _around(grey, x, y, HALF_PX)) for x, y in places]
    return tuple(speck for speck in specks if _is_distinct(speck, grey))[:MAX_SPECKS]


def shifts_px(specks: Sequence[Speck], bgr: Image) -> Floats:
    """How far each speck that is found again has moved, in the pixels of `bgr`."""
    grey = reduced(bgr)
    shifts = [shift for speck in specks if (shift := _shift_px(speck, grey)) is not None]
    return np.array(shifts) * max(bgr.shape[:2]) / LONG_SIDE_PX


def _around(grey: Image, x: int, y: int, half_px: int) -> Image:
    return np.asarray(cv2.getRectSubPix(grey, (2 * half_px + 1,) * 2, (x, y)))


def _likeness(speck: Speck, grey: Image, reach_px: int) -> Floats:
    """Correlation, which a change of light leaves alone, at each shift up to `reach_px`."""
    window = _around(grey, speck.x_px, speck.y_px, HALF_PX + reach_px)
    return np.asarray(cv2.matchTemplate(window, speck.grey, cv2.TM_CCOEFF_NORMED))


def _is_distinct(speck: Speck, grey: Image) -> bool:
    likeness = _likeness(speck, grey, APART_PX)
    likeness[1:-1, 1:-1] = 0
    return bool(speck.grey.std() > MIN_CONTRAST and likeness.max() < MAX_SELF_LIKENESS)


def _shift_px(speck: Speck, grey: Image) -> float | None:
    likeness = _likeness(speck, grey, SEARCH_PX)
    peaks = (likeness == cv2.dilate(likeness, np.ones((3, 3), np.uint8)))[1:-1, 1:-1]
    good = likeness[1:-1, 1:-1] > max(float(likeness.max()) - EQUAL_LIKENESS, MIN_LIKENESS)
    places = np.argwhere(peaks & good) + 1
    if not len(places):
        return None
    y, x = places[np.hypot(*(places - SEARCH_PX).T).argmin()]
    down, right = _summit(likeness[y - 1 : y + 2, x]), _summit(likeness[y, x - 1 : x + 2])
    return float(np.hypot(y + down - SEARCH_PX, x + right - SEARCH_PX))


def _summit(three: Floats) -> float:
    """Of the parabola through three values, from the middle one."""
    return float((three[2] - three[0]) / max(4 * three[1] - 2 * three[0] - 2 * three[2], 1e-6))
