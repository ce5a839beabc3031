"""ArUco markers: their pattern, and finding them flat on a floor."""

import cv2
import numpy as np

from kinectgait.core.arrays import Floats, Image

CELLS = 6  # along a side, with the black border; the fewest there are, so the easiest to read from afar
# A marker on the floor is squashed to a few rows of pixels. The detector does better when it is drawn out.
STRETCHES = ((2, 4), (1, 2), (1, 1))  # of a picture 1280 wide, across and down
USUAL_SIDE_PX = 1280
SHARPENING = 1.0


def pattern(marker_id: int) -> Image:
    """(CELLS, CELLS) of 0 and 255."""
    return np.asarray(cv2.aruco.generateImageMarker(_dictionary(), marker_id, CELLS))


def find_markers(bgr: Image) -> dict[int, Floats]:
    """Each marker's four corners in the picture, by id. An id that shows in two places is left out."""
    grey = cv2.cvtColor(bgr, cv2.COLOR_BGR2GRAY)
    grey = cv2.addWeighted(grey, 1 + SHARPENING, cv2.GaussianBlur(grey, (0, 0), 1.0), -SHARPENING, 0)
    sightings: dict[int, list[Floats]] = {}
    for stretch in STRETCHES:
        for marker_id, corners in _detect(grey, np.array(stretch) * USUAL_SIDE_PX / max(grey.shape)):
            sightings.setdefault(marker_id, []).append(corners)
    return {
        marker_id: np.median(seen, 0)
        for marker_id, seen in sightings.items()
        if np.ptp(np.mean(seen, 1), axis=0).max() < np.ptp(seen[0], axis=0).max() / 2
    }


def centre_px(corners: Floats) -> tuple[float, float]:
    """Where the diagonals cross, which perspective leaves at the centre."""
    a, b, c, d = np.insert(corners, 2, 1.0, axis=1).astype(float)
    x, y, w = np.cross(np.cross(a, c), np.cross(b, d))
    return float(x / w), float(y / w)


def _dictionary() -> "cv2.aruco.Dictionary":
    return cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_4X4_50)


def _detect(grey: Image, scale: Floats) -> list[tuple[int, Floats]]:
    settings = cv2.aruco.DetectorParameters()
    settings.adaptiveThreshWinSizeMin, settings.adaptiveThreshWinSizeMax = 13, 53
    settings.adaptiveThreshWinSizeStep = 40
    settings.minMarkerPerimeterRate, settings.polygonalApproxAccuracyRate = 0.015, 0.05
    settings.perspectiveRemovePixelPerCell, settings.perspectiveRemoveIgnoredMarginPerCell = 8, 0.3
    settings.minMarkerDistanceRate = 0.02  # or the sheet's own edge is taken for the marker's
    drawn_out = cv2.resize(grey, None, None, float(scale[0]), float(scale[1]), cv2.INTER_CUBIC)
    corners, ids, _ = cv2.aruco.ArucoDetector(_dictionary(), settings).detectMarkers(drawn_out)
    return [(int(ids[i, 0]), (quad[0] + 0.5) / scale - 0.5) for i, quad in enumerate(corners)]
