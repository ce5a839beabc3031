"""Step asymmetry: the symmetry index of step length or time, with its 95 % margin."""

import math
from dataclasses import dataclass
from statistics import fmean

from scipy.special import stdtrit

from kinectgait.core.skeleton import SIDES, Side
from kinectgait.gait.findings.flags import Precision
from kinectgait.gait.walk import Statistic, Walk

NORMAL_INDEX_PCT = 10.0  # our own limit, as the field has no agreed one
STEP_CV = 0.03  # the least that we take steps to vary by, since two or three can agree by chance
MIN_STEPS = 2  # of each foot


@dataclass(frozen=True)
class Asymmetry:
    smaller: Side
    index_pct: float  # without its sign
    margin_pct: float  # 95 %: measurement error and sampling error

    @property
    def is_clear(self) -> bool:
        return self.index_pct - self.margin_pct > NORMAL_INDEX_PCT

    @property
    def is_ruled_out(self) -> bool:
        """The index is normal, and cannot be hiding one of twice the limit."""
        return self.index_pct <= NORMAL_INDEX_PCT and self.index_pct + self.margin_pct <= 2 * NORMAL_INDEX_PCT


def asymmetry(walk: Walk, name: str, precision: Precision) -> Asymmetry | None:
    """The asymmetry in a measure of `Step`. None if the sides are not compared, or have too few steps."""
    if name not in walk.symmetry:
        return None
    sides: list[Statistic] = [walk.sides[side].spread[name] for side in SIDES]
    if min(side.count for side in sides) < MIN_STEPS:
        return None
    mean, dof = fmean(side.mean or 0 for side in sides), sum(side.count - 1 for side in sides)
    pooled = math.sqrt(sum((side.count - 1) * (side.sd or 0) ** 2 for side in sides) / dof)
    t = float(stdtrit(dof, 0.975))  # Student's t, for 95 %
    sampling = max(t * pooled, 2 * STEP_CV * mean) * math.sqrt(sum(1 / side.count for side in sides))
    allowance = precision.timing_pct / 100 * mean
    # An error of scale is the same on both sides, so it cannot make them differ.
    scale = max(step.scale_error_pct or 0 for step in walk.steps) / 100 * name.endswith("_m")
    errors = [
        allowance if s.error is None else math.sqrt(max(s.error**2 - (scale * (s.mean or 0)) ** 2, 0))
        for s in sides
    ]
    index_pct, margin_pct = walk.symmetry[name].index_pct, 100 * math.hypot(sampling, *errors) / mean
    return Asymmetry("left" if index_pct < 0 else "right", abs(index_pct), margin_pct)
