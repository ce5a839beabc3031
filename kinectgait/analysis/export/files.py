"""An analysis in other programs' formats, where its input can give them."""

from collections.abc import Sequence
from pathlib import Path

from kinectgait.analysis import contents
from kinectgait.analysis.export.kinds import FILE_NAMES
from kinectgait.analysis.export.opensim import coordinates
from kinectgait.analysis.export.sampling import frame_count
from kinectgait.analysis.pipeline import Analysis
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import Skeleton
from kinectgait.gait.measures.visibility import reported_joints
from kinectgait.gait.walk import Walk

MAX_FRAMES = 1_000_000  # a sheet's rows, and hours of any camera
MAX_C3D_STEPS = 1_500  # their events must fit in the 255 blocks that a C3D file has for parameters


def why_not(kind: str, skeleton: Skeleton | None, walk: Walk) -> str | None:
    """A sentence, if this input cannot give that export."""
    reason = _reason(kind, skeleton, walk)
    return reason and f"{FILE_NAMES[kind]} was not written: {reason}."


def _reason(kind: str, skeleton: Skeleton | None, walk: Walk) -> str | None:
    if len(walk.frames.time_s) > MAX_FRAMES or (
        kind != "xlsx" and frame_count(walk.frames.time_s) > MAX_FRAMES
    ):
        return f"it would have more than {MAX_FRAMES:,} frames. Split the recording"
    if kind == "xlsx":
        return None
    if kind == "mot":
        return None if coordinates(walk) else "this input or view shows no leg angles"
    if kind == "c3d" and len(walk.steps) > MAX_C3D_STEPS:
        return f"C3D has no room for the events of over {MAX_C3D_STEPS:,} steps. Export trc"
    if skeleton is None:
        return "worn sensors give no positions of joints"
    return None if skeleton.trust.scaled else "the joints have no scale in metres. Give --height"


def missed_exports(analysis: Analysis, kinds: Sequence[str]) -> dict[str, Notice]:
    """Those of `kinds` that this input cannot give."""
    reasons = {kind: why_not(kind, analysis.skeleton, analysis.walk) for kind in kinds}
    return {kind: Notice("no_export", reason) for kind, reason in reasons.items() if reason}


def write_export(analysis: Analysis, kind: str, folder: Path) -> None:
    """Each writer is loaded only when it is wanted: openpyxl is slow to load."""
    path, skeleton, walk = folder / FILE_NAMES[kind], analysis.skeleton, analysis.walk
    skeleton = None if skeleton is None else reported_joints(skeleton, walk)
    if kind == "xlsx":
        from kinectgait.analysis.export.workbook import write_workbook

        sheets = {
            "Summary": contents.summary_table(walk),
            "Steps": contents.steps_table(walk),
            "Frames": contents.frames_table(walk),
            "Warnings": contents.notices_table(analysis.notices),
        }
        write_workbook(path, sheets)
    elif kind == "mot":
        from kinectgait.analysis.export.opensim import write_mot

        write_mot(path, walk)
    elif kind == "trc" and skeleton is not None:
        from kinectgait.analysis.export.opensim import write_trc

        write_trc(path, skeleton)
    elif kind == "c3d" and skeleton is not None:
        from kinectgait.analysis.export.c3d import write_c3d

        write_c3d(path, skeleton, walk)
