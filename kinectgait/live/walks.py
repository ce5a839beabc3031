"""Cutting a day in front of the camera into captures, by who moves. `gait` says which of them are walks."""

import math
from collections import deque
from collections.abc import Callable

import numpy as np

from kinectgait.capture.stream.feed import Unplugged
from kinectgait.core.arrays import Floats
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import INDEX, SIDES
from kinectgait.live.capture import MAX_CAPTURE_S, STOPPED, TOO_LONG, UNPLUGGED, Capture
from kinectgait.live.station import Station, View
from kinectgait.tracking.interface import PreviewPose

GONE_S = 1.0  # a walker passes behind somebody in less
STILL_S = 1.5
MEDIAN_S = 0.3  # of poses, to outvote a stray one
STIR_M = 0.08  # of the trunk; within STILL_S, that is half the pace of a very slow shuffle
STIR_SHARE = 0.05  # of the body's size in the picture, for an ankle: it shows a turn on the spot
TRUNK = [INDEX[f"{part}_{side}"] for part in ("hip", "shoulder") for side in SIDES]
ANKLES = [INDEX[f"ankle_{side}"] for side in SIDES]


class Activity:
    def __init__(self) -> None:
        self._recent: deque[tuple[float, Floats]] = deque()
        self._rest: Floats | None = None
        self._seen_s = self._stirred_s = -math.inf

    def update(self, time_s: float, pose: PreviewPose) -> bool:
        """Whether, at the frame of `time_s`, somebody has just come into view or has lately moved."""
        if time_s - self._seen_s > GONE_S:
            self._rest = None
        if pose.pixels is not None and pose.time_s > self._seen_s:
            self._see(pose, pose.pixels)
        return time_s - self._seen_s <= GONE_S and time_s - self._stirred_s <= STILL_S

    def _see(self, pose: PreviewPose, pixels: Floats) -> None:
        self._seen_s = pose.time_s
        trunk_m = np.full(2, np.nan) if pose.position_m is None else pose.position_m[TRUNK, :2].mean(0)
        # Ankles go in as their midpoint and their distance, which a swap of left and right leaves alone.
        first, second = pixels[ANKLES]
        self._recent.append((self._seen_s, np.array([trunk_m, (first + second) / 2, abs(first - second)])))
        while self._seen_s - self._recent[0][0] > MEDIAN_S:
            self._recent.popleft()
        now = np.median([places for _, places in self._recent], 0)
        stir_px = STIR_SHARE * np.max(np.fmax.reduce(pixels) - np.fmin.reduce(pixels))
        limits = (STIR_M, stir_px, 2 * stir_px)
        if self._rest is None or (np.linalg.norm(now - self._rest, axis=1) > limits).any():
            self._rest, self._stirred_s = now, self._seen_s
        self._rest = np.where(np.isnan(self._rest), now, self._rest)


# A walk is noticed a moment after it starts, so what was seen before is dropped only this often.
MAX_IDLE_S = 6.0


class Walks:
    def __init__(self, station: Station, hand_over: Callable[[Capture], None]) -> None:
        self.under_way = False
        self._station, self._hand_over = station, hand_over
        self._activity = Activity()

    def run(self, should_stop: Callable[[], bool]) -> None:
        """Until `should_stop()` or the replay's end. Whatever ends it, the walk under way is handed over."""
        try:
            for view in self._station.views():
                if isinstance(view, Unplugged):
                    self._cut(UNPLUGGED)
                elif view:
                    self._follow(view)
                if should_stop():
                    return
            self._cut(None)
        finally:
            self._cut(STOPPED)

    def _follow(self, view: View) -> None:
        if self._activity.update(view.frame.time_s, view.pose):
            self.under_way = True
            if self._station.held_s > MAX_CAPTURE_S:
                self._cut(TOO_LONG)
        elif self.under_way or self._station.held_s > MAX_IDLE_S:
            self._cut(None)

    def _cut(self, ending: Notice | None) -> None:
        capture = self._station.take(ending)
        if self.under_way:
            self._hand_over(capture)
        self.under_way = False
