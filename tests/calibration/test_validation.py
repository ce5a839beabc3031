from dataclasses import replace

import pytest

from kinectgait.calibration.footprints import read_footprints
from kinectgait.calibration.validation import Tolerance, validate
from kinectgait.core.errors import InputError, NoWalkError
from kinectgait.core.skeleton import OTHER
from kinectgait.gait.analyse import analyse_walk
from kinectgait.report.tape_check import print_tape_check
from kinectgait.simulate.walker import WalkPlan, simulate

TOLERANCE = Tolerance(5, 5)
TRUTH = simulate(WalkPlan(start_m=(8, 0), distance_m=7, variation=0.05, asymmetry=0.1))
# A walk measured without error, which each test then spoils in a known way.
EXACT = replace(analyse_walk(TRUTH.exact), steps=TRUTH.steps)


@pytest.fixture
def tape(tmp_path):
    def measure(steps=TRUTH.steps, stretch=1.0):
        rows = [f"{s.side},{1234 + 100 * stretch * s.heel_x_m},{100 * s.heel_y_m}" for s in steps]
        (tmp_path / "tape.csv").write_text("\n".join(["side,along_cm,across_cm", *rows]))
        return read_footprints(tmp_path / "tape.csv")

    return measure


def statuses(check):
    return "".join(row.status[0] for row in check.rows)


def codes(check):
    return [notice.code for notice in check.notices]


def test_errors_bias_limits_and_predicted_steps(tape):
    errors_m = [0, 0.01, 0.02, 0.03, -0.02]
    steps = [
        replace(s, step_length_m=s.step_length_m + e) for s, e in zip(TRUTH.steps, errors_m, strict=False)
    ]
    check = validate(replace(EXACT, steps=tuple(steps)), tape(TRUTH.steps[:5]), TOLERANCE)
    distance_m = TRUTH.steps[0].heel_x_m - TRUTH.steps[4].heel_x_m
    assert [row.error_m for row in check.rows[1:]] == pytest.approx(errors_m[1:])
    assert (check.step_length.bias_m, check.step_length.mean_absolute_error_m) == pytest.approx((0.01, 0.02))
    assert check.step_length.limits_of_agreement_m == pytest.approx((-0.03234, 0.05234), abs=1e-5)
    assert check.both.steps_predicted == pytest.approx(distance_m / (distance_m / 4 + 0.01))
    assert check.both.predicted_steps_error_pct == pytest.approx(100 * 0.04 / (distance_m + 0.04))
    assert [(count.steps_counted, count.steps_detected) for count in check.sides.values()] == [(2, 2)] * 2
    assert check.step_width.mean_absolute_error_m == pytest.approx(0, abs=1e-9)
    assert not check.failures


@pytest.mark.parametrize("stretch", [1.15, 0.85])
def test_a_wrong_scale_is_paired_rightly_and_fails(tape, stretch):
    check = validate(EXACT, tape(stretch=stretch), TOLERANCE)
    assert statuses(check) == "f" + "c" * (len(TRUTH.steps) - 1)
    assert check.both.predicted_steps_error_pct == pytest.approx(15)
    assert "off by 15.0 %" in check.failures[0]


@pytest.mark.parametrize(
    ("seen", "taped", "expected"),
    [((0, 11), (3, 8), "fcccc"), ((4, 9), (0, 11), "oooofccccoo"), ((3, 11), (0, 8), "ooofcccc")],
)
def test_the_tape_and_the_view_need_only_overlap(tape, seen, taped, expected):
    walk, marked = replace(EXACT, steps=TRUTH.steps[slice(*seen)]), TRUTH.steps[slice(*taped)]
    check = validate(walk, tape(marked), TOLERANCE)
    assert statuses(check) == expected
    assert all(row.contact_s in (None, marked[row.tape_line - 2].contact_s) for row in check.rows)


