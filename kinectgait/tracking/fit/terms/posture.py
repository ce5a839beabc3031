"""A body is about symmetric, and over its feet. That is assumed only along the line of sight."""

from kinectgait.base.arrays import Floats, dot
from kinectgait.tracking.fit.model import STANDING_M
from kinectgait.tracking.fit.solver import Fit, Mix, between
from kinectgait.tracking.fit.state import State
from kinectgait.tracking.joints import ANKLE, ELBOW, HEAD, HIP, KNEE, SHOULDER, WRIST

OUTWARD_SD_M = ((KNEE, 0.04), (ANKLE, 0.04), (ELBOW, 0.06), (WRIST, 0.1))


def add(fit: Fit, state: State) -> None:
    scale, sight = state.body.scale, state.evidence.sight

    def draw(mix: Mix, axis: Floats, target_m: float, sd_m: float, share: Floats | float = 1) -> None:
        fit.project(mix, axis, scale * target_m, share * dot(axis, sight) ** 2 * state.worth / sd_m**2)

    spine, neck = between(HIP, SHOULDER), between(SHOULDER, [HEAD])
    for left, right in (HIP, SHOULDER):
        draw({left: 1, right: -1}, state.left, 2 * STANDING_M[left, 1], 0.04)
        draw({left: 1, right: -1}, state.forward, 0, 0.04)
    draw(spine, state.left, 0, 0.02)
    draw(neck, state.left, 0, 0.02)
    draw(neck, state.forward, 0.05, 0.03)
    for pair, sd_m in OUTWARD_SD_M:
        for joint in pair:
            draw(between(HIP, [joint]), state.left, STANDING_M[joint, 1], sd_m)
    draw(spine, state.forward, 0.03, 0.04, state.upright * (0.5 if state.evidence.ranged else 1))
    if not state.evidence.ranged:
        draw(between(HIP, ANKLE), state.forward, -0.04, 0.07, state.upright)
        for side in range(2):
            draw(
                {KNEE[side]: 1, HIP[side]: -0.5, ANKLE[side]: -0.5}, state.forward, 0.08, 0.07, state.upright
            )
