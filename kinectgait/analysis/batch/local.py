"""Workers on this machine.

Each has a process of its own and one task at a time. A crash then names its file and touches no other,
where the standard library's pool would fail every task that was under way.
"""

import os
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait

from kinectgait.analysis.batch.task import CRASHED, Outcome, Task
from kinectgait.analysis.batch.work import work
from kinectgait.core.worker import Worker, WorkerDiedError

TASKS_PER_WORKER = 100  # a fresh process then gives back whatever a native library has leaked
MAX_DEFAULT_WORKERS = 16  # tracking takes about half a gigabyte in each
WAKE_EVERY_S = 0.2  # on Windows, Ctrl-C does not interrupt a wait


def default_workers() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MAX_DEFAULT_WORKERS)


def run_here(tasks: Sequence[Task], workers: int) -> Generator[tuple[Task, Outcome], None, None]:
    """Each task's outcome, as it comes."""
    waiting, busy = deque(tasks), dict[Future[Outcome], tuple[Worker, Task, int]]()

    def give(worker: Worker, given: int) -> None:
        task = waiting.popleft()
        busy[worker.submit(work, task)] = worker, task, given + 1

    try:
        while waiting or busy:
            while waiting and len(busy) < workers:
                give(Worker(), 0)
            for answer in wait(busy, WAKE_EVERY_S, FIRST_COMPLETED).done:
                worker, task, given = busy[answer]
                outcome = _outcome(answer)
                if waiting and outcome is not CRASHED and given < TASKS_PER_WORKER:
                    give(worker, given)
                else:
                    worker.close()
                del busy[answer]
                yield task, outcome
    finally:
        for worker, _, _ in busy.values():
            worker.close()  # safe at any moment, since results are written whole or not at all


def _outcome(answer: Future[Outcome]) -> Outcome:
    if error := answer.exception():
        return CRASHED if isinstance(error, WorkerDiedError) else Outcome("failed", str(error))
    return answer.result()
