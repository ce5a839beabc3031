"""A manifest's recordings, each with the options that it is to be read with."""

import os
from collections import Counter
from dataclasses import dataclass

from kinectgait.analysis.manifest import (
    FILE_COLUMNS,
    ListedFile,
    listed_files,
    read_settings,
    setting_columns,
)
from kinectgait.analysis.options import Options
from kinectgait.core.errors import InputError
from kinectgait.core.notice import Notice
from kinectgait.core.tables.table import Table
from kinectgait.gait.findings.named_values import SUMMARY
from kinectgait.gait.signals import nan_to_none
from kinectgait.studies.inputs.rows import Sheet
from kinectgait.studies.inputs.traits import HEIGHT, read_people

# In a study, a column named person or site describes the people, so fewer columns are settings.
SETTINGS = ("rate_hz", "belt_speed_m_s", "fov_deg", "marker_names")
SITE_COLUMN = "site file"
MAX_WALKS = 20_000
MIN_OWN_MEASURES = 4  # a table with this many of our summary's columns has been measured already


@dataclass(frozen=True, eq=False)
class Listing:
    recordings: tuple[ListedFile, ...]  # one for each of the sheet's chosen rows
    columns: frozenset[int]  # those that name a file or a setting
    notices: tuple[Notice, ...]


def is_manifest(table: Table) -> bool:
    measured = sum(table.find(name) is not None for name in SUMMARY) >= MIN_OWN_MEASURES
    return table.find(*FILE_COLUMNS) is not None and not measured


def read_listing(sheet: Sheet, options: Options) -> Listing:
    """Every file is looked for now, before hours are spent on the others."""
    table, folder = sheet.table, sheet.path.parent
    file, site = table.require(*FILE_COLUMNS), table.find(SITE_COLUMN)
    if len(sheet.rows) > MAX_WALKS:
        raise InputError(f"{table.name} lists over {MAX_WALKS} walks. Choose some with --where, or split it.")
    columns = setting_columns(table, SETTINGS) | ({} if site is None else {"site": site})
    settings, rows = read_settings(table, folder, columns), sheet.rows.tolist()
    if (heights_m := read_people(sheet).traits.get(HEIGHT)) is not None:
        by_row = dict(zip(rows, map(nan_to_none, heights_m), strict=True))
        settings[HEIGHT] = [by_row.get(row) for row in range(len(table))]
    recordings = listed_files(table, folder, rows, options, settings)
    for row, recording in zip(rows, recordings, strict=True):
        if not os.path.isfile(recording.path):  # noqa: PTH113  (Path.is_file raises on an overlong name)
            problem = f"is not a file. Write its path from the manifest's folder, {folder.absolute()}"
            raise table.error(row, file, problem)
    return Listing(tuple(recordings), frozenset({file, *columns.values()}), _repeats(recordings))


def _repeats(recordings: list[ListedFile]) -> tuple[Notice, ...]:
    counts = Counter(recording.path.resolve() for recording in recordings)
    repeated = [path.name for path, count in counts.items() if count > 1]
    if not repeated:
        return ()
    more = f" and {len(repeated) - 1} more" * (len(repeated) > 1)
    message = f"Listed more than once: {repeated[0]}{more}. Repeats make a result look surer than it is."
    return (Notice("file_repeated", message),)
