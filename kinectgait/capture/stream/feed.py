"""A camera read in a thread of its own, which never waits for its reader and reconnects by itself."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from kinectgait.capture.device import Device, UnpluggedError
from kinectgait.capture.frames import Frame
from kinectgait.capture.stream.choice import Opener
from kinectgait.core.errors import InputError
from kinectgait.core.notice import Notice

Item = TypeVar("Item")

MAX_FRAMES = 20
CATCH_UP_S = 3.0  # the backlog shrinks over this long; all at once, it would leave a gap
FRESH_FRAMES = 2


class Backlog(Generic[Item]):
    """A short stall loses nothing. For a reader that stays behind, frames are thinned out evenly."""

    def __init__(self) -> None:
        self._waiting: list[tuple[float, Item]] = []
        self._taken_s = -math.inf
        self._level_s = 0.0  # when the reader last had nothing waiting

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def put(self, item: Item, clock_s: float) -> None:
        if not self._waiting:
            self._level_s = clock_s
        self._waiting.append((clock_s, item))
        most = MAX_FRAMES * (1 - (clock_s - self._level_s) / CATCH_UP_S)
        while len(self._waiting) > max(most, FRESH_FRAMES):
            self._thin()

    def take(self) -> Item | None:
        if not self._waiting:
            return None
        self._taken_s, item = self._waiting.pop(0)
        return item

    def _thin(self) -> None:
        """Drop the frame that leaves the shortest gap, since a footfall can hide in a long one."""
        clocks_s = [self._taken_s, *(clock_s for clock_s, _ in self._waiting)]
        del self._waiting[min(range(len(self._waiting) - 1), key=lambda i: clocks_s[i + 2] - clocks_s[i])]


POLL_S = 0.1
RETRY_S = 1.0
MAX_CLOSE_S = 5.0  # a driver that hangs must not keep results from being saved


@dataclass(frozen=True)
class Arrival:
    frame: Frame  # its time counts from the first frame received
    clock_s: float  # by `time.perf_counter`


@dataclass(frozen=True)
class Unplugged:
    reason: str


class Feed:
    """A `Source` in real time. Making it opens the camera; frames flow after `start`."""

    duration_s = None

    def __init__(self, opener: Opener) -> None:
        self.received = 0
        self.unplugged: Unplugged | None = None
        self._opener = opener
        self._tap: Callable[[Frame], None] | None = None
        self._queue: Backlog[Arrival | Unplugged] = Backlog()
        self._changed = threading.Condition()
        self._started, self._stopped = threading.Event(), threading.Event()
        self._ended: Future[None] = Future()
        self._latest: Arrival | None = None
        opened: Future[Device] = Future()
        self._thread = threading.Thread(target=self._run, args=(opened,), name="camera", daemon=True)
        self._thread.start()
        self._first = opened.result()
        self.setup, self.rate_hz = self._first.setup, self._first.rate_hz
        self.rig = self.setup.rig() if self.setup else None
        self.name = self._first.name + (f", trusted to {self.rig.range_m:.1f} m" if self.rig else "")

    @property
    def notices(self) -> tuple[Notice, ...]:
        return self._first.notices

    def start(self, tap: Callable[[Frame], None] | None = None) -> None:
        """`tap` gets every frame, dropped ones too. It runs in the camera's thread, so must not wait."""
        self._tap = tap
        self._started.set()

    def events(self) -> Iterator[Arrival | Unplugged | None]:
        """Until the replay ends or `close`; None whenever nothing came for a moment."""
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._queue or self._ended.done(), POLL_S)
                event = self._queue.take()
                if event is None and self._ended.done():
                    return self._ended.result()  # raises what ended the camera's thread
            yield event

    def frames(self) -> Iterator[Frame]:
        return (event.frame for event in self.events() if isinstance(event, Arrival))

    def close(self) -> None:
        self._stopped.set()
        self._started.set()
        self._thread.join(MAX_CLOSE_S)

    def _run(self, opened: "Future[Device]") -> None:
        try:
            opened.set_result(self._opener())
            device: Device | None = opened.result()
            self._started.wait()
            while device and self._stream(device):
                device = self._reconnect()
            self._ended.set_result(None)
        except Exception as error:
            (self._ended if opened.done() else opened).set_exception(error)
        with self._changed:
            self._changed.notify_all()

    def _stream(self, device: Device) -> bool:
        """Deliver its frames and close it. True if it was unplugged."""
        offset_s = None
        with closing(device), suppress(EOFError):
            try:
                while not self._stopped.is_set():
                    if frame := device.read():
                        offset_s = self._resume_s() - frame.time_s if offset_s is None else offset_s
                        self._deliver(replace(frame, time_s=frame.time_s + offset_s))
            except UnpluggedError as error:
                self.unplugged = Unplugged(str(error))
                self._put(self.unplugged)
                return True
        return False

    def _resume_s(self) -> float:
        """The time of a connection's first frame: a camera's own clock starts again when it is opened."""
        return self._latest.frame.time_s + time.perf_counter() - self._latest.clock_s if self._latest else 0.0

    def _deliver(self, frame: Frame) -> None:
        self.received += 1
        self.unplugged = None
        self._latest = Arrival(frame, time.perf_counter())
        if self._tap:
            self._tap(frame)
        self._put(self._latest)

    def _put(self, event: Arrival | Unplugged) -> None:
        with self._changed:
            self._queue.put(event, time.perf_counter())
            self._changed.notify_all()

    def _reconnect(self) -> Device | None:
        while not self._stopped.wait(RETRY_S):
            with suppress(InputError):
                device = self._opener()
                if device.setup == self.setup:
                    return device
                device.close()
                self.unplugged = Unplugged("This is another camera. Plug the first back in, or start again.")
        return None
