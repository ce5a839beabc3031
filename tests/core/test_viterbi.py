from itertools import product

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from kinectgait.core.viterbi import cheapest_states


@given(st.integers(1, 8), st.integers(0, 999), st.booleans())
def test_the_run_is_the_cheapest_of_all(frames, seed, staying_is_free):
    random = np.random.default_rng(seed)
    cost, start = random.integers(-5, 6, frames), random.integers(0, 4)
    switch = random.integers(0, 6, frames)
    moves = (
        switch[:, None, None] * (1 - np.eye(2)) if staying_is_free else random.integers(0, 6, (frames, 2, 2))
    )

    def price(states):
        states = np.array(states, int)
        return start * states[0] + states @ cost + moves[np.arange(1, frames), states[:-1], states[1:]].sum()

    found = cheapest_states(cost, switch if staying_is_free else moves, start)
    assert price(found) == min(map(price, product((0, 1), repeat=frames)))
