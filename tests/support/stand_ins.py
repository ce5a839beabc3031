"""Stand-ins for what a live session needs and a test machine lacks: a camera, and time to spare."""

import enum
import pickle
import sys
import time
from collections import deque
from dataclasses import dataclass, replace
from types import SimpleNamespace

import numpy as np
import pytest

from kinectgait.capture.pictures import jpeg_of
from kinectgait.capture.stream import feed
from kinectgait.core.errors import NoWalkError
from kinectgait.core.skeleton import Skeleton
from kinectgait.simulate.device import CALIBRATION
from kinectgait.simulate.film import KINECT, PHONE, PLAIN_ROOM
from kinectgait.tracking.interface import PreviewPose
from kinectgait.web.work.camera import film

TIME_OUT, UNPLUG = "time out", "unplug"
BOOT_US = 200_000  # a camera's clock does not start with its first image


class K4AException(Exception):
    pass


class K4ATimeoutException(K4AException):
    pass


class Sdk:
    """pyk4a as documented. Its camera plays a script: captures, `TIME_OUT`, `UNPLUG`, or things to call."""

    K4AException, K4ATimeoutException = K4AException, K4ATimeoutException
    Config = SimpleNamespace
    ColorResolution = enum.Enum("ColorResolution", "OFF RES_720P")
    ImageFormat = enum.Enum("ImageFormat", "COLOR_MJPG COLOR_BGRA32")
    DepthMode = enum.Enum("DepthMode", "NFOV_2X2BINNED NFOV_UNBINNED WFOV_2X2BINNED WFOV_UNBINNED")
    FPS = enum.Enum("FPS", "FPS_5 FPS_15 FPS_30")

    def __init__(self, monkeypatch, script=(), refusals=()):
        """`refusals` are the attempts to start that fail, counted from 1."""
        self.script, self.refusals, self.devices = deque(script), refusals, []
        self.calibration = CALIBRATION
        monkeypatch.setitem(sys.modules, "pyk4a", self)
        monkeypatch.setattr(feed, "RETRY_S", 0.01)

    def connected_device_count(self):
        return 1

    def PyK4A(self, config, thread_safe=True):
        assert not thread_safe, "it would hold the GIL while it waits"
        self.devices.append(_Device(self, config))
        return self.devices[-1]


class _Device:
    def __init__(self, sdk, config):
        self.config, self._calibration = config, sdk.calibration
        self.opened = self.is_running = False
        self._sdk, self._imu, self._gone = sdk, deque(), False

    @property
    def calibration_raw(self):
        return self._calibration.decode()  # as the real one, it fails on bytes that are not UTF-8

    def start(self):
        if len(self._sdk.devices) in self._sdk.refusals:
            raise K4AException
        self.opened = self.is_running = True

    def stop(self):
        assert self.is_running, "the real one crashes the interpreter"
        if self._gone:
            raise K4AException
        self.opened = self.is_running = False

    def close(self):
        assert self.opened
        self.opened = False

    def get_capture(self, timeout=-1):
        assert self.is_running
        assert timeout >= 0, "it would wait for ever"
        event = self._sdk.script.popleft() if self._sdk.script else TIME_OUT
        if event is UNPLUG or self._gone:
            self._gone = True
            raise K4AException
        if callable(event):
            event()
        if not isinstance(event, SimpleNamespace):
            time.sleep(0.005)
            raise K4ATimeoutException
        self._imu += event.imu
        return event

    def get_imu_sample(self, timeout=-1):
        if not self._imu:
            assert timeout >= 0, "it would wait for ever"
            raise K4ATimeoutException
        return {"acc_sample": self._imu.popleft()}


def capture_of(frame, start_s=0.0):
    """The frame as pyk4a gives it, on a clock that began at `start_s`. A missing image has stamp 0."""
    stamp_us = BOOT_US + round(1e6 * (frame.time_s - start_s))
    colour = np.frombuffer(jpeg_of(frame.colour), np.uint8) if frame.colour else None
    depth, ir = (
        None if image is None else image.astype(np.uint16) for image in (frame.depth_mm, frame.infrared)
    )
    to_imu = KINECT.rig().depth_to_accelerometer.rotation if frame.up is not None else None
    return SimpleNamespace(
        color=colour,
        depth=depth,
        ir=ir,
        color_timestamp_usec=0 if colour is None else stamp_us,
        depth_timestamp_usec=0 if depth is None else stamp_us,
        imu=[] if to_imu is None else [tuple(9.81 * to_imu @ frame.up)] * 55,
    )


def keep_in_step(monkeypatch):
    """The camera waits for the tracker, so that no frame is dropped on a busy machine."""
    put = feed.Feed._put

    def put_and_wait(self, event):
        put(self, event)
        while self._queue and not self._stopped.is_set():
            time.sleep(0.0002)

    monkeypatch.setattr(feed.Feed, "_put", put_and_wait)


def film_in_step(*arguments):
    """The camera's job, kept in step in its own process."""
    keep_in_step(pytest.MonkeyPatch())
    return film(*arguments)


class InlineWorker:
    """Saves starting a process. All still goes through pickle."""

    def call(self, function, *arguments):
        function, arguments = pickle.loads(pickle.dumps((function, arguments)))
        return pickle.loads(pickle.dumps(function(*arguments)))

    def give_way(self):
        pass

    def close(self):
        pass


@dataclass(frozen=True)
class KnownTrack:
    rows: list

    def solve(self):
        time_s, position_m = map(np.array, zip(*self.rows, strict=True))
        if np.isnan(position_m).all():
            raise NoWalkError("Nobody was seen.")
        return Skeleton(time_s, position_m, np.isfinite(position_m[..., 0]).astype(float), "depth")


class KnowingTracker:
    """Needs no pictures: for each frame it takes the next of the given joints, NaN when nobody is there."""

    camera, walkway_m = PLAIN_ROOM.camera(PHONE), 3.5

    def __init__(self, position_m):
        self._joints, self._rows = iter(position_m), []

    def push(self, frame):
        joints_m = next(self._joints)
        self._rows.append((frame.time_s, joints_m))
        pose = PreviewPose(time_s=frame.time_s)
        if np.isnan(joints_m).all():
            return pose
        return replace(pose, pixels=self.camera.project(joints_m), position_m=joints_m)

    def take(self):
        rows, self._rows = self._rows, []
        return KnownTrack(rows)

    def close(self):
        pass
