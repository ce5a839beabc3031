"""The board in the terminal. Into a file or a pipe, only what changes is written, a line at a time."""

from collections.abc import Iterable

from rich.console import Group
from rich.live import Live
from rich.panel import Panel
from rich.table import Table
from rich.text import Text

from kinectgait.core.errors import printable
from kinectgait.core.skeleton import SIDES
from kinectgait.live.board import Board, Phase
from kinectgait.report.terminal import console, print_lines

STYLES: dict[Phase, str] = {"ready": "green", "waiting": "red", "unplugged": "red"}
STEP_MARKS = 24


class Announcer:
    """Prints each piece of news once."""

    def __init__(self) -> None:
        self._said: set[str] = set()

    def say(self, floor: str, alerts: Iterable[str]) -> None:
        # The metres vary a little from moment to moment, so the floor counts as said by its first words.
        lines = {floor.split(",")[0]: floor} | {line: line for line in alerts}
        print_lines(line for key, line in lines.items() if key not in self._said)
        self._said = set(lines)


class Dashboard:
    def __init__(self) -> None:
        self._console = console()
        self._console.soft_wrap = False
        self._live: Live | None = None
        self._announcer = Announcer()

    def show(self, board: Board) -> None:
        if self._console.is_interactive:
            # A stopped one is not started again: it would erase its old height, and with it printed lines.
            self._live = self._live or Live(console=self._console, auto_refresh=False, transient=True)
            self._live.start()
            self._live.update(panel(board), refresh=True)
        else:
            self._announcer.say(board.floor, board.alerts)

    def close(self) -> None:
        """Clear it, so that lines can be printed. Another `show` draws it below them."""
        live, self._live = self._live, None
        if live:
            live.stop()


def panel(board: Board) -> Panel:
    rows = Table.grid(padding=(0, 2))
    rows.add_column(style="dim", no_wrap=True)
    rows.add_row("View", Text(board.floor))
    rows.add_row("Frames", Text(board.frames))
    for side, posture in zip(SIDES, board.preview.postures, strict=True):
        rows.add_row(f"{side.capitalize()} leg", Text((posture or "-").replace("_", " ")))
    marks = " ".join(one.side[0].upper() for one in board.footprints[-STEP_MARKS:])
    rows.add_row("Footfalls", Text(marks or "-"))
    rows.add_row()
    style = "dim" if board.is_outdated else "bold"
    rows.add_row("Result", Text(board.caption, style))
    for line in board.numbers:
        value = Text.assemble((f"{line.value} {line.measure.unit}", style), (f"  {line.note}", "dim"))
        rows.add_row(line.measure.label, value)
    remark = [Text(printable(board.no_result), "dim")] if board.no_result else []
    alerts = [Text(printable(alert), "bold yellow") for alert in board.alerts]
    colour = STYLES.get(board.phase, "cyan")
    return Panel(
        Group(rows, *remark, *alerts),
        title=Text(board.title, f"bold {colour}"),
        title_align="left",
        subtitle="Ctrl-C ends the test" if board.phase == "testing" else "Ctrl-C saves and stops",
        subtitle_align="right",
        border_style=colour,
    )
