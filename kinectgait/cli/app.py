"""The `kinectgait` command: its subcommands, and how a failure reaches the user."""

import atexit
import gc
import io
import os
import sys
import warnings
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from kinectgait.core.errors import DEBUG_VARIABLE, KinectGaitError, explain, printable
from kinectgait.core.version import __version__

# Modules of this package, each with a `register(app)`, in the order of the help.
COMMAND_MODULES = (
    "serve",
    "analyze",
    "live",
    "batch",
    "demo",
    "site",
    "screen",
    "subject",
    "records",
    "study",
    "classify",
    "reference",
)  # fmt: skip
EXIT_INTERRUPTED = 130  # as shells report Ctrl-C


def build_app() -> typer.Typer:
    app = typer.Typer(
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["--help", "-h"]},
    )
    app.callback()(_root)
    for name in COMMAND_MODULES:
        import_module(f"kinectgait.cli.{name}").register(app)
    return app


def main() -> None:
    _prepare_process()
    try:
        build_app()(prog_name="kinectgait")
    except KeyboardInterrupt:
        sys.exit(EXIT_INTERRUPTED)
    except Exception as error:
        if os.environ.get(DEBUG_VARIABLE):
            raise
        _fail(error)


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"kinectgait {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Gait analysis and fall-risk screening from one camera in a corridor."""


def _prepare_process() -> None:
    # Our matrices are small: BLAS threads only take cores from tracking. NumPy reads these as it loads.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    # With these on, Windows can take many seconds to open a webcam (OpenCV issues 17687 and 26495).
    os.environ.setdefault("OPENCV_VIDEOIO_MSMF_ENABLE_HW_TRANSFORMS", "0")
    # Loading the libraries makes a million objects that live to the end; searching them for garbage is waste.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    # A Windows code page lacks many characters that a file's name may have.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    if not (sys.warnoptions or os.environ.get(DEBUG_VARIABLE)):
        warnings.simplefilter("ignore")  # libraries' warnings are for developers


def _fail(error: Exception) -> NoReturn:
    print(printable(explain(error)), file=sys.stderr)
    sys.exit(error.exit_code if isinstance(error, KinectGaitError) else KinectGaitError.exit_code)
