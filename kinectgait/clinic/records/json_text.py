"""Frozen dataclasses to JSON text and back, for the records."""

import json
from collections.abc import Mapping
from dataclasses import asdict, is_dataclass
from functools import cache
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from kinectgait.core.errors import InputError

Stored = TypeVar("Stored")
_hints = cache(get_type_hints)


def dumped(value: Any) -> str:
    return json.dumps(asdict(value), allow_nan=False)


def loaded(kind: type[Stored], text: str) -> Stored:
    """A field that was added since the text was written takes its default."""
    try:
        return _built(kind, json.loads(text))
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        raise InputError("An entry of the records is damaged. Restore a backup.") from error


def _built(kind: Any, data: Any) -> Any:
    if isinstance(kind, type) and is_dataclass(kind):
        return kind(**{name: _built(_hints(kind)[name], value) for name, value in data.items()})
    if get_origin(kind) is tuple:
        return tuple(_built(get_args(kind)[0], item) for item in data)
    if get_origin(kind) is Mapping:
        return {key: _built(get_args(kind)[1], item) for key, item in data.items()}
    return data
