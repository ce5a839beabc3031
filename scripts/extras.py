"""The cameras' libraries, installed when they are first needed. Standard library only."""

from __future__ import annotations

import os
import platform
import runpy
import sys
from collections.abc import Sequence
from pathlib import Path

from environment import FOLDER, ROOT, SetupError, install

CAMERA_COMMANDS = ("live", "record", "doctor", "screen", "serve")
NO_DEPTH_CAMERA = ("--replay", "--webcam", "--help")
REALSENSE_ENDINGS = (".bag", ".db3")
# On Linux the Kinect's library may need an older NumPy, so it lives apart and is seen only when wanted.
KINECT_FOLDER = FOLDER / "kinect"


def extras_for(arguments: Sequence[str]) -> set[str]:
    """The extras that this command line needs: "kinect", "realsense", both or neither."""
    command, rest = arguments[0] if arguments else "", arguments[1:]
    wanted = set()
    if command in CAMERA_COMMANDS and not any(argument.startswith(NO_DEPTH_CAMERA) for argument in rest):
        wanted |= _cameras()
    if any(_names_realsense_file(argument, search=command == "batch") for argument in rest):
        wanted.add("realsense")
    return wanted


def provide(extras: set[str]) -> dict[str, str]:
    """Install them, and give the environment variables to run with. All else works without them."""
    variables = dict(os.environ)
    for extra in sorted(filter(_is_offered, extras)):
        try:
            install(extra, KINECT_FOLDER if extra == "kinect" else None)
        except (SetupError, OSError) as error:
            print(f"Going on without the {extra} library. {error}", file=sys.stderr)
            continue
        if extra == "kinect":
            paths = (str(KINECT_FOLDER), variables.get("PYTHONPATH"))
            variables["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    return variables


def _is_offered(extra: str) -> bool:
    if sys.platform == "darwin":
        return False
    own_build = [*FOLDER.glob("Lib/site-packages/pyk4a"), *FOLDER.glob("lib/*/site-packages/pyk4a")]
    return extra != "kinect" or (platform.machine() in ("x86_64", "AMD64") and not own_build)


def _cameras() -> set[str]:
    """Linux says what is plugged in. Elsewhere both libraries are taken."""
    usb = runpy.run_path(str(ROOT / "kinectgait/capture/stream/usb.py"))  # the package is not importable yet
    parts, extras = usb["depth_camera_parts"](), {usb["KINECT"]: "kinect", usb["REALSENSE"]: "realsense"}
    return {extra for make, extra in extras.items() if parts is None or any(it.make == make for it in parts)}


def _names_realsense_file(argument: str, search: bool) -> bool:
    if argument.lower().endswith(REALSENSE_ENDINGS):
        return True
    names = (name for _, _, names in os.walk(Path(argument)) for name in names) if search else ()
    return any(name.lower().endswith(REALSENSE_ENDINGS) for name in names)
