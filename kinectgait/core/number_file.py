"""Versioned JSON files of numbers and names, checked as they are read. Nothing in one is ever run."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from kinectgait.core.arrays import Floats, Ints
from kinectgait.core.errors import InputError
from kinectgait.core.files import write_text
from kinectgait.core.version import __version__

MAX_BYTES = 256 * 2**20  # a model of thousands of walks takes some tens of MB
MAX_MAGNITUDE = 1e30  # squares and sums of such numbers stay finite
Parsed = TypeVar("Parsed")


@dataclass(frozen=True)
class Stored:
    """One JSON object. Each getter raises ValueError if its entry is absent or of the wrong form."""

    entries: Any

    def array(self, key: str, *shape: int | None) -> Floats:
        """Numbers in the given shape, where None stands for any length."""
        try:
            values = np.array(self._get(key, list | int | float), float)
        except (TypeError, ValueError, OverflowError):
            raise ValueError(f"`{key}` is missing, or is not numbers") from None
        fits = values.ndim == len(shape) and all(
            n in (None, m) for n, m in zip(shape, values.shape, strict=True)
        )
        if not (fits and values.size and (np.abs(values) < MAX_MAGNITUDE).all()):
            raise ValueError(f"`{key}` has the wrong size, or a value that is no number")
        return values

    def positive(self, key: str, *shape: int | None) -> Floats:
        values = self.array(key, *shape)
        if (values < 1 / MAX_MAGNITUDE).any():
            raise ValueError(f"`{key}` is not above 0")
        return values

    def indices(self, key: str, below: int, *shape: int | None) -> Ints:
        values = self.array(key, *shape)
        if ((values < 0) | (values >= below) | (values % 1 != 0)).any():
            raise ValueError(f"`{key}` points outside the file")
        return values.astype(int)

    def text(self, key: str) -> str:
        return str(self._get(key, str))

    def texts(self, key: str) -> tuple[str, ...]:
        items = self._get(key, list)
        if not all(isinstance(item, str) for item in items):
            raise ValueError(f"`{key}` is not a list of names")
        return tuple(items)

    def parts(self, key: str) -> list["Stored"]:
        return [Stored(item) for item in self._get(key, list)]

    def _get(self, key: str, kind: Any) -> Any:
        if not (isinstance(self.entries, dict) and isinstance(self.entries.get(key), kind)):
            raise ValueError(f"`{key}` is missing, or of the wrong kind")
        if self.entries[key] == []:
            raise ValueError(f"`{key}` is empty")
        return self.entries[key]


def opening(kind: str) -> str:
    """How each file of this kind begins."""
    return json.dumps({"format": kind}).removesuffix("}")


def write_stored(path: Path, kind: str, version: int, content: Mapping[str, Any]) -> None:
    head = {"format": kind, "format_version": version, "made_by": f"kinectgait {__version__}"}
    write_text(path, json.dumps({**head, **content}, allow_nan=False) + "\n")


def read_stored(
    path: Path, kind: str, version: int, command: str, parse: Callable[[Stored], Parsed]
) -> Parsed:
    """`command` is the one that makes such a file."""
    entries = _read_json(path)
    if not isinstance(entries, dict) or entries.get("format") != kind:
        raise InputError(f"{path} is not a {kind}, or is cut short. Give a file made by `{command}`.")
    try:
        if Stored(entries).array("format_version") > version:
            raise InputError(f"{path} was made by a newer kinectgait. Update kinectgait to read it.")
        return parse(Stored(entries))
    except ValueError as error:
        raise InputError(f"{path} is damaged: {error}. Make it again with `{command}`.") from error


def _read_json(path: Path) -> Any:
    """None if the file is not JSON."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(
                f"{path} is over the limit of {MAX_BYTES >> 20} MB. Check that it is the right file."
            )
        return json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}. Check the path.") from error
    except (ValueError, RecursionError):
        return None
