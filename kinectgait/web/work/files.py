"""The job that measures a file."""

import time
from contextlib import nullcontext, suppress
from dataclasses import replace
from pathlib import Path

from kinectgait.analysis.options import Options
from kinectgait.clinic.visit.attempts import Taken
from kinectgait.clinic.visit.recordings import Reader
from kinectgait.core.errors import KinectGaitError
from kinectgait.core.skeleton import Skeleton
from kinectgait.core.worker import Link
from kinectgait.web.shelf import REEL
from kinectgait.web.work.reel import footage_pictures, write_reel
from kinectgait.web.work.status import Status

TOLD_EVERY_S = 0.2


def measure_file(link: Link, folder: Path, path: Path, name: str, options: Options) -> Taken:
    """`name` is the one that the user knows the file by."""
    told_s = 0.0

    def progress(done_s: float, total_s: float | None) -> None:
        nonlocal told_s
        if time.monotonic() - told_s > TOLD_EVERY_S:
            told_s = time.monotonic()
            link.tell(
                Status("measuring", "Following the person", min(done_s / total_s, 1) if total_s else None)
            )

    try:
        taken = Reader(options, lambda label: nullcontext(progress)).take(path)
    except KinectGaitError as error:
        raise type(error)(str(error).replace(str(path), name).replace(path.name, name)) from error
    if isinstance(taken.take, Skeleton):
        add_reel(link, folder, path, taken.take)
    return replace(taken, recording=replace(taken.recording, about=replace(taken.recording.about, name=name)))


def add_reel(link: Link, folder: Path, footage: Path, skeleton: Skeleton) -> None:
    link.tell(Status("measuring", "Preparing the pictures"))
    with suppress(KinectGaitError):  # the result does not depend on them
        write_reel(folder / REEL, footage_pictures(footage), skeleton)
