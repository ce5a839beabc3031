"""The body model: its joints, bones and limb radii, and where the pose network puts its landmarks."""

from dataclasses import dataclass, field, replace

import numpy as np

from kinectgait.core.arrays import Floats, length, unit
from kinectgait.core.skeleton import INDEX, JOINTS, PARTS, SIDES

HIP, KNEE, ANKLE, HEEL, TOE, SHOULDER, ELBOW, WRIST = (
    [INDEX[f"{part}_{side}"] for side in SIDES] for part in PARTS
)
HEAD = INDEX["head"]
FOOT = np.array([ANKLE, HEEL, TOE]).T  # (side, part)
LEG = np.array([KNEE, ANKLE, HEEL, TOE]).T
TORSO = [*HIP, *SHOULDER]
UP = np.array([0.0, 0.0, 1.0])
STATURE_M = 1.70


def mid(joints: Floats, pair: list[int]) -> Floats:
    """The midpoint of a pair of joints."""
    return np.asarray(joints[..., pair, :].mean(-2))


def joint_of(part: str, side: int) -> int:
    return INDEX[f"{part}_{SIDES[side]}"]


def by_joint(*values: float) -> Floats:
    """An array over `JOINTS`, from a value each for `PARTS` (hip first, wrist last) and the head."""
    return np.repeat(values, 2)[: len(JOINTS)]


def _both_sides(*left_m: tuple[float, float, float]) -> Floats:
    return np.array([(x, side * y, z) for x, y, z in left_m for side in (1, -1)])[:-1]


# The rest pose: forward, left and up, in the order of `JOINTS`.
STANDING_M = _both_sides(
    (0, 0.09, 0.9), (0, 0.085, 0.49), (0, 0.07, 0.075), (-0.06, 0.07, 0.015), (0.183, 0.1, 0.015),
    (0, 0.17, 1.38), (-0.02, 0.21, 1.1), (0.05, 0.22, 0.86), (0.03, 0, 1.585),
)  # fmt: skip
# From each joint to its landmark, fitted on the rendered corridor scenes. The hip's lies ahead of the
# joint's centre, which if ignored straightens every knee by 4°. The foot's are in the foot's own axes.
LANDMARK_OFFSETS_M = _both_sides(
    (0.02, 0, 0), (-0.005, 0, 0.003), (0, 0.003, 0.013), (0.018, 0.008, 0.015), (-0.03, 0, 0.015),
    (0, 0, 0.035), (0.003, 0, 0.02), (0, 0, 0), (0, 0, 0),
)  # fmt: skip
# The network draws a bent knee this much nearer the line from hip to ankle. Fitted on the same scenes.
KNEE_STRAIGHTENING = 0.07


@dataclass(frozen=True)
class Sphere:
    """A cross-section of a limb, `share` of the way from one joint to the next."""

    start: str
    end: str
    share: float
    radius_m: float
    front_m: float = 0.0  # how far its centre lies toward the limb's front (the foot's top)
    inward_m: float = 0.0


Limb = tuple[Sphere, ...]

# The cross-sections of the legs are the mean of four MakeHuman adults in trousers.
THIGH = (
    Sphere("hip", "knee", 0.2, 0.093, 0.022, 0.01),
    Sphere("hip", "knee", 0.55, 0.079, 0.022, 0.005),
    Sphere("hip", "knee", 1.0, 0.062, -0.003),
)
SHANK = (
    Sphere("knee", "ankle", 0.0, 0.062, -0.003),
    Sphere("knee", "ankle", 0.32, 0.063, -0.017, -0.004),
    Sphere("knee", "ankle", 0.8, 0.048, -0.004, -0.004),
    Sphere("knee", "ankle", 1.0, 0.043, 0.004, -0.003),
)
# A shoe is wider than it is high: two edges that spread from the heel.
SOLE = (
    Sphere("heel", "toe", 0.9, 0.024, 0.008, 0.008),
    Sphere("heel", "toe", 0.14, 0.037, 0.02, -0.004),
    Sphere("heel", "toe", 0.76, 0.026, 0.01, -0.032),
)
INSTEP = (
    Sphere("knee", "ankle", 1.0, 0.043, 0.008, -0.003),
    Sphere("heel", "toe", 0.68, 0.034, 0.01, -0.012),
)
FLANK = (
    Sphere("hip", "shoulder", 0.05, 0.11, 0.01, 0.03),
    Sphere("hip", "shoulder", 0.8, 0.105, -0.005, 0.095),
)
ARM = (
    Sphere("shoulder", "elbow", 0.0, 0.052),
    Sphere("shoulder", "elbow", 1.0, 0.04),
    Sphere("elbow", "wrist", 1.45, 0.028),
)


