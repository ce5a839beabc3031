"""Re-identification: linking tracklets into one track for each person."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kinectgait.core.arrays import Floats, length, rate, unit
from kinectgait.core.smoothing import blurred
from kinectgait.tracking.observation import MIN_HEAT_PEAK, Observation, Tracklet

MIN_POSES = 3
MIN_VIDEO_PEAK = 0.52  # in colour a person's heat map has higher peaks than in depth
MIN_SEEN_S = 0.5  # a briefer tracklet is as likely a coat or a shadow, unless it continues a person
MIN_TRAVEL_M = 1.5  # a figure that goes this far is a person, whatever the network makes of it
MAX_OVERLAP_S = 0.3  # tracklets that overlap for longer are two people
REJOIN_WITHIN_S = 2.0  # too short for somebody else to have taken the same place, on the same course
PLACE_SD_M, SPEED_SD_M_S, BRISK_M_S = 0.2, 0.35, 2.0
ALONG_VIEW_SHARE = 0.3  # how much a jump along the line of sight counts, where only size gives distance
HEIGHT_SD_M = 0.04
# Of the log of a colour: exposure changes its brightness more than its hue.
HUE_SD, BRIGHTNESS_SD, BLACK = 0.1, 0.3, 25.0
MAX_MATCH_COST = 2.5  # standard deviations
END_POSES = 30


@dataclass(frozen=True, eq=False)
class PersonTrack:
    """One person's observations in order of time, with any gaps."""

    observations: list[Observation]

    @cached_property
    def time_s(self) -> Floats:
        return np.array([one.time_s for one in self.observations])

    @cached_property
    def with_pose(self) -> list[Observation]:
        return [one for one in self.observations if one.pose]

    @cached_property
    def root_m(self) -> Floats:
        return np.array([one.root_m for one in self.observations])

    @cached_property
    def velocity_m_s(self) -> Floats:
        return blurred(self.time_s, rate(self.time_s, self.root_m), 0.4) * np.array([1, 1, 0])

    @cached_property
    def top_m(self) -> float:
        tops_m = [one.cloud.top_m for one in self.observations if one.cloud]
        return float(np.percentile(tops_m, 85)) if tops_m else np.nan


def find_people(tracklets: list[Tracklet], coloured: bool) -> list[PersonTrack]:
    """Link tracklets greedily. People are in order of appearance, then from left to right."""
    tracks = [PersonTrack(kept) for tracklet in tracklets if len(kept := _trimmed(tracklet)) > 2]
    people: list[PersonTrack] = []
    for track in sorted(filter(_is_person, tracks), key=lambda track: track.time_s[0]):
        costs = [_match_cost(person, track, coloured) for person in people]
        if costs and min(costs) < MAX_MATCH_COST:
            before = people[index := int(np.argmin(costs))].observations
            people[index] = PersonTrack(
                [*before, *(one for one in track.observations if one.time_s > before[-1].time_s)]
            )
        elif np.ptp(track.time_s) >= MIN_SEEN_S:
            people.append(track)
    return sorted(people, key=lambda one: (one.time_s[0] // MIN_SEEN_S, -unit(one.root_m[0])[1]))


def _trimmed(tracklet: Tracklet) -> Tracklet:
    """The tracklet without the frames at either end in which the person was only predicted."""
    seen = [i for i, one in enumerate(tracklet) if one.cloud or one.pose]
    return tracklet[seen[0] : seen[-1] + 1] if seen else []


def _is_person(track: PersonTrack) -> bool:
    heat_peak = [one.pose.heat_peak.mean() for one in track.observations if one.pose]
    least = MIN_HEAT_PEAK if np.isfinite(track.top_m) else MIN_VIDEO_PEAK
    if np.sum(np.array(heat_peak) > least) >= max(MIN_POSES, len(heat_peak) / 5):
        return True
    return bool(np.isfinite(track.top_m) and length(np.ptp(track.root_m, axis=0)) > MIN_TRAVEL_M)


def _match_cost(person: PersonTrack, later: PersonTrack, coloured: bool) -> float:
    """The cost of linking two tracks, in standard deviations; infinite if the gap cannot be crossed."""
    gap_s, moved_m = later.time_s[0] - person.time_s[-1], (later.root_m[0] - person.root_m[-1]) * [1, 1, 0]
    if gap_s < -MAX_OVERLAP_S or later.time_s[-1] <= person.time_s[-1]:
        return np.inf
    off_m = moved_m - gap_s * np.array([person.velocity_m_s[-1], later.velocity_m_s[0], np.zeros(3)])
    if np.isnan(person.top_m):
        sight = unit(later.root_m[0] * [1, 1, 0])
        off_m -= (1 - ALONG_VIEW_SHARE) * (off_m @ sight)[:, None] * sight
    if length(off_m[2]) > 3 * PLACE_SD_M + BRISK_M_S * max(gap_s, 0):
        return np.inf
    mismatch = np.nan_to_num(abs(person.top_m - later.top_m) / HEIGHT_SD_M)
    if coloured and person.with_pose and later.with_pose:
        mismatch = max(mismatch, _appearance_cost(person.with_pose[-END_POSES:], later.with_pose[:END_POSES]))
    if gap_s < REJOIN_WITHIN_S:
        motion_cost = length(off_m[:2]).mean() / np.hypot(PLACE_SD_M, SPEED_SD_M_S * gap_s)
        cost = max(motion_cost, mismatch / 2)
        return float(min(cost, 1.5 * mismatch + 1) if coloured else cost)
    # With no colours to go by, only someone who comes back where they left is taken for the same.
    return float(mismatch if coloured else max(mismatch, length(off_m[2]) / (2 * PLACE_SD_M)))


def _appearance_cost(*two: list[Observation]) -> float:
    first, second = (
        np.median([one.appearance for one in end if one.appearance is not None], axis=0) for end in two
    )
    ratio = np.log((first + BLACK) / (second + BLACK))
    brightness = ratio.mean(1, keepdims=True)
    return float(max(abs(ratio - brightness).max() / HUE_SD, abs(brightness).max() / BRIGHTNESS_SD))
