"""`kinectgait.analyze`."""

import os
from pathlib import Path

from kinectgait.analysis.options import Options
from kinectgait.analysis.pipeline import Analysis, analyse_file
from kinectgait.analysis.write import analyse_to_folder

PathLike = str | os.PathLike[str]


def analyze(
    path: PathLike,
    *,
    out: PathLike | None = None,
    height_m: float | None = None,
    fov_deg: float | None = None,
    person: int | None = None,
    pose_model: PathLike | None = None,
    site: PathLike | None = None,
    belt_speed_m_s: float | None = None,
    rate_hz: float | None = None,
    test: str | None = None,
    reference: PathLike | None = None,
    marker_names: PathLike | None = None,
    lens_px: tuple[float, float, float, float] | None = None,
    depth_unit_m: float | None = None,
) -> Analysis:
    """Measure the walk in a recording, a video, a skeleton file or a worn sensor's file.

    The keywords are the flags of `kinectgait analyze`. Nothing is written unless `out` names a folder.
    Raises `InputError` for what cannot be read or written, and `NoWalkError` if there is no walk.
    """
    options = Options(
        height_m=height_m,
        fov_deg=fov_deg,
        person=person,
        pose_model=_path(pose_model),
        site=_path(site),
        belt_speed_m_s=belt_speed_m_s,
        rate_hz=rate_hz,
        test=test,
        reference=_path(reference),
        marker_names=_path(marker_names),
        lens_px=lens_px,
        depth_unit_m=depth_unit_m,
    )
    if out is None:
        return analyse_file(Path(path), options)
    return analyse_to_folder(Path(path), Path(out), options)[0]


def _path(given: PathLike | None) -> Path | None:
    return None if given is None else Path(given)
