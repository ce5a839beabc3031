"""The job that runs the camera: first to aim it, then to record one test."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

from kinectgait.analysis.options import Options
from kinectgait.capture.stream.choice import CameraChoice
from kinectgait.capture.stream.feed import Feed
from kinectgait.capture.stream.recorder import Recorder
from kinectgait.clinic.records.recordings import About
from kinectgait.clinic.visit.attempts import Taken
from kinectgait.clinic.visit.recordings import Reader
from kinectgait.core.errors import InputError
from kinectgait.core.skeleton import Skeleton
from kinectgait.core.worker import Link
from kinectgait.live.board import camera_alerts
from kinectgait.live.single import capture_one
from kinectgait.live.station import Station, open_station
from kinectgait.report.drawing import draw_skeleton
from kinectgait.web.shelf import FOOTAGE
from kinectgait.web.work.files import add_reel
from kinectgait.web.work.reel import jpeg, picture_of, shrunk
from kinectgait.web.work.status import Phase, Status

SHOWN_EVERY_S = 0.125
SHOWN_AT_LEAST_S = 0.5  # while tracking is behind, and needs the processor more than the picture does
FORGET_AFTER_S = 20.0  # what the tracker sees while the camera is aimed is of no use
NOBODY = "Nobody is in the picture yet."


def film(link: Link, folder: Path, camera: CameraChoice, options: Options) -> Taken:
    """A replay goes round while it is aimed, and plays from its beginning at Start."""
    opener, footage = camera.opener(), folder / f"{FOOTAGE}.mkv"
    while True:
        with closing(Feed(opener)) as feed, open_station(feed, options) as station:
            feed.start()
            if not link.started.is_set() and (not _aim(link, station) or camera.replay):
                continue
            return _record(link, station, footage, options)


def _aim(link: Link, station: Station) -> bool:
    """Whether Start was pressed before the pictures ended."""
    with showing(link, station, "framing"):
        for _ in station.views():
            if link.started.is_set():
                station.take()
                return True
            if station.held_s > FORGET_AFTER_S:
                station.take()
    if station.view is None:
        raise InputError("The camera gave no picture. Run `kinectgait doctor` to see why.")
    return False


def _record(link: Link, station: Station, footage: Path, options: Options) -> Taken:
    feed, first_s = station.feed, None
    recorder = Recorder(footage, feed.setup, feed.rate_hz)

    def on_view() -> None:
        nonlocal first_s
        if view := station.view:
            first_s = view.frame.time_s if first_s is None else first_s
            recorder.offer(replace(view.frame, time_s=view.frame.time_s - first_s))

    with closing(recorder), showing(link, station, "recording"):
        capture = capture_one(station, link.stopped.is_set, on_view)
    feed.close()
    link.tell(Status("measuring", "Measuring"))
    skeleton = _from_zero(capture.solve(), first_s or 0.0)
    if recorder.written and not recorder.failure:
        add_reel(link, footage.parent, footage, skeleton)
    return Reader(options).tracked(skeleton, About(name=feed.name))


def _from_zero(skeleton: Skeleton, start_s: float) -> Skeleton:
    """With its times counted from Start, like the footage's."""
    people = tuple(replace(person, time_s=person.time_s - start_s) for person in skeleton.people)
    return replace(skeleton, time_s=skeleton.time_s - start_s, people=people)


@contextmanager
def showing(link: Link, station: Station, phase: Phase) -> Iterator[None]:
    """Send the latest picture from a thread of its own, so that tracking never waits for a page."""
    over = threading.Event()
    thread = threading.Thread(target=_show, args=(link, station, phase, over.wait), daemon=True)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()


def _show(link: Link, station: Station, phase: Phase, is_over: Callable[[float], bool]) -> None:
    shown_s = 0.0
    while not is_over(SHOWN_EVERY_S):
        if station.tally.behind and time.monotonic() - shown_s < SHOWN_AT_LEAST_S:
            continue
        view, shown_s = station.view, time.monotonic()
        image = picture_of(view.frame, view.has_colour) if view else None
        if view is None or image is None:
            continue
        image, scale = shrunk(image)
        advice = tuple(camera_alerts(station))
        if view.pose.pixels is not None:
            draw_skeleton(image, view.pose.pixels * scale)
        elif not view.trail:
            advice += (NOBODY,)
        link.tell(Status(phase, station.feed.name, None, advice, station.held_s, jpeg(image)))
