"""Screening results in the terminal. Nothing here reads a user's text as markup."""

from collections.abc import Iterable
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from kinectgait.clinic.report.sheet import ATTENTION, Passage, Sheet
from kinectgait.clinic.report.wording import Cell, Grid, Tone, who
from kinectgait.clinic.rules.subject import Subject
from kinectgait.core.errors import printable

STYLES: dict[Tone, str] = {
    "plain": "",
    "strong": "bold",
    "muted": "dim",
    "low": "bold green",
    "intermediate": "bold yellow",
    "high": "bold red",
}
PIPED_WIDTH = 160  # so that a row stays on one line in a file


def say(text: str = "", tone: Tone = "plain") -> None:
    """One line, which the terminal wraps itself, so that a path can be copied."""
    _console().print(Text(printable(text), STYLES[tone]), soft_wrap=True)


def say_wrapped(text: str, tone: Tone = "plain") -> None:
    """Prose, broken between words."""
    _console().print(Text(printable(text), STYLES[tone]))


def show_grid(grid: Grid) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for title, _ in grid.columns:
        table.add_column(title, overflow="fold")
    for row in grid.rows:
        table.add_row(*map(_text, row))
    _console().print(table)
    if grid.note:
        say_wrapped(grid.note, "muted")


def show_sheet(sheet: Sheet) -> None:
    say_wrapped(f"\n{sheet.title}: {sheet.about}", "strong")
    for banner in sheet.banners:
        say_wrapped(banner, "intermediate")
    if sheet.attention:
        say(f"\n{ATTENTION}", "high")
    for line in sheet.attention:
        say_wrapped(f"- {line}")
    say()
    show_grid(sheet.tests)
    say(f"\n{sheet.headline}", sheet.tone)
    for line in (sheet.advice, *sheet.cautions):
        say_wrapped(line)
    for passage in (*sheet.before_tests, *sheet.after_tests):
        _show_passage(passage)


def show_subject(subject: Subject) -> None:
    say(who(subject), "strong")
    height = subject.height_m and f"{subject.height_m:.2f} m"
    for label, value in {
        "Born": subject.born,
        "Sex": subject.sex,
        "Height": height,
        "Note": subject.note,
    }.items():
        say(f"{label}: {value or '–'}")


def show_pages(paths: Iterable[Path]) -> None:
    say()
    for path in paths:
        say(f"Written: {path}")


def _show_passage(passage: Passage) -> None:
    say(f"\n{passage.title}", "strong")
    for number, line in enumerate(passage.lines, 1):
        say_wrapped(f"{number}. {line}" if passage.numbered else line)


def _text(cell: Cell) -> Text:
    small = f"\n{cell.small}" if cell.small else ""
    return Text.assemble((printable(cell.text), STYLES[cell.tone]), (printable(small), "dim"))


def _console() -> Console:
    console = Console()
    if not console.is_terminal:
        console.width = PIPED_WIDTH
    return console
