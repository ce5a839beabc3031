"""The thresholds in force: the published ones of `gait/thresholds.toml`, under a clinic's own."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

from kinectgait.clinic.rules.catalogue import MEASURES
from kinectgait.clinic.rules.outcome import Outcome
from kinectgait.core.errors import InputError
from kinectgait.core.toml_file import check_keys, is_number, read_toml
from kinectgait.gait.norms import AgeTable, Limit, published_thresholds

FILE_NAME = "thresholds.toml"
CLINIC_SOURCE = "This clinic's own value"
LIMITED = {
    "slow_walk": "speed_m_s",
    "slow_tug": "tug_s",
    "tug": "tug_s",
    "five_stands": "five_stands_s",
    "tandem": "tandem_s",
}
TABLES = ("chair_stands", "usual_speed", "usual_five_stands")


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    """The fields are the sections of the file, which explains them."""

    slow_walk: Limit
    slow_tug: Limit
    tug: Limit
    five_stands: Limit
    tandem: Limit
    chair_stands: AgeTable
    usual_speed: AgeTable
    usual_five_stands: AgeTable
    error: Mapping[str, float]
    error_video: Mapping[str, float]
    error_stopwatch: Mapping[str, float]
    speed_change: Mapping[str, float]
    day_to_day: Mapping[str, float]
    attention: Mapping[str, float]
    overridden: tuple[str, ...] = ()  # the sections in which the clinic's figures differ

    def error_of(self, measure: str, outcome: Outcome) -> float | None:
        """The recording's own bound, or else the allowance for its method; None if there is neither."""
        special = {"video": self.error_video, "stopwatch": self.error_stopwatch}.get(outcome.method or "", {})
        return outcome.errors.get(measure, special.get(measure, self.error.get(measure)))


def read_thresholds(data_folder: Path | None = None) -> Thresholds:
    sections, overridden = dict(published_thresholds()), []
    path = data_folder / FILE_NAME if data_folder else None
    if path and path.exists():
        own = read_toml(path)
        check_keys(own, sections, str(path))
        for name, entries in own.items():
            merged = _merged(sections[name], entries, name, f"{path}, [{name}],")
            if merged | {"source": None} != sections[name] | {"source": None}:
                overridden.append(name)
            sections[name] = merged
    limits: dict[str, Any] = {name: Limit(**sections[name]) for name in LIMITED}
    tables: dict[str, Any] = {name: AgeTable(**sections[name]) for name in TABLES}
    return Thresholds(**sections | limits | tables, overridden=tuple(overridden))


@cache
def built_in_thresholds() -> Thresholds:
    return read_thresholds()


def _merged(built_in: dict[str, Any], own: object, name: str, place: str) -> dict[str, Any]:
    if not isinstance(own, dict):
        raise InputError(f"{place} must be a section. See the layout with: kinectgait thresholds")
    check_keys(own, built_in, place)
    for key, value in own.items():
        _check_kind(value, built_in[key], f"{place} {key}")
    merged = built_in | own
    _check_sense(merged, name, place)
    if merged != built_in and merged.get("source") == built_in.get("source", ""):
        merged["source"] = CLINIC_SOURCE
    return merged


def _check_kind(value: Any, like: object, place: str) -> None:
    if isinstance(like, str):
        kind, right = "text in quotes", isinstance(value, str)
    elif isinstance(like, list):
        kind, right = (
            "a list of numbers",
            bool(value) and isinstance(value, list) and all(map(is_number, value)),
        )
    else:
        kind, right = "a number, 0 or more", is_number(value) and value >= 0
    if not right:
        raise InputError(f"{place} must be {kind}. Correct it.")


def _check_sense(section: dict[str, Any], name: str, place: str) -> None:
    if name in LIMITED:
        try:
            MEASURES[LIMITED[name]].plausible(section["limit"])
        except ValueError as problem:
            raise InputError(f"{place} limit {problem}.") from None
    if name in TABLES:
        ages = section["from_age"]
        rising = all(age < later for age, later in pairwise(ages))
        if not (rising and len(ages) == len(section["male"]) == len(section["female"])):
            raise InputError(
                f"{place} needs rising ages, and a male and a female value for each. Correct it."
            )
