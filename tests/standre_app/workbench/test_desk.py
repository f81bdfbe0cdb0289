"""The workbench's state, through its routes."""

import re

import openpyxl
import pandas as pd
import pytest

import standre
from schemas.writing.workbook import write_workbook
from standre_app.analyses import calibration

TAIL = ["severity", "IE1", "damage", "alpha_tail"]
THRESHOLD = ["severity", "IE1", "damage", "threshold"]
DAMAGE = "IE1 severity of damage"


def es_of(case):
    return case.risk().set_index("scope")["es"]["total"]


@pytest.mark.parametrize(
    ("key", "change"),
    [
        (("IE1", "damage"), {"ie1.segments.damage.threshold": 6, "ie1.segments.damage.cap": 300}),
        (("IE2", "all"), {"ie2.threshold": 12, "ie2.alpha_tail": 1.9}),
    ],
)
def test_the_quick_curve_is_that_of_a_run(space, key, change):
    case = standre.open_case(space.case)
    tables = {**case._ingested.case.tables, **case.results(*calibration.TABLES)}
    changed = case.changed(change)
    start = calibration.Calibration(tables, case._ingested.case.settings)
    quick = start.severity(changed._ingested.case.settings, *key).tables
    for name, table in changed.results("exceedance", "severity_fits", "tail_diagnostics").items():
        own = table[(table["component"] == key[0]) & (table["model_segment"] == key[1])]
        assert len(own) > 1
        pd.testing.assert_frame_equal(quick[name], own.reset_index(drop=True))


def test_what_only_the_gate_refuses_is_taken_back_to_the_last_good_state(bench):
    bench.edit("calibrate", TAIL, "1.5")
    good = bench.es()
    assert bench.messages(bench.edit("calibrate", THRESHOLD, "0.01")) == []
    bench.http.post("/figures")
    (message,) = bench.messages(bench.act("calibrate", ""))
    assert "reporting threshold" in message
    assert bench.es() == good
    assert re.findall(r"<li>(\w+) from", bench.page("keep")) == ["alpha_tail"]


def test_a_file_that_changes_meanwhile_is_not_overwritten(bench, space):
    bench.edit("calibrate", TAIL, "1.5")
    form = bench.review(DAMAGE)[1]
    space.edit("case.yaml", "format: 1", "format: 1\n# A colleague's note")
    theirs = (space.case / "case.yaml").read_bytes()
    assert "nothing was overwritten" in bench.messages(bench.act("keep", "write", form))[0]
    assert (space.case / "case.yaml").read_bytes() == theirs
    assert bench.messages(bench.act("keep", "write", bench.review(DAMAGE)[1])) == []
    text = (space.case / "case.yaml").read_text("utf-8")
    assert ("A colleague's note" in text, "{value: 1.5," in text) == (True, True)


def test_a_value_that_changes_in_the_file_replaces_the_drafts(bench, space):
    bench.edit("calibrate", ["severity", "IE2", "all", "cap"], "400")
    bench.edit("calibrate", TAIL, "1.5")
    theirs = {"ie1.segments.damage.alpha_tail": 2.2}
    standre.decide(standre.open_case(space.case), theirs, rationale="Theirs.").keep()
    page = bench.page("keep")
    assert f"Their values replace yours for: {DAMAGE}." in page
    assert re.findall(r"<li>(\w+) from", page) == ["cap"]


def test_an_exclusion_and_a_selection_are_kept_as_one_decision(bench, space):
    cell, query = ["excluded_cells", "US auto", 2020, 2, ""], {"component": "AER"}
    bench.edit("reserves", cell, "on")
    page = bench.edit("reserves", ["aer_segments", "US auto", "cv"], "", segment="US auto", **query)
    es = bench.es()
    bench.act("keep", "write", bench.review("Reserve risk of US auto", "A commutation.")[1])
    case = standre.open_case(space.case)
    assert case.table("excluded_cells").to_numpy().tolist() == [
        ["US auto", 2020, 2, "A commutation."]
    ]
    benchmark = case.results("aer_benchmark")["aer_benchmark"].set_index("segment")["cv"]["US auto"]
    assert f'id="benchmark">{benchmark:.1%}<' in page
    assert es == f"{es_of(case):,.2f}"


def test_a_workbook_in_thousands_gets_a_list_of_cells_in_thousands(serve, space):
    book = space.folder / "book" / "case.xlsx"
    write_workbook(space.case, book)
    cells = openpyxl.load_workbook(book)
    next(row for row in cells["settings"] if row[0].value == "amounts_in")[1].value = "thousands"
    cells.save(book)
    bench, before = serve(book, space.out), book.read_bytes()
    assert "Cap, CHF thousands" in bench.edit("calibrate", [*TAIL[:3], "cap"], "150")
    capped = standre.open_case(book).changed({"ie1.segments.damage.cap": 150})
    assert float(bench.es()) == pytest.approx(es_of(capped), abs=1e-4)
    shown, form = bench.review(DAMAGE)
    assert (form, book.read_bytes()) == (None, before)
    assert re.search(r"sheet settings</td>.*?>B\d+</td>.*?>150</td>", shown, re.DOTALL)


def test_a_case_that_cannot_be_read_opens_and_recovers_with_its_draft(bench, space):
    bench.edit("calibrate", TAIL, "1.5")
    space.edit("case.yaml", "current_year: 2026", "current_year: soon")
    for page in ("", "reserves", "retrocession", "findings", "keep"):
        assert "current_year" in bench.page(page)
    assert "The case cannot be read" in bench.page("runs")
    space.edit("case.yaml", "soon", "2026")
    assert "alpha_tail from" in bench.page("keep")


