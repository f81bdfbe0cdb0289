import math
import shutil
import subprocess

import openpyxl
import pandas as pd
import pytest

from schemas.tables.catalogue import RESULT_TABLES
from tasks.report.publish import WORKBOOK

HEAD_ROW = 5


def opened(run):
    return openpyxl.load_workbook(run.folder / WORKBOOK)


def as_cell(value):
    if value is pd.NA or value == "" or (isinstance(value, float) and math.isnan(value)):
        return None
    if isinstance(value, float):
        return "infinite" if math.isinf(value) else pytest.approx(value, rel=1e-15, abs=0)
    return value


def block(sheet, heading, width):
    """The head and the rows below a heading of the sheet for the SST-Template."""
    corner = next(c for row in sheet.iter_rows(max_row=30) for c in row if c.value == heading)
    rows = sheet.iter_rows(corner.row + 2, None, corner.column, corner.column + width - 1, True)
    found = []
    for row in rows:
        if row[0] is None:
            break
        found.append(row)
    return found


@pytest.mark.parametrize("case", ["example", "riskless"])
def test_each_result_table_is_a_sheet_of_its_values(run_of, case):
    run = run_of(case)
    book = opened(run)
    joined = ("_model", "_selections", "ie1_scenarios", "ie2_scenarios")
    left_out = (*joined, "prior_year", "actual_against_expected")  # These need last year's run.
    names = [*(name for name in RESULT_TABLES if not name.endswith(left_out)), "findings"]
    assert book.sheetnames == ["Contents", "SST input", *names, "settings", "Columns"]
    for name in names:
        frame = run.table(name)
        head, *rows = book[name].iter_rows(
            HEAD_ROW, HEAD_ROW + len(frame), 1, frame.shape[1], values_only=True
        )
        assert list(head) == list(frame.columns)
        assert rows == [tuple(map(as_cell, row)) for row in frame.itertuples(index=False)], name


def test_one_sheet_has_all_input_of_the_sst_template(run_of):
    run = run_of("worked")
    sheet = opened(run)["SST input"]
    assert "not that template" in sheet["A2"].value
    singles = [value for _, value in block(sheet, "Single figures", 2)[1:]]
    assert singles == pytest.approx(list(run.table("sst_input")["value"]), rel=1e-15)
    assert len(block(sheet, "Other Data (§8.4)", 4)) == 1 + len(run.table("other_data"))

    x, cumulative = map(pd.Series, zip(*block(sheet, "Centred distribution", 2)[1:], strict=True))
    in_tail = cumulative.clip(upper=0.01).diff().fillna(min(cumulative[0], 0.01))
    es = run.table("risk").set_index("scope").loc["total", "es"]
    assert -(x * in_tail).sum() / 0.01 == pytest.approx(es, rel=1e-9)

    flows = run.table("cash_flows")
    head, *rows = block(sheet, "Insurance cash flows (§8.2)", 1 + flows["currency"].nunique())
    assert [row[0] for row in rows] == list(range(1, flows["year"].max() + 1))
    for flow in flows.itertuples():
        assert rows[flow.year - 1][head.index(flow.currency)] == as_cell(flow.amount)


def test_names_are_never_formulas_or_links(run_of, awkward_names):
    book = opened(run_of("awkward"))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert not [cell for cell in cells if cell.hyperlink and cell.hyperlink.target]
    assert {cell.value for cell in cells} >= set(awkward_names)


def test_the_rationales_of_settings_are_beside_them(run_of):
    run = run_of("example")
    rows = opened(run)["settings"].iter_rows(HEAD_ROW + 1, values_only=True)
    assert {name or "": reason for name, _, reason in rows if reason} == run.case.rationales


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not on the PATH")
def test_a_spreadsheet_program_shows_the_names_as_they_are(run_of, awkward_names, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    workbook = run_of("awkward").folder / WORKBOOK
    command = ["soffice", profile, "--headless", "--convert-to", "ods", "--outdir", tmp_path]
    subprocess.run([*command, workbook], check=True, capture_output=True)
    sheet = pd.read_excel(tmp_path / "results.ods", "treaties", header=4, engine="calamine")
    assert set(sheet["treaty"]) >= set(awkward_names)
