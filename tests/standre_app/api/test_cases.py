import logging
import shutil
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import standre
from tests.conftest import ROOT

EXAMPLES = ("example", "netgross", "startup")


def as_read(case):
    """All that a step can see of a case."""
    read = case._ingested.case
    tables = {n: t.drop(columns=["file", "row"]).to_csv() for n, t in read.tables.items()}
    return read.settings, tables


def total(risk):
    return risk.set_index("scope").loc["total", "es"]


@pytest.fixture
def simple(tmp_path):
    return shutil.copytree(ROOT / "tests" / "cases" / "simple", tmp_path / "simple")


def add_settings(folder, text):
    with (folder / "case.yaml").open("a", encoding="utf-8") as file:
        file.write(f"\n{text}\n")


@pytest.mark.parametrize("example", EXAMPLES)
def test_giving_a_case_its_own_tables_and_settings_changes_nothing(example):
    case = standre.open_case(ROOT / "data" / example)
    again = case.changed(case.settings, {name: case.table(name) for name in case.tables})
    assert as_read(again) == as_read(case)


def test_amounts_come_and_go_in_the_unit_of_the_files(simple):
    in_millions = standre.open_case(simple)
    add_settings(simple, "amounts_in: thousands")
    case = standre.open_case(simple)
    plan = case.table("aep_plan")
    assert plan["premium"].tolist() == pd.read_csv(simple / "aep_plan.csv")["premium"].tolist()
    assert case.settings == in_millions.settings | {"amounts_in": "thousands"}

    other = case.changed({"expected_result": 5000}, {"aep_plan": plan.assign(premium=7000.0)})
    read = other._ingested.case
    assert (read.settings.expected_result, set(read.tables["aep_plan"]["premium"])) == (5, {7})


def test_a_change_leaves_the_case_its_tables_and_its_files_alone(simple):
    files = {path: path.read_bytes() for path in simple.iterdir()}
    case = standre.open_case(simple)
    before, plan = as_read(case), case.table("aep_plan")
    plan["premium"] *= 2
    other = case.changed({"simulation.seed": np.int64(7)}, {"aep_plan": plan})
    plan["premium"] = 0.0

    assert as_read(case) == before
    assert other.table("aep_plan")["premium"].equals(2 * case.table("aep_plan")["premium"])
    assert other.changes == ("simulation.seed=7", "table aep_plan replaced")
    assert other.changed({"company": "B"}).settings["simulation.seed"] == 7
    assert {path: path.read_bytes() for path in simple.iterdir()} == files


def test_a_case_keeps_its_files_as_they_were_when_it_was_opened(simple):
    case = standre.open_case(simple)
    before = as_read(case)
    shutil.rmtree(simple)
    assert as_read(case.changed({"simulation.seed": case.settings["simulation.seed"]})) == before


@pytest.mark.parametrize("name", ["null", "no", "a: b, {c}", 'Zürich "Re" \\ 1.234', "007"])
def test_any_text_is_taken_as_it_is(simple, name):
    assert standre.open_case(simple).changed({"company": name}).settings["company"] == name


def test_a_python_number_is_never_in_doubt_under_a_decimal_comma():
    case = standre.open_case(ROOT / "tests" / "cases" / "simple")
    blank = {name: case.table(name) for name in case.tables}
    other = case.changed({"decimal_mark": "comma", "expected_result": 1.234}, blank)
    assert other.settings["expected_result"] == 1.234


def test_a_treaty_is_changed_by_name_added_and_removed():
    case = standre.open_case(ROOT / "tests" / "cases" / "tower")
    first, second = (case.settings[f"retrocession.{n}.name"] for n in (0, 1))
    new = {"name": "QS", "kind": "quota_share", "segments": ["property"], "share": 0.25}
    other = case.changed(
        {f"retrocession.{first}.cover": 33, f"retrocession.{second}": None, "retrocession.2": new}
    )
    treaties = {each.name: each for each in other._ingested.case.settings.retrocession}
    assert (treaties[first].cover, treaties["QS"].share, second in treaties) == (33, 0.25, False)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"settings": {"simulation.sead": 2}}, "Did you mean seed"),
        ({"settings": {"simulation.years": 10}}, "simulation.years"),
        ({"settings": {"expected_result": float("nan")}}, "expected_result"),
        ({"settings": {"company": object()}}, "company: the type object is no value"),
        ({"tables": {"aep_plans": pd.DataFrame()}}, "Did you mean aep_plan"),
        ({"tables": {"aep_plan": [1]}}, "give a DataFrame"),
        ({"tables": {"aep_plan": None}}, "the case lacks this table"),
    ],
)
def test_a_bad_change_is_refused_with_its_place(simple, change, message):
    with pytest.raises(standre.InputError, match=message):
        standre.open_case(simple).changed(**change)


