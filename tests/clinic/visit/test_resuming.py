"""Where an interrupted visit goes on, in the browser and the terminal alike."""

from types import SimpleNamespace

from kinectgait.clinic.rules.catalogue import VISIT_TESTS
from kinectgait.clinic.rules.outcome import Outcome
from kinectgait.clinic.visit.steps import resume_at


def test_failed_and_untried_tests_come_in_the_visits_order_and_none_twice_running():
    first, second, third, *_ = VISIT_TESTS
    visit = SimpleNamespace(outcomes={first: Outcome(first, "unable"), second: Outcome(second, "incomplete")})
    assert (resume_at(visit), resume_at(visit, just_tried=[second])) == (second, third)
    visit.outcomes = {test: Outcome(test, "unable") for test in VISIT_TESTS}
    assert resume_at(visit) is None
