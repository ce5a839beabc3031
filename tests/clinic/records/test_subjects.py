"""The people in the records: their details, import, export and deletion."""

import csv
import io
import json
import os

import pytest
from pypdf import PdfReader

from kinectgait.clinic.records.import_file import read_subjects
from kinectgait.clinic.rules.subject import Subject
from kinectgait.simulate.walker import WalkPlan, simulate
from tests.support.clinic import MILD, NO_CONCERN, Clinic

LIST = "code,name,born,sex,height\n007,Zoë Müller,1948-03-27,female,1.62\nP02,,1939-11-02,male,1.75\n"
PEOPLE = (
    Subject("007", "Zoë Müller", "1948-03-27", "female", 1.62),
    Subject("P02", None, "1939-11-02", "male", 1.75),
)
GERMAN = LIST.replace(",", ";").replace("1.", "1,").replace("1948-03-27", "27.03.1948")


def exported(clinic):
    return list(csv.DictReader(io.StringIO(clinic.ok("subject", "export"))))


def test_a_code_is_enough_and_details_can_be_changed_and_removed(clinic):
    clinic.ok("subject", "add", "P01")
    assert "already a subject P01" in clinic.run("subject", "add", "p01").err
    clinic.ok("subject", "edit", "p01", "--name", "Ann", "--height", "5ft8", "--born", "1950")
    clinic.ok("subject", "edit", "P01", "--code", "P02", "--name", "")
    assert clinic.ok("subject", "show", "P02").startswith("P02\nBorn: 1950\nSex: –\nHeight: 1.73 m")
    assert "no subject P01 in the records (similar: P02)" in clinic.run("subject", "show", "P01").err


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (("--born", "03/04/1950"), "day or the month"),
        (("--born", "2999"), "in the future"),
        (("--height", "17"), "not a height"),
        (("--sex", "q"), "female, male or other"),
        (("--name", "a\x1b[2J"), "control character"),
    ],
)
def test_a_doubtful_detail_is_refused(clinic, flags, said):
    done = clinic.run("subject", "add", "P01", *flags)
    assert done.code == 2
    assert said in done.err


def test_everyone_is_listed_by_level_or_by_the_last_visit(clinic):
    clinic.screen("A1", NO_CONCERN | {"date": "2022-05-01"})
    clinic.screen("B2", MILD | {"date": "2024-05-01", "falls": 3})
    clinic.screen("C3", MILD | {"date": "2023-05-01", "tug_s": 20})
    clinic.ok("subject", "add", "D4")
    for by, codes in (("level", ["B2", "C3", "A1", "D4"]), ("date", ["D4", "A1", "C3", "B2"])):
        assert sorted(codes, key=clinic.ok("subject", "list", "--by", by).index) == codes


@pytest.mark.parametrize("code", ["<script>", "=1+1", "../x", "[red]{{7*7}}", "'; DROP TABLE subjects;--"])
def test_a_code_stays_text_everywhere(clinic, code):
    clinic.ok("subject", "add", code, "--name", code)
    answers = clinic.answers(MILD | {"tug_s": 10, "note": code})
    for command in (("screen", code, "--answers", answers), ("history", code), ("subject", "show", code)):
        assert code in clinic.ok(*command)
    assert code in clinic.ok("subject", "list", "--out", clinic.data)
    assert {path.name for path in clinic.folder.iterdir()} == {"data", "answers.toml"}
    pages = [path.read_text(encoding="utf-8") for path in clinic.data.rglob("*.html")]
    assert len(pages) == 3
    for page in pages:
        assert code.replace("<", "&lt;").replace(">", "&gt;").replace("'", "&#39;") in page
        assert "<script>" not in page
    (pdf,) = clinic.data.glob("pages/*/visit-1/screening.pdf")
    assert f"{code} ({code})" in PdfReader(pdf).pages[0].extract_text()
    (row,) = exported(clinic)
    assert row["code"] == row["name"] == row["visit_note"] == ("'=1+1" if code == "=1+1" else code)
    patient = json.loads(clinic.ok("subject", "export", "--format", "fhir"))["entry"][0]["resource"]
    assert patient["identifier"][0]["value"] == code
    clinic.ok("subject", "export", "--out", clinic.out)
    assert read_subjects(clinic.out / "screenings.csv").subjects == (Subject(code, code),)


