from contextlib import closing
from functools import partial
from itertools import islice
from pathlib import Path

import pytest

from kinectgait.analysis.batch import local
from kinectgait.analysis.batch.local import run_here
from kinectgait.analysis.batch.plan import plan_batch
from kinectgait.analysis.batch.run import run_batch
from kinectgait.analysis.batch.work import work
from kinectgait.analysis.options import Options
from kinectgait.core.errors import InputError
from kinectgait.core.worker import Worker
from tests.support.command import invoke
from tests.support.tables import rows


def in_turn(tasks):
    yield from ((task, work(task)) for task in tasks)


def batch(source, out, runner=in_turn, progress=lambda *_: None, **options):
    return run_batch(plan_batch(source, out, Options(**options)), runner, progress)


def test_a_bad_file_costs_its_own_row_and_only_what_changed_is_redone(archive):
    out = archive / "results"
    assert "8 analysed" in invoke("batch", archive, "--out", out, "--workers", 2).out
    bad, *good = sorted(rows(out / "summary.csv"), key=lambda row: row["status"])
    assert (bad["file"], bad["status"], bad["speed_m_s"]) == ("'=bad.mkv", "failed", "")
    assert "bad.mkv" in bad["reason"]
    assert len(good) == 8
    for row in good:
        assert float(row["speed_m_s"]) == pytest.approx(float(Path(row["file"]).stem), abs=0.02)
        assert (out / row["report"]).is_file()
    assert "ward%20%C3%A9" in (out / "index.html").read_text(encoding="utf-8")

    table = (out / "summary.csv").read_bytes()
    assert batch(archive, out).unchanged == 9
    assert (out / "summary.csv").read_bytes() == table
    (archive / "0.8.csv").write_bytes((archive / "1.2.csv").read_bytes())
    (out / "1.0-csv-results/steps.csv").unlink()
    assert batch(archive, out).unchanged == 7
    redone = next(row for row in rows(out / "summary.csv") if row["file"] == "0.8.csv")
    assert float(redone["speed_m_s"]) == pytest.approx(1.2, abs=0.02)


def test_an_interrupted_run_resumes_and_new_settings_start_again(archive, tmp_path):
    def interrupted(tasks):
        yield from in_turn(tasks[:1])
        raise KeyboardInterrupt

    source, out = archive / "ward é", tmp_path / "out"
    with pytest.raises(KeyboardInterrupt):
        batch(source, out, interrupted)
    assert sorted(row["status"] for row in rows(out / "summary.csv")) == ["ok", *["pending"] * 3]
    assert batch(source, out).unchanged == 1
    assert batch(source, out, rate_hz=30).unchanged == 0


@pytest.fixture
def children(monkeypatch):
    """The workers' processes, as they start."""
    started, start = [], Worker._start
    monkeypatch.setattr(Worker, "_start", lambda worker: started.append(start(worker)) or started[-1])
    return started


def test_workers_are_renewed_and_none_outlives_a_stopped_run(monkeypatch, children):
    monkeypatch.setattr(local, "work", abs)
    monkeypatch.setattr(local, "TASKS_PER_WORKER", 2)
    with closing(run_here(range(9), workers=1)) as finished:
        assert list(islice(finished, 5)) == [(n, n) for n in range(5)]
    assert [child.poll() is None for child in children] == [False] * 3


def test_a_crashed_worker_costs_one_file_which_the_next_run_does(archive, tmp_path, children):
    def crash(done, _):
        if done:
            children[0].kill()

    source, out = archive / "ward é", tmp_path / "out"
    batch(source, out, partial(run_here, workers=1), crash)
    assert sorted(row["status"] for row in rows(out / "summary.csv")) == ["failed", "ok", "ok", "ok"]
    assert {outcome.status for _, outcome in batch(source, out).rows} == {"ok"}


def test_a_manifest_gives_each_file_its_settings(archive, tmp_path):
    manifest = archive / "list.csv"
    manifest.write_bytes("Our walks\n\nFile;Height\nward é\\0.9.csv;1,62\ngone.mkv;\n".encode("cp1252"))
    (first, done), (second, missing) = batch(manifest, tmp_path / "out", height_m=1.8).rows
    assert (first.options.height_m, done.status) == (1.62, "ok")
    assert (second.options.height_m, missing.status) == (1.8, "failed")
    manifest.write_text("file,height\n0.8.csv,tall\n")
    with pytest.raises(InputError, match="line 2"):
        batch(manifest, tmp_path / "out")


def test_nothing_to_do_is_said(archive, tmp_path):
    (tmp_path / "empty").mkdir()
    assert "holds no recordings" in invoke("batch", tmp_path / "empty").err
    assert "kinectgait analyze" in invoke("batch", archive / "0.8.csv").err
    assert "not both" in invoke("batch", archive, "--workers", 2, "--scheduler", "tcp://127.0.0.1:1").err


def test_a_fault_that_a_worker_survives_is_not_blamed_on_memory():
    ((_, outcome),) = run_here(["no task"], workers=1)
    assert (outcome.status, "AttributeError" in repr(outcome)) == ("failed", True)
