"""The clinical tests, with known times. A `WalkPlan` gives the person, their place, noise and rate."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.ndimage import gaussian_filter1d

from kinectgait.core.arrays import Floats
from kinectgait.core.skeleton import SIDES, Skeleton
from kinectgait.gait.walk import Step
from kinectgait.simulate import body, route
from kinectgait.simulate.body import UP, Foot, Legs, UpperBody, ease
from kinectgait.simulate.plan import WalkPlan
from kinectgait.simulate.route import Footfall, Move
from kinectgait.simulate.walker import stride_along, true_steps, true_turns

Stance = Literal["apart", "together", "semi_tandem", "tandem", "one_leg"]

SEATED_HIP, SEATED_BEHIND = 0.3, 0.21  # the pelvis's height, and its way back from standing; shares of height
BACKREST_RAD, RISING_RAD = -0.15, 0.65  # the trunk's stoop
SEAT_OFF = 0.3  # the share of a rise spent leaning forward on the seat
STANDING_KNEE_RAD = 0.1
FOOT_MOVE_S = 0.6
# The left foot from the right one: ahead, to the left and up, as shares of height.
STANCES: Mapping[Stance, tuple[float, float, float]] = {
    "apart": (0.0, 0.14, 0.0),
    "together": (0.0, 0.055, 0.0),
    "semi_tandem": (0.075, 0.05, 0.0),
    "tandem": (0.155, 0.0, 0.0),
    "one_leg": (-0.08, 0.07, 0.09),
}

TUG_PLAN = WalkPlan(start_m=(4.8, 0.0), distance_m=3.0, speed_m_s=1.1, turn_steps=3)
SLOW_TUG_PLAN = replace(TUG_PLAN, speed_m_s=0.45, turn_steps=6)
ON_THE_SPOT = WalkPlan(start_m=(2.8, 0.0))


@dataclass(frozen=True, kw_only=True)
class Chair:
    seat_m: tuple[float, float, float]  # the point of the seat's top that lies under the sitter's hips
    heading_deg: float


@dataclass(frozen=True, eq=False, kw_only=True)
class SimulatedTug:
    """Each time is the start of its phase."""

    skeleton: Skeleton
    chair: Chair
    steps: tuple[Step, ...]
    rise_s: float  # the back leaves the backrest
    walk_out_s: float
    turn_s: float
    walk_back_s: float
    turn_and_sit_s: float
    seat_contact_s: float
    seated_s: float  # the back rests again

    @property
    def total_s(self) -> float:
        return self.seated_s - self.rise_s


@dataclass(frozen=True, eq=False, kw_only=True)
class SimulatedChairStand:
    skeleton: Skeleton
    chair: Chair
    rise_s: tuple[float, ...]  # when each rise starts
    upright_s: tuple[float, ...]


@dataclass(frozen=True)
class Hold:
    stance: Stance
    start_s: float
    end_s: float  # a foot starts to move


@dataclass(frozen=True, eq=False, kw_only=True)
class SimulatedBalance:
    skeleton: Skeleton
    holds: tuple[Hold, ...]


def timed_up_and_go(
    plan: WalkPlan = TUG_PLAN, *, rise_takes_s: float = 1.3, sit_takes_s: float = 1.8, rest_s: float = 1.0
) -> SimulatedTug:
    """The feet start and end at the plan's start. The person sits still for `rest_s` before and after."""
    falls = _there_and_back(plan, rest_s + rise_takes_s + 0.8 * plan.mean_step_s)
    sit_s = falls[-1].contact_s
    time_s = _clock(plan, sit_s + sit_takes_s + rest_s)
    risen = np.minimum((time_s - rest_s) / rise_takes_s, 1 - (time_s - sit_s) / sit_takes_s)
    legs, upper = _seated(*stride_along(plan, falls, time_s), risen, BACKREST_RAD, plan.height_m)
    far_turn, chair_turn = true_turns(falls)
    return SimulatedTug(
        skeleton=_tracked(plan, time_s, legs, upper),
        chair=_chair_under(legs, plan),
        steps=tuple(true_steps(falls)),
        rise_s=rest_s,
        walk_out_s=rest_s + rise_takes_s,
        turn_s=far_turn.start_s,
        walk_back_s=far_turn.end_s,
        turn_and_sit_s=chair_turn.start_s,
        seat_contact_s=sit_s + (1 - SEAT_OFF) * sit_takes_s,
        seated_s=sit_s + sit_takes_s,
    )


