"""What a simulated walk is to be like."""

import math
from dataclasses import dataclass

from kinectgait.core.skeleton import Side

# Step length over cadence hardly changes with speed; this is for a height of 1 m, in metre-seconds.
WALK_RATIO = 0.2


@dataclass(frozen=True, kw_only=True)
class WalkPlan:
    """Places are in the floor frame. By default an adult walks toward a camera at its origin."""

    height_m: float = 1.72
    speed_m_s: float = 1.2
    step_length_m: float | None = None  # None: what suits the speed and the height
    step_width_m: float = 0.1
    stance_share: float = 0.62  # of a stride
    asymmetry: float = 0.0  # of step length: (left - right) / their mean
    time_asymmetry: float = 0.0  # of step time, likewise
    stiff_knee: Side | None = None
    stiff_ankle: Side | None = None
    shuffle: bool = False  # flat feet that hardly leave the floor, bent knees, a stoop and still arms

    sway_m: float = 0.01  # the torso's offset from mid-hip swings this far to each side
    lean_deg: float = 0.0  # a steady lean, positive to the left
    arm_spread_m: float | None = None  # of each elbow from the midline; None: the arms hang
    reactions_s: tuple[float, ...] = ()  # the arms fly out, starting at these times

    start_m: tuple[float, float] = (5.6, 0.0)
    heading_deg: float = 180.0  # anticlockwise from x: 0 is away from the camera, 90 across it
    distance_m: float = 3.8  # of each pass, to the nearest step
    passes: int = 1
    turn_deg: float = 180.0  # between passes, positive to the left
    turn_steps: int = 4
    stand_s: float = 0.0  # before and after; with 0 the walk is under way at both ends
    treadmill: bool = False  # the belt takes away the travel

    variation: float = 0.0  # SD of each step's length and time, as a share of their means
    noise_m: float = 0.0  # SD of the tracking error of each coordinate
    seed: int = 0
    rate_hz: float = 30.0

    @property
    def mean_step_m(self) -> float:
        return self.step_length_m or math.sqrt(WALK_RATIO * self.height_m * self.speed_m_s)

    @property
    def mean_step_s(self) -> float:
        return self.mean_step_m / self.speed_m_s
