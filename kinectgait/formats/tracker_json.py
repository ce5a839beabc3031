"""The JSON of Azure Kinect body tracking, as Microsoft's offline_processor sample writes it."""

import json
import re
from typing import Any

import numpy as np

from kinectgait.core.errors import InputError
from kinectgait.core.tables.clock import rate_unused
from kinectgait.core.tables.content import Text
from kinectgait.formats.points import MAX_POINTS, Points


def is_json(text: Text) -> bool:
    return re.match(r"\s*(\[\s*)?\{", text.body[:200]) is not None


def json_points(text: Text, rate_hz: float | None) -> Points:
    try:
        content = json.loads(text.body)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{text.name} is damaged or cut-off JSON. Copy or export it again.") from error
    if not isinstance(content, dict) or not {"frames", "joint_names"} <= content.keys():
        raise InputError(
            f"{text.name} is JSON, but has no `frames` and `joint_names` of Azure Kinect body tracking. "
            "Give the file that offline_processor wrote, or a table of joints."
        )
    try:
        points = _points(content, text.name)
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InputError(
            f"{text.name} is not laid out as offline_processor writes it: each frame needs `timestamp_usec` "
            "and `bodies`, and each body a position for every joint. Export it again."
        ) from error
    if not len(points.time_s):
        raise InputError(f"{text.name} holds no frames. Export it again.")
    return points.noting(*rate_unused(points.time_s, rate_hz))


def _points(content: dict[str, Any], name: str) -> Points:
    labels = tuple(map(str, content["joint_names"]))
    nobody = {"body_id": None, "joint_positions": np.broadcast_to(np.nan, (len(labels), 3))}
    rows = [
        (float(frame["timestamp_usec"]), str(body.get("body_id", place)), body["joint_positions"])
        for frame in content["frames"]
        for place, body in enumerate(frame["bodies"] or [nobody])
    ]
    if len(rows) * len(labels) > MAX_POINTS:
        raise InputError(f"{name} holds more than {MAX_POINTS:,} positions. Split it into shorter files.")
    time_s = np.array([row[0] for row in rows]) / 1e6
    position = np.array([row[2] for row in rows], float).reshape(len(rows), len(labels), 3)
    body = np.unique([row[1] for row in rows], return_inverse=True)[1]
    return Points(name, labels, time_s, position, body=body)
