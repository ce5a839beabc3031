"""A stride's foot acceleration as a sum of eight Gaussians."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares
from scipy.signal import find_peaks

from kinectgait.core.arrays import Floats
from kinectgait.core.skeleton import Side, Skeleton
from kinectgait.gait.findings.cycles import steady_steps
from kinectgait.gait.walk import Walk

COUNT = 8
NAMES = tuple(f"{letter}{number}" for number in range(1, COUNT + 1) for letter in "abc")
MIN_SAMPLES = 3 * COUNT
MIN_PEAKS = 4
MAX_STRIDES = 40  # of one foot in one walk; more cost time and say nothing new
MAX_EVALUATIONS = 40
START_WIDTH, MAX_WIDTH = 0.05, 0.5  # shares of the stride


@dataclass(frozen=True, eq=False)
class Acceleration:
    """The size of one foot's acceleration over time."""

    time_s: Floats
    resultant_m_s2: Floats


def ankle_acceleration(skeleton: Skeleton, side: Side) -> Acceleration:
    velocity = np.gradient(skeleton.joint("ankle", side), skeleton.time_s, axis=0)
    return Acceleration(
        skeleton.time_s, np.linalg.norm(np.gradient(velocity, skeleton.time_s, axis=0), axis=1)
    )


def stride_features(walk: Walk, side: Side, foot: Acceleration) -> Floats:
    """A row of `NAMES` for each stride that has enough samples and peaks."""
    rows: list[Floats] = []
    for step in steady_steps(walk, side):
        if step.stride_time_s and len(rows) < MAX_STRIDES:
            place: Floats = 1.0 + (foot.time_s - step.contact_s) / step.stride_time_s
            inside = (place >= 0) & (place <= 1)
            if _usable(foot.resultant_m_s2[inside]):
                rows.append(fit_gaussians(place[inside], foot.resultant_m_s2[inside]).ravel())
    return np.reshape(rows, (-1, len(NAMES)))


def fit_gaussians(place: Floats, values: Floats) -> Floats:
    """(COUNT, 3): a, b and c of each a·exp(-((t - b) / c)²), sorted by b. `place` runs from 0 to 1."""
    top, narrowest = values.max(), 0.5 / len(place)  # a narrower bump would fall between the samples
    bounds = np.tile([[0, 0, narrowest], [2, 1, MAX_WIDTH]], COUNT)
    fit = least_squares(
        lambda flat: gaussian_sum(place, flat.reshape(COUNT, 3)) - values / top,
        np.clip(_first_guess(place, values / top).ravel(), *bounds),
        jac=lambda flat: _jacobian(place, flat.reshape(COUNT, 3)),
        bounds=bounds,
        max_nfev=MAX_EVALUATIONS,
    )
    terms = fit.x.reshape(COUNT, 3) * [top, 1, 1]
    return np.asarray(terms[np.argsort(terms[:, 1])])


def gaussian_sum(place: Floats, terms: Floats) -> Floats:
    a, b, c = terms.T
    return np.asarray(np.exp(-(((place[:, None] - b) / c) ** 2)) @ a)


def _usable(values: Floats) -> bool:
    whole = len(values) >= MIN_SAMPLES and bool(np.isfinite(values).all())
    return whole and len(find_peaks(values)[0]) >= MIN_PEAKS


def _first_guess(place: Floats, values: Floats) -> Floats:
    """The fit's starting values: each Gaussian in turn is put on the largest residual."""
    terms = np.tile([0, 0, START_WIDTH], (COUNT, 1))
    for term in terms:
        left = values - gaussian_sum(place, terms)
        term[:2] = left.max(), place[left.argmax()]
    return terms


def _jacobian(place: Floats, terms: Floats) -> Floats:
    a, b, c = terms.T
    offset = (place[:, None] - b) / c
    bump = np.exp(-(offset**2))
    by_b = 2 * a * bump * offset / c
    return np.stack([bump, by_b, by_b * offset], axis=-1).reshape(len(place), -1)
