"""A finding, and the allowance for each source's error where a recording gives no bound of its own."""

from dataclasses import dataclass, replace

from kinectgait.core.skeleton import Side, SourceKind
from kinectgait.gait.norms import LOWEST_NORMAL_PEAK_DEG
from kinectgait.gait.walk import Walk

MIN_REVERSAL_DEG = 90.0  # passes whose headings differ by more show the camera both sides of the body
_TRACKER_PEAKS = "Body trackers give healthy knees a peak of only 35° to 50°, so compare left with right."


@dataclass(frozen=True)
class Flag:
    """`code` is stable, for programs; `message` is one plain sentence."""

    code: str
    side: Side | None  # the affected leg, where the finding can tell
    message: str


@dataclass(frozen=True)
class Precision:
    knee_deg: float  # RMS error of one knee's flexion
    near_far_deg: float  # more between the knees, when one of them is always the far one
    si_norm: float  # error of SI_norm
    timing_pct: float  # error of a side's mean step length or time
    no_band: str | None = None  # why a laboratory's knee band does not apply
    lowest_peak_deg: float = LOWEST_NORMAL_PEAK_DEG  # of a healthy knee, as this source reads it


BY_SOURCE: dict[SourceKind, Precision] = {
    "simulation": Precision(1.0, 0.0, 0.02, 1.0),
    "markers": Precision(2.0, 0.0, 0.03, 2.0),
    "inertial": Precision(4.0, 0.0, 0.10, 4.0),
    "depth": Precision(4.0, 2.0, 0.10, 4.0),
    "infrared": Precision(6.0, 3.0, 0.15, 5.0),
    # Over a stride or two, Kinect v2 skeletons of healthy people reach an SI_norm of 0.4.
    "body_tracker": Precision(6.0, 4.0, 0.35, 7.0, _TRACKER_PEAKS, 35.0),
    "video": Precision(8.0, 4.0, 0.20, 8.0),
}


def precision_of(source: SourceKind, walk: Walk) -> Precision:
    precision = BY_SOURCE[source]
    if walk.running:
        precision = replace(precision, no_band="The band is of walking, and this is running.")
    return precision if _seen_from_one_side(walk) else replace(precision, near_far_deg=0.0)


def _seen_from_one_side(walk: Walk) -> bool:
    headings = [p.heading_deg or 0.0 for p in walk.passes if p.direction in ("across", "diagonal")]
    turned = (abs((heading - headings[0] + 180) % 360 - 180) for heading in headings)
    return bool(headings) and max(turned) < MIN_REVERSAL_DEG
