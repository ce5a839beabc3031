"""Measuring and saving captures one after another, while tracking goes on."""

import tempfile
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from kinectgait.analysis.folder import Written
from kinectgait.analysis.options import Options
from kinectgait.analysis.pipeline import Analysis
from kinectgait.core.errors import InputError, KinectGaitError, NoWalkError
from kinectgait.core.files import cannot_write
from kinectgait.core.worker import Worker
from kinectgait.live.capture import Capture, analyse, keep_skeleton, receive, warm_up, write
from kinectgait.live.folder import SessionFolder

Content = TypeVar("Content")
Stored = TypeVar("Stored")

MAX_WAITING = 50  # captures; a computer this far behind would run out of memory before it caught up


@dataclass(frozen=True, eq=False)
class Saved:
    analysis: Analysis
    written: Written


class Saver:
    """One thread may `submit`, and another take the `finished` ones."""

    def __init__(self, folder: SessionFolder, options: Options, worker: Worker) -> None:
        self.latest: Analysis | None = None  # known before its files are written
        self.no_result: str | None = None  # why the last capture gave none
        self.failure: InputError | None = None  # why no more walks should be taken
        self._folder, self._options, self._worker = folder, options, worker
        self._pool = ThreadPoolExecutor(1, "saver")
        self._waiting: deque[Future[Saved]] = deque()
        self._submitted = self._measured = 0
        self._warm = self._pool.submit(worker.call, warm_up, options)

    def get_ready(self, empty: Capture) -> None:
        """Wait until a capture of this kind can be measured at once."""
        self._warm.result()
        self._worker.call(receive, empty)
        self._worker.give_way()

    @property
    def busy(self) -> bool:
        return bool(self._waiting)

    @property
    def measuring(self) -> bool:
        return self._measured < self._submitted

    def submit(self, capture: Capture) -> None:
        self._submitted += 1
        self._waiting.append(self._pool.submit(self._save, capture))
        if len(self._waiting) >= MAX_WAITING:
            self.failure = InputError(
                "This computer measures walks more slowly than they come. Close other programs."
            )

    def finished(self) -> list[Saved | KinectGaitError]:
        """What became of each capture that is done with, in order and once."""
        outcomes: list[Saved | KinectGaitError] = []
        while self._waiting and self._waiting[0].done():
            try:
                outcomes.append(self._waiting.popleft().result())
            except KinectGaitError as error:
                outcomes.append(error)
        return outcomes

    def give_up(self, error: InputError) -> None:
        """The folder cannot be written: ask for no more walks, and make room for those already seen."""
        self.failure = self.failure or error
        self._folder.make_room()

    def close(self) -> None:
        """Waits until all is saved."""
        self._pool.shutdown()

    def _save(self, capture: Capture) -> Saved:
        try:
            analysis = self._measure(capture)
            return Saved(analysis, self._store(write, analysis))
        except NoWalkError:
            raise
        except KinectGaitError as error:
            # A fault of ours in measuring or drawing must not make a patient walk again.
            kept = self._store(keep_skeleton, capture)
            raise KinectGaitError(f"{error} The walk's joints are kept in {kept}.") from error

    def _measure(self, capture: Capture) -> Analysis:
        try:
            analysis = self._worker.call(analyse, capture, self._options)
            self.latest, self.no_result = analysis, None
            return analysis
        except KinectGaitError as error:
            self.no_result = str(error)
            raise
        finally:
            self._measured += 1

    def _store(self, job: Callable[[Content, Path], Stored], content: Content) -> Stored:
        """In a new pass's folder; failing that, in the room held back; failing that, elsewhere."""
        for _ in range(2):
            try:
                return self._in_new_pass(job, content)
            except InputError as error:
                self.give_up(error)
        return self._worker.call(job, content, _refuge())

    def _in_new_pass(self, job: Callable[[Content, Path], Stored], content: Content) -> Stored:
        folder = self._folder.new_pass()
        try:
            return self._worker.call(job, content, folder)
        except KinectGaitError:
            with suppress(OSError):
                folder.rmdir()
            raise


def _refuge() -> Path:
    """For a walk whose own folder has gone, as when a USB stick is pulled out."""
    try:
        return Path(tempfile.mkdtemp(prefix="kinectgait-pass-"))
    except OSError as error:
        raise cannot_write(Path("the walk, even in the temporary folder"), error) from error
