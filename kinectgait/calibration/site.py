"""A site: its camera, its taped-out walkway, and the TOML file that keeps them."""

import base64
import math
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
import tomlkit
from tomlkit.exceptions import TOMLKitError

from kinectgait.calibration.specks import LONG_SIDE_PX, SIDE_PX, Speck
from kinectgait.core.arrays import Floats
from kinectgait.core.errors import InputError
from kinectgait.core.files import write_text
from kinectgait.core.geometry.camera import Camera
from kinectgait.core.geometry.floor import CAMERA_HEIGHTS_M
from kinectgait.core.geometry.lens import Lens
from kinectgait.core.geometry.rigid import camera_to_floor
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import Skeleton
from kinectgait.core.tables.content import decode, read_start

MARGIN_M = 1.0  # a fit holds about this far beyond its marks
MIN_SHARE_ON = 0.5


@dataclass(frozen=True, kw_only=True)
class Walkway:
    """Where the tape's axes lie in the floor frame, and how far the marks reach along them."""

    origin_m: tuple[float, float]
    heading_deg: float  # of increasing `along_m`, anticlockwise from x
    along_m: tuple[float, float]
    across_m: tuple[float, float]

    @property
    def outline_m(self) -> Floats:
        """Its four corners in the floor frame, (4, 3)."""
        corners_m = [(self.along_m[i], self.across_m[j]) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))]
        return self.to_floor(np.array(corners_m))

    def to_floor(self, taped_m: Floats) -> Floats:
        """(..., 3) in the floor frame, from (..., 2) along and across."""
        return np.insert(taped_m @ self._axes + self.origin_m, 2, 0.0, axis=-1)

    def to_tape(self, points_m: Floats) -> Floats:
        """(..., 2) along and across, from x and y in the floor frame."""
        return np.asarray((points_m[..., :2] - self.origin_m) @ self._axes.T)

    @property
    def _axes(self) -> Floats:
        cos, sin = math.cos(math.radians(self.heading_deg)), math.sin(math.radians(self.heading_deg))
        return np.array([[cos, sin], [-sin, cos]])


def check_walkway(walkway: Walkway, skeleton: Skeleton) -> tuple[Notice, ...]:
    """A warning if the person was mostly away from the marks."""
    taped_m = walkway.to_tape(skeleton.mid("hip"))
    taped_m = taped_m[np.isfinite(taped_m).all(1)]
    low_m, high_m = np.transpose([walkway.along_m, walkway.across_m])
    on = ((taped_m > low_m - MARGIN_M) & (taped_m < high_m + MARGIN_M)).all(1)
    if not len(on) or on.mean() >= MIN_SHARE_ON:
        return ()
    message = (
        f"For {1 - on.mean():.0%} of the time the person was over {MARGIN_M:g} m outside the site's walkway, "
        "where its marks say little about the floor. Walk between the marks, or calibrate a longer walkway."
    )
    return (Notice("off_walkway", message),)


FORMAT_VERSION = 1
KIND = "kinectgait site"
MAX_BYTES = 500_000  # a real one has about 25 kB
HEIGHTS_M = (CAMERA_HEIGHTS_M[0], 10.0)  # a video camera may hang higher than depth reaches
REMEDY = "Make one with `kinectgait calibrate`."


@dataclass(frozen=True, eq=False)
class Site:
    camera: Camera  # of the colour pictures, in the floor frame whose origin lies under it
    walkway: Walkway
    specks: tuple[Speck, ...]


def read_site(path: Path) -> Site:
    entries = _entries(path)
    if entries is None:
        raise InputError(f"{path} is not a site file, or is damaged. {REMEDY}")
    if entries.get("format_version") != FORMAT_VERSION:
        raise InputError(
            f"{path} has format {entries.get('format_version')}, and this kinectgait reads format "
            f"{FORMAT_VERSION}. Update kinectgait, or calibrate again."
        )
    try:
        specks = tuple(map(_speck, entries["view"]["specks"]))
        return Site(_camera(entries["camera"], _lens(entries["lens"])), _walkway(entries["walkway"]), specks)
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        problem = f"it has no {error}" if isinstance(error, KeyError) else error
        raise InputError(f"The site file {path} is damaged: {problem}. {REMEDY}") from None


