"""From the recordings of one test to its outcome in a visit, with how far its means can be trusted."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from statistics import stdev

import numpy as np
from scipy.special import stdtrit

from kinectgait.clinic.rules.catalogue import MEASURES, TEST_LABELS, VisitTest
from kinectgait.clinic.rules.left_out import LeftOut, leaving_out
from kinectgait.clinic.rules.outcome import METHOD_LABELS, Outcome
from kinectgait.core.errors import InputError, NoWalkError
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import Skeleton
from kinectgait.gait.analyse import analyse_walk
from kinectgait.gait.measures.notices import (
    COUNT_CODES,
    NO_SYMMETRY,
    SHORT_PASS,
    STRIDES_FOR_MEANS,
    count_notices,
)
from kinectgait.gait.measures.summary import compare_sides, summarise, summarise_sides
from kinectgait.gait.timed_tests.balance import HOLD_S, STANCES, Balance, time_balance
from kinectgait.gait.timed_tests.by_name import shortfall
from kinectgait.gait.timed_tests.chair_stand import time_chair_stand
from kinectgait.gait.timed_tests.tug import time_tug
from kinectgait.gait.walk import Step, Summary, Walk


def errors_of(summary: Summary, speed_key: str) -> dict[str, float]:
    """The 95 % bounds, rounded up to the last digit that is shown."""
    bounds = {
        speed_key: summary.speed_error_m_s,
        "cadence_steps_min": summary.cadence_error_steps_min,
        "step_length_m": summary.step_length_error_m,
        "step_width_m": summary.step_width_error_m,
    }
    return {key: MEASURES[key].rounded_up(bound) for key, bound in bounds.items() if bound is not None}


def scatter_of(steps: Sequence[Step], speed_key: str) -> dict[str, float]:
    """How far each mean may lie from that of a long walk, at 95 %, given how few strides it rests on."""
    counted = [step for step in steps if not step.excluded]
    strides = [(step.stride_length_m, step.stride_time_s) for step in counted]
    samples = {
        speed_key: [length / time for length, time in strides if length and time],
        "cadence_steps_min": [120 / time for _, time in strides if time],
        "step_length_m": [length / 2 for length, _ in strides if length],
        "step_width_m": [step.step_width_m for step in counted if step.step_width_m is not None],
    }
    return {key: round(_half_interval(values), 4) for key, values in samples.items() if len(values) > 1}


def _half_interval(values: Sequence[float]) -> float:
    """Student's. Each footfall ends a stride that shares a step with the one before, so only half count."""
    return float(stdtrit(len(values) - 1, 0.975)) * stdev(values) / math.sqrt(len(values) / 2)


Take = Skeleton | Walk  # one recording; worn sensors give a walk and no skeleton

WALKS: tuple[VisitTest, ...] = ("walk", "dual_task")
POOLED: tuple[VisitTest, ...] = (*WALKS, "balance")  # these may be spread over several recordings
# These say what was left out, and cast no doubt on what is given.
ROUTINE_CODES = (
    *COUNT_CODES,
    "height_used",
    "arms_not_judged",
    "no_leg_angles",
    "no_sideways_measures",
    "option_unused",
)
NO_SPEED = "The recording gives no speed."
SHORT_LEFT_OUT = Notice("short_left_out", "A recording too short for steady walking was left out.")
NO_TANDEM = "The tandem stance was not timed. If it was tried and lost at once, it counts as not held."


def score(test: VisitTest, takes: Sequence[Take], left_out: Sequence[Sequence[LeftOut]] = ()) -> Outcome:
    """Raises `NoWalkError` if a recording does not show the test. An unfinished test has no value.

    `left_out` has the steps to leave out of each take.
    """
    methods = {take.source if isinstance(take, Skeleton) else "inertial" for take in takes}
    if len(methods) > 1:
        kinds = " and ".join(sorted(METHOD_LABELS[method] for method in methods))
        raise InputError(
            f"{TEST_LABELS[test]}: recordings by {kinds} cannot be pooled. Give those of one kind."
        )
    skeletons = skeletons_among(takes)
    if test in WALKS:
        pairs = zip(takes, left_out or [()] * len(takes), strict=True)
        outcome = _walk(test, [leaving_out(walk_of(take), steps) for take, steps in pairs])
    elif not skeletons:
        raise NoWalkError("Worn sensors give only a walk. Record this test with a camera, or type it in.")
    elif test == "balance":
        outcome = _balance(skeletons)
    else:
        outcome = (_tug if test == "tug" else _chair_stand)(skeletons[-1])
    aid = next((skeleton.walking_aid for skeleton in skeletons if skeleton.walking_aid), None)
    return replace(
        outcome,
        method=methods.pop(),
        camera=_camera(skeletons[0]) if skeletons else None,
        walking_aid=aid if test in (*WALKS, "tug") else None,  # beside a chair, it may only be parked
    )


def walk_of(take: Take) -> Walk:
    return take if isinstance(take, Walk) else analyse_walk(take)


def skeletons_among(takes: Sequence[Take]) -> list[Skeleton]:
    return [take for take in takes if isinstance(take, Skeleton)]


def _outcome(
    test: VisitTest, values: Mapping[str, float | None], missing: str | None, notices: Iterable[Notice]
) -> Outcome:
    known = {key: MEASURES[key].rounded(float(value)) for key, value in values.items() if value is not None}
    routine = {notice.message: notice.code in ROUTINE_CODES for notice in notices}
    return Outcome(
        test,
        "measured" if known else "incomplete",
        known,
        missing=missing,
        warnings=tuple(message for message in routine if not routine[message]),
        notes=tuple(message for message in routine if routine[message]),
    )


