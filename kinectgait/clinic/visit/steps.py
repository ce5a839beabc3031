"""The steps of a visit. The records alone say where one stands, so either front resumes it after a crash."""

import hashlib
from collections.abc import Collection
from datetime import date

from kinectgait.clinic.records import visits
from kinectgait.clinic.records.database import Records
from kinectgait.clinic.records.json_text import dumped
from kinectgait.clinic.records.recordings import recordings_of
from kinectgait.clinic.records.subjects import Person
from kinectgait.clinic.records.visits import Visit
from kinectgait.clinic.rules.answers import SEVERITY
from kinectgait.clinic.rules.catalogue import TEST_LABELS, VISIT_TESTS, VisitTest
from kinectgait.clinic.rules.outcome import Outcome, aid_seen
from kinectgait.clinic.rules.scoring import POOLED
from kinectgait.clinic.visit.attempts import Attempt, Taken, attempt_of, unpacked
from kinectgait.clinic.visit.questions import QUESTIONS, applying
from kinectgait.core.errors import InputError


class OvertakenError(InputError):
    """Another window saved the same test first."""


class NotKeptError(InputError):
    """A repeat gave no result, so the earlier one stands."""


def open_visits(records: Records, person: Person) -> list[Visit]:
    return [visit for visit in visits.visits_of(records, person) if not visit.reports]


def begin(records: Records, person: Person) -> Visit:
    """The person's unfinished visit if they have one, such as from another window; else a new one."""
    with records.transaction():
        unfinished = open_visits(records, person)
        return unfinished[0] if unfinished else visits.begin_visit(records, person, date.today())


def next_question(visit: Visit) -> str | None:
    return next((key for key in applying(visit.answers) if key not in visit.asked), None)


def next_test(visit: Visit) -> VisitTest | None:
    return next((test for test in VISIT_TESTS if test not in visit.outcomes), None)


def resume_at(visit: Visit, just_tried: Collection[VisitTest] = ()) -> VisitTest | None:
    """The first test that is yet to be done, or that failed and was not just tried."""
    done = [test for test, outcome in visit.outcomes.items() if not outcome.failed or test in just_tried]
    return next((test for test in VISIT_TESTS if test not in done), None)


def answer(records: Records, visit: Visit, key: str, value: object) -> Visit:
    """None is an answer that is not known. A yes about a fall goes when it turns out that there was none."""
    with records.transaction():
        visits.save_answer(records, visit, key, value)
        still = visits.reloaded(records, visit).answers.severity_questions
        visits.forget_answers(records, visit, (one for one in SEVERITY if one not in still))
        return visits.reloaded(records, visit)


def forget_answers(records: Records, visit: Visit) -> Visit:
    visits.forget_answers(records, visit, QUESTIONS)
    return visits.reloaded(records, visit)


def stamp(visit: Visit, test: VisitTest) -> str:
    """Tells one attempt at a test from any later one. Measuring the same recordings again is no new one."""
    saved = visit.outcomes.get(test)
    return _hashed("".join(visit.recording_ids[test]) or dumped(saved)) if saved else ""


def whole_stamp(visit: Visit) -> str:
    """Changes with every answer and result."""
    return _hashed("".join(sorted(map(dumped, (visit.answers, *visit.outcomes.values())))))


def _hashed(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def may_add(saved: Outcome | None) -> bool:
    """Whether more passes or stances can be pooled with those that are saved."""
    return saved is not None and saved.test in POOLED and saved.status == "measured"


def measured(records: Records, visit: Visit, test: VisitTest, new: Taken, *, add: bool = False) -> Attempt:
    """A new recording alone, or pooled with the saved ones."""
    earlier = recordings_of(records, visit.id, test) if add else []
    saved = [one for one in earlier if not one.about.wrong_person]
    if (digest := new.recording.about.digest) and digest in (one.about.digest for one in saved):
        raise NotKeptError("This recording has been added already, and would count double. Give another.")
    return attempt_of(test, [*map(unpacked, saved), new])


def keep(records: Records, visit: Visit, attempt: Attempt, seen: str | None = None) -> Visit:
    """Save an attempt over the one whose `stamp` the assessor had `seen`: by default, that in `visit`."""
    outcome, test = attempt.outcome, attempt.outcome.test
    seen = stamp(visit, test) if seen is None else seen
    with records.transaction():
        now = visits.reloaded(records, visit)
        saved = now.outcomes.get(test)
        if saved == outcome and not attempt.recordings:  # a double click
            return now
        if stamp(now, test) != seen and saved and not saved.failed:
            raise OvertakenError(
                f"{TEST_LABELS[test]} was saved in another window meanwhile, and that is kept."
            )
        if outcome.failed and saved and saved.has_finding:
            raise NotKeptError(f"No result. {outcome.missing} The earlier one is kept.")
        visits.save_outcome(records, visit, outcome, attempt.recordings)
        return visits.reloaded(records, visit)


def note_failure(records: Records, visit: Visit, test: VisitTest, reason: str) -> None:
    """So that a test whose recording gave nothing does not pass for one that was never tried."""
    with records.transaction():
        now = visits.reloaded(records, visit)
        saved = now.outcomes.get(test)
        if not (saved and (saved.has_finding or now.recording_ids[test])):
            visits.save_outcome(records, visit, Outcome(test, "incomplete", missing=reason))


def offered_aid(visit: Visit) -> str | None:
    """The walking aid that the camera saw, where the answers name none."""
    return None if visit.answers.uses_aid else aid_seen(visit.outcomes)
