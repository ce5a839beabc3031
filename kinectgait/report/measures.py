"""A walk's numbers as a reader sees them, on a page or in the terminal."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from kinectgait.core.skeleton import SIDES
from kinectgait.gait.measures.bounds import error_of
from kinectgait.gait.measures.timing import SLOW_MOTION
from kinectgait.gait.walk import Statistic, Step, Summary, Walk
from kinectgait.report.page import number


@dataclass(frozen=True)
class Measure:
    name: str  # as in `Summary` or `Step`
    label: str
    unit: str
    digits: int
    scale: float = 1.0
    rests_on: str | None = None  # the measure of `Step` that it is worked out from
    sided: bool = True  # False where one foot's value would only confuse

    def text(self, value: float | None) -> str:
        return number(value, self.digits, self.scale)

    def of(self, record: Step | Summary | None) -> float | None:
        return getattr(record, self.name, None)

    def bound(self, record: Step | Summary | None) -> str:
        return "" if self.of(record) is None else self.plus_minus(error_of(record, self.name))

    def plus_minus(self, error: float | None) -> str:
        """Such as "± 1.5"; empty if there is none."""
        return "" if error is None else f"± {self.text(self.digits_in(error) * self.last_digit)}"

    @property
    def last_digit(self) -> float:
        return 10.0**-self.digits / self.scale

    def digits_in(self, error: float) -> int:
        """A bound in units of the last digit, rounded up so that it never reads as 0."""
        return math.ceil(error / self.last_digit - 1e-6)

    def worded(self, record: Step | Summary) -> str:
        return " ".join(filter(None, (self.text(self.of(record)), self.bound(record), self.unit)))


STEP_LENGTH = Measure("step_length_m", "Step length", "cm", 1, 100)
STEP_WIDTH = Measure("step_width_m", "Step width", "cm", 1, 100)
STEP_TIME = Measure("step_time_s", "Step time", "s", 2)
STRIDE_LENGTH = Measure("stride_length_m", "Stride length", "cm", 1, 100)
STRIDE_TIME = Measure("stride_time_s", "Stride time", "s", 2)
STANCE = Measure("stance_s", "Stance", "s", 2)
SWING = Measure("swing_s", "Swing", "s", 2)
SPEED = Measure("speed_m_s", "Speed", "m/s", 2, rests_on="step_length_m", sided=False)
CADENCE = Measure("cadence_steps_min", "Cadence", "steps/min", 0, rests_on="step_time_s", sided=False)

HEADLINES = (
    SPEED,
    CADENCE,
    STEP_LENGTH,
    STEP_WIDTH,
    STRIDE_LENGTH,
    STRIDE_TIME,
    Measure("stance_pct", "Stance", "% of stride", 0, rests_on="swing_s"),
)
CLINICAL = (
    *HEADLINES,
    Measure("single_support_pct", "Single support", "% of stride", 0, rests_on="swing_s"),
    Measure("double_support_pct", "Double support", "% of stride", 0, rests_on="double_support_s"),
    Measure("toe_out_deg", "Toe-out", "°", 0),
)
OF_EACH_STEP = (STEP_LENGTH, STEP_WIDTH, STEP_TIME, STRIDE_LENGTH, STRIDE_TIME, STANCE, SWING)
BY_SIDE = (
    *OF_EACH_STEP,
    Measure("double_support_s", "Double support", "s", 2),
    Measure("foot_clearance_m", "Foot clearance", "cm", 1, 100),
    Measure("sway_range_m", "Trunk sway, range", "cm", 1, 100),
)


@dataclass(frozen=True)
class Headline:
    measure: Measure
    value: str
    note: str  # how many steps it rests on, or why there is no value
    bound: str = ""


@dataclass(frozen=True)
class Comparison:
    measure: Measure
    sides: tuple[Statistic, ...]  # left, right
    both: Statistic
    index_pct: float | None
    why_empty: str | None


def headlines(walk: Walk, measures: Sequence[Measure] = HEADLINES) -> list[Headline]:
    return [_headline(walk, measure) for measure in measures]


def comparisons(walk: Walk) -> list[Comparison]:
    return [
        Comparison(
            measure,
            tuple(_statistic(walk.sides.get(side), measure.name) for side in SIDES),
            both := _statistic(walk.summary, measure.name),
            walk.symmetry[measure.name].index_pct if measure.name in walk.symmetry else None,
            None if both.count else why_empty(walk, measure.name),
        )
        for measure in BY_SIDE
    ]


def why_empty(walk: Walk, name: str) -> str:
    """Why no counted step has this measure of `Step`."""
    if walk.steps and all(step.excluded for step in walk.steps):
        return "Every step was left out"
    if name.startswith("sway") and why_no_trunk(walk):
        return "Not shown by this recording: see the warnings"
    if name.startswith("toe_out"):
        return "The feet were not seen well enough"
    if name.endswith("_s") and any(step.missing == SLOW_MOTION for step in walk.steps):
        return SLOW_MOTION.capitalize()
    timed = [step for step in walk.steps if not step.excluded and _is_timed(step)]
    reasons = Counter(step.missing for step in timed if step.missing)
    if name.endswith("_m") and reasons and not _only_lacks_width(timed, name):
        reason = reasons.most_common(1)[0][0]
        return reason[0].upper() + reason[1:]
    if name.startswith(("stride", "sway")) and not _statistic(walk.summary, "stride_time_s").count:
        return "No whole stride could be counted"
    return "The recording does not show it"


def why_no_trunk(walk: Walk) -> str | None:
    """The warning that explains a lack of sway and arm spread."""
    return _first_notice(walk, "no_trunk_measures", "no_sideways_measures", "no_scale", "moving_camera")


def why_no_leg_angles(walk: Walk) -> str | None:
    return _first_notice(walk, "no_leg_angles")


def why_no_symmetry(walk: Walk) -> str | None:
    return _first_notice(walk, "no_symmetry")


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


def _headline(walk: Walk, measure: Measure) -> Headline:
    value, basis = measure.of(walk.summary), measure.rests_on or measure.name
    if value is None:
        untimed = measure is SPEED and walk.summary.step_length_m is not None
        return Headline(measure, measure.text(None), why_empty(walk, "step_time_s" if untimed else basis))
    if not _statistic(walk.summary, basis).count:
        basis = basis.replace("step", "stride")  # one worn sensor sees only strides
    statistic = _statistic(walk.summary, basis)
    noun = "stride" if basis.startswith("stride") else "step"
    note = f"From {counted(statistic.count, noun)}" if statistic.count else ""
    if statistic.sd is not None and not measure.rests_on:
        note += f", SD {measure.text(statistic.sd)}"
    return Headline(measure, measure.text(value), note, measure.bound(walk.summary))


def _first_notice(walk: Walk, *codes: str) -> str | None:
    return next((notice.message for code in codes for notice in walk.notices if notice.code == code), None)


def _statistic(summary: Summary | None, name: str) -> Statistic:
    return summary.spread.get(name, Statistic()) if summary else Statistic()


def _is_timed(step: Step) -> bool:
    return step.step_time_s is not None or step.stride_time_s is not None


def _only_lacks_width(steps: list[Step], name: str) -> bool:
    """Where steps have lengths, their reason is about sideways measures and explains no other."""
    sideways = name.startswith(("step_width", "sway"))
    return not sideways and any(step.step_length_m is not None for step in steps)
