"""Where and when each foot lands."""

import math
from dataclasses import dataclass, replace

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.skeleton import OTHER, Side
from kinectgait.simulate.body import LEFTWARD, forward, leftward
from kinectgait.simulate.plan import WalkPlan

RUN_UP_STEPS = 4  # walked before and after the recording of a walk that is under way; even
FIRST_STEP_SHARE = 0.75  # of a step's length, when setting off
TURN_STEP_SHARE = 0.3
TOE_OUT_RAD = 0.09


@dataclass(frozen=True, eq=False, kw_only=True)
class Footfall:
    side: Side
    contact_s: float  # -inf for the feet that stand at the start
    toe_off_s: float  # the lift-off that began this swing
    heel_m: Floats  # on the floor
    heading_rad: float  # of the walk; it keeps counting through turns
    pass_number: int | None = None
    unsteady: str | None = None  # "start", "stop" or "turn"

    @property
    def yaw_rad(self) -> float:
        return self.heading_rad + LEFTWARD[self.side] * TOE_OUT_RAD


@dataclass(frozen=True)
class Move:
    """A step to be taken."""

    share: float  # of the usual step's length
    turn_rad: float = 0.0
    pass_number: int | None = None
    unsteady: str | None = None


def steps_per_pass(plan: WalkPlan) -> int:
    return max(round(plan.distance_m / plan.mean_step_m), 2)


def turning(angle_deg: float, steps: int, share: float = TURN_STEP_SHARE) -> list[Move]:
    return [Move(share, math.radians(angle_deg) / steps, None, "turn")] * steps


def moves_of(plan: WalkPlan) -> list[Move]:
    moves: list[Move] = []
    for number in range(1, plan.passes + 1):
        moves += turning(plan.turn_deg, plan.turn_steps) if moves else []
        moves += [Move(1.0, 0.0, number)] * steps_per_pass(plan)
    if not plan.stand_s:
        return [moves[0]] * RUN_UP_STEPS + moves + [moves[-1]] * RUN_UP_STEPS
    first = replace(moves[0], share=FIRST_STEP_SHARE, unsteady="start")
    return [first, *moves[1:], replace(moves[-1], share=0.0, unsteady="stop")]


def lay_footfalls(
    plan: WalkPlan, moves: list[Move], first_contact_s: float, behind_m: float = 0.0
) -> list[Footfall]:
    """Two standing feet, `behind_m` short of the plan's start, then a footfall for each move."""
    rng = np.random.default_rng(plan.seed)
    heading = math.radians(plan.heading_deg)
    centre = np.array([*plan.start_m, 0.0]) - behind_m * forward(heading)

    def land(side: Side, contact_s: float, toe_off_s: float, width_m: float) -> Footfall:
        heel_m = centre + LEFTWARD[side] * width_m / 2 * leftward(heading)
        return Footfall(
            side=side, contact_s=contact_s, toe_off_s=toe_off_s, heel_m=heel_m, heading_rad=heading
        )

    falls = [land(side, -math.inf, -math.inf, plan.step_width_m) for side in ("right", "left")]
    for move in moves:
        side = OTHER[falls[-1].side]
        longer, slower, wider = 1 + plan.variation * np.clip(rng.normal(size=3), -2.5, 2.5) * [1, 1, 5]
        length_m = plan.mean_step_m * move.share * longer * (1 + LEFTWARD[side] * plan.asymmetry / 2)
        step_s = plan.mean_step_s * slower * (1 + LEFTWARD[side] * plan.time_asymmetry / 2)
        centre = centre + length_m * forward(heading + move.turn_rad / 2)
        heading += move.turn_rad
        contact_s = falls[-1].contact_s + step_s if len(falls) > 2 else first_contact_s
        swing_s = step_s * 2 * (1 - plan.stance_share)
        fall = land(side, contact_s, contact_s - swing_s, plan.step_width_m * wider)
        falls.append(replace(fall, pass_number=move.pass_number, unsteady=move.unsteady))
    return falls
