"""A job's own side: how it tells the server where it stands, and hears Start and Stop."""

import os
import signal
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

from kinectgait.core.errors import DEBUG_VARIABLE, explain

Phase = Literal["waiting", "opening", "framing", "recording", "measuring", "done", "failed"]


@dataclass(frozen=True)
class Status:
    phase: Phase
    text: str = ""
    share: float | None = None  # of the work that is done, where that is known
    advice: tuple[str, ...] = ()  # what is amiss in the picture
    elapsed_s: float = 0.0
    jpeg: bytes | None = None
    next_page: str | None = None


class Link:
    def __init__(self, send: Callable[[object], None]) -> None:
        self.started, self.stopped = threading.Event(), threading.Event()
        self._send, self._lock = send, threading.Lock()

    def tell(self, message: object) -> None:
        with self._lock:
            self._send(message)


def run(pipe: Any, work: Callable[..., object], arguments: tuple[object, ...]) -> None:
    """The whole life of a job's process. Its last message is the result, or a failed `Status`."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends its jobs
    if not os.environ.get(DEBUG_VARIABLE):
        warnings.simplefilter("ignore")
    link = Link(pipe.send)
    threading.Thread(target=_listen, args=(pipe, link), daemon=True).start()
    try:
        link.tell(work(link, *arguments))
    except Exception as error:
        with suppress(OSError):
            link.tell(Status("failed", explain(error)))


def _listen(pipe: Any, link: Link) -> None:
    with suppress(EOFError, OSError):
        while True:
            {"start": link.started, "stop": link.stopped}[pipe.recv()].set()
    os._exit(1)  # the server is gone: let go of the camera