@pytest.mark.parametrize(
    "saved",
    [
        LIST.encode(),
        LIST.replace("\n", "\r\n").encode("utf-8-sig"),
        LIST.replace(",", "\t").encode("utf-16"),
        GERMAN.encode("cp1252"),
        f"sep=;\n{GERMAN}".encode(),
        f"Falls clinic,,,,\n,,,,\n{LIST},,,,\n".encode(),
        LIST.replace("1948-03-27", "3/27/1948").replace("1939-11-02", "11/2/1939").encode(),
        LIST.replace("1948-03-27", "27-Mar-1948").replace("1939-11-02", "1939-11-02 00:00:00").encode(),
        LIST.replace("code,name,born,sex", "Subject ID, Name ,DOB,Gender").replace("female", "F").encode(),
        LIST.replace("1.62", "162").replace("1.75", "1.75E+00").encode(),
    ],
    ids=lambda _: "",
)
def test_the_import_file_reads_the_same_however_it_was_saved(tmp_path, saved):
    (tmp_path / "list.csv").write_bytes(saved)
    assert read_subjects(tmp_path / "list.csv").subjects == PEOPLE


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (LIST.replace("1939-11-02", "11/02/1939"), "line 3"),
        (LIST.replace("P02", "007"), "also on an earlier line"),
        (LIST.replace("P02", ""), "line 3"),
        (LIST.replace("code", "ward"), "code"),
        (LIST.replace("P02", "known"), "Nothing was imported"),
    ],
)
def test_a_faulty_list_imports_nobody(clinic, text, said):
    clinic.ok("subject", "add", "known", "--born", "1950")
    (clinic.folder / "list.csv").write_text(text, encoding="utf-8")
    assert said in clinic.run("subject", "import", clinic.folder / "list.csv").err
    assert [row["code"] for row in exported(clinic)] == ["known"]


def test_importing_twice_adds_nobody_twice(clinic):
    clinic.ok("subject", "add", "P02", "--name", "Kept")
    (clinic.folder / "list.csv").write_text(LIST, encoding="utf-8")
    assert "Added: 1. Given more details: 1" in clinic.ok("subject", "import", clinic.folder / "list.csv")
    assert "Already there: 2" in clinic.ok("subject", "import", clinic.folder / "list.csv")
    assert [(row["name"], row["sex"]) for row in exported(clinic)][1] == ("Kept", "male")


def test_exports_hold_the_values_and_leave_the_unknown_empty(clinic):
    clinic.screen("P01", MILD | {"date": "2024-05-01", "tug_s": 16.5, "chair_stands": 9, "unable": ["walk"]})
    (row,) = exported(clinic)
    assert [row[key] for key in ("level", "tug_s", "speed_m_s", "walk_status")] == [
        "intermediate",
        "16.5",
        "",
        "unable",
    ]
    text = clinic.ok("subject", "export", "--format", "fhir")
    assert text == clinic.ok("subject", "export", "P01", "--format", "fhir")
    assert "null" not in text
    patient, *entries = json.loads(text)["entry"]
    found = {entry["resource"]["code"]["coding"][0]["code"]: entry["resource"] for entry in entries}
    assert [found["89423-8"]["valueQuantity"][key] for key in ("value", "code")] == [16.5, "s"]
    assert found["66247-8"]["valueQuantity"]["value"] == 9
    assert found["walk"]["dataAbsentReason"]["text"] == "Unable"
    for one in found.values():
        assert (one["resourceType"], one["status"]) == ("Observation", "final")
        assert (one["subject"]["reference"], one["effectiveDateTime"]) == (patient["fullUrl"], "2024-05-01")


def test_deleting_a_person_leaves_no_trace_of_them(clinic, tmp_path_factory):
    walk = Clinic(tmp_path_factory.mktemp("elsewhere")).recording("walk.csv", simulate(WalkPlan()).skeleton)
    clinic.screen("STAYS", NO_CONCERN)
    before = (clinic.data / "records.sqlite").stat().st_size
    clinic.ok("subject", "add", "GOES", "--name", "Rumpelstiltskin")
    clinic.ok("screen", "GOES", "--answers", clinic.answers(MILD | {"note": "spindle"}), "--walk", walk)
    assert clinic.run("subject", "delete", "GOES", typed="n\n").code == 2
    clinic.ok("subject", "delete", "GOES", typed="y\n")
    (left,) = [path for path in clinic.data.rglob("*") if path.is_file()]
    assert left.stat().st_size <= before
    assert not any(word in left.read_bytes().lower() for word in (b"goes", b"rumpel", b"spindle"))
    assert [(row["code"], row["level"]) for row in exported(clinic)] == [("STAYS", "low")]


def test_one_visit_can_be_deleted_and_its_number_is_not_used_again(clinic):
    clinic.screen("P01", NO_CONCERN)
    clinic.screen("P01", NO_CONCERN)
    clinic.ok("subject", "delete", "P01", "--visit", 2, "--yes")
    clinic.screen("P01", NO_CONCERN)
    assert [row["visit"] for row in exported(clinic)] == ["1", "3"]


@pytest.mark.skipif(os.name != "posix", reason="Windows has no permission bits")
def test_only_the_owner_can_read_records_pages_backups_and_exports(clinic):
    clinic.data.mkdir(mode=0o755)
    clinic.ok("screen", "P01", "--answers", clinic.answers(NO_CONCERN))
    clinic.ok("backup", clinic.data / "copy.sqlite")
    clinic.ok("subject", "export", "--out", clinic.data)
    assert [path.stat().st_mode & 0o077 for path in clinic.data.iterdir()] == [0] * 4
