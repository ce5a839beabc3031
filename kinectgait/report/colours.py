"""The colours of every page, plot and overlay. They stay apart for colour-blind readers and in grey."""

from kinectgait.core.skeleton import Side
from kinectgait.gait.walk import Posture

INK = "#1c2733"
MUTED = "#5b6875"
FAINT = "#e3e8ed"  # grids and normal bands
ACCENT = "#0f6b6b"
ALERT = "#b3261e"

SIDE_COLOURS: dict[Side, str] = {"left": "#1f63b5", "right": "#e07b1a"}
POSTURE_COLOURS: dict[Posture, str] = {
    "contact": "#7cc4b4",
    "mid_stance": "#2b8a83",
    "push_off": "#17454f",
    "swing": "#f2d486",
}
SERIES = (ACCENT, "#c2477f", "#7a62b8", "#b8960c", "#56a8dc", "#6a8f2f", MUTED, ALERT)  # groups, in order


def bgr(colour: str) -> tuple[int, int, int]:
    """A `#rrggbb` colour as OpenCV takes it."""
    red, green, blue = bytes.fromhex(colour[1:])
    return blue, green, red
