"""An analysis as a folder of files."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from kinectgait.analysis.contents import about_input, document, frames_table, steps_table
from kinectgait.analysis.export.kinds import OVERLAY, extra_names
from kinectgait.analysis.folder import FRAMES, REPORT, SKELETON, STEPS, ResultFolder, Written
from kinectgait.analysis.inputs import check_input
from kinectgait.analysis.options import FLAGS, NO_OPTIONS, Options
from kinectgait.analysis.pipeline import Analysis, Progress, analyse_file
from kinectgait.analysis.stored import read_result
from kinectgait.core.errors import KinectGaitError, printable
from kinectgait.core.files import write_text
from kinectgait.core.notice import Notice
from kinectgait.core.tables.csv_out import csv_text
from kinectgait.formats.skeleton_csv import skeleton_text
from kinectgait.report.about import NOBODY, About
from kinectgait.report.walk_page import walk_page

NO_OVERLAY = Notice("no_overlay", "There is no overlay, because the input has no pictures to draw on.")


def analyse_to_folder(
    path: Path,
    folder: Path,
    options: Options = NO_OPTIONS,
    *,
    exports: Sequence[str] = (),
    overlay: bool = False,
    progress: Progress | None = None,
    overlay_progress: Progress | None = None,
    about: About = NOBODY,
) -> tuple[Analysis, Written]:
    """What `kinectgait analyze` does. A folder that will not do is refused before the slow work."""
    check_input(path)
    target = ResultFolder(folder, path)
    target.check((STEPS, FRAMES, SKELETON, REPORT, *extra_names(exports, overlay)))
    try:
        analysis = analyse_file(path, options, progress)
    except KinectGaitError as error:
        earlier = read_result(folder)
        if earlier and earlier.get("input") != about_input(path) and (aside := target.set_aside()):
            raise type(error)(f"{error} Another input's results were moved to {aside}.") from error
        raise
    return _write(analysis, target, exports, overlay, overlay_progress, about)


def write_results(
    analysis: Analysis,
    folder: Path,
    *,
    exports: Sequence[str] = (),
    overlay: bool = False,
    progress: Progress | None = None,
    about: About = NOBODY,
) -> Written:
    """All the files, or none."""
    return _write(analysis, ResultFolder(folder, analysis.path), exports, overlay, progress, about)[1]


def _write(
    analysis: Analysis,
    target: ResultFolder,
    exports: Sequence[str],
    overlay: bool,
    progress: Progress | None,
    about: About,
) -> tuple[Analysis, Written]:
    """The analysis comes back with a warning for each extra that its input cannot give."""
    with target.staging() as stage:
        missed = _write_exports(analysis, exports, stage) if exports else ()
        if overlay:
            missed += _write_overlay(analysis, stage / OVERLAY, progress)
        analysis = replace(analysis, notices=(*analysis.notices, *missed))
        write_text(stage / STEPS, csv_text(*steps_table(analysis.walk)))
        write_text(stage / FRAMES, csv_text(*frames_table(analysis.walk)))
        if analysis.skeleton is not None and not target.holds_input:
            write_text(stage / SKELETON, skeleton_text(analysis.skeleton))
        write_text(stage / REPORT, _page(analysis, about))
        return analysis, target.publish(stage, document(analysis))


def _write_exports(analysis: Analysis, kinds: Sequence[str], folder: Path) -> tuple[Notice, ...]:
    from kinectgait.analysis.export.files import missed_exports, write_export

    missed = missed_exports(analysis, kinds)
    for kind in kinds:
        if kind not in missed:
            write_export(analysis, kind, folder)
    return tuple(missed.values())


def _write_overlay(analysis: Analysis, path: Path, progress: Progress | None) -> tuple[Notice, ...]:
    skeleton = analysis.skeleton
    if analysis.path is None or skeleton is None or skeleton.camera is None:
        return (NO_OVERLAY,)
    from kinectgait.capture.open import open_recording
    from kinectgait.report.overlay import write_overlay

    with closing(open_recording(analysis.path, analysis.options.stated)) as source:
        write_overlay(source, skeleton, skeleton.camera, analysis.walk, path, progress)
    return ()


def _page(analysis: Analysis, about: About) -> str:
    return walk_page(
        analysis.walk,
        name=printable(analysis.path.name) if analysis.path else None,
        source=analysis.source,
        notices=analysis.notices,
        settings={FLAGS[name]: value for name, value in analysis.options.recorded().items() if value},
        test=analysis.test,
        findings=analysis.findings,
        about=about,
        skeleton=analysis.skeleton,
    )
