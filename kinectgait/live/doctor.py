"""Whether this computer can run live, and the fix for each thing that it lacks.

Libraries are imported inside the checks, since a missing one is among the faults to find.
"""

import platform
import shutil
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from rich.text import Text

from kinectgait.analysis.folder import check_writable
from kinectgait.capture.stream.usb import depth_camera_parts
from kinectgait.core.display import why_no_window
from kinectgait.core.errors import InputError, explain, printable
from kinectgait.live.camera_checks import (
    Finding,
    Verdict,
    check_camera,
    check_kinect_sdk,
    check_realsense_sdk,
    check_usb,
)
from kinectgait.report.terminal import console, print_lines

STYLES: dict[Verdict, str] = {"ok": "green", "warning": "yellow", "fault": "bold red"}
PYTHONS = ((3, 10), (3, 14))
MIN_FREE_GB, AMPLE_FREE_GB = 0.1, 10.0
RECORDING_GB_MIN = 1.8  # a RealSense's; a Kinect's usual mode takes 1.1


def report_checks(folder: Path) -> None:
    """Print each check. Raises `InputError` if `live` cannot run."""
    faulty = []
    for name, finding in run_checks(folder):
        verdict = (f"{finding.verdict:<9}", STYLES[finding.verdict])
        console().print(Text.assemble(f"{name:<12}", verdict, printable(finding.found)))
        if finding.fix:  # not in a table, which would break a command that is to be copied
            print_lines([f"    Fix: {finding.fix}"], "bold")
        if finding.verdict == "fault":
            faulty.append(name)
    if faulty:
        raise InputError(f"`live` cannot run yet. Apply the fix given above for: {', '.join(faulty)}.")


def run_checks(folder: Path) -> Iterator[tuple[str, Finding]]:
    checks: dict[str, Callable[[], Finding]] = {
        "Python": check_python,
        "Pose model": check_pose_model,
        "Kinect SDK": check_kinect_sdk,
        "RealSense": check_realsense_sdk,
        "USB": lambda: check_usb(depth_camera_parts()),
        "Camera": check_camera,
        "Display": check_display,
        "Disk": partial(check_disk, folder),
    }
    for name, check in checks.items():
        try:
            yield name, check()
        except ImportError as error:
            yield name, Finding("fault", f"A library does not load: {error}", _library_fix(error))
        except Exception as error:
            yield name, Finding("fault", explain(error))


def check_python() -> Finding:
    bits = 64 if sys.maxsize > 2**32 else 32
    found = f"{platform.python_version()}, {bits}-bit, on {platform.system()} {platform.machine()}"
    if PYTHONS[0] <= sys.version_info[:2] <= PYTHONS[1] and bits == 64:
        return Finding("ok", found)
    return Finding("fault", found, "Install a 64-bit Python from 3.10 to 3.14, and set up again with it.")


def check_pose_model() -> Finding:
    from kinectgait.tracking.pose.blazepose import PoseModel

    PoseModel().warm_up()
    return Finding("ok", "Both networks load and run")


def check_display() -> Finding:
    if cause := why_no_window():
        return Finding("warning", "`live` will run without its window", cause)
    return Finding("ok", "A window can open")


def check_disk(folder: Path) -> Finding:
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    free_gb = shutil.disk_usage(existing).free / 1e9
    found = f"{free_gb:.1f} GB free for {folder}: about {free_gb / RECORDING_GB_MIN:.0f} minutes of recording"
    try:
        check_writable(folder)
    except InputError as error:
        return Finding("fault", f"{folder} cannot be written", str(error))
    if free_gb >= AMPLE_FREE_GB:
        return Finding("ok", found)
    verdict: Verdict = "warning" if free_gb >= MIN_FREE_GB else "fault"
    return Finding(verdict, found, "Make room, or choose another disk with --out.")


def _library_fix(error: ImportError) -> str:
    if ".so" in str(error):
        return "On Debian or Ubuntu: sudo apt install libgl1 libglib2.0-0"
    if "DLL" in str(error):
        return "Install Microsoft's Visual C++ Redistributable, and on Windows N the Media Feature Pack."
    return "Install kinectgait again, in a new environment."
