"""Ratios, rates and shares that can be computed on, but are hardly what was meant."""

from collections.abc import Iterator
from typing import NamedTuple

from schemas.gate.checks import settings
from schemas.gate.evidence import Evidence
from schemas.gate.expectations import between, compares
from schemas.gate.rule import Checks, Expectations, rule, suite_rule
from schemas.gate.rules.treaties import treaties_are_sound, treaty_rates, treaty_terms
from schemas.settings.treaties import TreatyTerms
from schemas.terms import in_sst_currency, listed_treaties

_HIGHEST_RATIO = 3


class _Range(NamedTuple):
    """The range of a column outside which it is hardly meant, and what to tell the user."""

    table: str
    column: str
    low: float
    high: float
    advice: str


_USUAL_RANGES = (
    _Range("aep_plan", "loss_ratio", 0.01, _HIGHEST_RATIO, "Write 0.65 for 65%."),
    _Range("aep_history", "loss_ratio", 0, 5, "Write 0.65 for 65%."),
    _Range("aer_segments", "cv", 0.002, 1, "Write 0.06 for 6%."),
    _Range("aep_segments", "loss_ratio_sd", 0.002, 1, "Write 0.08 for 8 points."),
    _Range("payment_patterns", "share", 0, 1, "Check its sign."),
    _Range("cash_flow_patterns", "share", 0, 1, "Check its sign."),
    _Range("currency_shares", "share", 0, 1, "Check its sign."),
    _Range("as_if", "severity_factor", 0.2, 10, "Write 1.25 for a rise by 25%."),
    _Range("scenarios", "return_period", 2, 10_000, "It is in years: 1 over the frequency."),
    _Range("scenario_programmes", "return_period", 2, 10_000, "It is in years."),
    _Range("emla_shares", "market_share", 0, 0.2, "Write 0.005 for 0.5%."),
    _Range("event_losses", "rate", 0, 10, "It is the annual number: 1 over the return period."),
    _Range("programme_curves", "alpha_initial", 0.05, 20, "Check the curve."),
    _Range("programme_curves", "alpha_tail", 0.05, 20, "Check the curve."),
)
# Roughly what one unit has been worth in CHF; the check allows a factor of 2.5 either way.
_USUAL_VALUE_IN_CHF = {"CHF": 1.0, "EUR": 1.0, "USD": 0.9, "GBP": 1.2, "JPY": 0.007}


@suite_rule("warning")
def implausible_value() -> Expectations:
    """A loss ratio, CV, share, factor or return period is far outside its usual range, as 65 is
    for 65%."""
    for table, column, low, high, advice in _USUAL_RANGES:
        message = f"{{value:g}} is outside the usual range, {low:g} to {high:g}. {advice}"
        expectation = between(table, column, message, low, high)
        # Nobody means something else by 0.
        yield expectation.where(compares(column, "!=", 0)) if low > 0 else expectation


@rule("warning")
def implausible_rate(case: Evidence) -> Checks:
    """A spot rate lies outside −3% to 15%, as 2.5 does for 2.5%, or moves by more than 2 points
    from one term to the next."""
    curves = case["yield_curves"].once_per("currency")
    usual = curves["rate"].between(-0.03, 0.15)
    message = "{value:g} would be a rate of {value:.1%}. Write 0.025 for 2.5%."
    yield curves.holds("rate", usual, message)
    curves = curves.where(usual.groupby(curves["currency"]).transform("all"))
    steps = curves.frame.groupby("currency")[["rate", "term"]].diff().astype(float)
    message = "{value:g} is more than 2 points from the rate of the term before. Check both."
    yield curves.between("rate", message, -0.02, 0.02, of=steps["rate"] / steps["term"])


