"""`kinectgait reference build`."""

from pathlib import Path
from typing import Annotated

import typer

from kinectgait.cli import options as flags
from kinectgait.cli.options import Where
from kinectgait.cli.progress import progress_bar


def register(app: typer.Typer) -> None:
    group = typer.Typer(no_args_is_help=True, help="Make your clinic's own reference for gait shape.")
    group.command()(build)
    app.add_typer(group, name="reference")


def build(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="WALKS...", help="A manifest of healthy walks, or one recording of each person."
        ),
    ],
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="The reference to write.")] = Path(
        "reference.json"
    ),
    where: Where = None,
    site: flags.Site = None,
    rate: flags.Rate = None,
) -> None:
    """Average healthy people's walks into a reference, for analyze --reference."""
    from kinectgait.analysis.options import Options
    from kinectgait.core.number_file import opening
    from kinectgait.gait.findings.reference import KIND, write_reference
    from kinectgait.report.terminal import print_lines, print_notices
    from kinectgait.studies.references import reference_from
    from kinectgait.studies.targets import check_target

    check_target(out, opening(KIND), "--out")
    with progress_bar("Analysing") as progress:
        reference, notices = reference_from(paths, where or (), Options(site=site, rate_hz=rate), progress)
    write_reference(reference, out)
    print_lines([reference.origin])
    print_notices(notices)
    print_lines([f"Reference: {out}"], "bold")
