"""A camera's timestamps, made into times that always increase, and what went wrong in reading them."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from statistics import median

from kinectgait.core.errors import InputError
from kinectgait.core.notice import Notice

FRAMES_LOST = "frames_lost"
MAX_PAUSE_S = 600.0  # a longer silence is a clock that jumped
JUMP_GAP_S = 2.0  # stands for the unknown time at a jump; longer than a step, so that none is timed across it
LONG_GAP_S = 0.12  # worth a notice by itself: it blurs the time of a footfall
NOTABLE_LOSS = 0.02  # cameras drop a few frames as a matter of course
MAX_DURATION_S = 4 * 3600
RATES_HZ = (1, 1000)  # outside these, the stamps are not in seconds
USB_ADVICE = "Close other programs, record to a fast local disk, and give the camera a USB 3 port of its own."


def usual_rate_hz(stamps_s: Sequence[float], path: Path) -> float:
    """For a recording that lists its times and states no rate."""
    steps_s = [later - earlier for earlier, later in pairwise(stamps_s) if later > earlier]
    if not steps_s:
        raise InputError(f"{path} lists fewer than two images. Record again, for a few seconds at least.")
    if not RATES_HZ[0] < 1 / median(steps_s) < RATES_HZ[1]:
        raise InputError(f"The times in {path} are {median(steps_s):g} apart. Give them in seconds.")
    return 1 / median(steps_s)


def check_length(path: Path, duration_s: float) -> None:
    if duration_s > MAX_DURATION_S:
        raise InputError(f"{path} is longer than the limit of {MAX_DURATION_S // 3600} hours. Split it.")


class Timeline:
    def __init__(self, rate_hz: float, start_s: float = 0.0, lost_advice: str = USB_ADVICE) -> None:
        self._lost_advice = lost_advice
        self._period_s = 1 / rate_hz
        self._stamp_s: float | None = None
        self.start_s = self._time_s = start_s
        self._jumps_s: list[float] = []
        self._longest_gap = (0.0, 0.0)  # its length and its start
        self.frames = 0
        self.lost = 0

    def is_stray(self, stamp_s: float, next_stamp_s: float | None) -> bool:
        """Whether this stamp repeats the last, or is out of an order that its neighbours keep."""
        last_s = self._stamp_s
        if last_s is None:
            return False
        resumes = next_stamp_s is not None and 0 < next_stamp_s - last_s < JUMP_GAP_S
        in_order = next_stamp_s is not None and last_s < stamp_s <= next_stamp_s
        return abs(stamp_s - last_s) < self._period_s / 10 or (resumes and not in_order)

    def place(self, stamp_s: float) -> float:
        """The frame's time; the first is at `start_s`."""
        if self._stamp_s is not None:
            self._advance(stamp_s - self._stamp_s)
        self._stamp_s = stamp_s
        self.frames += 1
        return round(self._time_s, 6)

    def _advance(self, step_s: float) -> None:
        if 0 < step_s <= MAX_PAUSE_S:
            self.lost += max(round(step_s / self._period_s) - 1, 0)
            if step_s > 1.5 * self._period_s:
                self._longest_gap = max(self._longest_gap, (step_s, self._time_s))
        else:
            self._jumps_s.append(self._time_s)
            step_s = JUMP_GAP_S
        self._time_s += step_s

    @property
    def notices(self) -> tuple[Notice, ...]:
        gap_s, start_s = self._longest_gap
        notices = []
        if gap_s > LONG_GAP_S or self.lost > NOTABLE_LOSS * self.frames:
            message = (
                f"{self.lost} of {self.frames + self.lost} frames were lost or the clock jumped ahead; the "
                f"longest gap lasts {gap_s:.2f} s from {start_s:.1f} s. {self._lost_advice}"
            )
            notices.append(Notice(FRAMES_LOST, message))
        if self._jumps_s:
            message = (
                f"The camera's clock jumped {len(self._jumps_s)} time(s), first at {self._jumps_s[0]:.1f} s. "
                f"Each jump counts as a gap of {JUMP_GAP_S:g} s, so later times are shifted. Record each "
                "walk in one go, and do not join recordings."
            )
            notices.append(Notice("clock_jumped", message))
        return tuple(notices)


CAMERA_ADVICE = "Check the cables and the disk, and give the camera a USB 3 port of its own."
NOTABLE_SHARE = 0.1  # of frames with no colour or no depth; the first few often lack one


class Faults:
    def __init__(self, timeline: Timeline, advice: str = CAMERA_ADVICE) -> None:
        """`advice` is what to do about corrupt and missing images."""
        self._timeline, self._advice = timeline, advice
        self.cut_short = False
        self.corrupt_s: set[float] = set()  # the times of frames with a corrupt image
        self.incomplete = 0  # frames that lack their colour or their depth

    @property
    def notices(self) -> tuple[Notice, ...]:
        found = []
        if self.cut_short:
            message = (
                "The recording was cut short, by a crash, a full disk or an unfinished copy; it was read as "
                "far as it goes. If this is a copy, copy it again."
            )
            found.append(Notice("cut_short", message))
        if corrupt_s := self.corrupt_s.copy():  # pictures are decoded in other threads
            message = (
                f"Corrupt images in {len(corrupt_s)} frame(s) were skipped, the first at "
                f"{min(corrupt_s):.1f} s. {self._advice}"
            )
            found.append(Notice("corrupt_frames", message))
        if self.incomplete > NOTABLE_SHARE * self._timeline.frames:
            message = (
                f"{self.incomplete} of {self._timeline.frames} frames lack their colour or their depth "
                f"image. {self._advice}"
            )
            found.append(Notice("frames_incomplete", message))
        return (*found, *self._timeline.notices)
