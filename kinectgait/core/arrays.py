"""Array types, and the few operations on gappy time series that every stage needs."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
Image = NDArray[np.uint8]
DepthImage = NDArray[np.uint16]


def runs(mask: Mask) -> list[slice]:
    """Each run of consecutive True values."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], np.asarray(mask, np.int8), [0]])))
    return [slice(int(start), int(stop)) for start, stop in zip(edges[::2], edges[1::2], strict=True)]


def first(mask: Mask, start: int = 0) -> int | None:
    """The index of the first True from `start` on."""
    found = np.flatnonzero(mask[start:])
    return start + int(found[0]) if len(found) else None


def last(mask: Mask, stop: int) -> int | None:
    """The index of the last True before `stop`."""
    found = np.flatnonzero(mask[:stop])
    return int(found[-1]) if len(found) else None


def bridged(time_s: Floats, seen: Mask, max_gap_s: float) -> Mask:
    """`seen`, plus the gaps whose seen neighbours are at most `max_gap_s` apart."""
    before = np.maximum.accumulate(np.where(seen, time_s, -np.inf))
    after = np.minimum.accumulate(np.where(seen, time_s, np.inf)[::-1])[::-1]
    return np.asarray(after - before <= max_gap_s + 1e-6)


def rate(time_s: Floats, values: Floats) -> Floats:
    """The time derivative."""
    return np.asarray(np.gradient(values, time_s, axis=0))


def lasting(time_s: Floats, mask: Mask, min_s: float) -> Mask:
    """`mask` without the runs shorter than `min_s` (morphological opening)."""
    return ~bridged(time_s, ~mask, min_s)


def widened(time_s: Floats, mask: Mask, reach_s: float) -> Mask:
    """`mask` dilated by `reach_s` on both sides."""
    marked_s = time_s[mask]
    return np.asarray(
        marked_s.searchsorted(time_s - reach_s) < marked_s.searchsorted(time_s + reach_s, "right")
    )


def filled(time_s: Floats, values: Floats) -> Floats:
    """`values` (frames, ...) with each NaN linearly interpolated in time."""
    columns = values.reshape(len(values), -1).copy()
    for column in columns.T:
        if (known := np.isfinite(column)).any():
            column[:] = np.interp(time_s, time_s[known], column[known])
    return columns.reshape(values.shape)


def dot(a: Floats, b: Floats) -> Floats:
    """The dot product along the last axis."""
    return np.asarray(np.einsum("...i,...i->...", a, b))


def length(vectors: Floats) -> Floats:
    return np.asarray(np.sqrt(dot(vectors, vectors)))


def unit(vectors: Floats) -> Floats:
    """Vectors along the last axis at length 1; a zero vector stays zero."""
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12))


def cubic(time_s: Floats, values: Floats, at_s: Floats) -> Floats:
    """`values` at other times, on the cubic Hermite curve whose slopes are central differences.

    SciPy's `CubicHermiteSpline` does the same, but loading it would slow a C3D walk by about a third.
    """
    slopes = np.gradient(values, time_s, axis=0)
    i = np.clip(time_s.searchsorted(at_s) - 1, 0, len(time_s) - 2)
    width_s, past_s = (
        one.reshape(-1, *[1] * (values.ndim - 1)) for one in (np.diff(time_s)[i], at_s - time_s[i])
    )
    share, rise = past_s / width_s, values[i + 1] - values[i]
    bow = (1 - share) * (slopes[i] * width_s - rise) - share * (slopes[i + 1] * width_s - rise)
    return np.asarray(values[i] + share * (rise + (1 - share) * bow))
