"""From footfalls to the motion of the legs.

A planted foot rolls over its heel and then its toe, and never slides. The pelvis rides as high as the
supporting knees' bend allows. A swinging foot is as high as its knee's bend makes it.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.interpolate import CubicHermiteSpline, PchipInterpolator
from scipy.ndimage import gaussian_filter1d, maximum_filter1d

from kinectgait.core.arrays import Floats
from kinectgait.core.skeleton import SIDES, Side
from kinectgait.simulate import body
from kinectgait.simulate.body import HEEL, LEFTWARD, SOLE, TOE, UP, Foot, Legs
from kinectgait.simulate.plan import WalkPlan
from kinectgait.simulate.route import Footfall

USUAL_STRIDE = 0.76  # of height; the angles of `Style` are those of such a stride
FOOT_FLAT, HEEL_RISE = 0.17, 0.45  # shares of stance
LOADED, EXTENDED = 0.22, 0.65  # shares of stance at which the knee is most and least bent
PEAK_OF_SWING = 0.3
SURGE = 0.12  # the pelvis is this much faster at a contact, and slower in mid-stance
STRAIGHT_RAD = 0.05  # a knee is never quite locked
PELVIS_AHEAD = 0.05  # of the point between the heels, as a share of height


@dataclass(frozen=True)
class Style:
    """How one leg moves."""

    strike_deg: float = 20.0  # the foot's pitch at contact
    push_deg: float = 64.0  # and, downward, at toe-off
    stance_knee_deg: float = 4.0
    loading_deg: float = 13.0  # beyond that
    swing_knee_deg: float = 61.0
    clearance_m: float = 0.015
    toe_lift_deg: float = 25.0  # the most that the ankle can add in swing
    hike_deg: float = 0.0  # of the pelvis, to clear a leg that will not shorten


SHUFFLE = Style(
    strike_deg=5, push_deg=75, stance_knee_deg=14, loading_deg=5, swing_knee_deg=46, clearance_m=0.006
)


def style_of(plan: WalkPlan, side: Side) -> Style:
    style = SHUFFLE if plan.shuffle else Style()
    if plan.stiff_ankle == side:
        style = replace(
            style, strike_deg=style.strike_deg * 0.4, push_deg=style.push_deg * 0.7, toe_lift_deg=0.0
        )
    if plan.stiff_knee == side:
        style = replace(
            style, push_deg=style.push_deg * 0.55, loading_deg=4.0, swing_knee_deg=32.0, hike_deg=4.0
        )
    return style


class Leg:
    """One leg's stances and swings, on a fine and even clock that covers them all."""

    def __init__(self, plan: WalkPlan, side: Side, falls: list[Footfall], time_s: Floats) -> None:
        self.style, self._height_m, self._time_s = style_of(plan, side), plan.height_m, time_s
        self._falls = own = [fall for fall in falls if fall.side == side]
        self._stance_s = 2 * plan.mean_step_s * plan.stance_share
        strides_m = [np.linalg.norm(b.heel_m - a.heel_m) for a, b in pairwise(own)]
        self._vigour = np.minimum(np.array([0.0, *strides_m, 0.0]) / (USUAL_STRIDE * plan.height_m), 1.1)
        self.swinging = np.zeros(len(time_s))  # rises to 1 in mid-swing
        for fall in own[1:]:
            during, progress = self._swing(fall)
            self.swinging[during] = np.sin(np.pi * progress)
        self.foot, self._knee_rad = self._roll()

    def hip_room_m(self, hip_m: Floats) -> Floats:
        """How far the hip can rise, with the knee bent as it should be on the floor."""
        lift_m = 0.05 * self._height_m * self.swinging**3
        return self.foot.ankle_m[:, 2] + lift_m + self._drop_m(hip_m, self._knee_rad) - hip_m[:, 2]

    def swung(self, hip_m: Floats) -> Foot:
        """The foot, raised in each swing by the bend of its knee."""
        foot, height_m = self.foot, self._height_m
        knee_rad = body.knee_bend_rad(np.linalg.norm(hip_m - foot.ankle_m, axis=1), height_m)
        for fall, vigour in zip(self._falls[1:], self._vigour[1:], strict=False):
            during, progress = self._swing(fall)
            first, last = knee_rad[during][[0, -1]]
            peak = max(np.radians(self.style.swing_knee_deg) * (0.55 + 0.45 * min(vigour, 1) ** 0.7), first)
            rise = peak - last
            slopes = [min(2.3 * (peak - first) / PEAK_OF_SWING, 3), 0, -2.5 * rise, 0]
            knots = [0, PEAK_OF_SWING, 0.72, 1], [first, peak, last + 0.42 * rise, last]
            knee_rad[during] = CubicHermiteSpline(*knots, slopes)(progress)
        return self._clear_of_floor(hip_m[:, 2] - self._drop_m(hip_m, knee_rad))

    def _clear_of_floor(self, ankle_height_m: Floats) -> Foot:
        """The foot at this height, or as much higher as it must be once the ankle has lifted the toe."""
        foot, sole_m = self.foot, SOLE * self._height_m + self.style.clearance_m * self.swinging**0.8
        sine = np.clip((sole_m - ankle_height_m) / (np.hypot(*TOE) * self._height_m), -1, 1)
        wanted_rad = np.arcsin(sine) - np.arctan2(TOE[1], TOE[0]) - foot.pitch_rad
        lift_rad = np.clip(1.3 * wanted_rad, 0, np.radians(self.style.toe_lift_deg))
        blur_frames = 0.06 * self._stance_s / (self._time_s[1] - self._time_s[0])
        pitch_rad = foot.pitch_rad + gaussian_filter1d(lift_rad, blur_frames) * body.ease(self.swinging / 0.8)
        lowest_m = np.minimum(*(self._from_ankle(end, foot.yaw_rad, pitch_rad)[:, 2] for end in (HEEL, TOE)))
        raised_m = _soft_max(ankle_height_m, sole_m - lowest_m, 0.002 * self.swinging)
        raised_m = np.where(self.swinging > 0, raised_m, foot.ankle_m[:, 2])
        return Foot(np.column_stack([foot.ankle_m[:, :2], raised_m]), foot.yaw_rad, pitch_rad)

    def _roll(self) -> tuple[Foot, Floats]:
        """The foot and the knee's bend through each stance, joined up across the swings."""
        rows = np.empty((len(self._time_s), 6))  # ankle, yaw, pitch, knee
        lifts_s = [fall.toe_off_s for fall in self._falls[1:]] + [np.inf]
        for i, (fall, lift_s) in enumerate(zip(self._falls, lifts_s, strict=True)):
            during = slice(*np.searchsorted(self._time_s, [fall.contact_s, lift_s]))
            rows[during] = self._stance(i, lift_s, self._time_s[during])
            if i:
                ends = [
                    self._stance(i - 1, fall.toe_off_s, fall.toe_off_s - np.array([0, 1e-4])),
                    self._stance(i, lift_s, fall.contact_s + np.array([1e-4, 0]))[::-1],
                ]
                rates = np.array([ends[0][0] - ends[0][1], ends[1][1] - ends[1][0]]) / 1e-4
                rates[:, 4:] *= 0.6  # the ankle checks the foot's spin as soon as it is free
                during, _ = self._swing(fall)
                arc = CubicHermiteSpline([fall.toe_off_s, fall.contact_s], [end[0] for end in ends], rates)
                rows[during] = arc(self._time_s[during])
        return Foot(rows[:, :3], rows[:, 3], rows[:, 4]), np.maximum(rows[:, 5], STRAIGHT_RAD)

    def _stance(self, i: int, lift_s: float, time_s: Floats) -> Floats:
        fall, style, (arriving, leaving) = self._falls[i], self.style, self._vigour[i : i + 2]
        stance_s = min(lift_s - fall.contact_s, 1.5 * self._stance_s) if i and leaving else self._stance_s
        since = np.minimum((time_s - fall.contact_s) / stance_s, 1)
        risen = np.clip(1 - (lift_s - time_s) / stance_s / (1 - HEEL_RISE), 0, 1)
        strike = style.strike_deg * arriving * np.maximum(1 - since / FOOT_FLAT, 0) ** 2
        pitch = np.radians(strike - style.push_deg * leaving * (0.3 * risen**2 + 0.7 * risen**4))
        yaw, flat = np.full_like(pitch, fall.yaw_rad), np.zeros_like(pitch)
        heel_m = fall.heel_m + SOLE * self._height_m * UP
        toe_m = heel_m + self._from_ankle(TOE, yaw, flat) - self._from_ankle(HEEL, yaw, flat)
        on_heel, on_toe = (
            heel_m - self._from_ankle(HEEL, yaw, pitch),
            toe_m - self._from_ankle(TOE, yaw, pitch),
        )
        loaded = body.ease(since / LOADED) - body.ease((since - LOADED) / (EXTENDED - LOADED))
        knee = np.radians(style.stance_knee_deg + style.loading_deg * arriving * loaded)
        return np.column_stack([np.where(pitch[:, None] > 0, on_heel, on_toe), yaw, pitch, knee])

    def _swing(self, fall: Footfall) -> tuple[slice, Floats]:
        during = slice(*np.searchsorted(self._time_s, [fall.toe_off_s, fall.contact_s]))
        return during, (self._time_s[during] - fall.toe_off_s) / (fall.contact_s - fall.toe_off_s)

    def _from_ankle(self, point: tuple[float, float], yaw_rad: Floats, pitch_rad: Floats) -> Floats:
        return body.from_ankle(point, yaw_rad, pitch_rad, self._height_m)

    def _drop_m(self, hip_m: Floats, knee_rad: Floats) -> Floats:
        """How far below the hip the ankle is, with the knee bent this far."""
        level_m2 = np.sum((hip_m - self.foot.ankle_m)[:, :2] ** 2, axis=1)
        return np.sqrt(np.maximum(body.leg_span_m(knee_rad, self._height_m) ** 2 - level_m2, 0.0))


