"""Amounts in their own currency."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from flows.runner.findings import Ledger
from schemas.currencies import at_rates, in_own_currency
from schemas.reading.case import read_case
from schemas.tables.catalogue import INPUT_TABLES

EXAMPLE = Path(__file__).parents[2] / "data" / "example"
WITH_AMOUNTS = [table for table in INPUT_TABLES.values() if table.amounts]


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(EXAMPLE, tmp_path / "case")


def edit(folder, name, change):
    change(pd.read_csv(folder / f"{name}.csv")).to_csv(folder / f"{name}.csv", index=False)


def found(case, rule):
    return [finding for finding in case.findings if finding.rule == rule]


def test_every_table_with_amounts_takes_a_currency():
    assert [table.name for table in WITH_AMOUNTS if not table.currency_column] == []


def test_every_amount_is_converted_and_can_be_had_back(folder):
    given = [table for table in WITH_AMOUNTS if (folder / f"{table.name}.csv").exists()]
    for table in given:
        edit(
            folder,
            table.name,
            lambda rows, name=table.currency_column: rows.assign(**{name: "EUR"}),
        )
    francs, euros = read_case(EXAMPLE), read_case(folder)
    rate = francs.tables["fx_rates"].set_index("currency")["rate"]["EUR"]
    assert [f for f in euros.findings if f.severity != "info"] == []
    for table in given:
        plain = francs.tables[table.name][table.amounts]
        for rows, factor in (
            (euros.tables[table.name], rate),
            (in_own_currency(euros, table), 1),
            (at_rates(euros, {"EUR": 2}).tables[table.name], 2),
        ):
            pd.testing.assert_frame_equal(rows[table.amounts], plain * factor)


def test_under_the_first_rule_set_a_conversion_names_both_readings_and_stops_a_strict_run(folder):
    (folder / "fx_rates.csv").write_text("currency,rate\nUSD,0.8")
    (folder / "natr_reserves.csv").write_text("event,reserves,currency\nflood,5,CHF\nstorm,10,USD")
    case = read_case(folder, ["gate.rule_set=1"])
    (finding,) = found(case, "converted_currency")
    assert (finding.file, finding.row) == ("natr_reserves.csv", 3)
    assert "count as 8 million CHF" in finding.message
    assert "took them as 10 million CHF" in finding.message
    ledger = Ledger(case, strict=True)
    ledger.add("ingest", [finding])
    assert ledger.barring() == [finding]
    assert not found(read_case(folder, ["gate.rule_set=2"]), "converted_currency")


def test_a_column_that_names_only_the_sst_currency_has_one_reading(folder):
    edit(folder, "aer_reserves", lambda rows: rows.assign(currency="CHF"))
    assert not found(read_case(folder, ["gate.rule_set=1"]), "converted_currency")


def test_a_currency_in_the_first_row_alone_is_not_passed_over(folder):
    for name in ("triangles", "aep_history"):
        edit(folder, name, lambda rows: rows.assign(currency=["USD"] + [""] * (len(rows) - 1)))
    case = read_case(folder)
    assert {f.table for f in found(case, "blank_currency")} == {"triangles", "aep_history"}
    assert [f.table for f in case.findings if f.severity == "critical"] == ["triangles"]
