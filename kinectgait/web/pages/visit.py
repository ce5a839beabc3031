"""A visit under way: the questions, each test, and a last look. Every step is saved as it is taken."""

from collections.abc import Callable
from datetime import date
from functools import partial

from flask import Blueprint, abort, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from kinectgait.clinic.records.recordings import Filed, filed_under
from kinectgait.clinic.records.subjects import Person
from kinectgait.clinic.records.visits import Visit
from kinectgait.clinic.report.findings import findings
from kinectgait.clinic.report.wording import headline, tone_of
from kinectgait.clinic.rules.attention import to_repeat
from kinectgait.clinic.rules.catalogue import VISIT_TESTS, VisitTest
from kinectgait.clinic.rules.checks import run_checks
from kinectgait.clinic.rules.outcome import Outcome, doubts_about, typed_outcome, unable_outcome
from kinectgait.clinic.rules.scoring import WALKS
from kinectgait.clinic.rules.thresholds import read_thresholds
from kinectgait.clinic.visit import corrections, finish, remeasure, steps, typed
from kinectgait.clinic.visit.attempts import Attempt
from kinectgait.clinic.visit.questions import QUESTIONS, applying, parse_answer
from kinectgait.clinic.visit.script import SCRIPTS
from kinectgait.web.context import (
    clinic,
    local_path,
    patient,
    records,
    session,
    tell,
    tell_failures,
    visit_of,
)
from kinectgait.web.work.jobs import Slot

pages = Blueprint("visit", __name__, url_prefix="/patients/<person_id>/visits")

NOTES = ("note", "assessor")  # saved like answers, but never asked of the patient
TEST = f"<any({', '.join(VISIT_TESTS)}):test>"


@pages.post("")
def begin(person_id: str) -> ResponseReturnValue:
    visit = steps.begin(records(), patient(person_id))
    if session().name and "assessor" not in visit.asked:
        steps.answer(records(), visit, "assessor", session().name)
    return redirect(_resumed(visit), 303)


@pages.get("/<int:number>/questions")
def questions(person_id: str, number: int) -> ResponseReturnValue:
    person, visit = _open(person_id, number)
    return _page("questions.html", person, visit, questions=QUESTIONS, shown=_shown_questions(visit))


@pages.post("/<int:number>/answers")
def answer(person_id: str, number: int) -> ResponseReturnValue:
    """One answer. A question mark means that it is not known."""
    visit = visit_of(patient(person_id), number)
    key, text = request.form["question"], request.form["answer"]
    if key not in (*QUESTIONS, *NOTES):
        abort(400, "There is no such question.")
    try:
        value = None if text == "?" else parse_answer(key, text)
    except ValueError as problem:
        abort(422, f"That {problem}.")
    visit = steps.answer(records(), visit, key, value)
    if key == "assessor" and value:
        session().name = str(value)[:60]
    if "next" in request.form:
        return redirect(local_path(request.form["next"]), 303)
    return jsonify(shown=_shown_questions(visit), asked=sorted(visit.asked))


@pages.get(f"/<int:number>/{TEST}")
def test(person_id: str, number: int, test: VisitTest) -> ResponseReturnValue:
    return _test_page(*_open(person_id, number), test)


@pages.post(f"/<int:number>/{TEST}")
def record(person_id: str, number: int, test: VisitTest) -> ResponseReturnValue:
    """A result that needs no recording: from the stopwatch, unable, or skipped."""
    person = patient(person_id)
    visit, action = visit_of(person, number), request.form["action"]
    if action == "typed":
        problems: dict[str, str] = {}
        values = _typed_values(test, problems)
        doubts = [] if request.form.get("confirmed") == repr(values) else doubts_about(values)
        if problems or doubts:
            return _test_page(
                person, visit, test, problems=problems, doubts=doubts, doubted=repr(values)
            ), 422
        outcome = typed_outcome(test, values, confirmed=True)
    elif action in ("unable", "skip"):
        outcome = unable_outcome(test) if action == "unable" else Outcome(test, "skipped")
    else:
        abort(400, "There is no such action.")
    here = url_for(".test", person_id=person_id, number=number, test=test)
    try:
        steps.keep(records(), visit, Attempt(outcome), request.form.get("seen", ""))
    except steps.OvertakenError as refusal:
        tell(f"{refusal} To replace it, enter yours again.")
        return redirect(here, 303)
    clinic().jobs.cancel(lambda slot: slot == Slot(person_id, number, test))
    return redirect(here if action == "typed" else _after(visit, test), 303)


@pages.get("/<int:number>/finish")
def check(person_id: str, number: int) -> ResponseReturnValue:
    person, visit = _open(person_id, number)
    result = finish.assessed(records(), person, visit, visit.outcomes)
    shown = {
        "result": result,
        "headline": headline(result),
        "tone": tone_of(result),
        "tests": findings(result),
    }
    return _page(
        "finish.html", person, visit, busy=_busy_tests(visit), seen=steps.whole_stamp(visit), **shown
    )


