"""A plain camera's rotation, from background corners (Shi and Tomasi 1994) tracked by optical flow."""

from collections.abc import Sequence

import cv2
import numpy as np

from kinectgait.core.arrays import Floats, Image, unit
from kinectgait.core.geometry.lens import Lens

MAX_CORNERS = 80
MIN_CORNERS = 8  # fewer cannot outvote a passer-by
MIN_SPREAD = 0.3  # of the picture: corners that move together in a smaller patch are a thing, not the room
GATES_PX = (4.0, 2.0, 1.0, 0.7)
RENEW_SHARE = 0.6  # choose corners anew when fewer than this share of them still agree
STILL_PX, STILL_FRAMES = 0.3, 5
Box = tuple[slice, slice]


class ShakeEstimator:
    """Rotation and zoom against a keyframe, so that a camera at rest gathers no drift."""

    def __init__(self, lens: Lens) -> None:
        self._lens = lens
        self._key: Image | None = None
        self._corners: Floats = np.empty((0, 2), np.float32)
        self._key_to_first: Floats = np.eye(3)
        self._key_zoom, self._still = 0.0, 0
        self.to_first: Floats = np.eye(3)  # from this picture's axes to the first's
        self.zoom = 0.0  # the log of how the room has grown in the picture, as when the camera travels

    @property
    def turning(self) -> bool:
        return self._still < STILL_FRAMES

    def measure(self, grey: Image, people: Sequence[Box]) -> None:
        """Update from a small grey picture, ignoring `people`. A featureless room counts as at rest."""
        before = self.to_first
        if self._key is None or self._match(grey, people) < RENEW_SHARE:
            room = np.ones_like(grey)
            for box in people:
                room[box] = 0
            corners = cv2.goodFeaturesToTrack(grey, MAX_CORNERS, 0.02, max(grey.shape) / 25, mask=room)
            self._corners = np.empty((0, 2), np.float32) if corners is None else corners[:, 0]
            self._key, self._key_to_first, self._key_zoom = grey, self.to_first, self.zoom
        self._still = self._still + 1 if abs(self.to_first - before).max() * self._lens.fx < STILL_PX else 0

    def _match(self, grey: Image, people: Sequence[Box]) -> float:
        """Fit one rotation to the tracked corners, and give the share of inliers."""
        if len(self._corners) < MIN_CORNERS:
            return 0.0
        then = self._rays(self._corners)
        ahead = then @ self._key_to_first.T @ self.to_first
        centre_px = self._lens.cx, self._lens.cy
        guess = (ahead[:, :2] / ahead[:, 2:] * self._lens.fx + centre_px).astype(np.float32)
        options = {"winSize": (15, 15), "maxLevel": 2, "flags": cv2.OPTFLOW_USE_INITIAL_FLOW}
        pixels, found, _ = cv2.calcOpticalFlowPyrLK(self._key, grey, self._corners, guess, **options)
        found = found[:, 0] > 0
        for rows, columns in people:
            found &= ~((pixels >= (columns.start, rows.start)) & (pixels < (columns.stop, rows.stop))).all(1)
        if found.sum() < MIN_CORNERS:
            return 0.0
        now, then, pixels = self._rays(pixels[found]), then[found], pixels[found]
        off = now - ahead[found] - np.median(now - ahead[found], 0)
        for gate_px in GATES_PX:
            weight = 1 / (1 + np.sum(off**2, 1) * (self._lens.fx / gate_px) ** 2) ** 2
            u, _, v = np.linalg.svd((then.T * weight) @ now)  # Kabsch 1976
            to_key = u @ np.diag([1, 1, np.linalg.det(u @ v)]) @ v
            off = now @ to_key.T - then
        off_px = np.linalg.norm(off, axis=1) * self._lens.fx
        near = off_px < GATES_PX[0]
        if near.sum() < MIN_CORNERS or np.ptp(pixels[near], axis=0).max() < MIN_SPREAD * max(grey.shape):
            return 0.0
        spreads = [np.linalg.norm(rays[near] - rays[near].mean(0), axis=1) + 1e-6 for rays in (now, then)]
        self.to_first = self._key_to_first @ to_key
        self.zoom = self._key_zoom + float(np.median(np.log(spreads[0] / spreads[1])))
        return float(np.sum(off_px < GATES_PX[-1]) / len(self._corners))

    def _rays(self, pixels: Floats) -> Floats:
        flat = (pixels - np.array([self._lens.cx, self._lens.cy])) / self._lens.fx
        return unit(np.column_stack([flat, np.ones(len(flat))]))
