"""Where each foot came down, and for how long it stayed."""

from dataclasses import dataclass

import numpy as np

from kinectgait.core.arrays import Floats, length
from kinectgait.core.skeleton import SIDES, Side
from kinectgait.gait.events.swings import Swing
from kinectgait.gait.motion import FOOT_PARTS, Motion
from kinectgait.gait.signals import RATE_HZ, known, mean_of_known, samples

FLAT_SHARES = (0.15, 0.55)  # of the stance: after the sole comes down, before the heel rises
MAX_STANCE_BEATS = 5.0  # longer is standing
USUAL_STANCE_BEATS = 1.1  # sizes the flat period of a stance whose end was not seen
MIN_FLAT_S = 0.03
MIN_UNRANGED_FLAT_S = 0.11  # where only its rest on the floor says how far away a foot is
KEPT_SHARE = 0.7  # of a flat foot's samples, those nearest to their mean
MIN_CONFIDENCE_SHARE = 0.35  # of the tracker's usual confidence in that foot; less, and it was guessing


@dataclass(frozen=True, eq=False)
class Footfall:
    side: Side
    toe_off_s: float | None  # before it
    contact_s: float
    lift_s: float | None  # the toe-off after it
    place_m: Floats  # (2,): the heel while the foot is flat; NaN if that was not seen
    rest_height_m: float  # of the heel, likewise
    flat: slice  # the samples that those come from
    slip_m: Floats  # (2,): how the foot seemed to move in them
    clearance_m: float | None
    sd_m: Floats  # (2,): of `place_m`
    height_sd_m: float
    axis_m: Floats  # (2,): from the flat foot's heel to its toe
    doubted: bool = False

    @property
    def swing_s(self) -> float:
        return np.nan if self.toe_off_s is None else self.contact_s - self.toe_off_s

    @property
    def stance_s(self) -> float:
        return np.nan if self.lift_s is None else self.lift_s - self.contact_s


def find_footfalls(motion: Motion, swings: list[Swing]) -> list[Footfall]:
    """In the order of their contacts."""
    part, footfalls = _rearmost_part(motion), []
    least_s = MIN_FLAT_S if motion.ranged else MIN_UNRANGED_FLAT_S
    for side in SIDES:
        own, foot_m = [swing for swing in swings if swing.side == side], motion.foot(side)
        usual_confidence = mean_of_known(motion.foot_confidence[side][motion.foot_seen(side)])
        for swing, following in zip(own, [*own[1:], None], strict=False):
            if swing.contact_s is None:
                continue
            lift_s = _lift_s(motion, swing, following)
            flat = _flat_span(motion, swing.contact_s, lift_s, following)
            flat = _where_planted(motion.flat[side], flat, least_s)
            sd_m = np.sqrt(mean_of_known(motion.foot_sd_m[side][flat] ** 2))
            confidence = mean_of_known(motion.foot_confidence[side][flat][motion.foot_seen(side, flat)])
            sure = confidence >= MIN_CONFIDENCE_SHARE * usual_confidence
            flat_m = _flat_foot(foot_m, flat if sure else slice(0), least_s)
            clearance_m = None if swing.toe_off_s is None else _clearance_m(foot_m[:, swing.span], flat_m)
            footfalls.append(
                Footfall(
                    side=side,
                    toe_off_s=swing.toe_off_s,
                    contact_s=swing.contact_s,
                    lift_s=lift_s,
                    place_m=flat_m[part, :2],
                    rest_height_m=float(flat_m[part, 2]),
                    flat=flat,
                    slip_m=np.nansum(motion.foot_velocity_m_s[side][flat], 0) / RATE_HZ,
                    clearance_m=clearance_m,
                    sd_m=sd_m[:2],
                    height_sd_m=float(sd_m[2]),
                    axis_m=(flat_m[-1] - flat_m[0])[:2],
                )
            )
    return sorted(footfalls, key=lambda footfall: footfall.contact_s)


def _rearmost_part(motion: Motion) -> int:
    """The heel, or what stands in for it. One part serves the whole walk, so its offset cancels."""
    seen = np.minimum(*(np.isfinite(motion.foot(side)[..., 0]).sum(1) for side in SIDES))
    return int(np.argmax(seen >= 0.8 * seen.max()))


def _lift_s(motion: Motion, swing: Swing, following: Swing | None) -> float | None:
    if following is None or following.toe_off_s is None:
        return None
    stance = slice(swing.span.stop, following.span.start)
    whole = stance.stop - stance.start <= samples(MAX_STANCE_BEATS * motion.beat_s)
    return (
        max(following.toe_off_s, swing.contact_s or 0.0)
        if whole and motion.foot_seen(swing.side, stance).all()
        else None
    )


def _flat_span(motion: Motion, contact_s: float, lift_s: float | None, following: Swing | None) -> slice:
    stance_s = USUAL_STANCE_BEATS * motion.beat_s if lift_s is None else lift_s - contact_s
    span = motion.span(*(contact_s + share * stance_s for share in FLAT_SHARES))
    return slice(span.start, min(span.stop, following.span.start)) if following else span


def _where_planted(contact: Floats, span: slice, least_s: float) -> slice:
    """The part of `span` in which the tracker found the foot flat, if that is enough to go by."""
    planted = span.start + np.flatnonzero(contact[span] > 0.5)
    return slice(int(planted[0]), int(planted[-1]) + 1) if len(planted) > samples(least_s) else span


def _flat_foot(foot_m: Floats, flat: slice, least_s: float) -> Floats:
    """(parts, 3): where each part rests."""
    rest_m = np.full((len(FOOT_PARTS), 3), np.nan)
    for part, track_m in enumerate(foot_m[:, flat]):
        seen_m = track_m[np.isfinite(track_m[:, 0])]
        if len(seen_m) >= samples(least_s):
            strays_m = length(seen_m - seen_m.mean(0))
            rest_m[part] = seen_m[strays_m <= np.quantile(strays_m, KEPT_SHARE)].mean(0)
    return rest_m


def _clearance_m(swing_m: Floats, flat_m: Floats) -> float | None:
    """The most that the whole foot is lifted: its lower end, above where that end rests."""
    heel, ankle, toe = swing_m[..., 2] - flat_m[:, 2:]
    lift_m = np.minimum(mean_of_known(np.stack([heel, ankle])), toe)
    return known(np.maximum(lift_m.max(), 0)) if len(lift_m) else None
