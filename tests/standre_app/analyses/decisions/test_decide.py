"""A decision reaches the case's files, and nothing else in them changes."""

import re
import shutil

import openpyxl
import pandas as pd
import pytest

import standre
from schemas.reading.case import read_case
from standre_app.analyses.decisions import files
from tests.conftest import ROOT

WHY = 'Zürich\'s view: "thin" data, # 2'
TOP = {"name": "top", "kind": "xol", "segments": "damage; motor", "attachment": 75, "cover": "25"}
SETTINGS = {
    "ie1.segments.damage.alpha_tail": 1.725,
    "ie1.segments.motor.cap": 300,
    "ie2.alpha_initial": None,
    "retrocession.risk XL 2.share": "50%",
    "retrocession.property SL": None,
    "retrocession.casualty QS.sliding_scale": [
        {"loss_ratio": 0.6, "commission": 0.3},
        {"loss_ratio": 0.8, "commission": 0.2},
    ],
    "retrocession.5": TOP,
}


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(ROOT / "data" / "example", tmp_path / "case")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def tables_of(case):
    segments = case.table("aer_segments")
    segments.loc[segments["segment"] == "US auto", "cv"] = 0.305
    excluded = pd.DataFrame({"segment": ["US auto"], "origin": [2020], "development": [2]})
    return {"aer_segments": segments, "excluded_cells": excluded}


def test_settings_are_kept_with_their_rationale_and_every_comment(folder):
    case, before = standre.open_case(folder), contents(folder)
    decision = standre.decide(case, SETTINGS, rationale=WHY)
    assert contents(folder) == before
    assert decision.keep() == (folder / "case.yaml",)
    assert standre.open_case(folder).settings == case.changed(SETTINGS).settings
    rationales = read_case(folder).rationales
    for name in ("ie1.segments.damage.alpha_tail", "ie2.alpha_initial", "retrocession.5"):
        assert rationales[name] == WHY
    assert rationales["ie1.segments.damage"].startswith("Both fitted tails")
    old, new = before["case.yaml"].decode(), (folder / "case.yaml").read_text("utf-8")
    comments = [line for line in new.splitlines() if line.startswith("#")]
    comments.remove(f"# Removed retrocession.property SL: {WHY}")
    assert comments == [line for line in old.splitlines() if line.startswith("#")]
    assert "\n\n# Shown beside the standard's figures" in new[new.index("name: top") :]
    assert "share: {value: 0.5, " in decision.diff


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_only_the_settings_own_line_changes_in_a_file_as_windows_saves_it(folder, encoding):
    path = folder / "case.yaml"
    text = "---\n# Zürich\n" + path.read_text("utf-8").replace("company: ", "company:    ")
    text = text.replace("[2015, 2025]", "[2015,\n      2025]")
    text = text.replace("alpha_tail: 1.8", "alpha_tail: 1.8  # as last year")
    path.write_text(text, encoding, newline="\r\n")
    change = {"ie1.segments.damage.alpha_tail": 1.7}
    standre.decide(standre.open_case(folder), change, rationale="Prüfung").keep()
    new = 'alpha_tail: {value: 1.7, rationale: "Prüfung"} # as last year'
    expected = text.replace("alpha_tail: 1.8  # as last year", new).replace("\n", "\r\n")
    assert path.read_bytes() == expected.encode(encoding)


def test_amounts_are_written_in_the_cases_own_unit(folder):
    with (folder / "case.yaml").open("a", encoding="utf-8") as file:
        file.write("amounts_in: thousands\n")
    standre.decide(standre.open_case(folder), {"ie2.cap": 250_000}, rationale="Limits.").keep()
    assert "cap: {value: 250000," in (folder / "case.yaml").read_text("utf-8")
    assert read_case(folder).settings.ie2.cap == 250


def test_a_value_that_an_anchor_shares_is_listed_and_not_written(folder):
    path = folder / "case.yaml"
    text = path.read_text("utf-8").replace("windstorm: {", "windstorm: &peril {")
    path.write_text(text.replace("flood: {aep_segment: property}", "flood: *peril"), "utf-8")
    change = {"nat_cat.segments.flood.aep_segment": "casualty"}
    decision = standre.decide(standre.open_case(folder), change, rationale="Motor hull.")
    assert decision.keep() == ()
    assert list(decision.cells["note"]) == ["Set nat_cat.segments.flood.aep_segment"]
    assert "anchor" in decision.notes[0]


