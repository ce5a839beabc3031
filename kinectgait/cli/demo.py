"""`kinectgait demo`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kinectgait.cli import options as flags
from kinectgait.cli.progress import progress_bars

if TYPE_CHECKING:
    from kinectgait.cli.demo_walk import Beside


def register(app: typer.Typer) -> None:
    app.command()(demo)


def demo(
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="The folder for the recording and its results.")
    ] = Path("recordings"),
    screening: Annotated[
        bool, typer.Option("--screening", help="Show a fall-risk screening of a simulated person instead.")
    ] = False,
    overlay: flags.Overlay = False,
) -> None:
    """Film a simulated walk, analyse it, and show what was measured beside the truth. Needs no camera."""
    if screening:
        _screen(out / "demo-screening")
    else:
        _walk(out, overlay)


def _walk(folder: Path, overlay: bool) -> None:
    from kinectgait.analysis.write import REPORT, analyse_to_folder
    from kinectgait.cli.demo_walk import beside_truth, choose_names, film_walk, footfalls_found
    from kinectgait.report.terminal import print_lines, print_notices

    recording, results = choose_names(folder)
    print_lines([f"Filming a simulated walk, with a shorter right step, into {recording}"])
    with progress_bars("Filming", "Tracking", "Drawing the overlay") as (filming, tracking, drawing):
        truth = film_walk(recording, filming)
        analysis, _ = analyse_to_folder(
            recording, results, overlay=overlay, progress=tracking, overlay_progress=drawing
        )
    _print_table(beside_truth(analysis.walk, truth))
    found = footfalls_found(analysis.walk, truth)
    print_lines(
        [f"{found} of {len(truth.steps)} footfalls were found. Expect larger errors from a real camera."]
    )
    print_notices(analysis.notices)
    print_lines([f"Report: {(results / REPORT).absolute()}"], "bold")


def _print_table(rows: list["Beside"]) -> None:
    from rich import box
    from rich.table import Table

    from kinectgait.report.terminal import console

    table = Table("", box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in ("Measured", "True", "Error"):
        table.add_column(heading, justify="right", style="bold" if heading == "Measured" else None)
    for row in rows:
        error = None if row.measured is None or row.true is None else row.measured - row.true
        table.add_row(
            f"{row.label}, {row.measure.unit}", *map(row.measure.text, (row.measured, row.true, error))
        )
    console().print(table, soft_wrap=False)


def _screen(folder: Path) -> None:
    from kinectgait.clinic.visit.example import write_example
    from kinectgait.report.terminal import print_lines

    print_lines(["Screening a simulated person at two visits. Your own records are not touched."])
    first, *others = write_example(folder)
    print_lines([f"Report: {first.absolute()}"], "bold")
    print_lines(f"Also: {page.absolute()}" for page in others)
