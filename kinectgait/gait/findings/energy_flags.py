"""Findings of energy asymmetry: when the normalised symmetry index, SI_norm, is abnormal."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from kinectgait.core.arrays import Floats
from kinectgait.core.skeleton import OTHER, Side
from kinectgait.gait.findings.cycles import PHASE_POINTS, PHASES, Phase
from kinectgait.gait.findings.energy import Energy
from kinectgait.gait.findings.flags import Flag, Precision
from kinectgait.gait.findings.knee import Knee

NORMAL_SI_NORM = 0.1  # half of what a braced knee gave in the method's study
ERROR_PER_DEG = 0.0125  # of the knees' bound: the allowance for depth, 0.1, over its usual bound of 8°
STRIDE_SD = 0.04  # our allowance for how it varies from stride to stride
WINDOW_POINTS = PHASE_POINTS // 4  # a foot event placed a frame late makes a briefer spike


def si_norm_limit(precision: Precision, knee: Knee, strides: int) -> float:
    """The SI_norm above which to flag. `strides` counts the whole ones of the leg that has fewer."""
    bound_deg = max((points.k5_error_deg or 0 for points in knee.sides.values()), default=0)
    error = max(precision.si_norm, ERROR_PER_DEG * bound_deg)
    return NORMAL_SI_NORM + math.hypot(error, 2 * STRIDE_SD / math.sqrt(max(strides, 1)))


def peak_window_mean(si_norm: Floats) -> tuple[float, int] | None:
    """The mean of the quarter of a phase that lies furthest from 0, and the % at which it starts."""
    means = sliding_window_view(si_norm, WINDOW_POINTS).mean(1)
    if np.isnan(means).all():
        return None
    start = int(np.nanargmax(np.abs(means)))
    return float(means[start]), start


def energy_is_normal(energy: Energy, limit: float) -> bool:
    """Whether SI_norm is normal as measured, and was measured well enough to say so."""
    largest = _largest_deviation(energy)
    return largest is not None and abs(largest[0]) <= NORMAL_SI_NORM and limit <= 3 * NORMAL_SI_NORM


def _largest_deviation(energy: Energy) -> tuple[float, int, str, Phase] | None:
    """Kinetic SI_norm's largest, with its start, segment and phase. Heights vary too little to judge."""
    deviations = [
        (*found, curves.segment, phase)
        for curves in energy.curves
        for phase, index in zip(PHASES, curves.si_norm, strict=True)
        if curves.kind == "kinetic" and (found := peak_window_mean(index))
    ]
    return max(deviations, key=lambda deviation: abs(deviation[0]), default=None)


def energy_flags(energy: Energy, limit: float) -> Iterator[Flag]:
    largest = _largest_deviation(energy)
    if largest and abs(largest[0]) > limit:
        value, start_pct, segment, phase = largest
        less: Side = "right" if value > 0 else "left"
        yield Flag(
            "energy_asymmetry",
            None,  # a stiff leg can move slower or faster than the sound one
            f"The {less} {segment} has less kinetic energy than the {OTHER[less]} from {start_pct} to "
            f"{start_pct + WINDOW_POINTS} % of {phase} (SI_norm {value:+.2f}).",
        )