@pages.post("/<int:number>/finish")
def end(person_id: str, number: int) -> ResponseReturnValue:
    person, visit = _open(person_id, number)
    if _busy_tests(visit):
        return redirect(request.path, 303)
    if request.form.get("seen", now := steps.whole_stamp(visit)) != now:
        tell("The visit has changed since this page was shown. Check it again, and then finish.")
        return redirect(request.path, 303)
    finish.finish(records(), person, visit)
    clinic().shelf.release(filed.id for filed in _recordings(visit))
    return redirect(url_for("results.visit", person_id=person_id, number=number), 303)


@pages.post("/<int:number>/delete")
def delete(person_id: str, number: int) -> ResponseReturnValue:
    person = patient(person_id)
    clinic().jobs.cancel(lambda slot: (slot.person_id, slot.number) == (person_id, number))
    corrections.delete_visit(records(), person, visit_of(person, number))
    tell(f"Visit {number} has been deleted.")
    return redirect(url_for("patients.one", person_id=person_id), 303)


def _open(person_id: str, number: int) -> tuple[Person, Visit]:
    """A finished visit leads to its result instead."""
    person = patient(person_id)
    visit = visit_of(person, number)
    if visit.reports:
        abort(redirect(url_for("results.visit", person_id=person_id, number=number), 303))
    return person, remeasure.at_todays_height(records(), person, visit)


def _resumed(visit: Visit) -> str:
    key = steps.next_question(visit)
    # Answers of another day may no longer hold, so they are shown again.
    if (key and QUESTIONS[key].kind != "text") or visit.date != date.today():
        return url_for("visit.questions", person_id=visit.subject_id, number=visit.number)
    return _url(visit, steps.resume_at(visit))


def _after(visit: Visit, test: VisitTest) -> str:
    later = VISIT_TESTS[VISIT_TESTS.index(test) + 1 :]
    return _url(visit, next((one for one in later if one not in visit.outcomes), None))


def _url(visit: Visit, test: VisitTest | None) -> str:
    if test is None:
        return url_for("visit.check", person_id=visit.subject_id, number=visit.number)
    return url_for("visit.test", person_id=visit.subject_id, number=visit.number, test=test)


def _shown_questions(visit: Visit) -> list[str]:
    """Also any that no longer applies but has an answer, since that answer counts."""
    answers = visit.answers
    # The severity questions wait for the key ones, so that the page does not open with all of them.
    early = not answers.any_concern and not {"falls", "unsteady", "worried"} <= visit.asked
    asked = [key for key in applying(answers) if not (early and key in ("injury", "long_lie", "frail"))]
    return [key for key in QUESTIONS if key in asked or getattr(answers, key) is not None]


def _recordings(visit: Visit) -> list[Filed]:
    return [one for one in filed_under(records(), visit.subject_id) if one.visit_number == visit.number]


def _busy_tests(visit: Visit) -> list[VisitTest]:
    return [slot.test for slot in clinic().jobs.running(visit.subject_id) if slot.number == visit.number]


def _page(template: str, person: Person, visit: Visit, **values: object) -> str:
    key = steps.next_question(visit)
    tell_failures(person)
    return render_template(
        template,
        person=person,
        visit=visit,
        answered=key is None or QUESTIONS[key].kind == "text",
        stale=visit.date != date.today(),
        aid=steps.offered_aid(visit),
        first_test=_url(visit, steps.next_test(visit)),
        **values,
    )


def _test_page(person: Person, visit: Visit, test: VisitTest, **form: object) -> str:
    saved, thresholds = visit.outcomes.get(test), read_thresholds(clinic().folder)
    subject = person.subject
    return _page(
        "test.html",
        person,
        visit,
        test=test,
        script=SCRIPTS[test],
        saved=saved,
        seen=request.form.get("seen", steps.stamp(visit, test)),
        may_add=steps.may_add(saved),
        checks=run_checks({test: saved}, thresholds, subject.age_on(visit.date), subject.sex)
        if saved
        else (),
        repeat=list(to_repeat(saved, visit.answers, thresholds)) if saved else [],
        recordings=[filed for filed in _recordings(visit) if filed.test == test],
        busy=test in _busy_tests(visit),
        keys=typed.typed_keys(test),
        is_walk=test in WALKS,
        onward=_after(visit, test),
        **{"problems": {}, "doubts": [], "doubted": ""} | form,
    )


def _typed_values(test: VisitTest, problems: dict[str, str]) -> dict[str, float]:
    def read(name: str, parse: Callable[[str], float]) -> float | None:
        try:
            return parse(request.form.get(name, "").strip())
        except ValueError as problem:
            problems[name] = f"This {problem}."
            return None

    keys = typed.typed_keys(test)
    values: dict[str, float] = {}
    if test in WALKS:
        distance_m = read("distance_m", typed.parse_distance_m)
        speed_m_s = (
            read("time_s", partial(typed.parse_speed_m_s, keys[0], distance_m)) if distance_m else None
        )
        return {keys[0]: speed_m_s} if speed_m_s else {}
    for key in keys:
        if (
            request.form.get(key, "").strip()
            and (value := read(key, partial(typed.parse_value, key))) is not None
        ):
            if any(typed.ends_the_test(*earlier) for earlier in values.items()):
                problems[key] = (
                    "The test stops at the first stance that is not held for 10 s. Leave this empty."
                )
            values[key] = value
    if not (values or problems):
        problems[keys[0]] = "Enter a result first."
    return values
