"""`kinectgait subject`: the people in the screening records."""

import sys
from collections.abc import Callable
from dataclasses import replace
from enum import Enum
from pathlib import Path
from typing import Annotated, Any

import typer

from kinectgait.cli.options import Data, Out
from kinectgait.core.errors import InputError

Code = Annotated[str, typer.Argument(metavar="SUBJECT", help="The person's code.", show_default=False)]
Yes = Annotated[bool, typer.Option("--yes", "-y", help="Do not ask first.")]
VisitNumber = Annotated[int | None, typer.Option("--visit", metavar="N", min=1, help="Only this visit.")]
Name = Annotated[str | None, typer.Option("--name", help="For the pages. It is not required.")]
Born = Annotated[str | None, typer.Option("--born", metavar="DATE", help="Such as 1948-03-27, or 1948.")]
Sex = Annotated[str | None, typer.Option("--sex", metavar="SEX", help="female, male or other.")]
Tall = Annotated[str | None, typer.Option("--height", metavar="HEIGHT", help="As 1.72, 172 or 5ft8.")]
Note = Annotated[str | None, typer.Option("--note", help="Anything else.")]


class Order(str, Enum):
    level = "level"
    date = "date"
    code = "code"


class Format(str, Enum):
    csv = "csv"
    fhir = "fhir"


def register(app: typer.Typer) -> None:
    subject = typer.Typer(no_args_is_help=True, help="The people in the screening records.")
    commands: dict[str, Callable[..., None]] = {
        "add": add,
        "list": list_everyone,
        "show": show,
        "edit": edit,
        "import": import_list,
        "export": export,
        "delete": delete,
    }
    for name, command in commands.items():
        subject.command(name)(command)
    app.add_typer(subject, name="subject")


def add(
    code: Code,
    name: Name = None,
    born: Born = None,
    sex: Sex = None,
    height: Tall = None,
    note: Note = None,
    data: Data = None,
) -> None:
    """Add a person. A code is enough; age and sex bring the norms."""
    from kinectgait.clinic.records.database import open_records
    from kinectgait.clinic.records.subjects import add_person, checked_code
    from kinectgait.clinic.report.terminal import say
    from kinectgait.clinic.rules.subject import Subject

    subject = Subject(checked_code(code), **_details(name=name, born=born, sex=sex, height=height, note=note))
    with open_records(data) as records:
        add_person(records, subject)
    say(f"Added {subject.code}.")


def edit(
    code: Code,
    new_code: Annotated[str | None, typer.Option("--code", metavar="CODE", help="A new code.")] = None,
    name: Name = None,
    born: Born = None,
    sex: Sex = None,
    height: Tall = None,
    note: Note = None,
    data: Data = None,
) -> None:
    """Change a person's details. An empty value, as in --name="", removes one."""
    from kinectgait.clinic.records.database import open_records
    from kinectgait.clinic.records.subjects import checked_code, get_person, update_person
    from kinectgait.clinic.records.visits import finished_visits
    from kinectgait.clinic.report.terminal import say, show_subject
    from kinectgait.clinic.visit.corrections import outdated, unresizable

    details = _details(name=name, born=born, sex=sex, height=height, note=note)
    if new_code is not None:
        details["code"] = checked_code(new_code)
    if not details:
        raise InputError("Nothing to change. Give --code, --name, --born, --sex, --height or --note.")
    with open_records(data) as records, records.transaction():
        person = get_person(records, code)
        person = replace(person, subject=replace(person.subject, **details))
        update_person(records, person)
        numbers = ", ".join(map(str, outdated(records, person, finished_visits(records, person))))
        fixed = unresizable(records, person) if "height_m" in details else None
    show_subject(person.subject)
    if fixed:
        say(fixed, "intermediate")
    if numbers:
        advice = (
            f"If this is a correction, work them out again with: kinectgait recompute {person.subject.code}"
        )
        say(f"These visits rest on the earlier details: {numbers}. {advice}", "intermediate")


def list_everyone(
    by: Annotated[
        Order, typer.Option("--by", help="level: the most urgent first. date: the longest unseen first.")
    ] = Order.level,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="DIR", help="Also write everyone.html here.")
    ] = None,
    data: Data = None,
) -> None:
    """List everyone, with the level and date of their last visit."""
    from kinectgait.clinic.records.database import open_records
    from kinectgait.clinic.records.overview import overview
    from kinectgait.clinic.report.history import everyone_grid
    from kinectgait.clinic.report.pages import everyone_page
    from kinectgait.clinic.report.terminal import say, show_grid, show_pages
    from kinectgait.core.files import write_text

    with open_records(data) as records:
        grid = everyone_grid(overview(records, by.value))
    if grid.rows:
        show_grid(grid)
    else:
        say(f"Nobody is in the records in {records.folder}. Add someone with: kinectgait subject add CODE")
    if out:
        write_text(out / "everyone.html", everyone_page(grid))
        show_pages([out / "everyone.html"])


