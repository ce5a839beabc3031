"""A walker whose every step is known."""

import math
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.ndimage import gaussian_filter1d

from kinectgait.core.arrays import Floats
from kinectgait.core.skeleton import Skeleton
from kinectgait.gait.walk import Step, Turn
from kinectgait.simulate import body, route
from kinectgait.simulate.body import LEFTWARD, Foot, Legs, UpperBody
from kinectgait.simulate.plan import WalkPlan
from kinectgait.simulate.route import Footfall
from kinectgait.simulate.stride import move_legs

__all__ = ["SimulatedWalk", "WalkPlan", "simulate", "stride_along", "true_steps", "true_turns"]

FINE_HZ = 240.0
REACTION_RISE_S, REACTION_HOLD_S, REACTION_FALL_S = 0.25, 0.25, 0.7
REACTION_RAD = 0.9
ARM_SWING_RAD_PER_M = 0.45  # of the feet's separation


@dataclass(frozen=True, eq=False)
class SimulatedWalk:
    plan: WalkPlan
    skeleton: Skeleton  # with the plan's tracking noise
    exact: Skeleton  # without
    steps: tuple[Step, ...]  # `excluded` is "start", "stop" or "turn" for those that are not steady walking
    turns: tuple[Turn, ...]


def simulate(plan: WalkPlan) -> SimulatedWalk:
    moves, step_s = route.moves_of(plan), plan.mean_step_s
    if plan.stand_s:
        falls = route.lay_footfalls(plan, moves, plan.stand_s + step_s)
        end_s = falls[-1].contact_s + plan.stand_s
    else:
        # The recording starts with one foot in mid-swing, and ends so too.
        run_up = route.RUN_UP_STEPS
        falls = route.lay_footfalls(plan, moves, (0.5 - run_up) * step_s, run_up * plan.mean_step_m)
        end_s = falls[-1 - run_up].contact_s + 0.6 * step_s
    time_s = np.arange(math.floor(end_s * plan.rate_hz) + 1) / plan.rate_hz
    position_m = body.joints(*stride_along(plan, falls, time_s), plan.height_m)
    if plan.treadmill:
        position_m -= plan.speed_m_s * time_s[:, None, None] * body.forward(math.radians(plan.heading_deg))
    return SimulatedWalk(
        plan,
        body.as_tracked(time_s, position_m, plan.noise_m, plan.seed),
        body.as_tracked(time_s, position_m),
        tuple(step for step in true_steps(falls) if 0 <= step.contact_s <= time_s[-1]),
        true_turns(falls),
    )


def stride_along(plan: WalkPlan, falls: list[Footfall], time_s: Floats) -> tuple[Legs, UpperBody]:
    """The body's pose at `time_s`, as it walks through `falls`."""
    start_s, end_s = min(falls[2].toe_off_s, time_s[0]) - 1, max(falls[-1].contact_s, time_s[-1]) + 1
    fine_s = np.arange(math.floor(start_s * FINE_HZ), end_s * FINE_HZ) / FINE_HZ
    fine = move_legs(plan, falls, fine_s)

    def at(values: Floats, blur_steps: float = 0.0) -> Floats:
        if blur_steps:
            values = gaussian_filter1d(values, blur_steps * plan.mean_step_s * FINE_HZ)
        return np.asarray(CubicSpline(fine_s, values)(time_s))

    legs = Legs(
        pelvis_m=at(fine.pelvis_m),
        yaw_rad=at(fine.yaw_rad),
        twist_rad=at(fine.twist_rad),
        roll_rad=at(fine.roll_rad),
        feet={s: Foot(at(f.ankle_m), at(f.yaw_rad), at(f.pitch_rad)) for s, f in fine.feet.items()},
    )
    apart_m = np.sum((fine.feet["right"].ankle_m - fine.feet["left"].ankle_m) * body.forward(fine.yaw_rad), 1)
    return legs, _upper_body(plan, falls, time_s, at(apart_m, 0.15))


def true_steps(falls: list[Footfall]) -> list[Step]:
    """A step for each footfall after the two standing feet. Heels are on the floor, or on the belt."""
    lifts_s = [fall.toe_off_s for fall in falls] + [math.inf] * 2
    return list(map(_step, falls, falls[1:], falls[2:], lifts_s[3:], lifts_s[4:]))


def true_turns(falls: list[Footfall]) -> tuple[Turn, ...]:
    """Each from the contact before its first step to the contact after its last: while the pelvis turns."""
    turns = []
    for turning, group in groupby(range(len(falls)), lambda i: falls[i].unsteady == "turn"):
        if turning:
            inside = list(group)
            before, after = falls[inside[0] - 1], falls[inside[-1] + 1]
            angle_deg = math.degrees(after.heading_rad - before.heading_rad)
            turns.append(Turn(start_s=before.contact_s, end_s=after.contact_s, angle_deg=angle_deg))
    return tuple(turns)


def _step(same: Footfall, other: Footfall, fall: Footfall, other_lift_s: float, lift_s: float) -> Step:
    ahead, left = body.forward(fall.heading_rad), body.leftward(fall.heading_rad)
    return Step(
        pass_number=fall.pass_number,
        side=fall.side,
        contact_s=fall.contact_s,
        toe_off_s=fall.toe_off_s,
        step_time_s=_finite(fall.contact_s - other.contact_s),
        step_length_m=float((fall.heel_m - other.heel_m) @ ahead),
        step_width_m=float((fall.heel_m - other.heel_m) @ left * LEFTWARD[fall.side]),
        stride_time_s=_finite(fall.contact_s - same.contact_s),
        stride_length_m=float((fall.heel_m - same.heel_m) @ ahead),
        stance_s=_finite(lift_s - fall.contact_s),
        swing_s=fall.contact_s - fall.toe_off_s,
        double_support_s=_finite(other_lift_s - fall.contact_s),
        excluded=fall.unsteady,
        heel_x_m=float(fall.heel_m[0]),
        heel_y_m=float(fall.heel_m[1]),
    )


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _upper_body(plan: WalkPlan, falls: list[Footfall], time_s: Floats, right_ahead_m: Floats) -> UpperBody:
    # The trunk leans over the supporting leg; the right foot is the first to land.
    steps_taken = np.interp(time_s, [fall.contact_s for fall in falls[2:]], np.arange(len(falls) - 2))
    sway_rad = -np.arcsin(plan.sway_m * np.sin(np.pi * steps_taken) / (body.TRUNK * plan.height_m / 2))
    upper = UpperBody(
        stoop_rad=0.04,
        lean_rad=math.radians(plan.lean_deg) + sway_rad,
        swing_rad=ARM_SWING_RAD_PER_M * right_ahead_m,
        spread_rad=_spread_rad(plan, time_s),
    )
    return (
        replace(upper, stoop_rad=0.22, swing_rad=0.2 * upper.swing_rad, elbow_rad=0.7)
        if plan.shuffle
        else upper
    )


def _spread_rad(plan: WalkPlan, time_s: Floats) -> Floats:
    spread_rad = np.full(len(time_s), body.HANGING_RAD)
    if plan.arm_spread_m is not None:
        spread_rad[:] = math.asin((plan.arm_spread_m / plan.height_m - body.HALF_SHOULDERS) / body.UPPER_ARM)
    for start_s in plan.reactions_s:
        falling_s = start_s + REACTION_RISE_S + REACTION_HOLD_S
        out = body.ease((time_s - start_s) / REACTION_RISE_S) - body.ease(
            (time_s - falling_s) / REACTION_FALL_S
        )
        spread_rad += REACTION_RAD * out
    return spread_rad
