"""The healthy reference for gait shape: the published default, and building, writing and reading one."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from kinectgait.core.arrays import Floats
from kinectgait.core.errors import InputError
from kinectgait.core.number_file import Stored, read_stored, write_stored
from kinectgait.gait.findings.procrustes import centred, mean_shape

GRAVITY_M_S2 = 9.81
FEATURES = (
    "stride_length",
    "stride_time",
    "stride_velocity",
    "step_length",
    "step_time",
    "step_velocity",
    "stance_time",
    "swing_time",
)
MIN_PEOPLE = 3  # fewer give no usable SD
KIND = "kinectgait reference"
FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class Reference:
    origin: str  # who was measured, and how
    people: int
    leg_length_m: float
    shape: Floats  # (features, 2): the Procrustes mean
    mean: Floats  # (features,), dimensionless, both sides together
    sd: Floats  # between people


def scale_factors(leg_length_m: float) -> Floats:
    """The divisors that make each feature dimensionless by leg length (Hof 1996)."""
    time_s = (leg_length_m / GRAVITY_M_S2) ** 0.5
    by_kind = {"length": leg_length_m, "time": time_s, "velocity": leg_length_m / time_s}
    return np.array([by_kind[feature.split("_")[1]] for feature in FEATURES])


def build_reference(shapes: Sequence[Floats], leg_lengths_m: Sequence[float], origin: str) -> Reference:
    """A reference from one dimensionless (right, left) shape for each healthy person."""
    if len(shapes) < MIN_PEOPLE:
        raise InputError(
            f"A reference needs usable walks of at least {MIN_PEOPLE} people, and these give {len(shapes)}. "
            "Add more healthy walks; 20 people or more make a good one."
        )
    values = np.mean(shapes, axis=2)
    leg_length_m = float(np.mean(leg_lengths_m))
    return Reference(
        origin, len(shapes), leg_length_m, mean_shape(shapes), values.mean(0), values.std(0, ddof=1)
    )


def _published() -> Reference:
    leg_m, step_m, cadence, speed_m_s, stance = 0.879, 0.634, 117.9, 1.245, 0.62
    length_cv, time_cv, speed_cv = 0.063 / step_m, 9.5 / cadence, 0.153 / speed_m_s
    step_s = 60 / cadence
    stride_s = 2 * step_s
    values = [2 * step_m, stride_s, speed_m_s, step_m, step_s, speed_m_s]
    mean = np.array([*values, stance * stride_s, (1 - stance) * stride_s]) / scale_factors(leg_m)
    cv = np.array([length_cv, time_cv, speed_cv, length_cv, time_cv, speed_cv, time_cv, time_cv])
    origin = (
        "Summary figures of 24 healthy adults aged 21 to 37, on a treadmill at their usual speed "
        "(Fukuchi, Fukuchi and Duarte 2018, CC BY 4.0), taken as symmetric and with 62 % stance. "
        "Healthy people who are older, or who walk slowly by choice, lie away from it too."
    )
    return Reference(origin, 24, leg_m, centred(np.column_stack([mean, mean])), mean, mean * cv)


DEFAULT_REFERENCE = _published()


def write_reference(reference: Reference, path: Path) -> None:
    content = {
        "origin": reference.origin,
        "people": reference.people,
        "leg_length_m": reference.leg_length_m,
        "features": FEATURES,
        "shape": reference.shape.tolist(),
        "mean": reference.mean.tolist(),
        "sd": reference.sd.tolist(),
    }
    write_stored(path, KIND, FORMAT_VERSION, content)


def read_reference(path: Path) -> Reference:
    return read_stored(path, KIND, FORMAT_VERSION, "kinectgait reference build", _parse)


def _parse(stored: Stored) -> Reference:
    count = len(FEATURES)
    shape = stored.array("shape", count, 2)
    mean, sd = stored.positive("mean", count), stored.array("sd", count)
    leg_length_m = float(stored.positive("leg_length_m"))
    if stored.texts("features") != FEATURES:
        raise ValueError("its features are not the eight of a gait shape")
    if (sd < 0).any() or np.ptp(shape, axis=0).max() <= 0:
        raise ValueError("its figures are not those of a walk")
    return Reference(stored.text("origin"), int(stored.array("people")), leg_length_m, shape, mean, sd)
