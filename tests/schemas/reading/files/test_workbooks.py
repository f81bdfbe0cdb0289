import datetime
import io
import zipfile

import openpyxl
import pytest
import xlsxwriter

from schemas.reading import limits

HEADER = ["segment", "currency", "cv"]


def book(*rows, change=lambda sheet: None):
    workbook, content = openpyxl.Workbook(), io.BytesIO()
    workbook.active.title = "Data"
    for row in rows:
        workbook.active.append(row)
    change(workbook.active)
    workbook.save(content)
    return content.getvalue()


def with_formula(**stored):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as workbook:
        sheet = workbook.add_worksheet("Data")
        sheet.write_row(0, 0, HEADER)
        sheet.write_row(1, 0, ["a", "CHF"])
        sheet.write_formula(1, 2, "=1/8", **stored)
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: book(HEADER, ["a", "CHF", "=1/8"]), "cell C2 holds a formula without a stored"),
        (with_formula, "cell C2 holds a formula without a stored"),
        (lambda: book(HEADER, ["a", "CHF", "#N/A"]), "cell C2 shows the error #N/A"),
        (lambda: with_formula(value="#DIV/0!"), "cell C2 shows the error #DIV/0!"),
        (lambda: book(HEADER, ["a", "CHF", datetime.date(2026, 5, 1)]), "the date 2026-05-01"),
        (lambda: book(HEADER, ["a", "CHF", True]), '"TRUE" is not a number'),
    ],
)
def test_a_cell_without_a_sound_value_is_named_and_never_blank(folder, content, cause):
    refusal = folder.write("aer_segments.xlsx", content()).refusal()
    assert refusal.startswith(f"aer_segments.xlsx, sheet Data, row 2, cv: {cause}")


def test_a_formula_gives_its_stored_value(folder):
    folder.write("aer_segments.xlsx", with_formula(value=0.125))
    assert folder.rows("aer_segments", "cv") == [(0.125,)]


def test_an_offset_table_keeps_excels_rows_and_its_merged_labels(folder):
    rows = [[], [], *([None, *r] for r in (HEADER, [7, "chf", 1.234], ["b", None, "12,5%"]))]
    folder.write("aer_segments.xlsx", book(*rows, change=lambda s: s.merge_cells("C4:C5")))
    expected = [("7", "CHF", 1.234, 4), ("b", "CHF", 0.125, 5)]
    assert folder.rows("aer_segments", *HEADER, "row") == expected


def test_of_several_sheets_only_that_of_the_tables_name_is_read(folder):
    def add(title):
        return lambda sheet: sheet.parent.create_sheet(title).append(HEADER)

    folder.write("aer_segments.xlsx", book(HEADER, ["a", "CHF"], change=add("Other")))
    assert "it has 2 sheets" in folder.refusal()
    folder.write("aer_segments.xlsx", book(HEADER, ["a", "CHF"], change=add("AER segments")))
    assert folder.rows("aer_segments", "segment") == []
    assert "sheet Data" in folder.findings("info")[0]


def test_a_sparse_sheet_is_refused_before_it_is_laid_out(folder):
    folder.write("fx_rates.xlsx", book(["currency"], change=lambda s: s.cell(1_000_000, 900, 1)))
    assert "limit of 20,000,000 cells" in folder.refusal()


def test_a_workbook_that_unpacks_to_too_much_is_refused(folder, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100_000)
    content = io.BytesIO(book(["currency", "rate"]))
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 200_000)
    assert "bytes when unpacked" in folder.write("fx_rates.xlsx", content.getvalue()).refusal()
