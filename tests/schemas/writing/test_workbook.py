import shutil
import subprocess
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from schemas.reading.case import read_case
from schemas.tables.catalogue import INPUT_TABLES
from schemas.writing.workbook import write_workbook
from standre.errors import InputError
from tasks.pipeline.cases import ingest
from tests.machine import PATIENCE_SECONDS

ROOT = Path(__file__).parents[3]
EXAMPLE = ROOT / "data" / "example"
AWKWARD = """
amounts_in: thousands
rationale: The whole case.
nat_cat:
  segments: {"U.S. wind": {aep_segment: property}, "001": {aep_segment: property}}
  ord: [{file: model.csv, segments: {1: "001"}}]
retro_years: {shares: {"2025.26": [1], "=A1": [0.5]}}
challengers: {lag_factors: [0.125], calibration: {priors: {property: {}}}}
inward:
- {name: "=1+1", kind: xol, segments: ["a; b", "001"], attachment: 0.12345678901234568,
   cover: {value: unlimited, rationale: "=HYPERLINK(1)"}}
- {name: "1.5", kind: xol, segments: ["[x]"], attachment: 1, cover: 2, reinstatements: []}
- {name: Q, kind: quota_share, segments: [property], premium: 9, profit_commission: {share: 0.1}}
"""


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    path = tmp_path_factory.mktemp("book") / "case.xlsx"
    write_workbook(EXAMPLE, path)
    return path


def assert_same(path, folder):
    read, expected = read_case(path), read_case(folder)
    assert [f.message for f in read.findings] == [f.message for f in expected.findings]
    assert read.settings == expected.settings
    assert read.rationales == expected.rationales
    for name, rows in expected.tables.items():
        pd.testing.assert_frame_equal(
            read.tables[name].drop(columns="file"), rows.drop(columns="file"), check_exact=True
        )


def edited(workbook, tmp_path, change):
    book = openpyxl.load_workbook(workbook)
    change(book)
    book.save(tmp_path / "case.xlsx")
    return tmp_path / "case.xlsx"


def test_the_workbook_is_the_same_case_as_the_folder(workbook):
    assert_same(workbook, EXAMPLE)
    assert list(ingest(workbook).files) == list(ingest(workbook.parent).files) == [workbook.name]


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_it_is_still_the_same_after_libreoffice_has_saved_it(workbook, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path]
    subprocess.run([*command, workbook], check=True, capture_output=True, timeout=PATIENCE_SECONDS)
    assert_same(tmp_path / "case.xlsx", EXAMPLE)


def test_awkward_names_and_numbers_survive_and_text_is_never_a_formula(tmp_path):
    folder = shutil.copytree(ROOT / "tests" / "cases" / "simple", tmp_path / "folder")
    with (folder / "case.yaml").open("a", encoding="utf-8") as file:
        file.write(AWKWARD)
    (folder / "model.csv").write_text(
        "EventId,SummaryId,SampleType,EventRate,MeanLoss\n1,1,1,0.1,5e6"
    )
    (folder / "natr_reserves.csv").write_text(
        "event,reserves,rationale\n=SUM(A1),1234.5678901234567,@x\n001,1,http://example.org"
    )
    write_workbook(folder, tmp_path / "new" / "case.xlsx")
    assert_same(tmp_path / "new" / "case.xlsx", folder)
    book = openpyxl.load_workbook(tmp_path / "new" / "case.xlsx")
    assert "f" not in {cell.data_type for sheet in book for row in sheet.rows for cell in row}


def test_every_table_has_a_sheet_with_notes_and_drop_down_lists(workbook):
    book = openpyxl.load_workbook(workbook)
    for name, table in INPUT_TABLES.items():
        sheet = book[name]
        lists = {}
        for rule in sheet.data_validations.dataValidation:
            source, _, cells = rule.formula1.rpartition("!")
            choices = tuple(cell.value for (cell,) in book[source.strip("'")][cells])
            lists |= {each.min_col: choices for each in rule.sqref.ranges}
        for cell, column in zip(sheet[1], table.columns, strict=False):
            assert cell.value == column.name
            assert column.doc in cell.comment.text
            assert lists.get(cell.column, ()) == column.choices


def test_an_actuary_can_edit_settings_and_treaties(workbook, tmp_path):
    def change(book):
        book["settings"].append(["Simulation.Precision", "0,5%", "Tighter."])
        header = [cell.value for cell in book["inward"][1]]
        treaty = {"name": 7, "kind": "XL", "segments": "damage; motor", "attachment": 5}
        treaty |= {"cover": "1'000", "premium": 1, "reinstatements": "0,5; 100%"}
        book["inward"].append([treaty.get(name) for name in header])

    case = read_case(edited(workbook, tmp_path, change), ["inward.7.share=0.5"])
    treaty = case.settings.inward[-1]
    assert (treaty.name, treaty.segments, treaty.share) == ("7", ("damage", "motor"), 0.5)
    assert (treaty.cover, treaty.reinstatements) == (1000, (0.5, 1))
    assert case.settings.simulation.precision == 0.005
    assert case.rationales["simulation.precision"] == "Tighter."


def test_faults_in_the_settings_sheets_name_sheet_and_row(workbook, tmp_path):
    def change(book):
        book["settings"]["B3"] = "=A1"
        book["settings"].append(["format", 1])
        book["settings"].append(["ie2.treshold", 1])
        book["retrocession"]["B2"] = "surplus"

    with pytest.raises(InputError) as error:
        read_case(edited(workbook, tmp_path, change))
    for reason in (
        "case.xlsx, sheet settings, row 3, company: cell B3 holds a formula",
        "format: this is already given in row 2",
        "Did you mean threshold?",
        'case.xlsx, sheet retrocession, row 2, retrocession.0: "surplus" is not one',
    ):
        assert reason in str(error.value)


def test_a_misspelt_sheet_is_not_dropped_unseen(workbook, tmp_path):
    def change(book):
        book["retrocession"].title = "retrocesion"
        book.create_sheet("Workings").append([1])

    findings = read_case(edited(workbook, tmp_path, change)).findings
    assert [(finding.severity, finding.file) for finding in findings] == [
        ("critical", "case.xlsx, sheet retrocesion"),
        ("info", "case.xlsx, sheet Workings"),
    ]
