"""What a batch has already done, kept as one small file for each task, so that any run can resume."""

import hashlib
import json
import os
from collections.abc import Iterable
from pathlib import Path

from kinectgait.base.files import write_text
from kinectgait.batch.task import Outcome, Task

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
