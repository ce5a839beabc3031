"""`kinectgait screen`: a fall-risk screening visit."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from kinectgait.cli.options import Data, Fov, Height, Out, Person, PoseModel, Rate, Replay, Site, Webcam
from kinectgait.cli.subject import Code
from kinectgait.core.errors import InputError

if TYPE_CHECKING:
    from kinectgait.analysis.options import Options
    from kinectgait.cli.visit.stations import Camera
    from kinectgait.clinic.records.subjects import Person as Screened
    from kinectgait.clinic.records.visits import Visit
    from kinectgait.core.skeleton import Skeleton


def register(app: typer.Typer) -> None:
    app.command()(screen)


def _recording(flag: str, about: str) -> Any:
    return typer.Option(flag, metavar="FILE", help=about, rich_help_panel="Recordings of the tests")


Files = list[Path] | None


def screen(
    code: Code,
    answers: Annotated[
        Path | None,
        typer.Option("--answers", metavar="FILE", help="A TOML file of answers. With it, nothing is asked."),
    ] = None,
    walk: Annotated[Files, _recording("--walk", "The usual walk. Repeat the flag to pool several.")] = None,
    tug: Annotated[Files, _recording("--tug", "Timed Up and Go.")] = None,
    chair_stand: Annotated[
        Files, _recording("--chair-stand", "The 30-second or the five-times test.")
    ] = None,
    balance: Annotated[Files, _recording("--balance", "The stances, in one file or one each.")] = None,
    dual_task: Annotated[Files, _recording("--dual-task", "The walk while counting backward.")] = None,
    assessor: Annotated[
        str | None, typer.Option("--assessor", metavar="NAME", help="Who holds the visit, for the page.")
    ] = None,
    existing: Annotated[
        bool, typer.Option("--existing", help="Refuse a code that is not in the records yet.")
    ] = False,
    out: Out = None,
    data: Data = None,
    height: Height = None,
    fov: Fov = None,
    site: Site = None,
    person: Person = None,
    pose_model: PoseModel = None,
    rate: Rate = None,
    replay: Replay = None,
    webcam: Webcam = None,
) -> None:
    """Screen a person for fall risk: questions, tests, and a page for the file."""
    from kinectgait.analysis.folder import check_writable
    from kinectgait.analysis.options import Options
    from kinectgait.cli.progress import progress_bar
    from kinectgait.cli.visit.guided import guide
    from kinectgait.cli.visit.unprompted import screen_from_files
    from kinectgait.clinic.records.database import open_records
    from kinectgait.clinic.records.subjects import find_person, get_person, not_found
    from kinectgait.clinic.report.terminal import say
    from kinectgait.clinic.rules.catalogue import VISIT_TESTS
    from kinectgait.clinic.rules.thresholds import read_thresholds
    from kinectgait.clinic.visit.files import own_folder
    from kinectgait.clinic.visit.recordings import Reader

    if answers and (replay or webcam is not None):
        raise InputError("With --answers no camera is used. Give the recordings by --walk, --tug and so on.")
    files = zip(VISIT_TESTS, (walk, tug, chair_stand, balance, dual_task), strict=True)
    recordings = {test: paths for test, paths in files if paths}
    options = Options(
        height_m=height, fov_deg=fov, person=person, pose_model=pose_model, site=site, rate_hz=rate
    )
    reader = Reader(options, progress_bar)
    assessor = _checked_assessor(assessor)
    if out:
        check_writable(out)
    with open_records(data) as records:
        read_thresholds(records.folder)  # a fault in the clinic's file shows now, not after the visit
        known = get_person(records, code) if existing else find_person(records, code)
        news = None if known or not answers else not_found(records, code)
        if answers:
            screened, visit = screen_from_files(records, code, answers, recordings, reader, assessor)
        else:
            screened, visit = guide(records, code, recordings, reader, _camera(replay, webcam), assessor)
        _hand_over(screened, visit, out or own_folder(records, screened) / visit.folder_name)
    if news:  # last, where it is seen
        undo = "If the code was mistyped, delete them with `kinectgait subject delete` and screen again."
        say(f"\n{news} They have been added. {undo}", "intermediate")


def _checked_assessor(name: str | None) -> str | None:
    from kinectgait.clinic.rules.subject import parse_text

    try:
        return parse_text(name or "") or None
    except ValueError as problem:
        raise InputError(f"The value of --assessor {problem}.") from None


def _camera(replay: Path | None, webcam: int | None) -> "Camera":
    def capture(
        options: "Options", should_stop: Callable[[], bool], on_start: Callable[[str], None]
    ) -> "Skeleton":
        from kinectgait.capture.stream.choice import CameraChoice
        from kinectgait.live.single import capture_skeleton

        return capture_skeleton(CameraChoice(replay=replay, webcam=webcam), options, should_stop, on_start)

    return capture


def _hand_over(person: "Screened", visit: "Visit", folder: Path) -> None:
    from kinectgait.clinic.report.sheet import sheet_of
    from kinectgait.clinic.report.terminal import show_pages, show_sheet
    from kinectgait.clinic.visit.files import write_visit

    try:
        pages = write_visit(person.subject, visit, folder)
    except InputError as error:
        raise InputError(
            f"{error} The visit is saved. For its pages, run: "
            f"kinectgait subject show CODE --visit {visit.number}"
        ) from error
    show_sheet(sheet_of(person.subject, visit))
    show_pages(pages)
