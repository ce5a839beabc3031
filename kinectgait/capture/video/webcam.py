"""An ordinary webcam, through OpenCV."""

import time

import cv2

from kinectgait.capture.device import UnpluggedError
from kinectgait.capture.frames import Frame
from kinectgait.capture.pictures import Decoded
from kinectgait.core.errors import InputError

WANTED_SIZE = (1280, 720)
WANTED_RATE_HZ = 30.0
MIN_STEP_S = 0.001  # buffered pictures can arrive within one tick of the clock
SILENT = 0  # OpenCV's log level; it warns of every driver that it tries


class Webcam:
    setup = None
    notices = ()

    def __init__(self, number: int) -> None:
        cv2.setLogLevel(SILENT)
        self._capture = cv2.VideoCapture(number)
        if not (self._capture.isOpened() and self._configure()):
            self.close()
            raise InputError(
                f"Webcam {number} was not found, or gives no picture. Plug it in, and close other programs "
                "that use it."
            )
        stated_hz = self._capture.get(cv2.CAP_PROP_FPS)
        self.rate_hz = float(stated_hz) if stated_hz >= 1 else WANTED_RATE_HZ
        self.name = f"webcam {number} (plain video, no depth)"
        self._first_s: float | None = None
        self._time_s = -MIN_STEP_S

    def read(self) -> Frame:
        delivered, image = self._capture.read()
        now_s = time.perf_counter()  # drivers' own timestamps are often absent or wrong
        if not delivered:
            raise UnpluggedError("The webcam was unplugged. Check its cable.")
        self._first_s = self._first_s or now_s
        self._time_s = max(now_s - self._first_s, self._time_s + MIN_STEP_S)
        return Frame(self._time_s, Decoded(image))

    def close(self) -> None:
        self._capture.release()

    def _configure(self) -> bool:
        """Ask for our mode, which a camera may ignore, and see that a picture comes."""
        # Uncompressed, most webcams manage only 10 frames a second at this size.
        wanted = {
            cv2.CAP_PROP_FOURCC: cv2.VideoWriter.fourcc(*"MJPG"),
            cv2.CAP_PROP_FRAME_WIDTH: WANTED_SIZE[0],
            cv2.CAP_PROP_FRAME_HEIGHT: WANTED_SIZE[1],
            cv2.CAP_PROP_FPS: WANTED_RATE_HZ,
        }
        for setting, value in wanted.items():
            if self._capture.get(setting) != value:  # on Windows each change can take seconds
                self._capture.set(setting, value)
        return bool(self._capture.read()[0])
