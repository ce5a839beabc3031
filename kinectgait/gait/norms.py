"""Normative data: healthy ranges, the normal band of knee flexion, and the limits in thresholds.toml.

The ranges and the knee's band come from the walks of Fukuchi, Fukuchi and Duarte (2018, PeerJ 6:e4640,
CC BY 4.0). The ranges use the table of 51 people in BMClab/datasets (H2A), and a measure that it lacks has
none. The band is of 42 adults at their usual speed.
"""

from bisect import bisect_right
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from kinectgait.core.toml_file import read_toml

THRESHOLDS_FILE = Path(__file__).with_name("thresholds.toml")
SOURCE = "Fukuchi, Fukuchi and Duarte 2018"
SDS = 2.0
ADULT_AGE = 18
YOUNG_AGES, OLDER_AGES = range(ADULT_AGE, 40), range(50, 200)  # in between, both groups are pooled
NOUNS = {"male": "men", "female": "women", None: "adults"}
Spread = tuple[float, float]  # mean and SD
# The normal band of knee flexion over the gait cycle.
BAND_PCT = np.arange(0.0, 101.0, 4.0)
BAND_MEAN_DEG = np.array(
    [1, 6, 12, 16, 15, 13, 11, 8, 6, 4, 4, 4, 6, 10, 17, 28, 43, 56, 62, 61, 55, 44, 29, 13, 1, 1], float
)
BAND_SD_DEG = np.array([4, 5, 6, 7, 7, 7, 7, 6, 6, 5, 5, 5, 5, 5, 6, 6, 6, 5, 4, 4, 5, 6, 7, 6, 4, 4], float)
BAND_SDS = 2.0
LOWEST_NORMAL_PEAK_DEG = float(BAND_MEAN_DEG.max() - BAND_SDS * BAND_SD_DEG[BAND_MEAN_DEG.argmax()])


@dataclass(frozen=True)
class Range:
    low: float
    high: float


@dataclass(frozen=True)
class Group:
    count: int
    ages: tuple[int, int]
    speed_m_s: Spread
    cadence_steps_min: Spread
    step_length_m: Spread


@dataclass(frozen=True)
class Norms:
    people: str  # who was measured
    ranges: dict[str, Range]  # by the measure's name in `Summary`


GROUPS = {
    ("young", "male"): Group(14, (22, 37), (1.245, 0.166), (114.8, 6.6), (0.651, 0.067)),
    ("young", "female"): Group(10, (21, 31), (1.244, 0.141), (122.4, 11.3), (0.610, 0.050)),
    ("young", None): Group(24, (21, 37), (1.245, 0.153), (117.9, 9.5), (0.634, 0.063)),
    ("older", "male"): Group(15, (50, 84), (1.260, 0.159), (121.6, 10.9), (0.620, 0.058)),
    ("older", "female"): Group(12, (55, 73), (1.183, 0.187), (121.1, 11.1), (0.586, 0.075)),
    ("older", None): Group(27, (50, 84), (1.226, 0.173), (121.4, 10.7), (0.605, 0.067)),
    (None, "male"): Group(29, (22, 84), (1.253, 0.160), (118.3, 9.6), (0.635, 0.063)),
    (None, "female"): Group(22, (21, 73), (1.211, 0.167), (121.7, 10.9), (0.597, 0.065)),
    (None, None): Group(51, (21, 84), (1.235, 0.163), (119.8, 10.2), (0.619, 0.066)),
}


def norms_for(age: int | None, sex: str | None) -> Norms | None:
    """The nearest group's mean ± 2 SD. None for a child."""
    if age is not None and age < ADULT_AGE:
        return None
    sex = sex if sex in NOUNS else None
    group = GROUPS["young" if age in YOUNG_AGES else "older" if age in OLDER_AGES else None, sex]
    speed, cadence, step = (
        Range(mean - SDS * sd, mean + SDS * sd)
        for mean, sd in (group.speed_m_s, group.cadence_steps_min, group.step_length_m)
    )
    ranges = {
        "speed_m_s": speed,
        "cadence_steps_min": cadence,
        "step_length_m": step,
        "stride_length_m": Range(2 * step.low, 2 * step.high),  # a stride is two steps
        "stride_time_s": Range(120 / cadence.high, 120 / cadence.low),
    }
    return Norms(f"{group.count} healthy {NOUNS[sex]} aged {group.ages[0]} to {group.ages[1]}", ranges)


@dataclass(frozen=True)
class Limit:
    limit: float
    source: str


@dataclass(frozen=True)
class AgeTable:
    from_age: list[float]
    to_age: float
    male: list[float]
    female: list[float]
    source: str

    def at(self, age: int | None, sex: str | None) -> Limit | None:
        """None outside the table's ages, or where the sex matters and is unknown."""
        if age is None or not self.from_age[0] <= age <= self.to_age:
            return None
        band = bisect_right(self.from_age, age) - 1
        male, female = self.male[band], self.female[band]
        if sex not in ("male", "female") and male != female:
            return None
        return Limit(male if sex == "male" else female, self.source)


@cache
def published_thresholds() -> dict[str, Any]:
    """The sections of thresholds.toml. Parsed once, since that takes ten times as long as judging a visit."""
    return read_toml(THRESHOLDS_FILE)


def slow_walk() -> tuple[float, str]:
    """The guideline's limit in m/s, and its source."""
    section = published_thresholds()["slow_walk"]
    return section["limit"], section["source"]


def usual_speed(age: int | None, sex: str | None) -> tuple[float, str] | None:
    """The published mean in m/s for this age and sex, and its source."""
    if sex not in ("male", "female"):
        return None
    found = AgeTable(**published_thresholds()["usual_speed"]).at(age, sex)
    return (found.limit, found.source) if found else None
