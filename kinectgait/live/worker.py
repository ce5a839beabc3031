"""A child process for slow work, whose Python would otherwise hold the interpreter against tracking.

Not `multiprocessing`: this child outlives Ctrl-C and a closed terminal, ends when its parent does, and
needs no guard in the script that starts it.
"""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from kinectgait.core.errors import DEBUG_VARIABLE, KinectGaitError, explain
from kinectgait.live.stopping import STOP_SIGNALS

Result = TypeVar("Result")

START = "import sys; sys.path[:] = sys.argv[1:]; from kinectgait.live.worker import serve; serve()"
NICENESS = 5
# On Windows: no share in the console's Ctrl-C, and a lower priority.
CREATION_FLAGS = sum(getattr(subprocess, n, 0) for n in ("CREATE_NO_WINDOW", "BELOW_NORMAL_PRIORITY_CLASS"))


class Worker:
    """For one thread at a time."""

    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None

    def call(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """Run it in the child; in a new one, if that died. Whatever fails is a `KinectGaitError`."""
        for _ in range(2):
            try:
                error, result = self._exchange(function, arguments)
            except (OSError, EOFError, pickle.UnpicklingError):
                self.close()
                continue
            if error:
                raise error
            return result
        raise KinectGaitError(
            "The analysis was killed twice, perhaps for want of memory. Close other programs."
        )

    def give_way(self) -> None:
        """From now on, other work comes first."""
        if sys.platform != "win32":
            self.call(os.nice, NICENESS)

    def close(self) -> None:
        child, self._child = self._child, None
        if child:
            with suppress(OSError), child:
                child.kill()

    def _exchange(self, function: Callable[..., Result], arguments: tuple[Any, ...]) -> tuple[Any, Result]:
        request = pickle.dumps((function, arguments), pickle.HIGHEST_PROTOCOL)
        child = self._child = self._child or subprocess.Popen(
            [sys.executable, "-c", START, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if os.environ.get(DEBUG_VARIABLE) else subprocess.DEVNULL,
            creationflags=CREATION_FLAGS,
        )
        assert child.stdin and child.stdout
        child.stdin.write(request)
        child.stdin.flush()
        return pickle.load(child.stdout)


def serve() -> None:
    """The child's side: answer each call on standard input, until the parent closes it."""
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    with os.fdopen(os.dup(sys.stdout.fileno()), "wb") as answers, suppress(EOFError, BrokenPipeError):
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a library that prints must not garble an answer
        while True:
            answers.write(_answer(*pickle.load(sys.stdin.buffer)))
            answers.flush()


def _answer(function: Callable[..., Any], arguments: tuple[Any, ...]) -> bytes:
    try:
        return pickle.dumps((None, function(*arguments)), pickle.HIGHEST_PROTOCOL)
    except KinectGaitError as error:
        return pickle.dumps((error, None))
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)
        return pickle.dumps((KinectGaitError(explain(error)), None))