def _tug(skeleton: Skeleton) -> Outcome:
    tug = time_tug(skeleton)
    values = {"tug_s": tug.total_s} | {f"tug_{phase.name}_s": phase.duration_s for phase in tug.phases}
    return _outcome("tug", values, tug.missing, (*skeleton.notices, *tug.notices))


def _chair_stand(skeleton: Skeleton) -> Outcome:
    stand = time_chair_stand(skeleton)
    values = {"chair_stands": stand.rises_30_s, "five_stands_s": stand.five_rises_s}
    reason = shortfall(stand)
    missing = reason and f"{reason} Full rises seen: {stand.rises}."
    return _outcome("chair_stand", values, missing, (*skeleton.notices, *stand.notices))


def _balance(skeletons: Sequence[Skeleton]) -> Outcome:
    results = [time_balance(skeleton) for skeleton in skeletons]
    holds = sorted((hold for result in results for hold in result.stances), key=lambda hold: hold.held_s or 0)
    best = {hold.stance: hold for hold in holds}
    values = {f"{stance}_s": best[stance].held_s for stance in STANCES if stance in best}
    if (together := best.get("feet_together")) and together.held_s == HOLD_S:
        values["stance_sway_m"] = together.sway_rms_m  # it grows with time, so only whole holds compare
    missing = shortfall(Balance(stances=tuple(best.values())))
    if not missing and values.get("tandem_s") is None:
        missing = best["tandem"].missing if "tandem" in best else NO_TANDEM
    notices = [notice for skeleton in skeletons for notice in skeleton.notices]
    notices += [notice for result in results for notice in result.notices]
    return _outcome("balance", values, missing, notices)


def _walk(test: VisitTest, walks: Sequence[Walk]) -> Outcome:
    if any(walk.running or walk.treadmill for walk in walks):
        raise NoWalkError("This is running or a treadmill, not a usual walk. Record a walk over the floor.")
    # A walk too short for steady steps counts its first and last ones, which would slow the others down.
    given, walks = len(walks), [walk for walk in walks if SHORT_PASS not in walk.notices] or walks
    steps = [step for walk in walks for step in walk.steps]
    summary = summarise(steps)
    notices = [notice for walk in walks for notice in walk.notices if notice.code not in COUNT_CODES]
    causes = [notice.message for notice in notices if notice.code in ("no_scale", "moving_camera")]
    missing = None if summary.speed_m_s else next(iter(causes), NO_SPEED)
    values = _gait(walks, summary) if test == "walk" else {"dual_task_speed_m_s": summary.speed_m_s}
    if len(walks) < given:
        notices.append(SHORT_LEFT_OUT)
    outcome = _outcome(test, values, missing, (*notices, *count_notices(summary)))
    speed_key = "speed_m_s" if test == "walk" else "dual_task_speed_m_s"
    return replace(
        outcome,
        errors={key: error for key, error in errors_of(summary, speed_key).items() if key in outcome.values},
        scatter={key: half for key, half in scatter_of(steps, speed_key).items() if key in outcome.values},
        strides=summary.spread["stride_time_s"].count,
        lens_guessed=bool(summary.speed_m_s) and any(notice.code == "fov_guessed" for notice in notices),
        pass_speeds_m_s=tuple(speed for walk in walks for speed in _pass_speeds_m_s(walk)),
    )


def _pass_speeds_m_s(walk: Walk) -> list[float]:
    """Of the passes that have a stride; or of the whole walk, if none has."""
    passes = [summarise(s for s in walk.steps if s.pass_number == one.number) for one in walk.passes]
    summaries = [summary for summary in passes if summary.steps >= 2] or [walk.summary]
    return [round(summary.speed_m_s, 2) for summary in summaries if summary.speed_m_s]


def _gait(walks: Sequence[Walk], summary: Summary) -> dict[str, float | None]:
    def sd(of: Summary, name: str) -> float | None:
        return of.spread[name].sd if of.spread[name].count >= STRIDES_FOR_MEANS else None

    exact = [step for walk in walks if NO_SYMMETRY not in walk.notices for step in walk.steps]
    symmetry = {
        name: abs(sides.index_pct)
        for name, sides in compare_sides(summarise_sides(exact)).items()
        if any(name in walk.symmetry for walk in walks)  # foot sensors cannot show a shorter step
    }
    arms_seen = any(np.isfinite(walk.frames.curves.get("arm_spread_m", np.nan)).any() for walk in walks)
    return {
        "speed_m_s": summary.speed_m_s,
        "steps": summary.steps,
        "cadence_steps_min": summary.cadence_steps_min,
        "step_length_m": summary.step_length_m,
        "step_width_m": summary.step_width_m,
        "step_length_asymmetry_pct": symmetry.get("step_length_m"),
        "step_time_asymmetry_pct": symmetry.get("step_time_s"),
        "trunk_sway_m": summary.spread["sway_range_m"].mean,
        "balance_reactions": sum(len(walk.balance_reactions) for walk in walks) if arms_seen else None,
        "stride_time_sd_s": sd(summarise(exact), "stride_time_s"),
        "step_width_sd_m": sd(summary, "step_width_m"),
    }


def _camera(skeleton: Skeleton) -> str | None:
    """A depth camera's factory focal length is as good as a serial number. A video's is only estimated."""
    if skeleton.camera is None:
        return None
    lens = skeleton.camera.lens
    size = f"{lens.width}x{lens.height}"
    return size if skeleton.source == "video" else f"{size}, focal length {lens.fx:.1f} px"
