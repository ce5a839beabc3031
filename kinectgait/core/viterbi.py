"""The Viterbi algorithm (Viterbi 1967) for two states, such as "as labelled" and "swapped"."""

import numpy as np

from kinectgait.core.arrays import Floats, Mask


def cheapest_states(cost: Floats, moves: Floats, start: float = 0.0) -> Mask:
    """Each frame's state. Being True costs `cost` more than being False, and beginning True `start` more.

    `moves` is the cost of coming into each frame (the first is unused): (frames, from, to), or just (frames,)
    where staying is free and either change costs the same. In a tie, the state stays.
    """
    if moves.ndim == 1:
        moves = moves[:, None, None] * (1 - np.eye(2))
    lead = float(start + cost[0])  # how much dearer the best run that ends True is
    came_from = []
    for own, ((stay_off, go_on), (go_off, stay_on)) in zip(
        cost[1:].tolist(), moves[1:].tolist(), strict=True
    ):
        came_from.append((lead + go_off < stay_off, lead + stay_on <= go_on))
        lead = own + min(go_on, lead + stay_on) - min(stay_off, lead + go_off)
    states = [lead < 0]
    for before in reversed(came_from):
        states.append(before[states[-1]])
    return np.array(states[::-1])
