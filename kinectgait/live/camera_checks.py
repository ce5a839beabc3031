"""`doctor`'s checks of depth cameras: their libraries, the USB bus, and a first picture."""

import sys
import time
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Literal

from kinectgait.capture.stream.usb import (
    FEMTO,
    KINECT,
    OTHER_ORBBEC,
    REALSENSE,
    UsbDevice,
    depth_camera_parts,
)
from kinectgait.core.errors import InputError

Verdict = Literal["ok", "warning", "fault"]  # with a fault, `live` cannot run


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    found: str
    fix: str = ""


USB_3_MBIT_S = 5000
MAX_FIRST_FRAME_S = 10.0
RULES_FILES = {KINECT: "99-k4a.rules", REALSENSE: "99-realsense.rules"}
FEMTO_FIX = (
    "A Femto needs plain pyk4a, built on Orbbec's K4A wrapper, in place of pyk4a-bundle. "
    "On Windows, also run Orbbec's obsensor_metadata_win10.ps1 once, as administrator."
)
GEMINI_FIX = (
    "Orbbec's Gemini and Astra cannot run live. Save their depth as a folder of images for `analyze`, "
    "or use a Femto or a RealSense."
)


def check_kinect_sdk() -> Finding:
    from kinectgait.capture.kinect.camera import load_sdk

    try:
        load_sdk()
    except ImportError as error:
        if sys.platform == "darwin":
            return Finding(
                "warning", "There is none for macOS", "Use a webcam, or record on Windows or Linux."
            )
        if error.name == "pyk4a":
            return Finding(
                "warning", "pyk4a is not installed. Only a live Kinect needs it.", kinect_sdk_fix()
            )
        fix = f"Uninstall any other pyk4a. {kinect_sdk_fix()}"
        return Finding("warning", f"pyk4a does not load: {' '.join(str(error).split())}", fix)
    return Finding("ok", "pyk4a loads")


def kinect_sdk_fix(system: str = sys.platform, python: tuple[int, int] = sys.version_info[:2]) -> str:
    """Its release 1.5.0.1 is for Windows and recent Linux. 1.5.0 ends at Python 3.12 and NumPy 1."""
    install = f'"{sys.executable}" -m pip install'
    if system == "win32":
        return f"{install} pyk4a-bundle"
    if python <= (3, 12):
        return (
            f'Plug it in and start with scripts/run.py, or: {install} pyk4a-bundle "numpy<2" scipy contourpy'
        )
    return (
        f"On Ubuntu 24.04 or later: {install} pyk4a-bundle\n"
        "On an older Linux, plug it in and start with Python 3.10 to 3.12: python3.12 scripts/run.py live"
    )


def check_realsense_sdk() -> Finding:
    from kinectgait.capture.realsense.sdk import load_sdk

    try:
        load_sdk()
    except InputError as error:
        return Finding("warning", "pyrealsense2 is missing. Only a RealSense needs it.", str(error))
    return Finding("ok", "pyrealsense2 loads")


def check_usb(parts: Sequence[UsbDevice] | None) -> Finding:
    if parts is None:
        return Finding("ok", "This system needs no USB permissions")
    usable = [part for part in parts if part.make != OTHER_ORBBEC]
    if parts and not usable:
        return Finding("warning", f"Only an {OTHER_ORBBEC} is plugged in", GEMINI_FIX)
    if not usable:
        fix = (
            "Plug one into a USB 3 port. A Kinect also needs its power supply, and a steady white rear light."
        )
        return Finding("warning", "No RealSense, Femto or Azure Kinect is plugged in", fix)
    if closed := next((part for part in usable if not part.is_accessible), None):
        rules = RULES_FILES.get(closed.make, "99-orbbec.rules")
        fix = (
            "Run this, then unplug the camera and plug it in again:\n"
            f"echo '{closed.udev_rule}' | sudo tee /etc/udev/rules.d/{rules}"
        )
        return Finding("fault", f"You may not use the {closed.make} at {closed.node}", fix)
    if max(part.speed_mbit_s for part in usable) < USB_3_MBIT_S:
        return Finding(
            "fault", f"The {usable[0].make} is on USB 2", "Use a USB 3 port and cable, with no hub."
        )
    return Finding("ok", f"{usable[0].make} on USB 3, and you may use it")


def check_camera() -> Finding:
    from kinectgait.capture.stream.choice import CameraChoice, has_depth_camera

    try:
        with closing(CameraChoice().opener()()) as device:
            give_up_s = time.monotonic() + MAX_FIRST_FRAME_S
            while not device.read():
                if time.monotonic() > give_up_s:
                    raise InputError("Close other programs that use it, and check its cables.")
    except InputError as error:
        if has_depth_camera():
            return Finding("fault", "The depth camera gives no picture", str(error))
        return Finding("fault", "No camera was found", depth_camera_fix(depth_camera_parts()))
    if not device.setup:
        return Finding("warning", f"Only {device.name}", depth_camera_fix(depth_camera_parts()))
    found = f"{device.name}, to be trusted up to {device.setup.rig().range_m:.1f} m"
    return Finding("warning", found, device.notices[0].message) if device.notices else Finding("ok", found)


def depth_camera_fix(parts: Sequence[UsbDevice] | None) -> str:
    makes = {part.make for part in parts or ()}
    if makes & {FEMTO, OTHER_ORBBEC}:
        return FEMTO_FIX if FEMTO in makes else GEMINI_FIX
    fix = (
        "Plug in a depth camera, with its library and USB as above. `analyze` and `live --replay` need none."
    )
    return f"{fix} {FEMTO_FIX}" if parts is None else fix  # only Linux says which make is plugged in
