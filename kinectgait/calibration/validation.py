"""A walk against footprints measured with a tape."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean, stdev

from kinectgait.calibration.footprints import Footprint
from kinectgait.calibration.pairing import CLOSE_SCORE, MIN_STEPS, Pairing, compared, pair_up
from kinectgait.core.errors import InputError, NoWalkError
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import OTHER, SIDES, Side
from kinectgait.gait.walk import Walk

LIMITS_SD = 1.96  # Bland and Altman's 95 % limits of agreement
ENOUGH_STEPS = 5
MIN_SHARE_DETECTED = 0.5  # the others may have been behind an obstacle
CLEARLY_BETTER = 3.0  # in a pairing's score


@dataclass(frozen=True)
class Tolerance:
    steps_pct: float  # of predicted steps
    step_cm: float  # of the mean absolute error of step length
    width_cm: float = 3.0  # the same for step width, which is about a fifth as large

    def __post_init__(self) -> None:
        if not (0 < self.steps_pct <= 100 and 0 < self.step_cm <= 100 and 0 < self.width_cm <= 100):
            raise InputError("A tolerance must be above 0 and at most 100.")


@dataclass(frozen=True, kw_only=True)
class Row:
    """A footprint, a footfall, or the two together."""

    status: (
        str  # "outside" the stretch seen, its "first", "compared", "placed" with no step, "missed" or "extra"
    )
    side: Side
    tape_line: int | None = None
    contact_s: float | None = None
    tape_length_m: float | None = None
    step_length_m: float | None = None
    error_m: float | None = None  # measured minus tape
    tape_width_m: float | None = None
    step_width_m: float | None = None
    width_error_m: float | None = None


@dataclass(frozen=True, kw_only=True)
class Agreement:
    count: int
    bias_m: float
    mean_absolute_error_m: float
    limits_of_agreement_m: tuple[float, float] | None


@dataclass(frozen=True, kw_only=True)
class Count:
    """The paper's check, between the first and the last footprint that the camera saw."""

    distance_m: float  # by the tape
    steps_counted: int  # on the tape
    steps_detected: int
    mean_step_length_m: float | None  # as measured
    steps_predicted: float | None
    predicted_steps_error_pct: float | None  # without its sign


@dataclass(frozen=True, kw_only=True)
class Validation:
    pass_number: int
    rows: tuple[Row, ...]
    step_length: Agreement
    step_width: Agreement | None
    both: Count
    sides: dict[Side, Count]
    tolerance: Tolerance
    notices: tuple[Notice, ...]

    @property
    def failures(self) -> list[str]:
        """Empty when the check is passed."""
        error_pct, error_cm = (
            self.both.predicted_steps_error_pct,
            100 * self.step_length.mean_absolute_error_m,
        )
        failures = []
        if error_pct is None or error_pct > self.tolerance.steps_pct:
            off = "cannot be found" if error_pct is None else f"are off by {error_pct:.1f} %"
            failures.append(f"predicted steps {off} (allowed: {self.tolerance.steps_pct:g} %)")
        if error_cm > self.tolerance.step_cm:
            failures.append(
                f"steps are off by {error_cm:.1f} cm on average (allowed: {self.tolerance.step_cm:g} cm)"
            )
        width_cm = 100 * self.step_width.mean_absolute_error_m if self.step_width else 0.0
        if width_cm > self.tolerance.width_cm:
            allowed = f"allowed: {self.tolerance.width_cm:g} cm"
            failures.append(f"step width is off by {width_cm:.1f} cm on average ({allowed})")
        if extra := sum(row.status == "extra" for row in self.rows):
            failures.append(f"{extra} of the detected footfalls left no footprint on the tape")
        if self.both.steps_detected < MIN_SHARE_DETECTED * self.both.steps_counted:
            failures.append(f"only {self.both.steps_detected} of {self.both.steps_counted} steps were found")
        return failures


def validate(
    walk: Walk, prints: Sequence[Footprint], tolerance: Tolerance, pass_number: int | None = None
) -> Validation:
    """Against the given pass, or the one that fits the tape best."""
    _check_walk(walk, pass_number)
    pairings = pair_up(walk, prints, pass_number)
    rows = _rows(pairings[0], prints) if pairings else []
    step_length = _agreement([row.error_m for row in rows])
    if step_length is None:
        raise NoWalkError(
            f"Not even {MIN_STEPS} measured steps match the footprints. Check that the tape is of this walk, "
            "that it lists every footprint, and that the camera sees the feet there."
        )
    return Validation(
        pass_number=pairings[0].pass_number,
        rows=tuple(rows),
        step_length=step_length,
        step_width=_agreement([row.width_error_m for row in rows]),
        both=_count(rows),
        sides={side: _count([row for row in rows if row.side == side]) for side in SIDES},
        tolerance=tolerance,
        notices=_notices(walk, prints, pairings, pass_number, step_length.count),
    )


