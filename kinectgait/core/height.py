"""A person's height, as people write it."""

import re

from kinectgait.core.errors import InputError

MIN_HEIGHT_M = 0.5  # below the smallest toddler who walks
MAX_HEIGHT_M = 2.5
METRES_PER_INCH = 0.0254
MAX_BARE_INCHES = 84  # seven feet

_NUMBER = r"\d{1,4}(?:\.\d+)?"
_METRIC = re.compile(rf"({_NUMBER}|\.\d+)\s*(m|cm)?")
# The closing inch mark is optional, because a shell often eats it.
_IMPERIAL = re.compile(rf"(\d)\s*(?:['’′]|ft|feet|foot)\s*(?:({_NUMBER})\s*(?:[\"”″]|''|in|inch|inches)?)?")


def parse_height_m(text: str) -> float:
    """Metres, from 1.72, 1,72, 172, 172 cm or 5'8"."""
    height_m = _metres(text.strip().lower().replace(",", "."))
    if height_m is None or not MIN_HEIGHT_M <= height_m <= MAX_HEIGHT_M:
        raise InputError(
            f"The height {text} is not one between {MIN_HEIGHT_M} and {MAX_HEIGHT_M} m. "
            "Give it in metres (1.72), centimetres (172) or feet and inches (5'8\" or 5ft8)."
        )
    return round(height_m, 4)


def _metres(text: str) -> float | None:
    if imperial := _IMPERIAL.fullmatch(text):
        inches = float(imperial[2] or 0)
        return (12 * int(imperial[1]) + inches) * METRES_PER_INCH if inches < 12 else None
    if metric := _METRIC.fullmatch(text):
        value, unit = float(metric[1]), metric[2]
        if unit:
            return value / 100 if unit == "cm" else value
        if value <= MAX_HEIGHT_M:
            return value
        # A bare 68 is far more often inches than a baby's centimetres, so it is not guessed at.
        return value / 100 if value > MAX_BARE_INCHES else None
    return None
