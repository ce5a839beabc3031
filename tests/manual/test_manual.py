"""The manual's examples run, its links lead somewhere, and it names every column."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
import typer

from kinectgait.analysis.contents import frames_table, steps_table
from kinectgait.analysis.pipeline import analyse_skeleton
from kinectgait.cli.app import build_app
from kinectgait.formats.skeleton_csv import skeleton_text
from kinectgait.simulate.walker import WalkPlan, simulate
from tests.support import footage
from tests.support.command import invoke
from tests.support.skeleton_files import saved, walked

ROOT = Path(__file__).parents[2]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"(?:<!-- (file|not run): (.*?) -->\n)?```(\w+)\n(.*?)```", re.DOTALL)


def lay_out_inputs(folder, text):
    saved(folder, skeleton_text(walked().skeleton))
    (folder / "archive").mkdir()
    for i in range(1, 7 if "archive/6" in text else 3):
        plan = WalkPlan(
            height_m=1.6 + 0.03 * i, stiff_knee=None if i % 2 else "right", variation=0.03, seed=i
        )
        saved(folder / "archive", skeleton_text(simulate(plan).skeleton), f"{i}.csv")
    for name, filmed in (("walk.mkv", footage.walk), ("walk.mp4", footage.video)):
        if name in text:
            shutil.copy(filmed().path, folder / name)


def check_flags(name, *arguments):
    flags = {flag for one in typer.main.get_command(build_app()).commands[name].params for flag in one.opts}
    assert {argument for argument in arguments if argument.startswith("--")} <= flags


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [p for p in PAGES if re.search("```(console|python)", p.read_text("utf-8"))], ids=lambda p: p.name
)
def test_examples_run(page, tmp_path, monkeypatch):
    blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
    lay_out_inputs(tmp_path, "".join(body for mark, _, _, body in blocks if mark != "not run"))
    monkeypatch.chdir(tmp_path)
    for mark, name, language, body in blocks:
        if mark == "file":
            saved(tmp_path, body, name)
        elif language == "python":
            code = compile(body, page.name, "exec")
            if not mark:
                exec(code, {})
        for command in re.findall(r"^\$ kinectgait (.*)", body, re.MULTILINE):
            if mark:
                check_flags(*shlex.split(command))
            else:
                done = invoke(*shlex.split(command))
                assert done.code == 0, (command, done.err, done.out)


def test_links_lead_somewhere():
    for page in PAGES:
        for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / name if name else page
            assert target.is_file(), (page.name, name)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings], (
                    page.name
                )


def test_every_column_and_command_is_described():
    walk = analyse_skeleton(walked().skeleton).walk
    columns, commands = (
        [*steps_table(walk)[0], *frames_table(walk)[0]],
        typer.main.get_command(build_app()).commands,
    )
    for page, names in (("outputs.md", columns), ("commands.md", commands)):
        text = (ROOT / "docs" / page).read_text(encoding="utf-8")
        measures = (name.replace("_error_", "_") if f"`{name}`" not in text else name for name in names)
        assert not [name for name in measures if f"`{name}`" not in text]  # a bound goes with its measure


@pytest.mark.parametrize("page", ["CONTRIBUTING.md", "docs/architecture.md", "docs/tracking.md"])
def test_every_source_file_that_a_page_names_exists(page):
    files = [path for folder in ("kinectgait", "scripts", "tests") for path in (ROOT / folder).rglob("*.py")]
    named = re.findall(r"`([\w/]+\.py)`", (ROOT / page).read_text(encoding="utf-8"))
    assert named
    assert [name for name in named if not any(path.match(name) for path in files)] == []
