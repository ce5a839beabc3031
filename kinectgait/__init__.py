"""Gait analysis from one camera in a corridor. Only the names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING

from kinectgait.core.errors import InputError, KinectGaitError, NoWalkError
from kinectgait.core.version import __version__

__all__ = [
    "JOINTS",
    "Analysis",
    "BalanceReaction",
    "Frames",
    "InputError",
    "KinectGaitError",
    "NoWalkError",
    "Notice",
    "Pass",
    "Skeleton",
    "Statistic",
    "Step",
    "Summary",
    "Symmetry",
    "Turn",
    "Walk",
    "__version__",
    "analyze",
]

if TYPE_CHECKING:
    from kinectgait.analysis.api import analyze
    from kinectgait.analysis.pipeline import Analysis
    from kinectgait.core.notice import Notice
    from kinectgait.core.skeleton import JOINTS, Skeleton
    from kinectgait.gait.walk import (
        BalanceReaction,
        Frames,
        Pass,
        Statistic,
        Step,
        Summary,
        Symmetry,
        Turn,
        Walk,
    )
else:

    def __getattr__(name: str) -> object:
        """Loads a public name at its first use, so that `kinectgait --help` needs no NumPy."""
        if name in __all__:
            for home in ("core.notice", "core.skeleton", "gait.walk", "analysis.api"):
                if found := getattr(import_module(f"kinectgait.{home}"), name, None):
                    return found
        raise AttributeError(f"module 'kinectgait' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
