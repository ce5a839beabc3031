"""`live`, `record` and `doctor`: the commands for a camera."""

from pathlib import Path
from typing import Annotated

import typer

from kinectgait.cli.options import (
    DepthMode,
    Fov,
    Height,
    NoColour,
    Out,
    Person,
    PoseModel,
    Reference,
    Replay,
    Site,
    Test,
    Webcam,
    number,
)


def register(app: typer.Typer) -> None:
    for command in (live, record, doctor):
        app.command()(command)


def live(
    out: Out = None,
    headless: Annotated[bool, typer.Option("--headless", help="Open no window.")] = False,
    keep_images: Annotated[
        bool, typer.Option("--record", help="Also store the camera's images, as recording.mkv.")
    ] = False,
    test: Test = None,
    replay: Replay = None,
    webcam: Webcam = None,
    depth_mode: DepthMode = None,
    no_colour: NoColour = False,
    site: Site = None,
    person: Person = None,
    pose_model: PoseModel = None,
    height: Height = None,
    fov: Fov = None,
    reference: Reference = None,
) -> None:
    """Measure each walk in front of the camera as it ends, until Ctrl-C."""
    from kinectgait.analysis.options import Options
    from kinectgait.capture.stream.choice import CameraChoice
    from kinectgait.cli.analyze import print_analysis
    from kinectgait.live.folder import dated_path
    from kinectgait.live.run import run_live

    options = Options(
        height_m=height,
        fov_deg=fov,
        person=person,
        pose_model=pose_model,
        site=site,
        test=test,
        reference=reference,
    )
    camera = CameraChoice(replay=replay, webcam=webcam, depth_mode=depth_mode, colour=not no_colour)
    run_live(camera, out or dated_path(), options, print_analysis, window=not headless, record=keep_images)


def record(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="The .mkv to write; by default a dated one in recordings/."),
    ] = None,
    seconds: Annotated[
        float | None, typer.Option("--seconds", parser=number, metavar="S", help="Stop after this long.")
    ] = None,
    replay: Replay = None,
    webcam: Webcam = None,
    depth_mode: DepthMode = None,
    no_colour: NoColour = False,
) -> None:
    """Record the camera to a standard .mkv, until Ctrl-C."""
    from kinectgait.capture.stream.choice import CameraChoice
    from kinectgait.live.folder import dated_path
    from kinectgait.live.record import record_to

    camera = CameraChoice(replay=replay, webcam=webcam, depth_mode=depth_mode, colour=not no_colour)
    record_to(file or dated_path(".mkv"), camera, seconds)


def doctor(out: Out = None) -> None:
    """Check this computer and its camera, and name the fix for each fault."""
    from kinectgait.live.doctor import report_checks
    from kinectgait.live.folder import RECORDINGS

    report_checks(out or RECORDINGS)
