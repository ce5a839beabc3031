"""The cheapest run of two states, such as "as labelled" and "exchanged" (Viterbi 1967)."""

import numpy as np

from kinectgait.core.arrays import Floats, Mask


def cheapest_states(cost: Floats, switch: Floats, start: float = 0.0) -> Mask:
    """Being True costs `cost` in each frame, changing before a frame `switch`, and beginning True `start`."""
    leads: list[float] = []
    lead = start  # how much dearer the best path that ends True is
    for own, change in zip(cost.tolist(), switch.tolist(), strict=True):
        lead = (min(max(lead, -change), change) if leads else lead) + own
        leads.append(lead)
    states = np.empty(len(cost), bool)
    states[-1] = leads[-1] < 0
    for at in range(len(cost) - 2, -1, -1):
        states[at] = leads[at] < 0 if abs(leads[at]) > switch[at + 1] else states[at + 1]
    return states
