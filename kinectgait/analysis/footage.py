"""Tracking a recording or a video with the user's options."""

from contextlib import closing
from itertools import islice
from pathlib import Path

from kinectgait.analysis.options import Options
from kinectgait.calibration.site import Site, check_walkway, read_site
from kinectgait.capture.open import open_recording
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import Skeleton
from kinectgait.tracking.interface import TrackerSettings
from kinectgait.tracking.tracker import Progress, track

MAX_FRAMES_WITHOUT_PICTURE = 60  # a Kinect's first few captures often lack an image


def tracker_settings(options: Options, site: Site | None) -> TrackerSettings:
    return TrackerSettings(
        height_m=options.height_m,
        fov_deg=options.fov_deg,
        person=options.person,
        pose_model=options.pose_model,
        site_camera=site.camera if site else None,
    )


def track_footage(path: Path, options: Options, progress: Progress | None) -> Skeleton:
    site = read_site(options.site) if options.site else None
    moved = _site_notices(path, options, site) if site else ()
    with closing(open_recording(path, options.stated)) as source:
        skeleton = track(source, tracker_settings(options, site), progress)
    return skeleton.noting(*moved, *check_walkway(site.walkway, skeleton)) if site else skeleton


def _site_notices(path: Path, options: Options, site: Site) -> tuple[Notice, ...]:
    from kinectgait.calibration.moved import check_site

    with closing(open_recording(path, options.stated)) as source:
        for frame in islice(source.frames(), MAX_FRAMES_WITHOUT_PICTURE):
            if frame.colour is not None and (source.rig is None or frame.depth_mm is not None):
                return check_site(site, frame, source.rig)
    return ()
