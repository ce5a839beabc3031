"""A recording up close: its pictures, footprints and curves, its gait report, and corrections to it."""

import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

from flask import Blueprint, Response, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from kinectgait.clinic.records import recordings
from kinectgait.clinic.records.audit import log
from kinectgait.clinic.records.recordings import Filed
from kinectgait.clinic.records.subjects import Person
from kinectgait.clinic.records.visits import visit_holding
from kinectgait.clinic.rules.left_out import LeftOut, leaving_out
from kinectgait.clinic.rules.outcome import Outcome
from kinectgait.clinic.rules.scoring import WALKS, errors_of, walk_of
from kinectgait.clinic.rules.subject import parse_text
from kinectgait.clinic.visit import corrections, remeasure, steps
from kinectgait.clinic.visit.attempts import Taken, attempt_of, unpacked
from kinectgait.clinic.visit.files import gait_report
from kinectgait.clinic.visit.script import SCRIPTS
from kinectgait.clinic.visit.typed import typed_keys
from kinectgait.core.errors import InputError, NoWalkError
from kinectgait.core.skeleton import Skeleton
from kinectgait.gait.analyse import no_walk
from kinectgait.gait.walk import Walk
from kinectgait.report.footprints import whole_trails
from kinectgait.report.plots import sliding_charts, whole_window
from kinectgait.web.context import clinic, patient, records, session, tell
from kinectgait.web.pages.capture import filing_for, options_for
from kinectgait.web.side_view import side_view
from kinectgait.web.work import reel
from kinectgait.web.work.files import measure_file
from kinectgait.web.work.jobs import BUSY, Slot, Task

GONE = "This recording has been replaced or deleted."

pages = Blueprint("walks", __name__)


@pages.get("/patients/<person_id>/walk")
def new(person_id: str) -> ResponseReturnValue:
    return render_template("new_walk.html", person=patient(person_id), script=SCRIPTS["walk"])


@pages.get("/walks/<recording_id>")
def review(recording_id: str) -> ResponseReturnValue:
    person, filed = _filed(recording_id)
    shelf = clinic().shelf
    taken, original = _read(filed)
    walk, visit = leaving_out(original, filed.about.left_out), visit_holding(records(), person, filed)
    skeleton = taken.take if isinstance(taken.take, Skeleton) else None
    window = whole_window(walk)
    return render_template(
        "review.html",
        person=person,
        filed=filed,
        outdated=corrections.is_outdated(filed.about, person.subject),
        visit=visit,
        walk=walk,
        original=original,
        errors=errors_of(walk.summary, "speed_m_s"),
        window=window,
        reasons=[next((one for one in filed.about.left_out if one.is_of(step)), None) for step in walk.steps],
        may_leave_out=filed.test in WALKS and not filed.about.wrong_person,
        timed=None if filed.test in WALKS or filed.about.wrong_person else _timed(filed, taken),
        keys=typed_keys(filed.test),
        trails=whole_trails(walk),
        charts=sliding_charts(walk, window),
        figure=side_view(skeleton) if skeleton else None,
        has_reel=shelf.reel(filed.id) is not None,
        is_kept=shelf.is_kept(filed.id),
        may_choose=shelf.footage(filed.id) is not None and not (visit and visit.reports),
    )


@pages.get("/walks/<recording_id>/<any(index, pictures):part>")
def pictures(recording_id: str, part: str) -> ResponseReturnValue:
    _, filed = _filed(recording_id)
    path = clinic().shelf.reel(filed.id) or abort(404, "The pictures were not kept.")
    with zipfile.ZipFile(path) as packed:
        if part == "index":
            return Response(packed.read(reel.INDEX), mimetype="application/json")
        return Response(packed.read(reel.PICTURES), mimetype="application/octet-stream")


@pages.get("/walks/<recording_id>/report.html")
def report(recording_id: str) -> ResponseReturnValue:
    person, filed = _filed(recording_id)
    taken, original = _read(filed)
    if not original.steps or filed.test not in WALKS or filed.about.wrong_person:
        abort(404, "This recording is not of the patient's walk, so it has no gait report.")
    walk = original if "original" in request.args else leaving_out(original, filed.about.left_out)
    log(records(), "Opened a gait report", filed.subject_id)
    return gait_report(person.subject, taken, walk, filed.test)


