"""Commands over the screening records: history, recompute, backup, restore and thresholds."""

from pathlib import Path
from typing import Annotated

import typer

from kinectgait.cli.options import Data, Out
from kinectgait.cli.subject import Code, VisitNumber, Yes, confirm


def register(app: typer.Typer) -> None:
    for command in (history, recompute, backup, restore, thresholds):
        app.command()(command)


def history(code: Code, out: Out = None, data: Data = None) -> None:
    """Plot a person's screening visits, and mark the changes beyond measurement error."""
    from kinectgait.clinic.records.database import open_records
    from kinectgait.clinic.records.subjects import get_person
    from kinectgait.clinic.records.visits import finished_visits
    from kinectgait.clinic.report.history import changes_grid, visits_grid
    from kinectgait.clinic.report.terminal import say, show_grid, show_pages
    from kinectgait.clinic.report.wording import who
    from kinectgait.clinic.rules.thresholds import read_thresholds
    from kinectgait.clinic.visit.files import write_history

    with open_records(data) as records:
        person = get_person(records, code)
        visits = finished_visits(records, person)
        if not visits:
            say(f"{who(person.subject)} has no finished visit yet. Do one with: kinectgait screen")
            return
        page = write_history(records, person, out)
    say(who(person.subject), "strong")
    show_grid(visits_grid(visits))
    changes = changes_grid([visit.current for visit in visits], read_thresholds(records.folder))
    if changes.rows:
        say()
        show_grid(changes)
    show_pages([page])


def recompute(code: Code, visit: VisitNumber = None, out: Out = None, data: Data = None) -> None:
    """Work visits out again from their skeletons. What was reported at the time stays as it is."""
    from kinectgait.analysis.folder import check_writable
    from kinectgait.clinic.records.database import open_records
    from kinectgait.clinic.records.subjects import get_person
    from kinectgait.clinic.records.visits import finished_visits, get_finished_visit
    from kinectgait.clinic.report.history import recomputed_lines
    from kinectgait.clinic.report.terminal import say, show_pages
    from kinectgait.clinic.visit import finish
    from kinectgait.clinic.visit.files import own_folder, write_visit

    if out:
        check_writable(out)
    with open_records(data) as records:
        person = get_person(records, code)
        chosen = [get_finished_visit(records, person, visit)] if visit else finished_visits(records, person)
        if not chosen:
            say(f"{person.subject.code} has no finished visit to recompute.")
        for old in chosen:
            new = finish.recompute(records, person, old)
            if visit:
                finish.reassess_after(records, person, new)
            report = len(new.reports) - 1
            folder = (out or own_folder(records, person)) / new.folder_name / f"recomputed-{report}"
            say("\n".join(recomputed_lines(new)))
            show_pages(write_visit(person.subject, new, folder, report))


def backup(
    target: Annotated[Path, typer.Argument(help="A new file, or a folder for one.", show_default=False)],
    data: Data = None,
) -> None:
    """Copy the screening records to one file. It is safe while others are screening."""
    from kinectgait.clinic.records.backup import back_up, count
    from kinectgait.clinic.records.database import open_records
    from kinectgait.clinic.report.terminal import say

    with open_records(data) as records:
        path, held = back_up(records, target), count(records)
    say(f"Backed up ({held}) to {path}")


def restore(
    file: Annotated[Path, typer.Argument(help="A file that backup wrote.", show_default=False)],
    yes: Yes = False,
    data: Data = None,
) -> None:
    """Replace the screening records by a backup. It asks first if that would lose anything."""
    from kinectgait.clinic.records import backup as backups
    from kinectgait.clinic.records.database import open_records
    from kinectgait.clinic.report.terminal import say

    lost = backups.lost_by_restoring(file, data)
    if lost != backups.Count():
        confirm(f"What was added or changed since the backup ({lost}) will be lost. Restore?", yes)
    if aside := backups.restore(file, data):
        say(f"The records were damaged, and have been set aside as {aside}")
    with open_records(data) as records:
        say(f"Restored ({backups.count(records)}).")


def thresholds(data: Data = None) -> None:
    """Print the screening's thresholds, norms and sources, and where a clinic can change them."""
    from kinectgait.clinic.records.database import data_folder
    from kinectgait.clinic.rules.thresholds import FILE_NAME, read_thresholds
    from kinectgait.gait.norms import THRESHOLDS_FILE

    typer.echo(THRESHOLDS_FILE.read_text(encoding="utf-8"))
    changed = ", ".join(read_thresholds(data_folder(data)).overridden) or "nothing"
    typer.echo(f"# Those are the built-in figures. {data_folder(data) / FILE_NAME} changes: {changed}.")
