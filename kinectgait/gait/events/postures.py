"""Each leg's four postures (gait phases): swing, and stance split by the foot's position under the hips."""

from typing import get_args

import numpy as np

from kinectgait.core.arrays import Floats, Ints, Mask, runs
from kinectgait.core.skeleton import Side
from kinectgait.gait.events.passes import DetectedPass
from kinectgait.gait.events.swings import Swing
from kinectgait.gait.motion import Motion
from kinectgait.gait.signals import along, nan_mean
from kinectgait.gait.walk import Posture

NAMES: tuple[Posture | None, ...] = (*get_args(Posture), None)
CONTACT, MID_STANCE, PUSH_OFF, SWING, UNKNOWN = range(len(NAMES))
MID_STANCE_SHARE = 0.14  # of the stance's whole sweep, to either side of the hips: about 5° in a usual walk


def leg_postures(
    motion: Motion, side: Side, swings: list[Swing], passes: list[DetectedPass], walking: Mask
) -> Ints:
    """An index into `NAMES` for each sample. Standing and sitting have none."""
    swinging = np.zeros(len(walking), bool)
    for swing in swings:
        swinging[swing.span] |= swing.side == side
    lead_m, band_m = _lead_m(motion, side, passes), np.full(len(walking), np.nan)
    down = walking & ~swinging & np.isfinite(lead_m)
    for pass_ in passes:
        sweep_m = lead_m[pass_.span][down[pass_.span]]
        if len(sweep_m):
            band_m[pass_.span.start :] = MID_STANCE_SHARE * np.ptp(np.percentile(sweep_m, [2, 98]))
    postures = np.where(walking & swinging, SWING, UNKNOWN)
    for stance in runs(down):
        behind = (lead_m[stance] < band_m[stance]).astype(int) + (lead_m[stance] < -band_m[stance])
        postures[stance] = np.sort(behind)  # a stance runs one way, whatever the jitter
    return postures


def _lead_m(motion: Motion, side: Side, passes: list[DetectedPass]) -> Floats:
    """How far the ankle is ahead of the hip centre."""
    forward = motion.facing.copy()
    for pass_ in passes:
        forward[pass_.span] = pass_.forward
    heel, ankle, toe = motion.foot(side)[..., :2]
    between = nan_mean(np.stack([heel, heel, heel, toe]))  # the ankle is a quarter along the foot
    return along(np.where(np.isnan(ankle), between, ankle) - motion.centre_m, forward)
