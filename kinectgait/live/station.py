"""A camera and its tracker: the one loop behind everything live, and how well it keeps up."""

import math
import time
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass

import numpy as np

from kinectgait.analysis.footage import tracker_settings
from kinectgait.analysis.options import Options
from kinectgait.calibration.site import read_site
from kinectgait.capture.frames import Frame
from kinectgait.capture.stream.feed import Arrival, Feed, Unplugged
from kinectgait.capture.timeline import FRAMES_LOST, Timeline
from kinectgait.core.notice import Notice
from kinectgait.live.capture import Capture
from kinectgait.live.site_watch import SiteWatch
from kinectgait.tracking.interface import PreviewPose
from kinectgait.tracking.tracker import Tracker

MAX_LATENCY_MS = 60_000
RECENT_S = 3.0
LATE_FRAMES = 1.5


class Latencies:
    """A histogram by the millisecond, rounded up."""

    def __init__(self) -> None:
        self._counts = np.zeros(MAX_LATENCY_MS + 1, np.int64)

    def add(self, latency_s: float) -> None:
        self._counts[min(math.ceil(latency_s * 1000), MAX_LATENCY_MS)] += 1

    @property
    def p95_ms(self) -> int | None:
        reached = np.cumsum(self._counts)
        return int(reached.searchsorted(0.95 * reached[-1])) if reached[-1] else None


class Tally:
    def __init__(self, rate_hz: float) -> None:
        self.tracked = 0
        self.latencies = Latencies()
        self.lost_share = 0.0  # of the last few seconds' frames, in the camera or for want of time
        self.behind = False  # frames were waiting while the latest was tracked
        self._rate_hz = rate_hz
        self._recent_s: deque[float] = deque()

    def count(self, time_s: float, latency_s: float) -> None:
        self.tracked += 1
        self.latencies.add(latency_s)
        self.behind = latency_s * self._rate_hz > LATE_FRAMES
        self._recent_s.append(time_s)
        while len(self._recent_s) > 2 and time_s - self._recent_s[0] > RECENT_S:
            self._recent_s.popleft()
        due = (time_s - self._recent_s[0]) * self._rate_hz + 1
        # A share of the whole period, so that two frames lost at start-up raise no alarm.
        self.lost_share = max(due - len(self._recent_s), 0) / max(due, RECENT_S * self._rate_hz)


TRAIL_S = 4.0  # holds three footfalls of a very slow walk
CUT_OFF_SHOWN_S = 2.0  # long enough to be read


@dataclass(frozen=True, eq=False, kw_only=True)
class View:
    """The state after one frame. It is replaced whole, so any thread may read it."""

    frame: Frame
    has_colour: bool  # as a rule; this frame may lack it
    pose: PreviewPose
    trail: tuple[PreviewPose, ...]  # the last few seconds' poses of somebody, each once
    floor_found: bool
    walkway_m: float | None
    feet_cut_off: bool


class Station:
    def __init__(self, feed: Feed, tracker: Tracker, site: SiteWatch | None = None) -> None:
        self.feed, self.site = feed, site
        self.tally = Tally(feed.rate_hz)
        self.view: View | None = None
        self.held_s = 0.0  # how much the tracker holds
        self._tracker = tracker
        self._timeline: Timeline | None = None
        self._cut_off_s = -math.inf
        if feed.rig:
            feed.rig.depth.ray_table  # noqa: B018 - worked out now, or the first frames would wait for it

    def views(self) -> Iterator[View | Unplugged | None]:
        """Track each frame of a started feed, until it ends. None whenever nothing came for a moment."""
        for event in self.feed.events():
            yield self._track(event) if isinstance(event, Arrival) else event

    def take(self, ending: Notice | None = None) -> Capture:
        """All that was tracked since the last call. `ending` says why it ends too early."""
        # Lost frames are counted where they reach the tracker, which includes those that the source lost.
        notices = [notice for notice in self.feed.notices if notice.code != FRAMES_LOST]
        notices += self._timeline.notices if self._timeline else ()
        notices += self.site.settle() if self.site else ()
        self._timeline, self.held_s = None, 0.0
        walkway = self.site.walkway if self.site else None
        return Capture(self._tracker.take(), (*notices, *filter(None, [ending])), walkway)

    def _track(self, arrival: Arrival) -> View:
        frame = arrival.frame
        pose = self._tracker.push(frame)
        if pose.feet_cut_off:
            self._cut_off_s = frame.time_s
        self.view = View(
            frame=frame,
            has_colour=self.feed.rig is None or self.feed.rig.colour is not None,
            pose=pose,
            trail=_extended(self.view.trail if self.view else (), pose, frame.time_s),
            floor_found=self._tracker.camera is not None,
            walkway_m=self._tracker.walkway_m,
            feet_cut_off=frame.time_s - self._cut_off_s < CUT_OFF_SHOWN_S,
        )
        self.tally.count(frame.time_s, time.perf_counter() - arrival.clock_s)
        self._timeline = self._timeline or Timeline(self.feed.rate_hz, frame.time_s)
        self.held_s = self._timeline.place(frame.time_s) - self._timeline.start_s
        if self.site:
            self.site.offer(frame, somebody_in_view=pose.pixels is not None)
        return self.view


@contextmanager
def open_station(feed: Feed, options: Options) -> Iterator[Station]:
    site = read_site(options.site) if options.site else None
    with ExitStack() as stack:
        tracker = stack.enter_context(closing(Tracker(feed.rig, tracker_settings(options, site))))
        watch = stack.enter_context(closing(SiteWatch(site, feed.rig))) if site else None
        yield Station(feed, tracker, watch)


def _extended(trail: tuple[PreviewPose, ...], pose: PreviewPose, now_s: float) -> tuple[PreviewPose, ...]:
    if pose.pixels is not None and (not trail or pose.time_s > trail[-1].time_s):
        trail = (*trail, pose)
    return tuple(one for one in trail if now_s - one.time_s <= TRAIL_S)
