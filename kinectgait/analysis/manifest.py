"""A manifest: a table that lists recordings, each with its own settings."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from kinectgait.analysis.options import FLAGS, Options, parse_lens_px
from kinectgait.core.errors import InputError
from kinectgait.core.height import parse_height_m
from kinectgait.core.tables.cells import to_number
from kinectgait.core.tables.table import Table, read_table

FILE_COLUMNS = ("file", "path", "file name", "file path")
NUMBERS = ("fov_deg", "belt_speed_m_s", "rate_hz", "depth_unit_m")
FILES = ("site", "pose_model", "reference", "marker_names")
SETTINGS = ("height_m", "person", "test", "lens_px", *NUMBERS, *FILES)


class ListedFile(NamedTuple):
    name: str  # as the user wrote it
    path: Path
    options: Options


def read_manifest(path: Path, defaults: Options) -> list[ListedFile]:
    """Every row, with every setting that has a column."""
    table = read_table(path)
    if table.find(*FILE_COLUMNS) is None:
        raise InputError(
            f"{path.name} is neither a folder nor a manifest: it has no column named file. "
            "To analyse one recording, use `kinectgait analyze`."
        )
    settings = read_settings(table, path.parent, setting_columns(table, SETTINGS))
    return listed_files(table, path.parent, range(len(table)), defaults, settings)


def setting_columns(table: Table, options: Iterable[str]) -> dict[str, int]:
    """A column is named as the flag (belt-speed), or as the keyword (belt_speed_m_s)."""
    aliases = {"height_m": ["height_cm"]}
    columns = {option: table.find(FLAGS[option][2:], option, *aliases.get(option, ())) for option in options}
    return {option: at for option, at in columns.items() if at is not None}


def read_settings(table: Table, folder: Path, columns: Mapping[str, int]) -> dict[str, list[Any]]:
    """Each option's value in every row; None where its cell is empty."""
    number = partial(to_number, decimal=table.decimal)
    parsers: dict[str, Callable[[str], object]] = {
        "height_m": _height_m,
        "person": lambda cell: _whole(number(cell)),
        "test": str.lower,
        "lens_px": parse_lens_px,
        **dict.fromkeys(NUMBERS, number),
        **dict.fromkeys(FILES, partial(_locate, folder)),
    }
    return {option: table.parsed(at, parsers[option]) for option, at in columns.items()}


def listed_files(
    table: Table, folder: Path, rows: Iterable[int], defaults: Options, settings: Mapping[str, Sequence[Any]]
) -> list[ListedFile]:
    """A filled cell overrides the flag."""
    column = table.require(*FILE_COLUMNS)
    names, files = table.texts(column), []
    for row in rows:
        if not names[row]:
            raise table.error(row, column, "names no file. Fill it in, or remove the row")
        given = {option: values[row] for option, values in settings.items() if values[row] is not None}
        try:
            files.append(ListedFile(names[row], _locate(folder, names[row]), replace(defaults, **given)))
        except InputError as error:
            raise InputError(f"{table.name}, line {table.line(row)}: {error}") from error
    return files


def _locate(folder: Path, cell: str) -> Path:
    """Relative to the manifest, which may have been written on Windows."""
    return folder / cell.replace("\\", "/")


def _height_m(cell: str) -> float:
    try:
        return parse_height_m(cell)
    except InputError:
        raise ValueError("is no height. Write it as 1.72, 172 or 5ft8") from None


def _whole(value: float) -> int:
    if not value.is_integer():
        raise ValueError("is not a whole number")
    return int(value)
