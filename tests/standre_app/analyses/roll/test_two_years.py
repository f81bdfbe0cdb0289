"""A company in five currencies, from one year's run through `roll` to the next year's."""

import math
import shutil

import pandas as pd
import pytest
from scipy import stats

import standre
from schemas.tables.catalogue import INPUT_TABLES
from tests import company

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("roll")]

RENEWED = ("fx_rates", "yield_curves", "aer_reserves", "aep_plan")


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("years")
    return standre.open_case(company.write(folder / "2026", 2026)).run(
        folder / "out", tracked=False
    )


@pytest.fixture(scope="module")
def home(first):
    return first.report.parents[3]


@pytest.fixture(scope="module")
def rolled(first, home):
    return standre.roll(home / "2026", home / "rolled", home / "out")


@pytest.fixture(scope="module")
def entered(rolled, home):
    """The rolled case with only what is new: no old cell, factor or pattern is typed again."""
    folder, new = shutil.copytree(rolled.path, home / "entered"), company.tables(2027)
    for name in RENEWED:
        new[name].to_csv(folder / f"{name}.csv", index=False)
    for name in rolled.opened:
        key, path = list(INPUT_TABLES[name].key), folder / f"{name}.csv"
        filled = pd.read_csv(path).set_index(key).fillna(new[name].set_index(key))
        filled.reset_index().to_csv(path, index=False)
    losses = new["large_losses"].query("year == 2026")
    losses.to_csv(folder / "large_losses.csv", mode="a", header=False, index=False)
    before, _, after = (folder / "case.yaml").read_text().rpartition("attachment: 7")
    (folder / "case.yaml").write_text(f"{before}attachment: 9{after}")
    return folder


@pytest.fixture(scope="module")
def second(entered, home):
    return standre.open_case(entered).run(home / "out", tracked=False)


def carried(folder, home):
    findings = standre.check(folder, out=home / "out")
    found = findings[findings["rule"] == "carried_over"]
    return {column or table for table, column in found[["table", "column"]].to_numpy()}


def test_entering_only_what_is_new_gives_the_result_of_the_case_written_directly(second, home):
    direct = standre.open_case(company.write(home / "direct", 2027)).run(
        home / "out", tracked=False
    )
    for name in ("risk", "sst_input", "patterns", "selections"):
        pd.testing.assert_frame_equal(second.table(name), direct.table(name))


def test_own_currencies_and_an_index_give_what_converting_and_rebasing_by_hand_gives(second, home):
    def in_francs(rows):
        rates = rows.pop("currency").map(company.RATES[2027])
        amounts = {"cumulative", "premium", "best_estimate", "amount"}.intersection(rows.columns)
        return rows.assign(**{name: rows[name] * rates for name in amounts})

    index = company.tables(2027)["indices"].set_index("year")["value"]
    by_hand = company.write(
        home / "by hand",
        2027,
        indices=None,
        as_if=lambda rows: rows.assign(severity_factor=index[2027] / rows["year"].map(index)),
        **dict.fromkeys(("triangles", "aep_history", *RENEWED[2:], "large_losses"), in_francs),
    )
    risk = standre.open_case(by_hand).risk(out=home / "out")
    pd.testing.assert_frame_equal(risk, second.table("risk"), rtol=1e-9)


def test_one_check_of_the_rolled_case_is_the_whole_list(rolled, first, home):
    assert rolled.compare_with == first.id
    selections = {"aer_segments", "aep_segments", "ie1"}
    settings = {"expected_result", "retrocession", "retro_years"}
    assert carried(rolled.path, home) == {*company.tables(2026), *selections, *settings}


def test_what_is_entered_leaves_the_list_and_the_rest_leaves_it_when_confirmed(entered, home):
    left = {"aer_segments", "aep_segments", "ie1", "expected_result", "retrocession", "retro_years"}
    assert carried(entered, home) == left
    folder = shutil.copytree(entered, home / "confirmed")
    listed = pd.read_csv(folder / "carried_over.csv")
    listed["rationale"] = listed["input"].map(dict.fromkeys(left - {"ie1"}, "Reviewed."))
    listed.to_csv(folder / "carried_over.csv", index=False)
    assert carried(folder, home) == {"ie1"}


