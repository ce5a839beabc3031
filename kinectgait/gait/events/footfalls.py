"""Footfalls: each foot contact, with its stance and the heel's position during foot-flat."""

from dataclasses import dataclass

import numpy as np

from kinectgait.core.arrays import Floats, length
from kinectgait.core.skeleton import SIDES, Side
from kinectgait.gait.events.swings import Swing
from kinectgait.gait.motion import FOOT_PARTS, Motion
from kinectgait.gait.signals import RATE_HZ, nan_mean, nan_to_none, samples

FOOT_FLAT_SHARES = (0.15, 0.55)  # of the stance: after the sole comes down, before the heel rises
MAX_STANCE_STEPS = 5.0  # longer is standing
STANCE_STEPS = 1.1  # assumed for a stance whose end was not seen
MIN_FLAT_S = 0.03
MIN_FLAT_NO_DEPTH_S = 0.11  # without depth, only floor contact gives a foot's distance
INLIER_SHARE = 0.7  # of the foot-flat samples, those nearest to their mean
MIN_CONFIDENCE_SHARE = 0.35  # of the tracker's usual confidence in that foot; less, and it was guessing


@dataclass(frozen=True, eq=False)
class Footfall:
    side: Side
    toe_off_s: float | None  # before it
    contact_s: float
    stance_end_s: float | None  # the next toe-off
    heel_m: Floats  # (2,): the heel while the foot is flat; NaN if that was not seen
    rest_height_m: float  # of the heel, likewise
    foot_flat: slice  # the samples that those two come from
    slip_m: Floats  # (2,): the foot's apparent movement during foot-flat
    clearance_m: float | None
    sd_m: Floats  # (2,): of `heel_m`
    height_sd_m: float
    axis_m: Floats  # (2,): from the flat foot's heel to its toe
    outlier: bool = False

    @property
    def swing_s(self) -> float:
        return np.nan if self.toe_off_s is None else self.contact_s - self.toe_off_s

    @property
    def stance_s(self) -> float:
        return np.nan if self.stance_end_s is None else self.stance_end_s - self.contact_s


def find_footfalls(motion: Motion, swings: list[Swing]) -> list[Footfall]:
    """The footfall that ends each swing, in order of contact time."""
    part, footfalls = _rearmost_part(motion), []
    min_s = MIN_FLAT_S if motion.has_depth else MIN_FLAT_NO_DEPTH_S
    for side in SIDES:
        own, foot_m = [swing for swing in swings if swing.side == side], motion.foot(side)
        usual_confidence = nan_mean(motion.foot_confidence[side][motion.foot_seen(side)])
        for swing, following in zip(own, [*own[1:], None], strict=False):
            if swing.contact_s is None:
                continue
            stance_end_s = _stance_end_s(motion, swing, following)
            foot_flat = _foot_flat_span(motion, swing.contact_s, stance_end_s, following)
            foot_flat = _narrowed_to_contact(motion.foot_flat[side], foot_flat, min_s)
            sd_m = np.sqrt(nan_mean(motion.foot_sd_m[side][foot_flat] ** 2))
            confidence = nan_mean(motion.foot_confidence[side][foot_flat][motion.foot_seen(side, foot_flat)])
            confident = confidence >= MIN_CONFIDENCE_SHARE * usual_confidence
            flat_m = _rest_positions_m(foot_m, foot_flat if confident else slice(0), min_s)
            clearance_m = None if swing.toe_off_s is None else _clearance_m(foot_m[:, swing.span], flat_m)
            footfalls.append(
                Footfall(
                    side=side,
                    toe_off_s=swing.toe_off_s,
                    contact_s=swing.contact_s,
                    stance_end_s=stance_end_s,
                    heel_m=flat_m[part, :2],
                    rest_height_m=float(flat_m[part, 2]),
                    foot_flat=foot_flat,
                    slip_m=np.nansum(motion.foot_velocity_m_s[side][foot_flat], 0) / RATE_HZ,
                    clearance_m=clearance_m,
                    sd_m=sd_m[:2],
                    height_sd_m=float(sd_m[2]),
                    axis_m=(flat_m[-1] - flat_m[0])[:2],
                )
            )
    return sorted(footfalls, key=lambda footfall: footfall.contact_s)


def _rearmost_part(motion: Motion) -> int:
    """The index of the rearmost well-seen foot part. One serves the whole walk, so its offset cancels."""
    seen = np.minimum(*(np.isfinite(motion.foot(side)[..., 0]).sum(1) for side in SIDES))
    return int(np.argmax(seen >= 0.8 * seen.max()))


def _stance_end_s(motion: Motion, swing: Swing, following: Swing | None) -> float | None:
    if following is None or following.toe_off_s is None:
        return None
    stance = slice(swing.span.stop, following.span.start)
    whole = stance.stop - stance.start <= samples(MAX_STANCE_STEPS * motion.step_period_s)
    seen = whole and motion.foot_seen(swing.side, stance).all()
    return max(following.toe_off_s, swing.contact_s or 0.0) if seen else None


def _foot_flat_span(motion: Motion, contact_s: float, end_s: float | None, following: Swing | None) -> slice:
    stance_s = STANCE_STEPS * motion.step_period_s if end_s is None else end_s - contact_s
    span = motion.span(*(contact_s + share * stance_s for share in FOOT_FLAT_SHARES))
    return slice(span.start, min(span.stop, following.span.start)) if following else span


def _narrowed_to_contact(contact: Floats, span: slice, min_s: float) -> slice:
    """The part of `span` in which the tracker reports floor contact; all of it, if that is too short."""
    planted = span.start + np.flatnonzero(contact[span] > 0.5)
    return slice(int(planted[0]), int(planted[-1]) + 1) if len(planted) > samples(min_s) else span


def _rest_positions_m(foot_m: Floats, foot_flat: slice, min_s: float) -> Floats:
    """(parts, 3): each part's position during foot-flat, as a trimmed mean."""
    rest_m = np.full((len(FOOT_PARTS), 3), np.nan)
    for part, part_m in enumerate(foot_m[:, foot_flat]):
        seen_m = part_m[np.isfinite(part_m[:, 0])]
        if len(seen_m) >= samples(min_s):
            residuals_m = length(seen_m - seen_m.mean(0))
            rest_m[part] = seen_m[residuals_m <= np.quantile(residuals_m, INLIER_SHARE)].mean(0)
    return rest_m


def _clearance_m(swing_m: Floats, flat_m: Floats) -> float | None:
    """Peak foot clearance: the greatest height of the foot's lower end above its resting height."""
    heel, ankle, toe = swing_m[..., 2] - flat_m[:, 2:]
    lift_m = np.minimum(nan_mean(np.stack([heel, ankle])), toe)
    return nan_to_none(np.maximum(lift_m.max(), 0)) if len(lift_m) else None
