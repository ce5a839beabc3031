"""A server on loopback, and a plain HTTP client of it."""

import http.client
import json
import re
import ssl
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlencode, urlsplit

ROOT = Path(__file__).parents[2]
PATIENCE_S = 600


@dataclass(frozen=True)
class Reply:
    status: int
    headers: http.client.HTTPMessage
    content: bytes

    @property
    def text(self):
        return self.content.decode()

    @property
    def location(self):
        assert self.status == 303, self.text
        return self.headers["Location"]


class Client:
    """One browser, with its cookie. It trusts only the server's own certificate."""

    def __init__(self, link, certificate=None):
        self.link, self.cookie = urlsplit(link), None
        self._context = certificate and ssl.create_default_context(cafile=certificate)

    def enter(self):
        assert self.get(f"/?{self.link.query}").location == "/"
        return self

    def send(self, method, path, body=None, headers=None):
        address = ("127.0.0.1", self.link.port)
        if self._context:
            connection = http.client.HTTPSConnection(*address, timeout=PATIENCE_S, context=self._context)
        else:
            connection = http.client.HTTPConnection(*address, timeout=PATIENCE_S)
        with closing(connection):
            connection.request(
                method, path, body, ({"Cookie": self.cookie} if self.cookie else {}) | (headers or {})
            )
            response = connection.getresponse()
            self.cookie = response.headers.get("Set-Cookie", "").split(";")[0] or self.cookie
            return Reply(response.status, response.headers, response.read())

    def get(self, path, headers=None):
        return self.send("GET", path, headers=headers)

    def post(self, path, headers=None, **form):
        kind = {"Content-Type": "application/x-www-form-urlencoded"}
        return self.send("POST", path, urlencode(form), kind | (headers or {}))

    def add(self, code, **details):
        """The new patient's page."""
        return self.post("/patients/new", code=code, **details).location

    def begin(self, patient, **answers):
        """The visit's path."""
        visit = self.post(f"{patient}/visits").location.rsplit("/", 1)[0]
        for key, value in answers.items():
            text = ("no", "yes")[value] if isinstance(value, bool) else value
            assert self.post(f"{visit}/answers", question=key, answer=text).status == 200
        return visit

    def upload(self, slot, path, query=""):
        """The job's last status."""
        assert self.send("PUT", f"{slot}/file?name={path.name}&{query}", path.read_bytes()).status == 200
        return self.awaited(slot)

    def awaited(self, slot, phases=("done", "failed")):
        deadline_s = time.monotonic() + PATIENCE_S
        while (status := json.loads(self.get(slot).content))["phase"] not in phases:
            assert time.monotonic() < deadline_s, status
            time.sleep(0.1)
        return status


def slot_of(visit, test):
    return f"{visit.replace('/patients/', '/capture/').replace('/visits/', '/')}/{test}"


@contextmanager
def served_by_command(*flags, module="kinectgait"):
    """`kinectgait serve` in a process of its own, which is killed when the block ends. Gives its link."""
    command = [sys.executable, "-m", module, "serve", "--no-browser", "--port", "0", *map(str, flags)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=ROOT) as process:
        try:
            yield next(found[0] for line in process.stdout if (found := re.search(r"http://\S+", line)))
        finally:
            process.kill()


def listed(page):
    return re.findall(r'href="/patients/\w{32}"><bdi>(.*?)</bdi>', page.text)


def walks_on(page):
    return re.findall(r'href="(/walks/\w{32})"', page.text)


def finished(nurse, visit):
    nurse.post(f"{visit}/finish")
    return json.loads(nurse.get(f"{visit}/screening.json").content)