def chain_m(position_m: Floats) -> Floats:
    """(..., 4): the lengths of shank, thigh, trunk and neck."""
    shank, thigh = (
        length(position_m[..., a, :] - position_m[..., b, :]).mean(-1)
        for a, b in ((KNEE, ANKLE), (HIP, KNEE))
    )
    shoulders_m = mid(position_m, SHOULDER)
    trunk, neck = length(shoulders_m - mid(position_m, HIP)), length(position_m[..., HEAD, :] - shoulders_m)
    return np.stack([shank, thigh, trunk, neck], -1)


def body_axes(forward: Floats) -> Floats:
    """The body's frame, (frames, 3, 3), with the rows forward, left and up."""
    return np.stack([forward, np.cross(UP, forward), np.broadcast_to(UP, forward.shape)], 1)


@dataclass(frozen=True, eq=False)
class Body:
    """One person's dimensions, relative to the default adult of `STANDING_M`."""

    scale: float = 1.0
    proportions: Floats = field(default_factory=lambda: np.ones(4))  # of the links of `chain_m`
    extra_radii_m: dict[Sphere, float] = field(default_factory=dict)  # fitted, over the default radii
    hem_m: float = np.inf  # above this height, cloth hangs free of the legs

    @property
    def links_m(self) -> Floats:
        return np.asarray(self.scale * self.proportions * chain_m(STANDING_M))

    @property
    def chain_length_m(self) -> float:
        return float(self.links_m.sum())

    def bone_m(self, first: int, second: int) -> float:
        return self.scale * float(length(STANDING_M[first] - STANDING_M[second]))

    def radius_m(self, sphere: Sphere) -> float:
        return self.scale * sphere.radius_m + self.extra_radii_m.get(sphere, 0.0)

    def with_proportions_of(self, position_m: Floats) -> "Body":
        """A copy with the segment lengths of fitted joints, and the same height."""
        default_m = self.scale * chain_m(STANDING_M)
        links_m = np.median(chain_m(position_m), axis=0)
        links_m = default_m + np.clip(links_m - default_m, -0.1 * default_m, 0.1 * default_m)
        return replace(self, proportions=links_m / default_m * default_m.sum() / links_m.sum())

    def landmark_offsets_m(self, position_m: Floats, forward: Floats) -> Floats:
        """(frames, joints, 3): from each joint's centre to where the network puts its landmark."""
        axes = body_axes(forward)
        offsets_m = self.scale * LANDMARK_OFFSETS_M @ axes
        for side in range(len(SIDES)):
            ahead = unit(position_m[:, TOE[side]] - position_m[:, HEEL[side]])
            foot = [ANKLE[side], HEEL[side], TOE[side]]
            foot_axes = np.stack([ahead, axes[:, 1], np.cross(ahead, axes[:, 1])], 1)
            offsets_m[:, foot] = self.scale * LANDMARK_OFFSETS_M[foot] @ foot_axes
        bend_m = position_m[:, KNEE] - (position_m[:, HIP] + position_m[:, ANKLE]) / 2
        offsets_m[:, KNEE] -= KNEE_STRAIGHTENING * bend_m
        return np.asarray(offsets_m)
