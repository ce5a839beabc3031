import os
import signal
import sys
from contextlib import closing

import pytest

from kinectgait.core.errors import InputError, KinectGaitError
from kinectgait.core.height import parse_height_m
from kinectgait.live.worker import Worker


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


@pytest.mark.skipif(sys.platform == "win32", reason="its child has no console")
def test_the_child_outlives_ctrl_c(worker):
    child = worker.call(os.getpid)
    os.kill(child, signal.SIGINT)
    assert worker.call(os.getpid) == child
