"""Opening footage by its content. Each reader is loaded only when it is wanted."""

from contextlib import ExitStack, closing
from pathlib import Path

from kinectgait.capture.bundle import Bundle, open_zip
from kinectgait.capture.frames import Source
from kinectgait.capture.kinds import NOTHING_STATED, Kind, Stated, footage_kind, is_zip, zipped_kind


def open_recording(path: Path, stated: Stated = NOTHING_STATED) -> Source:
    with ExitStack() as on_failure:
        archive = on_failure.enter_context(open_zip(path)) if is_zip(path) else None
        kind, inner = zipped_kind(path, archive) if archive else (footage_kind(path), "")
        if kind in ("depth folder", "stray scanner", "record3d"):
            source = _bundled(kind, on_failure.enter_context(closing(Bundle(path, archive, inner))), stated)
            on_failure.pop_all()
            return source
    if kind == "realsense":
        from kinectgait.capture.realsense.playback import Playback

        return Playback(path)
    if kind == "matroska":
        from kinectgait.capture.mkv.open import open_mkv

        if recording := open_mkv(path):
            return recording
    from kinectgait.capture.video.reader import VideoFile

    return VideoFile(path)


def _bundled(kind: Kind, files: Bundle, stated: Stated) -> Source:
    if kind == "depth folder":
        from kinectgait.capture.depth_folder import DepthFolder

        return DepthFolder(files, stated)
    if kind == "stray scanner":
        from kinectgait.capture.iphone_lidar.stray_scanner import StrayScanner

        return StrayScanner(files)
    from kinectgait.capture.iphone_lidar.record3d import Record3D

    return Record3D(files)