def test_a_case_that_the_gate_refuses_lists_why(bench, space):
    space.edit("case.yaml", "segments: [damage]", "segments: [dammage]")
    assert "dammage" in bench.page("")
    assert re.search(r"critical.*dammage", bench.page("findings"), re.DOTALL)
    assert bench.es() == "–"


def test_a_run_and_a_diff_are_started_from_the_page(bench, space, eventually):
    assert "Every step is up to date" in bench.page("runs")
    space.edit("case.yaml", "seed: 1", "seed: 2")
    assert re.search(r"simulation\.seed.*?sampling", bench.page("runs"), re.DOTALL)
    bench.act("runs", "run")
    eventually(lambda: "Open its report" in bench.page("runs"), pause=1)
    run = standre.open_run(space.out)
    assert bench.es() == f"{run.es:,.2f}"
    assert f'id="mvm">{run.mvm:,.2f}<' in bench.page("runs")
    bench.act("runs", "diff", {"earlier": "1", "later": "2"})
    link = eventually(lambda: re.search(r"/files/analyses/[^?]*", bench.page("runs")), pause=1)
    assert "simulation.seed" in bench.http.get(link[0]).text


def test_a_treaty_is_added_and_another_removed_in_one_decision(bench, space):
    terms = {"kind": "xol", "new": "yes", "name": "top", "segments": "damage; motor"}
    terms |= {"attachment": "75", "cover": "25", "share": "50%", "reinstatements": "0"}
    (message,) = bench.messages(
        bench.act("retrocession", "treaty", terms | {"cover": ""}, add="xol")
    )
    assert "cover" in message or "missing" in message
    bench.act("retrocession", "treaty", terms)
    bench.act("retrocession", "remove_treaty", {"name": "risk XL 1"})
    bench.act("retrocession", "pin", {"name": "higher"})
    bench.act("retrocession", "take_up", {"name": "higher"})
    es = bench.es()
    bench.act("keep", "write", bench.review("Retrocession")[1])
    case = standre.open_case(space.case)
    assert [case.settings[f"retrocession.3.{term}"] for term in ("name", "share")] == ["top", 0.5]
    assert case.settings["retrocession.0.name"] == "risk XL 2"
    assert es == f"{es_of(case):,.2f}"
    assert "Pinned options" not in bench.page("retrocession")


NEW_LAYER = {"kind": "xol", "name": "top", "segments": "damage", "attachment": "75", "cover": "9"}


def test_treaties_are_told_apart_whatever_their_names(bench, space):
    for old, new in (("risk XL 1", '"3"'), ("casualty QS", "QS = 20%"), ("property SL", "Prop.SL")):
        space.edit("case.yaml", old, new)
    bench.act("retrocession", "remove_treaty", {"name": "Prop.SL"})
    share = {"kind": "quota_share", "name": "QS = 20%", "segments": "casualty", "share": "30%"}
    bench.act("retrocession", "treaty", share)
    bench.act("retrocession", "treaty", NEW_LAYER | {"new": "yes"})
    option = {"remove": ["Prop.SL"], "change": {"QS = 20%": {"share": 0.3}}, "add": [NEW_LAYER]}
    offered = standre.open_case(space.case).with_option(option).settings
    bench.act("keep", "write", bench.review("Retrocession")[1])
    kept = standre.open_case(space.case).settings
    names = [kept[f"retrocession.{position}.name"] for position in range(4)]
    assert names == ["3", "risk XL 2", "QS = 20%", "top"]
    assert kept["retrocession.2.share"] == 0.3
    assert kept == offered


def test_a_change_that_is_typed_into_the_file_as_listed_is_not_called_lost(bench, space):
    bench.edit("calibrate", TAIL, "1.5")
    assert "Nothing is written yet" in bench.review(DAMAGE)[0]
    space.edit("case.yaml", "alpha_tail: 1.8", "alpha_tail: half saved")
    assert "must be mended" in bench.page("keep")
    space.edit("case.yaml", "half saved", "1.5")
    page = bench.page("keep")
    assert "there is nothing to keep" in page
    assert "replace yours" not in page
    assert "Nothing is written yet" not in page


def test_the_draft_outlasts_a_file_that_the_gate_refuses(bench, space):
    bench.edit("calibrate", TAIL, "1.5")
    es = bench.es()
    space.edit("aer_reserves.csv", "US liability,", "US liabilty,")
    assert "Did you mean" in bench.page("calibrate")
    assert bench.es() != es
    space.edit("aer_reserves.csv", "US liabilty,", "US liability,")
    assert "alpha_tail from 1.8 to 1.5" in bench.page("keep")
    assert bench.es() == es


def test_a_case_that_is_refused_for_its_thresholds_is_mended_on_the_page(bench, space):
    es, motor = bench.es(), ["severity", "IE1", "motor", "threshold"]
    space.edit("case.yaml", "threshold: 4.0", "threshold: 0.8")
    space.edit("case.yaml", "threshold: 4.2", "threshold: 0.2")
    assert "reporting threshold" in bench.page("calibrate")
    assert 'value="0.8"' in bench.page("calibrate")
    assert bench.messages(bench.edit("calibrate", THRESHOLD, "4")) == []
    assert "<svg" in bench.edit("calibrate", motor, "4.2")
    assert bench.es() == es
    assert "the saved case is refused" in bench.page("calibrate")
    for subject in (DAMAGE, "IE1 severity of motor"):
        assert bench.messages(bench.act("keep", "write", bench.review(subject)[1])) == []
    assert f"{es_of(standre.open_case(space.case)):,.2f}" == es
