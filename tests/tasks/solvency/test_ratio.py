import math

import numpy as np
import pytest
from scipy.special import ndtri

from schemas.reading.case import read_case
from standre.errors import InputError
from tests.tasks.conftest import CASES

FEW = "simulation.years=20000"
MARKET = (
    "sst.risk_bearing_capital=1500",
    "sst.correlations=[{a: market, b: non_life, correlation: 1}]",
)
NORMAL, TABLE = "sst.risks.market.es=110", "sst.risks.market.distribution=other_risks"


def items(calculation, table="sst_ratio"):
    return dict(calculation[table].to_numpy())


def test_without_its_settings_there_is_no_ratio(calculate):
    assert calculate("simple", FEW)["sst_ratio"].empty


def test_the_ratio_is_the_capital_less_the_mvm_over_the_one_year_risk_capital(calculate):
    more = ("sst.expected_financial_result=4.5", "sst.non_hedgeable_factor=0.06", "sst.other_mvm=2")
    case = calculate("simple", FEW, *MARKET, NORMAL, *more)
    found, non_life = items(case), items(case, "sst_input")
    capital = non_life["one_year_risk"] + 110 - 4.5  # At a correlation of 1, ES add up.
    mvm = non_life["mvm"] + 6.6 + 2
    assert found["mvm"] == pytest.approx(mvm)
    assert found["one_year_risk_capital"] == pytest.approx(capital, rel=4e-4)
    assert found["ratio"] == pytest.approx((1500 - mvm) / capital, rel=4e-4)
    assert found["es_se"] < 1e-3 * found["es"]


def test_a_table_of_a_normal_risk_gives_what_its_es_gives_and_is_centred(calculate):
    losses = 30 + 110 / 2.6652 * ndtri((np.arange(5000) + 0.5) / 5000)
    rows = "\n".join(f"market,{n},{loss}" for n, loss in enumerate(losses))
    loose = "sst.correlations.0.correlation=0.15"
    table = calculate(
        "simple", FEW, *MARKET, loose, TABLE, other_risks=f"risk,outcome,loss\n{rows}"
    )
    normal = items(calculate("simple", FEW, *MARKET, loose, NORMAL))
    assert items(table)["ratio"] == pytest.approx(normal["ratio"], rel=1e-3)
    assert -110 < normal["diversification"] < -50
    assert "expected loss of 30" in table.found("other_risk_not_centred", "given_risks")[0].message


@pytest.mark.parametrize(
    ("form", "rows", "message"),
    [
        (NORMAL, "market,1,0,1", "would have no effect"),
        (TABLE, "market,1,5,0.5\nmarket,2,-5,1", "sum to 1.5"),
        (TABLE, "market,1,5,1\nmarket,2,-5,", "in all rows of market, or in none"),
        (TABLE, None, "no rows for market"),
    ],
)
def test_a_table_that_is_no_distribution_is_refused(calculate, form, rows, message):
    tables = {"other_risks": f"risk,outcome,loss,probability\n{rows}"} if rows else {}
    with pytest.raises(InputError, match=message):
        calculate("simple", *MARKET, form, **tables)["given_risks"]


def test_a_few_simulations_draw_a_warning(calculate):
    rows = "risk,outcome,loss\nmarket,1,5\nmarket,2,-5"
    case = calculate("simple", *MARKET, TABLE, other_risks=rows)
    assert case.found("other_risk_few_points", "given_risks")


def test_a_result_above_the_es_gives_no_ratio(calculate):
    case = calculate("simple", FEW, *MARKET, NORMAL, "sst.expected_financial_result=5000")
    assert math.isnan(items(case)["ratio"])
    assert case.found("no_sst_ratio", "sst_ratio")


def test_a_missing_correlation_is_refused_when_the_case_is_read():
    with pytest.raises(InputError, match="Give those of non_life and market"):
        read_case(CASES / "simple", (MARKET[0], NORMAL))
