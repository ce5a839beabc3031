"""Reading the TOML files that a clinic types: answers and thresholds."""

from collections.abc import Collection
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import ParseError, TOMLKitError

from kinectgait.core.errors import InputError
from kinectgait.core.tables.content import decode, read_start

MAX_BYTES = 100_000  # a real one has a few hundred
FORMAT_VERSION = 1


def read_toml(path: Path) -> dict[str, Any]:
    """The file's entries, without its format version."""
    data = read_start(path, MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise InputError(
            f"{path.name} is over {MAX_BYTES // 1000} kB, too large for settings. Check the name."
        )
    text = decode(data, path.name).body
    try:
        entries = tomlkit.parse(text).unwrap()
    except (TOMLKitError, ValueError, RecursionError) as error:
        raise InputError(
            f"{path.name}{_place(text, error)} is not TOML: {error}. Write each key once, text in straight "
            'quotes (setting = "community"), numbers with a point (0.9), and true or false in lower case.'
        ) from None
    if (version := entries.pop("format_version", FORMAT_VERSION)) != FORMAT_VERSION:
        raise InputError(
            f"{path.name} has format {version}, and this kinectgait reads format {FORMAT_VERSION}. "
            "Update kinectgait."
        )
    return entries


def check_keys(keys: Collection[str], known: Collection[str], place: str) -> None:
    for name in keys:
        if name not in known:
            close = get_close_matches(name.lower(), known, n=1)
            hint = f"Did you mean {close[0]}?" if close else f"The keys are {', '.join(known)}."
            raise InputError(f"{place} has an unknown key, {name}. {hint}")


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e9


def _place(text: str, error: Exception) -> str:
    lines = text.split("\n")
    if not isinstance(error, ParseError) or not 0 < error.line <= len(lines):
        return ""
    return f", line {error.line} ({lines[error.line - 1].strip()[:60]}),"
