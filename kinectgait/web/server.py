"""Listening: on loopback, or with --lan on every address over TLS."""

import logging
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from cheroot import wsgi
from cheroot.ssl.builtin import BuiltinSSLAdapter

from kinectgait.clinic.records.database import open_records
from kinectgait.clinic.records.pictures import sweep_pictures
from kinectgait.clinic.rules.thresholds import read_thresholds
from kinectgait.core.errors import DEBUG_VARIABLE, InputError
from kinectgait.web.app import create_app
from kinectgait.web.clinic import Clinic
from kinectgait.web.guard import tls

LOOPBACK, EVERY_ADDRESS = "127.0.0.1", "0.0.0.0"
USUAL_PORTS = (*range(8450, 8460), 0)  # the first that is free, so that a paired tablet finds it again
THREADS = 16
HANDSHAKE_S = 3.0
TIDY_EVERY_S = 60.0


class _Gateway(wsgi.Gateway_10):
    def start_response(self, *arguments: Any, **named: Any) -> Any:
        """Cheroot would read the whole of a refused upload into memory, to use the connection again."""
        if getattr(self.req.rfile, "remaining", 0) > 1_000_000 or self.req.chunked_read:
            self.req.close_connection = True
        return super().start_response(*arguments, **named)


class _Tls(BuiltinSSLAdapter):
    def wrap(self, sock: Any) -> Any:
        """Cheroot accepts nobody else during a handshake, so a silent device must not hold one open."""
        sock.settimeout(HANDSHAKE_S)
        return super().wrap(sock)


class _Server(wsgi.Server):
    max_request_header_size = 65_536

    def error_log(self, msg: str = "", level: int = logging.INFO, traceback: bool = False) -> None:
        """A browser that drops its connection is no news to a nurse."""
        if os.environ.get(DEBUG_VARIABLE):
            print(msg, file=sys.stderr)


@contextmanager
def serving(clinic: Clinic, port: int | None = None, address: str = LOOPBACK) -> Iterator[str]:
    """Serve until the block ends, over TLS if the clinic has `lan` addresses. Gives the link."""
    with open_records(clinic.folder) as records:  # a fault in the records shows now, in the terminal
        read_thresholds(records.folder)
        sweep_pictures(records)
    server = _listening(clinic, address, port)
    clinic.port = int(server.bind_addr[1])
    clinic.shelf.release_all()  # what a crash left behind
    over = threading.Event()
    threading.Thread(target=server.serve, daemon=True).start()
    threading.Thread(target=_tidy, args=(clinic, over), daemon=True).start()
    try:
        yield f"{'https' if clinic.lan else 'http'}://{LOOPBACK}:{clinic.port}/?key={clinic.access.secret}"
    finally:
        over.set()
        server.stop()
        clinic.jobs.cancel()
        clinic.shelf.release_all()


def _listening(clinic: Clinic, address: str, chosen: int | None) -> _Server:
    app = create_app(clinic)
    for port in USUAL_PORTS if chosen is None else (chosen,):
        server = _Server(
            (address, port),
            app,
            THREADS,
            server_name="kinectgait",
            request_queue_size=64,
            timeout=30,
            shutdown_timeout=1,
        )
        server.gateway = _Gateway
        if clinic.lan:
            path = tls.certificate(clinic.folder, clinic.lan)
            server.ssl_adapter = _Tls(str(path), str(path))
            clinic.fingerprint = tls.fingerprint(path)
        try:
            server.prepare()
        except OSError:
            continue
        return server
    raise InputError(
        f"Port {chosen} is in use, or may not be used. If kinectgait is already running, use its link. "
        "Otherwise give another --port, or none."
    )


def _tidy(clinic: Clinic, over: threading.Event) -> None:
    while not over.wait(TIDY_EVERY_S):
        clinic.shelf.release_old()
