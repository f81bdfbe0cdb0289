"""The cash flows (§8.2.5) and the market value margin (§8.3.1)."""

from collections import defaultdict

from tests.reference.figures import COST_OF_CAPITAL

ASSETS = {"retro_receivables", "retro_recoverables", "premium_receivables", "reinsurance_deposits"}
SHORT_TERM = {"retro_receivables", "premium_receivables", "retro_premium_liabilities"}


def cash_flows(case, aer, aep):
    """By currency and year, each in its own currency."""
    short_term = earned = unearned = 0.0
    for row in case.rows("balance_sheet"):
        amount = -row["amount"] if row["position"] in ASSETS else row["amount"]
        if row["position"] in SHORT_TERM:
            short_term += amount
        else:
            earned += amount * row["earned_share"]
            unearned += amount * (1 - row["earned_share"])

    home = case.settings["sst_currency"]
    flows = defaultdict(float, {(home, 1): short_term * (1 + case.spot_rate(home, 1))})
    for value, parts in ((earned, aer), (unearned, aep)):
        scaling = value / sum(part.mean * part.discount_factor for part in parts)
        for part in parts:
            for year in part.pattern:
                flows[part.currency, year] += part.paid_in(year) * scaling
    rates = {row["currency"]: row["rate"] for row in case.rows("fx_rates")}
    return [
        {"currency": currency, "year": year, "amount": amount / rates[currency]}
        for (currency, year), amount in flows.items()
    ]


def mvm_factors(case, aer, aep):
    """The MVM for one unit of the centred ES of PY, and for one of CY (§8.3.1.2, §8.3.1.4)."""
    urr = case.settings["mvm"]["urr"]
    earned = {k: urr["best_estimate"] * share for k, share in enumerate(urr["earning_pattern"], 1)}

    def unpaid(parts, payments):
        paid = sum(part.paid_in(year) for part in parts for year in range(1, payments + 1))
        return sum(part.mean for part in parts) - paid

    factors = {"PY": 0.0, "CY": 0.0}
    for k in range(1, max(max(part.pattern) for part in aer + aep) + len(earned) + 1):
        prior_years = unpaid(aer, k) + unpaid(aep, k)
        for year in range(1, k):
            prior_years += earned.get(year, 0.0) * unpaid(aep, k - year) / unpaid(aep, 0)
        cost = COST_OF_CAPITAL * case.discount(case.settings["sst_currency"], k + 1)
        factors["PY"] += cost * prior_years / unpaid(aer, 0)
        factors["CY"] += cost * earned.get(k, 0.0) / unpaid(aep, 0)
    return factors
