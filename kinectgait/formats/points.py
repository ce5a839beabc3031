"""Labelled 3D points: the common form of every other program's skeleton file."""

from dataclasses import dataclass, replace

import numpy as np

from kinectgait.core.arrays import Floats, Ints, Mask
from kinectgait.core.notice import Notice

MAX_ROWS = 500_000  # over an hour at 120 Hz
MAX_POINTS = 16_000_000  # rows times labels


@dataclass(frozen=True, eq=False)
class Points:
    """Labelled points in the file's own unit and axes; NaN where unseen."""

    name: str  # of the file, for messages
    labels: tuple[str, ...]
    time_s: Floats  # (rows,), as in the file: they may repeat or go back
    position: Floats  # (rows, labels, 3)
    confidence: Floats | None = None  # (rows, labels), 0 to 1
    body: Ints | None = None  # (rows,): whose row it is, where a file can hold several people
    unit: str = ""  # as the file states it
    notices: tuple[Notice, ...] = ()

    def rows(self, kept: Ints | Mask) -> "Points":
        return replace(
            self,
            time_s=self.time_s[kept],
            position=self.position[kept],
            confidence=None if self.confidence is None else self.confidence[kept],
            body=None if self.body is None else self.body[kept],
        )

    def noting(self, *notices: Notice) -> "Points":
        return replace(self, notices=(*self.notices, *notices))


def median_length(vectors: Floats) -> float:
    """Over the rows in which the vector was seen; NaN if there are none."""
    lengths = np.linalg.norm(vectors, axis=1)
    return float(np.nanmedian(lengths)) if np.isfinite(lengths).any() else np.nan
