"""A recording's pictures: held for an hour for review, and kept only if the clinic chooses."""

import shutil
import tempfile
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from kinectgait.clinic.records.database import OWNER_ONLY_FOLDER
from kinectgait.clinic.records.pictures import HELD, INCOMING, KEPT, remove
from kinectgait.core.errors import InputError

HELD_S = 3600.0
REEL = "reel.zip"  # small pictures and their overlay
FOOTAGE = (
    "footage"  # the file's name up to its first dot; it lets another person be tracked, and is never kept
)


class Shelf:
    def __init__(self, folder: Path) -> None:
        self._held, self._kept = folder / HELD, folder / KEPT

    def incoming(self) -> Path:
        """A new folder for a job to work in."""
        self._held.mkdir(OWNER_ONLY_FOLDER, exist_ok=True)
        return Path(tempfile.mkdtemp(prefix=INCOMING, dir=self._held))

    def hold(self, folder: Path, recording_id: str, *, keep: bool) -> None:
        """Take over a job's folder, once its recording is in the records."""
        if not (folder / REEL).exists():
            return
        if keep:
            self._kept.mkdir(OWNER_ONLY_FOLDER, exist_ok=True)
            shutil.move(folder / REEL, self._kept / f"{recording_id}.zip")
        folder.rename(self._held / recording_id)

    def reel(self, recording_id: str) -> Path | None:
        paths = (self._kept / f"{recording_id}.zip", self._held / recording_id / REEL)
        return next(filter(Path.exists, paths), None)

    def footage(self, recording_id: str) -> Path | None:
        return next((self._held / recording_id).glob(f"{FOOTAGE}*"), None)

    def is_kept(self, recording_id: str) -> bool:
        return (self._kept / f"{recording_id}.zip").exists()

    def kept_count(self) -> int:
        return sum(1 for _ in self._kept.glob("*.zip"))

    def release(self, recording_ids: Iterable[str]) -> None:
        for recording_id in recording_ids:
            with suppress(InputError):  # in use, on Windows: `release_old` tries again
                remove(self._held / recording_id)

    def release_old(self) -> None:
        for path in self._held.glob("*"):
            with suppress(OSError, InputError):
                if not path.name.startswith(INCOMING) and time.time() - path.stat().st_mtime > HELD_S:
                    remove(path)

    def release_all(self) -> None:
        remove(self._held)

    def delete_kept(self) -> None:
        remove(self._kept)
