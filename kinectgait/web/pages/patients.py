"""The list of patients, and each patient's own page."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from typing import Any, cast, get_args

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from kinectgait.clinic.records import audit, subjects
from kinectgait.clinic.records.overview import Group, Order, Search, group_sizes, overview, standing_of
from kinectgait.clinic.records.recordings import filed_under
from kinectgait.clinic.records.subjects import Person
from kinectgait.clinic.records.visits import visits_of
from kinectgait.clinic.report.history import changes_grid
from kinectgait.clinic.report.history_plot import history_plot
from kinectgait.clinic.rules import subject as details
from kinectgait.clinic.rules.subject import Subject, code_key
from kinectgait.clinic.rules.thresholds import read_thresholds
from kinectgait.clinic.visit import corrections
from kinectgait.core.errors import InputError
from kinectgait.web.context import clinic, local_path, patient, records, tell, tell_failures

pages = Blueprint("patients", __name__)

PAGE_ROWS = 50
DAYS_PER_MONTH = 365.25 / 12
FIELDS: dict[str, Callable[[str], Any]] = {
    "code": details.parse_code,
    "name": details.parse_text,
    "born": details.parse_born,
    "sex": details.parse_sex,
    "height_m": details.parse_height,
    "note": details.parse_text,
}


@pages.get("/")
def everyone() -> ResponseReturnValue:
    asked = request.args
    group = cast(Group, asked["show"] if asked.get("show") in get_args(Group) else "all")
    order = cast(Order, asked["by"] if asked.get("by") in get_args(Order) else "level")
    search = Search(asked.get("q", "")[:200], _due_before())
    sizes = group_sizes(records(), search)
    last_page = max(-(-sizes[group] // PAGE_ROWS), 1)
    page = min(max(asked.get("page", 1, int), 1), last_page)
    return render_template(
        "patients.html",
        standings=overview(records(), order, search, group, PAGE_ROWS, (page - 1) * PAGE_ROWS),
        search=search,
        sizes=sizes,
        group=group,
        order=order,
        page=page,
        last_page=last_page,
        today=date.today(),
    )


@pages.get("/patients/<person_id>")
def one(person_id: str) -> ResponseReturnValue:
    person = patient(person_id)
    visits, thresholds = visits_of(records(), person), read_thresholds(clinic().folder)
    finished = [visit for visit in visits if visit.reports]
    results = [visit.current for visit in finished]
    unfinished = next((visit for visit in visits if not visit.reports), None)
    tell_failures(person)
    return render_template(
        "patient.html",
        person=person,
        age=person.subject.age_on(date.today()),
        finished=finished,
        unfinished=unfinished,
        needs_attention=standing_of(records(), person).needs_attention,
        outdated=corrections.outdated(records(), person, finished)
        or corrections.has_outdated_walk(records(), person),
        due=not finished or finished[-1].date <= _due_before(),
        plot=history_plot(results, thresholds) if len(results) > 1 else None,
        changes=changes_grid(results, thresholds) if len(results) > 1 else None,
        recordings=filed_under(records(), person.id),
        running=clinic().jobs.running(person.id),
        activity=audit.entries(records(), person.id, 30),
    )


@pages.post("/patients/<person_id>/recompute")
def recompute(person_id: str) -> ResponseReturnValue:
    corrections.follow_details(records(), patient(person_id))
    tell("The results have been worked out again. What was reported at the time is kept.")
    return redirect(url_for(".one", person_id=person_id), 303)


@pages.route("/patients/new", methods=["GET", "POST"])
@pages.route("/patients/<person_id>/edit", methods=["GET", "POST"])
def edit(person_id: str | None = None) -> ResponseReturnValue:
    person = patient(person_id) if person_id else None
    saved = _as_typed(person.subject) if person else dict.fromkeys(FIELDS, "")
    typed = {name: request.form.get(name, value) for name, value in saved.items()}
    before = {name: request.form.get(f"was_{name}", value) for name, value in saved.items()}
    problems: dict[str, str] = {}
    similar: list[str] = []
    if request.method == "POST":
        # Only what this form changed is saved, so that it undoes nothing that another window did.
        values = _parsed({k: text for k, text in typed.items() if not person or text != before[k]}, problems)
        if not (person or problems or request.form.get("another") == typed["code"]):
            alike = subjects.look_alikes(records(), values["code"])
            similar = [code for code in alike if code_key(code) != code_key(values["code"])]
        if not (problems or similar):
            try:
                person = _saved(person, values)
                back = request.args.get("next")
                return redirect(local_path(back) if back else url_for(".one", person_id=person.id), 303)
            except InputError as error:
                problems["code"] = str(error)
    shown = {"person": person, "typed": typed, "before": before, "problems": problems, "similar": similar}
    return render_template("patient_form.html", **shown), 422 if problems or similar else 200


@pages.route("/patients/<person_id>/delete", methods=["GET", "POST"])
def delete(person_id: str) -> ResponseReturnValue:
    person, sent = patient(person_id), request.method == "POST"
    if sent and code_key(request.form.get("code", "")) == code_key(person.subject.code):
        clinic().jobs.cancel(lambda slot: slot.person_id == person.id)
        subjects.delete_person(records(), person)
        tell("The patient has been deleted. Backups and exports are yours to delete.")
        return redirect(url_for(".everyone"), 303)
    visits = len(visits_of(records(), person))
    return render_template(
        "patient_delete.html", person=person, visits=visits, wrong=sent
    ), 422 if sent else 200


def _due_before() -> date:
    return date.today() - timedelta(round(DAYS_PER_MONTH * clinic().settings.now.due_months))


def _as_typed(subject: Subject) -> dict[str, str]:
    height = f"{100 * subject.height_m:g} cm" if subject.height_m else ""
    return {name: getattr(subject, name) or "" for name in FIELDS} | {"height_m": height}


def _parsed(typed: dict[str, str], problems: dict[str, str]) -> dict[str, Any]:
    values = {}
    for name, text in typed.items():
        try:
            values[name] = FIELDS[name](text) if text.strip() or name == "code" else None
        except ValueError as problem:
            problems[name] = f"This {problem}."
    return values


def _saved(person: Person | None, values: dict[str, Any]) -> Person:
    if person is None:
        return subjects.add_person(records(), Subject(**values, simulated=clinic().demo))
    with records().transaction():
        person = patient(person.id)
        person = replace(person, subject=replace(person.subject, **values))
        subjects.update_person(records(), person)
    if "height_m" in values and (fixed := corrections.unresizable(records(), person)):
        tell(fixed)
    return person
