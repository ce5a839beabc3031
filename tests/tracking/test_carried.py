"""A simulated LiDAR phone, carried behind the walker."""

from dataclasses import replace

import numpy as np
import pytest

from kinectgait import analyze
from kinectgait.core.geometry.rigid import Rigid
from kinectgait.simulate import phone
from kinectgait.simulate.walker import WalkPlan, simulate
from tests.support.walks import paired

pytestmark = pytest.mark.slow

PLAN = WalkPlan(
    start_m=(2.5, 0.0), heading_deg=0.0, distance_m=6.5, speed_m_s=1.1, variation=0.04, rate_hz=15.0
)


def measured(takes, truth, folder):
    """The walk, and each step length's error and bound."""
    phone.write_stray_scanner(takes, folder / "walk")
    walk = analyze(folder / "walk").walk
    pairs = [
        (step, true) for step, true in paired(walk, truth.steps) if step.step_length_m and true.step_length_m
    ]
    rows = [(abs(step.step_length_m - true.step_length_m), step.step_length_error_m) for step, true in pairs]
    return walk, *np.transpose(rows)


def test_it_gives_steps_within_2_cm(tmp_path):
    truth = simulate(PLAN)
    walk, errors_m, bounds_m = measured(phone.carried(truth.skeleton), truth, tmp_path)
    assert len(errors_m) >= len(truth.steps) - 2
    assert (errors_m.max() < 0.02, bounds_m.max() < 0.04) == (True, True)
    assert not [notice for notice in walk.notices if notice.code.startswith(("poses", "beyond"))]


def test_a_path_that_runs_long_and_lurches_leaves_no_step_outside_its_bound(tmp_path):
    truth = simulate(replace(PLAN, start_m=(4.5, 0.0), distance_m=5.0))
    takes = list(phone.carried(truth.skeleton, distance_m=4.3))
    start_m = takes[0].to_world.translation_m
    ahead = (takes[-1].to_world.translation_m - start_m) * [1, 0, 1]
    ahead /= np.linalg.norm(ahead)

    def astray(take):
        root_m = take.to_world.translation_m
        off_m = 0.1 * (root_m - start_m) @ ahead + 0.25 * np.clip((take.time_s - 2.3) / 0.4, 0, 1)
        return take._replace(to_world=Rigid(take.to_world.rotation, root_m + off_m * ahead))

    walk, errors_m, bounds_m = measured(map(astray, takes), truth, tmp_path)
    assert (len(errors_m) >= 3, errors_m.min() > 0.03, (errors_m < bounds_m).all()) == (True,) * 3
    assert {"poses_drifted", "poses_lost", "beyond_range"} <= {notice.code for notice in walk.notices}
    assert walk.walking_aid is None  # the blur round a small figure's outline is no cane
