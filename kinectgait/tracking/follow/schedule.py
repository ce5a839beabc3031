"""When to run the pose network on whom. It costs more than all else, so it runs as seldom as it can."""

import numpy as np

from kinectgait.tracking.follow.scene import Scene
from kinectgait.tracking.follow.target import Target

# A result is applied a fixed latency after its frame, however early it came. Tracking then does not
# depend on the machine's speed, and two requests can run at once.
LATENCY_S = 0.12
OFFLINE_LATENCY_S = 0.3  # where depth follows the person meanwhile, and nobody is watching
MIN_INTERVAL_S, RESTING_INTERVAL_S = 1 / 15, 0.3
EARLY_SHARE = 0.85  # of the wait is enough, since timestamps jitter
SPEEDS_M_S = (0.4, 0.8)
MAX_AT_FULL_RATE = 2
MASK_EVERY_S, FIRST_MASKS = 0.3, 6  # and ever less often, since aids and clothes stay as they are
AID_MASKS = 40  # in a row, once a rod has shown: a leg hides it for much of each stride


class Schedule:
    def __init__(self, scene: Scene, watched: bool) -> None:
        """A `watched` display shows only the network's poses, so it needs them soon and often."""
        self.latency_s = LATENCY_S if watched or scene.uses_flow else OFFLINE_LATENCY_S
        self._brisk_s, self._slow_s = (MIN_INTERVAL_S,) * 2 if watched else scene.pose_every_s

    def pose_due(self, person: Target, rank: int, time_s: float) -> bool:
        """Whether to estimate this target's pose now. `rank` is 0 for the highest priority."""
        if rank >= MAX_AT_FULL_RATE or (rank > 0 and person.resting(time_s)):
            every_s = RESTING_INTERVAL_S
        elif person.latest is None or person.failures or _aid_suspected(person):
            every_s = self._brisk_s
        else:
            speed_m_s = np.hypot(*person.velocity_m_s[:2])
            every_s = float(np.interp(speed_m_s, SPEEDS_M_S, (self._slow_s, self._brisk_s)))
        return time_s - person.submitted_s > EARLY_SHARE * every_s

    def mask_due(self, person: Target, time_s: float) -> bool:
        """Whether to ask for the segmentation too, which shows aids and clothes."""
        every_s = MASK_EVERY_S * (0.5 if _aid_suspected(person) else 1 + person.masks // FIRST_MASKS)
        return time_s - person.masked_s > every_s and not person.resting(time_s)


def _aid_suspected(person: Target) -> bool:
    return person.maybe_aided and person.masks < AID_MASKS
