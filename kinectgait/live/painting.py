"""The board as a picture, with numbers that can be read from across a corridor."""

import textwrap
from collections.abc import Sequence

import cv2
import numpy as np

from kinectgait.core.arrays import Floats, Image, unit
from kinectgait.core.skeleton import SIDES
from kinectgait.live.board import Board, Phase
from kinectgait.live.preview import Footprint
from kinectgait.live.station import View
from kinectgait.report.colours import ACCENT, ALERT, FAINT, INK, MUTED, POSTURE_COLOURS, SIDE_COLOURS, bgr
from kinectgait.report.drawing import WHITE, draw_dot, draw_line, draw_skeleton
from kinectgait.report.page import number

SIZE = (1280, 720)
# Rows, then columns.
BANNER = np.s_[:72]
PICTURE = np.s_[72:504, :768]
LEGS = np.s_[512:572, :768]
FLOOR = np.s_[580:, :768]
NUMBERS = np.s_[72:, 792:]
PHASE_COLOURS: dict[Phase, str] = {"ready": ACCENT, "waiting": ALERT, "unplugged": ALERT}
BUSY, BLACK, GREY = "#33465a", "#0c1116", "#9aa7b4"
FONT = cv2.FONT_HERSHEY_DUPLEX
CAPITAL_PX = 22  # the font's height at scale 1
NOTE_CHARACTERS = 62
FURTHEST_MM = 6000  # black in the depth picture
FOOT_M, MIN_FLOOR_M = 0.22, 4.0


def paint(board: Board) -> Image:
    canvas = np.empty((SIZE[1], SIZE[0], 3), np.uint8)
    _fill(canvas, INK)
    _banner(canvas[BANNER], board)
    _picture(canvas[PICTURE], board.view if board.phase != "unplugged" else None)
    notes = [(alert, ALERT) for alert in board.alerts] + [(board.no_result or "", BUSY)]
    _notes(canvas[PICTURE], notes)
    _legs(canvas[LEGS], board)
    _floor(canvas[FLOOR], board.footprints)
    _numbers(canvas[NUMBERS], board)
    return canvas


def _fill(area: Image, colour: str) -> None:
    cv2.rectangle(area, (0, 0), area.shape[1::-1], bgr(colour), -1)


def _text(area: Image, text: str, corner: tuple[int, int], height_px: int, colour: str = WHITE) -> int:
    """Write from a bottom left corner, smaller if it would not fit. Returns where it ends."""
    text = text.replace(number(None, 0), "-").encode("ascii", "replace").decode()  # all that the font has
    scale, weight = height_px / CAPITAL_PX, max(round(height_px / 10), 1)
    width_px = cv2.getTextSize(text, FONT, scale, weight)[0][0]
    shrink = min((area.shape[1] - corner[0] - 10) / max(width_px, 1), 1)
    cv2.putText(area, text, corner, FONT, scale * shrink, bgr(colour), weight, cv2.LINE_AA)
    return corner[0] + round(width_px * shrink)


def _banner(area: Image, board: Board) -> None:
    _fill(area, PHASE_COLOURS.get(board.phase, BUSY))
    _text(area, board.title.upper(), (16, 54), 36)
    _text(area, board.floor, (500, 46), 22)


def _picture(area: Image, view: View | None) -> None:
    _fill(area, BLACK)
    if view is None:
        return
    colour, depth_mm = view.frame.colour, view.frame.depth_mm
    image = colour.bgr() if colour else None
    if image is None and depth_mm is not None and not view.has_colour:
        grey = np.where(depth_mm > 0, 255 - np.minimum(depth_mm, FURTHEST_MM) * (255 / FURTHEST_MM), 0)
        image = cv2.cvtColor(grey.astype(np.uint8), cv2.COLOR_GRAY2BGR)
    if image is None:
        return
    scale = min(area.shape[0] / image.shape[0], area.shape[1] / image.shape[1])
    height, width = (max(int(side * scale), 1) for side in image.shape[:2])
    top, left = (area.shape[0] - height) // 2, (area.shape[1] - width) // 2
    area[top : top + height, left : left + width] = cv2.resize(image, (width, height))
    if view.pose.pixels is not None:
        draw_skeleton(area, view.pose.pixels * scale + (left, top))


def _notes(area: Image, notes: Sequence[tuple[str, str]]) -> None:
    """At the top, where they hide no feet."""
    lines = [(line, colour) for note, colour in notes for line in textwrap.wrap(note, NOTE_CHARACTERS)]
    for row, (line, colour) in enumerate(lines[: area.shape[0] // 28]):
        strip = area[28 * row : 28 * (row + 1)]
        _fill(strip, colour)
        _text(strip, line, (12, 20), 14)


def _legs(area: Image, board: Board) -> None:
    for half, side, posture in zip(np.split(area, 2, 1), SIDES, board.preview.postures, strict=True):
        letter, name = half[:, 8:68], half[:, 68:]
        _fill(letter, SIDE_COLOURS[side])
        _text(letter, side[0].upper(), (16, 45), 30)
        _fill(name, POSTURE_COLOURS[posture] if posture else BLACK)
        ink = INK if posture in ("contact", "swing") else WHITE
        _text(name, (posture or "").replace("_", " "), (16, 43), 28, ink)


def _floor(area: Image, footprints: Sequence[Footprint]) -> None:
    """From above, walking to the right, with a line every metre."""
    _fill(area, BLACK)
    if not footprints:
        _text(area, "Footprints, from above", (16, area.shape[0] // 2 + 7), 14, MUTED)
        return
    heels_m = np.array([one.heel_m for one in footprints])
    forward = _walking_line(heels_m)
    placed_m = (heels_m - heels_m.mean(0)) @ np.array([forward, forward[::-1] * (1, -1)]).T
    placed_m[:, 0] -= placed_m[:, 0].min() - 2 * FOOT_M
    length_m = max(placed_m[:, 0].max() + 2 * FOOT_M, MIN_FLOOR_M)
    px_per_m = area.shape[1] / length_m
    for metre in range(min(int(length_m), 30) + 1):
        x = round((metre + 2 * FOOT_M) * px_per_m)
        cv2.line(area, (x, 0), (x, area.shape[0]), bgr(BUSY))
    for one, heel in zip(footprints, placed_m * px_per_m + (0, area.shape[0] / 2), strict=True):
        ball = heel + (0.7 * FOOT_M * px_per_m, 0)  # noqa: RUF005
        draw_line(area, np.array([heel, ball]), SIDE_COLOURS[one.side], 0.06 * px_per_m)
        draw_dot(area, ball, SIDE_COLOURS[one.side], 0.043 * px_per_m)


def _walking_line(heels_m: Floats) -> Floats:
    """Toward the furthest print of the first foot, which holds through a turn and back."""
    travel_m = heels_m[:: 2 if len(heels_m) > 2 else 1] - heels_m[0]
    furthest_m = travel_m[np.linalg.norm(travel_m, axis=1).argmax()]
    return unit(furthest_m) if furthest_m.any() else np.array([1.0, 0.0])


def _numbers(area: Image, board: Board) -> None:
    colour = MUTED if board.is_outdated else WHITE
    _text(area, board.caption, (0, 38), 20, GREY if board.is_outdated else FAINT)
    for row, line in enumerate(board.numbers):
        top = 62 + 184 * row
        _text(area, f"{line.measure.label}, {line.measure.unit}", (0, top + 26), 20, GREY)
        _text(area, line.value, (0, top + 158), 112, colour)
    _text(area, "Q: save and stop    F: full screen", (0, area.shape[0] - 10), 11, GREY)
