"""An Azure Kinect or an Orbbec Femto, through pyk4a.

Orbbec's library drives a Femto in place of Microsoft's, and is kept from searching the network.
"""

import ctypes
import math
import os
import sys
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from kinectgait.capture.device import UnpluggedError
from kinectgait.capture.frames import Frame
from kinectgait.capture.gravity import Gravity
from kinectgait.capture.mkv.header import Setup
from kinectgait.capture.mkv.kinect_calibration import COLOUR_MODES, calibration_text
from kinectgait.capture.pictures import Encoded
from kinectgait.capture.timeline import Timeline
from kinectgait.core.errors import InputError

LIBRARIES = ("OrbbecSDK.dll", "libOrbbecSDK.so.2", "libOrbbecSDK.so.1.10", "libOrbbecSDK.so")
NO_LOG = 5
SETTINGS = (
    f"<Config><Log><FileLogLevel>{NO_LOG}</FileLogLevel><ConsoleLogLevel>{NO_LOG}</ConsoleLogLevel></Log>"
    "<Device><EnumerateNetDevice>false</EnumerateNetDevice></Device></Config>"
)


@cache
def keep_off_the_network() -> None:
    """Call once pyk4a is loaded, and before it is used. It does nothing with Microsoft's library.

    The library has one context for the whole process. We make it first, with our settings, and keep it.
    """
    if (library := _loaded_library()) is None:
        return
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "settings.xml")
        path.write_text(SETTINGS, encoding="ascii")
        name = str(path).encode("mbcs", "replace") if sys.platform == "win32" else os.fsencode(path)
        create, error = library.ob_create_context_with_config, ctypes.c_void_p()
        create.restype = ctypes.c_void_p
        if context := create(name, ctypes.byref(error)):  # in case it could not read the file
            library.ob_enable_net_device_enumeration(ctypes.c_void_p(context), False, ctypes.byref(error))


def _loaded_library() -> ctypes.CDLL | None:
    for name in LIBRARIES:
        with suppress(OSError):
            if sys.platform != "win32":
                return ctypes.CDLL(name, os.RTLD_NOLOAD)
            if ctypes.windll.kernel32.GetModuleHandleW(name):
                return ctypes.CDLL(name)
    return None


COLOUR_MODE = "720P"  # the pose network sees no more in a larger one
WAIT_MS = 200
MAX_SILENCE_S = 5.0  # a camera that only times out has hung
MAX_LATE_S = 1.0  # a stamp further back is a clock that started again
MAX_UNSTAMPED = 15  # captures in a row whose clock stands still
MAX_IMU_BURST = 1000  # the SDK queues half a second, which is 833 samples


def load_sdk() -> ModuleType:
    """pyk4a. Raises `ImportError` if it or the libraries under it are missing."""
    os.environ.setdefault("K4A_ENABLE_LOG_TO_STDOUT", "0")  # its log would tear the dashboard
    import pyk4a

    _keep_none_alive()
    keep_off_the_network()
    return pyk4a


@cache
def _keep_none_alive() -> None:
    """For each image that a capture lacks, pyk4a 1.5 releases a reference to None that it never held.

    When none are left, the interpreter aborts. From Python 3.12 on, None is immortal anyway.
    """
    if sys.version_info < (3, 12):
        ctypes.c_ssize_t.from_address(id(None)).value += sys.maxsize // 2


def kinect_count() -> int:
    try:
        return int(load_sdk().connected_device_count())
    except ImportError:
        return 0


