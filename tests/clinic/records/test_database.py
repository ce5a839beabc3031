"""The records under crashes, other writers, other versions and damage."""

import multiprocessing
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import date

import pytest

from kinectgait.clinic.records import schema
from kinectgait.clinic.records.database import open_records
from kinectgait.clinic.records.subjects import find_or_add, get_person
from kinectgait.clinic.records.visits import begin_visit, save_answer, visits_of
from kinectgait.clinic.visit.finish import finish
from kinectgait.core.errors import InputError
from tests.support.clinic import MILD, NO_CONCERN


def sql(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


def test_two_writers_killed_at_random_lose_no_saved_step(clinic, pytestconfig):
    rounds = 20 if multiprocessing.get_all_start_methods()[0] == "fork" else 3  # a spawn takes a second
    command = [sys.executable, "-m", "tests.clinic.records.writers", clinic.folder, str(rounds)]
    subprocess.run(command, cwd=pytestconfig.rootpath, timeout=900, check=True)
    logged = [line.split() for log in clinic.folder.glob("*.log") for line in log.read_text().splitlines()]
    with open_records(clinic.data) as records:
        visits = {visit.number: visit for visit in visits_of(records, get_person(records, "P01"))}
    assert len({(number, key) for number, key, _ in logged}) == len(logged) >= 4 * rounds
    for number, key, value in logged:
        visit = visits[int(number)]
        assert (visit.answers.falls if key == "falls" else visit.outcomes["tug"].values[key]) == int(value)
    assert sql(clinic.data / "records.sqlite", "PRAGMA integrity_check") == [("ok",)]


def test_a_visit_finished_in_one_window_cannot_be_changed_in_another(clinic):
    with open_records(clinic.data) as one, open_records(clinic.data) as other:
        person = find_or_add(one, "P01")
        visit = begin_visit(one, person, date.today())
        finish(other, person, visit)
        with pytest.raises(InputError, match="finished in another window"):
            save_answer(one, visit, "falls", 2)


def test_older_records_are_migrated_whole_or_not_at_all_and_newer_ones_refused(clinic, monkeypatch):
    clinic.ok("subject", "add", "P01")
    path, released, added = clinic.data / "records.sqlite", schema.MIGRATIONS, "CREATE TABLE wards (name)"
    monkeypatch.setattr(schema, "MIGRATIONS", (*released, (added, "NOT SQL")))
    assert clinic.run("subject", "list").code == 2
    assert sql(path, "PRAGMA user_version") == [(len(released),)]
    monkeypatch.setattr(schema, "MIGRATIONS", (*released, (added,)))
    assert "P01" in clinic.ok("subject", "list")
    assert sql(path, "SELECT * FROM wards") == []
    monkeypatch.undo()
    assert "Update kinectgait" in clinic.run("subject", "list").err


def test_restoring_asks_before_it_loses_anything(clinic):
    clinic.screen("P01", MILD | {"tug_s": 20})
    then, copy = clinic.ok("subject", "export"), clinic.folder / "copy.sqlite"
    clinic.ok("backup", copy)
    assert "already exists" in clinic.run("backup", copy).err
    clinic.ok("screen", "P02", "--answers", clinic.answers(NO_CONCERN))
    refused = clinic.run("restore", copy, typed="n\n")
    assert "people: 1, visits: 1" in refused.out
    assert "P02" in clinic.ok("subject", "list")
    clinic.ok("restore", copy, "--yes")
    assert clinic.ok("subject", "export") == then
    assert not list(clinic.data.rglob("*.pdf"))


def test_restoring_notices_a_step_that_was_corrected_since(clinic):
    with open_records(clinic.data) as records:
        visit = begin_visit(records, find_or_add(records, "P01"), date.today())
        save_answer(records, visit, "falls", 0)
        clinic.ok("backup", clinic.folder / "copy.sqlite")
        save_answer(records, visit, "falls", 2)
    assert "visits: 1) will be lost" in clinic.run("restore", clinic.folder / "copy.sqlite").out


def test_damaged_records_are_named_and_a_backup_brings_them_back(clinic):
    clinic.ok("subject", "add", "P01")
    clinic.ok("backup", clinic.folder / "copy.sqlite")
    (clinic.data / "records.sqlite").write_bytes(b"damaged" * 999)
    assert "Restore a backup" in clinic.run("subject", "list").err
    assert "set aside" in clinic.ok("restore", clinic.folder / "copy.sqlite")
    assert "P01" in clinic.ok("subject", "list")


@pytest.mark.parametrize("kind", ["empty", "text", "cut short", "another program's"])
def test_what_is_not_a_whole_backup_changes_nothing(clinic, kind):
    clinic.ok("subject", "add", "P01")
    good, path = (clinic.data / "records.sqlite").read_bytes(), clinic.folder / "copy.sqlite"
    path.write_bytes({"text": b"code\nP01\n", "cut short": good[: len(good) // 2]}.get(kind, b""))
    if kind == "another program's":
        sql(path, "CREATE TABLE subjects (id)")
    assert "Nothing was changed" in clinic.run("restore", path, "--yes").err
    assert (clinic.data / "records.sqlite").read_bytes() == good
