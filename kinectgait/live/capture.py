"""A stretch of what a live tracker saw, and what the worker does with it.

Only the worker needs the libraries for that, so they load on first use.
"""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from kinectgait.analysis.folder import SKELETON, Written
from kinectgait.analysis.options import Options
from kinectgait.analysis.pipeline import Analysis
from kinectgait.calibration.site import Walkway, check_walkway
from kinectgait.core.files import write_text
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import Skeleton
from kinectgait.tracking.track import Track

MAX_CAPTURE_S = 420.0  # holds a six-minute walk, and bounds the memory of one result


@dataclass(frozen=True, eq=False)
class Capture:
    track: Track
    notices: tuple[Notice, ...]
    walkway: Walkway | None = None

    def solve(self) -> Skeleton:
        """Slow. Raises `NoWalkError` if nobody was seen."""
        skeleton = self.track.solve()
        astray = check_walkway(self.walkway, skeleton) if self.walkway else ()
        return skeleton.noting(*self.notices, *astray)


def _interrupted(cause: str) -> Notice:
    message = f"The capture ended before the walker did, because {cause}. It was measured as far as it got."
    return Notice("interrupted", message)


UNPLUGGED = _interrupted("the camera was unplugged")
STOPPED = _interrupted("the program was stopped")
TOO_LONG = _interrupted(f"it reached the limit of {MAX_CAPTURE_S / 60:g} minutes")


def warm_up(options: Options) -> None:
    """Load now what the first walk would wait for. Raises `InputError` for what would fail every walk."""
    from kinectgait.gait.findings.reference import read_reference

    import_module("kinectgait.analysis.write")
    if options.reference:
        read_reference(options.reference)


def receive(capture: Capture) -> None:
    """Unpickling a capture loads the code that solves its kind."""


def analyse(capture: Capture, options: Options) -> Analysis:
    from kinectgait.analysis.pipeline import analyse_skeleton

    return analyse_skeleton(capture.solve(), options)


def write(analysis: Analysis, folder: Path) -> Written:
    from kinectgait.analysis.write import write_results

    return write_results(analysis, folder)


def keep_skeleton(capture: Capture, folder: Path) -> Path:
    from kinectgait.formats.skeleton_csv import skeleton_text

    write_text(folder / SKELETON, skeleton_text(capture.solve()))
    return folder / SKELETON
