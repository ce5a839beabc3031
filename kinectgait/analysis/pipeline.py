"""From any input to an `Analysis`. Each kind of input loads only the libraries that it needs."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from kinectgait.analysis.inputs import Kind, kind_of, unused_options
from kinectgait.analysis.options import NO_OPTIONS, Options
from kinectgait.core.errors import InputError, NoWalkError
from kinectgait.core.notice import Notice, blaming_a_cut
from kinectgait.core.skeleton import BY_FRAME, Skeleton, SourceKind
from kinectgait.core.tables.csv_out import DECIMALS
from kinectgait.gait.analyse import analyse_walk, no_walk
from kinectgait.gait.findings.examine import Findings, examine
from kinectgait.gait.findings.reference import Reference, read_reference
from kinectgait.gait.walk import Walk

if TYPE_CHECKING:
    from kinectgait.gait.timed_tests.by_name import TestResult


@dataclass(frozen=True, eq=False, kw_only=True)
class Analysis:
    path: Path | None  # None for a pass seen live
    source: SourceKind
    options: Options
    walk: Walk  # it has no steps after a chair stand or a balance test
    skeleton: Skeleton | None  # None from worn sensors
    findings: Findings | None  # knee, energy and shape; None where there are no steps
    test: "TestResult | None"
    notices: tuple[Notice, ...]  # every warning, the walk's included


if TYPE_CHECKING:
    from kinectgait.gait.timed_tests.by_name import TestResult

Progress = Callable[[float, float | None], None]  # seconds done, of a total if known


def analyse_file(path: Path, options: Options = NO_OPTIONS, progress: Progress | None = None) -> Analysis:
    """Raises `InputError` if the file cannot be read, and `NoWalkError` if it holds no walk."""
    kind, reference = kind_of(path), _reference(options)
    if kind == "sensor file" and not options.test:
        analysis = _from_sensors(path, options, reference)
    else:
        analysis = _from_skeleton(_load(path, kind, options, progress), options, reference, path)
    return replace(
        analysis, notices=(*unused_options(options, kind, analysis.source, path), *analysis.notices)
    )


def analyse_skeleton(skeleton: Skeleton, options: Options = NO_OPTIONS, path: Path | None = None) -> Analysis:
    return _from_skeleton(skeleton, options, _reference(options), path)


def load_skeleton(path: Path, options: Options = NO_OPTIONS, progress: Progress | None = None) -> Skeleton:
    """The joints in footage or in a skeleton file, whether or not they walk."""
    return _load(path, kind_of(path), options, progress)


def _load(path: Path, kind: Kind, options: Options, progress: Progress | None) -> Skeleton:
    if kind == "footage":
        from kinectgait.analysis.footage import track_footage

        return track_footage(path, options, progress)
    if kind == "sensor file":
        raise InputError(
            f"{path} holds worn sensors' signals, and this needs the whole body. "
            "Give a recording, a video or a skeleton file."
        )
    from kinectgait.formats.read import read_skeleton

    return read_skeleton(path, options.rate_hz, options.person, options.marker_names)


def _reference(options: Options) -> Reference | None:
    return read_reference(options.reference) if options.reference else None


def _from_skeleton(
    skeleton: Skeleton, options: Options, reference: Reference | None, path: Path | None
) -> Analysis:
    # Measuring what skeleton.csv will hold makes that file give the very same steps.
    rows = {name: getattr(skeleton, name) for name in BY_FRAME}
    skeleton = replace(
        skeleton, **{n: one.astype(float).round(DECIMALS) for n, one in rows.items() if one is not None}
    )
    with blaming_a_cut(skeleton.notices):
        test, about_test = _run_test(options.test, skeleton) if options.test else (None, ())
        walk = _walk(skeleton, options)
    return Analysis(
        path=path,
        source=skeleton.source,
        options=options,
        walk=walk,
        skeleton=skeleton,
        findings=examine(skeleton, walk, source=skeleton.source, reference=reference) if walk.steps else None,
        test=test,
        notices=tuple(dict.fromkeys((*about_test, *walk.notices))),
    )


def _run_test(name: str, skeleton: Skeleton) -> tuple["TestResult", tuple[Notice, ...]]:
    from kinectgait.gait.timed_tests.by_name import run_test, shortfall

    test = run_test(name, skeleton)
    untimed = shortfall(test)
    return test, (Notice("test_not_timed", untimed), *test.notices) if untimed else test.notices


def _walk(skeleton: Skeleton, options: Options) -> Walk:
    if options.test not in (None, "tug"):
        return no_walk(skeleton)  # steps to the chair, or out of a stance, are no walk to measure
    try:
        return analyse_walk(skeleton, belt_speed_m_s=options.belt_speed_m_s)
    except NoWalkError:
        if options.test:
            return no_walk(skeleton)
        raise


def _from_sensors(path: Path, options: Options, reference: Reference | None) -> Analysis:
    from kinectgait.gait.inertial.read import read_sensors

    walk = read_sensors(path, options.rate_hz)
    return Analysis(
        path=path,
        source="inertial",
        options=options,
        walk=walk,
        skeleton=None,
        findings=examine(None, walk, source="inertial", reference=reference, height_m=options.height_m),
        test=None,
        notices=walk.notices,
    )
