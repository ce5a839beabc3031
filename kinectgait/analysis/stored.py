"""The JSON file by which a folder is known as ours. It lists the files of its run, with their digests."""

import hashlib
import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from kinectgait.core.errors import InputError
from kinectgait.core.files import write_text
from kinectgait.core.version import __version__

FORMAT_VERSION = 1
PROGRAM = "kinectgait"
RESULT = "result.json"
MAX_BYTES = 64_000_000  # a day's walking makes a small fraction of this
DECIMALS = 6


def read_result(folder: Path, name: str = RESULT) -> dict[str, Any] | None:
    """The folder's result.json, if it has one that we wrote."""
    try:
        path = folder / name
        if not path.is_file() or path.stat().st_size > MAX_BYTES:
            return None
        result = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return None
    if not isinstance(result, dict) or result.get("program") != PROGRAM:
        return None
    if not isinstance(result.get("format_version"), int) or result["format_version"] > FORMAT_VERSION:
        raise InputError(f"{folder} holds results of a newer kinectgait. Update, or choose another folder.")
    return result if isinstance(result.get("files"), dict) else None


def seal(path: Path, content: Mapping[str, object], files: list[Path]) -> None:
    """Write `content`, with the version that made it and the digests of `files`."""
    about = {"format_version": FORMAT_VERSION, "program": PROGRAM, "version": __version__}
    listed = {file.name: digest(file) for file in sorted(files)}
    write_text(path, json.dumps(plain({**about, **content, "files": listed}), indent=1) + "\n")


def digest(path: Path) -> str:
    summed = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            summed.update(block)
    return summed.hexdigest()


def plain(value: Any) -> Any:
    """As JSON can hold it, with null for NaN."""
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return round(float(value), DECIMALS) + 0.0 if math.isfinite(value) else None
    return plain(value.tolist()) if hasattr(value, "tolist") else value
