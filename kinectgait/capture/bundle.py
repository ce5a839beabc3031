"""The files of one recording, in a folder or in a ZIP of it.

A ZIP is read where it lies: unpacking it would leave pictures of a patient behind after a crash.
"""

import io
import zipfile
import zlib
from contextlib import ExitStack
from pathlib import Path
from typing import IO

from kinectgait.core.errors import InputError

MAX_FILE_BYTES = 200_000_000  # of an image or a list
DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile)
ENCRYPTED = 0x1


def open_zip(path: Path) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(path)
    except DAMAGE as error:
        raise InputError(f"{path} is damaged or cut short. Export or copy it again.") from error


def plain_name(name: str) -> str:
    """A member's name, whichever system wrote it."""
    return name.replace("\\", "/").removeprefix("./").lower()


class Bundle:
    def __init__(self, path: Path, archive: zipfile.ZipFile | None, inner: str) -> None:
        """`archive` is closed with the bundle. `inner` is the recording's folder in it, with its slash."""
        self.path, self._inner, self._opened = path, inner, ExitStack()
        self._zip = self._opened.enter_context(archive) if archive else None
        self._members = {plain_name(one.filename): one for one in self._zip.infolist()} if self._zip else {}
        if any(one.flag_bits & ENCRYPTED for one in self._members.values()):
            self.close()
            raise InputError(f"{path} is protected by a password. Unpack it, and give the folder.")

    def has(self, name: str) -> bool:
        """Whether there is such a file, with something in it."""
        return self._size(name) > 0

    def read(self, name: str) -> bytes | None:
        """None if it is missing, damaged, or larger than any real one."""
        try:
            if not 0 < (size := self._size(name)) <= MAX_FILE_BYTES:
                return None
            with self._open(name) as file:
                return file.read(size)
        except DAMAGE:
            return None

    def whole(self, name: str) -> bytes:
        """A file that the recording cannot do without."""
        if (content := self.read(name)) is None:
            raise InputError(f"{self.path / name} is missing, empty or damaged. Copy the recording again.")
        return content

    def stream(self, name: str) -> io.RawIOBase:
        """For a video. It is closed with the bundle."""
        try:
            return _EndsAtDamage(self._opened.enter_context(self._open(name)))
        except (*DAMAGE, KeyError) as error:
            raise InputError(f"{self.path / name} cannot be read. Copy the recording again.") from error

    def close(self) -> None:
        self._opened.close()

    def _open(self, name: str) -> IO[bytes]:
        return self._zip.open(self._member(name)) if self._zip else (self.path / name).open("rb")

    def _member(self, name: str) -> zipfile.ZipInfo:
        return self._members[self._inner + plain_name(name)]

    def _size(self, name: str) -> int:
        try:
            if self._zip:
                return self._member(name).file_size
            return (self.path / name).stat().st_size if (self.path / name).is_file() else 0
        except (OSError, ValueError, KeyError):
            return 0


class _EndsAtDamage(io.RawIOBase):
    """FFmpeg then sees a file that was cut short, which it can deal with."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def read(self, size: int = -1, /) -> bytes:
        try:
            return self._file.read(size)
        except DAMAGE:
            return b""

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        try:
            return self._file.seek(offset, whence)
        except DAMAGE:
            return -1