def test_steps_behind_an_obstacle_are_counted_but_not_compared(tape):
    after = replace(TRUTH.steps[6], step_length_m=None)
    check = validate(replace(EXACT, steps=(*TRUTH.steps[:4], after, *TRUTH.steps[7:11])), tape(), TOLERANCE)
    assert statuses(check).startswith("fcccmmpcccc")
    assert (check.both.steps_counted, check.both.steps_detected, check.step_length.count) == (10, 8, 7)
    assert not check.failures


def test_missing_most_steps_fails(tape):
    steps = (*TRUTH.steps[:3], replace(TRUTH.steps[10], step_length_m=None))
    check = validate(replace(EXACT, steps=steps), tape(TRUTH.steps[:11]), TOLERANCE)
    assert "only 3 of 10 steps were found" in check.failures


def test_a_footfall_that_never_happened_fails(tape):
    bounce = replace(TRUTH.steps[4], contact_s=TRUTH.steps[4].contact_s + 0.2, step_length_m=None)
    check = validate(replace(EXACT, steps=(*TRUTH.steps[:5], bounce, *TRUTH.steps[5:])), tape(), TOLERANCE)
    assert check.failures == ["1 of the detected footfalls left no footprint on the tape"]


def test_a_footprint_left_off_the_tape_is_no_fault(tape):
    check = validate(EXACT, tape(TRUTH.steps[:4] + TRUTH.steps[5:]), TOLERANCE)
    assert not check.failures
    assert check.both.steps_counted == len(TRUTH.steps) - 3


def test_a_bad_first_step_is_not_quietly_dropped(tape):
    steps = [TRUTH.steps[0], replace(TRUTH.steps[1], step_length_m=0.3), *TRUTH.steps[2:]]
    assert validate(replace(EXACT, steps=tuple(steps)), tape(), TOLERANCE).rows[1].error_m < -0.2


def test_exchanged_sides_and_alike_steps_are_pointed_out(tape):
    exchanged = [replace(step, side=OTHER[step.side]) for step in TRUTH.steps]
    assert "sides_exchanged" in codes(validate(EXACT, tape(exchanged), TOLERANCE))
    even = simulate(WalkPlan(distance_m=7))
    assert "pairing_uncertain" in codes(validate(analyse_walk(even.exact), tape(even.steps[2:8]), TOLERANCE))
    assert codes(validate(EXACT, tape(), TOLERANCE)) == []


def test_the_taped_pass_is_found_or_can_be_named(tape):
    truth = simulate(replace(TRUTH.plan, passes=2, distance_m=5))
    walk, prints = analyse_walk(truth.exact), tape([step for step in truth.steps if step.pass_number == 2])
    check = validate(walk, prints, TOLERANCE)
    assert (check.pass_number, check.failures) == (2, [])
    assert validate(walk, prints, TOLERANCE, 1).pass_number == 1
    with pytest.raises(InputError, match="no pass 3"):
        validate(walk, prints, TOLERANCE, 3)


def test_a_walk_with_nothing_to_compare_says_why(tape):
    with pytest.raises(NoWalkError, match="--site or --height"):
        validate(
            replace(EXACT, steps=tuple(replace(s, heel_x_m=None) for s in TRUTH.steps)), tape(), TOLERANCE
        )
    with pytest.raises(NoWalkError, match="Not even 2"):
        validate(replace(EXACT, steps=TRUTH.steps[:2]), tape(), TOLERANCE)


@pytest.mark.parametrize(("error_m", "fails"), [(0.033, True), (-0.033, True), (0.02, False)])
def test_a_wrong_width_fails_and_is_printed(tape, capsys, error_m, fails):
    steps = [replace(s, step_width_m=s.step_width_m and s.step_width_m + error_m) for s in TRUTH.steps]
    check = validate(replace(EXACT, steps=tuple(steps)), tape(), TOLERANCE)
    assert check.failures == ["step width is off by 3.3 cm on average (allowed: 3 cm)"] * fails
    print_tape_check(check)
    assert f"bias {100 * error_m:+.1f} cm" in " ".join(capsys.readouterr().out.split("Step width")[1].split())
