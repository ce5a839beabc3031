"""The floor term: foot contact and non-penetration."""

import numpy as np

from kinectgait.core.skeleton import JOINTS
from kinectgait.tracking.body import FOOT, STANDING_M, UP
from kinectgait.tracking.fit.solver import NormalEquations, cauchy_weight
from kinectgait.tracking.fit.state import State

FLAT_SD_M_S, ROLLING_SD_M_S = 0.03, 0.1
FLOOR_SD_M, VIDEO_FLOOR_SD_M = 0.012, 0.03


def add_floor(eqs: NormalEquations, state: State) -> None:
    """Hold a planted foot still and at the floor's height, and push any foot up out of the floor."""
    contact = state.contact
    still = np.zeros((len(state.position_m) - 1, len(JOINTS)))
    still[:, FOOT] = contact.flat[..., None] ** 4 / FLAT_SD_M_S**2
    still[:, FOOT[:, 1]] += contact.heel**4 / ROLLING_SD_M_S**2
    still[:, FOOT[:, 2]] += contact.toe**4 / ROLLING_SD_M_S**2
    eqs.add_velocity((still * state.sample_weight[1:, None])[..., None])
    if state.floor_m is None:
        return
    rest_m = state.floor_m[:, None] + state.body.scale * STANDING_M[:, 2]
    above_m, weight = state.position_m[..., 2] - rest_m, np.zeros_like(rest_m)
    # Depth can show that a still foot is not flat after all. Landmarks cannot.
    has_depth = state.evidence.has_depth
    on_floor = cauchy_weight(above_m[:, FOOT], FLOOR_SD_M) if has_depth else VIDEO_FLOOR_SD_M**-2
    weight[:, FOOT] = contact.flat_at_frames[..., None] * on_floor
    weight[:, FOOT[:, 1:]] += (above_m[:, FOOT[:, 1:]] < -FLOOR_SD_M) * 0.3 / FLOOR_SD_M**2
    eqs.add_position(rest_m[..., None] * UP, (weight * state.sample_weight[:, None])[..., None] * UP)
