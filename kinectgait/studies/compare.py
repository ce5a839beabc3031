"""From a manifest or a table to a study's folder."""

from dataclasses import asdict, dataclass
from pathlib import Path

from kinectgait.analysis.folder import ResultFolder, Written
from kinectgait.analysis.options import Options
from kinectgait.analysis.pipeline import Progress
from kinectgait.core.files import write_text
from kinectgait.core.notice import Notice
from kinectgait.gait.findings.reference import read_reference
from kinectgait.studies.inputs.cohorts import gather_cohort
from kinectgait.studies.inputs.rows import Selection, read_sheet
from kinectgait.studies.report.page import study_page, study_sentence
from kinectgait.studies.report.tables import TABLE_NAMES, study_tables
from kinectgait.studies.statistics.study import Study, run_study

PAGE = "study.html"
INDEX = "study.json"


@dataclass(frozen=True, eq=False)
class WrittenStudy:
    study: Study
    notices: tuple[Notice, ...]
    written: Written


def write_study(
    path: Path, out: Path, selection: Selection, options: Options, progress: Progress | None = None
) -> WrittenStudy:
    sheet, folder = read_sheet(path, selection), ResultFolder(out, path, INDEX)
    folder.check([PAGE, *TABLE_NAMES])
    if options.reference:
        read_reference(options.reference)  # a bad one would otherwise fail each walk in turn
    gathered = gather_cohort(sheet, options, progress)
    study = run_study(gathered.cohort)
    page = study_page(study, name=path.name, where=selection.where, notices=gathered.notices)
    with folder.staging() as stage:
        for name, text in (study_tables(study, gathered.recordings) | {PAGE: page}).items():
            write_text(stage / name, text)
        content = {
            "input": path.name,
            "where": list(selection.where),
            "people": len(study.cohort.person.levels),
            "conditions": study.cohort.condition.levels,
            "finding": study_sentence(study),
            "warnings": [asdict(notice) for notice in gathered.notices],
        }
        return WrittenStudy(study, gathered.notices, folder.publish(stage, content))
