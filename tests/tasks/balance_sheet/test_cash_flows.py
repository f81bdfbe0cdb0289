import numpy as np
import pytest

from standre import InputError
from standre.balance_sheet.positions import LONGER_TERM, SHORT_TERM

SHEET = """position,amount,earned_share
    reinsurance_reserves,1000,0.8
    premium_receivables,50,"""


def value(case):
    curves = case["yield_curves"].set_index(["currency", "term"])["rate"]
    rates = case["fx_rates"].set_index("currency")["rate"]
    return sum(
        row.amount * rates[row.currency] / (1 + curves[row.currency, row.year]) ** row.year
        for row in case["cash_flows"].itertuples()
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_discounted_cash_flows_equal_any_balance_sheet(calculate, seed):
    rng = np.random.default_rng(seed)
    signs = LONGER_TERM | SHORT_TERM
    amounts = dict(zip(signs, rng.integers(0, 900, len(signs)), strict=True))
    rows = [
        f"{p},{a},{rng.random():.2f}" if p in LONGER_TERM else f"{p},{a},"
        for p, a in amounts.items()
    ]
    split = rng.integers(1, 10) / 10
    manual = {
        "currency_shares": "part,currency,share\n"
        + "".join(f"{p},USD,{split}\n{p},GBP,{1 - split:.1f}\n" for p in ("short_term", "earned")),
        "cash_flow_patterns": "part,currency,year,share\nunearned,EUR,2,0.3\nunearned,EUR,9,0.7",
    }
    case = calculate(
        "worked",
        balance_sheet="\n".join(["position,amount,earned_share", *rows]),
        **(manual if seed % 2 else {}),
    )
    liabilities = sum(a for p, a in amounts.items() if p.endswith(("liabilities", "reserves")))
    assert value(case) == pytest.approx(2 * liabilities - sum(amounts.values()))


def test_a_manual_discount_factor_shows_in_the_reconciliation(calculate):
    case = calculate("simple", "cash_flows.earned_discount_factor=0.8", balance_sheet=SHEET)
    assert case.row("reconciliation", part="earned")["difference"] == pytest.approx(200)
    assert case.found("cash_flows_not_reconciled", "reconciliation")


def test_a_currency_share_without_a_pattern_is_refused(calculate):
    shares = "part,currency,share\nearned,EUR,1"
    with pytest.raises(InputError, match="no payments in EUR"):
        calculate("simple", balance_sheet=SHEET, currency_shares=shares)["cash_flows"]


@pytest.mark.parametrize(("late", "chi"), [(0.1, 0), (0.2, 1)])
def test_be_tilde_is_nominal_and_chi_follows_the_late_share(calculate, late, chi):
    patterns = f"part,currency,year,share\nearned,CHF,15,{1 - late}\nearned,CHF,16,{late}"
    case = calculate(
        "simple", "simulation.years=5000", balance_sheet=SHEET, cash_flow_patterns=patterns
    )
    items = case["sst_input"].set_index("item")["value"]
    assert items[["be_tilde", "chi"]].tolist() == pytest.approx([800 + 200 / 0.95, chi])
    assert items["one_year_risk"] == case.row("risk", scope="total")["es"] - 20
    assert case.row("other_data", item="reserve risk")["es"] == case.row("risk", scope="PY")["es"]
