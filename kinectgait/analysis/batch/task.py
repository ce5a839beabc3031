"""One file of a batch and what became of it, kept as a small file so that any run can resume."""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from kinectgait.analysis.options import Options
from kinectgait.core.files import write_text
from kinectgait.core.version import __version__

Status = Literal["ok", "no_walk", "failed", "pending"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Task:
    """Its paths are absolute, so that any worker on shared storage can do it."""

    name: str  # as the tables show it
    path: Path
    out: Path  # the batch's folder
    place: str  # the folder of this file's results, within `out`
    options: Options
    exports: tuple[str, ...] = ()
    overlay: bool = False
    version: str = __version__

    @property
    def folder(self) -> Path:
        return self.out / self.place


@dataclass(frozen=True, slots=True)
class Outcome:
    status: Status
    reason: str | None = None
    cells: Mapping[str, object] = field(default_factory=dict)  # by their column in summary.csv


PENDING = Outcome("pending", "The batch stopped before this file. Run it again.")
CRASHED = Outcome(
    "failed",
    "The worker crashed on this file, perhaps for lack of memory. Run the batch again, with fewer workers.",
)


FOLDER = ".done"
FORMAT_VERSION = 1


def fingerprint(task: Task) -> str:
    """Changes with the input, the settings, the files that they name, and the version."""
    settings = task.options.given() | {name: _stamp(file) for name, file in task.options.files().items()}
    facts = (FORMAT_VERSION, task.version, _stamp(task.path), settings, sorted(task.exports), task.overlay)
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()


def remember(task: Task, before: str, outcome: Outcome, written: Iterable[str]) -> None:
    """`before` is the fingerprint from before the work, in case the input was still being copied."""
    note = {
        "format_version": FORMAT_VERSION,
        "fingerprint": before,
        "written": {name: _stamp(task.folder / name) for name in written},
        "outcome": [outcome.status, outcome.reason, dict(outcome.cells)],
    }
    write_text(_note_path(task), json.dumps(note))


def recall(task: Task) -> Outcome | None:
    """The earlier outcome, if nothing has changed since and its files are still as they were written."""
    try:
        note = json.loads(_note_path(task).read_bytes())
        intact = all(_stamp(task.folder / name) == stamp for name, stamp in note["written"].items())
        return Outcome(*note["outcome"]) if intact and note["fingerprint"] == fingerprint(task) else None
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None


def _note_path(task: Task) -> Path:
    return task.out / FOLDER / f"{hashlib.sha256(os.fsencode(task.place)).hexdigest()[:32]}.json"


def _stamp(path: Path) -> str | None:
    """Name, size and time of change: reading an archive through would take nearly as long as redoing it."""
    try:
        # A folder's own time shows only that something was added to it, or removed.
        parts = [path, *sorted(path.rglob("*"))] if path.is_dir() else [path]
        return " ".join(
            f"{part.name} {(status := part.stat()).st_size} {status.st_mtime_ns}" for part in parts
        )
    except OSError:
        return None