@pages.post("/walks/<recording_id>/steps/<int:index>")
def leave_out(recording_id: str, index: int) -> ResponseReturnValue:
    """With a reason, leave the step out; without, count it again."""
    _, filed = _filed(recording_id)
    found = _read(filed)[1].steps[index : index + 1]
    if not found or filed.test not in WALKS:
        abort(404, "There is no such step.")
    step, restoring = found[0], "restore" in request.form
    try:
        reason = parse_text(request.form.get("reason", ""))
    except ValueError as problem:
        abort(422, f"The reason {problem}.")
    if not (reason or restoring):
        abort(422, "Give a reason for leaving the step out.")
    with records().transaction():
        person, filed = _filed(recording_id)
        others = tuple(one for one in filed.about.left_out if not one.is_of(step))
        own = (
            ()
            if restoring
            else (LeftOut(step.side, step.contact_s, reason, session().name or session().actor),)
        )
        corrections.leave_out(records(), person, filed, (*others, *own))
    return redirect(url_for(".review", recording_id=recording_id, _anchor=f"step-{index}"), 303)


@pages.post("/walks/<recording_id>/person")
def choose_person(recording_id: str) -> ResponseReturnValue:
    """Track the same footage again, following another person. The wrong one stops counting at once."""
    person, filed = _filed(recording_id)
    footage = clinic().shelf.footage(filed.id) or abort(404, "The footage is no longer held. Record again.")
    slot = Slot(filed.subject_id, filed.visit_number or 0, filed.test)
    if slot in clinic().jobs.running(slot.person_id):
        raise InputError(BUSY)
    options = replace(
        options_for(slot), person=request.form.get("person", 0, int), fov_deg=filed.about.fov_deg
    )
    filing = replace(filing_for(slot), instead_of=filed, add=True)
    arguments = (Path(shutil.copy(footage, filing.folder)), filed.about.name or "the recording", options)
    corrections.reject_person(records(), person, filed)
    if visit := visit_holding(records(), person, filed):
        filing = replace(filing, seen=steps.stamp(visit, filed.test))
    clinic().jobs.start(slot, Task(measure_file, arguments, filing.folder, filing.save, filing.fail))
    return redirect(filing.test_page or url_for(".new", person_id=filed.subject_id), 303)


@pages.post("/walks/<recording_id>/delete")
def delete(recording_id: str) -> ResponseReturnValue:
    person, filed = _filed(recording_id)
    corrections.discard(records(), person, filed)
    tell("The recording has been deleted.")
    if filed.visit_number:
        back = url_for("visit.test", person_id=filed.subject_id, number=filed.visit_number, test=filed.test)
        return redirect(back, 303)
    return redirect(url_for("patients.one", person_id=filed.subject_id), 303)


def _filed(recording_id: str) -> tuple[Person, Filed]:
    """The recording and its patient. In an open visit, it is first brought to the patient's height."""
    filed = recordings.find_filed(records(), recording_id) or abort(404, GONE)
    person = patient(filed.subject_id)
    if (visit := visit_holding(records(), person, filed)) and not visit.reports:
        remeasure.at_todays_height(records(), person, visit)
        filed = recordings.find_filed(records(), recording_id) or abort(404, GONE)
    return person, filed


def _timed(filed: Filed, taken: Taken) -> Outcome:
    try:
        return attempt_of(filed.test, [taken]).outcome
    except NoWalkError as error:
        return Outcome(filed.test, "incomplete", missing=str(error))


def _read(filed: Filed) -> tuple[Taken, Walk]:
    """The walk has no steps if the recording is of a test on the spot."""
    taken = unpacked(recordings.get_recording(records(), filed.id))
    if not isinstance(taken.take, Skeleton):
        return taken, taken.take
    try:
        return taken, walk_of(taken.take) if filed.test in (*WALKS, "tug") else no_walk(taken.take)
    except NoWalkError:
        return taken, no_walk(taken.take)
