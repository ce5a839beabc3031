"""`kinectgait analyze`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kinectgait.cli import options as flags
from kinectgait.cli.progress import progress_bars

if TYPE_CHECKING:
    from kinectgait.analysis.folder import Written
    from kinectgait.analysis.pipeline import Analysis
    from kinectgait.report.about import About


def register(app: typer.Typer) -> None:
    app.command()(analyze)


def _about(flag: str, metavar: str, text: str) -> object:
    return typer.Option(flag, metavar=metavar, help=text, rich_help_panel="For the report's heading")


def analyze(
    path: Annotated[
        Path,
        typer.Argument(
            metavar="INPUT",
            help="A depth recording or folder, a video, a skeleton file or a worn sensor's file.",
        ),
    ],
    out: flags.Out = None,
    test: flags.Test = None,
    reference: flags.Reference = None,
    export: flags.Export = None,
    overlay: flags.Overlay = False,
    height: flags.Height = None,
    fov: flags.Fov = None,
    site: flags.Site = None,
    person: flags.Person = None,
    pose_model: flags.PoseModel = None,
    belt_speed: flags.BeltSpeed = None,
    rate: flags.Rate = None,
    marker_names: flags.MarkerNames = None,
    lens: flags.Lens = None,
    depth_unit: flags.DepthUnit = None,
    patient: Annotated[str | None, _about("--patient", "TEXT", "The patient's name or code.")] = None,
    age: Annotated[int | None, _about("--age", "YEARS", "With --sex, it chooses the healthy range.")] = None,
    sex: Annotated[str | None, _about("--sex", "SEX", "female or male.")] = None,
    walked_on: Annotated[str | None, _about("--date", "DATE", "The day of the walk, as 2025-03-27.")] = None,
    assessor: Annotated[str | None, _about("--assessor", "TEXT", "Who made the assessment.")] = None,
) -> None:
    """Measure one walk: steps, angles and a report, in a folder beside the input."""
    from kinectgait.analysis.export.kinds import parse_exports
    from kinectgait.analysis.folder import default_folder
    from kinectgait.analysis.inputs import check_input
    from kinectgait.analysis.options import Options, parse_lens_px
    from kinectgait.report.about import parse_about

    options = Options(
        height_m=height,
        fov_deg=fov,
        person=person,
        pose_model=pose_model,
        site=site,
        belt_speed_m_s=belt_speed,
        rate_hz=rate,
        marker_names=marker_names,
        test=test,
        reference=reference,
        lens_px=parse_lens_px(lens),
        depth_unit_m=depth_unit,
    )
    exports, about = parse_exports(export or ()), parse_about(patient, age, sex, walked_on, assessor)
    check_input(path)  # a slip is reported before the slow imports
    from kinectgait.analysis.write import analyse_to_folder

    with progress_bars("Tracking", "Drawing the overlay") as (tracking, drawing):
        analysis, written = analyse_to_folder(
            path,
            out or default_folder(path),
            options,
            exports=exports,
            overlay=overlay,
            progress=tracking,
            overlay_progress=drawing,
            about=about,
        )
    print_analysis(analysis, written, about)


def print_analysis(analysis: "Analysis", written: "Written", about: "About | None" = None) -> None:
    from kinectgait.analysis.folder import REPORT
    from kinectgait.report.about import NOBODY
    from kinectgait.report.highlights import highlights, norms_of
    from kinectgait.report.terminal import print_kept, print_lines, print_notices, print_walk

    if analysis.test:
        from kinectgait.report.timed_tests import summary_lines

        print_lines(summary_lines(analysis.test), "bold")
    if analysis.walk.steps:
        print_walk(analysis.walk, analysis.source)
    norms = norms_of(analysis.walk, about or NOBODY, is_test=analysis.test is not None)
    print_lines(one.text for one in highlights(analysis.walk, analysis.findings, norms))
    print_notices(analysis.notices)
    print_kept(written.kept)
    print_lines([f"Report: {written.folder / REPORT}"], "bold")
