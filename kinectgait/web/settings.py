"""What a clinic chooses, in clinic.json beside the records. A backup neither holds nor restores it."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from kinectgait.clinic.records.database import create_private
from kinectgait.clinic.records.json_text import dumped, loaded
from kinectgait.core.errors import InputError
from kinectgait.core.files import whole

FILE_NAME = "clinic.json"
FORMAT_VERSION = 1


@dataclass(frozen=True)
class Tablet:
    id: str
    name: str
    token_hash: str  # of its cookie
    paired_on: str


@dataclass(frozen=True, kw_only=True)
class Settings:
    format_version: int = FORMAT_VERSION
    keep_pictures: bool = False
    idle_minutes: float = 15
    due_months: int = 12  # the guideline screens every year
    pin_hash: str | None = None
    tablets: tuple[Tablet, ...] = ()


class SettingsFile:
    def __init__(self, folder: Path) -> None:
        self._path, self._lock = folder / FILE_NAME, threading.Lock()
        self.now = self._read() if self._path.exists() else Settings()

    def change(self, how: Callable[[Settings], Settings]) -> None:
        with self._lock:
            changed = how(self.now)
            with whole(self._path) as scratch:
                create_private(scratch)
                scratch.write_text(dumped(changed), encoding="utf-8")
            self.now = changed

    def _read(self) -> Settings:
        try:
            settings = loaded(Settings, self._path.read_text(encoding="utf-8-sig", errors="replace"))
        except InputError:
            settings = None
        if settings is None or settings.format_version != FORMAT_VERSION:
            raise InputError(
                f"{self._path} is damaged, or is from a newer kinectgait. Update kinectgait, or delete that "
                "file: it holds the settings and the paired tablets, and no record."
            )
        return settings
