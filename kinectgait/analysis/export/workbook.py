"""Tables as an Excel workbook."""

import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from kinectgait.core.files import whole
from kinectgait.core.tables.csv_out import DECIMALS

Sheet = tuple[Sequence[str], Iterable[Iterable[object]]]  # the header, and the rows

MIN_WIDTH, FIRST_WIDTH = 11, 22  # in characters; the first column often holds names


def write_workbook(path: Path, sheets: Mapping[str, Sheet]) -> None:
    """An unknown value is an empty cell, and text is never a formula."""
    # The file is opened first: a book that cannot be saved would leave its sheets in the temporary folder.
    with whole(path) as scratch, scratch.open("wb") as file:
        book = Workbook(write_only=True)
        for title, (header, rows) in sheets.items():
            sheet = book.create_sheet(title)
            sheet.freeze_panes = "A2"
            for number, name in enumerate(header, 1):
                least = FIRST_WIDTH if number == 1 else MIN_WIDTH
                sheet.column_dimensions[get_column_letter(number)].width = max(len(name) + 2, least)
            titles = [_text(sheet, name) for name in header]
            for cell in titles:
                cell.font = Font(bold=True)
            sheet.append(titles)
            for row in rows:
                sheet.append([_cell(sheet, value) for value in row])
        book.save(file)


def _cell(sheet: Any, value: object) -> object:
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return round(value, DECIMALS) if math.isfinite(value) else None
    return value if value is None or isinstance(value, int) else _text(sheet, str(value))


def _text(sheet: Any, text: str) -> Any:
    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", text.encode(errors="replace").decode()))
    cell.data_type = "s"
    return cell
