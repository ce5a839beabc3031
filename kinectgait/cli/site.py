"""`kinectgait markers`, `calibrate` and `validate`."""

from pathlib import Path
from typing import Annotated

import typer

from kinectgait.cli import options as flags
from kinectgait.cli.progress import progress_bar

FOLDER = Path("calibration")


def register(app: typer.Typer) -> None:
    for command in (markers, calibrate, validate):
        app.command()(command)


def markers(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the two files.")] = FOLDER,
    length: Annotated[
        float, typer.Option(parser=flags.number, metavar="M", help="The walkway's length in metres.")
    ] = 3.0,
    width: Annotated[
        float, typer.Option(parser=flags.number, metavar="M", help="The walkway's width in metres.")
    ] = 1.0,
    paper: Annotated[str, typer.Option(metavar="SIZE", help="a4 or letter.")] = "a4",
) -> None:
    """Write floor markers to print, and the layout to tape them out in."""
    from kinectgait.calibration.sheet import layout, write_markers
    from kinectgait.report.terminal import print_lines

    sheets, listing = write_markers(layout(length, width), out, paper)
    print_lines(
        [f"Print {sheets} on one side. Its first page says where each sheet goes.", f"Layout: {listing}"]
    )


def calibrate(
    path: Annotated[
        Path,
        typer.Argument(metavar="INPUT", help="A recording, a video or a photograph that shows the marks."),
    ],
    marks_file: Annotated[
        Path,
        typer.Option(
            "--markers",
            metavar="FILE",
            help="A CSV of along_m and across_m, with each printed marker's id, or with pixel_x and pixel_y. "
            "With neither, you click the marks.",
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The site file to write.")] = FOLDER / "site.toml",
    click: Annotated[bool, typer.Option("--click", help="Click the marks that are not found.")] = False,
    fov: flags.Fov = None,
) -> None:
    """Place the camera by marks measured on the floor, and write a site file for --site."""
    from kinectgait.analysis.options import Options
    from kinectgait.calibration.calibrate import calibrate, with_markers
    from kinectgait.calibration.clicks import click_marks
    from kinectgait.calibration.marks import read_marks
    from kinectgait.calibration.site import check_site_path, write_site
    from kinectgait.calibration.still import read_still
    from kinectgait.report.calibration import print_calibration
    from kinectgait.report.terminal import print_lines

    options, marks = Options(fov_deg=fov), read_marks(marks_file)
    check_site_path(out)
    still = read_still(path)
    marks, sheets = with_markers(marks, still)
    only_clicks = not any(mark.pixel or mark.marker_id is not None for mark in marks)
    if only_clicks or (click and not all(mark.pixel for mark in marks)):
        marks = click_marks(still.bgr, marks)
    result = calibrate(marks, still, fov_deg=options.fov_deg, sheets=sheets)
    write_site(result.site, out, result.record())
    print_calibration(result)
    print_lines([f"Site: {out}"], "bold")


def validate(
    path: Annotated[Path, typer.Argument(metavar="INPUT", help="The walk that left the footprints.")],
    tape: Annotated[
        Path,
        typer.Option(
            metavar="FILE",
            help="A CSV of each heel's side and along_cm, in the order walked; across_cm is optional.",
        ),
    ],
    out: flags.Out = None,
    tolerance: Annotated[
        float,
        typer.Option(parser=flags.number, metavar="PERCENT", help="How far predicted steps may be off."),
    ] = 5.0,
    step_tolerance: Annotated[
        float, typer.Option(parser=flags.number, metavar="CM", help="How far a step may be off on average.")
    ] = 5.0,
    width_tolerance: Annotated[
        float,
        typer.Option(parser=flags.number, metavar="CM", help="How far its width may be off on average."),
    ] = 3.0,
    pass_number: Annotated[
        int | None, typer.Option("--pass", metavar="N", help="The pass that was taped, if not the best fit.")
    ] = None,
    height: flags.Height = None,
    fov: flags.Fov = None,
    site: flags.Site = None,
    person: flags.Person = None,
    pose_model: flags.PoseModel = None,
    rate: flags.Rate = None,
) -> None:
    """Check a walk against footprints measured with a tape. Exits 1 outside the tolerance."""
    from kinectgait.analysis.folder import default_folder
    from kinectgait.analysis.inputs import check_input
    from kinectgait.analysis.options import Options
    from kinectgait.analysis.tape_check import PAGE, check_against_tape
    from kinectgait.calibration.validation import Tolerance
    from kinectgait.report.tape_check import print_tape_check, verdict
    from kinectgait.report.terminal import console, print_lines, print_notices

    options = Options(
        height_m=height, fov_deg=fov, site=site, person=person, pose_model=pose_model, rate_hz=rate
    )
    allowed, folder = Tolerance(tolerance, step_tolerance, width_tolerance), out or default_folder(path)
    check_input(path)
    with progress_bar("Tracking") as progress:
        check = check_against_tape(path, tape, folder, options, allowed, pass_number, progress)
    print_tape_check(check)
    print_notices(check.notices)
    print_lines([f"Page: {folder / PAGE}"], "bold")
    if check.failures:
        remedy = "Measure the tape again; if it is right, look at the walk with analyze --overlay."
        console(stderr=True).print(f"{verdict(check)} {remedy}")
        raise typer.Exit(1)
    print_lines([verdict(check)], "bold")
