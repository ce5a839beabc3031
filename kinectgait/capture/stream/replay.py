"""A recording or a video that plays at its own pace, as a camera would deliver it."""

import time
from pathlib import Path

from kinectgait.capture.frames import Frame
from kinectgait.capture.mkv.header import Setup
from kinectgait.capture.mkv.reader import Recording
from kinectgait.capture.open import open_recording
from kinectgait.core.notice import Notice

MAX_WAIT_S = 0.2  # so that a long gap in the file does not delay Ctrl-C


class Replay:
    def __init__(self, path: Path) -> None:
        self._source = open_recording(path)
        self.name = f"replay of {path.name}" + ("" if self._source.rig else " (plain video, no depth)")
        self.rate_hz, rig = self._source.rate_hz, self._source.rig
        own = Setup.of_rig(rig, self.rate_hz) if rig else None
        self.setup = self._source.setup if isinstance(self._source, Recording) else own
        self._frames = self._source.frames()
        self._next: Frame | None = None
        self._began_s: float | None = None

    @property
    def notices(self) -> tuple[Notice, ...]:
        return self._source.notices

    def read(self) -> Frame | None:
        self._next = self._next or next(self._frames, None)
        if self._next is None:
            raise EOFError
        self._began_s = self._began_s or time.perf_counter()
        wait_s = self._began_s + self._next.time_s - time.perf_counter()
        time.sleep(min(max(wait_s, 0), MAX_WAIT_S))
        if wait_s > MAX_WAIT_S:
            return None
        frame, self._next = self._next, None
        return frame

    def close(self) -> None:
        self._source.close()
