"""`kinectgait serve`: the clinic in a browser."""

import signal
import threading
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kinectgait.cli.options import Data, Replay, Site, Webcam
from kinectgait.core.errors import InputError

if TYPE_CHECKING:
    from kinectgait.web.clinic import Clinic


def register(app: typer.Typer) -> None:
    app.command()(serve)


def serve(
    port: Annotated[
        int | None,
        typer.Option("--port", metavar="N", min=0, max=65535, help="By default 8450, or the next free one."),
    ] = None,
    data: Data = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the link.")] = False,
    lan: Annotated[
        bool, typer.Option("--lan", help="Also serve paired tablets in this network, over TLS.")
    ] = False,
    demo: Annotated[
        bool,
        typer.Option("--demo", help="Simulated patients and a simulated camera, in records of their own."),
    ] = False,
    site: Site = None,
    replay: Replay = None,
    webcam: Webcam = None,
) -> None:
    """Open the clinic in a browser: patients, visits, walks and their reports."""
    import tempfile
    import webbrowser

    from kinectgait.analysis.inputs import check_input
    from kinectgait.analysis.options import Options
    from kinectgait.capture.stream.choice import CameraChoice
    from kinectgait.clinic.records.database import data_folder
    from kinectgait.web.clinic import Clinic
    from kinectgait.web.demo import fill_demo
    from kinectgait.web.server import EVERY_ADDRESS, LOOPBACK, serving

    if replay:
        check_input(replay)
    camera, options = CameraChoice(replay=replay, webcam=webcam), Options(site=site)
    addresses = _lan_addresses() if lan else ()
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):  # so that held pictures are deleted then too
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        folder = data_folder(data).absolute()
        if demo:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="kinectgait-demo-")))
            fill_demo(folder)
        simulated = demo and camera == CameraChoice()
        clinic = Clinic(folder, None if simulated else camera, options, demo=demo, lan=addresses)
        link = stack.enter_context(serving(clinic, port, EVERY_ADDRESS if lan else LOOPBACK))
        _announce(clinic, link)
        if not no_browser:  # some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=(link,), daemon=True).start()
        while True:
            time.sleep(1)


def _lan_addresses() -> tuple[str, ...]:
    from kinectgait.web.guard.tls import lan_addresses

    if addresses := lan_addresses():
        return tuple(addresses)
    raise InputError("This computer is in no network. Join the clinic's Wi-Fi, or leave out --lan.")


def _announce(clinic: "Clinic", link: str) -> None:
    lines = ["kinectgait is running. Open this link, and keep it to yourself:", "", f"    {link}", ""]
    if clinic.demo:
        lines.append("This is the demo. Its records are its own, and are deleted when it stops.")
    else:
        lines.append(f"The records are in {clinic.folder}")
    if not clinic.settings.now.pin_hash:
        lines.append(f"A page that has locked itself opens with the code {clinic.access.unlock_code}.")
    if clinic.lan:
        lines.append(
            "Pair a tablet under Settings. Each browser warns once about this computer's own certificate,"
        )
        lines.append(f"whose SHA-256 fingerprint is {clinic.fingerprint}")
    typer.echo("\n".join([*lines, "Press Ctrl-C to stop."]))
