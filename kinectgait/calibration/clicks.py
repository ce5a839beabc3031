"""Pointing out tape marks in a window."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import cv2
import numpy as np

from kinectgait.calibration.marks import Mark
from kinectgait.core.arrays import Image
from kinectgait.core.display import is_open, why_no_window
from kinectgait.core.errors import InputError

TITLE = "kinectgait calibrate"
FITS_PX = (1280, 720)  # on a laptop's screen
LOUPE_PX, LOUPE_ZOOM = 45, 5
BAR_PX = 56
KEYS = "S: skip this mark     Backspace: undo     Enter: finish     Esc: give up"
BACKSPACE, ENTER, ESCAPE = (8, 127), (10, 13), 27
WHITE, PINK = (255, 255, 255), (200, 40, 255)


class Pointing:
    """What has been pointed out so far, and the picture that shows it."""

    def __init__(self, bgr: Image, marks: Sequence[Mark]) -> None:
        self._bgr, self._marks = bgr, marks
        self._open = [mark for mark in marks if not mark.pixel]
        self._answers: list[tuple[float, float] | None] = []
        self._scale = min(FITS_PX[0] / bgr.shape[1], FITS_PX[1] / bgr.shape[0])
        self._shown = cv2.resize(bgr, None, None, self._scale, self._scale, cv2.INTER_AREA)
        self._cursor = (0.0, 0.0)

    @property
    def marks(self) -> list[Mark]:
        answers = dict(zip(self._open, self._answers, strict=False))
        return [replace(mark, pixel=answers.get(mark, mark.pixel)) for mark in self._marks]

    def on_mouse(self, event: int, x: int, y: int, *_: object) -> None:
        self._cursor = ((x + 0.5) / self._scale - 0.5, (y - BAR_PX + 0.5) / self._scale - 0.5)
        if event == cv2.EVENT_LBUTTONDOWN and y >= BAR_PX and x < self._shown.shape[1]:
            self._answer(self._cursor)

    def on_key(self, key: int) -> None:
        if key in BACKSPACE:
            del self._answers[-1:]
        elif key in b"sS":
            self._answer(None)

    def picture(self) -> Image:
        room = max(FITS_PX[0] * 2 // 3 - self._shown.shape[1], 0)  # for the text, beside an upright video
        view = cv2.copyMakeBorder(self._shown, BAR_PX, 0, 0, room, cv2.BORDER_CONSTANT)
        for mark in self.marks:
            if mark.pixel:
                x, y = (round((place + 0.5) * self._scale - 0.5) for place in mark.pixel)
                cv2.drawMarker(view, (x, y + BAR_PX), PINK, cv2.MARKER_CROSS, 14)
                _write(view, mark.name, (x + 8, y + BAR_PX - 6), 0.45, PINK)
        _write(view, self._question(), (10, 24), 0.7, WHITE)
        _write(view, KEYS, (10, 47), 0.5, WHITE)
        loupe = self._loupe()[: view.shape[0] - BAR_PX]
        left = 0 if self._cursor[0] > self._bgr.shape[1] / 2 else view.shape[1] - loupe.shape[1]
        view[BAR_PX : BAR_PX + len(loupe), left : left + loupe.shape[1]] = loupe
        return np.asarray(view)

    def _answer(self, pixel: tuple[float, float] | None) -> None:
        if len(self._answers) < len(self._open):
            self._answers.append(pixel)

    def _question(self) -> str:
        if len(self._answers) == len(self._open):
            return "That is every mark. Press Enter."
        mark = self._open[len(self._answers)]
        side = f"{abs(mark.across_m):g} m {'left' if mark.across_m > 0 else 'right'}"
        place = f"{mark.along_m:g} m along, {side if mark.across_m else 'on the line'}"
        return f"Click the mark at {place} ({len(self._answers) + 1} of {len(self._open)})"

    def _loupe(self) -> Image:
        side_px = LOUPE_PX * LOUPE_ZOOM
        loupe = cv2.resize(
            cv2.getRectSubPix(self._bgr, (LOUPE_PX, LOUPE_PX), self._cursor), (side_px, side_px)
        )
        cv2.drawMarker(loupe, (side_px // 2, side_px // 2), PINK, cv2.MARKER_CROSS, 40)
        return np.asarray(cv2.rectangle(loupe, (0, 0), (side_px - 1, side_px - 1), WHITE, 2))


def click_marks(bgr: Image, marks: Sequence[Mark]) -> list[Mark]:
    """Ask for each mark that has no pixel yet."""
    if reason := why_no_window():
        raise InputError(
            f"The marks have to be clicked, but no window can open ({reason.rstrip('.')}). "
            "Give each mark its pixel_x and pixel_y, or use the printed sheets of `kinectgait markers`."
        )
    pointing = Pointing(bgr, marks)
    cv2.namedWindow(TITLE, cv2.WINDOW_AUTOSIZE | cv2.WINDOW_GUI_NORMAL)
    cv2.setMouseCallback(TITLE, pointing.on_mouse)
    try:
        while True:
            cv2.imshow(TITLE, pointing.picture())
            key = cv2.waitKey(30) & 0xFF
            if key in ENTER:
                return pointing.marks
            if key == ESCAPE or not is_open(TITLE):
                raise InputError(
                    "The window was closed, so no site was written. Press Enter in it to finish."
                )
            pointing.on_key(key)
    finally:
        with suppress(cv2.error):
            cv2.destroyWindow(TITLE)


def _write(view: Image, text: str, place: tuple[int, int], size: float, colour: tuple[int, int, int]) -> None:
    cv2.putText(view, text, place, cv2.FONT_HERSHEY_SIMPLEX, size, colour, 1, cv2.LINE_AA)
