"""What each source is called, and the error to expect of it."""

from dataclasses import dataclass

from kinectgait.core.skeleton import SourceKind
from kinectgait.gait.measures.bounds import error_of
from kinectgait.gait.walk import Walk


@dataclass(frozen=True)
class Expected:
    """Allowances for error, and what they were checked on. None: never checked against a reference."""

    name: str
    basis: str
    length_cm: float | None = None  # of one `length_of`
    speed_cm_s: float | None = None  # of a walk
    contact_ms: float | None = None
    length_of: str = "step"


_RENDERED = "Mean errors on rendered recordings of real walks are smaller; a real camera can be worse."

_MEANING = "The true value lies within each ± bound about 19 times in 20"
_RENDERED_BOUNDS = f"{_MEANING} on rendered recordings of real walks; a real camera can be worse."
_BOUNDS: dict[SourceKind, str] = {
    "markers": "Each ± is a 95 % bound, from the file's noise and the usual error of skin markers.",
    "body_tracker": "Each ± is a 95 % bound, from the file's noise and the usual error of such skeletons.",
    "inertial": "Each ± is a 95 % bound, from the usual error of worn sensors.",
    "simulation": "This is not a real person.",
}

EXPECTED: dict[SourceKind, Expected] = {
    "depth": Expected("a depth camera", _RENDERED, 1.5, 3.5, 25),
    "infrared": Expected("a depth camera with colour off", "Expect more error than with colour on."),
    "video": Expected("plain video", _RENDERED, 4.5, 8, 45),
    "markers": Expected(
        "laboratory markers", "Mean errors on real laboratory walks are smaller.", 2, None, 25, "stride"
    ),
    "body_tracker": Expected(
        "another program's skeleton", "Its error is that program's, which places the feet only roughly."
    ),
    "inertial": Expected(
        "worn sensors",
        "The mean error on one real walk with motion capture is smaller.",
        5,
        length_of="stride",
    ),
    "simulation": Expected("a simulation", "This is not a real person."),
}


def expectation(source: SourceKind, walk: Walk) -> str:
    """Two or three sentences, about the kinds of measure that the walk has."""
    if error_of(walk.summary, "cadence_steps_min") is not None:
        return f"Measured from {EXPECTED[source].name}. {_BOUNDS.get(source, _RENDERED_BOUNDS)}"
    expected, lengths, footfalls = EXPECTED[source], walk.summary.speed_m_s is not None, bool(walk.steps)
    errors = [
        wording.format(value)
        for wording, value in (
            (f"{{:g}} cm in a {expected.length_of}'s length", expected.length_cm if lengths else None),
            ("{:g} cm/s in speed", expected.speed_cm_s if lengths else None),
            ("{:g} ms in the time of a footfall", expected.contact_ms if footfalls else None),
        )
        if value is not None
    ]
    measured = f"Measured from {expected.name}."
    if errors:
        return f"{measured} Allow for errors of about {', '.join(errors)}. {expected.basis}"
    return f"{measured} {expected.basis}" if expected.length_cm is None else measured
