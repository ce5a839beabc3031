"""Drawing on a camera's picture, in sizes that suit it."""

import cv2
import numpy as np

from kinectgait.core.arrays import Floats, Image
from kinectgait.core.skeleton import BONES, INDEX, SIDES
from kinectgait.report.colours import INK, SIDE_COLOURS, bgr

WHITE = "#ffffff"
FONT = cv2.FONT_HERSHEY_SIMPLEX
SHIFT = 4  # OpenCV takes fractions of a pixel as this many low bits
MAX_PIXEL = 1e5  # a point beside the lens projects to any distance


def size_of(image: Image) -> float:
    """1 for a 720p picture."""
    return max(image.shape[:2]) / 1280


def draw_skeleton(image: Image, pixels: Floats) -> None:
    """`pixels` is (len(JOINTS), 2); joints that are NaN are left out."""
    size = size_of(image)
    for upper, lower in BONES:
        draw_line(image, pixels[[INDEX[upper], INDEX[lower]]], _colour(upper, lower), 2 * size)
    for name, index in INDEX.items():
        draw_dot(image, pixels[index], WHITE, 3 * size)
        draw_dot(image, pixels[index], _colour(name, name), 2 * size)


def draw_line(image: Image, pixels: Floats, colour: str, width: float) -> None:
    if is_drawable(pixels):
        cv2.polylines(image, [_fixed(pixels)], False, bgr(colour), max(round(width), 1), cv2.LINE_AA, SHIFT)


def draw_patch(image: Image, pixels: Floats, colour: str) -> None:
    if is_drawable(pixels):
        cv2.fillPoly(image, [_fixed(pixels)], bgr(colour), cv2.LINE_AA, SHIFT)


def draw_dot(image: Image, pixel: Floats, colour: str, radius: float) -> None:
    if is_drawable(pixel):
        cv2.circle(
            image, _fixed(pixel).tolist(), round(radius * 2**SHIFT), bgr(colour), -1, cv2.LINE_AA, SHIFT
        )


def draw_label(image: Image, text: str, corner: Floats, fill: str = INK, scale: float = 0.55) -> float:
    """ASCII text in a box whose top left is `corner`. Returns the box's width."""
    if not is_drawable(corner):
        return 0.0
    size = size_of(image)
    weight, pad = max(round(size), 1), round(9 * scale * size)
    (width, height), _ = cv2.getTextSize(text, FONT, scale * size, weight)
    x, y = (round(value) for value in corner)
    ink = INK if np.dot(bgr(fill), (0.11, 0.59, 0.3)) > 150 else WHITE
    cv2.rectangle(image, (x, y), (x + width + 2 * pad, y + height + 2 * pad), bgr(fill), -1)
    cv2.putText(image, text, (x + pad, y + pad + height), FONT, scale * size, bgr(ink), weight, cv2.LINE_AA)
    return float(width + 2 * pad)


def is_drawable(pixels: Floats) -> bool:
    return bool((np.abs(pixels) < MAX_PIXEL).all())


def _fixed(pixels: Floats) -> np.ndarray:
    return np.round(pixels * 2**SHIFT).astype(np.int32)


def _colour(upper: str, lower: str) -> str:
    return next((SIDE_COLOURS[s] for s in SIDES if upper.endswith(s) and lower.endswith(s)), WHITE)
