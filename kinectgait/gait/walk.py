"""The results of gait analysis. An unknown value is None (NaN in a curve), never 0."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from kinectgait.core.arrays import Floats
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import Side, WalkingAid

Posture = Literal["contact", "mid_stance", "push_off", "swing"]
Direction = Literal["toward", "away", "across", "diagonal"]


@dataclass(frozen=True, kw_only=True)
class Step:
    """One footfall. Step and stride end at it; `swing_s` leads to it and `stance_s` follows it."""

    pass_number: int | None  # from 1; None in a turn
    side: Side  # the foot that lands
    contact_s: float
    toe_off_s: float | None = None  # the lift-off that began this swing
    step_time_s: float | None = None
    step_length_m: float | None = None
    step_width_m: float | None = None
    stride_time_s: float | None = None
    stride_length_m: float | None = None
    stance_s: float | None = None
    swing_s: float | None = None
    excluded: str | None = None  # why the summary leaves it out
    step_distance_m: float | None = None  # in a straight line
    double_support_s: float | None = None  # from this contact to the other foot's toe-off
    contact_posture_s: float | None = None
    mid_stance_s: float | None = None
    push_off_s: float | None = None
    step_symmetry_m: float | None = None  # the feet's forward separation here, minus the next
    foot_clearance_m: float | None = None
    sway_range_m: float | None = None  # over the stride
    sway_rms_m: float | None = None
    hip_travel_m: float | None = None  # forward, during the step
    heel_x_m: float | None = None  # the footprint, in the floor frame
    heel_y_m: float | None = None
    missing: str | None = None  # why measures of this step are empty
    toe_out_deg: float | None = None  # of the flat foot, from the line of the walk
    # 95 % bounds: the true value is within this of the measure of the like name.
    contact_error_s: float | None = None
    toe_off_error_s: float | None = None
    step_time_error_s: float | None = None
    step_length_error_m: float | None = None
    step_width_error_m: float | None = None
    stride_time_error_s: float | None = None
    stride_length_error_m: float | None = None
    stance_error_s: float | None = None
    swing_error_s: float | None = None
    double_support_error_s: float | None = None
    foot_clearance_error_m: float | None = None
    toe_out_error_deg: float | None = None
    scale_error_pct: float | None = None  # the part of the lengths' bounds that all steps share


@dataclass(frozen=True, kw_only=True)
class Pass:
    """One straight walk, between turns or stops."""

    number: int
    direction: Direction | None  # None without a camera
    start_s: float
    end_s: float
    heading_deg: float | None = None  # anticlockwise from the floor frame's x
    distance_m: float | None = None
    speed_m_s: float | None = None


@dataclass(frozen=True, kw_only=True)
class Turn:
    start_s: float
    end_s: float
    angle_deg: float  # positive to the left


@dataclass(frozen=True, kw_only=True)
class BalanceReaction:
    """A fast rise in arm spread."""

    time_s: float
    rise_m: float


@dataclass(frozen=True)
class Statistic:
    mean: float | None = None
    sd: float | None = None
    cv_pct: float | None = None
    count: int = 0
    error: float | None = None  # the 95 % bound of the mean


@dataclass(frozen=True)
class Symmetry:
    """Symmetry ratio, and symmetry index (Robinson, Herzog and Nigg 1987)."""

    ratio: float  # left / right
    index_pct: float  # 100 (left - right) / their mean


@dataclass(frozen=True, kw_only=True)
class Summary:
    """Means over the steps that are not excluded, of one foot, or of both with each counting half."""

    steps: int
    speed_m_s: float | None = None  # of the hip centre, where the source has one
    step_speed_m_s: float | None = None  # step length over step time, as a check on it
    cadence_steps_min: float | None = None
    step_length_m: float | None = None
    step_width_m: float | None = None
    stride_length_m: float | None = None
    stride_time_s: float | None = None
    stance_pct: float | None = None
    single_support_pct: float | None = None  # of the stride, on one given foot alone
    double_support_pct: float | None = None  # of the stride, on both feet
    toe_out_deg: float | None = None
    # 95 % bounds on the measurement of these steps. Another walk of the same person may differ by more.
    speed_error_m_s: float | None = None
    cadence_error_steps_min: float | None = None
    step_length_error_m: float | None = None
    step_width_error_m: float | None = None
    stride_length_error_m: float | None = None
    stride_time_error_s: float | None = None
    stance_error_pct: float | None = None
    single_support_error_pct: float | None = None
    double_support_error_pct: float | None = None
    toe_out_error_deg: float | None = None
    spread: Mapping[str, Statistic] = field(default_factory=dict)  # by measure, named as in `Step`


@dataclass(frozen=True, eq=False, kw_only=True)
class Frames:
    """Per-frame postures and curves, at the input's own times."""

    time_s: Floats
    posture: Mapping[Side, tuple[Posture | None, ...]]
    curves: Mapping[str, Floats]  # by their column in frames.csv, such as `knee_flexion_left_deg`


@dataclass(frozen=True, eq=False, kw_only=True)
class Walk:
    steps: tuple[Step, ...]
    passes: tuple[Pass, ...]
    frames: Frames
    summary: Summary
    sides: Mapping[Side, Summary]
    symmetry: Mapping[str, Symmetry] = field(default_factory=dict)  # by measure, named as in `Step`
    turns: tuple[Turn, ...] = ()
    balance_reactions: tuple[BalanceReaction, ...] = ()
    running: bool = False
    treadmill: bool = False
    notices: tuple[Notice, ...] = ()  # the skeleton's, then gait's own
    walking_aid: WalkingAid | None = None
    unsided_passes: tuple[int, ...] = ()  # their view cannot compare left with right, so `sides` omits them
