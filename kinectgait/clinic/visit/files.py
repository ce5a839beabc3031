"""The files of a visit and of a history."""

import json
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Any

from kinectgait.clinic.records.database import Records, create_pages_folder
from kinectgait.clinic.records.subjects import Person
from kinectgait.clinic.records.visits import HISTORY_PAGE, Visit, finished_visits
from kinectgait.clinic.report.pages import history_page, visit_page
from kinectgait.clinic.report.pdf import visit_pdf
from kinectgait.clinic.report.sheet import sheet_of
from kinectgait.clinic.report.wording import OUTDATED, who
from kinectgait.clinic.rules.catalogue import VisitTest
from kinectgait.clinic.rules.subject import Subject
from kinectgait.clinic.rules.thresholds import read_thresholds
from kinectgait.clinic.visit import corrections
from kinectgait.clinic.visit.attempts import Taken
from kinectgait.core.files import whole, write_text
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import Skeleton
from kinectgait.gait.walk import Walk
from kinectgait.report.about import About

FORMAT_VERSION = 1  # of screening.json
HTML, PDF, JSON = "screening.html", "screening.pdf", "screening.json"


def own_folder(records: Records, person: Person) -> Path:
    """Where a person's pages go without --out."""
    create_pages_folder(records)
    return records.pages_folder(person.id)


def write_visit(
    subject: Subject, visit: Visit, folder: Path, report: int = 0, *, outdated: bool = False
) -> list[Path]:
    """Write the PDF, the page and the JSON; the result is the two for people to open."""
    sheet = sheet_of(subject, visit, report, outdated=outdated)
    # The PDF is the one that a viewer can hold locked, so it is the first to be put in place.
    with whole(folder / JSON) as data, whole(folder / HTML) as page, whole(folder / PDF) as pdf:
        data.write_bytes(json.dumps(document(subject, visit, report), indent=2).encode() + b"\n")
        page.write_bytes(visit_page(sheet).encode())
        pdf.write_bytes(visit_pdf(sheet))
    return [folder / HTML, folder / PDF]


def write_history(records: Records, person: Person, folder: Path | None) -> Path:
    """Of someone who has a finished visit."""
    path = (folder or own_folder(records, person)) / HISTORY_PAGE
    write_text(path, history_of(records, person))
    return path


def history_of(records: Records, person: Person) -> str:
    visits, thresholds = finished_visits(records, person), read_thresholds(records.folder)
    outdated = bool(corrections.outdated(records, person, visits))
    return history_page(person.subject, visits, thresholds, outdated=outdated)


def gait_report(subject: Subject, taken: Taken, walk: Walk, test: VisitTest) -> str:
    """The page that `analyze` writes, for a recording in the records."""
    from kinectgait.gait.findings.examine import examine
    from kinectgait.report.walk_page import walk_page  # slow to load, and a visit's own pages do without

    skeleton = taken.take if isinstance(taken.take, Skeleton) else None
    source = skeleton.source if skeleton else "inertial"
    kept = taken.recording.about
    day = date.fromisoformat(kept.made_on)
    outdated = [Notice("outdated", OUTDATED)] if corrections.is_outdated(kept, subject) else []
    return walk_page(
        walk,
        about=About(
            patient=who(subject),
            age=subject.age_on(day),
            sex=subject.sex,
            walked_on=day,
            assessor=kept.assessor,
            dual_task=test == "dual_task",
        ),
        skeleton=skeleton,
        name=kept.name,
        source=source,
        notices=(*outdated, *walk.notices),
        settings={},
        test=None,
        findings=examine(skeleton, walk, source=source, height_m=subject.height_m),
    )


def document(subject: Subject, visit: Visit, report: int) -> dict[str, Any]:
    result = visit.reports[report].assessment
    return {
        "format_version": FORMAT_VERSION,
        "subject": subject.code,
        "visit": visit.number,
        "date": result.date,
        "age": result.age,
        "sex": result.sex,
        "simulated": result.simulated,
        "needs_attention": result.needs_attention,
        **asdict(result.decision),
        "cautions": result.cautions,
        "flags": [asdict(check) for check in result.flags],
        "checks": [asdict(check) for check in result.checks],
        "norms": [asdict(norm) for norm in result.norms],
        "values": result.values,
        "changes": [asdict(change) for change in result.changes],
        "answers": asdict(result.answers),
        "tests": {test: asdict(outcome) for test, outcome in result.outcomes.items()},
        "recomputed_on": visit.reports[report].made_on if report else None,
        "version": result.version,
    }
