"""Writing files whole or not at all."""

import os
import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from kinectgait.core.errors import InputError

ON_WINDOWS = os.name == "nt"
DEVICE_NAME = re.compile(r"(CON|PRN|AUX|NUL|COM[1-9¹²³]|LPT[1-9¹²³]) *(\..*)?", re.IGNORECASE)
MAX_WINDOWS_PATH = 247  # of a folder, unless long paths were switched on


@contextmanager
def whole(path: Path) -> Iterator[Path]:
    """Write atomically: yield a temporary path that replaces `path` only if the block ends normally."""
    check_name(path)
    # The suffix is kept because some writers choose their format by it.
    scratch = path.with_name(f".partial-{uuid.uuid4().hex[:12]}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_text(path: Path, text: str) -> None:
    with whole(path) as scratch:
        scratch.write_bytes(text.encode("utf-8", "replace"))


def check_name(path: Path) -> None:
    """Refuse a Windows device name: what is written to NUL.mkv vanishes with no error."""
    if ON_WINDOWS and (part := next(filter(DEVICE_NAME.fullmatch, path.parts), None)):
        raise InputError(f"Cannot write {path}: Windows keeps the name {part} for a device. Choose another.")


def cannot_write(path: Path, error: OSError) -> InputError:
    tried = Path(error.filename if isinstance(error.filename, str) else path).absolute()
    if ON_WINDOWS and isinstance(error, FileNotFoundError) and len(str(tried)) > MAX_WINDOWS_PATH:
        return InputError(f"Cannot write {path}: its path is too long for Windows. Choose a shorter one.")
    return InputError(
        f"Cannot write {path}: {error.strerror or error}. "
        "Choose a folder that you may write to and that has room, and close the file if it is open."
    )
