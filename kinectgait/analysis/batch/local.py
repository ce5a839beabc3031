"""Workers on this machine.

Each has a pipe of its own and one task at a time. A crash then names its file and touches no other,
where the standard library's pool would fail every task that was under way.
"""

import multiprocessing
import os
import signal
import threading
import warnings
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait

from kinectgait.analysis.batch.task import CRASHED, Outcome, Task
from kinectgait.analysis.batch.work import work

TASKS_PER_WORKER = 100  # a fresh process then gives back whatever a native library has leaked
MAX_DEFAULT_WORKERS = 16  # tracking takes about half a gigabyte in each


def default_workers() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MAX_DEFAULT_WORKERS)


def run_here(tasks: Sequence[Task], workers: int) -> Generator[tuple[Task, Outcome], None, None]:
    """Each task's outcome, as it comes."""
    waiting, busy = deque(tasks), dict[object, _Worker]()
    try:
        while waiting or busy:
            while waiting and len(busy) < workers:
                worker = _Worker()
                busy[worker.pipe] = worker
                worker.give(waiting.popleft())
            for pipe in wait([worker.pipe for worker in busy.values()]):
                worker = busy[pipe]
                task, outcome = worker.task, worker.take()
                if waiting and outcome is not CRASHED and worker.given < TASKS_PER_WORKER:
                    worker.give(waiting.popleft())
                else:
                    busy.pop(pipe).stop()
                yield task, outcome
    finally:
        for worker in busy.values():
            worker.stop()


class _Worker:
    task: Task

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")  # as on Windows; MediaPipe does not survive a fork
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end,), daemon=True)
        self._process.start()
        far_end.close()
        self.given = 0

    def give(self, task: Task) -> None:
        self.task, self.given = task, self.given + 1
        with suppress(OSError):  # `take` finds that it has died
            self.pipe.send(task)

    def take(self) -> Outcome:
        try:
            return self.pipe.recv()
        except (EOFError, OSError):
            return CRASHED

    def stop(self) -> None:
        self._process.kill()  # safe at any moment, since results are written whole or not at all
        self._process.join()
        self.pipe.close()


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    warnings.simplefilter("ignore")
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(work(pipe.recv()))


def _end_with_parent() -> None:
    """A worker left behind would write into the folders of the run that resumes."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
