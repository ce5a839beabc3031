"""A skeleton resampled to `RATE_HZ`, with its uncertainty and the signals that event detection needs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from kinectgait.core.arrays import Floats, Ints, Mask, cubic, length, unit
from kinectgait.core.errors import InputError
from kinectgait.core.skeleton import INDEX, JOINTS, SIDES, Side, Skeleton, SourceKind
from kinectgait.gait.signals import RATE_HZ, derivative, low_pass, nan_mean, nan_median

# A joint's standard deviation on each axis, and that of the scale.
# Ma and others (2020) found the knees of Azure Kinect skeletons 11.9° off, which is 3.5 cm a joint.
# The rest are our own errors in docs/accuracy.md. They serve skeleton.csv files of format 1.
ACCURACY: dict[SourceKind, tuple[float, float]] = {
    "markers": (0.007, 0.002),
    "body_tracker": (0.035, 0.02),
    "depth": (0.012, 0.01),
    "infrared": (0.012, 0.01),
    "video": (0.025, 0.02),
    "simulation": (0.001, 0.0),
}
MAD_TO_SD = 1.4826
FOOT_PARTS = ("heel", "ankle", "toe")
MAX_BRIDGE_S = 0.21  # one lost frame at 10 Hz; a longer gap could hide most of a swing
LONGEST_GAP_S = 10.0  # longer ones are cut to this, so that a jump of the clock costs no memory
MAX_HOURS = 3
FOOT_SMOOTHING_S = 0.025  # removes jitter, and keeps the 0.1 s in which a foot stops
FACING_SMOOTHING_S = 0.15
PERIOD_RANGE_S = (0.6, 3.0)  # the minimum is a typical step time, so that jitter cannot shorten the estimate
PERIOD_SMOOTHING_S = 0.08
MIN_LEAD_M_S = 0.15
SEATED_SHARE = 0.7  # of the leg's length, from hip down to ankle; a crouched gait keeps over 0.8


def with_uncertainty(skeleton: Skeleton) -> Skeleton:
    """Fill in a missing `sd_m`: the source's accuracy, plus the noise seen in this file's shank lengths."""
    if skeleton.sd_m is not None:
        return skeleton
    source_sd_m, scale_sd = ACCURACY.get(skeleton.source, ACCURACY["body_tracker"])
    shanks_m = [length(skeleton.joint("knee", side) - skeleton.joint("ankle", side)) for side in SIDES]
    change_m = nan_median(np.array([abs(one - nan_median(one)) for one in shanks_m]))
    sd_m = np.hypot(source_sd_m, np.nan_to_num(MAD_TO_SD * change_m / np.sqrt(2)))
    return replace(skeleton, sd_m=sd_m + 0 * skeleton.position_m, scale_sd=(scale_sd, scale_sd))


@dataclass(frozen=True, eq=False)
class Motion:
    time_s: Floats
    position_m: Floats  # as in `Skeleton`
    centre_m: Floats  # (samples, 2): the hip centre, or midway between the feet of a source without hips
    foot_velocity_m_s: Mapping[Side, Floats]  # (samples, 2): the mean of the foot's seen parts
    foot_confidence: Mapping[Side, Floats]  # the tracker's, in most of the foot
    facing: Floats  # (samples, 2): unit vectors, perpendicular to the lines of the hips and shoulders
    has_depth: bool  # as in `Trust`
    step_period_s: float  # approximate; it is the unit of time windows (`..._STEPS`), to suit slow walkers
    leg_m: float  # thigh plus shank; NaN for a source without them
    foot_sd_m: Mapping[Side, Floats]  # (samples, 3): of the foot's most certain part
    foot_flat: Mapping[Side, Floats]  # the tracker's `contact`; NaN where it gives none
    scale_sd: Floats  # as in `Skeleton`
    frame_s: float  # between the skeleton's own frames

    def joint(self, part: str, side: Side) -> Floats:
        return self.position_m[:, INDEX[f"{part}_{side}"]]

    def foot(self, side: Side) -> Floats:
        """(parts, samples, 3), in the order of `FOOT_PARTS`."""
        return np.stack([self.joint(part, side) for part in FOOT_PARTS])

    def foot_seen(self, side: Side, span: slice = slice(None)) -> Mask:
        return np.asarray(np.isfinite(self.foot_velocity_m_s[side][span, 0]))

    def foot_separation_m(self, index: int) -> Floats:
        """The horizontal vector from the right foot to the left."""
        apart_m = [self.joint(part, "left")[index] - self.joint(part, "right")[index] for part in FOOT_PARTS]
        return nan_mean(np.array(apart_m))[:2]

    def seated(self) -> Mask:
        left, right = (self.joint("hip", side)[:, 2] - self.joint("ankle", side)[:, 2] for side in SIDES)
        return np.asarray(np.maximum(left, right) < SEATED_SHARE * self.leg_m)

    def span(self, start_s: float, end_s: float) -> slice:
        return slice(int(self.time_s.searchsorted(start_s)), int(self.time_s.searchsorted(end_s, "right")))

    def time_at(self, index: float) -> float:
        """The time at a fractional sample."""
        return float(self.time_s[int(index)] + index % 1 / RATE_HZ)

    def nearest(self, time_s: Floats) -> Ints:
        """The sample nearest to each time."""
        return np.minimum(self.time_s.searchsorted(time_s - 0.5 / RATE_HZ), len(self.time_s) - 1)

    def with_velocity_added(self, velocity_m_s: Floats) -> "Motion":
        """This motion with a horizontal velocity added to every joint."""
        travel_m = np.cumsum(velocity_m_s, axis=0) / RATE_HZ
        return replace(
            self,
            position_m=self.position_m + np.pad(travel_m, ((0, 0), (0, 1)))[:, None],
            centre_m=self.centre_m + travel_m,
            foot_velocity_m_s={side: self.foot_velocity_m_s[side] + velocity_m_s for side in SIDES},
        )


def resample(skeleton: Skeleton) -> Motion:
    skeleton = with_uncertainty(skeleton)
    intervals_s = np.diff(skeleton.time_s, prepend=skeleton.time_s[0])
    clock_s = np.cumsum(np.minimum(intervals_s, LONGEST_GAP_S))
    if clock_s[-1] > MAX_HOURS * 3600:
        raise InputError(
            f"The recording is over {MAX_HOURS} hours long. Split it, or check the unit of its times."
        )
    grid_s = np.arange(round(clock_s[-1] * RATE_HZ) + 1) / RATE_HZ
    joints = {name: _trajectory(clock_s, skeleton.position_m[:, INDEX[name]], grid_s) for name in JOINTS}
    feet = {side: np.stack([joints[f"{part}_{side}"][:, :2] for part in FOOT_PARTS], 1) for side in SIDES}
    centre_m = (joints["hip_left"] + joints["hip_right"])[:, :2] / 2
    if np.isnan(centre_m).all():
        centre_m = nan_mean(feet["left"] + feet["right"], 1) / 2
    velocity_m_s = {side: low_pass(nan_mean(derivative(feet[side]), 1), FOOT_SMOOTHING_S) for side in SIDES}
    lines_m = [joints[f"{part}_left"] - joints[f"{part}_right"] for part in ("hip", "shoulder")]
    left_m = low_pass(nan_mean(np.stack(lines_m))[:, :2], FACING_SMOOTHING_S)
    nearest = np.interp(grid_s, clock_s, np.arange(len(clock_s))).round().astype(int)
    foot_sd_m = {side: _foot_sd_m(skeleton, side) for side in SIDES}
    contact = np.full((len(skeleton), 2), np.nan) if skeleton.contact is None else skeleton.contact
    return Motion(
        time_s=grid_s + np.interp(grid_s, clock_s, skeleton.time_s - clock_s),
        position_m=np.stack(list(joints.values()), 1),
        centre_m=centre_m,
        foot_velocity_m_s=velocity_m_s,
        foot_confidence={
            side: np.interp(grid_s, clock_s, _foot_confidence(skeleton, side)) for side in SIDES
        },
        facing=unit(left_m[:, ::-1] * [1, -1]),
        has_depth=skeleton.trust.has_depth,
        step_period_s=_step_period_s(velocity_m_s),
        leg_m=_segment_length_m(skeleton, "hip", "knee") + _segment_length_m(skeleton, "knee", "ankle"),
        foot_sd_m={side: foot_sd_m[side][nearest] for side in SIDES},
        foot_flat={side: contact[nearest, i] for i, side in enumerate(SIDES)},
        scale_sd=np.array(skeleton.scale_sd),
        frame_s=float(np.median(intervals_s)),
    )


def _foot_sd_m(skeleton: Skeleton, side: Side) -> Floats:
    assert skeleton.sd_m is not None
    return np.asarray(np.fmin.reduce(skeleton.sd_m[:, [INDEX[f"{part}_{side}"] for part in FOOT_PARTS]], 1))


def _foot_confidence(skeleton: Skeleton, side: Side) -> Floats:
    parts = skeleton.confidence[:, [INDEX[f"{part}_{side}"] for part in FOOT_PARTS]]
    return np.asarray(np.median(parts[:, parts.any(0)], 1)) if parts.any() else np.zeros(len(skeleton))


def _segment_length_m(skeleton: Skeleton, upper: str, lower: str) -> float:
    segments_m = np.array([skeleton.joint(upper, side) - skeleton.joint(lower, side) for side in SIDES])
    return nan_median(length(segments_m))


def _step_period_s(foot_velocity_m_s: Mapping[Side, Floats]) -> float:
    """The step period, estimated from how often the faster foot changes."""
    left, right = (length(low_pass(foot_velocity_m_s[side], PERIOD_SMOOTHING_S)) for side in SIDES)
    lead_m_s = np.nan_to_num(left - right)
    clear = np.flatnonzero(abs(lead_m_s) > max(0.3 * float(np.percentile(abs(lead_m_s), 99)), MIN_LEAD_M_S))
    changes = clear[1:][np.diff(lead_m_s[clear] > 0)]
    strides_s = (changes[2:] - changes[:-2]) / RATE_HZ
    return float(np.clip(np.median(strides_s) / 2 if len(strides_s) > 1 else 0, *PERIOD_RANGE_S))


def _trajectory(time_s: Floats, position_m: Floats, grid_s: Floats) -> Floats:
    """One joint at `grid_s`, by cubic interpolation that does not depend on the direction of the axes."""
    seen = np.isfinite(position_m).all(1) & (np.diff(time_s, prepend=-1) > 0)
    result = np.full((len(grid_s), 3), np.nan)
    if seen.sum() < 2:
        return result
    time_s, slack_s = time_s[seen], 0.51 / RATE_HZ
    padded_s = np.concatenate([[-np.inf], time_s, [np.inf]])
    before_s = padded_s[time_s.searchsorted(grid_s + slack_s)]
    after_s = padded_s[time_s.searchsorted(grid_s - slack_s) + 1]
    inside = after_s - before_s <= MAX_BRIDGE_S
    result[inside] = cubic(time_s, position_m[seen], grid_s[inside])
    return result
