"""The files that are written only on request. The command line checks its flags with this."""

from collections.abc import Iterable, Sequence

from kinectgait.core.errors import InputError

FILE_NAMES = {"trc": "skeleton.trc", "mot": "angles.mot", "c3d": "skeleton.c3d", "xlsx": "results.xlsx"}
OVERLAY = "overlay.mp4"


def parse_exports(given: Iterable[str]) -> tuple[str, ...]:
    """The kinds in each --export, which may join several with commas."""
    kinds = tuple(
        dict.fromkeys(kind.lstrip(".") for kind in ",".join(given).lower().replace(",", " ").split())
    )
    if unknown := [kind for kind in kinds if kind not in FILE_NAMES]:
        raise InputError(f"There is no export called {unknown[0]}. Choose from {', '.join(FILE_NAMES)}.")
    return kinds


def extra_names(exports: Sequence[str], overlay: bool) -> list[str]:
    return [FILE_NAMES[kind] for kind in exports] + ([OVERLAY] if overlay else [])
