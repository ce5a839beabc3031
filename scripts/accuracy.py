"""Measure again, and rewrite the tables of docs/accuracy.md.

    python scripts/accuracy.py --scenes SCENES --data DATA --results RESULTS --release COMMAND [TABLE ...]

SCENES holds a folder of rendered scenes for each of corridor, ward, stereo and held-out.
Run it in the product's environment, with nothing else running. All tables take about 40 minutes.
"""

import argparse
import os
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from bench import scenes_in

PAGE = Path(__file__).resolve().parent.parent / "docs" / "accuracy.md"
SETS = ("corridor", "ward", "stereo", "held-out")
TIMED, TIMED_C3D = "toward_parkinson", "c3d/fmc_bp06.c3d"


def tables(given: argparse.Namespace) -> dict[str, Callable[[], str]]:
    def made_by(script: str, *arguments: object, function: str = "markdown") -> str:
        return str(getattr(import_module(script), function)(*arguments))

    sets = {name: scenes_in(given.scenes / name) for name in SETS}
    (timed,) = scenes_in(given.scenes / SETS[0], [TIMED])
    return {
        "speed": lambda: made_by("benchmark", timed, given.data / TIMED_C3D, given.release),
        "batch": lambda: made_by("batch_benchmark"),
        "live": lambda: made_by("live_checks", [timed]),
        "clinic": lambda: made_by("clinic_benchmark", timed.recording),
        "rendered": lambda: made_by("rendered_checks", sets, given.results),
        "bounds": lambda: made_by("rendered_checks", sets, given.results, function="bounds_markdown"),
        "tape": lambda: made_by("tape_checks", sets[SETS[0]]),
        "real": lambda: made_by("real_checks", given.data),
        "clips": lambda: made_by("clip_checks", given.data),
        "classifier": lambda: made_by("classifier_checks"),
    }


def rewrite(name: str, text: str) -> None:
    start, end = f"<!-- table: {name} -->\n", "<!-- end -->"
    before, rest = PAGE.read_text(encoding="utf-8").split(start)
    PAGE.write_text(before + start + text + "\n" + rest[rest.index(end) :], encoding="utf-8")


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command sets it
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--scenes", type=Path, required=True, help="rendered scenes with their truth")
    parser.add_argument("--results", type=Path, required=True, help="keeps each scene's results; reused")
    parser.add_argument(
        "--release", type=Path, required=True, help="the command of the release to time against"
    )
    parser.add_argument("--data", type=Path, required=True, help="the public recordings")
    parser.add_argument("names", nargs="*", metavar="TABLE", help="default: all")
    arguments = parser.parse_args()
    known = tables(arguments)
    if unknown := set(arguments.names) - set(known):
        parser.error(f"There is no table {unknown.pop()}. Choose from {', '.join(known)}.")
    for name in arguments.names or known:
        print("Measuring:", name, flush=True)
        rewrite(name, known[name]())


if __name__ == "__main__":
    main()
