"""A live session: tracking in one thread, saving in another, and the displays in the caller's.

A display can stall, as when a window is dragged or the terminal is paused; it then costs no frame.
"""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from kinectgait.capture.stream.recorder import Recorder
from kinectgait.core.errors import InputError, KinectGaitError, NoWalkError
from kinectgait.live.board import Board, Phase, camera_alerts, floor_text, frames_text, is_ready
from kinectgait.live.displays import Displays
from kinectgait.live.log import Log
from kinectgait.live.preview import Preview
from kinectgait.live.saver import Saved, Saver
from kinectgait.live.single import capture_one
from kinectgait.live.station import Station, View
from kinectgait.live.stopping import Stop
from kinectgait.live.walks import Walks
from kinectgait.tracking.interface import PreviewPose

MAX_DISPLAY_SHARE = 0.3  # of the time: on a slow or busy computer the displays give way to tracking
MAX_DISPLAY_PAUSE_S = 0.5
LOG_EVERY_S = 30.0


class Session:
    def __init__(
        self, station: Station, saver: Saver, log: Log, stop: Stop, recorder: Recorder | None, *, test: bool
    ) -> None:
        self._station, self._saver, self._log, self._stop = station, saver, log, stop
        self._recorder = recorder
        self._walks = None if test else Walks(station, saver.submit)
        self._preview = Preview()
        self._previewed: PreviewPose | None = None
        self._was_under_way = False
        self._failure: KinectGaitError | None = None
        self._logged_s = time.monotonic()

    def run(self, displays: Displays) -> None:
        """Until the stop or the replay's end, and then until all is saved. Raises what cost a result."""
        with ThreadPoolExecutor(1, "tracking") as pool:
            tracking = pool.submit(self._track)
            try:
                while not tracking.done() or self._saver.busy:
                    _paced(lambda: self._tick(displays, tracking.done()), displays.interval_s)
            finally:
                self._stop.request()
                pool.shutdown()
                self._saver.close()
                self._collect()  # any are left only if a display failed
                self._write_log()
        tracking.result()
        if failure := self._saver.failure or self._failure:
            raise failure

    def _track(self) -> None:
        feed = self._station.feed
        feed.start(self._recorder.offer if self._recorder else None)
        try:
            if self._walks:
                self._walks.run(self._should_stop)
            else:
                self._saver.submit(capture_one(self._station, self._should_stop))
        finally:
            feed.close()

    def _should_stop(self) -> bool:
        return self._stop.requested or self._saver.failure is not None

    def _tick(self, displays: Displays, ended: bool) -> None:
        outcomes = self._collect()
        if outcomes or time.monotonic() - self._logged_s > LOG_EVERY_S:
            self._write_log()
        for outcome in outcomes:
            displays.announce(outcome)
        displays.show(self._board(ended))

    def _collect(self) -> Sequence[Saved | KinectGaitError]:
        """The outcomes that are news. Most movement in a corridor is no walk, and no failure."""
        news: list[Saved | KinectGaitError] = []
        for outcome in self._saver.finished():
            if isinstance(outcome, Saved):
                self._log.passes.append(outcome.written.folder)
                news.append(outcome)
            elif not self._walks:
                self._failure = outcome
            elif not isinstance(outcome, NoWalkError):
                self._failure = outcome
                news.append(outcome)
        return news

    def _write_log(self) -> None:
        self._logged_s = time.monotonic()
        try:
            self._log.write()
        except InputError as error:
            self._saver.give_up(error)
            with suppress(InputError):
                self._log.write()

    def _board(self, ended: bool) -> Board:
        station, view = self._station, self._station.view
        under_way = not ended and (self._walks.under_way if self._walks else True)
        self._update_preview(view, under_way)
        recording = [self._recorder.failure] if self._recorder and self._recorder.failure else []
        return Board(
            phase=self._phase(ended, under_way),
            floor=floor_text(station),
            frames=frames_text(station),
            alerts=(*camera_alerts(station), *recording),
            view=view,
            preview=self._preview,
            walk=self._saver.latest.walk if self._saver.latest else None,
            no_result=None if under_way else self._saver.no_result,
        )

    def _update_preview(self, view: View | None, under_way: bool) -> None:
        if under_way and not self._was_under_way:
            self._preview = Preview()
        self._was_under_way = under_way
        if not (view and under_way and view.pose.pixels is not None):
            self._preview = Preview(footprints=self._preview.footprints)
        elif view.pose is not self._previewed:
            self._preview, self._previewed = self._preview.after(view.trail), view.pose

    def _phase(self, ended: bool, under_way: bool) -> Phase:
        if ended:
            return "measuring" if self._saver.measuring else "stopping"
        if self._station.feed.unplugged:
            return "unplugged"
        if not is_ready(self._station):
            return "waiting"
        if under_way:
            return "walking" if self._walks else "testing"
        return "measuring" if self._saver.measuring else "ready"


def _paced(work: Callable[[], None], interval_s: float) -> None:
    began_s = time.monotonic()
    work()
    took_s = time.monotonic() - began_s
    time.sleep(max(interval_s - took_s, min(took_s / MAX_DISPLAY_SHARE - took_s, MAX_DISPLAY_PAUSE_S)))
