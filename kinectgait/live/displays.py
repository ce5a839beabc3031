"""The dashboard and the window together. OpenCV wants a window opened, drawn and closed in one thread."""

import time
from collections.abc import Callable

import cv2

from kinectgait.analysis.folder import Written
from kinectgait.analysis.pipeline import Analysis
from kinectgait.core.display import is_open
from kinectgait.core.errors import KinectGaitError
from kinectgait.live.board import Board
from kinectgait.live.dashboard import Dashboard
from kinectgait.live.painting import SIZE, paint
from kinectgait.live.saver import Saved
from kinectgait.live.stopping import Stop
from kinectgait.report.terminal import print_lines

TITLE = "kinectgait live"
QUIT_KEYS = ("q", "\x1b")
FULL_SCREEN_KEY = "f"


class Window:
    def __init__(self) -> None:
        self.closed = False
        self._full_screen = False
        cv2.namedWindow(TITLE, cv2.WINDOW_NORMAL | cv2.WINDOW_KEEPRATIO | cv2.WINDOW_GUI_NORMAL)
        cv2.resizeWindow(TITLE, *SIZE)

    def show(self, board: Board) -> None:
        """Afterwards `closed` says whether the operator has asked to stop."""
        if self.closed:
            return
        cv2.imshow(TITLE, paint(board))
        key = chr(cv2.waitKey(1) & 0xFF).lower()
        if key in QUIT_KEYS or not is_open(TITLE):
            self.close()
        elif key == FULL_SCREEN_KEY:
            self._full_screen = not self._full_screen
            mode = cv2.WINDOW_FULLSCREEN if self._full_screen else cv2.WINDOW_NORMAL
            cv2.setWindowProperty(TITLE, cv2.WND_PROP_FULLSCREEN, mode)

    def close(self) -> None:
        self.closed = True
        cv2.destroyAllWindows()


PrintAnalysis = Callable[[Analysis, Written], None]
WINDOW_S, DASHBOARD_S = 1 / 15, 1 / 5


class Displays:
    def __init__(self, stop: Stop, print_analysis: PrintAnalysis, *, window: bool) -> None:
        self.interval_s = WINDOW_S if window else DASHBOARD_S
        self._stop, self._print_analysis = stop, print_analysis
        self._dashboard = Dashboard()
        self._window = Window() if window else None
        self._dashboard_due_s = 0.0

    def show(self, board: Board) -> None:
        if self._window:
            self._window.show(board)
            if self._window.closed:
                self._stop.request()
        if not self._window or time.monotonic() >= self._dashboard_due_s:
            self._dashboard.show(board)
            self._dashboard_due_s = time.monotonic() + DASHBOARD_S

    def announce(self, outcome: Saved | KinectGaitError) -> None:
        """A walk that was saved, or lost."""
        self._dashboard.close()
        if isinstance(outcome, Saved):
            self._print_analysis(outcome.analysis, outcome.written)
        else:
            print_lines([f"A walk could not be saved. {outcome}"], "bold red")

    def close(self) -> None:
        self._dashboard.close()
        if self._window:
            self._window.close()
