"""The tests of a visit, and every value that they can give."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

VisitTest = Literal["walk", "tug", "chair_stand", "balance", "dual_task"]
VISIT_TESTS: tuple[VisitTest, ...] = get_args(VisitTest)
TEST_LABELS: dict[VisitTest, str] = {
    "walk": "Usual walk",
    "tug": "Timed Up and Go",
    "chair_stand": "Chair stand",
    "balance": "Four-stage balance",
    "dual_task": "Dual-task walk",
}


@dataclass(frozen=True)
class Measure:
    test: VisitTest
    label: str
    unit: str  # as shown; the key names the unit that is stored
    digits: int
    better: Literal["higher", "lower"] | None = None
    typed_range: tuple[float, float] | None = None  # what a person can do; None if it cannot be typed in
    usual_range: tuple[float, float] | None = None  # outside it, a typed value is more often a slip
    scale: float = 1.0  # from the stored unit to the shown one

    def rounded(self, value: float) -> float:
        """A camera's value at the precision shown, so that a page never contradicts its own verdict."""
        return round(round(value * self.scale, self.digits) / self.scale, 6)

    def rounded_up(self, error: float) -> float:
        per_unit = self.scale * 10**self.digits
        return round(max(math.ceil(round(error * per_unit, 6)), 1) / per_unit, 6)

    def shown(self, value: float, sign: str = "") -> str:
        """With its unit, and with any further digits that were typed in."""
        value = round(value * self.scale, 4) + 0.0
        text = f"{value:{sign}.{self.digits}f}" if value == round(value, self.digits) else f"{value:{sign}g}"
        return f"{text} {self.unit}".strip()

    def plausible(self, value: float) -> float:
        """ValueError ends a sentence that says what is wrong with a typed value."""
        least, most = self.typed_range or (0.0, float("inf"))
        if not least <= value <= most:
            raise ValueError(f"cannot be {value:g}. Give {least:g} to {most:g} {self.unit}".strip())
        if self.digits == 0 and value != int(value):
            raise ValueError(f"cannot be {value:g}. Give a whole number")
        return float(value)

    def doubt(self, value: float) -> str | None:
        """A sentence, if a typed value is possible but unusual."""
        least, most = self.usual_range or (value, value)
        if least <= value <= most:
            return None
        return f"{self.label}: {self.shown(value)} is unusually {'low' if value < least else 'high'}."


_SPEED, _TIME, _STANCE = (0.02, 2.5), (3.0, 300.0), (0.0, 120.0)
_USUAL_SPEED, _USUAL_TIME = (0.1, 2.2), (4.0, 60.0)
MEASURES: dict[str, Measure] = {
    "speed_m_s": Measure("walk", "Walking speed", "m/s", 2, "higher", _SPEED, _USUAL_SPEED),
    "tug_s": Measure("tug", "Timed Up and Go", "s", 1, "lower", _TIME, _USUAL_TIME),
    "chair_stands": Measure("chair_stand", "Chair stands in 30 s", "", 0, "higher", (0, 50), (0, 35)),
    "five_stands_s": Measure("chair_stand", "Five chair stands", "s", 1, "lower", _TIME, _USUAL_TIME),
    "feet_together_s": Measure("balance", "Feet together", "s", 1, "higher", _STANCE),
    "semi_tandem_s": Measure("balance", "Semi-tandem stance", "s", 1, "higher", _STANCE),
    "tandem_s": Measure("balance", "Tandem (heel-to-toe) stance", "s", 1, "higher", _STANCE),
    "one_leg_s": Measure("balance", "One-leg stance", "s", 1, "higher", _STANCE),
    "dual_task_speed_m_s": Measure(
        "dual_task", "Speed while counting", "m/s", 2, "higher", _SPEED, _USUAL_SPEED
    ),
    "dual_task_cost_pct": Measure("dual_task", "Speed lost while counting", "%", 0),
    "steps": Measure("walk", "Steps measured", "", 0),
    "cadence_steps_min": Measure("walk", "Cadence", "steps/min", 0),
    "step_length_m": Measure("walk", "Step length", "cm", 0, scale=100),
    "step_width_m": Measure("walk", "Step width", "cm", 1, scale=100),
    "step_length_asymmetry_pct": Measure("walk", "Left-right difference in step length", "%", 0),
    "step_time_asymmetry_pct": Measure("walk", "Left-right difference in step time", "%", 0),
    "trunk_sway_m": Measure("walk", "Trunk sway in a stride", "cm", 1, scale=100),
    "balance_reactions": Measure("walk", "Balance reactions of the arms", "", 0),
    "stride_time_sd_s": Measure("walk", "Stride time variability (SD)", "ms", 0, scale=1000),
    "step_width_sd_m": Measure("walk", "Step width variability (SD)", "cm", 1, scale=100),
    "tug_rise_s": Measure("tug", "Up and Go: rise", "s", 1),
    "tug_walk_out_s": Measure("tug", "Up and Go: walk out", "s", 1),
    "tug_turn_s": Measure("tug", "Up and Go: turn", "s", 1),
    "tug_walk_back_s": Measure("tug", "Up and Go: walk back", "s", 1),
    "tug_turn_and_sit_s": Measure("tug", "Up and Go: turn and sit", "s", 1),
    "stance_sway_m": Measure("balance", "Trunk sway, feet together (RMS)", "cm", 1, scale=100),
}
TYPED = tuple(key for key, measure in MEASURES.items() if measure.typed_range)
