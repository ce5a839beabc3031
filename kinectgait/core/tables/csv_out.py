"""The one writer of CSV text."""

import csv
import io
import math
from collections.abc import Iterable, Sequence

import numpy as np

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")  # a spreadsheet would run text that begins so
DECIMALS = 6
SMALL = 1e-3  # below this, as a p value can be, fixed decimals would lose the digits
LARGE = 1e8
_FIXED = f".{DECIMALS}f"


def csv_text(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    """None and NaN become empty cells, truth values yes and no, and text never a formula."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_cell, header))
    # Nearly every cell is a plain float, which is spared the other tests.
    writer.writerows([_number(v) if type(v) is float else _cell(v) for v in row] for row in rows)
    return out.getvalue()


def unguarded(cell: str) -> str:
    """Text as it was before `csv_text` put an apostrophe in front of it."""
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(FORMULA_STARTS) else cell


def _cell(value: object) -> str:
    if isinstance(value, float | np.floating):
        return _number(float(value))
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, int | np.integer):
        return str(value)
    text = "" if value is None else str(value).replace("\r\n", "\n").replace("\r", "\n").replace("\0", "")
    return f"'{text}" if text.lstrip().startswith(FORMULA_STARTS) or text.startswith("\t") else text


def _number(value: float) -> str:
    if SMALL <= abs(value) < LARGE:
        text = format(value, _FIXED).rstrip("0")  # the text of the last line, in a third of the time
        return text + "0" if text[-1] == "." else text
    if not math.isfinite(value):
        return ""
    return f"{value:.{DECIMALS}g}" if 0 < abs(value) < SMALL else repr(round(value, DECIMALS) + 0.0)
