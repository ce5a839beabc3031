"""summary.csv and index.html: a row for each file of a batch, from its result.json."""

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

from kinectgait.analysis.batch.task import Outcome, Task
from kinectgait.analysis.folder import REPORT, ResultFolder, Written
from kinectgait.core.files import write_text
from kinectgait.core.tables.csv_out import csv_text
from kinectgait.report.measures import HEADLINES
from kinectgait.report.page import render

_SUMMARY = (
    "steps",
    "speed_m_s",
    "step_speed_m_s",
    "cadence_steps_min",
    "step_length_m",
    "step_width_m",
    "stride_length_m",
    "stride_time_s",
    "stance_pct",
)
_SIDED = (("step_length", "m"), ("step_time", "s"))

# Each column, and the keys that lead to its value.
COLUMNS: dict[str, tuple[str, ...]] = {
    **{name: ("summary", name) for name in _SUMMARY},
    **{
        f"{measure}_{side}_{unit}": ("sides", side, "spread", f"{measure}_{unit}", "mean")
        for measure, unit in _SIDED
        for side in ("left", "right")
    },
    "stride_time_cv_pct": ("summary", "spread", "stride_time_s", "cv_pct"),
    "tug_s": ("tug", "total_s"),
    "chair_rises": ("chair_stand", "rises"),
    "source": ("source",),
    "running": ("running",),
    "treadmill": ("treadmill",),
    "warning_codes": ("warning_codes",),
}


def cells_of(result: dict[str, Any]) -> dict[str, object]:
    return {column: _find(result, keys) for column, keys in COLUMNS.items()}


def _find(value: Any, keys: tuple[str, ...]) -> object:
    for key in keys:
        value = value.get(key) if value else None
    return " ".join(value) if isinstance(value, list) else value


STATUS_LABELS = {"ok": "Analysed", "no_walk": "No walk in it", "failed": "Failed", "pending": "Not yet done"}


@dataclass(frozen=True, slots=True)
class Row:
    name: str
    status: str
    reason: str | None
    cells: Mapping[str, object]  # by their column in summary.csv
    report: str | None  # its path from the page's folder

    @property
    def link(self) -> str:
        return quote(os.fsencode(self.report or ""))


def batch_page(rows: Sequence[Row]) -> str:
    counts = Counter(row.status for row in rows)
    return render(
        "analysis/batch/index.html", rows=rows, counts=counts, labels=STATUS_LABELS, measures=HEADLINES
    )


TABLE = "summary.csv"
PAGE = "index.html"
INDEX = "batch.json"


def summary_folder(out: Path, manifest: Path | None) -> ResultFolder:
    return ResultFolder(out, manifest, INDEX)


def write_summary(folder: ResultFolder, rows: Sequence[tuple[Task, Outcome]]) -> Written:

    shown = [
        Row(task.name, outcome.status, outcome.reason, outcome.cells, _report(task, outcome))
        for task, outcome in rows
    ]
    header = ("file", "status", "reason", *COLUMNS, "report")
    cells = ((r.name, r.status, r.reason, *map(r.cells.get, COLUMNS), r.report) for r in shown)
    with folder.staging() as stage:
        write_text(stage / TABLE, csv_text(header, cells))
        write_text(stage / PAGE, batch_page(shown))
        return folder.publish(stage, {"counts": Counter(row.status for row in shown)})


def _report(task: Task, outcome: Outcome) -> str | None:
    return f"{task.place}/{REPORT}" if outcome.status == "ok" else None
