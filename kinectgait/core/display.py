"""Whether OpenCV can open a window. Where it cannot, trying would abort the whole process."""

import os
import re
import subprocess
import sys

TRIAL = "import cv2; cv2.namedWindow('kinectgait'); cv2.destroyAllWindows()"
MAX_TRIAL_S = 60
INSTALL = "sudo apt install libgl1 libglib2.0-0 libsm6 libice6 libxext6"
LOG_IN = "Log in at the computer's own desktop."


def why_no_window() -> str | None:
    """The cause and its remedy; None if a window can open. Ask before any of OpenCV's window functions."""
    import cv2

    on_linux = sys.platform not in ("win32", "darwin")
    if on_linux and not os.environ.get("DISPLAY"):
        return f"There is no display (DISPLAY is not set). {LOG_IN}"
    if re.search(r"^\s*GUI:\s*NONE", cv2.getBuildInformation(), re.MULTILINE):
        remedy = (
            f"On Debian or Ubuntu: {INSTALL}, then start with scripts/run.py, which changes it."
            if on_linux
            else "Install opencv-contrib-python in its place."
        )
        return f"The OpenCV that is installed is the headless one. {remedy}"
    return _why_trial_fails() if on_linux else None


def is_open(title: str) -> bool:
    """Whether the user has left this window open."""
    import cv2

    try:
        return bool(cv2.getWindowProperty(title, cv2.WND_PROP_VISIBLE) != 0)  # -1: the toolkit cannot say
    except cv2.error:  # Qt, once its last window is closed
        return False


def _why_trial_fails() -> str | None:
    try:
        trial = subprocess.run([sys.executable, "-c", TRIAL], capture_output=True, timeout=MAX_TRIAL_S)
    except subprocess.TimeoutExpired:
        return f"The display does not answer. {LOG_IN}"
    if not trial.returncode:
        return None
    if b"could not connect to display" in trial.stderr:
        return f"The display that DISPLAY names cannot be reached. {LOG_IN}"
    return f"OpenCV cannot open a window. On Debian or Ubuntu, install what it needs: {INSTALL}"