def _check_walk(walk: Walk, pass_number: int | None) -> None:
    if pass_number is not None and pass_number not in [walked.number for walked in walk.passes]:
        raise InputError(f"There is no pass {pass_number}: the last is {len(walk.passes)}. Leave out --pass.")
    if walk.treadmill or not any(s.step_length_m is not None and s.heel_x_m is not None for s in walk.steps):
        raise NoWalkError(
            "This walk has no footprints in metres to compare with a tape. Film a walk over the floor with a "
            "camera that stands still; for plain video, give --site or --height."
        )


def _rows(pairing: Pairing, prints: Sequence[Footprint]) -> list[Row]:
    def unpaired(status: str, mark: Footprint) -> Row:
        taped = Row(status=status, side=mark.side, tape_line=mark.line)
        return replace(taped, tape_length_m=mark.step_length_m, tape_width_m=mark.step_width_m)

    ends = set(compared(pairing.partners))
    last_i, last_j = pairing.partners[0]
    rows = [unpaired("outside", mark) for mark in prints[:last_j]]
    for i, j in pairing.partners:
        # Where the tape itself skips a footprint, a footfall without one is no fault.
        extra = pairing.footfalls[last_i + 1 : i] if prints[j].step_length_m is not None else ()
        rows += [
            Row(status="extra", side=s.side, contact_s=s.contact_s, step_length_m=s.step_length_m)
            for s in extra
        ]
        rows += [unpaired("missed", mark) for mark in prints[last_j + 1 : j]]
        step, mark = pairing.footfalls[i], prints[j]
        row = replace(unpaired("placed", mark), contact_s=step.contact_s)
        if (i, j) in ends and (error_m := _less(step.step_length_m, mark.step_length_m)) is not None:
            row = replace(row, status="compared", step_length_m=step.step_length_m, error_m=error_m)
            row = replace(
                row, step_width_m=step.step_width_m, width_error_m=_less(step.step_width_m, mark.step_width_m)
            )
        # The step that ends at the first footprint seen began outside.
        rows.append(replace(row, status="first") if j == last_j else row)
        last_i, last_j = i, j
    return rows + [unpaired("outside", mark) for mark in prints[last_j + 1 :]]


def _less(measured: float | None, taped: float | None) -> float | None:
    return None if measured is None or taped is None else measured - taped


def _agreement(errors: Sequence[float | None]) -> Agreement | None:
    errors_m = [error for error in errors if error is not None]
    if not errors_m:
        return None
    bias_m, half_m = fmean(errors_m), LIMITS_SD * stdev(errors_m) if len(errors_m) > 2 else None
    return Agreement(
        count=len(errors_m),
        bias_m=bias_m,
        mean_absolute_error_m=fmean(map(abs, errors_m)),
        limits_of_agreement_m=None if half_m is None else (bias_m - half_m, bias_m + half_m),
    )


def _count(rows: Sequence[Row]) -> Count:
    within = [
        r
        for r in rows
        if r.status == "extra" or (r.status not in ("outside", "first") and r.tape_length_m is not None)
    ]
    taped_m = [row.tape_length_m for row in within if row.tape_length_m is not None]
    measured_m = [row.step_length_m for row in within if row.step_length_m is not None]
    mean_m = fmean(measured_m) if measured_m else None
    predicted = sum(taped_m) / mean_m if mean_m and taped_m else None
    return Count(
        distance_m=sum(taped_m),
        steps_counted=len(taped_m),
        steps_detected=sum(row.contact_s is not None for row in within),
        mean_step_length_m=mean_m,
        steps_predicted=predicted,
        predicted_steps_error_pct=None if predicted is None else 100 * abs(predicted / len(taped_m) - 1),
    )


def _notices(
    walk: Walk, prints: Sequence[Footprint], pairings: list[Pairing], pass_number: int | None, steps: int
) -> tuple[Notice, ...]:
    best, notices = pairings[0], []
    if steps < ENOUGH_STEPS:
        message = f"Only {steps} steps could be compared, so the limits are rough. Check another walk too."
        notices.append(Notice("few_steps_compared", message))
    if any(other.score > best.score - CLOSE_SCORE for other in pairings[1:]):
        message = (
            "Another pairing with the tape fits nearly as well, so the rows may be a stride out. "
            "Next time, take one step that is clearly shorter than the others."
        )
        notices.append(Notice("pairing_uncertain", message))
    if pass_number is None and len(walk.passes) > 1:
        message = (
            f"Of {len(walk.passes)} passes, pass {best.pass_number} fits the tape best. --pass names another."
        )
        notices.append(Notice("pass_chosen", message))
    swapped = pair_up(walk, [replace(mark, side=OTHER[mark.side]) for mark in prints], pass_number)
    if swapped and swapped[0].score > best.score + CLEARLY_BETTER:
        message = (
            "The tape fits much better with left and right exchanged. Check its sides against --overlay."
        )
        notices.append(Notice("sides_exchanged", message))
    return tuple(notices)
