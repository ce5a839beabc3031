"""Kinetic and potential energy of foot, shank and thigh, and their symmetry (Yap and others 2019)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from kinectgait.core.arrays import Floats, unit
from kinectgait.core.skeleton import SIDES, Side, Skeleton
from kinectgait.gait.findings.anthropometry import Anthropometry
from kinectgait.gait.findings.cycles import PHASE_POINTS, Cycle
from kinectgait.gait.findings.reference import GRAVITY_M_S2
from kinectgait.gait.signals import nan_mean
from kinectgait.gait.walk import Walk

Kind = Literal["kinetic", "potential"]
KINDS: tuple[Kind, Kind] = ("kinetic", "potential")
MIN_DIVISOR = 0.5  # SI_norm's divisor is normally 1 to 2; below this the index is mostly noise
MIN_SEEN_SHARE = 0.8  # of the left stride must be seen, since its range scales both sides
MIN_STANDING_M = 0.02  # a lower centre is within the error of the floor
FOOT_FLAT = slice(PHASE_POINTS // 4, PHASE_POINTS // 2)  # of the stance


@dataclass(frozen=True)
class Segment:
    """A segment's inertial parameters as shares of its length: de Leva (1996), averaged over the sexes."""

    name: str
    upper: str
    lower: str
    centre: float  # of mass, from the upper end
    gyration: float


FOOT = Segment("foot", "heel", "toe", 0.4215, 0.278)
SHANK = Segment("shank", "knee", "ankle", 0.4374, 0.259)
THIGH = Segment("thigh", "hip", "knee", 0.3854, 0.349)
SEGMENTS = (FOOT, SHANK, THIGH)


@dataclass(frozen=True, eq=False)
class EnergyCurves:
    """Each array is (phases, PHASE_POINTS): stance, then swing."""

    segment: str
    kind: Kind
    sides: Mapping[Side, Floats]  # kinetic in J/kg; potential in J/kg for each metre of standing height
    si_norm: Floats  # positive where the left has more


@dataclass(frozen=True, eq=False)
class Energy:
    curves: tuple[EnergyCurves, ...] = ()
    missing: str | None = None


def centre_of_mass(upper_m: Floats, lower_m: Floats, segment: Segment) -> Floats:
    return upper_m + segment.centre * (lower_m - upper_m)


def kinetic_j_kg(time_s: Floats, upper_m: Floats, lower_m: Floats, segment: Segment) -> Floats:
    """Kinetic energy per kilogram at each frame: ½v² + ½(kL)²ω²."""
    velocity = np.gradient(centre_of_mass(upper_m, lower_m, segment), time_s, axis=0)
    turning = np.gradient(unit(lower_m - upper_m), time_s, axis=0)  # its size is ω
    radius_m = segment.gyration * np.nanmedian(np.linalg.norm(lower_m - upper_m, axis=1))
    return np.asarray(0.5 * (velocity**2).sum(1) + 0.5 * radius_m**2 * (turning**2).sum(1))


def si_norm(left: Floats, right: Floats) -> Floats:
    """The normalised symmetry index, with both sides scaled by the left's range over the whole stride."""
    if np.isfinite(left).mean() < MIN_SEEN_SHARE or np.nanmax(left) <= np.nanmin(left):
        return np.full(left.shape, np.nan)
    least, span = np.nanmin(left), np.nanmax(left) - np.nanmin(left)
    left, right = (np.array([left, right]) - least) / span + 1
    divisor = (left + right) / 2
    return (left - right) / np.where(divisor >= MIN_DIVISOR, divisor, np.nan)


def analyse_energy(
    skeleton: Skeleton | None, walk: Walk, cycles: Mapping[Side, Cycle], body: Anthropometry | None
) -> Energy:
    if skeleton is None or body is None:
        return Energy(missing="Energy needs the positions of the legs' joints, which this source lacks.")
    if not skeleton.trust.grounded:
        return Energy(missing="The camera moved, so the legs' speed over the floor is unknown.")
    if len(cycles) < len(SIDES):
        return Energy(missing="Energy needs a stance and a swing of each leg. Record a longer walk.")
    found = (c for segment in SEGMENTS for c in _segment_curves(skeleton, walk, cycles, body, segment))
    curves = tuple(c for c in found if np.isfinite(c.si_norm).any())
    return Energy(curves, None if curves else "This view does not show both legs through a stride.")


def _segment_curves(
    skeleton: Skeleton, walk: Walk, cycles: Mapping[Side, Cycle], body: Anthropometry, segment: Segment
) -> Iterator[EnergyCurves]:
    time_s, standing_m = skeleton.time_s, _standing_height_m(body, segment)
    belt_m = np.outer(time_s, _belt_velocity_m_s(skeleton, cycles)) if walk.treadmill else 0.0
    energies: dict[Kind, dict[Side, Floats]] = {kind: {} for kind in KINDS}
    for side in SIDES:
        upper_m, lower_m = (end - belt_m for end in _ends(skeleton, walk, segment, side))
        if not np.isfinite(upper_m - lower_m).any():
            return
        potential = GRAVITY_M_S2 * centre_of_mass(upper_m, lower_m, segment)[:, 2] / standing_m
        kinetic = kinetic_j_kg(time_s, upper_m, lower_m, segment)
        energies["kinetic"][side] = cycles[side].average(time_s, kinetic)
        energies["potential"][side] = cycles[side].average(time_s, potential)
    for kind, sides in energies.items():
        in_units = skeleton.trust.scaled or kind == "potential"  # a ratio of heights needs no true metre
        yield EnergyCurves(
            segment.name, kind, sides if in_units else {}, si_norm(sides["left"], sides["right"])
        )


def _ends(skeleton: Skeleton, walk: Walk, segment: Segment, side: Side) -> tuple[Floats, Floats]:
    """The segment's two joints, in the frames where the view shows the leg bend."""
    upper_m, lower_m = skeleton.joint(segment.upper, side), skeleton.joint(segment.lower, side)
    if segment is FOOT and np.isnan(upper_m).all():
        upper_m = skeleton.joint("ankle", side)  # body trackers have no heel
    knee_deg = walk.frames.curves.get(f"knee_flexion_{side}_deg", np.full(len(walk.frames.time_s), np.nan))
    shown = np.isfinite(np.interp(skeleton.time_s, walk.frames.time_s, knee_deg))[:, None]
    return np.where(shown, upper_m, np.nan), np.where(shown, lower_m, np.nan)


def _standing_height_m(body: Anthropometry, segment: Segment) -> float:
    """The standing height of a segment's centre of mass. The foot's is at the sole, so use the ankle's."""
    if segment is THIGH:
        return body.leg_length_m - segment.centre * body.thigh_m
    if segment is SHANK:
        return body.knee_height_m - segment.centre * body.shank_m
    return body.ankle_height_m if body.ankle_height_m >= MIN_STANDING_M else np.nan


def _belt_velocity_m_s(skeleton: Skeleton, cycles: Mapping[Side, Cycle]) -> Floats:
    """The treadmill belt's velocity, from the ankles during foot-flat."""
    velocities = []
    for side, cycle in cycles.items():
        ankle = np.gradient(skeleton.joint("ankle", side), skeleton.time_s, axis=0)
        velocities.append([cycle.average(skeleton.time_s, ankle[:, axis])[0, FOOT_FLAT] for axis in (0, 1)])
    return np.append(nan_mean(np.concatenate(velocities, axis=1).T), 0.0)
