"""The failures that a user can act on, and any failure as a sentence: the cause, then what to do."""

import re

DEBUG_VARIABLE = "KINECTGAIT_DEBUG"  # when set, the command line shows tracebacks
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


class KinectGaitError(Exception):
    """Base of every expected failure; the command line prints it and exits with `exit_code`."""

    exit_code = 2


class InputError(KinectGaitError):
    """Wrong usage, no camera, an unreadable file, or an output that cannot be written."""


class NoWalkError(KinectGaitError):
    """The input was read, but holds no walk (or not the test that was asked for)."""

    exit_code = 1


def explain(error: BaseException) -> str:
    """The cause, then what to do."""
    if isinstance(error, KinectGaitError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The computer ran out of memory. Close other programs, or use a shorter recording."
    if isinstance(error, OSError) and error.filename:
        return f"Cannot use {error.filename}: {error.strerror}. Check the path and its permissions."
    if isinstance(error, ImportError) and (remedy := _missing_library(str(error))):
        return f"A system library is missing ({error}). {remedy}"
    detail = " ".join(str(error).split())[:300]
    return (
        f"kinectgait met a fault that it does not know ({type(error).__name__}: {detail}). "
        f"Please report it, with what the same command prints when {DEBUG_VARIABLE}=1 is set."
    )


def _missing_library(message: str) -> str | None:
    if "cannot open shared object" in message:
        return "On Debian or Ubuntu: sudo apt install libgl1 libglib2.0-0"
    return "Install Microsoft's Visual C++ Redistributable (x64)." if "DLL load failed" in message else None


def printable(text: str) -> str:
    """`text` without the control characters by which a file's name could drive a terminal."""
    return _UNPRINTABLE.sub("?", text)
