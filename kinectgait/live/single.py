"""One capture from the camera, from now until told to stop."""

from collections.abc import Callable
from contextlib import closing

from kinectgait.analysis.options import Options
from kinectgait.capture.stream.choice import CameraChoice
from kinectgait.capture.stream.feed import Feed, Unplugged
from kinectgait.core.skeleton import Skeleton
from kinectgait.live.board import camera_alerts, floor_text
from kinectgait.live.capture import MAX_CAPTURE_S, TOO_LONG, UNPLUGGED, Capture
from kinectgait.live.dashboard import Announcer
from kinectgait.live.station import Station, open_station
from kinectgait.live.stopping import stop_requests


def capture_skeleton(
    camera: CameraChoice, options: Options, should_stop: Callable[[], bool], on_start: Callable[[str], None]
) -> Skeleton:
    """Open the camera, track until `should_stop()` or Ctrl-C, and solve it. What is amiss is printed.

    `on_start` gets the camera's name once its pictures come. Raises `InputError` if there is no camera, and
    `NoWalkError` if nobody was seen.
    """
    announcer = Announcer()
    with (
        closing(Feed(camera.opener())) as feed,
        open_station(feed, options) as station,
        stop_requests() as stop,
    ):

        def on_view() -> None:
            announcer.say(floor_text(station), camera_alerts(station))
            if station.tally.tracked == 1:
                on_start(feed.name)

        feed.start()
        capture = capture_one(station, lambda: stop.requested or should_stop(), on_view)
    return capture.solve()


def capture_one(
    station: Station, should_stop: Callable[[], bool], on_view: Callable[[], None] = lambda: None
) -> Capture:
    """Track until `should_stop()`, the replay's end, an unplugged camera or `MAX_CAPTURE_S`."""
    for view in station.views():
        if isinstance(view, Unplugged):
            return station.take(UNPLUGGED)
        if view:
            on_view()
        if station.held_s > MAX_CAPTURE_S:
            return station.take(TOO_LONG)
        if should_stop():
            break
    return station.take()
