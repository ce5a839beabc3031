"""Something the reader of a result should know."""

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
    """Where no walk is found in a file that was cut short, the cut is the likelier cause."""
    try:
        yield
    except NoWalkError as error:
        cuts = [notice.message for notice in notices if notice.code == "cut_short"]
        raise NoWalkError(" ".join([*cuts, str(error)])) from error
