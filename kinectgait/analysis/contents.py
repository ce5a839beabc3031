"""The content of result.json, and the tables for the CSV files and the workbook alike."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from kinectgait.analysis.pipeline import Analysis
from kinectgait.core.errors import printable
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import SIDES
from kinectgait.gait.findings import examine
from kinectgait.gait.walk import Step, Summary, Walk
from kinectgait.report.sources import expectation


def document(analysis: Analysis) -> dict[str, Any]:
    return {
        "input": about_input(analysis.path) if analysis.path else None,
        "source": analysis.source,
        "expected_error": expectation(analysis.source, analysis.walk),
        "settings": analysis.options.recorded(),
        "warnings": [notice.message for notice in analysis.notices],
        "warning_codes": [notice.code for notice in analysis.notices],
        **_walk(analysis.walk),
        **_test(analysis),
        **(
            examine.as_json(analysis.findings)
            if analysis.findings
            else dict.fromkeys(("knee", "energy", "shape"))
        ),
    }


def about_input(path: Path) -> dict[str, object]:
    return {"name": printable(path.name), "bytes": path.stat().st_size if path.is_file() else None}


def _walk(walk: Walk) -> dict[str, Any]:
    return {
        "summary": asdict(walk.summary),
        "sides": {side: asdict(walk.sides[side]) if side in walk.sides else None for side in SIDES},
        "symmetry": {name: asdict(symmetry) for name, symmetry in walk.symmetry.items()},
        "passes": [asdict(walked) for walked in walk.passes],
        "turns": [asdict(turn) for turn in walk.turns],
        "balance_reactions": [asdict(reaction) for reaction in walk.balance_reactions],
        "running": walk.running,
        "treadmill": walk.treadmill,
        "walking_aid": walk.walking_aid,
    }


def _test(analysis: Analysis) -> dict[str, Any]:
    if analysis.test is None:
        return {}
    from kinectgait.gait.timed_tests.by_name import as_json

    return as_json(analysis.test)


Table = tuple[Sequence[str], Iterable[Sequence[object]]]  # the header, and the rows


def steps_table(walk: Walk) -> Table:
    names = [field.name for field in fields(Step)]
    header = ["pass" if name == "pass_number" else name for name in names]
    return header, ([getattr(step, name) for name in names] for step in walk.steps)


def frames_table(walk: Walk) -> Table:
    frames = walk.frames
    header = ["time_s", *(f"posture_{side}" for side in SIDES), *frames.curves]
    columns = [
        frames.time_s.tolist(),
        *(frames.posture[side] for side in SIDES),
        *(curve.tolist() for curve in frames.curves.values()),
    ]
    return header, zip(*columns, strict=True)


def summary_table(walk: Walk) -> Table:
    summaries = [walk.summary, *map(walk.sides.get, SIDES)]
    names = [field.name for field in fields(Summary) if field.name != "spread"]
    rows = ([name, *(getattr(summary, name, None) for summary in summaries)] for name in names)
    return ["measure", "both", *SIDES], rows


def notices_table(notices: Iterable[Notice]) -> Table:
    return ["code", "warning"], ([notice.code, notice.message] for notice in notices)
