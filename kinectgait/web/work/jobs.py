"""The server's side of the jobs: one for each test at most, each followed by a thread."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import wait
from contextlib import closing, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kinectgait.clinic.records.pictures import remove
from kinectgait.clinic.rules.catalogue import VisitTest
from kinectgait.core.errors import InputError, explain
from kinectgait.core.worker import Worker
from kinectgait.web.work.status import Status

UNWATCHED_S = 15.0  # a camera that is only being aimed closes when no page has asked for it for this long
MAX_JOBS = 20
AIMING = ("opening", "framing")
OVER = ("done", "failed")
BUSY = "Another recording or analysis is under way. Wait for it to end, or cancel it."


@dataclass(frozen=True)
class Slot:
    """What a recording is for."""

    person_id: str
    number: int  # of the visit; 0 for a walk outside any
    test: VisitTest


@dataclass(frozen=True)
class Task:
    work: Callable[..., Any]  # gets a `Link`, the folder and the arguments, in another process
    arguments: tuple[object, ...]
    folder: Path  # deleted afterwards, unless `save` has taken it
    save: Callable[[Any], str]  # gets the result, and gives the page that shows it
    fail: Callable[[str], None]  # gets the reason why a recording gave nothing to save
    uses_camera: bool = False
    on_no_picture: Callable[[str], None] = lambda reason: None


class Job:
    def __init__(self, task: Task, turn: threading.Semaphore) -> None:
        self.task, self.watched_s = task, time.monotonic()
        self.lost = False  # a recording was made, and gave nothing
        self.status = (
            Status("opening", "Opening the camera")
            if task.uses_camera
            else Status("waiting", "Waiting for another analysis to end")
        )
        self._cancelled, self._worker = threading.Event(), Worker()
        self._thread = threading.Thread(target=self._run, args=(turn,), daemon=True)
        self._thread.start()

    def send(self, command: str) -> None:
        self._worker.send(command)

    def cancel(self) -> None:
        self._cancelled.set()
        if self.status.phase != "waiting":
            self._thread.join(10)

    def _run(self, turn: threading.Semaphore) -> None:
        try:
            with nullcontext() if self.task.uses_camera else turn:
                result = self._result() if not self._cancelled.is_set() else _CANCELLED
            last = result if isinstance(result, Status) else Status("done", next_page=self.task.save(result))
        except Exception as error:
            last = Status("failed", explain(error))
        with suppress(InputError):
            remove(self.task.folder)
        if last.phase == "failed" and self.status.phase == "opening":
            self.task.on_no_picture(last.text)
        elif last.phase == "failed" and self.status.phase not in AIMING:
            self.task.fail(last.text)
            self.lost = True
        self.status = last

    def _result(self) -> Any:
        task = self.task
        if not task.uses_camera:
            self.status = Status("measuring", "Reading the file")
        with closing(self._worker) as worker:
            answer = worker.submit(task.work, task.folder, *task.arguments, on_message=self._note)
            while not (self._cancelled.is_set() or self._is_abandoned()):
                if wait([answer], 0.1).done:
                    return answer.result()
        return _CANCELLED

    def _note(self, status: Status) -> None:
        self.status = status

    def _is_abandoned(self) -> bool:
        return self.status.phase in AIMING and time.monotonic() - self.watched_s > UNWATCHED_S


_CANCELLED = Status("done")


class Jobs:
    def __init__(self) -> None:
        self._jobs: dict[Slot, Job] = {}
        self._lock = threading.RLock()
        self._turn = threading.Semaphore(1)  # one analysis already keeps every core busy

    def get(self, slot: Slot) -> Job | None:
        return self._jobs.get(slot)

    def running(self, person_id: str) -> list[Slot]:
        """What is being recorded or analysed for a person."""
        jobs = list(self._jobs.items())
        return [s for s, job in jobs if s.person_id == person_id and job.status.phase not in (*AIMING, *OVER)]

    def start(self, slot: Slot, task: Task) -> None:
        """A camera that is only being aimed gives way; anything further along does not."""
        with self._lock:
            active = {other: job for other, job in self._jobs.items() if job.status.phase not in OVER}
            rivals = [
                job
                for other, job in active.items()
                if other == slot or (task.uses_camera and job.task.uses_camera)
            ]
            if any(job.status.phase not in AIMING for job in rivals) or len(active) >= MAX_JOBS:
                remove(task.folder)
                raise InputError(BUSY)
            for job in rivals:
                job.cancel()
            self._jobs[slot] = Job(task, self._turn)

    def take_failures(self, person_id: str) -> dict[Slot, str]:
        """Why each recording failed that no page was watching."""
        with self._lock:
            jobs = {s: job for s, job in self._jobs.items() if s.person_id == person_id and job.lost}
            return {s: self._jobs.pop(s).status.text for s, job in jobs.items() if job.status.phase in OVER}

    def forget(self, slot: Slot, job: Job) -> None:
        with self._lock:
            if self._jobs.get(slot) is job:
                del self._jobs[slot]

    def cancel(self, which: Callable[[Slot], bool] = lambda slot: True) -> None:
        with self._lock:
            jobs = [self._jobs.pop(slot) for slot in list(self._jobs) if which(slot)]
        for job in jobs:
            job.cancel()
