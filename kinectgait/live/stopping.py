"""Ctrl-C as a request to stop, so that what is under way can be saved."""

import ctypes
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache

from kinectgait.core.worker import STOP_SIGNALS

PATIENCE = 5  # requests; someone who asks this often would rather lose a walk than wait
CONSOLE_CLOSED = 2  # Windows' CTRL_CLOSE_EVENT; logging off and shutting down have higher numbers
CLOSING_S = 30.0  # longer than Windows waits


@dataclass(eq=False)
class Stop:
    """Not a `threading.Event`, whose lock a signal handler could wait on for ever."""

    requested: bool = False

    def request(self) -> None:
        self.requested = True


_listening: list[Stop] = []


def on_console_event(event: int) -> bool:
    """Windows ends the process as soon as this returns, or after about 5 s. Until then, work can be saved."""
    if event < CONSOLE_CLOSED or not _listening:
        return False
    for stop in _listening.copy():
        stop.request()
    time.sleep(CLOSING_S)
    return True


@cache
def _watch_console() -> object:
    """The cache keeps the handler alive. It is never removed, since that would wait for it to return."""
    handler = None
    if sys.platform == "win32":
        handler = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(on_console_event)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
    return handler


@contextmanager
def stop_requests() -> Iterator[Stop]:
    """A `Stop` that signals request. Only the main thread can receive them."""
    stop, requests = Stop(), 0

    def on_signal(*_: object) -> None:
        nonlocal requests
        requests += 1
        stop.request()
        if requests >= PATIENCE:
            raise KeyboardInterrupt

    in_main = threading.current_thread() is threading.main_thread()
    # Under nohup a closed terminal is meant to be ignored.
    handled = [s for s in STOP_SIGNALS if s.name != "SIGHUP" or signal.getsignal(s) != signal.SIG_IGN]
    before = {number: signal.signal(number, on_signal) for number in handled} if in_main else {}
    _watch_console()  # after the signals, because the handler that was added last is asked first
    _listening.append(stop)
    try:
        yield stop
    finally:
        _listening.remove(stop)
        for number, handler in before.items():
            signal.signal(number, handler)
