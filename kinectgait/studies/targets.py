"""Single output files, which must not replace anything but an earlier one of their kind."""

import codecs
from pathlib import Path

from kinectgait.analysis.folder import check_writable
from kinectgait.core.errors import InputError
from kinectgait.core.files import cannot_write


def check_target(path: Path, opening: str, flag: str) -> None:
    """Before any work. `opening` is how each file of this kind begins."""
    try:
        if path.exists() and not (path.is_file() and _is_replaceable(path, opening.encode())):
            what = (
                "a folder" if path.is_dir() else "in the way, and is not from an earlier run of this command"
            )
            raise InputError(f"{path} is {what}. Name another file with {flag}.")
    except OSError as error:
        raise cannot_write(path, error) from error
    check_writable(path.parent)


def _is_replaceable(path: Path, opening: bytes) -> bool:
    with path.open("rb") as file:
        start = file.read(len(codecs.BOM_UTF8) + len(opening)).removeprefix(codecs.BOM_UTF8)
    return not start or start.startswith(opening)
