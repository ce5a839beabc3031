"""Starting, following and ending the job of one test: the camera, or a file."""

import re
import shutil
from base64 import b64encode
from dataclasses import asdict, replace
from pathlib import Path
from time import monotonic

from flask import Blueprint, abort, jsonify, request, url_for
from flask.typing import ResponseReturnValue

from kinectgait.analysis.options import Options
from kinectgait.clinic.records.pictures import remove
from kinectgait.clinic.records.visits import check_open
from kinectgait.clinic.rules.catalogue import VISIT_TESTS, VisitTest
from kinectgait.core.errors import printable
from kinectgait.web.context import clinic, patient, records, session, visit_of
from kinectgait.web.filing import Filing
from kinectgait.web.shelf import FOOTAGE
from kinectgait.web.wording import for_browser
from kinectgait.web.work.camera import film
from kinectgait.web.work.files import measure_file
from kinectgait.web.work.jobs import OVER, Slot, Task
from kinectgait.web.work.simulated_camera import film_simulated

pages = Blueprint(
    "capture", __name__, url_prefix=f"/capture/<person_id>/<int:number>/<any({', '.join(VISIT_TESTS)}):test>"
)

SPARE_BYTES = 500_000_000  # of the disk, left for the records


@pages.get("")
def status(person_id: str, number: int, test: VisitTest) -> ResponseReturnValue:
    slot = Slot(person_id, number, test)
    job = clinic().jobs.get(slot)
    if job is None:
        return jsonify(phase="idle")
    job.watched_s, now = monotonic(), job.status
    if now.phase == "recording":  # the nurse is with the patient, and not at the screen
        clinic().access.touch(session())
    if now.phase in OVER and "peek" not in request.args:
        clinic().jobs.forget(slot, job)
    return jsonify(
        asdict(now) | {"text": for_browser(now.text), "jpeg": now.jpeg and b64encode(now.jpeg).decode()}
    )


@pages.post("/camera")
def camera(person_id: str, number: int, test: VisitTest) -> ResponseReturnValue:
    served, slot = clinic(), Slot(person_id, number, test)
    options, filing = options_for(slot), filing_for(slot)
    served.camera_fault = None

    def note_fault(reason: str) -> None:
        served.camera_fault = reason

    task = Task(film, (served.camera, options), filing.folder, filing.save, filing.fail, True, note_fault)
    served.jobs.start(slot, task if served.camera else replace(task, work=film_simulated, arguments=(test,)))
    return jsonify({})


@pages.post("/<any(start, stop, cancel):command>")
def command(person_id: str, number: int, test: VisitTest, command: str) -> ResponseReturnValue:
    slot = Slot(person_id, number, test)
    if command == "cancel":
        clinic().jobs.cancel(lambda other: other == slot)
    elif job := clinic().jobs.get(slot):
        job.send(command)
    return jsonify({})


@pages.put("/file")
def upload(person_id: str, number: int, test: VisitTest) -> ResponseReturnValue:
    """The body is the file itself, which goes to the disk as it comes."""
    served, slot, size = clinic(), Slot(person_id, number, test), request.content_length
    if size is None:
        abort(411, "The upload did not say how large it is.")
    if size > served.max_upload_bytes:
        abort(413, f"The file is over {served.max_upload_bytes / 1e9:g} GB. Trim it to the test.")
    if size > shutil.disk_usage(served.folder).free - SPARE_BYTES:
        abort(413, "The computer's disk has no room for this file. Make room, and try again.")
    request.max_content_length = served.max_upload_bytes
    options = replace(options_for(slot), rate_hz=_number("rate_hz"), fov_deg=_number("fov_deg"))
    name = printable(request.args.get("name", "the file"))[-120:]
    ending = re.search(r"(\.[A-Za-z0-9]{1,8}){0,2}\Z", name)
    filing = filing_for(slot)
    path = filing.folder / f"{FOOTAGE}{ending[0] if ending else ''}"
    try:
        _receive(path, size)
    except BaseException:
        remove(filing.folder)
        raise
    served.jobs.start(
        slot, Task(measure_file, (path, name, options), filing.folder, filing.save, filing.fail)
    )
    return jsonify({})


def options_for(slot: Slot) -> Options:
    return replace(clinic().options, height_m=patient(slot.person_id).subject.height_m)


def filing_for(slot: Slot) -> Filing:
    person = patient(slot.person_id)
    visit = visit_of(person, slot.number) if slot.number else None
    if visit:
        check_open(records(), visit)
    return Filing(
        clinic=clinic(),
        slot=slot,
        visit=visit,
        folder=clinic().shelf.incoming(),
        actor=session().actor,
        assessor=(visit.answers.assessor if visit else None) or session().name,
        seen=request.args.get("seen", ""),
        add=bool(request.args.get("add")),
        test_page=url_for("visit.test", **asdict(slot)) if visit else None,
    )


def _receive(path: Path, size: int) -> None:
    with path.open("wb") as file:
        shutil.copyfileobj(request.stream, file, 1 << 20)
        if file.tell() < size:
            abort(400, "The upload was cut short. Try again.")


def _number(name: str) -> float | None:
    text = request.args.get(name, "").strip().replace(",", ".")
    try:
        return float(text) if text else None
    except ValueError:
        abort(422, f"{text} is not a number. Correct it under “About the file”.")
