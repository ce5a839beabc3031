"""A body of constant bones: from the places of the pelvis and feet, and a few angles, to joints."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from kinectgait.core.arrays import Floats, unit
from kinectgait.core.skeleton import INDEX, JOINTS, SIDES, Side, Skeleton

UP = np.array([0.0, 0.0, 1.0])
LEFTWARD: dict[Side, float] = {"left": 1.0, "right": -1.0}

# An adult's proportions, as shares of standing height.
THIGH, SHANK, HALF_HIPS = 0.245, 0.242, 0.05
TRUNK, NECK, HALF_SHOULDERS = 0.285, 0.118, 0.105
UPPER_ARM, FOREARM = 0.172, 0.15
SOLE = 0.011  # the heel and toe joints stand this far above the floor
HEEL, TOE = (-0.033, -0.032), (0.102, -0.032)  # ahead of and above the ankle

HANGING_RAD = 0.12  # the arms clear the hips
NOISE_MEMORY_S = 0.04  # a tracker's error is smoothed, so it lasts over a few frames


@dataclass(frozen=True, eq=False)
class Foot:
    ankle_m: Floats
    yaw_rad: Floats
    pitch_rad: Floats  # positive with the toe up


@dataclass(frozen=True, eq=False, kw_only=True)
class Legs:
    pelvis_m: Floats  # midway between the hips
    yaw_rad: Floats
    twist_rad: Floats  # of the pelvis, beyond `yaw_rad`
    roll_rad: Floats  # positive with the left hip high
    feet: Mapping[Side, Foot]


@dataclass(frozen=True, eq=False, kw_only=True)
class UpperBody:
    """Each is one value, or one for each frame."""

    stoop_rad: Floats | float = 0.0
    lean_rad: Floats | float = 0.0  # to the left
    swing_rad: Floats | float = 0.0  # the left arm forward and the right one back
    spread_rad: Floats | float = HANGING_RAD
    elbow_rad: Floats | float = 0.3
    folded: bool = False  # the arms are crossed over the chest


def forward(yaw_rad: Floats | float) -> Floats:
    return np.stack([np.cos(yaw_rad), np.sin(yaw_rad), np.zeros_like(yaw_rad)], -1)


def leftward(yaw_rad: Floats | float) -> Floats:
    return forward(yaw_rad + np.pi / 2)


def turned(start: Floats, toward: Floats, angle_rad: Floats | float) -> Floats:
    """Unit vectors `start`, turned toward others that are square to them."""
    angle_rad = np.asarray(angle_rad)[..., None]
    return np.asarray(start * np.cos(angle_rad) + toward * np.sin(angle_rad))


def ease(progress: Floats) -> Floats:
    """From 0 to 1, starting and ending at rest; level outside that range."""
    progress = np.clip(progress, 0.0, 1.0)
    return progress * progress * (3 - 2 * progress)


def from_ankle(point: tuple[float, float], yaw_rad: Floats, pitch_rad: Floats, height_m: float) -> Floats:
    """The way from the ankle to `HEEL` or `TOE`."""
    ahead = forward(yaw_rad)
    return height_m * (point[0] * turned(ahead, UP, pitch_rad) + point[1] * turned(UP, -ahead, pitch_rad))


def hip_of(legs: Legs, side: Side, height_m: float) -> Floats:
    across = turned(leftward(legs.yaw_rad + legs.twist_rad), UP, legs.roll_rad)
    return legs.pelvis_m + LEFTWARD[side] * HALF_HIPS * height_m * across


def leg_span_m(knee_rad: Floats | float, height_m: float) -> Floats:
    """From hip to ankle with the knee bent this far."""
    return np.asarray(height_m * np.sqrt(THIGH**2 + SHANK**2 + 2 * THIGH * SHANK * np.cos(knee_rad)))


def knee_bend_rad(span_m: Floats, height_m: float) -> Floats:
    cosine = ((span_m / height_m) ** 2 - THIGH**2 - SHANK**2) / (2 * THIGH * SHANK)
    return np.arccos(np.clip(cosine, -1.0, 1.0))


def joints(legs: Legs, upper: UpperBody, height_m: float) -> Floats:
    """(frames, len(JOINTS), 3)."""
    ahead, left = forward(legs.yaw_rad), leftward(legs.yaw_rad)
    upright = turned(UP, ahead, upper.stoop_rad)
    spine = turned(upright, left, upper.lean_rad)
    across = turned(left, -upright, upper.lean_rad)
    neck = legs.pelvis_m + TRUNK * height_m * spine
    position_m = np.empty((len(neck), len(JOINTS), 3))
    position_m[:, INDEX["head"]] = neck + NECK * height_m * unit(spine + UP + 0.2 * ahead)
    for side in SIDES:
        shoulder = neck + LEFTWARD[side] * HALF_SHOULDERS * height_m * across
        arm = _folded_arm(side, spine, across) if upper.folded else _free_arm(side, legs.yaw_rad, upper)
        elbow = shoulder + UPPER_ARM * height_m * arm[0]
        parts = {"shoulder": shoulder, "elbow": elbow, "wrist": elbow + FOREARM * height_m * arm[1]}
        for part, place in (parts | _leg(legs, side, height_m)).items():
            position_m[:, INDEX[f"{part}_{side}"]] = place
    return position_m


def as_tracked(time_s: Floats, position_m: Floats, noise_m: float = 0.0, seed: int = 0) -> Skeleton:
    """The joints as a tracker with an error of SD `noise_m` would give them."""
    if noise_m:
        noise = np.random.default_rng([seed, 1]).normal(size=position_m.shape)
        noise = gaussian_filter1d(noise, NOISE_MEMORY_S / (time_s[1] - time_s[0]), axis=0, mode="wrap")
        position_m = position_m + noise * noise_m / noise.std()
    return Skeleton(time_s, position_m, np.ones(position_m.shape[:2]), "simulation")


def _leg(legs: Legs, side: Side, height_m: float) -> dict[str, Floats]:
    foot, hip = legs.feet[side], hip_of(legs, side, height_m)
    span_m = np.linalg.norm(foot.ankle_m - hip, axis=-1)
    down = unit(foot.ankle_m - hip)
    hinge = leftward((legs.yaw_rad + foot.yaw_rad) / 2)
    bend_rad = knee_bend_rad(span_m, height_m)
    at_hip_rad = np.arctan2(SHANK * np.sin(bend_rad), THIGH + SHANK * np.cos(bend_rad))
    return {
        "hip": hip,
        "knee": hip + THIGH * height_m * turned(down, unit(np.cross(down, hinge)), at_hip_rad),
        "ankle": foot.ankle_m,
        "heel": foot.ankle_m + from_ankle(HEEL, foot.yaw_rad, foot.pitch_rad, height_m),
        "toe": foot.ankle_m + from_ankle(TOE, foot.yaw_rad, foot.pitch_rad, height_m),
    }


def _free_arm(side: Side, yaw_rad: Floats, upper: UpperBody) -> tuple[Floats, Floats]:
    """The directions of the upper arm and the forearm."""
    swing_rad, outward = LEFTWARD[side] * upper.swing_rad, LEFTWARD[side] * leftward(yaw_rad)
    return (
        turned(turned(-UP, forward(yaw_rad), swing_rad), outward, upper.spread_rad),
        turned(turned(-UP, forward(yaw_rad), 1.5 * swing_rad + upper.elbow_rad), outward, upper.spread_rad),
    )


def _folded_arm(side: Side, spine: Floats, across: Floats) -> tuple[Floats, Floats]:
    chest, inward = np.cross(across, spine), -LEFTWARD[side] * across
    forearm = np.asarray(inward + 0.75 * spine + 0.1 * LEFTWARD[side] * chest, float)
    return unit(0.6 * chest + 0.1 * inward - spine), unit(forearm)
