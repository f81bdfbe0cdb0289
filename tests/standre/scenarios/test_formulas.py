import numpy as np
import pytest

from standre.prescribed.load import prescribed
from standre.scenarios.formulas import (
    Loss,
    bodily_injury,
    financial_market_downturn,
    nat_cat_reserving,
    retrocession_default,
)
from standre.scenarios.inflation import inflation_impact, rate_changes
from standre.yield_curve import YieldCurve

FORMULAS = prescribed().formulas


def test_the_downturn_doubles_credit_and_adds_half_to_surety_and_5_percent_elsewhere():
    losses = [("Credit", Loss(10, 8)), ("Surety", Loss(6, 6)), ("Space", Loss(40, 20))]
    assert financial_market_downturn(FORMULAS, losses) == pytest.approx((10 + 3 + 2, 8 + 3 + 1))


def test_bodily_injury_takes_the_country_with_the_largest_net_reserves():
    countries = [(Loss(100, 30), Loss(90, 90)), (Loss(60, 40), Loss(20, 8))]
    assert bodily_injury(FORMULAS, countries) == pytest.approx((20, 12))


def test_nat_cat_reserving_takes_the_event_with_the_largest_gross_reserves():
    assert nat_cat_reserving(FORMULAS, [Loss(30, 30), Loss(40, 10)]) == (20, 5)


@pytest.mark.parametrize(
    ("ceded", "severity", "return_period"),
    [
        ([(5, "B"), (30, "AA"), (20, "A")], 50, 800),
        ([(30, "AA"), (20, "A"), (20, "BB")], 50, 100),
        ([(30, "AA"), (0, "B")], 30, 1000),
    ],
)
def test_the_two_largest_retrocessionaires_default(ceded, severity, return_period):
    assert retrocession_default(FORMULAS, ceded) == ((0, severity), return_period)


def test_inflation_raises_the_payments_and_the_rates_at_which_they_are_discounted():
    curve, shock = YieldCurve(np.array([1, 2]), np.array([0.01, 0.02])), prescribed().inflation
    first = 60 * (1 + 1.5 * 0.035) / 1.01 - 60 / 1.01
    second = 40 * (1 + 1.5 * 0.035) * (1 + 1.5 * 0.05) / (1.01 * 1.055) - 40 / 1.02**2
    impact = inflation_impact(np.array([60.0, 40.0]), 1.5, curve, shock["INFL_A"])
    assert impact == pytest.approx(first + second)
    assert rate_changes(shock["INFL_A"], 3).tolist() == [0, 0.045, 0.042]
