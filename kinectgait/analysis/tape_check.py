"""Checking one input against a tape, into a folder."""

from dataclasses import asdict, replace
from pathlib import Path

from kinectgait.analysis.contents import about_input
from kinectgait.analysis.folder import ResultFolder
from kinectgait.analysis.options import Options
from kinectgait.analysis.pipeline import Analysis, Progress, analyse_file
from kinectgait.calibration.footprints import read_footprints
from kinectgait.calibration.validation import Tolerance, Validation, validate
from kinectgait.core.errors import KinectGaitError, printable
from kinectgait.core.files import write_text
from kinectgait.report.tape_check import tape_page

RESULT, PAGE = "validation.json", "validation.html"
BESIDE_THE_POINT = ("few_strides", "few_strides_for_variability", "no_trunk_measures")


def check_against_tape(
    path: Path,
    tape: Path,
    folder: Path,
    options: Options,
    tolerance: Tolerance,
    pass_number: int | None = None,
    progress: Progress | None = None,
) -> Validation:
    """Writes `RESULT` and `PAGE`, also for a check that fails."""
    prints, results = read_footprints(tape), ResultFolder(folder, path, RESULT)
    results.check([PAGE])
    try:
        analysis = analyse_file(path, options, progress)
        check = validate(analysis.walk, prints, tolerance, pass_number)
    except KinectGaitError:
        results.set_aside()
        raise
    about_walk = (notice for notice in analysis.notices if notice.code not in BESIDE_THE_POINT)
    check = replace(check, notices=(*check.notices, *about_walk))
    subtitle = printable(f"{path.name} ({analysis.source}), pass {check.pass_number}, against {tape.name}")
    with results.staging() as stage:
        write_text(stage / PAGE, tape_page(check, subtitle))
        results.publish(stage, _document(check, analysis, path, tape))
    return check


def _document(check: Validation, analysis: Analysis, path: Path, tape: Path) -> dict[str, object]:
    return {
        "input": about_input(path),
        "tape": about_input(tape),
        "source": analysis.source,
        "settings": analysis.options.recorded(),
        "pass": check.pass_number,
        "passed": not check.failures,
        "failures": check.failures,
        "tolerance": asdict(check.tolerance),
        **asdict(check.both),
        "sides": {side: asdict(count) for side, count in check.sides.items()},
        "step_length": asdict(check.step_length),
        "step_width": asdict(check.step_width) if check.step_width else None,
        "steps": [asdict(row) for row in check.rows],
        "warnings": [notice.message for notice in check.notices],
        "warning_codes": [notice.code for notice in check.notices],
    }
