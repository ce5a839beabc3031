"""The tracker: it takes one frame at a time from any camera, and keeps each person's observations."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

import numpy as np

from kinectgait.capture.frames import Frame, Source
from kinectgait.core.geometry.camera import Camera, Rig
from kinectgait.core.notice import blaming_a_cut
from kinectgait.core.skeleton import Skeleton
from kinectgait.tracking.follow.depth_scene import DepthScene
from kinectgait.tracking.follow.multi_tracker import MultiTracker
from kinectgait.tracking.follow.video_scene import VideoScene
from kinectgait.tracking.interface import PreviewPose, TrackerSettings
from kinectgait.tracking.observation import Observed
from kinectgait.tracking.track import Track

Progress = Callable[[float, float | None], None]  # seconds done, of a total if known


class Tracker:
    def __init__(self, rig: Rig | None, settings: TrackerSettings) -> None:
        self._rig, self._settings = rig, settings
        self._scene = DepthScene(rig, settings.site_camera) if rig else VideoScene(settings)
        self._people = MultiTracker(self._scene, settings.pose_model, settings.watched)
        self._times_s: list[float] = []
        self._has_camera_path = False
        self._preview = None
        if settings.watched:
            from kinectgait.tracking.preview import Previewer  # filterpy is slow to load

            self._preview = Previewer(self._scene, rig)
            self._people.worker.warm_up()

    @property
    def camera(self) -> Camera | None:
        """The camera of the pictures, once the floor is found."""
        return self._preview.camera if self._preview else None

    @property
    def walkway_m(self) -> float | None:
        """How far along the camera's view a whole person can be measured, once the floor is found."""
        return self._preview.walkway_m if self._preview else None

    def push(self, frame: Frame) -> PreviewPose:
        """Take in the next frame. The pose that comes back may be of a slightly earlier one."""
        self._times_s.append(frame.time_s)
        self._has_camera_path |= frame.to_world is not None
        self._people.push(frame)
        if self._preview is None:
            return PreviewPose(time_s=frame.time_s)
        return self._preview.update(frame.time_s, self._people.by_priority(frame.time_s))

    def take(self) -> Track:
        """Return the observations since the last call, and clear them."""
        scene, time_s, tracklets = self._scene, np.array(self._times_s), self._people.take()
        if isinstance(scene, VideoScene):
            zooms, scene.zooms = tuple(scene.zooms), []
            observed = Observed(
                time_s=time_s, tracklets=tracklets, source="video", optics=scene.optics, zooms=zooms
            )
        else:
            observed = Observed(
                time_s=time_s,
                tracklets=tracklets,
                source="depth" if self._rig and self._rig.colour else "infrared",
                floor_seen=scene.room.floor_seen,
                range_m=self._rig.range_m if self._rig else np.inf,
                has_camera_path=self._has_camera_path,
                moves_s=tuple(scene.moves_s),
            )
        self._times_s, scene.moves_s = [], []
        return Track(observed, self._settings)

    def close(self) -> None:
        self._people.worker.close()


def observe(source: Source, settings: TrackerSettings, progress: Progress | None = None) -> Track:
    """Everyone's observations in a whole recording, not yet fitted."""
    with closing(Tracker(source.rig, replace(settings, watched=False))) as tracker:
        for frame in source.frames():
            tracker.push(frame)
            if progress:
                progress(frame.time_s, source.duration_s)
        return tracker.take()


def track(source: Source, settings: TrackerSettings, progress: Progress | None = None) -> Skeleton:
    """The walker's joints in a whole recording."""
    observed = observe(source, settings, progress)
    with blaming_a_cut(source.notices):
        return observed.solve().noting(*source.notices)
