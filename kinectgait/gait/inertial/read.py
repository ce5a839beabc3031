"""From a file of worn sensors' signals to a `Walk`."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.errors import NoWalkError
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import SIDES, Side
from kinectgait.core.tables.clock import usual_step
from kinectgait.gait.inertial.knee import KneeAngles, estimate_knee
from kinectgait.gait.inertial.signals import UNNAMED_SIDE, Sensors, read_signals
from kinectgait.gait.inertial.steps import CLIPPED, SAMPLES_LOST, find_track
from kinectgait.gait.inertial.strides import Stride, integrate_foot
from kinectgait.gait.measures import notices
from kinectgait.gait.measures.exclusions import readmit
from kinectgait.gait.measures.summary import compare_sides, is_running, summarise, summarise_sides
from kinectgait.gait.measures.timing import check_time_scale
from kinectgait.gait.walk import Frames, Posture, Step, Walk

MAX_OFF_HINGE_DEG = 15.0  # RMS; a real knee's twist and the straps' wobble give up to 10
STRIDE_TIMES_S = (0.5, 4.0)

ESTIMATED = Notice(
    "step_length_estimated",
    "Foot sensors cannot see the distance between the feet. Step length is estimated as half the stride, so "
    "it cannot show a limp, and step width is empty. Use a camera for those.",
)
NO_LENGTHS = Notice(
    "no_lengths",
    "Thigh and shank sensors give times and knee angles. For lengths and speed, add foot sensors.",
)
ONE_LEG = Notice(
    "one_leg",
    "Only one leg was measured, so step times and symmetry are empty. Put sensors on both for them.",
)
SIDE_UNKNOWN = Notice(
    "side_unknown",
    f"The file does not say which leg wore the sensor; it is listed as the {UNNAMED_SIDE}. "
    "Put left or right in the columns' names.",
)
SENSOR_CLIPPED = Notice(
    "sensor_clipped",
    "A foot sensor reached the end of its range (it clipped), which makes strides read short. Their lengths, "
    "speed, stance and swing are empty. Set the gyroscope to 2000°/s and the accelerometer to 16 g.",
)
LOST = Notice(
    "samples_lost",
    "A sensor lost samples, so some strides have no length. Record to its own memory if you can.",
)


def read_sensors(path: Path, rate_hz: float | None = None) -> Walk:
    """The walk in a sensor file, or `NoWalkError`. `rate_hz` times a file that has no clock."""
    sensors = read_signals(path, rate_hz)
    feet = {side: integrate_foot(foot) for side, foot in sensors.feet.items()}
    knees = {side: estimate_knee(leg) for side, leg in sensors.legs.items()}
    strides = {side: path.strides for paths in (knees, feet) for side, path in paths.items() if path.strides}
    track = find_track(strides, float(sensors.time_s[-1]))
    short = sum(step.stride_time_s is not None and not step.excluded for step in track.steps) < 2
    steps = readmit(track.steps) if short else list(track.steps)
    summary, sides = summarise(steps), summarise_sides(steps)
    if is_running(steps):
        raise NoWalkError(
            f"The steps in {path.name} are a runner's, and worn sensors are measured only in walking. "
            "If this was a walk, check its clock or --rate."
        )
    if not STRIDE_TIMES_S[0] <= (summary.stride_time_s or 0) <= STRIDE_TIMES_S[1]:
        raise NoWalkError(
            f"No walk was found in {path.name}: the sensors show no three walking strides in a row. Check "
            f"{'--rate, and ' if rate_hz else ''}that they were worn on the feet, or on a thigh and a shank."
        )
    curves = {}
    for side, foot in feet.items():
        foot_s = sensors.feet[side].time_s
        curves[f"foot_acceleration_{side}_m_s2"] = _at_file_times(sensors, foot_s, foot.acceleration_m_s2)
    for side, knee in knees.items():
        leg_s = sensors.legs[side].time_s
        curves[f"knee_flexion_{side}_deg"] = _at_file_times(sensors, leg_s, knee.flexion_deg)
    postures = {side: _postures(sensors.time_s, side, steps, strides.get(side, ())) for side in SIDES}
    walk = Walk(
        steps=tuple(steps),
        passes=track.passes,
        frames=Frames(time_s=sensors.time_s, posture=postures, curves=curves),
        summary=summary,
        sides=sides,
        symmetry={name: value for name, value in compare_sides(sides).items() if name != "step_length_m"},
        turns=track.turns,
        notices=(
            *sensors.notices,
            *_notices(sensors, steps),
            *_knee_notices(knees),
            *([notices.SHORT_PASS] if short else []),
            *notices.count_notices(summary),
        ),
    )
    return check_time_scale(walk)


def _at_file_times(sensors: Sensors, time_s: Floats, values: Floats) -> Floats:
    """A signal interpolated to every row of the file; NaN in its sensor's dropouts."""
    after = time_s.searchsorted(sensors.time_s).clip(1, len(time_s) - 1)
    near = (time_s[after] - time_s[after - 1] <= 4 * usual_step(time_s)) | np.isin(sensors.time_s, time_s)
    return np.where(near, np.interp(sensors.time_s, time_s, values, np.nan, np.nan), np.nan)


def _postures(
    time_s: Floats, side: Side, steps: Sequence[Step], strides: Sequence[Stride]
) -> tuple[Posture | None, ...]:
    """The posture at each time. With no hip to go by, mid-stance is foot-flat."""
    postures = np.full(len(time_s), None)
    stances_s = {step.contact_s: step.stance_s for step in steps if step.side == side}
    for stride in (stride for stride in strides if stride.contact_s in stances_s):
        edges_s = [stride.toe_off_s, stride.contact_s]
        if (stance_s := stances_s[stride.contact_s]) and stride.rest_s:
            edges_s += [*stride.rest_s, stride.contact_s + stance_s]
        edges = time_s.searchsorted(np.maximum.accumulate(edges_s))
        names = ("swing", "contact", "mid_stance", "push_off")
        for start, stop, name in zip(edges, edges[1:], names, strict=False):
            postures[start:stop] = name
    return tuple(postures)


def _notices(sensors: Sensors, steps: Sequence[Step]) -> Iterator[Notice]:
    if any(step.missing == CLIPPED for step in steps):
        yield SENSOR_CLIPPED
    if any(step.stride_length_m for step in steps):
        yield ESTIMATED
    elif not sensors.feet:
        yield NO_LENGTHS
    if len({step.side for step in steps}) == 1:
        yield ONE_LEG
    if not sensors.side_named:
        yield SIDE_UNKNOWN
    if any(step.missing == SAMPLES_LOST for step in steps):
        yield LOST


def _knee_notices(knees: Mapping[Side, KneeAngles]) -> Iterator[Notice]:
    for side, knee in knees.items():
        if not knee.standing_zero:
            yield Notice(
                "no_standing_zero",
                f"The {side} knee's zero is its straightest in the walk, so its angles may be shifted and "
                "hyperextension cannot show. Begin the recording with two seconds of standing upright.",
            )
        if knee.off_hinge_deg > MAX_OFF_HINGE_DEG:
            yield Notice(
                "knee_not_a_hinge",
                f"The {side} thigh and shank sensors do not turn against each other as a knee does, so its "
                "angles are unreliable. Check the straps, and how the quaternions were exported.",
            )