def test_a_rolled_case_with_nothing_entered_cannot_pass_a_strict_run(rolled, home):
    with pytest.raises(standre.InputError) as refusal:
        standre.run(rolled.path, home / "out", tracked=False, strict=True)
    assert "carried_over" in {finding.rule for finding in refusal.value.findings}


def test_the_report_has_last_years_figures_and_its_outcomes(first, second):
    prior = second.table("prior_year").set_index(["figure", "scope"])["value"]
    assert (prior["es", "total"], prior["mvm", ""]) == (first.es, first.mvm)
    page = second.report.read_text(encoding="utf-8")
    assert "SST 2026</th>" in page
    assert "Reserve development" in page
    assert "Against last year" not in first.report.read_text(encoding="utf-8")
    assert standre.verify(second).faults == []


def test_last_years_loss_ratio_lies_in_the_lognormal_that_was_predicted(first, second):
    outcomes = second.table("actual_against_expected").set_index(["quantity", "segment"])
    chosen = first.table("selections").set_index(["segment", "parameter"])["value"]
    history = company.tables(2027)["aep_history"].set_index(["segment", "year"])["loss_ratio"]
    spread = 1 + (chosen["Japanese", "loss_ratio_sd"] / 0.6) ** 2
    predicted = stats.lognorm(math.log(spread) ** 0.5, scale=0.6 / spread**0.5)
    actual = history["Japanese", 2026]
    assert outcomes.loc["loss_ratio", "Japanese"].tolist() == pytest.approx(
        [0.6, actual, predicted.cdf(actual)]
    )


def test_the_reserves_develop_as_the_chain_ladder_says_whatever_the_exchange_rate(first, second):
    def ultimate(year):
        cells = company.tables(year)["triangles"].query("segment == 'American' and development < 7")
        square = cells.pivot_table("cumulative", "origin", "development")
        for age in range(1, 7):
            known = square[age].notna()
            factor = square[age][known].sum() / square[age - 1][known].sum()
            square[age] = square[age].fillna(square[age - 1] * factor)
        return square[6].loc[:2025].sum() * company.RATES[2026]["USD"]

    row = second.table("actual_against_expected").query("quantity == 'reserves'")
    row = row.set_index("segment").loc["American"]
    benchmark = first.table("aer_benchmark").set_index("segment")["reserve"]["American"]
    moved = (ultimate(2027) - ultimate(2026)) / benchmark
    assert row["actual"] / row["expected"] == pytest.approx(1 + moved)
    assert (row["percentile"] > 0.5) == (moved > 0)


def test_last_years_large_losses_are_counted_and_sized_at_last_years_rates(first, second):
    losses = company.tables(2027)["large_losses"].query("year == 2026")
    amounts = losses["amount"] * losses["currency"].map(company.RATES[2026])
    amounts = amounts[amounts >= 3]
    outcomes = second.table("actual_against_expected").query("segment == 'fire'")
    outcomes = outcomes.set_index("quantity")
    frequency = first.table("ie1_model")["frequency"][0]
    assert outcomes.loc["large_losses", ["expected", "actual"]].tolist() == pytest.approx(
        [frequency, len(amounts)]
    )
    below = 1 - standre.GenPareto(3, 1.6, 2.2).exceedance(amounts.max())
    assert outcomes.loc["largest_loss", ["actual", "percentile"]].tolist() == pytest.approx(
        [amounts.max(), below ** len(amounts)]
    )


def test_diff_from_year_to_year_has_a_line_for_each_kind_of_rate(first, second):
    lines = first.diff(second).table.set_index("group")
    assert {"exchange rates", "interest rates", "reserves", "plan"} <= set(lines.index)
    assert lines["es"]["exchange rates"] < 0 < lines["es"]["interest rates"]
    assert lines["es"].sum() == pytest.approx(second.es - first.es)
