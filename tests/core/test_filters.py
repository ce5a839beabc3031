import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from kinectgait.core import filters


@given(st.integers(1, 60), st.integers(1, 60), st.floats(0.2, 40), st.integers(0, 99))
def test_each_filter_equals_scipy_s(count, rows, sd, seed):
    values, rows = np.random.default_rng(seed).normal(size=(count, 2)), min(rows, count)
    odd = rows | 1
    for ours, theirs in (
        (
            filters.gaussian_sum(values, sd),
            ndimage.gaussian_filter1d(values, sd, 0, mode="constant", truncate=3),
        ),
        (
            filters.moving_median(values, rows, "edge"),
            ndimage.median_filter(values, (rows, 1), mode="nearest"),
        ),
        (filters.moving_median(values, rows, "symmetric"), ndimage.median_filter(values, (rows, 1))),
        (filters.moving_mean(values, rows), ndimage.uniform_filter1d(values, rows, 0)),
        (filters.trailing_minimum(values, odd), ndimage.minimum_filter1d(values, odd, 0, origin=odd // 2)),
    ):
        assert ours == pytest.approx(theirs)
