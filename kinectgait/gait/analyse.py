"""The gait pipeline: from a `Skeleton`, through events, passes and steps, to a `Walk`."""

from dataclasses import replace

import numpy as np

from kinectgait.core.arrays import Floats, Mask
from kinectgait.core.errors import InputError, NoWalkError
from kinectgait.core.skeleton import SIDES, Side, Skeleton
from kinectgait.gait.events.footfalls import Footfall, find_footfalls
from kinectgait.gait.events.moving_ground import find_belt, floor_velocity
from kinectgait.gait.events.outliers import mark_outliers, outlier_mask
from kinectgait.gait.events.passes import DetectedPass, direction_of, find_passes
from kinectgait.gait.events.path import MAX_SCALE_SD, BodyPath, find_path
from kinectgait.gait.events.postures import NAMES, leg_postures
from kinectgait.gait.events.swings import Swing, find_swings
from kinectgait.gait.measures import notices
from kinectgait.gait.measures.curves import balance_reactions, frame_curves
from kinectgait.gait.measures.exclusions import TURN, mark_irregular, mark_unsteady, readmit, too_few_steady
from kinectgait.gait.measures.steps import StepInputs, measured_steps, timed_steps
from kinectgait.gait.measures.summary import compare_sides, is_running, summarise, summarise_sides
from kinectgait.gait.measures.timing import check_time_scale, slow_motion_hint
from kinectgait.gait.measures.visibility import Visibility
from kinectgait.gait.motion import MAX_BRIDGE_S, Motion, resample
from kinectgait.gait.signals import along, nan_to_none
from kinectgait.gait.walk import Frames, Pass, Posture, Step, Turn, Walk

MIN_DURATION_S = 1.0
MAX_BELT_M_S = 12.0
BADLY_TRACKED = (
    "The person seems to walk, but the feet were tracked too poorly to measure. "
    "Record a longer walk in good light, with both feet in view."
)


def analyse_walk(skeleton: Skeleton, *, belt_speed_m_s: float | None = None) -> Walk:
    """Find and measure every step. Raises `NoWalkError`, with the reason, if there are none."""
    _check_input(skeleton, belt_speed_m_s)
    depth_scaled = skeleton.scale_sd is None or skeleton.scale_sd[0] < MAX_SCALE_SD
    view = Visibility(skeleton.trust, None, belt_speed_m_s, depth_scaled)
    motion, view = _ground_relative(resample(skeleton), view)
    path = find_path(motion)
    swings = find_swings(motion, path)
    footfalls = mark_outliers(motion, path, find_footfalls(motion, swings))
    passes, turns = find_passes(motion, path, swings, footfalls)
    passes = [pass_ for pass_ in passes if not view.belt or view.belt.velocity_m_s[pass_.span].any()]
    if not passes:
        raise NoWalkError(_why_no_walk(motion, path, swings))
    walking = _walking_mask(motion, passes, turns)
    outliers = {side: outlier_mask(motion, footfalls, side) for side in SIDES}
    postures = {side: leg_postures(motion, side, swings, passes, walking & ~outliers[side]) for side in SIDES}
    curves = frame_curves(skeleton, motion, passes, view, outliers)
    sway_m, spread_m = (
        np.interp(motion.time_s, skeleton.time_s, curves[name]) for name in ("trunk_sway_m", "arm_spread_m")
    )
    footfalls = [footfall for footfall in footfalls if walking[motion.nearest(np.array(footfall.contact_s))]]
    steps = _steps(StepInputs(motion, postures, sway_m, view), path, footfalls, passes, turns)
    if not any(step.step_time_s and step.pass_number for step in steps):
        raise NoWalkError(_why_no_walk(motion, path, swings))
    short = too_few_steady(steps)
    steps = readmit(steps) if short else steps
    if too_few_steady(steps) and any(footfall.outlier for footfall in footfalls):
        raise NoWalkError(BADLY_TRACKED)  # a single step among outliers is not reliable either
    summary, running = summarise(steps), is_running(steps)
    unsided = tuple(number for number, pass_ in enumerate(passes, 1) if not view.shows_legs(pass_.forward))
    sides = summarise_sides(steps, unsided)
    at = motion.nearest(skeleton.time_s)
    own = [notices.RUNNING] if running else []
    own += notices.view_notices(skeleton, passes, view)
    if short:
        own.append(notices.SHORT_PASS)
    own += [*notices.step_notices(steps, summary), *notices.count_notices(summary)]
    existing_codes = {notice.code for notice in skeleton.notices}
    walk = Walk(
        steps=tuple(steps),
        passes=tuple(_pass_result(motion, pass_, number, view) for number, pass_ in enumerate(passes, 1)),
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
        treadmill=view.belt is not None,
        walking_aid=skeleton.walking_aid,
        unsided_passes=unsided,
        notices=(*skeleton.notices, *(notice for notice in own if notice.code not in existing_codes)),
    )
    return check_time_scale(walk)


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


