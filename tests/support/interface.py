"""Everything that a program can rely on, a line each: flags, public names, columns, keys and page addresses.

A release's list is made by running this file with that release installed, in an empty folder.
"""

import csv
import dataclasses
import inspect
import json
import re
import shutil
from itertools import product
from pathlib import Path

from openpyxl import load_workbook
from typer.main import get_command
from typer.testing import CliRunner

import kinectgait
from kinectgait.cli.app import build_app
from kinectgait.formats.skeleton_csv import skeleton_text
from kinectgait.simulate import clinical
from kinectgait.simulate.walker import WalkPlan, simulate
from kinectgait.web.app import create_app
from kinectgait.web.clinic import Clinic

STORED = Path(__file__).parents[1] / "stored"
WALK = "results/skeleton.csv"
RUNS = (
    f"analyze {WALK} --out out/analyze",
    *(f"analyze {test}.csv --test {test} --out out/{test}" for test in ("tug", "chair-stand", "balance")),
    "batch one.csv --workers 1 --out out/batch",
    f"validate {WALK} --tape tape.csv --out out/validate",
    "study walks.csv --out out/study",
    "classify evaluate walks.csv --out out/evaluate",
    f"classify predict {WALK} --model model.json --out out/predict.csv",
    "subject export --out out/visits.csv --data records",
    "recompute P01 --data records",
    f"analyze second/{WALK} --export trc,mot,xlsx --out out/tracked",
    "subject export --format fhir --out out/fhir.json --data second/records",
    "live --replay second/other-camera.mkv --headless --out out/live",
)


def flags(command=None, name="kinectgait"):
    command = command or get_command(build_app())
    for place, parameter in enumerate(command.params):
        if parameter.param_type_name == "argument":
            yield f"{name}: argument {place + 1}"
        else:
            yield from (f"{name}: {flag}" for flag in (*parameter.opts, *parameter.secondary_opts))
    for word, inner in getattr(command, "commands", {}).items():
        yield f"{name}: {word}"
        yield from flags(inner, f"{name} {word}")


def public_names():
    yield from (f"JOINTS[{at}]: {joint}" for at, joint in enumerate(kinectgait.JOINTS))
    for name in kinectgait.__all__:
        value = getattr(kinectgait, name)
        yield f"public: {name}"
        if inspect.isclass(value) and issubclass(value, Exception):
            yield from (f"{name}: is a {base.__name__}" for base in value.__mro__)
        elif dataclasses.is_dataclass(value) or inspect.isfunction(value):
            yield from _parameters(name, value)
            for member, method in inspect.getmembers(value, inspect.isfunction):
                if not member.startswith("_"):
                    yield from _parameters(f"{name}.{member}", method)


def _parameters(name, function):
    for at, parameter in enumerate(inspect.signature(function).parameters.values()):
        yield f"{name}: {parameter.name}"
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            yield f"{name}: {parameter.name} in place {at + 1}"
        if parameter.default is not parameter.empty:
            yield f"{name}: {parameter.name} may be left out"


def columns_and_keys():
    """Of every table and JSON file that the commands write. They run in the current folder."""
    _write_inputs()
    app = build_app()
    for line in RUNS:
        done = CliRunner().invoke(app, line.split())
        assert done.exit_code == 0, (line, done.output, done.exception)
    for path in (*Path("out").glob("*.*"), *Path("out").glob("*/*.*"), *Path("records").rglob("*.json")):
        name = path.name
        if path.suffix == ".csv" and path.is_file():
            header = next(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))
            yield from (f"{name}: {column}" for column in header)
        elif path.suffix == ".json":
            yield from (f"{name}: {key}" for key in _keys(json.loads(path.read_bytes())))
        elif path.suffix == ".xlsx":
            for sheet in load_workbook(path):
                yield from (f"{name}, {sheet.title}: {cell.value}" for cell in sheet[1])
        elif path.suffix in (".trc", ".mot"):
            header = re.search(r"^(Frame#|time)\t.*", path.read_text(encoding="utf-8"), re.MULTILINE)[0]
            yield from (f"{name}: {column}" for column in header.split())


def page_addresses():
    """With * for any value, and a line for each choice where an address has a list of them."""
    for rule in create_app(Clinic(Path("records"), None)).url_map.iter_rules():
        parts = re.split(r"<any\((.*?)\):\w+>", rule.rule)
        for chosen in product(*(re.sub("<.*?>", "*", part).split(", ") for part in parts)):
            yield from (f"page: {method} {''.join(chosen)}" for method in rule.methods - {"HEAD", "OPTIONS"})


def _keys(value, path=""):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}{key}"
            if key != "flags":  # what is found may change, and an empty list has no keys
                yield from _keys(inner, f"{path}{key}.")
    for inner in value if isinstance(value, list) else ():
        yield from _keys(inner, path)


def _write_inputs():
    shutil.unpack_archive(STORED / "format-1.zip", ".")
    shutil.unpack_archive(STORED / "format-2.zip", "second")
    tests = {
        "tug": clinical.timed_up_and_go(),
        "chair-stand": clinical.chair_stands(),
        "balance": clinical.balance([("tandem", 3.0)]),
    }
    for name, test in tests.items():
        Path(f"{name}.csv").write_text(skeleton_text(test.skeleton), encoding="utf-8")
    steps = csv.DictReader(Path("results/steps.csv").read_text(encoding="utf-8-sig").splitlines())
    prints = [f"{s['side']},{100 * float(s['heel_x_m'])},{100 * float(s['heel_y_m'])}\n" for s in steps]
    Path("tape.csv").write_text("side,along_cm,across_cm\n" + "".join(prints), encoding="utf-8")
    rows = ["file,subject,condition,age\n"]
    for number in range(4):
        walk = simulate(WalkPlan(speed_m_s=1.0 + 0.1 * number, asymmetry=0.02 * number)).exact
        Path(f"walk{number}.csv").write_text(skeleton_text(walk), encoding="utf-8")
        rows.append(f"walk{number}.csv,P{number},{'ab'[number % 2]},{60 + number}\n")
    Path("one.csv").write_text("".join(rows[:2]), encoding="utf-8")
    Path("walks.csv").write_text("".join(rows), encoding="utf-8")


def interface():
    return {*flags(), *public_names(), *columns_and_keys(), *page_addresses()}


if __name__ == "__main__":
    print(*sorted(interface()), sep="\n")
