"""Warnings for the reader of a result."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from kinectgait.core.errors import NoWalkError


@dataclass(frozen=True)
class Notice:
    """`code` is stable, for programs; `message` says what happened and how to record better."""

    code: str
    message: str


@contextmanager
def blaming_a_cut(notices: Iterable[Notice]) -> Iterator[None]:
    """Put a file's truncation, the likelier cause, first in any `NoWalkError` from this block."""
    try:
        yield
    except NoWalkError as error:
        cuts = [notice.message for notice in notices if notice.code == "cut_short"]
        raise NoWalkError(" ".join([*cuts, str(error)])) from error
