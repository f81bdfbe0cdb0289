"""Each format of workbook gives what .xlsx does: the values, and what the sheet only shows."""

import datetime
from pathlib import Path

import pandas as pd
import pytest
from openpyxl.styles import Font

from schemas.reading.case import read_case
from schemas.writing.workbook import write_workbook
from tests.schemas.reading.books import saved_by_libreoffice, xlsb, xlsx

WORKED = Path(__file__).parents[3] / "cases" / "worked"
FORMATS = ("xlsx", "xls", "ods", "xlsb", "xlsb, saved again")
ROWS = [
    ["event", "year", "reporting_year", "segment", "amount", "aep_amount"],
    ["a", 2020, datetime.date(2021, 3, 1), "s", 1.5],
    ["b", "", 2021, "s", 2],
    ["c", 2022, 2022, "s", 3],
    ["d", 2022, 2022, "s", 4, "#N/A"],
]


def marked_up(sheet):
    sheet.merge_cells("B2:B3")
    sheet.row_dimensions[3].hidden = True
    sheet.column_dimensions["D"].hidden = True
    sheet["A4"].font = Font(strike=True)
    sheet["E2"].number_format = "[$USD] 0.0"


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """By format, the case `worked` and the table of ROWS. LibreOffice saves all that it can."""
    root = tmp_path_factory.mktemp("formats")
    files = {"xlsx": [root / "case.xlsx", root / "large_losses.xlsx"]}
    write_workbook(WORKED, files["xlsx"][0])
    files["xlsx"][1].write_bytes(xlsx(ROWS, marked_up))
    files["xlsb"] = [file.with_suffix(".xlsb") for file in files["xlsx"]]
    for source, target in zip(files["xlsx"], files["xlsb"], strict=True):
        target.write_bytes(xlsb(source.read_bytes()))
    for suffix in ("xls", "ods"):
        files[suffix] = saved_by_libreoffice(files["xlsx"], suffix, root / suffix)
    # That LibreOffice finds the same in it shows that ours is a true .xlsb.
    files["xlsb, saved again"] = saved_by_libreoffice(files["xlsb"], "xlsx", root / "again")
    return files


@pytest.mark.slow
@pytest.mark.parametrize("name", FORMATS)
def test_a_whole_case_gives_the_clean_result(saved, name):
    case, clean = read_case(saved[name][0]), read_case(WORKED)
    assert [str(finding) for finding in case.findings if finding.severity != "info"] == []
    assert case.settings == clean.settings
    for table, rows in clean.tables.items():
        given, wanted = (each.drop(columns=["file", "row"]) for each in (case.tables[table], rows))
        pd.testing.assert_frame_equal(given, wanted, check_exact=True)


@pytest.mark.slow
@pytest.mark.parametrize("name", FORMATS)
def test_errors_hidden_and_struck_cells_merges_and_formats_are_seen(folder, saved, name):
    file = saved[name][1]
    case = folder.write(file.name, file.read_bytes()).read()
    rows = case.tables["large_losses"][["year", "reporting_year", "amount"]].to_numpy().tolist()
    assert rows == [[2020, 2021, 1.5], [2020, 2021, 2], [2022, 2022, 3]]
    assert [(finding.rule, finding.row) for finding in case.findings] == [
        ("hidden_cells", 3),
        ("struck_cells", 4),
        ("hidden_cells", None),
        ("input", 5),
        ("stated_currency", 2),
    ]
    assert "cell F5 shows the error #N/A" in case.findings[3].message


def test_a_merged_amount_is_never_counted_twice(folder):
    def merged(sheet):
        sheet.merge_cells("B2:B3")
        sheet.merge_cells("C2:C3")

    folder.write(
        "natr_reserves.xlsx",
        xlsx([["event", "reserves", "ceded_share"], ["a", 4, 0.5], ["b"]], merged),
    )
    assert "row 3, reserves: an amount is merged over several rows" in folder.refusal()


def test_an_old_copy_in_a_format_that_was_not_read_does_not_stop_a_case(folder):
    (folder.path / "fx_rates.ods").write_bytes(b"old")
    assert "taken from elsewhere" in folder.warning()


def test_text_that_is_called_xls_is_read_as_text(folder):
    assert folder.write("fx_rates.xls", "currency\trate\nEUR\t0.9").rows("fx_rates", "rate") == [
        (0.9,)
    ]
