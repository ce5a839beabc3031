"""A user's table of what a file's own labels stand for."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from kinectgait.core.errors import InputError
from kinectgait.core.tables.cells import key
from kinectgait.core.tables.table import read_table
from kinectgait.formats.landmarks import is_known
from kinectgait.formats.points import Points

NOT_USED = "-"


def read_marker_names(path: Path) -> dict[str, str]:
    """The known name for each label's key. A label whose landmark is left empty is not used."""
    table = read_table(path)
    if table.find("label") is None or table.find("landmark") is None:
        raise InputError(
            f"{path.name} needs the columns label and landmark. Begin it with the line label,landmark and "
            "go on with one like M7,heel_left for each marker."
        )
    names: dict[str, str] = {}
    for row, (label, landmark) in enumerate(zip(table.texts("label"), table.texts("landmark"), strict=True)):
        if key(landmark) and not is_known(landmark):
            problem = "is no known landmark. Write it like heel_left, toe_right, asis_left or sacrum"
            raise table.error(row, "landmark", problem)
        if names.setdefault(key(label), landmark or NOT_USED) != (landmark or NOT_USED):
            raise table.error(row, "label", "stands for two landmarks. Remove one of its lines")
    return names


def renamed(points: Points, names: Mapping[str, str]) -> Points:
    """A subject's name before a colon stays. A label that the table outranks is no longer used."""
    taken, labels = {key(name) for name in names.values()}, []
    for label in points.labels:
        subject, colon, own = label.rpartition(":")
        unmapped = NOT_USED if key(own) in taken else own
        labels.append(subject + colon + names.get(key(label), names.get(key(own), unmapped)))
    return replace(points, labels=tuple(labels))
