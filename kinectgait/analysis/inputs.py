"""Which kind of input a file is, by its content, and which options that kind has no use for."""

from pathlib import Path
from typing import Literal

from kinectgait.analysis.options import FLAGS, Options
from kinectgait.capture.kinds import folder_kind, footage_kind
from kinectgait.core.errors import InputError
from kinectgait.core.notice import Notice

Kind = Literal["footage", "skeleton file", "sensor file"]

_FOLDERS_ONLY = ("lens_px", "depth_unit_m")
_UNUSED = {
    "depth folder": ("rate_hz",),
    "depth recording": ("fov_deg", "rate_hz", *_FOLDERS_ONLY),
    "plain video": ("rate_hz", *_FOLDERS_ONLY),
    "skeleton file": ("height_m", "fov_deg", "pose_model", "site", *_FOLDERS_ONLY),
    "sensor file": ("fov_deg", "person", "pose_model", "site", "belt_speed_m_s", *_FOLDERS_ONLY),
}


def check_input(path: Path) -> None:
    if folder_kind(path):
        return
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name one file in it, or use `kinectgait batch` for them all.")
    if not path.exists():
        raise InputError(f"There is no file {path}. Check its name; put quotes around one with spaces.")
    if not path.is_file():
        raise InputError(f"{path} is a pipe or a device. Save its content to a file, and give that.")
    if not path.stat().st_size:
        raise InputError(f"{path} is empty. Copy it again, or record again.")


def kind_of(path: Path) -> Kind:
    check_input(path)
    if footage_kind(path):
        return "footage"
    from kinectgait.gait.inertial.columns import is_sensor_file

    return "sensor file" if is_sensor_file(path) else "skeleton file"


def unused_options(options: Options, kind: Kind, source: str, path: Path | None = None) -> tuple[Notice, ...]:
    """A warning, so that nobody believes that a flag had an effect."""
    what: str = kind if kind != "footage" else "plain video" if source == "video" else "depth recording"
    what = "depth folder" if path and footage_kind(path) == "depth folder" else what
    unused = _UNUSED[what] if kind == "skeleton file" else (*_UNUSED[what], "marker_names")
    flags = [FLAGS[name] for name in options.given() if name in unused]
    message = f"Not used, because the input is a {what}: {', '.join(flags)}."
    return (Notice("option_unused", message),) if flags else ()