def move_legs(plan: WalkPlan, falls: list[Footfall], time_s: Floats) -> Legs:
    """`time_s` is a fine, even clock that starts before the first toe-off and ends after the last contact."""
    legs = {side: Leg(plan, side, falls, time_s) for side in SIDES}
    pelvis_m, yaw_rad = _pelvis_path(plan, falls, time_s)
    frames_per_step = plan.mean_step_s / (time_s[1] - time_s[0])
    on_left = gaussian_filter1d(legs["right"].swinging - legs["left"].swinging, 0.15 * frames_per_step)
    left_ahead_m = np.sum((legs["left"].foot.ankle_m - legs["right"].foot.ankle_m) * body.forward(yaw_rad), 1)
    low = Legs(
        pelvis_m=pelvis_m + 0.2 * plan.step_width_m * on_left[:, None] * body.leftward(yaw_rad),
        yaw_rad=yaw_rad,
        twist_rad=-0.2 * gaussian_filter1d(left_ahead_m, 0.1 * frames_per_step) / plan.height_m,
        roll_rad=np.sum(
            [LEFTWARD[s] * np.radians(leg.style.hike_deg) * leg.swinging**2 for s, leg in legs.items()], 0
        ),
        feet={},
    )
    room_m = np.minimum(*(leg.hip_room_m(body.hip_of(low, s, plan.height_m)) for s, leg in legs.items()))
    risen = replace(low, pelvis_m=low.pelvis_m + _smooth_under(room_m, 0.08 * frames_per_step)[:, None] * UP)
    return replace(
        risen, feet={s: leg.swung(body.hip_of(risen, s, plan.height_m)) for s, leg in legs.items()}
    )


