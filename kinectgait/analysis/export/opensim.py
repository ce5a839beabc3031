"""TRC markers and MOT angles, in OpenSim's axes, names and signs."""

import math
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from kinectgait.analysis.export.kinds import FILE_NAMES
from kinectgait.analysis.export.sampling import even_markers
from kinectgait.core.arrays import Floats
from kinectgait.core.files import write_text
from kinectgait.core.skeleton import SIDES, Skeleton
from kinectgait.gait.walk import Walk

TO_Y_UP = np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])
COORDINATES = {"hip_flexion": "thigh_angle", "knee_angle": "knee_flexion"}


def write_trc(path: Path, skeleton: Skeleton) -> None:
    markers = even_markers(skeleton)
    frames, count = markers.position_m.shape[:2]
    rate = f"{markers.rate_hz:g}"
    stated = {
        "DataRate": rate,
        "CameraRate": rate,
        "NumFrames": str(frames),
        "NumMarkers": str(count),
        "Units": "m",
        "OrigDataRate": rate,
        "OrigDataStartFrame": "1",
        "OrigNumFrames": str(frames),
    }
    head: list[Iterable[str]] = [
        ("PathFileType", "4", "(X/Y/Z)", FILE_NAMES["trc"]),
        stated.keys(),
        stated.values(),
        ("Frame#", "Time", *(cell for name in markers.names for cell in (name, "", ""))),
        ("", "", *(f"{axis}{number}" for number in range(1, count + 1) for axis in "XYZ")),
        (),
    ]
    values = np.c_[np.arange(frames) / markers.rate_hz, (markers.position_m @ TO_Y_UP.T).reshape(frames, -1)]
    rows = ((str(number), *_cells(row)) for number, row in enumerate(values, 1))
    write_text(path, _lines(head) + _lines(rows))


def coordinates(walk: Walk) -> dict[str, Floats]:
    """The angles that were seen, under the names of Rajagopal's model, where flexion is positive."""
    curves = {
        f"{name}_{side[0]}": walk.frames.curves.get(f"{ours}_{side}_deg")
        for side in SIDES
        for name, ours in COORDINATES.items()
    }
    return {name: curve for name, curve in curves.items() if curve is not None and np.isfinite(curve).any()}


def write_mot(path: Path, walk: Walk) -> None:
    """Frames with no angle at all are left out; each row has its own time."""
    angles = coordinates(walk)
    values = np.column_stack([walk.frames.time_s, *angles.values()])
    values = values[np.isfinite(values[:, 1:]).any(1)]
    # Under version=1, OpenSim 4.6 misreads the rows from the first NaN on, and says nothing.
    head = (
        f"Coordinates\nversion=2\nnRows={len(values)}\nnColumns={values.shape[1]}\ninDegrees=yes\nendheader\n"
    )
    write_text(path, head + _lines([("time", *angles)]) + _lines(map(_cells, values)))


def _cells(row: Floats) -> list[str]:
    return ["NaN" if math.isnan(value) else f"{value:.6f}" for value in row.tolist()]


def _lines(rows: Iterable[Iterable[str]]) -> str:
    return "".join("\t".join(row) + "\n" for row in rows)
