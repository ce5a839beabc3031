"""The folder of a live session. Nothing that is already in it is replaced."""

import itertools
import os
import re
import shutil
import tempfile
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from kinectgait.analysis.folder import check_writable
from kinectgait.core.files import cannot_write

RECORDINGS = Path("recordings")
PASS_NAME = re.compile(r"pass-(\d{1,9})")
RESERVE_BYTES = 16_000_000  # holds the files of the longest capture, or of a dozen usual ones


def dated_path(suffix: str = "") -> Path:
    return unused(RECORDINGS / f"{datetime.now():%Y-%m-%d_%H-%M-%S}{suffix}")


def unused(path: Path) -> Path:
    """`path`, or the first of NAME-2, NAME-3 and so on that is free."""
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    return next(free for free in itertools.chain([path], numbered) if not os.path.lexists(free))


class SessionFolder:
    """It holds back some of the disk, so that the walks already seen can be saved when the rest is full."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._is_new = not path.exists()
        check_writable(path)
        try:
            path.mkdir(parents=True, exist_ok=True)
            self._reserve = tempfile.TemporaryFile(dir=path, buffering=0)  # noqa: SIM115
            # Random, because some file systems store zeros in no room at all.
            self._reserve.write(os.urandom(min(RESERVE_BYTES, shutil.disk_usage(path).free // 2)))
        except OSError as error:
            raise cannot_write(path, error) from error

    def close(self) -> None:
        """A session that never began leaves no empty folder."""
        self.make_room()
        if self._is_new:
            with suppress(OSError):
                self.path.rmdir()

    def make_room(self) -> None:
        """Give back what was held back."""
        with suppress(OSError):
            self._reserve.close()

    def new_pass(self) -> Path:
        """Make the next pass's folder, after those of any earlier session."""
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            while True:
                taken = [int(found[1]) for p in self.path.iterdir() if (found := PASS_NAME.fullmatch(p.name))]
                folder = unused(self.path / f"pass-{max(taken, default=0) + 1:03d}")
                with suppress(FileExistsError):  # another session may share the folder
                    folder.mkdir()
                    return folder
        except OSError as error:
            raise cannot_write(self.path, error) from error
