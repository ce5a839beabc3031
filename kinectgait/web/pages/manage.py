"""Running the clinic: its settings, tablets, backup and audit trail."""

from dataclasses import replace
from io import BytesIO

import segno
from flask import Blueprint, abort, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from kinectgait.clinic.records import audit
from kinectgait.clinic.records.backup import back_up
from kinectgait.clinic.records.pictures import remove
from kinectgait.clinic.rules.subject import parse_text
from kinectgait.web.context import clinic, records, session, tell
from kinectgait.web.guard.access import hashed_pin

pages = Blueprint("manage", __name__)

IDLE_MINUTES = (2, 5, 15, 30, 60)
DUE_MONTHS = (3, 6, 12, 24)
MIN_PIN = 6
PAGE_ROWS = 100
ANY_DEVICE = ("manage.settings", "manage.name", "manage.activity")


@pages.before_request
def only_on_the_computer() -> None:
    if session().tablet and request.endpoint not in ANY_DEVICE:
        abort(403, "This can be done only on the computer that runs kinectgait.")


@pages.get("/settings")
def settings() -> ResponseReturnValue:
    choices = {"idle_choices": IDLE_MINUTES, "due_choices": DUE_MONTHS, "min_pin": MIN_PIN}
    return render_template(
        "settings.html", now=clinic().settings.now, kept=clinic().shelf.kept_count(), **choices
    )


@pages.post("/settings/name")
def name() -> ResponseReturnValue:
    try:
        session().name = parse_text(request.form.get("name", ""))[:60] or None
    except ValueError as problem:
        abort(422, f"The name {problem}.")
    return _back("Your name is saved for this browser.")


@pages.post("/settings")
def choose() -> ResponseReturnValue:
    idle, due = request.form.get("idle_minutes", 0, int), request.form.get("due_months", 0, int)
    keep = "keep_pictures" in request.form
    if idle not in IDLE_MINUTES or due not in DUE_MONTHS:
        abort(422, "Choose from the lists.")
    clinic().settings.change(lambda now: replace(now, keep_pictures=keep, idle_minutes=idle, due_months=due))
    kept = "kept" if keep else "not kept"
    audit.log(
        records(), f"Changed the settings: pictures {kept}, lock after {idle} min, due after {due} months"
    )
    return _back("The settings are saved.")


@pages.post("/settings/pin")
def pin() -> ResponseReturnValue:
    chosen = request.form.get("pin", "").strip()
    if len(chosen) < MIN_PIN or chosen != request.form.get("again", "").strip():
        return _back(f"The PIN was not changed. Type the same {MIN_PIN} or more characters twice.")
    clinic().settings.change(lambda now: replace(now, pin_hash=hashed_pin(chosen)))
    audit.log(records(), "Set the PIN")
    return _back("The PIN is set.")


@pages.post("/settings/pictures/delete")
def delete_pictures() -> ResponseReturnValue:
    clinic().shelf.delete_kept()
    audit.log(records(), "Deleted all kept pictures")
    return _back("The kept pictures have been deleted.")


@pages.post("/tablets")
def offer_pairing() -> ResponseReturnValue:
    served = clinic()
    if not served.lan:
        abort(409, "Tablets need the network. Stop kinectgait, and start it with: kinectgait serve --lan")
    address = request.form.get("address") if request.form.get("address") in served.lan else served.lan[0]
    link = f"https://{address}:{served.port}{url_for('gate.pairing', code=served.access.offer_pairing())}"
    return render_template(
        "pair.html", link=link, address=address, code=segno.make(link).svg_data_uri(scale=8)
    )


@pages.post("/tablets/<tablet_id>/unpair")
def unpair(tablet_id: str) -> ResponseReturnValue:
    for tablet in clinic().settings.now.tablets:
        if tablet.id == tablet_id:
            clinic().access.unpair(tablet)
            audit.log(records(), f"Unpaired {tablet.name}")
    return _back("The tablet can no longer open the records.")


@pages.post("/backup")
def backup() -> ResponseReturnValue:
    folder = clinic().shelf.incoming()
    try:
        path = back_up(records(), folder)
        return send_file(BytesIO(path.read_bytes()), "application/vnd.sqlite3", True, path.name)
    finally:
        remove(folder)


@pages.get("/activity")
def activity() -> ResponseReturnValue:
    page = min(max(request.args.get("page", 1, int), 1), 10**6)
    entries = audit.entries(records(), None, PAGE_ROWS + 1, (page - 1) * PAGE_ROWS)
    return render_template(
        "activity.html", entries=entries[:PAGE_ROWS], page=page, more=len(entries) > PAGE_ROWS
    )


def _back(message: str) -> ResponseReturnValue:
    tell(message)
    return redirect(url_for(".settings"), 303)
