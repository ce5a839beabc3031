"""Running `kinectgait` as a user does."""

import os
import subprocess
import sys
from dataclasses import dataclass
from functools import cache

from typer.testing import CliRunner

from kinectgait.cli.app import build_app
from kinectgait.core.errors import KinectGaitError

COMMAND = (sys.executable, "-m", "kinectgait")
_app = cache(build_app)


@dataclass(frozen=True)
class Done:
    code: int
    out: str
    err: str


def run(*arguments, typed="", env=None, cwd=None):
    """In a process of its own. No run may end in a traceback, whatever else the test asks of it."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        input=typed,
        capture_output=True,
        encoding="utf-8",
        env={**os.environ, "COLUMNS": "200", "PYTHONIOENCODING": "utf-8", **(env or {})},
        cwd=cwd,
        timeout=900,
        check=False,
    )
    assert "Traceback" not in done.stderr, done.stderr
    return Done(done.returncode, done.stdout, done.stderr)


def invoke(*arguments, typed=""):
    """In this process, which saves loading the libraries again."""
    result = CliRunner().invoke(_app(), list(map(str, arguments)), input=typed, env={"COLUMNS": "200"})
    if isinstance(result.exception, KinectGaitError):
        return Done(result.exception.exit_code, result.stdout, str(result.exception))
    if result.exception and not isinstance(result.exception, SystemExit):
        raise result.exception
    return Done(result.exit_code, result.stdout, result.stderr)
