"""Inputs that are still last year's, in a case that was moved on by hand."""

import pandas as pd
import pytest

from schemas.gate.stale import with_stale_inputs
from schemas.reading.case import read_case
from schemas.renewal import yearly_inputs
from schemas.triangles import lay_out
from standre.errors import Finding
from tests import company

OLD = company.tables(2026)


@pytest.fixture(scope="module")
def last_year(tmp_path_factory):
    return read_case(company.write(tmp_path_factory.mktemp("stale") / "2026", 2026))


def stale(folder, last_year, findings=(), **tables):
    case = read_case(company.write(folder / "2027", 2027, **tables))
    return with_stale_inputs(findings, case, last_year)


def test_a_case_that_is_up_to_date_has_no_finding(tmp_path, last_year):
    assert stale(tmp_path, last_year) == []


@pytest.mark.parametrize("name", ["aep_plan", "aer_reserves", "large_losses", "aep_history"])
def test_a_table_is_last_years_although_the_exchange_rates_have_moved(tmp_path, last_year, name):
    (finding,) = stale(tmp_path, last_year, **{name: OLD[name]})
    assert (finding.rule, finding.table) == ("as_last_year", name)


def test_one_segment_that_was_forgotten_is_named(tmp_path, last_year):
    def all_but_one(plan):
        return pd.concat([plan.iloc[:-1], OLD["aep_plan"].iloc[-1:]])

    (finding,) = stale(tmp_path, last_year, aep_plan=all_but_one)
    assert finding.key == {"segment": "Japanese"}


def test_what_another_rule_has_said_is_not_said_again(tmp_path, last_year):
    said = Finding("all is as it was.", "warning", "not_updated", table="yield_curves")
    assert stale(tmp_path, last_year, [said], yield_curves=OLD["yield_curves"]) == [said]


def test_scenarios_cat_tables_and_payments_that_equal_last_years_are_found(tmp_path):
    same = {
        "scenarios": pd.DataFrame([{"scenario": "TF", "component": "IE2", "net": 70}]),
        "event_losses": pd.DataFrame([{"event": "a", "segment": "b", "rate": 0.1, "amount": 9}]),
    }
    paid = pd.DataFrame(
        {"segment": "Swiss", "origin": [2024, 2025, 2026], "paid_to_date": [9, 5, 6]}
    )
    before = read_case(company.write(tmp_path / "2026", 2026, aer_history=paid[:2], **same))
    found = {(f.table, f.column) for f in stale(tmp_path, before, aer_history=paid, **same)}
    assert found == {("scenarios", ""), ("event_losses", ""), ("aer_history", "paid_to_date")}


def test_a_table_is_not_hidden_by_the_setting_of_its_name(tmp_path):
    scenarios = pd.DataFrame([{"scenario": "TF", "component": "IE2", "net": 70}])
    before, now = (
        read_case(
            company.write(tmp_path / str(year), year, scenarios=scenarios),
            ["scenarios.inflation.both=true"],
        )
        for year in (2026, 2027)
    )
    assert {"scenarios", "settings.scenarios"} <= set(yearly_inputs(now, 2026))
    assert [finding.table for finding in with_stale_inputs((), now, before)] == ["scenarios"]


def test_a_fingerprint_is_blind_to_order_units_and_comments(tmp_path, last_year):
    def in_thousands(plan):
        return plan[::-1].assign(premium=plan["premium"] * 1000, rationale="Reviewed.")

    other = read_case(
        company.write(tmp_path / "k", 2026, aep_plan=in_thousands), ["amounts_in=thousands"]
    )
    plans = [yearly_inputs(case, 2026)["aep_plan"].parts for case in (last_year, other)]
    assert plans[0] == plans[1]


def paid_findings(diagonal, holds, factor=1.0):
    """The findings on the Swiss triangle of 2027, with one of its diagonals as paid_to_date."""
    cells = company.tables(2027)["triangles"].query("segment == 'Swiss'")
    known = cells[(cells["origin"] + cells["development"] <= diagonal) | (cells["origin"] == 2026)]
    history = known.groupby(["segment", "origin"], as_index=False).last()
    history = history.assign(paid_to_date=factor * history["cumulative"], prior_ultimate=None)
    return [
        finding.rule for finding in lay_out(cells, history, "Swiss", None, 2027, holds).findings
    ]


@pytest.mark.parametrize("holds", ["", "paid"])
@pytest.mark.parametrize("exchange_rate", [1.0, 1.07])
def test_paid_to_date_a_year_behind_its_triangle_is_found(holds, exchange_rate):
    assert paid_findings(2025, holds, exchange_rate) == ["paid_behind_triangle"]


def test_payments_that_match_or_lie_below_incurred_losses_are_in_order():
    assert paid_findings(2026, "paid") == paid_findings(2026, "") == []
    assert paid_findings(2026, "", 0.8) == paid_findings(2025, "incurred") == []
    assert paid_findings(2026, "paid", 0.8) == ["paid_behind_triangle"]
