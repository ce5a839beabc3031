"""Each guard of the records, against a server on loopback."""

import re
from dataclasses import replace
from urllib.parse import urlsplit

import pytest

from kinectgait.core.errors import InputError
from kinectgait.web.app import create_app
from kinectgait.web.guard import access
from kinectgait.web.server import serving
from tests.support.served import Client, slot_of

pytestmark = pytest.mark.slow

SAMPLES = {"number": 1, "index": 0, "test": "walk", "command": "start", "part": "index"}


@pytest.fixture
def clock(served):
    """The server's seconds, as a list that a test may change."""
    now_s = [0.0]
    served.access = access.Access(served.settings, lambda: now_s[0])
    return now_s


def every_route(served):
    for rule in create_app(served).url_map.iter_rules():
        if rule.endpoint not in ("static", "gate.pairing"):
            values = {
                name: SAMPLES.get(name, "json" if name == "kind" else "0" * 32) for name in rule.arguments
            }
            yield from ((method, rule.build(values)[1]) for method in rule.methods - {"HEAD", "OPTIONS"})


def test_nothing_is_shown_without_the_links_secret_which_becomes_a_cookie(served, link):
    assert urlsplit(link).hostname == "127.0.0.1"
    stranger, routes = Client(link), list(every_route(served))
    assert len(routes) > 40
    assert {stranger.send(*route).status for route in routes} == {401}
    assert stranger.get("/?key=wrong").status == 401
    entry = stranger.get(f"/?{urlsplit(link).query}")
    assert "HttpOnly" in entry.headers["Set-Cookie"]
    assert served.access.secret not in entry.headers["Set-Cookie"] + entry.location
    page = stranger.get("/")
    assert (page.status, page.headers["Cache-Control"]) == (200, "no-store")
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]


@pytest.mark.parametrize("host", ["clinic.invalid", "clinic.invalid:{port}", "127.0.0.1.invalid:{port}", ""])
def test_a_foreign_host_is_refused(served, nurse, host):
    assert nurse.get("/", {"Host": host.format(port=served.port)}).status == 421


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://site.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Referer": "https://site.invalid/page"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_a_request_from_another_origin_changes_nothing(served, nurse, headers):
    assert nurse.post("/patients/new", headers, code="P01").status == 403
    assert "No patients yet" in nurse.get("/").text
    assert (
        nurse.post("/patients/new", {"Origin": f"http://127.0.0.1:{served.port}"}, code="P01").status == 303
    )


def test_it_locks_when_idle_and_a_pages_own_polling_does_not_keep_it_open(clock, served, nurse):
    patient = nurse.add("P01")
    for _ in range(3):
        clock[0] += 14 * 60
        assert nurse.post("/awake").status == 200
    clock[0] += 14 * 60
    assert nurse.get("/awake").status == 200
    clock[0] += 2 * 60
    assert {nurse.send(*route).status for route in every_route(served) if route[1] != "/unlock"} == {423}
    assert "P01" not in nurse.get(patient).text
    assert nurse.post("/unlock", code="wrong").status == 403
    assert nurse.post("/unlock", code=served.access.unlock_code, next="//site.invalid").location == "/"
    assert "P01" in nurse.get(patient).text


def test_with_a_pin_the_link_alone_opens_nothing(served, link, nurse):
    nurse.post("/settings/pin", pin="246810", again="246810")
    assert "246810" not in (served.folder / "clinic.json").read_text()
    other = Client(link).enter()
    assert other.get("/").status == 423
    assert other.post("/unlock", code=served.access.unlock_code).status == 403
    assert other.post("/unlock", code="246810", next="/settings").location == "/settings"


def test_wrong_codes_are_slowed_down(clock, served, link, nurse):
    nurse.post("/lock")
    assert [nurse.post("/unlock", code="wrong").status for _ in range(6)] == [403] * 5 + [429]
    assert Client(link).enter().get("/").status == 200
    assert nurse.post("/unlock", code=served.access.unlock_code).status == 429
    clock[0] += 31
    assert nurse.post("/unlock", code=served.access.unlock_code).status == 303
    assert [nurse.get("/?key=wrong").status for _ in range(6)] == [401] * 5 + [429]


