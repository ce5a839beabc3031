"""The inputs under a folder."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from kinectgait.analysis.stored import RESULT, read_result
from kinectgait.batch.summary import INDEX
from kinectgait.capture.kinds import folder_kind, footage_kind
from kinectgait.errors import InputError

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
