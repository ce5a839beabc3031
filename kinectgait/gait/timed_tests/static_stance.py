"""Finding static stances: periods in which the feet do not move. Distances are in leg lengths."""

import numpy as np
from scipy.ndimage import median_filter

from kinectgait.core.arrays import Floats, Mask, first, length, runs
from kinectgait.core.errors import NoWalkError
from kinectgait.core.skeleton import SIDES
from kinectgait.gait.timed_tests.body import Body, frames, median_frame, moving_range
from kinectgait.gait.timed_tests.sit_to_stand import MAX_HIDDEN_S

MIN_HOLD_S = 1.0  # shorter is a step on the way to somewhere else
MAX_HOLD_S = 100.0
GLITCH_S = 0.35  # a tracker loses a foot for less time than a person takes to step out and back
MAX_STILL_RANGE = 0.04  # of a stationary ankle
MIN_MOVE, MOVED_S = 0.07, 0.2  # about 6 cm
JITTER_MARGIN = 5.0  # with a noisier tracker, a move is this many times the ankles' range at rest,
MAX_MOVE = 0.12  # but beyond this a move from one stance to the next would go unseen
MIN_LIFT = 0.08  # one ankle above the other


def filtered_ankles(body: Body) -> Floats:
    """(frames, left and right, 3): the ankles, median-filtered to remove glitches but keep steps sharp."""
    ankles = np.stack([body.joint("ankle", side) for side in SIDES], axis=1)
    for run in runs(np.asarray(np.isfinite(ankles).all((1, 2)))):
        ankles[run] = median_filter(ankles[run], size=(2 * frames(GLITCH_S) + 1, 1, 1), mode="nearest")
    return ankles


def static_spans(ankles: Floats) -> list[slice]:
    """Each period on one leg, and each on two in which neither foot moves."""
    window = frames(MIN_HOLD_S / 2)
    excursion = np.stack([moving_range(ankles[:, foot], window) for foot in (0, 1)], axis=1)
    settled = np.roll(excursion <= MAX_STILL_RANGE, 1 - window, axis=0)  # now of the frames that follow
    raised = ankles[:, 0, 2] - ankles[:, 1, 2]
    on_one = np.abs(raised) > MIN_LIFT
    ready = np.where(on_one, np.where(raised > 0, settled[:, 1], settled[:, 0]), settled.all(1))
    moved = float(np.fmax(MIN_MOVE, JITTER_MARGIN * median_frame(excursion.min(1))))
    if moved > MAX_MOVE:
        raise NoWalkError(
            "This is not a balance test that can be timed: the feet are never still, or are tracked too "
            "shakily. Record from nearer, with both feet in the picture, or use a stopwatch."
        )
    spans, position = [], 0
    while (start := first(ready, position)) is not None:
        held = _hold_frames(ankles[start : start + frames(MAX_HOLD_S)], on_one[start], moved)
        position = start + max(held, 1)
        if position - start >= frames(MIN_HOLD_S):
            spans.append(slice(start, position))
    return spans


def _hold_frames(ankles: Floats, on_one: bool, moved: float) -> int:
    """The frames until a foot moves or the raised one comes down, or the feet are lost from sight."""
    shift = length(ankles - median_frame(ankles[: frames(MIN_HOLD_S)]))
    if on_one:
        support = int(ankles[0, 0, 2] > ankles[0, 1, 2])
        down = ankles[:, 1 - support, 2] - ankles[:, support, 2] < MIN_LIFT / 2
        left_place, gone = down | (shift[:, support] > moved / 2), down | (shift[:, support] > moved)
    else:
        left_place, gone = shift.max(1) > moved / 2, shift.max(1) > moved
    end = min(_first_run(gone, MOVED_S), _first_run(np.asarray(np.isnan(shift).any(1)), MAX_HIDDEN_S))
    # The foot began to move a little before it had clearly gone.
    earliest = max(end - frames(MOVED_S), 0)
    return end if end == len(ankles) else earliest + (first(left_place[earliest : end + 1]) or end - earliest)


def _first_run(mask: Mask, duration_s: float) -> int:
    count = frames(duration_s)
    padded = np.concatenate([mask, np.repeat(mask[-1:], count - 1)]).astype(int)
    found = first(np.convolve(padded, np.ones(count, int), "valid") == count)
    return len(mask) if found is None else found
