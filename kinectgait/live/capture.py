"""A stretch of what a live tracker saw, and what the worker does with it."""

from dataclasses import dataclass
from pathlib import Path

from kinectgait.analysis.folder import SKELETON, Written
from kinectgait.analysis.options import Options
from kinectgait.analysis.pipeline import Analysis, analyse_skeleton
from kinectgait.analysis.write import write_results
from kinectgait.calibration.site import Walkway, check_walkway
from kinectgait.core.files import write_text
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import Skeleton
from kinectgait.formats.skeleton_csv import skeleton_text
from kinectgait.gait.findings.reference import read_reference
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
    """Unpickling this loads the analysis. Raises `InputError` for what would fail every walk."""
    if options.reference:
        read_reference(options.reference)


def receive(capture: Capture) -> None:
    """Unpickling a capture loads the code that solves its kind."""


def analyse(capture: Capture, options: Options) -> Analysis:
    return analyse_skeleton(capture.solve(), options)


def write(analysis: Analysis, folder: Path) -> Written:
    return write_results(analysis, folder)


def keep_skeleton(capture: Capture, folder: Path) -> Path:
    write_text(folder / SKELETON, skeleton_text(capture.solve()))
    return folder / SKELETON
