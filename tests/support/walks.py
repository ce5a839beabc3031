"""Helpers for comparing a measured walk with a simulated one."""

from dataclasses import replace

import numpy as np

from kinectgait.core.skeleton import INDEX
from kinectgait.gait.analyse import analyse_walk

MATCH_S = 0.2
KNEES = ("knee_flexion_left_deg", "knee_flexion_right_deg")


def paired(walk, true_steps):
    """(measured, true) for each true step that was found on the right side."""
    return [
        (step, true)
        for true in true_steps
        for step in walk.steps
        if step.side == true.side and abs(step.contact_s - true.contact_s) < MATCH_S
    ]


def errors(pairs, measure):
    values = [(getattr(step, measure), getattr(true, measure)) for step, true in pairs]
    return np.array([ours - true for ours, true in values if None not in (ours, true)])


def knee_errors_deg(walk, truth):
    """(2, frames): each knee's flexion, less that of the true joints."""
    true_deg = analyse_walk(truth.exact).frames.curves
    return np.array([walk.frames.curves[name] - true_deg[name] for name in KNEES])


def codes(walk):
    return {notice.code for notice in walk.notices}


def leg(side):
    return [INDEX[f"{part}_{side}"] for part in ("knee", "ankle", "heel", "toe")]


def altered(skeleton, start_s, end_s, joints, change):
    """A copy in which `change` gives new positions for some joints, from all the joints of those frames."""
    frames = (skeleton.time_s > start_s) & (skeleton.time_s < end_s)
    position_m = skeleton.position_m.copy()
    position_m[np.ix_(frames, joints)] = change(position_m[frames])
    return replace(skeleton, position_m=position_m)