def chair_stands(
    plan: WalkPlan = ON_THE_SPOT, *, rises: int = 5, cycle_s: float = 2.4, rest_s: float = 1.0
) -> SimulatedChairStand:
    """Rise and sit `rises` times, with the arms crossed; each half of `cycle_s` is one of the two."""
    time_s = _clock(plan, 2 * rest_s + rises * cycle_s)
    cycles = np.clip((time_s - rest_s) / cycle_s, 0, rises)
    standing = _standing(plan, np.tile(STANCES["apart"], (len(time_s), 1)))
    legs, upper = _seated(standing, UpperBody(folded=True), 1 - abs(2 * (cycles % 1) - 1), 0.0, plan.height_m)
    starts_s = tuple(rest_s + i * cycle_s for i in range(rises))
    return SimulatedChairStand(
        skeleton=_tracked(plan, time_s, legs, upper),
        chair=_chair_under(legs, plan),
        rise_s=starts_s,
        upright_s=tuple(start_s + cycle_s / 2 for start_s in starts_s),
    )


def balance(
    held_s: Sequence[tuple[Stance, float]], plan: WalkPlan = ON_THE_SPOT, *, rest_s: float = 1.5
) -> SimulatedBalance:
    """Stand with the feet apart, hold each stance for its time, then step out to stand so again.

    The torso wanders sideways by `plan.sway_m`, as an SD.
    """
    holds, knots_s = [], [0.0, rest_s]
    for stance, seconds in held_s:
        holds.append(Hold(stance, knots_s[-1] + FOOT_MOVE_S, knots_s[-1] + FOOT_MOVE_S + seconds))
        knots_s += [holds[-1].start_s, holds[-1].end_s]
    knots_s += [knots_s[-1] + FOOT_MOVE_S, knots_s[-1] + FOOT_MOVE_S + rest_s]
    time_s = _clock(plan, knots_s[-1])
    places = np.repeat([STANCES["apart"], *(STANCES[hold.stance] for hold in holds), STANCES["apart"]], 2, 0)
    left_foot = PchipInterpolator(knots_s, places)(time_s)
    for start_s in knots_s[1:-1:2]:
        left_foot[:, 2] += 0.02 * np.sin(np.pi * ease((time_s - start_s) / FOOT_MOVE_S))
    wander = gaussian_filter1d(np.random.default_rng(plan.seed).normal(size=len(time_s)), 0.4 * plan.rate_hz)
    sway_m = plan.sway_m * (wander - wander.mean()) / wander.std()
    upper = UpperBody(lean_rad=np.arcsin(sway_m / (body.TRUNK * plan.height_m / 2)))
    return SimulatedBalance(
        skeleton=_tracked(plan, time_s, _standing(plan, left_foot), upper), holds=tuple(holds)
    )


def _there_and_back(plan: WalkPlan, first_contact_s: float) -> list[Footfall]:
    steps = route.steps_per_pass(plan)
    out = [Move(route.FIRST_STEP_SHARE, 0.0, 1, "start"), *[Move(1.0, 0.0, 1)] * (steps - 1)]
    back = [*[Move(1.0, 0.0, 2)] * (steps - 1), Move(route.FIRST_STEP_SHARE, 0.0, 2, "stop")]
    # The turn ends to one side of the way out, so the way back slants toward the chair.
    turn_share = 0.8 / plan.turn_steps
    aside_m = 2 / math.pi * plan.turn_steps * turn_share * plan.mean_step_m
    turn_deg = math.copysign(180 + math.degrees(aside_m / plan.distance_m), plan.turn_deg)
    at_chair = [
        *route.turning(math.copysign(360, turn_deg) - turn_deg, plan.turn_steps, 0.0),
        Move(0.0, unsteady="stop"),
    ]
    moves = out + route.turning(turn_deg, plan.turn_steps, turn_share) + back + at_chair
    falls = route.lay_footfalls(plan, moves, first_contact_s)
    miss_m = (falls[0].heel_m + falls[1].heel_m - falls[-1].heel_m - falls[-2].heel_m) / 2
    shares = np.clip((np.arange(len(falls)) - 1 - len(out) - plan.turn_steps) / len(back), 0, 1)
    return [
        replace(fall, heel_m=fall.heel_m + share * miss_m) for fall, share in zip(falls, shares, strict=True)
    ]