class Kinect:
    notices = ()

    def __init__(self, depth_mode: str, *, colour: bool) -> None:
        self._sdk = load_sdk()
        self.rate_hz = 15.0 if depth_mode == "WFOV_UNBINNED" else 30.0
        # With thread_safe, pyk4a holds the GIL while it waits, which freezes every other thread.
        self._device = self._sdk.PyK4A(self._config(depth_mode, colour), thread_safe=False)
        try:
            self.setup = self._start(depth_mode, colour)
            self._gravity = Gravity(self.setup.rig().depth_to_accelerometer)
        except BaseException:
            self.close()
            raise
        self.name = f"Azure Kinect or Femto ({depth_mode}, {self.rate_hz:g} frames/s)"
        self._timeline = Timeline(self.rate_hz)
        self._stamp_s, self._unstamped = -math.inf, 0
        self._heard_s = time.monotonic()

    def read(self) -> Frame | None:
        try:
            capture = self._device.get_capture(timeout=WAIT_MS)
            self._drain_imu()
            frame = self._frame(capture)
        except self._sdk.K4ATimeoutException:
            frame = None
        except self._sdk.K4AException as error:
            raise UnpluggedError("The camera was unplugged. Check its USB cable and its power.") from error
        if frame:
            self._heard_s = time.monotonic()
        elif time.monotonic() - self._heard_s > MAX_SILENCE_S:
            raise UnpluggedError("The camera has stopped sending images. Unplug it and plug it in again.")
        return frame

    def close(self) -> None:
        # stop() on a device that is not running crashes the interpreter.
        with suppress(self._sdk.K4AException):
            if self._device.is_running:
                self._device.stop()
        self._device.is_running = False  # or pyk4a's destructor repeats a stop() that failed
        with suppress(self._sdk.K4AException):
            if self._device.opened:
                self._device.close()

    def _config(self, depth_mode: str, colour: bool) -> Any:
        return self._sdk.Config(
            color_resolution=self._sdk.ColorResolution[f"RES_{COLOUR_MODE}" if colour else "OFF"],
            color_format=self._sdk.ImageFormat.COLOR_MJPG,
            depth_mode=self._sdk.DepthMode[depth_mode],
            camera_fps=self._sdk.FPS[f"FPS_{self.rate_hz:g}"],
            synchronized_images_only=False,  # half a capture is better than none
        )

    def _start(self, depth_mode: str, colour: bool) -> Setup:
        try:
            self._device.start()
            calibration = self._calibration()
        except self._sdk.K4AException as error:
            raise InputError(
                "The depth camera is connected but does not start. Close other programs that use it, and "
                "connect its power supply. On Linux it also needs a desktop session with OpenGL 4.4."
            ) from error
        colour_mode = COLOUR_MODE if colour else None
        return Setup(
            calibration=calibration, depth_mode=depth_mode, colour_mode=colour_mode, rate_hz=self.rate_hz
        )

    def _calibration(self) -> bytes:
        try:
            return calibration_text(self._device.calibration_raw.encode())
        except UnicodeDecodeError as error:  # what follows a Femto's calibration need not be text
            return calibration_text(error.object)

    def _drain_imu(self) -> None:
        with suppress(self._sdk.K4ATimeoutException):
            for _ in range(MAX_IMU_BURST):
                if (sample := self._device.get_imu_sample(timeout=0)) is None:
                    break
                self._gravity.add(sample["acc_sample"])

    def _frame(self, capture: Any) -> Frame | None:
        jpeg, depth_mm = capture.color if self.setup.colour_mode else None, capture.depth
        if jpeg is None and depth_mm is None:
            return None
        stamp_s = (capture.color_timestamp_usec if depth_mm is None else capture.depth_timestamp_usec) / 1e6
        self._unstamped = self._unstamped + 1 if stamp_s in (0, self._stamp_s) else 0
        if self._unstamped > MAX_UNSTAMPED:
            raise InputError(
                "The camera's images carry no times. For a Femto on Windows, run Orbbec's "
                "`obsensor_metadata_win10.ps1 -op install_all` once, as administrator, and plug it in again."
            )
        # An image that found no partner comes by itself, and may come after a newer one.
        if -MAX_LATE_S < stamp_s - self._stamp_s < 0.5 / self.rate_hz:
            return None
        self._stamp_s = stamp_s
        picture = None if jpeg is None else Encoded(jpeg, "MJPG", COLOUR_MODES[COLOUR_MODE].size)
        return Frame(self._timeline.place(stamp_s), picture, depth_mm, capture.ir, self._gravity.up)
