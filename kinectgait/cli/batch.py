"""`kinectgait batch`."""

from collections import Counter
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kinectgait.cli import options as flags
from kinectgait.cli.progress import progress_bar
from kinectgait.core.errors import InputError, NoWalkError

if TYPE_CHECKING:
    from kinectgait.analysis.batch.plan import Plan
    from kinectgait.analysis.batch.run import Batch, Runner

MAX_WORKERS = 60  # a cluster goes further
MAX_LISTED = 10


def register(app: typer.Typer) -> None:
    app.command()(batch)


def batch(
    source: Annotated[
        Path,
        typer.Argument(
            metavar="FOLDER", help="A folder to search, or a manifest: a CSV with a column `file`."
        ),
    ],
    out: flags.Out = None,
    workers: Annotated[
        int | None,
        typer.Option(
            min=1, max=MAX_WORKERS, metavar="N", help="Files at a time; by default, one for each core."
        ),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster at this address.")
    ] = None,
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
) -> None:
    """Analyse every recording under a folder into one table. A second run redoes only what changed."""
    from kinectgait.analysis.batch.plan import plan_batch
    from kinectgait.analysis.batch.run import run_batch
    from kinectgait.analysis.export.kinds import parse_exports
    from kinectgait.analysis.folder import default_folder
    from kinectgait.analysis.options import Options, parse_lens_px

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
    runner, exports = _runner(workers, scheduler), parse_exports(export or ())
    plan = plan_batch(
        source, out or default_folder(source.resolve()), options, exports=exports, overlay=overlay
    )
    with progress_bar(f"Analysing {len(plan.tasks)} files") as progress:
        done = run_batch(plan, runner, progress)
    _print(plan, done)
    statuses = {outcome.status for _, outcome in done.rows}
    if "ok" not in statuses:
        failure = NoWalkError if "no_walk" in statuses else InputError
        raise failure("No file gave a result. summary.csv has the reason for each.")


def _runner(workers: int | None, scheduler: str | None) -> "Runner":
    if scheduler is None:
        from kinectgait.analysis.batch.local import default_workers, run_here

        return partial(run_here, workers=workers or default_workers())
    if workers:
        raise InputError("A cluster has its own workers. Give --workers or --scheduler, not both.")
    from kinectgait.analysis.batch.cluster import run_on_cluster

    return partial(run_on_cluster, address=scheduler)


def _print(plan: "Plan", done: "Batch") -> None:
    from kinectgait.analysis.batch.summary import PAGE, TABLE
    from kinectgait.report.measures import counted
    from kinectgait.report.terminal import print_kept, print_lines

    failures = [f"{task.name}: {outcome.reason}" for task, outcome in done.rows if outcome.reason]
    print_lines(failures[:MAX_LISTED], "yellow")
    if others := plan.passed_over:
        print_lines(
            [f"Passed over, as no kind of input: {counted(len(others), 'file')}, such as {others[0]}."]
        )
    counts = Counter(outcome.status for _, outcome in done.rows)
    print_lines(
        [
            f"{counted(len(done.rows), 'file')}: {counts['ok']} analysed, {counts['no_walk']} with no walk, "
            f"{counts['failed']} failed. Unchanged since the last run: {done.unchanged}."
        ]
    )
    print_kept(done.written.kept)
    print_lines([f"Table: {plan.out / TABLE}", f"Index: {plan.out / PAGE}"], "bold")
