"""`live` from start to end: open everything, run the session, and say what came of it."""

from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path

from kinectgait.analysis.inputs import unused_options
from kinectgait.analysis.options import Options
from kinectgait.capture.stream.choice import CameraChoice
from kinectgait.capture.stream.feed import Feed
from kinectgait.capture.stream.recorder import Recorder
from kinectgait.core.display import why_no_window
from kinectgait.core.worker import Worker
from kinectgait.live.board import frames_text
from kinectgait.live.displays import Displays, PrintAnalysis
from kinectgait.live.folder import SessionFolder, unused
from kinectgait.live.log import Log
from kinectgait.live.record import announce_camera, report_recording
from kinectgait.live.saver import Saver
from kinectgait.live.session import Session
from kinectgait.live.station import open_station
from kinectgait.live.stopping import stop_requests
from kinectgait.report.measures import counted
from kinectgait.report.terminal import print_lines, print_notices

RECORDING_NAME = "recording.mkv"


def run_live(
    camera: CameraChoice,
    out: Path,
    options: Options,
    print_analysis: PrintAnalysis,
    *,
    window: bool,
    record: bool,
) -> None:
    with ExitStack() as stack:
        stop = stack.enter_context(stop_requests())
        feed = stack.enter_context(closing(Feed(camera.opener())))
        announce_camera(camera, feed)
        print_notices(unused_options(options, "footage", "depth" if feed.rig else "video"))
        folder = stack.enter_context(closing(SessionFolder(out)))
        worker = stack.enter_context(closing(Worker(background=True)))
        saver = stack.enter_context(closing(Saver(folder, options, worker)))
        station = stack.enter_context(open_station(feed, options))
        no_window = why_no_window() if window else None
        print_lines(_advice(feed, options, no_window), "yellow")
        saver.get_ready(station.take())
        print_lines(
            [f"Saving to {out}. Press Ctrl-C " + ("when the test is over." if options.test else "to stop.")]
        )
        recorder = Recorder(unused(out / RECORDING_NAME), feed.setup, feed.rate_hz) if record else None
        if recorder:
            stack.callback(recorder.close)
        log = Log(out, station, recorder.path if recorder else None)
        with closing(Displays(stop, print_analysis, window=window and not no_window)) as displays:
            Session(station, saver, log, stop, recorder, test=bool(options.test)).run(displays)
    print_lines([f"{counted(len(log.passes), 'pass', 'passes')} saved in {out}; {frames_text(station)}."])
    if saver.no_result and not log.passes:
        print_lines([saver.no_result], "yellow")
    if recorder:
        report_recording(recorder)


def _advice(feed: Feed, options: Options, no_window: str | None) -> Iterator[str]:
    if no_window:
        yield f"Going on without a window. {no_window}"
    if not (feed.rig or options.height_m or options.site):
        yield "Without depth, lengths and speeds need --height or --site. Times need neither."
