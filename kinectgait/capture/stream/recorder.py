"""Recording a live camera without ever making it wait."""

import queue
import shutil
import threading
from contextlib import closing, suppress
from pathlib import Path

from kinectgait.capture.frames import Frame
from kinectgait.capture.mkv.header import Setup
from kinectgait.capture.mkv.writer import MkvWriter
from kinectgait.capture.timeline import MAX_DURATION_S, Timeline
from kinectgait.capture.video.writer import PlainWriter
from kinectgait.core.errors import InputError, explain
from kinectgait.core.notice import Notice

QUEUE_FRAMES = 60  # two seconds of a stalling disk; beyond that, frames are dropped and memory stays flat
MIN_FREE_BYTES = 100_000_000  # left for results, and for the rest of the computer


class Recorder:
    """Writes in a thread of its own. After a `failure` it takes no more, and the file stays readable."""

    def __init__(self, path: Path, setup: Setup | None, rate_hz: float, seconds: float | None = None) -> None:
        self.path = path
        self.complete = False  # it has been offered its `seconds`
        self.duration_s = 0.0
        self.failure: str | None = None
        self._seconds = seconds
        self._timeline = Timeline(rate_hz)
        self._writer = MkvWriter(path, setup) if setup else PlainWriter(path, rate_hz)
        self._queue: queue.SimpleQueue[Frame | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._run, name="recorder", daemon=True)
        self._thread.start()

    @property
    def written(self) -> int:
        return self._timeline.frames

    @property
    def notices(self) -> tuple[Notice, ...]:
        """Of frames that are not in the file, whether the camera or the disk lost them."""
        return self._timeline.notices

    def offer(self, frame: Frame) -> None:
        self.complete = self._seconds is not None and frame.time_s >= self._seconds
        if not (self.failure or self.complete) and self._queue.qsize() < QUEUE_FRAMES:
            self._queue.put(frame)

    def close(self) -> None:
        self._queue.put(None)
        self._thread.join()
        if not self.written:
            with suppress(OSError):
                self.path.unlink()

    def _run(self) -> None:
        try:
            with closing(self._writer):
                while frame := self._queue.get():
                    self._check_limits(frame)
                    self._writer.write(frame)
                    self._timeline.place(frame.time_s)
                    self.duration_s = frame.time_s
        except Exception as error:
            self.failure = f"The recording stopped after {self.duration_s:.1f} s. {explain(error)}"

    def _check_limits(self, frame: Frame) -> None:
        if frame.to_world is not None:
            raise InputError("An .mkv cannot hold where a carried phone was. Keep the phone's own recording.")
        if frame.time_s >= MAX_DURATION_S - 1:
            raise InputError(f"One file holds {MAX_DURATION_S // 3600} hours at most. Start another.")
        if shutil.disk_usage(self.path.parent).free < MIN_FREE_BYTES:
            raise InputError(f"The disk of {self.path} is full. Make room, or record to another disk.")
