"""Running code against Microsoft's real library, where it is installed."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from extras import KINECT_FOLDER

ABSENT = 77
PROLOGUE = f"""
import sys
from kinectgait.capture.kinect.camera import kinect_count, load_sdk
try:
    pyk4a = load_sdk()
except ImportError:
    sys.exit({ABSENT})
if kinect_count():
    sys.exit({ABSENT})
"""


def with_real_sdk(code, *arguments):
    """In a process of its own: the library may need another NumPy, and its faults crash the interpreter."""
    is_ours = KINECT_FOLDER.parent.resolve() == Path(sys.prefix).resolve()
    done = subprocess.run(
        [sys.executable, "-c", PROLOGUE + code, *map(str, arguments)],
        env=os.environ | ({"PYTHONPATH": str(KINECT_FOLDER)} if is_ours else {}),
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode == ABSENT:
        pytest.skip("pyk4a does not load here, or a camera is plugged in")
    return done
