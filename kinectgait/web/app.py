"""The Flask application: its pages, its templates, and how a failure reaches the user."""

import os
import re
import sqlite3
import traceback
from datetime import date, datetime
from typing import Any

from flask import Flask, g, jsonify, render_template, request
from flask.typing import ResponseReturnValue
from jinja2 import ChoiceLoader, PackageLoader, StrictUndefined
from werkzeug.exceptions import HTTPException

from kinectgait.clinic.report.wording import level_cell
from kinectgait.clinic.rules.catalogue import MEASURES, TEST_LABELS
from kinectgait.core.errors import DEBUG_VARIABLE, KinectGaitError, explain
from kinectgait.core.version import __version__
from kinectgait.report.page import TEMPLATES, number
from kinectgait.web.clinic import Clinic
from kinectgait.web.context import clinic, close_records, local_path
from kinectgait.web.guard import gate
from kinectgait.web.guard.access import TooManyTriesError
from kinectgait.web.pages import capture, manage, patients, results, visit, walks
from kinectgait.web.wording import for_browser

MAX_FORM_BYTES = 100_000
TITLES = {
    401: "Open the link first",
    403: "Not allowed",
    404: "Not found",
    413: "Too large",
    421: "Wrong address",
    423: "Locked",
    429: "Please wait",
}
NO_ENTRY = (
    "On the computer, use the link that kinectgait printed when it started: it is new each time. "
    "On a tablet, scan the code that the computer shows under Settings."
)


def create_app(served: Clinic) -> Flask:
    app = Flask("kinectgait.web")
    app.extensions["clinic"] = served
    app.config["MAX_CONTENT_LENGTH"] = MAX_FORM_BYTES
    app.jinja_options = {
        "loader": ChoiceLoader([PackageLoader("kinectgait.web"), TEMPLATES]),
        "undefined": StrictUndefined,
        "trim_blocks": True,
        "lstrip_blocks": True,
    }
    app.jinja_env.filters |= {"number": number, "day": _day, "level": level_cell, "for_browser": for_browser}
    app.jinja_env.globals |= {"MEASURES": MEASURES, "TEST_LABELS": TEST_LABELS, "version": __version__}
    app.context_processor(_shared_values)
    app.teardown_request(close_records)
    app.register_error_handler(Exception, _failed)
    for module in (gate, patients, visit, capture, results, walks, manage):
        app.register_blueprint(module.pages)
    return app


def _shared_values() -> dict[str, Any]:
    session = g.get("session")
    inside = session is not None and not clinic().access.is_locked(session)
    messages = [session.messages.pop(0) for _ in list(session.messages)] if inside else []
    return {"clinic": clinic(), "me": session, "inside": inside, "messages": messages}


def _day(value: str | date) -> str:
    """Written so that no country reads it as another day. A year alone stays as it is."""
    if re.fullmatch(r"\d{4}", str(value)):
        return str(value)
    day = datetime.fromisoformat(str(value))
    return f"{day.day} {day:%b %Y}"


def _failed(error: Exception) -> ResponseReturnValue:
    if isinstance(error, HTTPException):
        code, text = error.code or 500, NO_ENTRY if error.code == 401 else error.description or ""
    elif isinstance(error, KinectGaitError):
        code, text = 429 if isinstance(error, TooManyTriesError) else 409, str(error)
    elif isinstance(error, sqlite3.Error):
        code, text = (
            503,
            f"The records cannot be used: {error}. Check the disk. Steps saved earlier are safe.",
        )
    else:
        code, text = 500, explain(error)
        if os.environ.get(DEBUG_VARIABLE):
            traceback.print_exception(error)
    if request.accept_mimetypes.best == "application/json":
        return jsonify(error=for_browser(text)), code
    if code == 423:
        back = local_path(request.full_path.rstrip("?") if request.method == "GET" else None)
        return render_template("locked.html", back=back, wrong=False), code
    return render_template("failed.html", title=TITLES.get(code, "That did not work"), text=text), code
