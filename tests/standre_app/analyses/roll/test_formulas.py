"""What becomes of a workbook's formulas when rows move and cells change."""

import datetime

import openpyxl
import pytest
import xlsxwriter

from standre_app.analyses.roll.sheets import Book

KEPT = {
    "=data!B2*2": 10,
    "=SUM(data!$B$2:$B$3)": 11,
    "=growth": 1.5,
    '=data!A2&" <&>"': "a <&>",
    "=data!B2>1": True,
    '=IF(data!B2>1,"",1)': "",
}
LOST = {
    "=data!B4": 7,
    "=data!C9": 0,
    "=SUM(data!B:B)": 2044,
    "=data!B1-1": 2025,
    "=sst_year": 2026,
    '=INDIRECT("data!B4")': 7,
}


@pytest.fixture
def edited(tmp_path):
    path = tmp_path / "book.xlsx"
    with xlsxwriter.Workbook(path) as book:
        data, own = book.add_worksheet("data"), book.add_worksheet("my sums")
        data.write_column("A1", ["year", "a", "b", "c"])
        data.write_column("B1", [2026, 5, 6])
        data.write_formula("B4", "='my sums'!C1+5.5", None, 7)
        own.write("C1", 1.5)
        own.write_formula("D1", "=DATE(2025,12,31)", book.add_format({"num_format": 14}), 46022)
        book.define_name("growth", "='my sums'!$C$1")
        book.define_name("sst_year", "=data!$B$1")
        for row, (formula, value) in enumerate((KEPT | LOST).items()):
            own.write_formula(row, 0, formula, None, value)
    book = Book(path)
    book.sheet("data").put(1, 1, 2027)
    book.sheet("data").insert(3, [(3, {1: None})])
    book.save()
    book.save()
    return book, *(openpyxl.load_workbook(path, data_only=each) for each in (False, True))


def test_a_formula_stays_unless_what_it_refers_to_has_moved_or_changed(edited):
    book, formulas, _ = edited
    assert [cell.value for cell in formulas["my sums"]["A"]] == [*KEPT, *LOST.values()]
    assert formulas["data"]["B5"].value == "='my sums'!C1+5.5"
    assert book.formulas.lost == {"my sums": len(LOST)}


def test_every_formula_keeps_its_stored_value(edited):
    values = edited[2]
    found = ["" if cell.value is None else cell.value for cell in values["my sums"]["A"]]
    assert found == list((KEPT | LOST).values())
    assert values["my sums"]["D1"].value == datetime.datetime(2025, 12, 31)
    assert values["data"]["B5"].value == 7
