"""Our own skeleton.csv: the finished joints, which are read back without smoothing or levelling."""

import json
from dataclasses import astuple, fields, replace
from typing import cast, get_args

import numpy as np

from kinectgait.core.errors import InputError
from kinectgait.core.notice import Notice
from kinectgait.core.skeleton import JOINTS, SIDES, Skeleton, SourceKind, Trust, WalkingAid
from kinectgait.core.tables.csv_out import DECIMALS, csv_text
from kinectgait.core.tables.table import Table

FORMAT_VERSION = 2  # 1 had no uncertainty, contact or aid
VERSION_COLUMN = "skeleton_format"
POSITION_COLUMNS = tuple(f"{joint}_{axis}_m" for joint in JOINTS for axis in "xyz")
CONFIDENCE_COLUMNS = tuple(f"{joint}_confidence" for joint in JOINTS)
SD_COLUMNS = tuple(f"{joint}_{axis}_sd_m" for joint in JOINTS for axis in "xyz")
CONTACT_COLUMNS = tuple(f"contact_{side}" for side in SIDES)
SCALE_COLUMNS = ("scale_x_sd", "scale_y_sd")
AID_COLUMN = "walking_aid"
TRUST_COLUMNS = tuple(field.name for field in fields(Trust))
YES, NO = ("yes", "true", "1"), ("no", "false", "0")
MAX_POSITION_M = 1e5


def skeleton_text(skeleton: Skeleton) -> str:
    """The file's text. Version, source and trust are in every row, so any run of rows is a whole file."""
    positions = skeleton.position_m.reshape(len(skeleton), len(POSITION_COLUMNS))
    numbers = np.column_stack([skeleton.time_s, positions, skeleton.confidence]).round(DECIMALS)
    about = (FORMAT_VERSION, skeleton.source, *astuple(skeleton.trust))
    notices = json.dumps([astuple(notice) for notice in skeleton.notices]) if skeleton.notices else None
    header = ("time_s", *POSITION_COLUMNS, *CONFIDENCE_COLUMNS, VERSION_COLUMN, "source", *TRUST_COLUMNS)
    more: np.ndarray = np.empty((len(skeleton), 0))
    if skeleton.sd_m is not None and skeleton.contact is not None and skeleton.scale_sd is not None:
        scale_sd = np.tile(skeleton.scale_sd, (len(skeleton), 1))
        more = np.hstack([skeleton.sd_m.reshape(positions.shape), skeleton.contact, scale_sd]).round(DECIMALS)
    tracked = (*SD_COLUMNS, *CONTACT_COLUMNS, *SCALE_COLUMNS)[: more.shape[1]]
    rows = (
        (*row.tolist(), *about, None if at else notices, skeleton.walking_aid, *more[at].tolist())
        for at, row in enumerate(numbers)
    )
    return csv_text((*header, "notices", AID_COLUMN, *tracked), rows)


def is_own_skeleton(table: Table) -> bool:
    return table.find(VERSION_COLUMN) is not None


def own_skeleton(table: Table) -> Skeleton:
    _check_version(table)
    time_s = table.numbers("time_s")
    if not (later := np.diff(time_s, prepend=-np.inf) > 0).all():
        raise table.error(int(later.argmin()), "time_s", "is not after the row before. Sort the rows by time")
    position_m = table.matrix(POSITION_COLUMNS)
    for row, column in np.argwhere(np.abs(position_m) > MAX_POSITION_M)[:1]:
        raise table.error(
            row, POSITION_COLUMNS[column], "is no place in metres. Use the file as it was saved"
        )
    position_m = position_m.reshape(len(table), len(JOINTS), 3)
    position_m[np.isnan(position_m).any(-1)] = np.nan
    confidence = np.nan_to_num(table.matrix(CONFIDENCE_COLUMNS)).clip(0, 1)
    source = cast(SourceKind, _choice(table, "source", get_args(SourceKind)))
    trust = Trust(*(_choice(table, name, YES + NO) in YES for name in TRUST_COLUMNS))
    skeleton = Skeleton(time_s, position_m, confidence, source, trust, _notices(table))
    if table.find(AID_COLUMN) is not None and table.texts(AID_COLUMN)[0]:
        skeleton = replace(
            skeleton, walking_aid=cast(WalkingAid, _choice(table, AID_COLUMN, get_args(WalkingAid)))
        )
    if table.find(SD_COLUMNS[0]) is None:
        return skeleton
    along, across = np.nan_to_num(table.matrix(SCALE_COLUMNS)[0]).tolist()
    sd_m = abs(table.matrix(SD_COLUMNS)).reshape(position_m.shape)
    return replace(skeleton, sd_m=sd_m, contact=table.matrix(CONTACT_COLUMNS), scale_sd=(along, across))


def _check_version(table: Table) -> None:
    versions = table.numbers(VERSION_COLUMN)
    if (versions > FORMAT_VERSION).any():
        raise InputError(
            f"{table.name} has skeleton format {np.nanmax(versions):g}, and this kinectgait reads format "
            f"{FORMAT_VERSION}. Update kinectgait."
        )


def _choice(table: Table, column: str, allowed: tuple[str, ...]) -> str:
    value = table.texts(column)[0].lower()
    if value not in allowed:
        raise table.error(0, column, f"is none of {', '.join(allowed)}. Use the file as it was saved")
    return value


def _notices(table: Table) -> tuple[Notice, ...]:
    lists = table.parsed("notices", _parse_notices)
    return tuple(notice for notices in lists for notice in notices or ())


def _parse_notices(cell: str) -> list[Notice]:
    try:
        return [Notice(str(code), str(message)) for code, message in json.loads(cell)]
    except (ValueError, TypeError, RecursionError):
        raise ValueError("is not a list of warnings. Use the file as it was saved") from None
