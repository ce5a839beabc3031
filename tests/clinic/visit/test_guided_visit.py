"""The visit with prompts."""

import os
import select
import subprocess
from contextlib import contextmanager
from datetime import date, timedelta

import pytest

from kinectgait.clinic.records.database import open_records
from kinectgait.clinic.records.subjects import find_or_add
from kinectgait.clinic.records.visits import begin_visit, save_answer
from kinectgait.simulate import clinical
from kinectgait.simulate.walker import WalkPlan, simulate
from tests.support.command import COMMAND

# A new person with no details, who lives at home and has no concern; no aid or footwear is given.
OPENING = ["y", "", "", "", "1", "0", "n", "n", "n", "", ""]


class Terminal:
    def __init__(self, end):
        self.end, self.unread = end, ""

    def expect(self, words):
        while words not in self.unread:
            assert select.select([self.end], [], [], 300)[0], f"No {words!r} in {self.unread!r}"
            self.unread += os.read(self.end, 4096).decode(errors="replace")
        self.unread = self.unread.split(words, 1)[1]

    def answer(self, *pairs):
        for prompt, typed in pairs:
            self.expect(prompt)
            os.write(self.end, f"{typed}\n".encode())


@contextmanager
def screening(clinic):
    """`screen` on a pseudo-terminal. It is killed when the block ends."""
    ours, theirs = pytest.importorskip("pty", reason="no pseudo-terminal here").openpty()
    process = subprocess.Popen(
        [*COMMAND, "screen", "P01", "--data", clinic.data, "--out", clinic.out],
        stdin=theirs,
        stdout=theirs,
        stderr=theirs,
        env={**os.environ, "TERM": "xterm", "COLUMNS": "400"},
    )
    os.close(theirs)
    try:
        yield Terminal(ours)
    finally:
        process.kill()
        process.wait()
        os.close(ours)


def guided(clinic, *typed):
    return clinic.run("screen", "P01", "--out", clinic.out, typed="".join(f"{line}\n" for line in typed))


@pytest.mark.skipif(os.name != "posix", reason="Windows has no pseudo-terminal")
def test_a_whole_visit_in_a_terminal_with_a_crash_in_the_middle(clinic):
    truth = clinical.timed_up_and_go()
    with screening(clinic) as terminal:
        terminal.answer(
            *[("new person?", "y"), ("birth", "1944"), ("Sex", "f"), ("Height", "162"), ("live?", "1")],
            *[("fallen", "once"), ("not a count", "1"), ("unsteady", "y"), ("worry", "n"), ("injure", "n")],
            *[("floor", "n"), ("frail", "n"), ("fainted", "n"), ("Walking aid", "stick"), ("Footwear", "")],
        )
        terminal.expect("Stand by the person")
        terminal.expect("at your usual pace")
        terminal.answer(("Choose", "type"), ("Distance", "4"), ("Time taken", "5,7"))
        terminal.expect("Saved: Walking speed 0.70 m/s (stopwatch, typed in)")
    with screening(clinic) as terminal:
        terminal.expect("Resuming visit 1")
        terminal.expect("Test 2 of 5")
        terminal.answer(
            *[("Choose", "t"), ("in seconds", "30"), ("Choose", "file")],
            *[("recording's file", clinic.recording("tug.csv", truth.skeleton)), ("Choose", "")],
            *[("Choose", "unable"), ("Choose", "t"), ("Feet together", "10"), ("Semi-tandem", "4")],
            *[("Choose", ""), ("Choose", "skip"), ("Level: intermediate", "finish")],
        )
        terminal.expect("screening.pdf")
    result = clinic.result()
    assert (result["visit"], result["level"], result["answers"]["walking_aid"]) == (
        1,
        "intermediate",
        "stick",
    )
    assert [test["status"] for test in result["tests"].values()] == [
        "typed",
        "measured",
        "unable",
        "typed",
        "skipped",
    ]
    assert result["values"]["tug_s"] == pytest.approx(truth.total_s, abs=0.2)
    assert result["values"]["chair_stands"] == 0


def test_input_that_ends_early_is_saved_and_resumed(clinic):
    stopped = guided(clinic, *OPENING[:6])
    assert stopped.code == 2
    assert "Every step so far is saved" in stopped.err
    assert "unfinished" in clinic.ok("subject", "show", "P01")
    assert guided(clinic, *OPENING[6:], *"sssss", "finish").code == 0
    assert clinic.result()["level"] == "low"


@pytest.mark.parametrize(("choice", "setting"), [("resume", "hospital"), ("discard", "community")])
def test_a_visit_left_from_another_day_is_taken_up_only_if_asked(clinic, choice, setting):
    with open_records(clinic.data) as records:
        visit = begin_visit(records, find_or_add(records, "P01"), date.today() - timedelta(180))
        save_answer(records, visit, "setting", "hospital")
    guided(clinic, choice, *OPENING[5 if choice == "resume" else 1 :], *"sssss", "finish")
    assert clinic.result()["answers"]["setting"] == setting


def test_a_slip_or_a_failed_repeat_loses_no_result(clinic):
    cut = clinic.recording("cut.csv", clinical.timed_up_and_go().skeleton.between(0, 8))
    tug = ["type", "11", "skip", "n", "file", cut, "file", clinic.folder / "absent.mkv", ""]
    done = guided(clinic, *OPENING, "s", *tug, *"sss", "finish")
    assert "The earlier one is kept" in done.out
    assert "absent.mkv" in done.out
    assert clinic.result()["values"] == {"tug_s": 11}


def test_answers_and_tests_can_be_corrected_before_finishing(clinic):
    again = ["questions", "1", "2", "n", "n", "n", "n", "?", "n", "", ""]
    guided(clinic, *OPENING, *"sssss", *again, "tug", "type", "14", "", "finish")
    result = clinic.result()
    assert (result["level"], result["answers"]["frail"], result["values"]) == ("high", None, {"tug_s": 14})


def test_an_unusual_height_or_time_is_asked_about_and_everyone_is_asked_about_blackouts(clinic):
    opening = ["y", "", "", "1", "162", "1", "0", "n", "n", "y", "", ""]
    done = guided(clinic, *opening, "s", "type", "162", "n", "16.2", "", *"sss", "finish")
    assert "unusual height" in done.out
    assert "162.0 s is unusually high" in done.out
    assert (clinic.result()["values"], clinic.result()["answers"]["syncope"]) == ({"tug_s": 16.2}, True)
    assert "1.62 m" in clinic.ok("subject", "show", "P01")


def test_passes_from_the_camera_are_pooled(clinic, monkeypatch):
    passes = iter(simulate(WalkPlan(speed_m_s=speed, distance_m=5.0)).skeleton for speed in (0.9, 1.1))
    monkeypatch.setattr("kinectgait.live.single.capture_skeleton", lambda *_, **__: next(passes))
    guided(clinic, *OPENING, "camera", "add", "", *"ssss", "finish")
    assert clinic.result()["values"]["speed_m_s"] == pytest.approx(1.0, abs=0.03)
