"""What a user may tell the analysis. None of it is needed for a depth camera's own recording."""

from dataclasses import asdict, dataclass
from pathlib import Path

from kinectgait.capture.kinds import Stated
from kinectgait.core.errors import InputError, printable
from kinectgait.core.height import MAX_HEIGHT_M, MIN_HEIGHT_M

FLAGS = {
    "height_m": "--height",
    "fov_deg": "--fov",
    "person": "--person",
    "pose_model": "--pose-model",
    "site": "--site",
    "belt_speed_m_s": "--belt-speed",
    "rate_hz": "--rate",
    "lens_px": "--lens",
    "depth_unit_m": "--depth-unit",
    "test": "--test",
    "reference": "--reference",
    "marker_names": "--marker-names",
}
# Wide enough for any real use; they catch a wrong unit.
_RANGES = {
    "height_m": (MIN_HEIGHT_M, MAX_HEIGHT_M, "metres"),
    "fov_deg": (5, 170, "degrees"),
    "person": (1, 100, "(people are counted from 1)"),
    "belt_speed_m_s": (0.02, 8, "metres a second (divide km/h by 3.6)"),
    "rate_hz": (5, 10_000, "rows a second"),
    "depth_unit_m": (0.00001, 0.01, "metres: 0.001 for millimetres, 0.0002 for 5000 to the metre"),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """The flags of `kinectgait analyze`. A value that cannot be right raises `InputError`."""

    height_m: float | None = None
    fov_deg: float | None = None
    person: int | None = None
    pose_model: Path | None = None
    site: Path | None = None
    belt_speed_m_s: float | None = None
    rate_hz: float | None = None
    test: str | None = None
    reference: Path | None = None
    marker_names: Path | None = None
    lens_px: tuple[float, ...] | None = None  # fx, fy, cx, cy
    depth_unit_m: float | None = None

    def __post_init__(self) -> None:
        for name, (least, most, unit) in _RANGES.items():
            value = getattr(self, name)
            if value is not None and not least <= value <= most:
                raise InputError(f"{FLAGS[name]} cannot be {value:g}. Give {least:g} to {most:g} {unit}.")
        for name, path in self.files().items():
            if not path.is_file():
                raise InputError(f"There is no file {path}, given as {FLAGS[name]}. Check its name.")
        if self.lens_px is not None and len(self.lens_px) != 4:
            raise InputError(
                "--lens takes four numbers in pixels, fx, fy, cx and cy, as 525,525,319.5,239.5."
            )
        if self.test is not None:
            _check_test(self.test)

    @property
    def stated(self) -> Stated:
        return Stated(self.lens_px, self.fov_deg, self.depth_unit_m)

    def recorded(self) -> dict[str, object]:
        """Every option as results show it: a file by its name alone, since a folder's may be a patient's."""
        return asdict(self) | {name: printable(file.name) for name, file in self.files().items()}

    def given(self) -> dict[str, object]:
        """The options that are set, by name."""
        return {name: value for name, value in asdict(self).items() if value is not None}

    def files(self) -> dict[str, Path]:
        """The options that name a file."""
        return {name: value for name, value in self.given().items() if isinstance(value, Path)}


def parse_lens_px(text: str | None) -> tuple[float, ...] | None:
    """Numbers parted by commas, or by spaces or semicolons if they have decimal commas."""
    if text is None:
        return None
    parts = text.replace(";", " ").split()
    try:
        return tuple(
            float(part.strip(",").replace(",", "."))
            for part in (parts if len(parts) == 4 else text.split(","))
        )
    except ValueError:
        return ()  # `Options` says what is expected


def _check_test(name: str) -> None:
    from kinectgait.gait.timed_tests.by_name import TEST_NAMES  # slow to load, and seldom needed

    if name not in TEST_NAMES:
        raise InputError(f"There is no test called {name}. Choose one of {', '.join(TEST_NAMES)}.")


NO_OPTIONS = Options()
