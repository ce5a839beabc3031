"""What every request passes before a page sees it, and the pages of the way in."""

from urllib.parse import urlsplit

from flask import Blueprint, abort, g, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug import Response

from kinectgait.clinic.records.audit import log
from kinectgait.clinic.rules.subject import parse_text
from kinectgait.web.context import clinic, local_path, records, session

pages = Blueprint("gate", __name__)

LOOPBACK = ("127.0.0.1", "::1")
OPEN_TO_ALL = ("static", "gate.pairing")
UNATTENDED = (
    "gate.awake",
    "capture.status",
)  # a page asks for these by itself, so they keep nothing unlocked
TABLET_COOKIE_S = 400 * 86400  # the longest that browsers allow
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data: blob:; "
    "style-src 'self' 'unsafe-inline'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


@pages.before_app_request
def admit() -> ResponseReturnValue | None:
    _check_host()
    _check_origin()
    access = clinic().access
    g.session = access.session(request.cookies.get(_cookie_name()))
    if request.path == "/" and "key" in request.args:
        return _enter(request.args["key"])
    if request.endpoint in OPEN_TO_ALL:
        return None
    if g.session is None:
        abort(401)
    if access.is_locked(g.session) and request.endpoint != "gate.unlock":
        abort(423)
    if request.endpoint not in UNATTENDED:
        access.touch(g.session)
    return None


@pages.after_app_request
def shield(response: Response) -> Response:
    response.headers.update(HEADERS)
    return response


@pages.route("/awake", methods=["GET", "POST"])
def awake() -> ResponseReturnValue:
    """A page asks whether it must lock, or says that someone is using it."""
    if request.method == "POST":
        clinic().access.touch(session())
    return jsonify({})


@pages.post("/lock")
def lock() -> ResponseReturnValue:
    session().active_s = None
    return redirect("/", 303)


@pages.post("/unlock")
def unlock() -> ResponseReturnValue:
    back = local_path(request.form.get("next"))
    if not clinic().access.unlock(session(), request.form.get("code", "").strip(), _client()):
        return render_template("locked.html", back=back, wrong=True), 403
    session().name = _name("name") or session().name
    return redirect(back, 303)


@pages.route("/pair/<code>", methods=["GET", "POST"])
def pairing(code: str) -> ResponseReturnValue:
    """Only the form uses the code up, since a phone's camera may open a link just to preview it."""
    access = clinic().access
    if request.method == "GET" and access.may_pair(code, _client()):
        return render_template("pairing.html")
    token = access.pair(code, _name("device") or "tablet", _client()) if request.method == "POST" else None
    if token is None:
        abort(403, "This code has been used, or has run out. Show a new one on the computer, under Settings.")
    g.session = access.session(token)
    session().name = _name("name")
    log(records(), "Paired a tablet")
    return _with_cookie(token, TABLET_COOKIE_S)


def _enter(secret: str) -> Response:
    token = clinic().access.enter(secret, _client()) if _client() in LOOPBACK else None
    if token is None:
        abort(401)
    return _with_cookie(token)


def _with_cookie(token: str, age_s: int | None = None) -> Response:
    response = redirect(url_for("patients.everyone"), 303)
    response.set_cookie(_cookie_name(), token, age_s, secure=request.is_secure, httponly=True, samesite="Lax")
    return response


def _cookie_name() -> str:
    return f"kinectgait-{clinic().port}"  # browsers share cookies between the ports of one host


def _check_host() -> None:
    """A site can point its own name at this computer, and would then count as the same origin."""
    known = {f"{name}{port}" for name in clinic().hosts for port in ("", f":{clinic().port}")}
    if request.headers.get("Host", "").lower() not in known:
        abort(421, "kinectgait is not served under this name. Use the link that it printed.")


def _check_origin() -> None:
    """Another site's page may link to the way in, and do nothing else."""
    source = request.headers.get("Origin") or (request.referrer if request.method != "GET" else None)
    foreign = request.headers.get("Sec-Fetch-Site", "none") not in ("same-origin", "none")
    foreign |= source is not None and urlsplit(source)[:2] != (request.scheme, request.host)
    followed = request.method == "GET" and request.headers.get("Sec-Fetch-Dest") == "document"
    if foreign and not (followed and request.endpoint in ("patients.everyone", "gate.pairing")):
        abort(403, "This request came from another site, and was not carried out.")


def _client() -> str:
    return request.remote_addr or ""


def _name(field: str) -> str | None:
    try:
        return parse_text(request.form.get(field, ""))[:60] or None
    except ValueError:
        return None
