import math
from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kinectgait.analysis.pipeline import analyse_skeleton
from kinectgait.gait.findings.procrustes import distances, mean_shape
from kinectgait.gait.findings.shape import abnormality, form_matrix
from kinectgait.simulate.walker import WalkPlan, simulate

# The mean form, F1 to F8, that the method's paper prints.
FORM = np.array(
    [
        [-0.48296, -0.77767, -0.01428, 0.489212, 0.192591, 0.175095, 0.211629, 0.206385],
        [0.109081, -0.09042, 0.002893, -0.05726, 0.07357, -0.12865, 0.007791, 0.083],
    ]
).T


def turned(shape, angle):
    return shape @ np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])


def test_the_papers_four_edma_distances():
    form = form_matrix(FORM)
    assert [form[0, 1], form[0, 2], form[1, 3], form[4, 7]] == pytest.approx(
        [0.356, 0.481, 1.267, 0.017], abs=6e-4
    )


@pytest.mark.parametrize("row", [(0.245, 0.292, 0.243, 0.103), (1.144, 4.35, 0.910, 1.538)])
def test_a_shape_with_the_papers_rsd_and_rssd_has_its_pssd_and_rmsd(row):
    rsd, rssd = row[:2]
    first, second = np.zeros((2, 8, 2))
    first[:2, 0], second[2:4, 0] = [0.5**0.5, -(0.5**0.5)], [0.5**0.5, -(0.5**0.5)]
    size = rssd / (2 * math.sin(rsd / 2))
    shape = size * (math.cos(rsd) * first + math.sin(rsd) * second)
    assert astuple(distances(shape, size * first)) == pytest.approx(row, abs=1e-3)


@given(st.floats(-4, 4), st.floats(-9, 9), st.floats(-9, 9), st.integers(0, 999))
def test_rotation_and_translation_change_nothing(angle, x, y, seed):
    shape = FORM + np.random.default_rng(seed).normal(0, 0.1, FORM.shape)
    moved = turned(shape, angle) + np.array([x, y])
    assert astuple(distances(moved, FORM)) == pytest.approx(astuple(distances(shape, FORM)))
    assert abnormality(moved, FORM) == pytest.approx(abnormality(shape, FORM))
    assert distances(mean_shape([shape, moved]), shape).rssd == pytest.approx(0, abs=1e-9)


def test_a_mirror_image_and_another_size_are_not_the_same_shape():
    assert distances(FORM * [1, -1], FORM).rsd > 0.1
    larger = distances(2 * FORM, FORM)
    assert (larger.rsd, larger.rssd) == pytest.approx((0, np.linalg.norm(FORM - FORM.mean(0))), abs=1e-7)


def test_edma_names_the_landmark_that_was_moved():
    moved = FORM.copy()
    moved[2] += 0.2
    assert abnormality(moved, FORM).argmax() == 2


def test_a_shuffle_lies_further_from_the_reference_than_a_usual_walk():
    usual, slow = (
        analyse_skeleton(simulate(plan).exact).findings
        for plan in (WalkPlan(), WalkPlan(speed_m_s=0.35, step_length_m=0.22, shuffle=True))
    )
    assert not usual.flags
    assert slow.shape.distances.rsd > 5 * usual.shape.distances.rsd
    assert "shape_feature_off" in {flag.code for flag in slow.flags}
