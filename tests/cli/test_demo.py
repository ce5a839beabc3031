import json
import shutil

import pytest

from kinectgait.cli.demo_walk import choose_names
from tests.support import footage
from tests.support.command import invoke, run

pytestmark = pytest.mark.slow


def test_the_demo_measures_its_own_recording_from_any_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = run("demo")
    assert done.code == 0
    rows = {" ".join(words[:-3]): words[-3:] for words in map(str.split, done.out.splitlines())}
    for name, within in {
        "Speed, m/s": 0.03,
        "Step length, left, cm": 1.5,
        "Step length, right, cm": 1.5,
    }.items():
        measured, true, _ = map(float, rows[name])
        assert measured == pytest.approx(true, abs=within)
    result = json.loads((tmp_path / "recordings/demo/result.json").read_text())
    assert (result["source"], result["input"]["name"]) == ("depth", "demo.mkv")
    assert 100 * result["summary"]["step_length_m"] == pytest.approx(
        float(rows["Step length, cm"][0]), abs=0.051
    )
    assert choose_names(tmp_path / "recordings")[0].name == "demo.mkv"  # a second run takes no new name


def test_a_users_recording_and_results_keep_their_names(tmp_path):
    (tmp_path / "demo.mkv").write_bytes(b"\x1aE\xdf\xa3 from a real camera")
    (tmp_path / "demo-2").mkdir()
    (tmp_path / "demo-2/notes.txt").write_text("mine")
    shutil.copy(footage.empty_room().path, tmp_path / "demo-3.mkv")  # the simulator's own
    assert choose_names(tmp_path) == (tmp_path / "demo-3.mkv", tmp_path / "demo-3")


def test_the_screening_demo_names_its_pages(tmp_path):
    done = invoke("demo", "--screening", "--out", tmp_path)
    pages = [line.partition(": ")[2] for line in done.out.splitlines() if line.startswith(("Report", "Also"))]
    assert done.code == 0
    assert pages
    assert all((tmp_path / "demo-screening" / page).is_file() for page in pages)