def test_a_bad_cell_is_named_in_a_file_and_in_a_dataframe(simple):
    case = standre.open_case(simple)
    curves = case.table("yield_curves").astype({"rate": object})
    curves.loc[0, "rate"] = "low"
    with pytest.raises(standre.InputError, match="yield_curves from Python, row 1, rate"):
        case.changed(tables={"yield_curves": curves})
    curves.to_csv(simple / "yield_curves.csv", index=False)
    with pytest.raises(standre.InputError, match=r"yield_curves\.csv, row 2, rate"):
        standre.open_case(simple)


def test_a_named_index_is_among_the_columns(simple):
    case = standre.open_case(simple)
    plan = case.table("aep_plan").set_index("segment")
    assert as_read(case.changed(tables={"aep_plan": plan})) == as_read(case)


def test_users_text_stays_text_in_a_notebook(simple):
    shown = standre.open_case(simple).changed({"company": "<script>"})._repr_html_()
    assert ("<script>" in shown, "&lt;script&gt;" in shown) == (False, True)


@pytest.mark.slow
def test_the_risk_is_the_exact_one_and_nothing_is_stored(simple, monkeypatch):
    monkeypatch.chdir(simple.parent)
    risk = standre.open_case("simple").risk(years=100_000).set_index("scope")
    # By numerical integration and FFT, in tests/cases/expected.
    assert abs(risk.loc["total", "es"] - 549.10) < 4 * risk.loc["total", "es_se"]
    assert list(simple.parent.iterdir()) == [simple]


@pytest.mark.slow
def test_chosen_tables_of_changed_cases_are_those_of_a_fresh_store_also_from_threads(space):
    case = standre.open_case(space.case)
    plan = case.table("aep_plan")
    cases = [
        case.changed({"retrocession.0.cover": 14}),
        case.changed({"ie2.alpha_tail": 2.1}),
        case.changed(tables={"aep_plan": plan.assign(premium=plan["premium"] * 1.1)}),
    ]
    names = ("risk", "exceedance", "sst_input")
    with ThreadPoolExecutor(3) as threads:
        in_memory = list(threads.map(lambda each: each.results(*names, years=2000), cases))
    assert len({total(tables["risk"]) for tables in in_memory}) == 3
    for each, tables in zip(cases, in_memory, strict=True):
        stored = each.results(*names, years=2000, out=space.out)
        assert tuple(tables) == names
        for name in names:
            pd.testing.assert_frame_equal(tables[name], stored[name], check_exact=True)

    before = total(in_memory[0]["risk"])
    in_memory[0]["risk"].loc[:, "es"] = 0.0
    assert total(cases[0].risk(years=2000)) == before
    with pytest.raises(standre.InputError, match="Did you mean risk"):
        case.results("rsik")


@pytest.mark.slow
def test_nothing_reaches_a_step_without_passing_the_gate(simple, tmp_path, caplog, monkeypatch):
    case = standre.open_case(simple)
    plan = case.table("aep_plan")
    refused = case.changed(tables={"aep_plan": plan.assign(segment="unknown")})
    assert "critical" in set(refused.check()["severity"])
    for compute in (refused.risk, lambda: refused.run(tmp_path / "out", tracked=False)):
        with pytest.raises(standre.InputError, match="unknown"):
            compute()
    assert standre.runs(tmp_path / "out").empty

    doubtful = case.changed(tables={"aep_plan": plan.assign(loss_ratio=75.0)})
    monkeypatch.setattr(logging.getLogger("standre"), "propagate", True)
    doubtful.risk(years=1000)
    assert "open warnings" in caplog.text
    with pytest.raises(standre.InputError, match="loss_ratio"):
        doubtful.check(strict=True)
    with pytest.raises(standre.InputError, match="years is 10"):
        case.risk(years=10)


def test_a_changed_case_runs_as_its_edited_files_do_and_says_so(space):
    case = standre.open_case(space.case)
    plan = case.table("aep_plan")
    plan["premium"] = plan["premium"].replace(61.194, 70.0)
    other = case.changed({"ie2.alpha_tail": 2.1}, {"aep_plan": plan})
    assert set(other.status(space.out)["state"]) > {"fresh"}
    run = other.run(space.out, tracked=False)
    assert run.manifest.overrides == ("ie2.alpha_tail=2.1", "table aep_plan replaced")
    assert "aep_plan.csv" not in run.manifest.case.files
    assert total(other.risk(out=space.out)) == run.es

    space.edit("aep_plan.csv", "61.194", "70")
    states = standre.status(space.case, space.out, overrides=["ie2.alpha_tail=2.1"])["state"]
    assert set(states) == {"fresh"}
