"""When a foot is down, from the flow under it."""

from types import SimpleNamespace

import numpy as np
import pytest

from kinectgait.simulate.walker import WalkPlan, simulate
from kinectgait.tracking.body import FOOT, HIP, mid
from kinectgait.tracking.initialise.contact import contact_from_flow


def seen_from_behind(truth, hidden_s):
    """The left foot's pixels go on moving for a while after each landing, as those of a heel in front do."""
    time_s, seen_m = truth.skeleton.time_s, truth.skeleton.position_m - [0, 0, 1]
    rays = seen_m / np.linalg.norm(seen_m, axis=-1, keepdims=True)
    flow = np.gradient(rays, time_s, axis=0)
    for step in truth.steps:
        if step.side == "left":
            flow[np.ix_(abs(time_s - step.contact_s - hidden_s / 2) < hidden_s / 2, FOOT[0])] = [0, 0.2, 0]
    evidence = SimpleNamespace(
        time_s=time_s, rays=rays, flow_rad_s=flow, confidence=np.ones(rays.shape[:2]), has_pose=time_s >= 0
    )
    return contact_from_flow(evidence, np.linalg.norm(mid(seen_m, HIP), axis=1), -np.ones(len(time_s)))


def test_a_foot_that_lands_hidden_is_down_before_the_other_leaves():
    truth = simulate(WalkPlan(speed_m_s=0.8, heading_deg=0, start_m=(2.0, 0.0), distance_m=4.5))
    time_s, contact = truth.skeleton.time_s, seen_from_behind(truth, hidden_s=0.3)
    landings_s = time_s[1:-1][np.diff((contact.heel[:, 0] > 0).astype(int)) > 0]
    true_s = [s.contact_s for s in truth.steps if s.side == "left" and 1 < s.contact_s < time_s[-1] - 0.6]
    assert len(true_s) >= 2
    for contact_s in true_s:
        assert landings_s[abs(landings_s - contact_s).argmin()] == pytest.approx(contact_s, abs=0.12)
