"""The causal pose for a live display, and the length of walkway that the camera covers."""

import math
from collections import deque

import numpy as np
from filterpy.common import Q_continuous_white_noise
from filterpy.kalman import KalmanFilter

from kinectgait.core.arrays import Floats
from kinectgait.core.geometry.camera import Camera, Rig
from kinectgait.core.geometry.rigid import Rigid
from kinectgait.core.skeleton import JOINTS
from kinectgait.core.smoothing import MAX_GAP_S, START_VARIANCE
from kinectgait.tracking.body import ANKLE, HEAD, HIP, STATURE_M, Body
from kinectgait.tracking.evidence import Evidence, gather
from kinectgait.tracking.follow.depth_scene import DepthScene
from kinectgait.tracking.follow.target import Target
from kinectgait.tracking.follow.video_scene import UPRIGHT, VideoScene
from kinectgait.tracking.initialise.lifting import lift_m
from kinectgait.tracking.initialise.self_calibration import calibrate_camera
from kinectgait.tracking.interface import PreviewPose
from kinectgait.tracking.observation import MIN_HEAT_PEAK, Observation

STALE_S = 2 * MAX_GAP_S
SD_M, UNSEEN_SD_M = 0.03, 1000.0
PROCESS_NOISE_M2_S3 = 6.0  # the density of a joint's acceleration
SAMPLE_S, CALIBRATION_S = 0.15, 2.0  # between a plain camera's samples, and between its calibrations
MIN_SAMPLES, MAX_SAMPLES = 3, 120
MIN_BODY_PX = 150  # without depth, a smaller person's feet are a few pixels
FARTHEST_M, CELL_M = 8.0, 0.1


class JointFilter:
    """A constant-velocity Kalman filter of all the joints: first their positions, then their velocities."""

    def __init__(self) -> None:
        count = 3 * len(JOINTS)
        self._each, self._kalman = np.eye(count), KalmanFilter(dim_x=2 * count, dim_z=count)
        self._kalman.H = np.eye(count, 2 * count)
        self._kalman.P *= START_VARIANCE

    def step(self, dt_s: float, measured_m: Floats) -> Floats:
        """The joints `dt_s` later. One that is NaN in `measured_m` coasts."""
        noise = Q_continuous_white_noise(2, dt_s, PROCESS_NOISE_M2_S3)
        self._kalman.predict(F=np.kron([[1, dt_s], [0, 1]], self._each), Q=np.kron(noise, self._each))
        seen = np.isfinite(measured_m).ravel()
        self._kalman.update(
            np.where(seen, measured_m.ravel(), self._kalman.x[: len(seen), 0]),
            R=np.diag(np.where(seen, SD_M, UNSEEN_SD_M) ** 2),
        )
        return np.array(self._kalman.x[: len(seen)]).reshape(-1, 3)


class Previewer:
    def __init__(self, scene: DepthScene | VideoScene, rig: Rig | None) -> None:
        self._scene, self._rig = scene, rig
        self._person: Target | None = None
        self._filter = JointFilter()
        self._latest: PreviewPose | None = None
        self._samples: deque[Evidence] = deque(maxlen=MAX_SAMPLES)
        self._calibrated_s = self._measured_s = -math.inf
        self._unscaled: Rigid | None = None  # a plain camera's pose, for a walker of the default height
        self.walkway_m: float | None = None

    @property
    def camera(self) -> Camera | None:
        if isinstance(self._scene, DepthScene):
            return self._scene.camera
        optics = self._scene.optics
        return None if optics is None else optics.camera(self._unscaled) if self._unscaled else optics.site

    def update(self, time_s: float, people: list[Target]) -> PreviewPose:
        """The pose to show. `people` are by priority; one is kept until they rest and another moves."""
        if time_s - self._measured_s > 0.5 and (camera := self.camera):
            self.walkway_m, self._measured_s = self._walkway_m(camera), time_s
        shown = [one for one in people if _is_fresh(one.latest, time_s)]
        if not shown:
            return PreviewPose(time_s=time_s)
        if self._person not in shown or (self._person.resting(time_s) and not shown[0].resting(time_s)):
            self._person, self._latest = shown[0], None
        seen = self._person.latest
        assert seen
        if self._latest is None or seen.time_s > self._latest.time_s:
            self._latest = self._pose_of(seen)
        return self._latest

    def _pose_of(self, seen: Observation) -> PreviewPose:
        assert seen.pose
        evidence = gather([seen], seen.camera.to_floor.rotation[None])
        dt_s = seen.time_s - self._latest.time_s if self._latest else math.inf
        if dt_s > STALE_S:
            self._filter, dt_s = JointFilter(), 0.0
        body = Body(seen.cloud.top_m / STATURE_M) if seen.cloud and seen.cloud.top_m > 1.4 else Body()
        joints_m: Floats | None = self._filter.step(dt_s, lift_m(evidence, body)[0])
        if isinstance(self._scene, VideoScene) and (optics := self._scene.optics) and joints_m is not None:
            self._update_floor(evidence.moved(UPRIGHT.inverse()), optics.up)
            in_camera_m = UPRIGHT.inverse().apply(joints_m)
            unscaled = self._unscaled
            joints_m = (
                optics.camera(unscaled).to_floor.apply(in_camera_m * optics.scale(unscaled))
                if unscaled
                else None
            )
        cut_off = bool((seen.pose.pixels[ANKLE, 1] >= seen.camera.lens.height).any())
        return PreviewPose(
            time_s=seen.time_s, pixels=seen.pose.pixels, position_m=joints_m, feet_cut_off=cut_off
        )

    def _update_floor(self, evidence: Evidence, up: Floats | None) -> None:
        time_s = evidence.time_s[0]
        due = not self._samples or time_s - self._samples[-1].time_s[0] >= SAMPLE_S
        if due and evidence.confidence[0, [HEAD, *HIP, *ANKLE]].min() > 0:
            self._samples.append(evidence)
            if len(self._samples) >= MIN_SAMPLES and time_s - self._calibrated_s >= CALIBRATION_S:
                self._unscaled = calibrate_camera(
                    Evidence.joined(self._samples), np.ones(len(self._samples)), up
                )
                self._calibrated_s = time_s

    def _walkway_m(self, camera: Camera) -> float:
        """The length of floor ahead on which a person is whole in the pictures, and near enough."""
        ends_m = np.zeros((2, round(FARTHEST_M / CELL_M), 3))
        ends_m[..., 0], ends_m[1, :, 2] = CELL_M * np.arange(ends_m.shape[1]), 1.5
        usable, cameras = np.ones(ends_m.shape[1], bool), [camera]
        if isinstance(self._scene, DepthScene) and self._rig and (room := self._scene.room).camera:
            usable &= ends_m[0, :, 0] < min(self._rig.range_m, room.clear_ahead_m())
            cameras.append(room.camera)
        else:
            usable &= -np.diff(camera.project(ends_m)[..., 1], axis=0)[0] > MIN_BODY_PX * 1.5 / STATURE_M
        for one in cameras:
            rows_px = one.project(ends_m)[..., 1]
            usable &= ((rows_px >= 0) & (rows_px < one.lens.height)).all(0)
        return float(CELL_M * usable.sum())


def _is_fresh(seen: Observation | None, time_s: float) -> bool:
    return bool(
        seen and seen.pose and time_s - seen.time_s < STALE_S and seen.pose.heat_peak.mean() > MIN_HEAT_PEAK
    )
