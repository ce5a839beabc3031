"""Finished visits: each one's result, two side by side, and the files to print or hand on."""

import json
from io import BytesIO

from flask import Blueprint, abort, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue
from werkzeug.utils import secure_filename

from kinectgait.clinic.records.audit import log
from kinectgait.clinic.records.export import visits_csv
from kinectgait.clinic.records.fhir import fhir_text
from kinectgait.clinic.records.recordings import filed_under, recordings_of
from kinectgait.clinic.records.subjects import Person, everyone
from kinectgait.clinic.records.visits import Visit, finished_visits
from kinectgait.clinic.report.comparison import comparison
from kinectgait.clinic.report.pages import visit_page
from kinectgait.clinic.report.pdf import visit_pdf
from kinectgait.clinic.report.sheet import sheet_of
from kinectgait.clinic.rules.left_out import leaving_out
from kinectgait.clinic.rules.scoring import walk_of
from kinectgait.clinic.rules.thresholds import read_thresholds
from kinectgait.clinic.visit.attempts import unpacked
from kinectgait.clinic.visit.corrections import outdated
from kinectgait.clinic.visit.files import document, history_of
from kinectgait.core.errors import NoWalkError
from kinectgait.report.footprints import Trail, whole_trails
from kinectgait.web.context import clinic, patient, records, visit_of

pages = Blueprint("results", __name__)


@pages.get("/patients/<person_id>/visits/<int:number>")
def visit(person_id: str, number: int) -> ResponseReturnValue:
    person = patient(person_id)
    shown = visit_of(person, number)
    if not shown.reports:
        return redirect(url_for("visit.questions", person_id=person_id, number=number), 303)
    report = _report(shown)
    return render_template(
        "result.html",
        person=person,
        visit=shown,
        report=report,
        outdated=number in outdated(records(), person, [shown]),
        sheet=sheet_of(person.subject, shown, report),
        recordings=[one for one in filed_under(records(), person_id) if one.visit_number == number],
    )


@pages.get("/patients/<person_id>/visits/<int:number>/screening.<any(html, pdf, json):kind>")
def sheet(person_id: str, number: int, kind: str) -> ResponseReturnValue:
    person = patient(person_id)
    shown = _finished(person, number)
    report, name = _report(shown), f"screening-{person.subject.code}-visit-{number}.{kind}"
    log(records(), f"Visit {number}: exported as {kind.upper()}", person_id)
    if kind == "json":
        return download(json.dumps(document(person.subject, shown, report), indent=2).encode(), name)
    drawn = sheet_of(person.subject, shown, report, outdated=number in outdated(records(), person, [shown]))
    return visit_page(drawn) if kind == "html" else download(visit_pdf(drawn), name, inline=True)


@pages.get("/patients/<person_id>/history.html")
def history(person_id: str) -> ResponseReturnValue:
    person = patient(person_id)
    if not finished_visits(records(), person):
        abort(404, "This patient has no finished visit yet.")
    log(records(), "Opened the history to print", person_id)
    return history_of(records(), person)


@pages.get("/patients/<person_id>/compare")
def compare(person_id: str) -> ResponseReturnValue:
    person = patient(person_id)
    visits = finished_visits(records(), person)
    if len(visits) < 2:
        abort(404, "A comparison needs two finished visits.")
    numbers = (
        request.args.get(name, usual.number, int) for name, usual in zip("ab", visits[-2:], strict=True)
    )
    pair = sorted((_finished(person, number) for number in numbers), key=lambda one: (one.date, one.number))
    return render_template(
        "compare.html",
        person=person,
        visits=visits,
        pair=pair,
        grids=comparison(pair[0].current, pair[1].current, read_thresholds(clinic().folder)),
        trails=[_trails(one) for one in pair],
    )


@pages.post("/export.<any(csv, json):kind>")
@pages.post("/patients/<person_id>/export.<any(csv, json):kind>")
def export(kind: str, person_id: str | None = None) -> ResponseReturnValue:
    people = [patient(person_id)] if person_id else everyone(records())
    histories = [(person, finished_visits(records(), person)) for person in people]
    log(
        records(),
        f"Exported {'' if person_id else 'everyone '}as {'CSV' if kind == 'csv' else 'FHIR'}",
        person_id,
    )
    # Excel reads accents rightly only after a byte-order mark.
    content = visits_csv(histories).encode("utf-8-sig") if kind == "csv" else fhir_text(histories).encode()
    return download(content, f"screenings{f'-{people[0].subject.code}' if person_id else ''}.{kind}")


def download(content: bytes, name: str, *, inline: bool = False) -> ResponseReturnValue:
    return send_file(BytesIO(content), as_attachment=not inline, download_name=secure_filename(name))


def _finished(person: Person, number: int) -> Visit:
    found = visit_of(person, number)
    return found if found.reports else abort(404, "This visit is not finished yet.")


def _report(shown: Visit) -> int:
    """The latest correction, unless what was reported at the time is asked for."""
    return len(shown.reports) - 1 if shown.corrected_on and "original" not in request.args else 0


def _trails(shown: Visit) -> list[Trail]:
    try:
        first = [one for one in recordings_of(records(), shown.id, "walk") if not one.about.wrong_person][:1]
        walks = [leaving_out(walk_of(unpacked(one).take), one.about.left_out) for one in first]
    except NoWalkError:
        return []
    return [trail for walk in walks for trail in whole_trails(walk)][:2]
