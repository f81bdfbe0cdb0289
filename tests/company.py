"""An invented reinsurer in five currencies, whose case can be written directly for 2026 or 2027."""

import numpy as np
import pandas as pd

RATES = {
    2026: {"CHF": 1, "EUR": 0.93, "USD": 0.79, "GBP": 1.07, "JPY": 0.0051},
    2027: {"CHF": 1, "EUR": 0.91, "USD": 0.74, "GBP": 1.04, "JPY": 0.0049},
}
BOOKS = {
    "Swiss": ("CHF", "Motor", "Europe", 40),
    "German": ("EUR", "Property", "Europe", 90),
    "American": ("USD", "General Liability", "North America", 70),
    "British": ("GBP", "MAT", "Europe", 30),
    "Japanese": ("JPY", "Property", "Rest of world", 5000),
}
FIRST = 2019
SHARES = np.array([0.3, 0.3, 0.18, 0.1, 0.06, 0.03, 0.02, 0.01])
SETTINGS = """\
# An invented company.
format: 1
company: Fivefold Re
current_year: {year}  # the SST year
sst_currency: CHF
expected_result: 20
simulation: {{years: 2000}}
gate: {{rule_set: {rule_set}}}

ie1:
  observation_period: [2019, {last}]
  segments:
    # Fire is all that is large.
    fire:
      aep_segment: all lines
      threshold: 3
      alpha_initial: 1.6
      alpha_tail: 2.2
      rationale: The market's alphas.

retro_years:
  intervals: [0.25, 0.75]
  shares:
    {expiring}: [1, 0]  # until 31 March
    {renewed}: [0, 1]

retrocession:
  - name: XL {expiring}
    kind: xol
    segments: [fire]
    retro_year: {expiring}
    attachment: {attachments[0]}
    cover: 20
  # Renewed on 1 April.
  - name: XL {renewed}
    kind: xol
    segments: [fire]
    retro_year: {renewed}
    attachment: {attachments[1]}
    cover: 20
"""
ATTACHMENTS = {2025: 6, 2026: 7, 2027: 9}


def settings(year, rule_set=2):
    expiring, renewed = (f"{y}/{(y + 1) % 100}" for y in (year - 1, year))
    attachments = ATTACHMENTS[year - 1], ATTACHMENTS[year]
    return SETTINGS.format(last=year - 1, **locals())


def tables(year):
    """Every amount is in its own currency, and all that can be proposed is left blank."""
    rows = {}

    def add(table, **row):
        rows.setdefault(table, []).append(row)

    for number, (name, (currency, lob, region, size)) in enumerate(BOOKS.items()):
        random, own = np.random.default_rng(number), {"segment": name}
        premiums = size * 1.04 ** np.arange(9)
        ratios = (0.6 * random.lognormal(0, 0.08, 9)).round(4)
        paid = ((premiums * ratios)[:, None] * SHARES * random.gamma(40, 1 / 40, (9, 8))).cumsum(1)
        reserves = 0
        for at, origin in enumerate(range(FIRST, year)):
            for age in range(year - origin):
                cell = {"origin": origin, "development": age, "cumulative": round(paid[at, age], 3)}
                add("triangles", **own, **cell, currency=currency)
            reserves += premiums[at] * ratios[at] * SHARES[year - origin :].sum()
            history = {"year": origin, "premium": round(premiums[at], 2), "loss_ratio": ratios[at]}
            add("aep_history", **own, **history, currency=currency)
        labels = own | {"lob": lob, "region": region, "contract_type": "prop"}
        add("aer_segments", **own, currency=currency, triangle="paid", rationale="As proposed.")
        add("aep_segments", **own, currency=currency, model_segment="all lines", rationale="Ditto.")
        add("aer_reserves", **labels, best_estimate=round(reserves, 2), currency=currency)
        plan = {"premium": round(premiums[year - FIRST], 2), "loss_ratio": 0.6}
        add("aep_plan", **labels, **plan, currency=currency)
        add("fx_rates", currency=currency, rate=RATES[year][currency])
        for term in (1, 2, 3):
            rate = round(0.005 * (number + term) - 0.002 * (year - 2026), 4)
            add("yield_curves", currency=currency, term=term, rate=rate)
    for past in range(FIRST, year + 1):
        add("indices", series="fire", year=past, value=round(100 * 1.03 ** (past - FIRST), 2))
        exposure = {"exposure": past - 1920, "reporting_threshold": 2 if past < year else None}
        add("as_if", segment="fire", model_segment="fire", year=past, **exposure)
        amounts = 4 * (1 + np.random.default_rng(past).pareto(1.8, 3))
        for amount, currency in zip(amounts, ("EUR", "USD", "GBP"), strict=True):
            if past < year:
                event = {"event": f"{currency} {past}", "year": past, "reporting_year": past}
                add(
                    "large_losses",
                    **event,
                    segment="fire",
                    amount=round(amount, 2),
                    currency=currency,
                )
    return {name: pd.DataFrame(each) for name, each in rows.items()}


def write(folder, year, rule_set=2, **replaced):
    """Write the case. A table in `replaced` is a frame, a function of its frame, or None."""
    folder.mkdir(parents=True)
    (folder / "case.yaml").write_text(settings(year, rule_set), encoding="utf-8")
    own = tables(year)
    for name, table in (own | replaced).items():
        if table is not None:
            frame = table(own[name]) if callable(table) else table
            frame.to_csv(folder / f"{name}.csv", index=False)
    return folder