def test_a_table_keeps_its_separator_its_decimal_comma_and_its_other_rows(folder):
    lines = [
        "Reserve segments",
        "Segment;Währung;BF years;CV %",
        "US liability;USD;3;11,5",
        "US auto;USD;;29",
        "US auto QS;USD;1;6",
        "employers;GBP;9;7",
        "small books;EUR;;16",
    ]
    (folder / "aer_segments.csv").write_text("\n".join([*lines, ""]), "cp1252", newline="\r\n")
    case = standre.open_case(folder)
    standre.decide(case, tables=tables_of(case), rationale="=A1 für €").keep()
    lines[1:] = [lines[1] + ";rationale", *(line + ";" for line in lines[2:])]
    lines[3] = "US auto;USD;;30,5%; =A1 für €"
    assert (folder / "aer_segments.csv").read_bytes() == "\r\n".join([*lines, ""]).encode("cp1252")
    case = standre.open_case(folder)
    assert case.table("excluded_cells").to_numpy().tolist() == [["US auto", 2020, 2, "=A1 für €"]]
    none = {"excluded_cells": case.table("excluded_cells").head(0)}
    standre.decide(case, tables=none, rationale="It can recur.").keep()
    assert standre.open_case(folder).table("excluded_cells").empty


def test_the_listed_cells_of_a_workbook_make_the_change(tmp_path):
    path = standre.init(tmp_path / "case.xlsx")
    case, before = standre.open_case(path), path.read_bytes()
    decision = standre.decide(case, SETTINGS, tables_of(case), rationale=WHY)
    assert (decision.keep(), path.read_bytes()) == ((), before)

    book, deleted = openpyxl.load_workbook(path), []
    for change in decision.cells.itertuples():
        sheet = book[change.file.removeprefix("case.xlsx, sheet ")]
        if row := re.fullmatch(r"row (\d+)", change.cell):
            deleted.append((sheet, int(row[1])))
        else:
            assert str(sheet[change.cell].value or "") == change.old
            sheet[change.cell] = change.new or None
    for sheet, row in deleted:
        sheet.delete_rows(row)
    book.save(path)
    edited, wanted = standre.open_case(path), case.changed(SETTINGS, tables_of(case))
    assert edited.settings == wanted.settings
    for name in tables_of(case):
        assert edited.table(name).iloc[:, :-1].equals(wanted.table(name).iloc[:, :-1])
    assert read_case(path).rationales["ie1.segments.motor.cap"] == WHY


def test_nothing_is_written_if_one_file_has_changed_meanwhile(folder):
    case = standre.open_case(folder)
    decision = standre.decide(case, {"ie2.cap": 250}, tables_of(case), rationale=WHY)
    (folder / "excluded_cells.csv").write_text("segment,origin,development\n")
    before = contents(folder)
    with pytest.raises(standre.InputError, match=r"excluded_cells\.csv: it has changed"):
        decision.keep()
    assert contents(folder) == before


def test_the_first_file_is_put_back_if_the_second_cannot_be_written(folder, monkeypatch):
    case, before, move = standre.open_case(folder), contents(folder), files.move

    def locked_by_excel(source, target):
        if target.name == "aer_segments.csv":
            raise PermissionError(13, "Permission denied")
        move(source, target)

    monkeypatch.setattr(files, "move", locked_by_excel)
    with pytest.raises(standre.InputError, match=r"aer_segments\.csv: it cannot be written"):
        standre.decide(case, {"ie2.cap": 250}, tables_of(case), rationale=WHY).keep()
    assert contents(folder) == before


def test_a_decision_needs_a_rationale_and_a_file_that_may_be_written(folder):
    case = standre.open_case(folder)
    with pytest.raises(standre.InputError, match="rationale: say why"):
        standre.decide(case, {"ie2.cap": 250}, rationale=" ")
    (folder / "case.yaml").chmod(0o444)
    with pytest.raises(standre.InputError, match="read-only"):
        standre.decide(case, {"ie2.cap": 250}, rationale=WHY).keep()


def test_an_anchor_stays_where_it_is_and_a_last_line_gets_no_end(folder):
    path = folder / "case.yaml"
    text = path.read_text("utf-8").rstrip().replace("alpha_tail: 1.8", "alpha_tail: &tail 1.8")
    text = text.replace("alpha_tail: 2.0", "alpha_tail: *tail")
    path.write_text(text, "utf-8")
    case = standre.open_case(folder)
    at_anchor = standre.decide(case, {"ie1.segments.damage.alpha_tail": 1.7}, rationale="Why")
    assert (at_anchor.files, len(at_anchor.cells)) == ((), 1)
    standre.decide(case, {"ie1.segments.interruption.alpha_tail": 1.7}, rationale="Why").keep()
    assert path.read_text("utf-8") == text.replace("*tail", '{value: 1.7, rationale: "Why"}')


def test_a_new_table_has_the_separator_of_the_others(folder):
    for path in folder.glob("*.csv"):
        pd.read_csv(path, dtype=str, keep_default_na=False).to_csv(path, sep=";", index=False)
    case = standre.open_case(folder)
    standre.decide(case, tables=tables_of(case), rationale="One, off").keep()
    assert (folder / "excluded_cells.csv").read_text("utf-8").endswith("US auto;2020;2;One, off\n")
