import numpy as np
import pytest

from kinectgait.core.skeleton import JOINTS
from kinectgait.tracking.preview import JointFilter


def test_the_live_filter_follows_each_joint_and_coasts_an_unseen_one():
    kalman, start_m = JointFilter(), np.random.default_rng(0).uniform(0, 2, (len(JOINTS), 3))
    velocity_m_s = np.array([1.0, -0.5, 0.0])
    for frame in range(30):
        kalman.step(1 / 30, start_m + velocity_m_s * frame / 30)
    partly_m = start_m + velocity_m_s
    partly_m[3] = np.nan
    assert kalman.step(1 / 30, partly_m) == pytest.approx(start_m + velocity_m_s, abs=1e-3)
