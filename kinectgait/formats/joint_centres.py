"""Joint centres from markers on the skin, with no static trial and no measurements of the person.

Nothing here depends on the axes' handedness, which is not yet known.
"""

from collections.abc import Mapping

import numpy as np

from kinectgait.core.arrays import Floats, unit
from kinectgait.core.skeleton import OTHER, SIDES, Side
from kinectgait.formats.points import median_length

Markers = Mapping[str, Floats]

PELVIS = ("asis_left", "asis_right", "psis_left", "psis_right")
MARKER_RADIUS_M = 0.008
# From the outer marker to the centre, as shares of the shank: half the joint's width, and the marker.
KNEE_INSET, ANKLE_INSET = 0.15, 0.105
TROCHANTER_INSET = 0.25  # of the distance between the two
UNEVEN_SHARE = 0.08  # about 3 cm between the thighs; careful marker placement gives half of that
PAIRED_SHARE = 0.9  # a medial marker with more gaps is not used, as the joint centre would jump


def joint_centres(markers: Markers, is_2d: bool = False) -> dict[str, Floats]:
    """Each joint centre that these markers give. A 2D file has no pelvis width and no medial direction."""
    markers = _with_whole_pelvis({name: track for name, track in markers.items() if np.isfinite(track).any()})
    joints: dict[str, Floats | None] = {"head": _head(markers)}
    for side in SIDES:
        own = {name.removesuffix(f"_{side}"): track for name, track in markers.items() if name.endswith(side)}
        hip, medial = (
            (own.get("trochanter"), None) if is_2d else (_hip(markers, side), _medial(markers, side))
        )
        limbs = {
            "hip": hip,
            "knee": _leg_joint(own, "knee", medial, KNEE_INSET),
            "ankle": _leg_joint(own, "ankle", medial, ANKLE_INSET),
            "heel": own.get("heel"),
            "toe": own["toe"] if "toe" in own else _mean(own, "inner_toe", "outer_toe"),
            "shoulder": own.get("shoulder"),
            "elbow": _between(own, "elbow") if _is_paired(own, "elbow") else own.get("elbow"),
            "wrist": _between(own, "wrist") if _is_paired(own, "wrist") else own.get("wrist"),
        }
        for part, track in limbs.items():
            joints[f"{part}_{side}"] = own.get(f"{part}_centre") if track is None else track
    return {name: track for name, track in joints.items() if track is not None}


def has_uneven_thighs(joints: Markers) -> bool:
    if not {f"{part}_{side}" for part in ("hip", "knee") for side in SIDES} <= joints.keys():
        return False
    left_m, right_m = (median_length(joints[f"hip_{side}"] - joints[f"knee_{side}"]) for side in SIDES)
    return abs(left_m - right_m) > UNEVEN_SHARE * min(left_m, right_m)


def _hip(markers: Markers, side: Side) -> Floats | None:
    """The hip joint centre, by the regression of Harrington and others (2007) on pelvic width and depth."""
    back = (
        _mean(markers, "psis_left", "psis_right") if set(PELVIS) <= markers.keys() else markers.get("sacrum")
    )
    foot = _mean(markers, f"heel_{side}", f"ankle_{side}", f"toe_{side}")
    if back is None or foot is None or not set(PELVIS[:2]) <= markers.keys():
        own, other = (markers.get(f"trochanter_{s}") for s in (side, OTHER[side]))
        return None if own is None or other is None else own + TROCHANTER_INSET * (other - own)
    own, other = markers[f"asis_{side}"], markers[f"asis_{OTHER[side]}"]
    front, outward = (own + other) / 2, unit(own - other)
    forward = unit(_orthogonal_to(front - back, outward))
    down = np.cross(forward, outward)
    down *= np.sign(np.nansum(down * (foot - front)))
    width_m, depth_m = median_length(own - other), median_length(front - back) - 2 * MARKER_RADIUS_M
    behind_m = 0.24 * depth_m + 0.0099 + MARKER_RADIUS_M
    return front - behind_m * forward + (0.30 * width_m + 0.0109) * down + (0.33 * width_m + 0.0073) * outward


def _medial(markers: Markers, side: Side) -> Floats | None:
    """Towards the body's other side, along the pelvis; held through the pelvis's gaps."""
    for part in ("asis", "trochanter", "psis", "shoulder"):
        if {f"{part}_left", f"{part}_right"} <= markers.keys():
            across = markers[f"{part}_{OTHER[side]}"] - markers[f"{part}_{side}"]
            seen = np.flatnonzero(np.isfinite(across[:, 0]))
            if len(seen):
                return unit(np.stack([np.interp(range(len(across)), seen, x) for x in across[seen].T], 1))
    return None


def _leg_joint(own: Markers, part: str, medial: Floats | None, inset: float) -> Floats | None:
    if _is_paired(own, part):
        return _between(own, part)
    if medial is None or not {"knee", "ankle"} <= own.keys():
        return own.get(part)
    return own[part] + inset * median_length(own["knee"] - own["ankle"]) * medial


def _is_paired(own: Markers, part: str) -> bool:
    if not {part, f"inner_{part}"} <= own.keys():
        return False
    return bool(np.isfinite(_between(own, part)).sum() >= PAIRED_SHARE * np.isfinite(own[part]).sum())


def _between(own: Markers, part: str) -> Floats:
    return (own[part] + own[f"inner_{part}"]) / 2


def _head(markers: Markers) -> Floats | None:
    band = _mean(markers, *(f"{part}_{side}" for part in ("temple", "occiput") for side in SIDES))
    return markers.get("head") if band is None else band


def _with_whole_pelvis(markers: dict[str, Floats]) -> dict[str, Floats]:
    """Rigid-body gap filling: a pelvis marker, often hidden by an arm, is placed from the other three."""
    whole = dict(markers)
    for name in PELVIS if set(PELVIS) <= markers.keys() else ():
        origin, a, b = (markers[other] for other in PELVIS if other != name)
        first = unit(a - origin)
        second = unit(_orthogonal_to(b - origin, first))
        axes = np.stack([first, second, np.cross(first, second)], 1)
        local = np.einsum("fij,fj->fi", axes, markers[name] - origin)
        if np.isfinite(local).any():
            placed = origin + np.nanmedian(local, 0) @ axes
            whole[name] = np.where(np.isnan(markers[name]), placed, markers[name])
    return whole


def _mean(markers: Markers, *names: str) -> Floats | None:
    """The mean of those named markers that the set has."""
    tracks = [markers[name] for name in names if name in markers]
    return np.mean(tracks, 0) if tracks else None


def _orthogonal_to(vectors: Floats, axis: Floats) -> Floats:
    return vectors - np.sum(vectors * axis, 1, keepdims=True) * axis
