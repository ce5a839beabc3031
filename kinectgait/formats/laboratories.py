"""The text exports of Vicon Nexus, Qualisys and OptiTrack Motive, made into plain tables.

Rows are blanked, never removed, so that messages still name the right line.
"""

import re
from dataclasses import replace

from kinectgait.core.tables.content import Text

HEAD_LINES = 30
_NEXUS_SECTION = re.compile(r'^"?(Devices|Events|Joints|Model Outputs|Segments|Trajectories)"?[,;\t]*$', re.M)


def plain_table(text: Text) -> Text:
    """A laboratory's export as a plain table. Any other text is left as it is."""
    if text.body.startswith(("NO_OF_FRAMES", "FILE_VERSION")):
        return replace(text, body=_qualisys(text.body))
    if text.body.startswith("Format Version,"):
        return replace(text, body=_motive(text.body))
    return replace(text, body=_nexus(text.body)) if "Trajectories" in text.body else text


def _nexus(body: str) -> str:
    """The Trajectories table, of the several that Nexus writes into one file."""
    titles = list(_NEXUS_SECTION.finditer(body))
    for title, end in zip(titles, [*(title.start() for title in titles[1:]), None], strict=False):
        if title[1] == "Trajectories":
            return "\n" * body.count("\n", 0, title.start()) + body[title.start() : end]
    return body


def _qualisys(body: str) -> str:
    """Its header lists each marker once; a row of column names, and of times, is optional."""
    lines = body.split("\n", HEAD_LINES)
    rows = [line.rstrip("\t").split("\t") for line in lines[:HEAD_LINES]]
    first = next((at for at, row in enumerate(rows) if re.match(r"-?[0-9]|NULL|$", row[0])), 0)
    stated = {row[0]: row[1:] for row in rows[:first]}
    if "MARKER_NAMES" not in stated or "FREQUENCY" not in stated:
        return body
    names = [f"{name} {axis}" for name in stated["MARKER_NAMES"] for axis in "XYZ"]
    clock = ["Frame", "Time (s)"] if lines[first].count("\t") > len(names) else []
    head = ["\t".join(["FREQUENCY", *stated["FREQUENCY"]]), *[""] * (first - 2), "\t".join(clock + names)]
    return "\n".join(head + lines[first:])


def _motive(body: str) -> str:
    """Rows of types, names and quantities stand above the axes. Only markers' own positions are kept."""
    lines = body.split("\n", HEAD_LINES)
    rows = [line.split(",") for line in lines[:HEAD_LINES]]
    at = next((at for at, row in enumerate(rows) if row[0] == "Frame"), 0)
    above = {"".join(row[:2]): row for row in rows[:at]}
    if not {"Type", "Name"} <= above.keys():
        return body
    columns = list(zip(above["Type"], above["Name"], rows[at - 1], rows[at], strict=False))[2:]
    names = [
        f"{name} {axis}" if (kind, quantity) == ("Marker", "Position") else f"unused {number}"
        for number, (kind, name, quantity, axis) in enumerate(columns)
    ]
    return "\n".join([*[""] * at, ",".join([*rows[at][:2], *names]), *lines[at + 1 :]])
