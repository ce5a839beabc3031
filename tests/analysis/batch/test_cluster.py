"""A real Dask scheduler and real workers, on loopback."""

import json
import subprocess
import sys
import time
from functools import partial

import pytest

from kinectgait.analysis.batch.cluster import run_on_cluster
from kinectgait.analysis.batch.plan import plan_batch
from kinectgait.analysis.batch.run import run_batch
from kinectgait.analysis.batch.work import work
from kinectgait.analysis.options import Options

pytest.importorskip("distributed")
START_S = 120


@pytest.fixture
def dask(tmp_path):
    started = []

    def start(*arguments):
        command = [
            sys.executable,
            "-m",
            "dask",
            *map(str, arguments),
            "--host",
            "127.0.0.1",
            "--no-dashboard",
        ]
        started.append(subprocess.Popen([*command, "--dashboard-address", "127.0.0.1:0"], cwd=tmp_path))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


def address_in(path):
    for _ in range(10 * START_S):
        if path.exists() and path.stat().st_size:
            return json.loads(path.read_text())["address"]
        time.sleep(0.1)
    pytest.fail("The scheduler did not start")


@pytest.mark.slow
def test_the_cluster_gives_the_same_table_though_a_worker_is_killed_midway(archive, tmp_path, dask):
    dask("scheduler", "--port", 0, "--scheduler-file", tmp_path / "scheduler.json")
    address = address_in(tmp_path / "scheduler.json")
    workers = [dask("worker", address, "--nthreads", 1, "--no-nanny")]

    def kill_the_first(done, total):
        if done > total / 4 and len(workers) == 1:
            workers[0].kill()
            workers.append(dask("worker", address, "--nthreads", 2, "--no-nanny"))

    there, here = (plan_batch(archive, tmp_path / name, Options()) for name in ("there", "here"))
    run_batch(there, partial(run_on_cluster, address=address), kill_the_first)
    run_batch(here, lambda tasks: ((task, work(task)) for task in tasks), lambda *_: None)
    assert workers[0].poll() is not None
    assert (there.out / "summary.csv").read_bytes() == (here.out / "summary.csv").read_bytes()
