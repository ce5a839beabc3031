"""Procrustes analysis of plane shapes, without reflection. A shape is an array (landmarks, 2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kinectgait.core.arrays import Floats

MAX_ITERATIONS = 100  # the mean of similar shapes settles in three or four


@dataclass(frozen=True)
class Distances:
    rsd: float  # Riemannian shape distance, 0 to π/2
    rssd: float  # size-and-shape distance
    pssd: float  # sin RSD
    rmsd: float  # RSSD / √landmarks


def centred(shape: Floats) -> Floats:
    return np.asarray(shape - shape.mean(0))


def aligned(shape: Floats, target: Floats) -> Floats:
    """Ordinary Procrustes alignment: `shape` centred, and rotated to best fit the centred `target`."""
    shape, target = centred(shape), centred(target)
    cross = np.sum(shape[:, 0] * target[:, 1] - shape[:, 1] * target[:, 0])
    angle = np.arctan2(cross, np.sum(shape * target))
    return np.asarray(shape @ np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]))


def mean_shape(shapes: Sequence[Floats]) -> Floats:
    """The mean by generalised Procrustes analysis (Gower 1975), without scaling."""
    mean = centred(shapes[0])
    for _ in range(MAX_ITERATIONS):
        previous, mean = mean, np.mean([aligned(shape, mean) for shape in shapes], axis=0)
        if np.allclose(mean, previous, rtol=0, atol=1e-12):
            break
    return mean


def distances(shape: Floats, reference: Floats) -> Distances:
    shape, reference = aligned(shape, reference), centred(reference)
    # From the chord between the unit shapes, since arccos loses small angles.
    chord = np.linalg.norm(shape / np.linalg.norm(shape) - reference / np.linalg.norm(reference))
    rsd, rssd = float(2 * np.arcsin(chord / 2)), float(np.linalg.norm(shape - reference))
    return Distances(rsd, rssd, float(np.sin(rsd)), rssd / len(shape) ** 0.5)
