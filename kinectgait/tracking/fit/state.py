"""The fit's state, which every term reads during one iteration."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.tracking.body import UP, Body
from kinectgait.tracking.evidence import Evidence
from kinectgait.tracking.initialise.contact import Contact

FRAME_S = 1 / 30  # every standard deviation in a term is that of one frame at this rate


@dataclass(frozen=True, eq=False, kw_only=True)
class State:
    evidence: Evidence
    body: Body
    position_m: Floats  # (frames, joints, 3)
    forward: Floats  # (frames, 3): the horizontal direction that the body faces
    upright: Floats  # (frames,): 1 standing or walking, 0 seated or crouched
    contact: Contact
    floor_m: Floats | None  # (frames,): the floor's height under the person, once that is known
    margin_m: float = 0.0  # widens the surface term's robust scale in the early iterations

    @cached_property
    def left(self) -> Floats:
        return np.cross(UP, self.forward)

    @cached_property
    def sample_weight(self) -> Floats:
        """Each frame's duration in units of `FRAME_S`, so that the frame rate does not change a weight."""
        return np.minimum(np.gradient(self.evidence.time_s) / FRAME_S, 2)
