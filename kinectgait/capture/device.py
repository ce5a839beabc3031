"""What the live feed needs of a camera, or of a recording that plays the part of one."""

from typing import Protocol

from kinectgait.capture.frames import Frame
from kinectgait.capture.mkv.header import Setup
from kinectgait.core.errors import InputError
from kinectgait.core.notice import Notice


class UnpluggedError(InputError):
    """The camera has stopped delivering; opening it again may help."""


class Device(Protocol):
    """Opened, read and closed in one thread."""

    @property
    def name(self) -> str:
        """For the operator."""

    @property
    def setup(self) -> Setup | None:
        """None without depth."""

    @property
    def rate_hz(self) -> float: ...

    @property
    def notices(self) -> tuple[Notice, ...]:
        """Faults that concern everything it delivers."""

    def read(self) -> Frame | None:
        """The next frame, or None after a short wait. Raises `UnpluggedError`, or `EOFError` at an end."""

    def close(self) -> None: ...