def check_site_path(path: Path) -> None:
    """A site file may replace an earlier one, and nothing else."""
    if path.exists() and not (path.is_file() and _entries(path)):
        raise InputError(f"{path} exists, and is not a site file. Give --out a new name that ends in .toml.")


def write_site(site: Site, path: Path, record: list[dict[str, Any]]) -> None:
    """`record` is a table of the marks and their residuals, for people; nothing reads it back."""
    check_site_path(path)
    pose = site.camera.to_floor
    entries = {
        "kind": KIND,
        "format_version": FORMAT_VERSION,
        "camera": {"height_m": float(pose.translation_m[2]), "up": pose.rotation[2].tolist()},
        "lens": asdict(site.camera.lens),
        "walkway": asdict(site.walkway),
        "marks": record,
        "view": {"specks": tomlkit.item([_spelt(speck) for speck in site.specks]).multiline(True)},
    }
    write_text(
        path,
        "# Made by `kinectgait calibrate`. If the camera moves, run that again.\n" + tomlkit.dumps(entries),
    )


def _entries(path: Path) -> dict[str, Any] | None:
    data = read_start(path, MAX_BYTES + 1)
    try:
        entries = tomlkit.parse(decode(data, path.name).body).unwrap() if len(data) <= MAX_BYTES else {}
    except (InputError, TOMLKitError, ValueError, RecursionError):
        return None
    return entries if entries.get("kind") == KIND else None


def _numbers(table: dict[str, Any], name: str, count: int) -> Any:
    values = np.array(table[name], float)
    if values.shape != (count,) or not np.isfinite(values).all():
        raise ValueError(f"{name} must be {count} numbers")
    return tuple(values.tolist())


def _number(table: dict[str, Any], name: str, least: float = -1e6, most: float = 1e6) -> float:
    if not (isinstance(table[name], int | float) and least <= table[name] <= most):
        raise ValueError(f"{name} must be a number from {least:g} to {most:g}")
    return float(table[name])


def _lens(table: dict[str, Any]) -> Lens:
    return Lens(
        width=round(_number(table, "width", 16, 20_000)),
        height=round(_number(table, "height", 16, 20_000)),
        fx=_number(table, "fx", 1),
        fy=_number(table, "fy", 1),
        cx=_number(table, "cx"),
        cy=_number(table, "cy"),
        radial=_numbers(table, "radial", 6),
        tangential=_numbers(table, "tangential", 2),
        distortion_centre=_numbers(table, "distortion_centre", 2),
        cross_factor=_number(table, "cross_factor", 1, 2),
        max_radius=_number(table, "max_radius", 0.01, math.inf),
    )


def _camera(table: dict[str, Any], lens: Lens) -> Camera:
    up = np.array(_numbers(table, "up", 3))
    if not np.any(up[:2]):
        raise ValueError("up must be a direction across the camera's view")
    return Camera(lens, camera_to_floor(up, _number(table, "height_m", *HEIGHTS_M)))


def _walkway(table: dict[str, Any]) -> Walkway:
    pairs = {name: _numbers(table, name, 2) for name in ("origin_m", "along_m", "across_m")}
    return Walkway(heading_deg=_number(table, "heading_deg"), **pairs)


def _spelt(speck: Speck) -> str:
    return f"{speck.x_px} {speck.y_px} {base64.b64encode(speck.grey.tobytes()).decode()}"


def _speck(text: str) -> Speck:
    x, y, code = text.split()
    grey = np.frombuffer(base64.b64decode(code), np.uint8)
    if grey.size != SIDE_PX**2 or not all(0 <= int(place) < LONG_SIDE_PX for place in (x, y)):
        raise ValueError("its view was edited")
    return Speck(int(x), int(y), grey.reshape(SIDE_PX, SIDE_PX))
