"""The margin of a symmetry index, against a table of Student's t."""

from dataclasses import replace

import pytest

from kinectgait.gait.analyse import analyse_walk
from kinectgait.gait.findings.asymmetry import asymmetry
from kinectgait.gait.findings.flags import BY_SOURCE
from kinectgait.gait.walk import Statistic
from kinectgait.simulate.walker import WalkPlan, simulate


@pytest.mark.parametrize(("steps", "t"), [(2, 4.303), (5, 2.306), (16, 2.042)])
def test_the_margin_is_that_of_a_two_sample_t_test(steps, t):
    walk = analyse_walk(simulate(WalkPlan()).exact)
    spread = {"step_time_s": Statistic(mean=0.6, sd=0.035, count=steps, error=0.0)}
    walk = replace(walk, sides={side: replace(one, spread=spread) for side, one in walk.sides.items()})
    margin_pct = asymmetry(walk, "step_time_s", BY_SOURCE["markers"]).margin_pct
    assert margin_pct == pytest.approx(100 * t * 0.035 * (2 / steps) ** 0.5 / 0.6, rel=1e-3)
