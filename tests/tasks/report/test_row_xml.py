"""A table that is written at once has the cells that XlsxWriter gives one by one."""

import math

import openpyxl
import pytest
import xlsxwriter

from schemas.tables.columns import amount, boolean, fraction, integer, text
from schemas.tables.spec import Table
from tasks.report.sheets import Sheet, Styles

TABLE = Table(
    "sample",
    "",
    ("name",),
    (
        text("", name="name"),
        amount("", name="amount", optional=True),
        fraction("", name="share", optional=True),
        integer("", name="year", optional=True),
        boolean("", name="flag"),
    ),
)
NUMBERS = [0.0, -0.0, 0.1 + 0.2, -1e-300, 5e-4, 1e22, math.inf, -math.inf, math.nan]
NAMES = ["", "=A1", " Zürich & <Co> ", "two\nlines", "bell\a", "_x0041_", '"', "1", "x" * 80]
ROWS = [
    {"name": name, "amount": x, "share": x, "year": 2026 if n % 2 else None, "flag": n % 3 == 0}
    for n, (name, x) in enumerate(zip(NAMES, NUMBERS, strict=True))
]


def written(path, write, options):
    with xlsxwriter.Workbook(path, options) as book:
        sheet = Sheet(book, Styles(book), "sample")
        write(sheet)
    # Read-only, openpyxl trusts the size that the sheet declares.
    book = openpyxl.load_workbook(path, read_only=True)
    cells = [
        (c.coordinate, c.value, c.data_type, c.number_format, c.alignment, c.font)
        for row in book.active.iter_rows()
        for c in row
        if c.value is not None
    ]
    size = book.active.calculate_dimension()
    book.close()
    return size, cells


@pytest.mark.parametrize("mode", ["in_memory", "constant_memory"])
@pytest.mark.parametrize(
    "rows",
    [ROWS, [], [*ROWS, {"name": "<r>&</r>"}], [*ROWS, {"name": "x" * 40_000}]],
    ids=["odd values", "no rows", "text like XML", "too long a text"],
)
def test_both_ways_give_the_same_cells(tmp_path, rows, mode):
    frame, columns, options = TABLE.frame(rows), TABLE.columns, {mode: True}
    at_once = written(tmp_path / "a.xlsx", lambda s: s.last_table(2, frame, columns), options)
    singly = written(tmp_path / "b.xlsx", lambda s: s.table(2, 0, frame, columns), options)
    assert at_once == singly


def test_a_cell_beside_the_rows_is_kept(tmp_path):
    def write(sheet):
        sheet.text(3, 7, "beside", "note")
        sheet.last_table(0, TABLE.frame(ROWS), TABLE.columns)

    _, cells = written(tmp_path / "a.xlsx", write, {"in_memory": True})
    values = {place: value for place, value, *_ in cells}
    assert (values["A3"], values["H4"]) == ("=A1", "beside")
