"""How well tracking keeps up with the camera, counted in memory that does not grow."""

import math
from collections import deque

import numpy as np

MAX_LATENCY_MS = 60_000
RECENT_S = 3.0
LATE_FRAMES = 1.5


class Latencies:
    """A histogram by the millisecond, rounded up."""

    def __init__(self) -> None:
        self._counts = np.zeros(MAX_LATENCY_MS + 1, np.int64)

    def add(self, latency_s: float) -> None:
        self._counts[min(math.ceil(latency_s * 1000), MAX_LATENCY_MS)] += 1

    @property
    def p95_ms(self) -> int | None:
        reached = np.cumsum(self._counts)
        return int(reached.searchsorted(0.95 * reached[-1])) if reached[-1] else None


class Tally:
    def __init__(self, rate_hz: float) -> None:
        self.tracked = 0
        self.latencies = Latencies()
        self.lost_share = 0.0  # of the last few seconds' frames, in the camera or for want of time
        self.behind = False  # frames were waiting while the latest was tracked
        self._rate_hz = rate_hz
        self._recent_s: deque[float] = deque()

    def count(self, time_s: float, latency_s: float) -> None:
        self.tracked += 1
        self.latencies.add(latency_s)
        self.behind = latency_s * self._rate_hz > LATE_FRAMES
        self._recent_s.append(time_s)
        while len(self._recent_s) > 2 and time_s - self._recent_s[0] > RECENT_S:
            self._recent_s.popleft()
        due = (time_s - self._recent_s[0]) * self._rate_hz + 1
        # A share of the whole period, so that two frames lost at start-up raise no alarm.
        self.lost_share = max(due - len(self._recent_s), 0) / max(due, RECENT_S * self._rate_hz)
