"""`record`: the camera to a file, with no tracking."""

from contextlib import closing
from pathlib import Path

from kinectgait.capture.stream.choice import CameraChoice
from kinectgait.capture.stream.feed import Arrival, Feed, Unplugged
from kinectgait.capture.stream.recorder import Recorder
from kinectgait.capture.timeline import MAX_DURATION_S
from kinectgait.core.errors import InputError
from kinectgait.live.stopping import stop_requests
from kinectgait.report.terminal import console, print_lines, print_notices


def record_to(path: Path, camera: CameraChoice, seconds: float | None) -> None:
    if path.suffix.lower() != ".mkv":
        raise InputError(f"A recording is an .mkv file, and {path} is not named as one. Add .mkv to it.")
    if seconds is not None and not 0 < seconds <= MAX_DURATION_S:
        raise InputError(f"--seconds cannot be {seconds:g}. Give more than 0, and {MAX_DURATION_S} at most.")
    with stop_requests() as stop, closing(Feed(camera.opener())) as feed:
        announce_camera(camera, feed)
        recorder = Recorder(path, feed.setup, feed.rate_hz, seconds)
        with closing(recorder), closing(feed), console().status("Waiting for the first picture") as status:
            print_lines([f"Recording to {path}. Press Ctrl-C to stop."])
            feed.start(recorder.offer)
            for event in feed.events():
                if isinstance(event, Arrival):
                    status.update(f"{recorder.duration_s:.0f} s, {recorder.written} frames")
                elif isinstance(event, Unplugged):
                    status.update(f"{event.reason} Reconnecting.")
                if stop.requested or recorder.failure or recorder.complete:
                    break
    report_recording(recorder)


def announce_camera(camera: CameraChoice, feed: Feed) -> None:
    print_lines([f"Camera: {feed.name}"], "bold")
    if feed.rig is None and camera == CameraChoice():
        print_lines(
            ["No depth camera was found. If one is plugged in, `kinectgait doctor` says why."], "yellow"
        )


def report_recording(recorder: Recorder) -> None:
    """Say what a closed recorder kept. Raises `InputError` if that is not all that was asked for."""
    if recorder.written:
        print_lines([f"Recorded {recorder.written} frames, {recorder.duration_s:.1f} s, in {recorder.path}"])
        print_notices(recorder.notices)
    if recorder.failure:
        raise InputError(recorder.failure)
    if not recorder.written:
        raise InputError("The camera gave no picture, so nothing was recorded. Run `kinectgait doctor`.")