def _standing(plan: WalkPlan, left_foot: Floats) -> Legs:
    """`left_foot` is as in `STANCES`, for each frame."""
    height_m, heading = plan.height_m, math.radians(plan.heading_deg)
    yaw_rad, level = np.full(len(left_foot), heading), np.zeros(len(left_foot))
    axes = height_m * np.stack([body.forward(heading), body.leftward(heading), UP])
    right_m = (
        np.array([*plan.start_m, 0])
        + [-body.HEEL[0], -STANCES["apart"][1] / 2, body.SOLE - body.HEEL[1]] @ axes
    )
    ankles_m = {"left": right_m + left_foot @ axes, "right": np.tile(right_m, (len(left_foot), 1))}
    on_left = (1 - ease(left_foot[:, 2:] / STANCES["one_leg"][2])) / 2
    pelvis_m = right_m + on_left * (left_foot * [1, 1, 0]) @ axes + 0.015 * axes[0]
    feet = {side: Foot(ankles_m[side], yaw_rad, level) for side in SIDES}
    legs = Legs(pelvis_m=pelvis_m, yaw_rad=yaw_rad, twist_rad=level, roll_rad=level, feet=feet)
    reach_m2 = [np.sum((body.hip_of(legs, s, height_m) - ankles_m[s])[:, :2] ** 2, 1) for s in SIDES]
    rise_m = np.sqrt(body.leg_span_m(STANDING_KNEE_RAD, height_m) ** 2 - np.maximum(*reach_m2))
    return replace(legs, pelvis_m=pelvis_m + rise_m[:, None] * UP)


def _seated(
    legs: Legs, upper: UpperBody, risen: Floats, resting_rad: float, height_m: float
) -> tuple[Legs, UpperBody]:
    """Lower a standing body onto the chair where `risen`, the progress of a rise, is under 1."""
    risen = np.clip(risen, 0, 1)
    off_seat = (risen - SEAT_OFF) / (1 - SEAT_OFF)
    behind_m = SEATED_BEHIND * height_m * (1 - ease(off_seat))
    below_m = (legs.pelvis_m[:, 2] - SEATED_HIP * height_m) * (1 - ease(off_seat))
    # The hips travel on an arc about the knees, so the legs always reach the floor.
    below_m -= 0.06 * height_m * np.sin(np.pi * ease(off_seat)) * (1 - ease(off_seat))
    pelvis_m = legs.pelvis_m - behind_m[:, None] * body.forward(legs.yaw_rad) - below_m[:, None] * UP
    leaning, straightening = ease(risen / 0.42), ease((risen - 0.42) / 0.58)
    stoop_rad = np.asarray(
        resting_rad + (RISING_RAD - resting_rad) * leaning + (upper.stoop_rad - RISING_RAD) * straightening,
        float,
    )
    elbow_rad = upper.elbow_rad + 0.9 * (1 - ease(off_seat))
    return replace(legs, pelvis_m=pelvis_m), replace(upper, stoop_rad=stoop_rad, elbow_rad=elbow_rad)


def _chair_under(legs: Legs, plan: WalkPlan) -> Chair:
    x_m, y_m, hip_m = map(float, legs.pelvis_m[0])
    return Chair(seat_m=(x_m, y_m, hip_m - 0.05 * plan.height_m), heading_deg=plan.heading_deg)


def _clock(plan: WalkPlan, duration_s: float) -> Floats:
    return np.arange(math.floor(duration_s * plan.rate_hz) + 1) / plan.rate_hz


def _tracked(plan: WalkPlan, time_s: Floats, legs: Legs, upper: UpperBody) -> Skeleton:
    return body.as_tracked(time_s, body.joints(legs, upper, plan.height_m), plan.noise_m, plan.seed)
