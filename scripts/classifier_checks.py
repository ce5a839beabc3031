"""The classifiers on simulated people, each held out whole, as Markdown."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from bench import table

from kinectgait.analysis.pipeline import analyse_skeleton
from kinectgait.core.skeleton import Skeleton
from kinectgait.core.smoothing import smooth
from kinectgait.simulate.walker import WalkPlan, simulate
from kinectgait.studies.classifiers.evaluation import evaluate
from kinectgait.studies.classifiers.features import Evidence, features_of
from kinectgait.studies.classifiers.method import Classifier, FeatureSet, Method, Scheme
from kinectgait.studies.classifiers.training import Example

PEOPLE = 24
AGILITY = 50.0  # m²/s³: the light smoothing that a tracker would apply
CONDITIONS = {
    "normal": (None, None),
    "ankle": ("right", None),
    "knee": (None, "right"),
    "both": ("right", "right"),
}

Walks = Sequence[tuple[str, str, Skeleton]]  # the person, the condition, and their joints


def simulated_walks(people: int) -> Iterator[tuple[str, str, Skeleton]]:
    """Size, pace and style differ between people, and speed tells nothing of the condition."""
    random = np.random.default_rng(0)
    for person in range(people):
        height_m, speed_m_s = random.uniform(1.5, 1.92), random.uniform(0.7, 1.3)
        usual = WalkPlan(
            height_m=height_m,
            step_length_m=math.sqrt(0.2 * height_m * speed_m_s) * random.uniform(0.9, 1.1),
            step_width_m=random.uniform(0.06, 0.16),
            stance_share=random.uniform(0.6, 0.67),
            asymmetry=random.normal(0, 0.04),
            time_asymmetry=random.normal(0, 0.03),
            sway_m=random.uniform(0.005, 0.025),
            variation=0.03,
            noise_m=random.uniform(0.005, 0.015),
        )
        for condition, (ankle, knee) in CONDITIONS.items():
            pace_m_s, seed = speed_m_s * random.uniform(0.9, 1.1), int(random.integers(1 << 30))
            plan = replace(usual, speed_m_s=pace_m_s, stiff_ankle=ankle, stiff_knee=knee, seed=seed)  # type: ignore[arg-type]
            noisy = simulate(plan).skeleton
            smoothed_m = smooth(noisy.time_s, noisy.position_m, plan.noise_m, AGILITY)
            yield f"P{person}", condition, replace(noisy, position_m=smoothed_m)


def examples_of(walks: Walks, kinds: Sequence[FeatureSet]) -> dict[FeatureSet, list[Example]]:
    examples: dict[FeatureSet, list[Example]] = {kind: [] for kind in kinds}
    for person, condition, skeleton in walks:
        analysis = analyse_skeleton(skeleton)
        evidence = Evidence(skeleton.source, analysis.skeleton, analysis.walk, analysis.findings)
        for kind in kinds:
            examples[kind].append(Example(person, condition, skeleton.source, features_of(evidence, kind)))
    return examples


def shuffled(examples: Sequence[Example]) -> list[Example]:
    order = np.random.default_rng(0).permutation(len(examples))
    return [
        replace(example, condition=examples[i].condition) for example, i in zip(examples, order, strict=True)
    ]


def markdown() -> str:
    examples = examples_of(list(simulated_walks(PEOPLE)), (FeatureSet.GAIT, FeatureSet.GAUSSIANS_RIGHT))
    published = [kind for kind in Classifier if kind is not Classifier.ENSEMBLE]
    cases = [
        ("Default", examples[FeatureSet.GAIT], Method()),
        ("Default, labels shuffled", shuffled(examples[FeatureSet.GAIT]), Method()),
        *(
            (
                f"8 Gaussians, {kind.value}",
                examples[FeatureSet.GAUSSIANS_RIGHT],
                Method(FeatureSet.GAUSSIANS_RIGHT, kind),
            )
            for kind in published
        ),
    ]
    rows = []
    for name, own, method in cases:
        *whole, pairs = (evaluate(own, replace(method, scheme=scheme)) for scheme in Scheme)
        shares = [*(score.accuracy for score in whole), pairs.pair_accuracy]
        rows.append(
            [name, f"{pairs.tested} of {len(own)}", *(f"{100 * (share or 0):.0f}" for share in shares)]
        )
    return table(
        ("Method", "Walks tested", "All at once, %", "Against the rest, %", "Stepwise, %", "Pairs, %"), rows
    )
