"""Knee key points and segment energy."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import kinectgait
from kinectgait.analysis.pipeline import analyse_skeleton
from kinectgait.core.skeleton import Trust
from kinectgait.gait.findings.cycles import PHASE_POINTS, Cycle
from kinectgait.gait.findings.energy import SHANK, kinetic_j_kg, si_norm
from kinectgait.gait.findings.energy_flags import peak_window_mean
from kinectgait.gait.findings.knee import key_points
from kinectgait.gait.norms import BAND_MEAN_DEG, BAND_PCT
from kinectgait.simulate import film
from kinectgait.simulate.walker import WalkPlan, simulate
from kinectgait.tracking.interface import TrackerSettings
from kinectgait.tracking.tracker import track
from tests.support.stage import Stage

PLAN = WalkPlan(start_m=(5.2, 0.0), distance_m=3.2, speed_m_s=1.0, variation=0.03)


def test_key_points_of_a_known_curve_seen_only_in_two_halves():
    time_s = np.arange(-0.45, 0.65, 0.01)
    flexion_deg = np.interp(100 * time_s % 100, BAND_PCT, BAND_MEAN_DEG)
    cycle = Cycle(np.linspace(0, 0.6, PHASE_POINTS)[None], np.linspace(-0.4, 0, PHASE_POINTS)[None], 60.0)
    points = key_points(cycle, time_s, flexion_deg)
    found = [getattr(points, f"k{i}_deg") for i in range(1, 7)]
    assert found == pytest.approx([1, 16, 4, 28, 62, 1], abs=0.3)
    assert (points.range_deg, points.k5_pct) == pytest.approx((61, 72), abs=0.5)
    assert 56 <= points.swing_width_pct <= 64
    hidden_deg = np.where(flexion_deg > 57, np.nan, flexion_deg)
    assert key_points(cycle, time_s, hidden_deg).k5_deg is None
    assert key_points(cycle, time_s, flexion_deg - 9).hyperextension_deg == pytest.approx(8, abs=0.1)


def test_kinetic_energy_is_a_pendulums():
    time_s, length_m = np.arange(0, 2, 0.001), 0.42
    angle, rate = 0.5 * np.sin(5 * time_s), 2.5 * np.cos(5 * time_s)
    pivot_m = np.tile([0.0, 0.0, 1.0], (len(time_s), 1))
    end_m = pivot_m + length_m * np.column_stack([np.sin(angle), 0 * angle, -np.cos(angle)])
    true_j_kg = 0.5 * (SHANK.centre**2 + SHANK.gyration**2) * length_m**2 * rate**2
    assert kinetic_j_kg(time_s, pivot_m, end_m, SHANK)[1:-1] == pytest.approx(true_j_kg[1:-1], abs=1e-5)


def test_si_norm_uses_the_lefts_range_and_is_empty_where_its_divisor_vanishes():
    index = si_norm(np.array([0.0, 2.0, 4.0, 0.0]), np.array([0.0, 2.0, 2.0, -8.0]))
    assert index == pytest.approx([0, 0, 0.5 / 1.75, np.nan], nan_ok=True)


@cache
def filmed(stiff_knee):
    """The findings through the camera, and from the true joints."""
    truth = simulate(replace(PLAN, stiff_knee=stiff_knee, speed_m_s=0.8 if stiff_knee else 1.2))
    tracked = track(Stage([truth.exact], setup=film.KINECT), TrackerSettings())
    return analyse_skeleton(tracked).findings, analyse_skeleton(truth.exact).findings


def swing_si_norm(findings, segment):
    return next(c.si_norm[1] for c in findings.energy.curves if (c.segment, c.kind) == (segment, "kinetic"))


@pytest.mark.slow
@pytest.mark.parametrize("side", ["right", "left"])
def test_a_stiff_knee_is_found_on_its_side_through_the_camera(side):
    seen, true = filmed(side)
    assert (seen.flags[0].code, seen.flags[0].side) == ("knee_peak_asymmetry", side)
    assert seen.sentence.startswith(f"The {side} knee bends less")
    assert seen.knee.sides[side].k5_deg == pytest.approx(true.knee.sides[side].k5_deg, abs=6)


@pytest.mark.slow
def test_si_norm_departs_as_the_true_joints_do_and_reverses_with_the_side():
    _, start = peak_window_mean(swing_si_norm(filmed("right")[1], "shank"))
    right, true_right, left, true_left = (
        swing_si_norm(findings, "shank")[start : start + 25].mean()
        for side in ("right", "left")
        for findings in filmed(side)
    )
    assert min(abs(right), abs(left)) > 0.05
    assert np.sign(right) == np.sign(true_right) == -np.sign(left) == -np.sign(true_left)


@pytest.mark.slow
def test_nothing_is_flagged_in_a_symmetric_walk_through_the_camera():
    assert not filmed(None)[0].flags


def test_video_from_the_front_gives_no_knee_and_no_energy_and_says_why():
    skeleton = replace(simulate(PLAN).exact, source="video", trust=Trust(ranged=False))
    findings = analyse_skeleton(skeleton).findings
    assert not (findings.knee.sides or findings.energy.curves)
    assert "does not show" in findings.knee.missing


def test_a_real_asymmetry_is_reported(shared):
    findings = kinectgait.analyze(shared / "data/c3d/rch_08.c3d").findings
    assert findings.sentence.startswith("The left knee bends less")


def test_healthy_people_seen_for_a_stride_by_a_kinect_v2_are_not_called_asymmetric(shared):
    for path in sorted((shared / "data/tug").glob("tug_*.csv"))[:5]:
        assert not [flag for flag in kinectgait.analyze(path).findings.flags if "asymmetry" in flag.code]