def test_the_size_of_uploads_and_forms_is_limited(served, nurse):
    slot = slot_of(nurse.begin(nurse.add("P01")), "walk")
    announced = {"Content-Length": str(served.max_upload_bytes + 1)}
    assert nurse.send("PUT", f"{slot}/file", headers=announced).status == 413
    assert (
        nurse.send(
            "POST",
            "/patients/new",
            headers={"Content-Length": "200000", "Content-Type": "application/x-www-form-urlencoded"},
        ).status
        == 413
    )
    nurse.cookie = None
    assert nurse.send("PUT", f"{slot}/file", headers=announced).status == 401  # at once, with nothing read
    assert not list(served.folder.glob("scratch/*"))


def test_a_tablet_is_paired_over_tls_by_a_code_that_works_once_and_can_be_unpaired(clock, served):
    served.lan, certificate = ("127.0.0.1",), served.folder / "certificate.pem"
    with serving(served, 0) as link:
        assert link.startswith("https://")
        nurse, tablet, late = (
            Client(link, certificate).enter(),
            Client(link, certificate),
            Client(link, certificate),
        )

        def offered():
            return re.search(r"/pair/[\w-]+", nurse.post("/tablets").text)[0]

        code = offered()
        assert "Pair this device" in tablet.get(code).text
        assert "Secure" in tablet.post(code, device="Ward 3", name="Kim").headers["Set-Cookie"]
        assert (late.post(code, device="Another").status, late.get("/").status) == (403, 401)
        code = offered()
        clock[0] += access.PAIRING_S + 1
        assert late.post(code, device="Another").status == 403
        tablet.add("P01")
        assert "Kim (Ward 3)" in nurse.get("/activity").text
        assert tablet.post("/tablets").status == tablet.post("/backup").status == 403
        fingerprint = served.fingerprint
    again = replace(served)
    with serving(again, served.port) as link:
        assert (again.fingerprint, tablet.get("/").status) == (fingerprint, 423)
        Client(link, certificate).enter().post(f"/tablets/{again.settings.now.tablets[0].id}/unpair")
        assert tablet.get("/").status == 401
    assert replace(served).settings.now.tablets == ()


def test_the_links_secret_works_only_on_the_computer_itself(served):
    browser = create_app(served).test_client()
    path = f"/?key={served.access.secret}"
    assert browser.get(path, environ_base={"REMOTE_ADDR": "192.0.2.7"}).status_code == 401
    assert browser.get(path).status_code == 303


def test_a_port_in_use_is_named(served, link):
    with pytest.raises(InputError, match="is in use"), serving(replace(served), served.port):
        pass


def test_who_changed_or_exported_what_is_recorded_and_outlasts_a_restore(clinic, nurse):
    nurse.post("/settings/name", name="Kim")
    patient = nurse.add("Zebra-77")
    (clinic.folder / "copy.sqlite").write_bytes(nurse.post("/backup").content)
    assert "Zebra-77" in nurse.post(f"{patient}/export.csv").text
    clinic.ok("subject", "export", "--format", "fhir")
    clinic.ok("restore", clinic.folder / "copy.sqlite", "--yes")
    nurse.post(f"{patient}/delete", code="zebra-77")
    trail = nurse.get("/activity").text
    done = (
        "Deleted the patient",
        "Restored a backup",
        "Exported as FHIR",
        "Exported as CSV",
        "Made a backup",
        "Added",
    )
    places = [trail.index(words) for words in done]
    assert places == sorted(places)
    assert (trail.count("Kim (this computer)"), trail.count("(terminal)")) == (4, 2)
    assert b"ebra-77" not in (clinic.data / "records.sqlite").read_bytes()