@rule("warning")
def implausible_fx_rate(case: Evidence) -> Checks:
    """The rate between two eligible currencies is more than 2.5 times off its usual level."""
    rates, own = case["fx_rates"], _USUAL_VALUE_IN_CHF.get(case.settings.sst_currency)
    if own:
        usual = rates["currency"].map(_USUAL_VALUE_IN_CHF).astype(float) / own
        yield rates.assign(usual=usual, own=case.settings.sst_currency).between(
            "rate",
            "one {currency} is usually worth about {usual:.2g} {own}, not {value:g}. Give the "
            "{own} for one unit, not for a hundred, and not the inverse.",
            1 / 2.5,
            2.5,
            of=rates["rate"] / usual,
        )


@suite_rule("warning")
def negative_position() -> Expectations:
    """A position of the balance sheet is negative."""
    message = "{position} is negative. Give assets and liabilities both as positive amounts."
    yield between("balance_sheet", "amount", message, low=0)


@rule("warning")
def implausible_setting(case: Evidence) -> Checks:
    """A frequency, discount factor, reinstatement rate or loss ratio in the settings is far outside
    its usual range, a stop loss attaches below a tenth of the planned losses, or the premium of a
    quota share's commission is not within a factor of 1.5 of the planned one."""
    options = case.settings
    frequencies = {"ie2.frequency": options.ie2.frequency} | {
        f"nat_cat.segments.{name}.frequency": s.frequency
        for name, s in options.nat_cat.segments.items()
    }
    message = "{value:g} events a year are unusually many. A frequency is 1 over the return period."
    yield settings(frequencies.items()).between("value", message, high=10)
    yield settings([("ie1.frequency", options.ie1.frequency)]).between("value", message, high=200)

    factors = settings((f"cash_flows.{n}", value) for n, value in vars(options.cash_flows).items())
    message = "{value:g} is an unusual discount factor. It is the value today of 1, such as 0.95."
    yield factors.between("value", message, 0.3, 1.2)
    period = [("scenarios.inflation.return_period", options.scenarios.inflation.return_period)]
    message = "{value:g} is an unusual return period. It is in years: 1 over the frequency."
    yield settings(period).between("value", message, low=2)
    message = "{value:g} in {treaty} would be {value:.0%}. Write 1 for 100%."
    yield treaty_terms(case, lambda terms: terms.ratios()).between(
        "value", message, high=_HIGHEST_RATIO
    )

    plan, segments = case["aep_plan"], case["aep_segments"].frame.set_index("segment")
    losses = plan["premium"] * plan["loss_ratio"]
    model_segments = plan["segment"].map(segments["model_segment"])

    if not treaties_are_sound(case):
        return
    rates = treaty_rates(case)
    converted = {
        terms.name: in_sst_currency(setting, terms, rates)
        for setting, terms in listed_treaties(options)
    }

    def attachment_ratio(terms: TreatyTerms) -> Iterator[tuple[str, float]]:
        if terms.retro_year or not (attachment := converted[terms.name].annual_attachment):
            return
        if planned := losses[model_segments.isin(terms.segments)].sum():
            yield "attachment", attachment / planned

    message = "{treaty} attaches at {value:.1%} of the planned losses. Give an amount, not a ratio."
    yield treaty_terms(case, attachment_ratio).between("value", message, low=0.1)

    def premium_ratio(terms: TreatyTerms) -> Iterator[tuple[str, float]]:
        terms = converted[terms.name]
        if not (terms.has_loss_ratio and terms.premium):
            return
        covered = model_segments.isin(terms.segments)
        if planned := losses[covered].sum():
            year = terms.retro_year
            share = options.retro_years.retro_year(year).annual_share if year else 1.0
            seen = share + terms.prior_losses / planned
            yield "premium", terms.premium / (seen * plan["premium"][covered].sum() or 1e-9)

    message = (
        "the premium of {treaty} is {value:.0%} of that planned for the losses that it sees, "
        "so its commissions would be off. Give it at 100%, and for its retro year alone."
    )
    yield treaty_terms(case, premium_ratio).between("value", message, 1 / 1.5, 1.5)
