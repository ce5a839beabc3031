import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kinectgait.capture.realsense.streams import Instant, Pairing

DEPTH = np.zeros((1, 1), np.uint16)


@given(
    st.sampled_from([15, 30, 60]), st.sampled_from([15, 30, 60]), st.floats(-0.5, 0.5), st.floats(-0.2, 0.2)
)
def test_every_depth_comes_once_with_a_colour_that_is_near(depth_hz, colour_hz, phase, lag_s):
    """`lag_s` is how much later the colour reaches us. Each colour picture is its own stamp."""
    depths_s, colours_s = np.arange(depth_hz) / depth_hz, (np.arange(colour_hz) + phase) / colour_hz
    arrivals = [(t, Instant(t, None, DEPTH)) for t in depths_s] + [
        (t + lag_s, Instant(t, t, None)) for t in colours_s
    ]
    pairing, instants = Pairing(depth_hz, colour_hz, patience=30), []
    for _, half in sorted(arrivals, key=lambda arrival: arrival[0]):
        pairing.add(half)
        instants += pairing.ready()
    instants += pairing.ready(ended=True)
    with_depth = [instant for instant in instants if instant.depth_mm is not None]
    assert [instant.stamp_s for instant in with_depth] == pytest.approx(depths_s)
    assert (np.diff([instant.stamp_s for instant in instants]) > 0).all()
    assert all(not 0 < instant.stamp_s < depths_s[-1] for instant in instants if instant.depth_mm is None)
    apart_s = [abs(instant.colour - instant.stamp_s) for instant in with_depth if instant.colour is not None]
    assert len(apart_s) >= min(depth_hz, colour_hz) - 1
    assert max(apart_s) <= 0.61 / max(depth_hz, colour_hz)
