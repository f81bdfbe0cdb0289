"""`roll` on cases in the forms that users keep them in."""

from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from openpyxl.comments import Comment

from flows.runner.findings import Ledger
from schemas.gate.stale import with_stale_inputs
from schemas.reading.case import read_case
from schemas.writing.workbook import write_workbook
from standre import InputError
from standre_app.analyses.roll.roll import roll
from tests import company

CASES = Path(__file__).parents[3] / "cases"


@pytest.fixture
def case(tmp_path):
    return company.write(tmp_path / "old", 2026, rule_set=1)


def rolled(case, name="new"):
    return roll(case, case.parent / name)


def test_the_settings_move_on_with_every_comment_in_its_place(case):
    text = (rolled(case).path / "case.yaml").read_text(encoding="utf-8")
    # The renewal of April 2027 is not known, so it stands as expiring.
    assert text == company.settings(2027).replace("attachment: 9", "attachment: 7")


def test_without_a_run_the_gate_no_longer_points_at_the_one_before(case):
    text = company.settings(2026).replace("rule_set: 2", "compare_with: 20250131-090000-0012")
    (case / "case.yaml").write_text(text, encoding="utf-8")
    gate = read_case(rolled(case).path).settings.gate
    assert (gate.compare_with, gate.rule_set) == (None, 2)


def test_no_figure_is_invented_and_no_old_line_is_touched(case):
    found = rolled(case)
    assert found.opened == {"triangles": 5 * 8, "aep_history": 5, "as_if": 1, "indices": 1}
    for path in case.glob("*.csv"):
        old, new = path.read_text(), (found.path / path.name).read_text()
        assert new.startswith(old)
        assert len(new.splitlines()) - len(old.splitlines()) == found.opened.get(path.stem, 0)
    assert "Japanese,2019,7,,JPY\n" in (found.path / "triangles.csv").read_text()
    assert (found.path / "as_if.csv").read_text().endswith("fire,fire,2027,,\n")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_a_file_keeps_its_encoding_separator_title_and_notes(case, encoding):
    lines = ["Prämien", "", "segment;year;premium;loss_ratio;Bemerkung"]
    lines += ["Swiss;2024;40,5;61%;geprüft", "Swiss;2025;41,5;62%;geprüft", "", "Quelle: Hauptbuch"]
    (case / "aep_history.csv").write_bytes("\r\n".join([*lines, ""]).encode(encoding))
    lines.insert(5, "Swiss;2026;;;")
    written = (rolled(case).path / "aep_history.csv").read_bytes()
    assert written == "\r\n".join([*lines, ""]).encode(encoding)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (
            "segment,origin,12,24\nSwiss,2024,5,9\nSwiss,2025,6,\n",
            "segment,origin,12,24,36\nSwiss,2024,5,9,\nSwiss,2025,6,,\nSwiss,2026,,,\n",
        ),
        (
            "segment,origin,0,1\nSwiss,2023,4,8\nSwiss,2024,5,9\nSwiss,2025,6,\n",
            "segment,origin,0,1\nSwiss,2023,4,8\nSwiss,2024,5,9\nSwiss,2025,6,\nSwiss,2026,,\n",
        ),
        (
            "segment,AY,lag,cumulative\nSwiss,2024,1,5\nSwiss,2024,2,9\nSwiss,2025,1,6\n",
            "Swiss,2024,3,\nSwiss,2025,2,\nSwiss,2026,1,\n",
        ),
        (
            "segment,origin,calendar year,incremental\n"
            "Swiss,2024,2024,5\nSwiss,2024,2025,4\nSwiss,2025,2025,6\n",
            "Swiss,2024,2026,\nSwiss,2025,2026,\nSwiss,2026,2026,\n",
        ),
        (
            "segment,origin,6m,12m,18m,24m\nSwiss,2024,2,5,7,9\nSwiss,2025,3,6,,\n",
            "segment,origin,6m,12m,18m,24m,30m,36m\n"
            "Swiss,2024,2,5,7,9,,\nSwiss,2025,3,6,,,,\nSwiss,2026,,,,,,\n",
        ),
        (
            "segment,origin,Dez 24,Dez 25,Total\nSwiss,2024,5,9,14\nSwiss,2025,,6,6\n",
            "segment,origin,Dez 24,Dez 25,Total,Dez 26\n"
            "Swiss,2024,5,9,14,\nSwiss,2025,,6,6,\nSwiss,2026,,,,\n",
        ),
        (
            "segment,development,2024,2025\nSwiss,0,5,6\nSwiss,1,9,\n",
            "segment,development,2024,2025,2026\nSwiss,0,5,6,\nSwiss,1,9,,\nSwiss,2,,,\n",
        ),
        (
            "segment,AY,Stichtag,lag,cumulative\n"
            "Swiss,2024,20241231,0,5\nSwiss,2024,20251231,1,9\nSwiss,2025,20251231,0,6\n",
            "Swiss,2024,20261231,2,\nSwiss,2025,20261231,1,\nSwiss,2026,20261231,0,\n",
        ),
        (
            "segment,claim,AY,Stichtag,cumulative\nSwiss,a,2024,31.12.2024,5\n"
            "Swiss,a,2024,31.12.2025,7\nSwiss,b,2024,31.12.2025,2\nSwiss,c,2025,31.12.2025,6\n",
            "Swiss,a,2024,31.12.2026,\nSwiss,b,2024,31.12.2026,\nSwiss,c,2025,31.12.2026,\n",
        ),
    ],
    ids=[
        "wide in months",
        "wide trapezoid",
        "long from 1",
        "increments by calendar year",
        "half-years",
        "dates before a total",
        "origins across",
        "dates beside lags",
        "by claim",
    ],
)
def test_the_new_diagonal_is_opened_in_the_triangles_own_layout(case, old, new):
    (case / "triangles.csv").write_text(old)
    found = rolled(case)
    assert (found.path / "triangles.csv").read_text() in (new, old + new)
    assert "triangles" in found.carried_over


