"""Where a job stands, as its process tells the server and the server tells a page."""

from dataclasses import dataclass
from typing import Literal

Phase = Literal["waiting", "opening", "framing", "recording", "measuring", "done", "failed"]


@dataclass(frozen=True)
class Status:
    phase: Phase
    text: str = ""
    share: float | None = None  # of the work that is done, where that is known
    advice: tuple[str, ...] = ()  # what is amiss in the picture
    elapsed_s: float = 0.0
    jpeg: bytes | None = None
    next_page: str | None = None
