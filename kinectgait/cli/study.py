"""`kinectgait study`."""

import typer

from kinectgait.cli import options as flags
from kinectgait.cli.options import Condition, Manifest, Where
from kinectgait.cli.progress import progress_bar


def register(app: typer.Typer) -> None:
    app.command()(study)


def study(
    manifest: Manifest,
    out: flags.Out = None,
    condition: Condition = None,
    where: Where = None,
    reference: flags.Reference = None,
    site: flags.Site = None,
    rate: flags.Rate = None,
) -> None:
    """Compare groups of people, from their walks or from a ready table of measures."""
    from kinectgait.analysis.folder import default_folder
    from kinectgait.analysis.options import Options
    from kinectgait.report.terminal import print_kept, print_lines, print_notices
    from kinectgait.studies.compare import PAGE, write_study
    from kinectgait.studies.inputs.rows import Selection
    from kinectgait.studies.report.page import study_sentence

    options = Options(reference=reference, site=site, rate_hz=rate)
    selection = Selection(condition=condition, where=where or ())
    with progress_bar("Analysing") as progress:
        done = write_study(manifest, out or default_folder(manifest), selection, options, progress)
    cohort = done.study.cohort
    print_lines([f"People: {len(cohort.person.levels)}. Conditions: {', '.join(cohort.condition.levels)}."])
    print_lines([study_sentence(done.study)])
    print_notices(done.notices)
    print_kept(done.written.kept)
    print_lines([f"Report: {done.written.folder / PAGE}"], "bold")
