"""Workers on a Dask cluster that shares our storage."""

import logging
import time
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from kinectgait.analysis.batch.task import CRASHED, Outcome, Task
from kinectgait.analysis.batch.work import work
from kinectgait.core.errors import InputError

CONNECT_S = 8
NO_WORKER_S = 60.0  # long enough for a nanny to restart one
LOOK_S = 2.0  # between two looks at the cluster, while no result comes
TASKS_PER_THREAD = 3  # submitted ahead; the rest wait here, so the scheduler's memory stays small


def run_on_cluster(tasks: Sequence[Task], address: str) -> Generator[tuple[Task, Outcome], None, None]:
    """Each task's outcome, as it comes. Dask gives a dead worker's tasks to another."""
    with _connect(address) as client:
        waiting, running = deque(tasks), dict[Any, Task]()
        staffed_s = time.monotonic()
        while waiting or running:
            threads = _threads(client, address)
            if threads:
                staffed_s = time.monotonic()
            elif time.monotonic() - staffed_s > NO_WORKER_S:
                raise InputError(f"The scheduler at {address} has no workers. Start some with `dask worker`.")
            while waiting and len(running) < TASKS_PER_THREAD * max(threads, 1):
                task = waiting.popleft()
                running[client.submit(work, task, pure=False)] = task
            for future in _finished(list(running)):
                yield running.pop(future), _outcome(future, address)
                future.release()


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError as error:
        raise InputError(
            '--scheduler needs Dask. Install it with: pip install "kinectgait[cluster]"'
        ) from error
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # it logs tracebacks for what we explain
    try:
        return distributed.Client(address, timeout=CONNECT_S)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, "
            "and give the address that it prints, such as tcp://127.0.0.1:8786."
        ) from error


def _threads(client: Any, address: str) -> int:
    if client.status != "running":
        raise _lost(address)
    try:
        return sum(client.nthreads().values())
    except (OSError, CancelledError) as error:
        raise _lost(address) from error


def _finished(futures: list[Any]) -> list[Any]:
    from distributed import TimeoutError as Timeout
    from distributed import wait

    with suppress(Timeout, CancelledError):
        wait(futures, timeout=LOOK_S, return_when="FIRST_COMPLETED")
    return [future for future in futures if future.done()]


def _outcome(future: Any, address: str) -> Outcome:
    from distributed import KilledWorker

    try:
        return future.result(timeout=NO_WORKER_S)
    except KilledWorker:
        return CRASHED
    except (OSError, CancelledError) as error:
        raise _lost(address) from error
    except Exception as error:  # `work` raises nothing, so the worker could not even start it
        raise InputError(
            f"A worker cannot run kinectgait ({type(error).__name__}). Install this version on each."
        ) from error


def _lost(address: str) -> InputError:
    return InputError(f"The scheduler at {address} was lost. What was done is kept: run the batch again.")
