"""A planted foot stands still, on the floor; and no foot goes through it."""

import numpy as np

from kinectgait.core.skeleton import JOINTS
from kinectgait.tracking.body import FOOT, STANDING_M, UP
from kinectgait.tracking.fit.solver import Fit, robust
from kinectgait.tracking.fit.state import State

FLAT_SD_M_S, ROLLING_SD_M_S = 0.03, 0.1
FLOOR_SD_M, UNRANGED_SD_M = 0.012, 0.03


def add_floor(fit: Fit, state: State) -> None:
    contact = state.contact
    still = np.zeros((len(state.position_m) - 1, len(JOINTS)))
    still[:, FOOT] = contact.flat[..., None] ** 4 / FLAT_SD_M_S**2
    still[:, FOOT[:, 1]] += contact.heel**4 / ROLLING_SD_M_S**2
    still[:, FOOT[:, 2]] += contact.toe**4 / ROLLING_SD_M_S**2
    fit.hold((still * state.worth[1:, None])[..., None])
    if state.floor_m is None:
        return
    rest_m = state.floor_m[:, None] + state.body.scale * STANDING_M[:, 2]
    above_m, weight = state.position_m[..., 2] - rest_m, np.zeros_like(rest_m)
    # Depth can show that a still foot is not flat after all. Landmarks cannot.
    on_floor = robust(above_m[:, FOOT], FLOOR_SD_M) if state.evidence.ranged else UNRANGED_SD_M**-2
    weight[:, FOOT] = contact.flat_at_frames[..., None] * on_floor
    weight[:, FOOT[:, 1:]] += (above_m[:, FOOT[:, 1:]] < -FLOOR_SD_M) * 0.3 / FLOOR_SD_M**2
    fit.pin(rest_m[..., None] * UP, (weight * state.worth[:, None])[..., None] * UP)
