"""A RealSense recording: .bag, or the .db3 of newer software."""

import time
from collections.abc import Iterator
from pathlib import Path

from kinectgait.capture.frames import Frame
from kinectgait.capture.kinds import SQLITE
from kinectgait.capture.realsense.sdk import new_context
from kinectgait.capture.realsense.streams import COLOUR_FORMATS, POLL_S, Streams, offered
from kinectgait.capture.timeline import check_length
from kinectgait.core.errors import InputError
from kinectgait.core.notice import Notice
from kinectgait.core.tables.content import read_start

PATIENCE = 30  # frames; the recorder writes each stream as it comes, so one can lag in the file
MAX_SILENCE_S = 60.0  # a playback that neither delivers nor ends has hung


class Playback:
    def __init__(self, path: Path) -> None:
        self._path, self._context = path, new_context()
        _check_name(path)
        try:
            self._device = self._context.load_device(str(path.resolve()))
            self._player = self._device.as_playback()
            self._player.set_real_time(False)
            self._streams = self._choose_streams()
        except (RuntimeError, UnicodeError) as error:
            raise InputError(
                f"{path} cannot be played: it was cut short, is damaged, or is not from a RealSense. "
                "Copy it again. `kinectgait record` writes files that survive a crash."
            ) from error
        self.rig, self.rate_hz = self._streams.rig, self._streams.rate_hz
        self.duration_s = self._player.get_duration().total_seconds() or None

    @property
    def notices(self) -> tuple[Notice, ...]:
        return self._streams.faults.notices

    def frames(self) -> Iterator[Frame]:
        for frame in self._played():
            check_length(self._path, self._streams.timeline.frames / self.rate_hz)
            yield frame
        if not self._streams.timeline.frames:
            raise InputError(f"{self._path} holds no images. Record again, for a few seconds at least.")

    def close(self) -> None:
        self._streams.close()

    def _choose_streams(self) -> Streams:
        depth, colour, accel = (
            next(iter(offered(self._device, kind, formats)), None)
            for kind, formats in (
                ("depth", ("z16",)),
                ("color", tuple(COLOUR_FORMATS)),
                ("accel", ("motion_xyz32f",)),
            )
        )
        if depth is None:
            raise InputError(f"{self._path} holds no depth. Record again, with the Stereo Module on.")
        return Streams(depth, colour, accel, PATIENCE)

    def _played(self) -> Iterator[Frame]:
        try:
            # Unless paused, it would play as soon as the first sensor starts, without the others.
            self._streams.start(on_open=self._player.pause)
            self._player.resume()
            heard_s = time.monotonic()
            while time.monotonic() - heard_s < MAX_SILENCE_S:
                ended = self._player.current_status().name == "stopped"
                if self._streams.wait(POLL_S):
                    yield from self._streams.frames()
                    heard_s = time.monotonic()
                elif ended:
                    break
            else:
                self._streams.faults.cut_short = True
        except RuntimeError:
            self._streams.faults.cut_short = True
        yield from self._streams.frames(ended=True)


def _check_name(path: Path) -> None:
    """The SDK tells its two formats apart by the name alone."""
    is_db3 = read_start(path, len(SQLITE)) == SQLITE
    if is_db3 != (path.resolve().suffix == ".db3"):
        ending = ".db3" if is_db3 else ".bag"
        raise InputError(f"{path} is a RealSense recording, which opens only if named *{ending}. Rename it.")
