"""From a `Skeleton` to a `Walk`."""

from dataclasses import replace

import numpy as np

from kinectgait.core.arrays import Floats, Mask
from kinectgait.core.errors import InputError, NoWalkError
from kinectgait.core.skeleton import SIDES, Side, Skeleton
from kinectgait.gait.events.footfalls import Footfall, find_footfalls
from kinectgait.gait.events.moving_ground import find_belt, floor_velocity
from kinectgait.gait.events.outliers import doubted_samples, with_doubts
from kinectgait.gait.events.passes import Lane, direction_of, find_route
from kinectgait.gait.events.path import MAX_SCALE_SD, Course, find_course
from kinectgait.gait.events.postures import NAMES, leg_postures
from kinectgait.gait.events.swings import Swing, find_swings
from kinectgait.gait.measures import notices
from kinectgait.gait.measures.curves import balance_reactions, frame_curves
from kinectgait.gait.measures.exclusions import TURN, mark_irregular, mark_unsteady, readmit, too_few_steady
from kinectgait.gait.measures.steps import StepInputs, measured_steps, timed_steps
from kinectgait.gait.measures.summary import compare_sides, is_running, summarise, summarise_sides
from kinectgait.gait.measures.timing import seems_slowed, with_clock_checked
from kinectgait.gait.measures.visibility import Visibility
from kinectgait.gait.motion import MAX_BRIDGE_S, Motion, resample
from kinectgait.gait.signals import along, known
from kinectgait.gait.walk import Frames, Pass, Posture, Step, Turn, Walk

MIN_DURATION_S = 1.0
MAX_BELT_M_S = 12.0
BADLY_TRACKED = (
    "The person seems to walk, but the feet were tracked too poorly to measure. "
    "Record a longer walk in good light, with both feet in view."
)


def analyse_walk(skeleton: Skeleton, *, belt_speed_m_s: float | None = None) -> Walk:
    """Find and measure every step. Raises `NoWalkError`, with the reason, if there are none."""
    _check(skeleton, belt_speed_m_s)
    depth_scaled = skeleton.scale_sd is None or skeleton.scale_sd[0] < MAX_SCALE_SD
    shown = Visibility(skeleton.trust, None, belt_speed_m_s, depth_scaled)
    motion, shown = _over_still_ground(resample(skeleton), shown)
    course = find_course(motion)
    swings = find_swings(motion, course)
    footfalls = with_doubts(motion, course, find_footfalls(motion, swings))
    lanes, turns = find_route(motion, course, swings, footfalls)
    lanes = [lane for lane in lanes if not shown.belt or shown.belt.velocity_m_s[lane.span].any()]
    if not lanes:
        raise NoWalkError(_why_no_walk(motion, course, swings))
    walking = _walking(motion, lanes, turns)
    unsure = {side: doubted_samples(motion, footfalls, side) for side in SIDES}
    postures = {side: leg_postures(motion, side, swings, lanes, walking & ~unsure[side]) for side in SIDES}
    curves = frame_curves(skeleton, motion, lanes, shown, unsure)
    sway_m, spread_m = (
        np.interp(motion.time_s, skeleton.time_s, curves[name]) for name in ("trunk_sway_m", "arm_spread_m")
    )
    footfalls = [footfall for footfall in footfalls if walking[motion.nearest(np.array(footfall.contact_s))]]
    steps = _steps(StepInputs(motion, postures, sway_m, shown), course, footfalls, lanes, turns)
    if not any(step.step_time_s and step.pass_number for step in steps):
        raise NoWalkError(_why_no_walk(motion, course, swings))
    short = too_few_steady(steps)
    steps = readmit(steps) if short else steps
    if too_few_steady(steps) and any(footfall.doubted for footfall in footfalls):
        raise NoWalkError(BADLY_TRACKED)  # a lone step among false ones is no more to be believed
    summary, running = summarise(steps), is_running(steps)
    unsided = tuple(number for number, lane in enumerate(lanes, 1) if not shown.shows_legs(lane.forward))
    sides = summarise_sides([step for step in steps if step.pass_number not in (None, *unsided)])
    at = motion.nearest(skeleton.time_s)
    own = [
        *[notices.RUNNING] * running,
        *notices.view_notices(skeleton, lanes, shown),
        *[notices.SHORT_PASS] * short,
        *notices.step_notices(steps, summary),
        *notices.count_notices(summary),
    ]
    told = {notice.code for notice in skeleton.notices}
    walk = Walk(
        steps=tuple(steps),
        passes=tuple(_pass(motion, lane, number, shown) for number, lane in enumerate(lanes, 1)),
        frames=Frames(
            time_s=skeleton.time_s,
            posture={side: tuple(NAMES[index] for index in postures[side][at]) for side in SIDES},
            curves=curves,
        ),
        summary=summary,
        sides=sides,
        symmetry=compare_sides(sides),
        turns=tuple(turns),
        balance_reactions=balance_reactions(motion, spread_m, walking),
        running=running,
        treadmill=shown.belt is not None,
        walking_aid=skeleton.walking_aid,
        unsided_passes=unsided,
        notices=(*skeleton.notices, *(notice for notice in own if notice.code not in told)),
    )
    return with_clock_checked(walk)