def _check_input(skeleton: Skeleton, belt_speed_m_s: float | None) -> None:
    if belt_speed_m_s is not None and not 0 < belt_speed_m_s <= MAX_BELT_M_S:
        raise InputError(f"--belt-speed must be above 0 and at most {MAX_BELT_M_S:g}, in metres a second.")
    if len(skeleton) < 2 or np.ptp(skeleton.time_s) < MIN_DURATION_S:
        raise NoWalkError("The recording is under a second long. Record at least three steps.")
    if np.median(np.diff(skeleton.time_s)) > MAX_BRIDGE_S:
        raise NoWalkError(
            "The recording has under 5 frames a second, too few to see steps. "
            "Record at 15 or more, or check the unit of its times."
        )


def _ground_relative(motion: Motion, view: Visibility) -> tuple[Motion, Visibility]:
    if not view.trust.grounded:
        return motion.with_velocity_added(floor_velocity(motion)), view
    belt = find_belt(motion)
    return motion.with_velocity_added(belt.velocity_m_s) if belt else motion, replace(view, belt=belt)


def _why_no_walk(motion: Motion, path: BodyPath, swings: list[Swing]) -> str:
    if not (motion.foot_seen("left") & motion.foot_seen("right")).any():
        return "No walk was found: the two feet were never in view. Let the camera see the whole body."
    if not path.bouts:
        return "No walk was found: the person stays in one place. Record at least three steps in a line."
    if slowed := slow_motion_hint(swings):
        return f"No walk was found. {slowed}"
    return (
        "No walk was found: the person moves, but was not seen to take three steps in a straight line. "
        "Record a longer walk, with both feet in view."
    )


def _walking_mask(motion: Motion, passes: list[DetectedPass], turns: list[Turn]) -> Mask:
    walking = np.zeros(len(motion.time_s), bool)
    for span in [one.span for one in passes] + [motion.span(turn.start_s, turn.end_s) for turn in turns]:
        walking[span] = True
    return walking


def _steps(
    inputs: StepInputs,
    path: BodyPath,
    footfalls: list[Footfall],
    passes: list[DetectedPass],
    turns: list[Turn],
) -> list[Step]:
    motion = inputs.motion
    timed = timed_steps(inputs, footfalls)
    steps = {footfall: replace(step, excluded=TURN) for footfall, step in zip(footfalls, timed, strict=True)}
    turn_ends_s, turn_starts_s = {turn.end_s for turn in turns}, {turn.start_s for turn in turns}
    for number, pass_ in enumerate(passes, 1):
        start_s, end_s = _start_end_s(motion, pass_)
        own = measured_steps(inputs, pass_, number, [steps[footfall] for footfall in pass_.footfalls])
        own = mark_unsteady(motion, path, pass_, own, (start_s in turn_ends_s, end_s in turn_starts_s))
        steps.update(zip(pass_.footfalls, own, strict=True))
    return mark_irregular(list(steps.values()))


def _start_end_s(motion: Motion, pass_: DetectedPass) -> Floats:
    return motion.time_s[[pass_.span.start, pass_.span.stop - 1]]


def _pass_result(motion: Motion, pass_: DetectedPass, number: int, view: Visibility) -> Pass:
    start_s, end_s = _start_end_s(motion, pass_)
    progress_m = along(motion.centre_m[pass_.span], pass_.forward)
    first, last = np.flatnonzero(np.isfinite(progress_m))[[0, -1]]
    distance_m = (progress_m[last] - progress_m[first]) * view.travel_scale
    return Pass(
        number=number,
        direction=direction_of(pass_.forward) if view.trust.from_camera else None,
        start_s=float(start_s),
        end_s=float(end_s),
        heading_deg=float(np.degrees(np.arctan2(pass_.forward[1], pass_.forward[0]))),
        distance_m=nan_to_none(distance_m),
        speed_m_s=nan_to_none(distance_m / np.ptp(motion.time_s[pass_.span][[first, last]])),
    )
