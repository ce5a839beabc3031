"""Every check: ruff, mypy, the import layers and pytest.

`--quick` leaves out the tests that need a film, the network or a browser. Other arguments go to pytest.
"""

import os
import subprocess
import sys

from environment import ROOT, prepare
from extras import provide

MAX_WORKERS = 4  # each holds a pose model


def main() -> int:
    python = prepare("run", "test")
    provide({"kinect"})  # the few tests that use it look for it themselves
    workers = min(os.cpu_count() or 1, MAX_WORKERS)
    chosen = ["-m=not slow" if argument == "--quick" else argument for argument in sys.argv[1:]]
    checks = (
        ("ruff", "check", "."),
        ("ruff", "format", "--check", "."),
        ("mypy",),
        ("lint-imports", "--no-cache"),
        ("pytest", "-q", "-n", str(workers), "--dist", "worksteal", *chosen),
    )
    # Tests start the product's own commands by name.
    path = os.pathsep.join([str(python.parent), os.environ.get("PATH", "")])
    settings = {**os.environ, "PATH": path, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    failed = []
    for tool, *arguments in checks:
        print("==", tool, *arguments, flush=True)
        if subprocess.call([str(python.with_name(tool)), *arguments], cwd=ROOT, env=settings):
            failed.append(tool)
    if failed:
        print("Failed:", ", ".join(failed), file=sys.stderr)
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
