"""Noticing through the day that the camera has moved from its calibrated site."""

import math
from concurrent.futures import Future, ThreadPoolExecutor

from kinectgait.calibration.moved import check_site
from kinectgait.calibration.site import Site
from kinectgait.capture.frames import Frame
from kinectgait.core.geometry.camera import Rig
from kinectgait.core.notice import Notice

CHECK_EVERY_S = 10.0


class SiteWatch:
    """Checks in a thread of its own. One thread offers frames; any may read `notices`."""

    def __init__(self, site: Site, rig: Rig | None) -> None:
        self.notices: tuple[Notice, ...] = ()
        self.walkway = site.walkway
        self._site, self._rig = site, rig
        self._pool = ThreadPoolExecutor(1, "site")
        self._check: Future[tuple[Notice, ...]] | None = None
        self._checked_s = -math.inf

    def offer(self, frame: Frame, *, somebody_in_view: bool) -> None:
        """Raises `InputError` once the pictures prove not to suit the site."""
        if self._check and self._check.done():
            self.settle()
        first = math.isinf(self._checked_s)
        due = first or (not somebody_in_view and frame.time_s - self._checked_s >= CHECK_EVERY_S)
        if due and not self._check and self._is_whole(frame):
            self._check = self._pool.submit(check_site, self._site, frame, self._rig)
            self._checked_s = frame.time_s

    def settle(self) -> tuple[Notice, ...]:
        """The notices, after any check that is under way."""
        if self._check:
            self.notices, self._check = self._check.result(), None
        return self.notices

    def close(self) -> None:
        self._pool.shutdown()

    def _is_whole(self, frame: Frame) -> bool:
        if self._rig is None:
            return frame.colour is not None
        return frame.depth_mm is not None and (frame.colour is not None or self._rig.colour is None)