def no_walk(skeleton: Skeleton) -> Walk:
    """A result with no steps, for a test done on the spot. Forward is the way the body faces."""
    curves = frame_curves(skeleton, resample(skeleton), [], Visibility(skeleton.trust), {})
    postures: dict[Side, tuple[Posture | None, ...]] = dict.fromkeys(SIDES, (None,) * len(skeleton))
    return Walk(
        steps=(),
        passes=(),
        frames=Frames(time_s=skeleton.time_s, posture=postures, curves=curves),
        summary=summarise([]),
        sides=summarise_sides([]),
        notices=skeleton.notices,
        walking_aid=skeleton.walking_aid,
    )


def _check(skeleton: Skeleton, belt_speed_m_s: float | None) -> None:
    if belt_speed_m_s is not None and not 0 < belt_speed_m_s <= MAX_BELT_M_S:
        raise InputError(f"--belt-speed must be above 0 and at most {MAX_BELT_M_S:g}, in metres a second.")
    if len(skeleton) < 2 or np.ptp(skeleton.time_s) < MIN_DURATION_S:
        raise NoWalkError("The recording is under a second long. Record at least three steps.")
    if np.median(np.diff(skeleton.time_s)) > MAX_BRIDGE_S:
        raise NoWalkError(
            "The recording has under 5 frames a second, too few to see steps. "
            "Record at 15 or more, or check the unit of its times."
        )


def _over_still_ground(motion: Motion, shown: Visibility) -> tuple[Motion, Visibility]:
    if not shown.trust.grounded:
        return motion.carried(floor_velocity(motion)), shown
    belt = find_belt(motion)
    return (motion.carried(belt.velocity_m_s), replace(shown, belt=belt)) if belt else (motion, shown)


def _why_no_walk(motion: Motion, course: Course, swings: list[Swing]) -> str:
    if not (motion.foot_seen("left") & motion.foot_seen("right")).any():
        return "No walk was found: the two feet were never in view. Let the camera see the whole body."
    if not course.stretches:
        return "No walk was found: the person stays in one place. Record at least three steps in a line."
    if slowed := seems_slowed(swings):
        return f"No walk was found. {slowed}"
    return (
        "No walk was found: the person moves, but was not seen to take three steps in a straight line. "
        "Record a longer walk, with both feet in view."
    )


def _walking(motion: Motion, lanes: list[Lane], turns: list[Turn]) -> Mask:
    walking = np.zeros(len(motion.time_s), bool)
    for span in (*(lane.span for lane in lanes), *(motion.span(turn.start_s, turn.end_s) for turn in turns)):
        walking[span] = True
    return walking


def _steps(
    inputs: StepInputs, course: Course, footfalls: list[Footfall], lanes: list[Lane], turns: list[Turn]
) -> list[Step]:
    motion = inputs.motion
    timed = timed_steps(inputs, footfalls)
    steps = {footfall: replace(step, excluded=TURN) for footfall, step in zip(footfalls, timed, strict=True)}
    turn_ends_s, turn_starts_s = {turn.end_s for turn in turns}, {turn.start_s for turn in turns}
    for number, lane in enumerate(lanes, 1):
        start_s, end_s = _bounds_s(motion, lane)
        own = measured_steps(inputs, lane, number, [steps[footfall] for footfall in lane.footfalls])
        own = mark_unsteady(motion, course, lane, own, (start_s in turn_ends_s, end_s in turn_starts_s))
        steps.update(zip(lane.footfalls, own, strict=True))
    return mark_irregular(list(steps.values()))


def _bounds_s(motion: Motion, lane: Lane) -> Floats:
    return motion.time_s[[lane.span.start, lane.span.stop - 1]]


def _pass(motion: Motion, lane: Lane, number: int, shown: Visibility) -> Pass:
    start_s, end_s = _bounds_s(motion, lane)
    reach_m = along(motion.centre_m[lane.span], lane.forward)
    first, last = np.flatnonzero(np.isfinite(reach_m))[[0, -1]]
    distance_m = (reach_m[last] - reach_m[first]) * shown.travel_scale
    return Pass(
        number=number,
        direction=direction_of(lane.forward) if shown.trust.from_camera else None,
        start_s=float(start_s),
        end_s=float(end_s),
        heading_deg=float(np.degrees(np.arctan2(lane.forward[1], lane.forward[0]))),
        distance_m=known(distance_m),
        speed_m_s=known(distance_m / np.ptp(motion.time_s[lane.span][[first, last]])),
    )
