"""Results in the terminal."""

import textwrap
from collections.abc import Iterable
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table

from kinectgait.core.errors import printable
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import SIDES, SourceKind
from kinectgait.gait.walk import Walk
from kinectgait.report.measures import counted, headlines
from kinectgait.report.sources import expectation


def console(*, stderr: bool = False) -> Console:
    """It shows text as it is, and leaves long lines whole, so that a path can be copied."""
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, soft_wrap=True)


def _wrapped(text: str, width: int) -> str:
    return textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False)


def print_lines(lines: Iterable[str], style: str | None = None) -> None:
    for line in lines:
        screen, text = console(), printable(line)
        if screen.is_terminal:  # which would break it in mid-word
            text = "\n".join(_wrapped(part, screen.width) for part in text.split("\n"))
        screen.print(text, style=style)


def print_notices(notices: Iterable[Notice]) -> None:
    print_lines((f"Warning: {notice.message}" for notice in notices), "yellow")


def print_kept(paths: Iterable[Path]) -> None:
    print_lines(f"An earlier result had been edited, and is kept as {path}" for path in paths)


def print_walk(walk: Walk, source: SourceKind) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    table.add_column(
        f"{counted(walk.summary.steps, 'step')} in {counted(len(walk.passes), 'pass', 'passes')}"
    )
    table.add_column("Both", justify="right", style="bold")
    table.add_column(no_wrap=True)
    table.add_column("Left", justify="right")
    table.add_column("Right", justify="right")
    table.add_column(style="dim")
    for line in headlines(walk):
        measure = line.measure
        sides = [measure.text(getattr(walk.sides.get(side), measure.name, None)) for side in SIDES]
        sides = sides if measure.sided else ["", ""]
        table.add_row(f"{measure.label}, {measure.unit}", line.value, line.bound, *sides, line.note)
    console().print(table, soft_wrap=False)
    print_lines([expectation(source, walk)], "dim")