def _pelvis_path(plan: WalkPlan, falls: list[Footfall], time_s: Floats) -> tuple[Floats, Floats]:
    """Over the floor: at each contact the pelvis is about midway between the feet."""
    knots_s = np.array([falls[2].toe_off_s - 0.3 * plan.mean_step_s, *(fall.contact_s for fall in falls[2:])])
    knots_s[-1] += 0.3 * plan.mean_step_s
    between = [[*(a.heel_m + b.heel_m) / 2, (a.heading_rad + b.heading_rad) / 2] for a, b in pairwise(falls)]
    surge_s = SURGE * plan.mean_step_s * np.sin(2 * np.pi * np.interp(time_s, knots_s, range(len(knots_s))))
    paced_s = np.clip(time_s + surge_s / (2 * np.pi), knots_s[0], knots_s[-1])
    rest_s = [knots_s[0] - 1, *knots_s, knots_s[-1] + 1]
    path = PchipInterpolator(rest_s, [between[0], *between, between[-1]])(paced_s)
    return path[:, :3] + PELVIS_AHEAD * plan.height_m * body.forward(path[:, 3]), path[:, 3]


def _smooth_under(limit: Floats, sigma_frames: float) -> Floats:
    """A smooth curve that hugs `limit` from below."""
    curve = gaussian_filter1d(limit, sigma_frames)
    excess = maximum_filter1d(np.maximum(curve - limit, 0), 2 * round(sigma_frames) + 1)
    return np.minimum(curve - 1.2 * gaussian_filter1d(excess, sigma_frames), limit)


def _soft_max(first: Floats, second: Floats, softness: Floats) -> Floats:
    """The greater of the two, with the corner rounded."""
    softness = softness + 1e-9
    return np.asarray(softness * np.logaddexp(first / softness, second / softness))
