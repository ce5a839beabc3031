"""Reading any skeleton file. Its format is detected from its content."""

from pathlib import Path

import numpy as np

from kinectgait.core.skeleton import Skeleton
from kinectgait.core.tables.clock import rate_unused
from kinectgait.core.tables.content import PHOTO_MAGIC, decode, read_bytes
from kinectgait.core.tables.table import parse_table
from kinectgait.formats.c3d import c3d_points, is_c3d
from kinectgait.formats.laboratories import plain_table
from kinectgait.formats.marker_names import read_marker_names, renamed
from kinectgait.formats.plausibility import clean_markers
from kinectgait.formats.point_table import table_points
from kinectgait.formats.points import Points
from kinectgait.formats.skeleton_csv import is_own_skeleton, own_skeleton
from kinectgait.formats.standardise import standardise
from kinectgait.formats.subject import find_subject
from kinectgait.formats.tracker_json import is_json, json_points
from kinectgait.formats.trc import is_trc, trc_points


def read_skeleton(
    path: Path, rate_hz: float | None = None, person: int | None = None, marker_names: Path | None = None
) -> Skeleton:
    """The file's skeleton. `rate_hz` times a file with no clock; `person` counts from 1, as they appear."""
    with np.errstate(invalid="ignore", over="ignore"):  # damaged numbers become NaN, which means unseen
        content = _content(path, rate_hz)
        if isinstance(content, Skeleton):
            return content.noting(*rate_unused(content.time_s, rate_hz))
        points = renamed(content, read_marker_names(marker_names)) if marker_names else content
        subject = clean_markers(find_subject(points, person))
    return standardise(subject)


def _content(path: Path, rate_hz: float | None) -> Points | Skeleton:
    data = read_bytes(path)
    if is_c3d(data) and not data.startswith(PHOTO_MAGIC):  # a PNG has C3D's one key byte
        points = c3d_points(data, path.name)
        return points.noting(*rate_unused(points.time_s, rate_hz))
    text = decode(data, path.name)
    if is_json(text):
        return json_points(text, rate_hz)
    if is_trc(text):
        return trc_points(text, rate_hz)
    table = parse_table(plain_table(text))
    return own_skeleton(table) if is_own_skeleton(table) else table_points(table, rate_hz)
