"""A skeleton from the side, for the review to draw where there are no pictures."""

import math
from typing import Any

import numpy as np

from kinectgait.core.skeleton import BONES, INDEX, SIDES, Skeleton

MAX_FRAMES = 4000  # a longer recording is thinned


def side_view(skeleton: Skeleton) -> dict[str, Any]:
    """The joints in centimetres, along the way that the person mostly faces and up. None where unseen."""
    every = slice(None, None, max(math.ceil(len(skeleton) / MAX_FRAMES), 1))
    across = (skeleton.joint("hip", "left") - skeleton.joint("hip", "right"))[:, :2]
    across = across[np.isfinite(across).all(1)]
    # Square to the line of the hips, whichever way they face.
    ahead = np.linalg.eigh(across.T @ across)[1][:, 0]
    position_m = skeleton.position_m[every]
    places = (100 * np.stack([position_m[..., :2] @ ahead, position_m[..., 2]], -1)).round(1).tolist()
    return {
        "times": skeleton.time_s[every].round(3).tolist(),
        "joints": [[None if math.isnan(sum(place)) else place for place in frame] for frame in places],
        "bones": [
            (INDEX[a], INDEX[b], next((s for s in SIDES if a.endswith(s) and b.endswith(s)), None))
            for a, b in BONES
        ],
        "head": INDEX["head"],
    }
