"""From a folder or a manifest to tasks, each with a folder of its own."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count, islice
from pathlib import Path

from kinectgait.analysis.batch.summary import INDEX
from kinectgait.analysis.batch.task import Task
from kinectgait.analysis.folder import default_folder
from kinectgait.analysis.manifest import read_manifest
from kinectgait.analysis.options import Options
from kinectgait.analysis.stored import RESULT, read_result
from kinectgait.capture.kinds import folder_kind, footage_kind
from kinectgait.core.errors import InputError

# Files with these endings get a row whatever they hold, so that a damaged recording is not passed over.
SUFFIXES = (
    *(".mkv", ".mp4", ".mov", ".m4v", ".webm", ".avi", ".wmv", ".mpg", ".mpeg", ".mts"),
    *(".bag", ".db3", ".r3d"),
    *(".csv", ".tsv", ".txt", ".gz", ".json", ".c3d", ".trc"),
)


def find_files(folder: Path, out: Path) -> Iterator[Path]:
    """Every file, but for hidden ones and our own results. A recording that is a folder counts as one file.

    Links to folders are not followed.
    """
    for root, folders, names in os.walk(folder, onerror=_refuse):
        here = Path(root)
        if folder_kind(here):
            folders.clear()
            yield here
            continue
        folders[:] = sorted(name for name in folders if name[0] != "." and here / name != out)
        ours = _results_in(here, names)
        yield from (here / name for name in sorted(names) if name[0] != "." and name not in ours)


def is_input(path: Path) -> bool:
    if path.suffix.lower() in SUFFIXES or folder_kind(path):
        return True
    try:
        return path.is_file() and footage_kind(path) is not None
    except InputError:  # its row will say why
        return path.suffix.lower() == ".zip"


def _results_in(folder: Path, names: list[str]) -> set[str]:
    ours: set[str] = set()
    for index in {RESULT, INDEX}.intersection(names):
        with suppress(InputError):
            if result := read_result(folder, index):
                ours |= {index, *result["files"]}
    return ours


def _refuse(error: OSError) -> None:
    raise InputError(f"Cannot look in {error.filename}: {error.strerror}. Check its permissions.") from error


MAX_FILES = 200_000


@dataclass(frozen=True)
class Plan:
    out: Path
    tasks: tuple[Task, ...]
    passed_over: tuple[str, ...]  # files that are no kind of input
    manifest: Path | None


def plan_batch(
    source: Path, out: Path, options: Options, *, exports: tuple[str, ...] = (), overlay: bool = False
) -> Plan:
    if not source.exists():
        raise InputError(f"There is no folder or manifest {source}. Check its name.")
    out, manifest = out.resolve(), None if source.is_dir() else source.absolute()
    root = (manifest.parent if manifest else source).resolve()
    if not manifest and folder_kind(root):
        raise InputError(f"{source} is one recording. Use `kinectgait analyze`, or name the folder above it.")
    options = replace(options, **{name: file.absolute() for name, file in options.files().items()})  # type: ignore[arg-type]
    rows, passed_over = _listed(manifest, options) if manifest else _found(root, out, options)
    if len(rows) + len(passed_over) > MAX_FILES:
        raise InputError(f"{source} holds more than {MAX_FILES:,} files. Run its parts one at a time.")
    if not rows:
        raise InputError(f"{source} holds no recordings, videos, skeleton or sensor files. Check its name.")
    places = _Places(root)
    tasks = (
        Task(
            name=name,
            path=path,
            out=out,
            place=places.give(path),
            options=own,
            exports=exports,
            overlay=overlay,
        )
        for name, path, own in rows
    )
    return Plan(out, tuple(tasks), passed_over, manifest)


_Inputs = tuple[list[tuple[str, Path, Options]], tuple[str, ...]]


def _listed(manifest: Path, options: Options) -> _Inputs:

    return [*read_manifest(manifest, options)], ()


def _found(root: Path, out: Path, options: Options) -> _Inputs:
    rows, others = [], []
    for path in islice(find_files(root, out), MAX_FILES + 1):
        name = path.relative_to(root).as_posix()
        if is_input(path):
            rows.append((name, path, options))
        else:
            others.append(name)
    return rows, tuple(others)


class _Places:
    """Mirrors the archive's folders. No two places differ only in case, which Windows ignores."""

    def __init__(self, root: Path) -> None:
        self._root, self._taken = root, dict[str, count]()

    def give(self, path: Path) -> str:
        parent = path.parent.resolve()
        if parent.is_relative_to(self._root):
            within = parent.relative_to(self._root)
        else:
            within = Path(f"elsewhere-{hashlib.sha256(os.fsencode(parent)).hexdigest()[:8]}")
        place = (within / default_folder(path).name).as_posix()
        number = next(self._taken.setdefault(place.casefold(), count(1)))
        return place if number == 1 else f"{place}-{number}"
