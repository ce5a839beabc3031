"""The one table reader, on files as people save them."""

import csv
import gzip
import io
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kinectgait.core.errors import InputError
from kinectgait.core.tables import content, records, table
from kinectgait.core.tables.content import decode
from kinectgait.core.tables.csv_out import csv_text
from kinectgait.core.tables.table import parse_table, read_table

CLEAN = "name,step_m,count\nZoë,0.61,12\nAndré,-1.5,\nBo,1234.25,7\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "clean": CLEAN.encode(),
    "marked": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "western": EUROPEAN.encode("cp1252"),
    "packed": gzip.compress(CLEAN.encode()),
    "windows": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old mac": CLEAN.replace("\n", "\r"),
    "tabs": EUROPEAN.replace(";", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "declared": "sep=;\n" + EUROPEAN,
    "thousands": EUROPEAN.replace("1234", "1.234"),
    "quoted commas": "".join('"' + line.replace(";", '","') + '"\n' for line in EUROPEAN.splitlines()),
    "title": "Walks of March\nExported:,2024-03-05\n\n" + CLEAN,
    "padded title": "Walks;;\n;;\n" + EUROPEAN + ";;\n",
    "units": CLEAN.replace("count\n", "count\n,m,-\n"),
    "letter case": CLEAN.replace("name,step_m", " NAME ,Step (m)"),
    "totals": CLEAN + "Total,1233.36,19\n",
    "unknown": CLEAN.replace("-1.5,", "−1.5,N/A"),
    "crashed": CLEAN + "\0" * 50,
}


def parsed(data):
    return parse_table(decode(data.encode(), "t.csv"))


@pytest.mark.parametrize("how", SAVED)
def test_every_way_of_saving_gives_the_clean_table(tmp_path, how):
    path, data = tmp_path / "t.csv", SAVED[how]
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    read = read_table(path)
    assert read.texts("name") == ["Zoë", "André", "Bo"]
    np.testing.assert_array_equal(
        read.matrix(["step_m", "count"]), [[0.61, 12], [-1.5, np.nan], [1234.25, 7]]
    )


@pytest.mark.parametrize(
    ("data", "said"),
    [
        ("a,b\n1,2\n3,x\n", r'line 3, column b: "x" is not a number'),
        ("a,b\n1,2\n3,inf\n", "line 3"),
        ("a\tb\n1\t1,234\n", "decimal comma or a thousands comma"),
        ("a,b\n1,2\n1,5,2,5\n", "line 3: there are more cells"),
        ('a,b\n1,"2\n3,4\n', "line 2: a quotation mark"),
        ("1,2\n3,4\n", "no row that names"),
        ("a,c\n1,2\n", "no column named b, only a, c"),
        ("a,b,B\n1,2,3\n", "two columns named b"),
        ("PK\x03\x04", "workbook"),
        ("\n \n", "empty"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(data, said):
    with pytest.raises(InputError, match=said):
        parsed(data).numbers("b")


def test_names_in_an_unknown_code_page_are_refused():
    with pytest.raises(InputError, match="unknown encoding"):
        parse_table(decode("name,age\nМария,80\n".encode("cp1251"), "t.csv")).texts("name")


@pytest.mark.parametrize(
    "cell", ["1948-03-27", "27.03.1948", "3/27/1948", "27/03/1948", "27 March 1948", "19480327", "17619"]
)
def test_dates(cell):
    assert parsed(f"name,born\nBo,{cell}\n").dates("born") == [date(1948, 3, 27)]


def test_the_order_of_day_and_month_is_never_guessed():
    assert parsed("name,born\nBo,03/04/1950\nAl,27/03/1948\n").dates("born")[0] == date(1950, 4, 3)
    with pytest.raises(InputError, match="day or the month"):
        parsed("name,born\nBo,03/04/1950\n").dates("born")


@pytest.mark.parametrize(
    ("module", "limit", "value"),
    [
        (content, "MAX_BYTES", 500),
        (records, "MAX_LINES", 50),
        (records, "MAX_COLUMNS", 3),
        (table, "MAX_CELLS", 50),
    ],
)
def test_a_table_past_a_limit_is_refused_even_if_packed(tmp_path, monkeypatch, module, limit, value):
    path = tmp_path / "t.csv"
    path.write_bytes(gzip.compress(b"a,b,c,d\n" + b"1,2,3,4\n" * 100))
    assert len(read_table(path)) == 100
    monkeypatch.setattr(module, limit, value)
    with pytest.raises(InputError, match="more than"):
        read_table(path)


@given(
    st.lists(st.tuples(st.text("=+-@'\",;é a1", min_size=1), st.floats(-1e9, 1e9)), min_size=1, max_size=8)
)
def test_what_we_write_is_read_back_and_is_never_a_formula(rows):
    rows = [(f"{name.strip()}x", value) for name, value in rows if not name.strip().startswith("'")] or [
        ("=x", 0)
    ]
    written = csv_text(["name", "value"], rows)
    assert not any(row[0].startswith(tuple("=+-@")) for row in csv.reader(io.StringIO(written)))
    read = parsed(written)
    assert read.texts("name") == [name for name, _ in rows]
    np.testing.assert_allclose(read.numbers("value"), [value for _, value in rows], atol=1e-6)