def test_single_payments_are_copied_with_a_note(case):
    text = "segment,loss date,payment date,amount\n" + "".join(
        f"Swiss,15.03.2024,20.06.{year},5\n" for year in (2024, 2025)
    )
    (case / "triangles.csv").write_text(text)
    found = rolled(case)
    assert (found.path / "triangles.csv").read_text() == text
    assert [note.split()[0] for note in found.notes if "copied" in note] == ["triangles"]


def test_a_parquet_file_gets_the_rows_that_a_text_file_does(case):
    as_text = pd.read_csv(rolled(case, "text").path / "triangles.csv")
    pd.read_csv(case / "triangles.csv").to_parquet(case / "triangles.parquet")
    (case / "triangles.csv").unlink()
    pd.testing.assert_frame_equal(pd.read_parquet(rolled(case).path / "triangles.parquet"), as_text)


def test_a_pivot_table_gets_each_new_row_below_its_own_segment(case):
    lines = ["segment,year,premium,loss_ratio", "Swiss,2024,4,0.6", ",2025,5,0.6", ",2026,,"]
    lines += ["German,2024,8,0.6", ",2025,9,0.6", ",2026,,"]
    (case / "aep_history.csv").write_text("\n".join(each for each in lines if "2026" not in each))
    assert (rolled(case).path / "aep_history.csv").read_text().splitlines() == lines


def test_a_workbook_stays_one_with_its_comments_and_own_sheets(case, tmp_path):
    text = company.settings(2026).replace("cover: 20", "cover: {value: 20, rationale: Enough.}")
    (case / "case.yaml").write_text(text, encoding="utf-8")
    write_workbook(case, tmp_path / "2026.xlsx")
    book = openpyxl.load_workbook(tmp_path / "2026.xlsx")
    book["aep_plan"]["E2"].comment = Comment("Agreed with the underwriters.", "")
    book.create_sheet("README mine")["A1"] = "My notes"
    book.save(tmp_path / "2026.xlsx")
    found = roll(tmp_path / "2026.xlsx", tmp_path / "2027.xlsx")
    book = openpyxl.load_workbook(found.path)
    assert book["aep_plan"]["E2"].comment.text == "Agreed with the underwriters."
    assert book["README mine"]["A1"].value == "My notes"
    as_book, as_folder = read_case(found.path), read_case(rolled(case).path)
    assert (as_book.settings, as_book.rationales) == (as_folder.settings, as_folder.rationales)
    assert found.opened["triangles"] == 40
    assert len(with_stale_inputs([], as_book, None)) == len(found.carried_over)


def test_a_folder_can_be_rolled_into_a_workbook(case):
    assert read_case(rolled(case, "new.xlsx").path).settings.current_year == 2027


