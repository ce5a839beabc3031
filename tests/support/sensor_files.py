"""What sensors strapped to a skeleton's feet, thighs and shanks would record."""

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.transform import Rotation

from kinectgait.core.arrays import unit
from kinectgait.core.skeleton import SIDES

GRAVITY_M_S2 = np.array([0, 0, 9.81])
ENDS = {"thigh": ("hip", "knee"), "shank": ("knee", "ankle"), "foot": ("heel", "toe")}


def orientation(skeleton, segment, side, seed):
    """Of a sensor that is strapped on any way round."""
    along = unit(np.subtract(*(skeleton.joint(part, side) for part in ENDS[segment])))
    hips = skeleton.joint("hip", "left") - skeleton.joint("hip", "right")
    hips = gaussian_filter1d(hips, 0.3 / skeleton.time_s[1], axis=0)
    if segment == "foot":  # a planted foot does not turn with the pelvis
        hips = np.cross(along, [0, 0, 1]) * np.sign(np.sum(np.cross(along, [0, 0, 1]) * hips, 1))[:, None]
    square = unit(np.cross(along, hips))
    axes = Rotation.from_matrix(np.stack([square, along, np.cross(square, along)], 2))
    return axes * Rotation.random(random_state=seed)


def foot_columns(skeleton, sides=SIDES, in_g=False, in_degrees=True):
    columns, step_s = {}, skeleton.time_s[1]
    for seed, side in enumerate(sides):
        turn, noise = orientation(skeleton, "foot", side, seed), np.random.default_rng(seed)
        place_m = (skeleton.joint("heel", side) + skeleton.joint("toe", side)) / 2
        moved_m_s2 = (
            np.diff(np.pad(place_m, ((1, 1), (0, 0)), "reflect", reflect_type="odd"), 2, 0) / step_s**2
        )
        felt_m_s2 = turn.inv().apply(moved_m_s2 + GRAVITY_M_S2) + noise.normal(0, 0.03, place_m.shape)
        rate_rad_s = np.pad((turn[:-2].inv() * turn[2:]).as_rotvec() / (2 * step_s), ((1, 1), (0, 0)), "edge")
        rate_rad_s += noise.normal(0.004, 0.005, place_m.shape)
        signals = {
            "acc": felt_m_s2 / (9.81 if in_g else 1),
            "gyr": np.degrees(rate_rad_s) if in_degrees else rate_rad_s,
        }
        for name, values in signals.items():
            columns |= {f"{side}_{name}_{axis}": column for axis, column in zip("xyz", values.T, strict=True)}
    return columns


def leg_columns(skeleton, sides=SIDES, shank_north_deg=0.0):
    columns = {}
    for side in sides:
        for seed, (segment, north_deg) in enumerate({"thigh": 0.0, "shank": shank_north_deg}.items()):
            turn = Rotation.from_euler("z", north_deg, degrees=True) * orientation(
                skeleton, segment, side, seed
            )
            columns |= {
                f"{side}_{segment}_q{axis}": q for axis, q in zip("xyzw", turn.as_quat().T, strict=True)
            }
    return columns


def saved(folder, columns, time_s=None):
    columns = columns if time_s is None else {"time_s": time_s} | columns
    path, values = folder / "sensors.csv", np.column_stack(list(columns.values()))
    np.savetxt(path, values, "%.6f", ",", header=",".join(columns), comments="")
    return path
