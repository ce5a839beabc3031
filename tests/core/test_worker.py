import os
import signal
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import pytest

from kinectgait.core.errors import DEBUG_VARIABLE, InputError, KinectGaitError
from kinectgait.core.height import parse_height_m
from kinectgait.core.worker import Worker, WorkerDiedError


@pytest.fixture
def worker():
    with closing(Worker()) as worker:
        yield worker


def test_work_is_done_elsewhere_and_failures_come_back_as_sentences(worker):
    assert worker.call(os.getpid) != os.getpid()
    assert worker.call(print, "a library's chatter") is None
    with pytest.raises(InputError):
        worker.call(parse_height_m, "tall")
    with pytest.raises(KinectGaitError, match="ZeroDivisionError"):
        worker.call(divmod, 1, 0)


def test_a_child_that_died_is_replaced(worker):
    with pytest.raises(KinectGaitError, match="killed twice"):
        worker.call(os._exit, 1)
    assert worker.call(divmod, 7, 2) == (3, 1)


def test_a_death_between_calls_is_reported(worker):
    os.kill(worker.call(os.getpid), signal.SIGTERM)
    assert isinstance(worker.submit(time.sleep, 60).exception(), WorkerDiedError)


def test_closing_ends_a_call(worker):
    answer = worker.submit(time.sleep, 60)
    worker.close()
    assert isinstance(answer.exception(0), WorkerDiedError)


def talk(link, name):
    link.tell((name, link.started.is_set()))
    return link.stopped.wait(60)


def test_messages_go_both_ways_and_an_early_command_is_kept(worker):
    heard = []
    worker.send("start")
    answer = worker.submit(
        talk, "Ann", on_message=lambda message: (heard.append(message), worker.send("stop"))
    )
    assert answer.result()
    assert heard == [("Ann", True)]


@pytest.mark.skipif(sys.platform == "win32", reason="no such signals")
@pytest.mark.parametrize(("background", "names"), [(False, "SIGINT"), (True, "SIGINT SIGTERM SIGHUP")])
def test_the_child_outlives_ctrl_c_and_in_the_background_any_stop_signal(background, names):
    with closing(Worker(background=background)) as worker:
        child = worker.call(os.getpid)
        for name in names.split():
            os.kill(child, getattr(signal, name))
        assert worker.call(os.getpid) == child


def save_late(link, path, wait_s):
    link.tell("under way")
    time.sleep(wait_s)
    Path(path).touch()


DYING_PARENT = """
import os
from kinectgait.core.worker import Worker
from tests.core.test_worker import save_late
Worker(background={}).submit(save_late, {!r}, {}, on_message=lambda _: os._exit(7)).result()
"""


@pytest.mark.parametrize(("background", "wait_s"), [(False, 60), (True, 0.5)])
def test_the_child_ends_with_its_parent_and_in_the_background_finishes_first(tmp_path, background, wait_s):
    saved = tmp_path / "saved"
    # With debugging on, any child shares its parent's standard error, so this waits for both.
    parent = subprocess.run(
        [sys.executable, "-c", DYING_PARENT.format(background, str(saved), wait_s)],
        cwd=Path(__file__).parents[2],
        env=os.environ | {DEBUG_VARIABLE: "1"},
        capture_output=True,
    )
    assert (parent.returncode, saved.exists()) == (7, background)


def test_what_python_prints_as_it_starts_is_no_reply(worker, tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("print('Welcome\\nto this machine', end='', flush=True)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert [worker.submit(divmod, 7, by).result(60) for by in (2, 3)] == [(3, 1), (2, 1)]
