"""Time-normalised gait cycles: ensemble averages over one leg's stances and swings, partial ones too."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.skeleton import Side
from kinectgait.gait.signals import nan_mean, nan_to_none
from kinectgait.gait.walk import Step, Walk

Phase = Literal["stance", "swing"]
PHASES: tuple[Phase, Phase] = ("stance", "swing")
PHASE_POINTS = 100
PHASE_PCT = np.linspace(0, 100, PHASE_POINTS)
STRIDE_PCT = np.arange(101.0)
NEAR_TURN_S = 2.0  # part-strides this near to a turn are left out, as knees bend less there
SPLIT_PCT = 60.0  # where strides without toe-offs are cut in two; any place gives the same curve


@dataclass(frozen=True)
class Span:
    """One stance or swing. An end that was not seen is placed by this walk's median duration."""

    start_s: float
    end_s: float


@dataclass(frozen=True, eq=False)
class Cycle:
    """The times at which to sample one leg: a row of `PHASE_POINTS` for each stance and each swing."""

    stance_s: Floats
    swing_s: Floats
    stance_pct: float | None  # None where the source gives no toe-offs

    def samples(self, time_s: Floats, values: Floats) -> tuple[Floats, Floats]:
        """The signal through each stance and each swing; NaN where it was not seen."""
        stance, swing = (np.interp(t, time_s, values, np.nan, np.nan) for t in (self.stance_s, self.swing_s))
        return stance, swing

    def average(self, time_s: Floats, values: Floats) -> Floats:
        """(phases, PHASE_POINTS): the mean stance and the mean swing."""
        return np.array([nan_mean(rows) for rows in self.samples(time_s, values)])

    def strides_seen(self, time_s: Floats, values: Floats) -> float:
        """How many strides' worth of the signal the average rests on."""
        seen = [np.isfinite(rows).sum() / PHASE_POINTS for rows in self.samples(time_s, values)]
        return float(seen[0] * self.split_pct + seen[1] * (100 - self.split_pct)) / 100

    def over_stride(self, phases: Floats) -> Floats:
        """A mean stance and swing joined, at `STRIDE_PCT`."""
        share = self.split_pct / 100
        place_pct = np.concatenate([PHASE_PCT * share, self.split_pct + PHASE_PCT * (1 - share)])
        return np.interp(STRIDE_PCT, place_pct, phases.ravel())

    @property
    def split_pct(self) -> float:
        return self.stance_pct or SPLIT_PCT


def side_mean(walk: Walk, side: Side, measure: str) -> float | None:
    """The summary's mean of one of `Step`'s measures."""
    statistic = walk.sides[side].spread.get(measure) if side in walk.sides else None
    return nan_to_none(statistic.mean) if statistic else None


def steady_steps(walk: Walk, side: Side) -> list[Step]:
    """The side's steps that the summary counts; failing those, all of its steps outside turns."""
    straight = [step for step in walk.steps if step.side == side and step.pass_number is not None]
    return [step for step in straight if step.excluded is None] or straight


def cycle_of(walk: Walk, side: Side) -> Cycle | None:
    """One leg's gait cycles; None if too few of its events were seen."""
    steps = steady_steps(walk, side)
    stance_s = _median(step.stance_s for step in steps) or _median(step.stance_s for step in walk.steps)
    swing_s = _median(step.swing_s for step in steps) or _median(step.swing_s for step in walk.steps)
    if not (steps and stance_s and swing_s):
        return _from_contacts(steps)
    stances = [Span(step.contact_s, step.contact_s + (step.stance_s or stance_s)) for step in steps]
    swings = [Span(step.contact_s - (step.swing_s or swing_s), step.contact_s) for step in steps]
    stances += [Span(toe_off_s - stance_s, toe_off_s) for toe_off_s in _first_toe_offs(walk, steps)]
    swings += [Span(toe_off_s, toe_off_s + swing_s) for toe_off_s in _last_toe_offs(walk, steps)]
    return Cycle(_times(stances), _times(swings), 100 * stance_s / (stance_s + swing_s))


def _first_toe_offs(walk: Walk, steps: Sequence[Step]) -> Iterator[float]:
    """Toe-offs that end a stance whose footfall came before the walker was seen."""
    for step in steps:
        if step.toe_off_s is not None and _is_first_last(walk, step)[0]:
            yield step.toe_off_s


def _last_toe_offs(walk: Walk, steps: Sequence[Step]) -> Iterator[float]:
    """Toe-offs that begin a swing whose footfall came after the walker was lost."""
    for step in steps:
        if step.stance_s is not None and _is_first_last(walk, step)[1]:
            yield step.contact_s + step.stance_s


def _is_first_last(walk: Walk, step: Step) -> tuple[bool, bool]:
    """Whether this is its leg's first, and its last, footfall of the pass, with no turn next to it."""
    own = [s for s in walk.steps if s.side == step.side and s.pass_number == step.pass_number]
    turned_in = any(abs(turn.end_s - step.contact_s) < NEAR_TURN_S for turn in walk.turns)
    turns_out = any(abs(turn.start_s - step.contact_s) < NEAR_TURN_S for turn in walk.turns)
    return own[0] is step and not turned_in, own[-1] is step and not turns_out


def _from_contacts(steps: Sequence[Step]) -> Cycle | None:
    strides = [Span(s.contact_s - s.stride_time_s, s.contact_s) for s in steps if s.stride_time_s]
    if not strides:
        return None
    cuts_s = [span.start_s + (span.end_s - span.start_s) * SPLIT_PCT / 100 for span in strides]
    first = [Span(span.start_s, cut_s) for span, cut_s in zip(strides, cuts_s, strict=True)]
    second = [Span(cut_s, span.end_s) for span, cut_s in zip(strides, cuts_s, strict=True)]
    return Cycle(_times(first), _times(second), None)


def _times(spans: Sequence[Span]) -> Floats:
    return np.array([np.linspace(span.start_s, span.end_s, PHASE_POINTS) for span in spans])


def _median(values: Iterable[float | None]) -> float | None:
    present = [value for value in values if value is not None and value > 0]
    return float(np.median(present)) if present else None
