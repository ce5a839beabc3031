"""Flags that mean the same in every command. Use one as `height: Height = None`."""

import math
from pathlib import Path
from typing import Annotated

import typer

from kinectgait.core.height import parse_height_m

VIDEO = "Plain video"
FOLDER = "A depth folder with no camera.json"
INPUT = "Reading the input"


def number(text: str) -> float:
    """A finite number, with a decimal point or comma."""
    try:
        value = float(str(text).replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise typer.BadParameter(f"{text} is not a number.")
    return value


Out = Annotated[
    Path | None, typer.Option("--out", metavar="DIR", help="The folder for the results.", show_default=False)
]
Data = Annotated[
    Path | None,
    typer.Option("--data", metavar="DIR", help="The folder of the records, if not your user's data folder."),
]
Height = Annotated[
    float | None,
    typer.Option(
        "--height",
        parser=parse_height_m,
        metavar="HEIGHT",
        help="The walker's height, as 1.72, 172 or 5ft8. It gives plain video its metres.",
        rich_help_panel=VIDEO,
    ),
]
Fov = Annotated[
    float | None,
    typer.Option(
        "--fov",
        parser=number,
        metavar="DEGREES",
        help="The camera's field of view, across the picture as displayed.",
        rich_help_panel=VIDEO,
    ),
]
Lens = Annotated[
    str | None,
    typer.Option(
        "--lens",
        metavar="FX,FY,CX,CY",
        help="The depth images' focal lengths and centre, in pixels.",
        rich_help_panel=FOLDER,
    ),
]
DepthUnit = Annotated[
    float | None,
    typer.Option(
        "--depth-unit",
        parser=number,
        metavar="METRES",
        help="One count of depth: 0.001 for millimetres, 0.0002 in the TUM benchmark.",
        rich_help_panel=FOLDER,
    ),
]
Site = Annotated[
    Path | None,
    typer.Option(
        "--site",
        metavar="FILE",
        help="A site file from calibrate. It gives the floor, and plain video its metres.",
        rich_help_panel=INPUT,
    ),
]
Person = Annotated[
    int | None,
    typer.Option(
        "--person",
        metavar="N",
        help="Follow the Nth person to appear (from 1, then left to right) instead of the one who walks.",
        rich_help_panel=INPUT,
    ),
]
PoseModel = Annotated[
    Path | None,
    typer.Option(
        "--pose-model", metavar="FILE", help="Your own MediaPipe pose model (.task).", rich_help_panel=INPUT
    ),
]
BeltSpeed = Annotated[
    float | None,
    typer.Option(
        "--belt-speed",
        parser=number,
        metavar="M/S",
        help="The treadmill's speed in metres a second. It gives a treadmill walk its lengths.",
        rich_help_panel=INPUT,
    ),
]
Rate = Annotated[
    float | None,
    typer.Option(
        "--rate",
        parser=number,
        metavar="HZ",
        help="Rows a second, for a skeleton or sensor file that has no time column.",
        rich_help_panel=INPUT,
    ),
]
MarkerNames = Annotated[
    Path | None,
    typer.Option(
        "--marker-names",
        metavar="FILE",
        help="A table with the columns label and landmark, for markers under names of your own.",
        rich_help_panel=INPUT,
    ),
]
Reference = Annotated[
    Path | None,
    typer.Option(
        "--reference", metavar="FILE", help="Compare with your own reference, from reference build."
    ),
]
Test = Annotated[
    str | None,
    typer.Option("--test", metavar="NAME", help="Time a clinical test: tug, chair-stand or balance."),
]
Export = Annotated[
    list[str] | None,
    typer.Option(
        "--export", metavar="KINDS", help="Also write trc, mot, c3d or xlsx. Join several with commas."
    ),
]
Overlay = Annotated[
    bool, typer.Option("--overlay", help="Also write overlay.mp4: the pictures with the analysis drawn on.")
]


CAMERA = "The camera"
MAX_WEBCAM = 99  # OpenCV reads higher numbers as the name of a driver

Replay = Annotated[
    Path | None,
    typer.Option(
        "--replay",
        metavar="FILE",
        help="Play a recording or a video at its own pace, in place of a camera.",
        rich_help_panel=CAMERA,
    ),
]
Webcam = Annotated[
    int | None,
    typer.Option(
        "--webcam",
        metavar="N",
        min=0,
        max=MAX_WEBCAM,
        help="Use this webcam (the first is 0), even if a depth camera is connected.",
        rich_help_panel=CAMERA,
    ),
]
DepthMode = Annotated[
    str | None,
    typer.Option(
        "--depth-mode",
        metavar="MODE",
        help="For a Kinect or Femto: NFOV_2X2BINNED (the default; it sees furthest), NFOV_UNBINNED, "
        "WFOV_2X2BINNED or WFOV_UNBINNED.",
        rich_help_panel=CAMERA,
    ),
]
NoColour = Annotated[
    bool,
    typer.Option("--no-colour", help="Leave a depth camera's colour camera off.", rich_help_panel=CAMERA),
]


Manifest = Annotated[
    Path,
    typer.Argument(metavar="MANIFEST", help="A table with a row for each walk: file, subject and condition."),
]
Condition = Annotated[
    str | None,
    typer.Option(
        "--condition", metavar="COLUMN", help="The column of the conditions, if it has another name."
    ),
]
Where = Annotated[
    list[str] | None,
    typer.Option(
        "--where", metavar="COLUMN=VALUE", help="Use only the rows with this value. It may be repeated."
    ),
]
