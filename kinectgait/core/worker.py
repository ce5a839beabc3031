"""A child process that runs functions: slow work then holds up nothing, and a crash ends nothing else.

Not `multiprocessing`, which needs a guard in the script that starts it, and whose children cannot outlive
a closed console on Windows.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
import warnings
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any, TypeVar

from kinectgait.core.errors import DEBUG_VARIABLE, KinectGaitError, explain

Result = TypeVar("Result")

START = "import sys; sys.path[:] = sys.argv[1:]; from kinectgait.core.worker import serve; serve({})"
# Ctrl-C, a shutdown, a closed terminal, and Ctrl-Break on Windows.
STOP_SIGNALS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
]
READY = b"kinectgait: replies follow\n"  # Python's start-up may print before this
NICENESS = 5
# On Windows: no share in the console's Ctrl-C, and a lower priority.
BACKGROUND_FLAGS = sum(getattr(subprocess, n, 0) for n in ("CREATE_NO_WINDOW", "BELOW_NORMAL_PRIORITY_CLASS"))
DIED = "The analysis stopped unexpectedly, perhaps for want of memory. Close other programs, and try again."


class WorkerDiedError(KinectGaitError):
    """The child ended without an answer. After `close`, the next call gets a new one."""


class Worker:
    """The parent's side, for one call at a time. Any thread may `send`.

    The child leaves Ctrl-C to its parent, and ends at once when that does. A `background` child is silent,
    outlives every stop signal, and finishes its call first, so that what it is saving is not lost.
    """

    def __init__(self, *, background: bool = False) -> None:
        self._background = background
        self._child: subprocess.Popen[bytes] | None = None
        self._reader: threading.Thread | None = None
        self._unsent: list[str | bytes] = []
        self._lock = threading.Lock()

    def submit(
        self,
        function: Callable[..., Result],
        *arguments: Any,
        on_message: Callable[[Any], None] | None = None,
    ) -> Future[Result]:
        """Start it in the child. Whatever fails there is a `KinectGaitError`.

        With `on_message`, the function gets a `Link` before its arguments.
        """
        request = pickle.dumps((function, arguments, bool(on_message)), pickle.HIGHEST_PROTOCOL)
        is_new = self._child is None
        child = self._child = self._child or self._start()
        self.send(request)
        answer = Future[Result]()
        reader = threading.Thread(target=_read, args=(child.stdout, is_new, answer, on_message), daemon=True)
        reader.start()
        self._reader = reader
        return answer

    def call(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """Run it in the child and wait; in a new one, if that died."""
        for _ in range(2):
            try:
                return self.submit(function, *arguments).result()
            except (OSError, WorkerDiedError):
                self.close()
        raise KinectGaitError(
            "The analysis was killed twice, perhaps for want of memory. Close other programs."
        )

    def send(self, message: str | bytes) -> None:
        """Send "start" or "stop" to the `Link`, now or when there is a child. Bytes are a pickled call."""
        with self._lock, suppress(OSError):  # the reader reports a death
            self._unsent.append(message)
            if (child := self._child) and child.stdin:
                messages, self._unsent = self._unsent, []
                child.stdin.writelines(map(pickle.dumps, messages))
                child.stdin.flush()

    def give_way(self) -> None:
        """From now on, other work comes first."""
        if sys.platform != "win32":
            self.call(os.nice, NICENESS)

    def close(self) -> None:
        """Kill the child, and wait until it has gone."""
        child, reader, self._child = self._child, self._reader, None
        if child:
            child.kill()
            if reader:
                reader.join()
            with self._lock, suppress(OSError), child:
                child.communicate()  # on Windows the process may be only a launcher, which ends first

    def _start(self) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            [sys.executable, "-c", START.format(self._background), *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if self._background and not os.environ.get(DEBUG_VARIABLE) else None,
            creationflags=BACKGROUND_FLAGS if self._background else 0,
        )


def _read(replies: IO[bytes], is_new: bool, answer: Future[Any], on_message: Callable[[Any], None]) -> None:
    try:
        for line in replies if is_new else ():
            if line.endswith(READY):
                break
        while (reply := pickle.load(replies))[0] == "message":
            on_message(reply[1])
    except Exception:  # a reply that was cut short can raise anything
        if os.environ.get(DEBUG_VARIABLE):
            traceback.print_exc()
        reply = "error", WorkerDiedError(DIED)
    kind, content = reply
    if kind == "error":
        answer.set_exception(content)
    else:
        answer.set_result(content)


class Link:
    """A function's side: how it tells the parent where it stands, and hears Start and Stop."""

    def __init__(self, tell: Callable[[object], None]) -> None:
        self.tell, self.started, self.stopped = tell, threading.Event(), threading.Event()


def serve(background: bool) -> None:
    """The child's whole life: answer each call, until the parent has gone."""
    for number in STOP_SIGNALS if background else [signal.SIGINT]:
        signal.signal(number, signal.SIG_IGN)
    if not os.environ.get(DEBUG_VARIABLE):
        warnings.simplefilter("ignore")
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # on Windows, loading a DLL waits while this is being read
    os.dup2(2, 1)  # a library that prints must not garble a reply
    replies.write(READY)
    calls, lock = SimpleQueue[bytes](), threading.Lock()

    def reply(kind: str, content: object) -> None:
        with lock:
            replies.write(pickle.dumps((kind, content), pickle.HIGHEST_PROTOCOL))
            replies.flush()

    link = Link(lambda message: reply("message", message))
    threading.Thread(target=_listen, args=(requests, calls, link, background), daemon=True).start()
    with suppress(OSError), replies:
        while True:
            _answer(calls, link, reply)


def _answer(calls: SimpleQueue[bytes], link: Link, reply: Callable[[str, object], None]) -> None:
    try:
        function, arguments, linked = pickle.loads(calls.get())
        reply("result", function(link, *arguments) if linked else function(*arguments))
    except KinectGaitError as error:
        reply("error", error)
    except Exception as error:
        if os.environ.get(DEBUG_VARIABLE):
            traceback.print_exc()
        reply("error", KinectGaitError(explain(error)))


def _listen(requests: IO[bytes], calls: SimpleQueue[bytes], link: Link, background: bool) -> None:
    with suppress(Exception):
        while True:
            message = pickle.load(requests)
            if isinstance(message, bytes):
                calls.put(message)
            else:
                {"start": link.started, "stop": link.stopped}[message].set()
            del message  # a call can be large
    if not background:
        os._exit(1)  # left behind, it would hold the camera, or write into the folders of the next run
    calls.put(pickle.dumps((sys.exit, (), False)))
