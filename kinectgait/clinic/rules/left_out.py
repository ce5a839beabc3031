"""Steps that an assessor leaves out of a walk's means, such as a stumble or a step round a trolley."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import Side
from kinectgait.gait.measures.notices import COUNT_CODES, count_notices
from kinectgait.gait.measures.summary import compare_sides, summarise, summarise_sides
from kinectgait.gait.walk import Step, Walk

SAME_STEP_S = 0.15  # a later release may time the footfall a little differently; no foot lands twice in this


@dataclass(frozen=True)
class LeftOut:
    side: Side
    contact_s: float
    reason: str
    by: str

    def is_of(self, step: Step) -> bool:
        return step.side == self.side and abs(step.contact_s - self.contact_s) <= SAME_STEP_S


def leaving_out(walk: Walk, left_out: Sequence[LeftOut]) -> Walk:
    if not left_out:
        return walk
    reasons = [next((one.reason for one in left_out if one.is_of(step)), None) for step in walk.steps]
    steps = tuple(
        replace(step, excluded=f"by the assessor: {reason}")
        if reason
        else _without_stride(step)
        if before
        else step
        for step, reason, before in zip(walk.steps, reasons, [None, *reasons], strict=False)
    )
    listed = "; ".join(f"at {one.contact_s:.1f} s, by {one.by} ({one.reason})" for one in left_out)
    summary = summarise(steps)
    sides = summarise_sides(steps, walk.unsided_passes)
    return replace(
        walk,
        steps=steps,
        summary=summary,
        sides=sides,
        symmetry={name: one for name, one in compare_sides(sides).items() if name in walk.symmetry},
        notices=(
            *(notice for notice in walk.notices if notice.code not in COUNT_CODES),
            *count_notices(summary),
            Notice("steps_left_out", f"Steps were left out on review: {listed}."),
        ),
    )


def _without_stride(step: Step) -> Step:
    """Its stride holds the step before it."""
    empty: dict[str, Any] = {
        one.name: None for one in fields(Step) if one.name.startswith(("stride", "sway"))
    }
    return replace(step, **empty)
