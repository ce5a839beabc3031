"""A clothed figure around a set of joints. The pose network needs its face, hair and shoes."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from kinectgait.core.arrays import Floats, Mask, unit
from kinectgait.core.skeleton import INDEX, SIDES, Side
from kinectgait.simulate import body
from kinectgait.simulate.canvas import Capsule, Colour

EYE_WHITE, PUPIL, LIPS = (235, 235, 235), (35, 28, 25), (90, 90, 170)


@dataclass(frozen=True, kw_only=True)
class Outfit:
    shirt: Colour = (60, 70, 190)
    trousers: Colour = (135, 90, 60)
    shoes: Colour = (42, 42, 48)
    skin: Colour = (140, 170, 222)
    hair: Colour = (32, 44, 66)


def dress(joints_m: Floats, outfit: Outfit) -> list[Capsule]:
    """The figure for one frame, (len(JOINTS), 3). Its girths, like those below, are shares of its height."""
    height_m = float(np.linalg.norm(joints_m[INDEX["hip_left"]] - joints_m[INDEX["knee_left"]])) / body.THIGH
    shares = joints_m / height_m
    parts = _trunk(shares, outfit)
    for side in SIDES:
        parts += _limbs(shares, side, outfit) + _shoe(shares, side, outfit)
    return [
        Capsule(
            height_m * p.start_m,
            height_m * p.end_m,
            (height_m * p.radii_m[0], height_m * p.radii_m[1]),
            p.colour,
            p.across,
            p.width,
        )
        for p in parts
    ]


def _trunk(joints: Floats, outfit: Outfit) -> list[Capsule]:
    hips, shoulders = (joints[[INDEX[f"{part}_{side}"] for side in SIDES]] for part in ("hip", "shoulder"))
    pelvis, neck, head = hips.mean(0), shoulders.mean(0), joints[INDEX["head"]]
    up, left, crown = unit(neck - pelvis), unit(shoulders[0] - shoulders[1]), unit(head - neck)
    face = unit(np.cross(left, crown))
    waist, chest, nose = pelvis + 0.105 * up, neck - 0.045 * up, head + 0.05 * face - 0.006 * crown
    ears = head - 0.012 * crown
    return [
        Capsule(pelvis + 0.055 * up, chest, (0.06, 0.066), outfit.shirt, left, 1.42),
        Capsule(pelvis + 0.008 * up, waist, (0.064, 0.05), outfit.trousers, hips[0] - hips[1], 1.5),
        *(Capsule(neck + 0.012 * up, top, (0.034, 0.03), outfit.shirt, face) for top in shoulders),
        Capsule(neck, head - 0.02 * crown - 0.01 * face, (0.032, 0.029), outfit.skin, left),
        Capsule(head, head - 0.03 * crown + 0.014 * face, (0.055, 0.04), partial(_face, outfit), -left, 0.84),
        Capsule(nose, nose - 0.016 * crown + 0.008 * face, (0.005, 0.008), outfit.skin, left),
        Capsule(ears - 0.043 * left, ears + 0.043 * left, (0.008, 0.008), outfit.skin, crown, 2.0),
    ]


def _limbs(joints: Floats, side: Side, outfit: Outfit) -> list[Capsule]:
    hip, knee, ankle, shoulder, elbow, wrist = (
        joints[INDEX[f"{part}_{side}"]] for part in ("hip", "knee", "ankle", "shoulder", "elbow", "wrist")
    )
    calf, cuff, forearm = 0.7 * knee + 0.3 * ankle, 0.4 * shoulder + 0.6 * elbow, unit(wrist - elbow)
    left = joints[INDEX["hip_left"]] - joints[INDEX["hip_right"]]
    # The thigh's flesh lies ahead of the line from hip to knee, and the calf behind that of the shank.
    thigh = 0.6 * hip + 0.4 * knee + 0.012 * unit(np.cross(knee - hip, left))
    calf = calf - 0.008 * unit(np.cross(ankle - knee, left))
    return [
        Capsule(hip, thigh, (0.052, 0.048), outfit.trousers, left),
        Capsule(thigh, knee, (0.048, 0.033), outfit.trousers, left),
        Capsule(knee, calf, (0.033, 0.034), outfit.trousers, left),
        Capsule(calf, ankle, (0.034, 0.02), outfit.trousers, left),
        Capsule(shoulder, cuff, (0.03, 0.028), outfit.shirt, left),
        Capsule(cuff, elbow, (0.024, 0.023), outfit.skin, left),
        Capsule(elbow, wrist, (0.024, 0.015), outfit.skin, left),
        Capsule(wrist + 0.025 * forearm, wrist + 0.075 * forearm, (0.024, 0.018), outfit.skin, left, 0.6),
    ]


def _shoe(joints: Floats, side: Side, outfit: Outfit) -> list[Capsule]:
    """It ends at the heel and toe joints, and its sole rests on the floor."""
    ankle, heel, toe = (joints[INDEX[f"{part}_{side}"]] for part in ("ankle", "heel", "toe"))
    ahead = unit(toe - heel)
    left = unit(np.cross(ankle - heel, ahead))
    up = np.cross(ahead, left)
    back = heel + 0.02 * ahead + (0.02 - body.SOLE) * up
    ball, tip = toe - 0.05 * ahead + (0.016 - body.SOLE) * up, toe - 0.012 * ahead + (0.012 - body.SOLE) * up
    return [
        Capsule(back, ball, (0.02, 0.016), outfit.shoes, left, 1.15),
        Capsule(ball, tip, (0.016, 0.012), outfit.shoes, left, 1.7),
        Capsule(ankle - 0.004 * up, ball, (0.021, 0.016), outfit.shoes, left, 1.05),
    ]


def _face(outfit: Outfit, points: Floats) -> Floats:
    front, aside, down = points[:, 0], np.abs(points[:, 1]), points[:, 2]

    def oval(centre_aside: float, centre_down: float, half_width: float, half_height: float) -> Mask:
        return (front > 0) & (
            np.hypot((aside - centre_aside) / half_width, (down - centre_down) / half_height) < 1
        )

    colours = np.tile(np.array(outfit.skin, np.float32), (len(points), 1))
    colours[oval(0.4, 0.02, 0.3, 0.17)] *= 0.8
    colours[down < np.interp(front, [-0.7, -0.1, 0.35, 0.7], [0.75, 0.35, -0.2, -0.42])] = outfit.hair
    colours[oval(0.42, -0.19, 0.27, 0.055)] = outfit.hair
    colours[oval(0.4, 0.03, 0.2, 0.075)] = EYE_WHITE
    colours[oval(0.39, 0.03, 0.1, 0.085)] = PUPIL
    colours[oval(0.0, 0.74, 0.32, 0.08)] = LIPS
    return colours