@pytest.mark.parametrize("as_workbook", [False, True])
@pytest.mark.parametrize(
    ("year", "expected"),
    [
        ("2025/26", {("XL 2026/27", 7), ("XL 2027/28", 7)}),
        (
            "2026/27",
            {("XL 2026/27", 7), ("XL 2027/28", 7), ("top 2026/27", 30), ("top 2027/28", 30)},
        ),
    ],
)
def test_an_expired_treaty_goes_and_one_that_runs_on_keeps_its_terms(
    case, year, expected, as_workbook
):
    top = f"  - {{name: top {year}, kind: xol, segments: [fire], retro_year: {year}, attachment: 30"
    with (case / "case.yaml").open("a") as file:
        file.write(top + ", cover: 10}\n")
    treaties = read_case(
        rolled(case, "new.xlsx" if as_workbook else "new").path
    ).settings.retrocession
    assert {(treaty.name, treaty.attachment) for treaty in treaties} == expected
    assert all(treaty.name.endswith(treaty.retro_year) for treaty in treaties)


def test_nothing_is_overwritten_and_a_refusal_leaves_nothing_behind(case, tmp_path):
    for taken in (case, case / "case.yaml"):
        with pytest.raises(InputError, match="nothing is overwritten"):
            roll(case, taken)
    (case / "aep_plan.csv").write_text("segment\nSwiss")
    with pytest.raises(InputError, match="aep_plan"):
        rolled(case)
    assert [path.name for path in tmp_path.iterdir()] == ["old"]


def test_other_files_are_carried_but_no_output_folder(case):
    (case / "README.md").write_text("Ours.")
    (case / "out").mkdir()
    (case / "out" / "store.json").write_text("{}")
    names = {path.name for path in rolled(case).path.iterdir()}
    assert ("README.md" in names, "out" in names) == (True, False)


def test_without_any_history_the_list_alone_stops_a_strict_run_year_after_year(tmp_path):
    def barring(folder):
        ledger = Ledger(read_case(folder), strict=True)
        ledger.add("gate", [*ledger.case.findings, *with_stale_inputs([], ledger.case, None)])
        return {finding.column or finding.table for finding in ledger.barring()}

    first = roll(CASES / "simple", tmp_path / "2027").path
    assert {"yield_curves", "fx_rates", "aer_reserves", "aep_plan"} <= barring(first)
    waivers = "rule,name,reason\ncarried_over,Actuary,All reviewed.\nno_ie2,Actuary,None applies.\n"
    (first / "waivers.csv").write_text(waivers)
    assert barring(first) == set()
    assert {"yield_curves", "waivers"} <= barring(rolled(first, "2028").path)


@pytest.mark.parametrize("name", ["case", "case.xlsx"])
def test_a_case_of_the_first_release_rolls(tmp_path, name):
    old = CASES.parent / "promises" / "format-1" / name
    before, after = read_case(old), read_case(roll(old, tmp_path / name).path)
    assert after.settings.current_year == before.settings.current_year + 1
    assert after.rationales == before.rationales
    assert after.settings.retrocession == before.settings.retrocession


def test_settings_in_a_named_code_page_keep_their_letters(case):
    text = company.settings(2026).replace("Fivefold Re", "Pojišťovna\ncode_page: 1250")
    (case / "case.yaml").write_bytes(text.encode("cp1250"))
    assert read_case(rolled(case).path).settings.company == "Pojišťovna"


@pytest.mark.parametrize("new", ["new", "new.xlsx"])
@pytest.mark.parametrize(
    ("names", "next_names"),
    [
        (("XL 2025/26", "XL 2026/27"), ("XL 2026/27", "XL 2027/28")),
        (("expiring", "2000 xs 7000"), ("expiring", "2000 xs 7000")),
    ],
)
def test_a_commission_follows_its_treaty(case, new, names, next_names):
    text = company.settings(2026).replace("XL 2025/26", names[0]).replace("XL 2026/27", names[1])
    text += f"result:\n  commissions:\n    {names[0]}: 10%\n    {names[1]}: 20%  # agreed\n"
    (case / "case.yaml").write_text(text, encoding="utf-8")
    path = rolled(case, new).path
    settings = read_case(path).settings
    assert tuple(treaty.name for treaty in settings.retrocession) == next_names
    assert settings.result.commissions == dict.fromkeys(next_names, 0.2)
    assert path.is_file() or "# agreed" in (path / "case.yaml").read_text(encoding="utf-8")