def show(code: Code, visit: VisitNumber = None, out: Out = None, data: Data = None) -> None:
    """Show a person and their visits. With --visit, write that visit's pages again, as they were reported."""
    from kinectgait.clinic.records.database import open_records
    from kinectgait.clinic.records.subjects import get_person
    from kinectgait.clinic.records.visits import get_finished_visit, visits_of
    from kinectgait.clinic.report import terminal
    from kinectgait.clinic.report.history import visits_grid
    from kinectgait.clinic.report.sheet import sheet_of
    from kinectgait.clinic.visit.corrections import outdated
    from kinectgait.clinic.visit.files import own_folder, write_visit

    if out and not visit:
        raise InputError("--out is for the pages of one visit. Give --visit N too.")
    with open_records(data) as records:
        person = get_person(records, code)
        if visit:
            shown = get_finished_visit(records, person, visit)
            folder = out or own_folder(records, person) / shown.folder_name
            stale = visit in outdated(records, person, [shown])
            pages = write_visit(person.subject, shown, folder, outdated=stale)
            terminal.show_sheet(sheet_of(person.subject, shown, outdated=stale))
            terminal.show_pages(pages)
            return
        visits = visits_of(records, person)
    terminal.show_subject(person.subject)
    terminal.say()
    if visits:
        terminal.show_grid(visits_grid(visits))
    else:
        terminal.say("No visits yet.")


def import_list(
    file: Annotated[Path, typer.Argument(help="A table with a column named code.", show_default=False)],
    data: Data = None,
) -> None:
    """Add the people in a spreadsheet's table: code, and any of name, born, sex, height and note."""
    from kinectgait.clinic.records.database import open_records
    from kinectgait.clinic.records.import_file import import_subjects, read_subjects
    from kinectgait.clinic.report.terminal import say

    listed = read_subjects(file)
    with open_records(data) as records:
        done = import_subjects(records, listed.subjects)
    say(f"Added: {done.added}. Given more details: {done.updated}. Already there: {done.unchanged}.")
    if listed.unread_columns:
        say(f"Columns that were not read: {', '.join(listed.unread_columns)}.", "intermediate")


def export(
    code: Annotated[str | None, typer.Argument(metavar="[SUBJECT]", help="Only this person.")] = None,
    kind: Annotated[
        Format | None, typer.Option("--format", help="csv, unless --out names a .json file.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="PATH", help="A .csv or .json file, or a folder. Without it: printed."),
    ] = None,
    data: Data = None,
) -> None:
    """Export the visits as they were reported: as a CSV table, or as FHIR R4 Observations."""
    from kinectgait.clinic.records.audit import log
    from kinectgait.clinic.records.database import open_records
    from kinectgait.clinic.records.export import export_path, visits_csv, write_export
    from kinectgait.clinic.records.fhir import fhir_text
    from kinectgait.clinic.records.subjects import everyone, get_person
    from kinectgait.clinic.records.visits import finished_visits
    from kinectgait.clinic.report.terminal import show_pages

    as_fhir = kind == Format.fhir if kind else bool(out and out.suffix.lower() == ".json")
    path = export_path(out, ".json" if as_fhir else ".csv") if out else None
    with open_records(data) as records:
        people = everyone(records) if code is None else [get_person(records, code)]
        histories = [(person, finished_visits(records, person)) for person in people]
        log(records, f"Exported as {'FHIR' if as_fhir else 'CSV'}", None if code is None else people[0].id)
    text = fhir_text(histories) if as_fhir else visits_csv(histories)
    if path:
        write_export(path, text)
        show_pages([path])
    else:
        typer.echo(text.encode(), nl=False)


def delete(code: Code, visit: VisitNumber = None, yes: Yes = False, data: Data = None) -> None:
    """Delete a person with all their visits, skeletons and pages; or one visit, with --visit."""
    from kinectgait.clinic.records.database import open_records
    from kinectgait.clinic.records.subjects import delete_person, get_person
    from kinectgait.clinic.records.visits import get_visit, visits_of
    from kinectgait.clinic.report.terminal import say
    from kinectgait.clinic.visit.corrections import delete_visit

    with open_records(data) as records:
        person = get_person(records, code)
        if visit:
            doomed = get_visit(records, person, visit)
            what = f"visit {visit} of {person.subject.code}, of {doomed.date}"
            confirm(f"Delete {what}?", yes)
            delete_visit(records, person, doomed)
        else:
            what = f"{person.subject.code} and all that is theirs (visits: {len(visits_of(records, person))})"
            confirm(f"Delete {what}?", yes)
            delete_person(records, person)
    say(f"Deleted {what}. Backups, exports, recordings and pages written with --out are yours to delete.")


def confirm(question: str, yes: bool) -> None:
    if yes:
        return
    typer.echo(f"{question} This cannot be undone. (y/n): ", nl=False)
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise InputError("Nothing was changed. Answer y, or give --yes.")


def _details(**given: str | None) -> dict[str, Any]:
    """The flags that were given, by their field in `Subject`. An empty one is None."""
    from kinectgait.clinic.rules import subject

    parsers: dict[str, tuple[str, Callable[[str], Any]]] = {
        "born": ("born", subject.parse_born),
        "sex": ("sex", subject.parse_sex),
        "height": ("height_m", subject.parse_height),
    }
    details = {}
    for flag, text in given.items():
        field, parse = parsers.get(flag, (flag, subject.parse_text))
        try:
            if text is not None:
                details[field] = parse(text) if text.strip() else None
        except ValueError as problem:
            raise InputError(f"The value of --{flag} {problem}.") from None
    return details
