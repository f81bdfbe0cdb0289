"""Currencies, yield curves and exchange rates (§3.6, §5.7)."""

from schemas.gate.checks import Rows, settings
from schemas.gate.evidence import Evidence
from schemas.gate.rule import Checks, rule

_SOURCES_OF_PAYMENTS = (
    "sst_currency",
    "aer_segments",
    "aep_segments",
    "currency_shares",
    "cash_flow_patterns",
)


def _currencies(case: Evidence, source: str) -> Rows:
    """The rows of a table, or the SST currency as a row, with one finding for each currency."""
    if source == "sst_currency":
        currency = case.settings.sst_currency
        return settings([(source, currency)]).assign(currency=currency)
    return case[source].once_per("currency")


@rule("critical", each=_SOURCES_OF_PAYMENTS)
def missing_curve(case: Evidence, source: str) -> Checks:
    """The SST currency, or the currency of a segment or cash flow, has no yield curve."""
    rows = _currencies(case, source)
    message = "yield_curves has no curve for {value} (§5.7). Add it, or correct the currency."
    yield rows.holds(
        "currency", rows["currency"].isin(case["yield_curves"].distinct("currency")), message
    )


@rule("critical", each=(*_SOURCES_OF_PAYMENTS, "emla_shares"))
def missing_fx_rate(case: Evidence, source: str) -> Checks:
    """A currency in use has no exchange rate; `emla_shares` uses CHF. The SST currency needs
    none."""
    rated = [case.settings.sst_currency, *case["fx_rates"]["currency"]]
    if source != "emla_shares":
        rows = _currencies(case, source)
        message = "fx_rates has no rate for {value} (§3.6). Add it, or correct the currency."
        yield rows.holds("currency", rows["currency"].isin(rated), message)
    elif "CHF" not in rated:
        message = "the market losses of §9.2.2 are in CHF. Add the rate of CHF to fx_rates."
        yield case[source].once_per().never("market_share", message)


@rule("critical", each=_SOURCES_OF_PAYMENTS, computable=True)
def ineligible_currency(case: Evidence, source: str) -> Checks:
    """Payments are in a currency that §3.6 does not list."""
    message = "{value} is not eligible under §3.6. Use the eligible currency that is closest to it."
    yield _currencies(case, source).among("currency", case.prescribed.currencies, message)


@rule("critical")
def sst_currency_rate(case: Evidence) -> Checks:
    """`fx_rates` gives the SST currency a rate other than 1."""
    rates = case["fx_rates"]
    yield rates.where(rates["currency"] == case.settings.sst_currency).between(
        "rate",
        "{currency} is the SST currency, so its rate is 1, not {value:g}. Give all rates as units "
        "of {currency} for one unit of the other currency.",
        1,
        1,
    )


@rule("warning")
def curve_gap(case: Evidence) -> Checks:
    """A yield curve skips terms. Their rates are interpolated."""
    curves = case["yield_curves"]
    before = curves.frame.groupby("currency")["term"].shift(fill_value=0)
    yield (
        curves.assign(skipped=before + 1)
        .once_per("currency")
        .between(
            "term",
            "the {currency} curve has no rate for term {skipped}, so its neighbours give one. "
            "Give FINMA's rate for every term (§5.7).",
            high=1,
            of=curves["term"] - before,
        )
    )


@rule("info", each=("AER", "AEP"))
def short_curve(case: Evidence, component: str) -> Checks:
    """A pattern runs beyond the last term of its yield curve, whose last rate is then used."""
    patterns, segments = case["payment_patterns"], case[f"{component.lower()}_segments"]
    paying = patterns.where((patterns["component"] == component) & (patterns["share"] != 0))
    terms = case["yield_curves"].frame.groupby("currency")["term"].max()
    segments = segments.assign(
        years=segments["segment"].map(paying.frame.groupby("segment")["year"].max()).astype(float),
        terms=segments["currency"].map(terms).astype(float),
    )
    yield segments.between(
        "currency",
        "{segment} pays for {years:g} years, but the {value} curve ends at term {terms:g}. Its "
        "last rate is used from there; add the later terms if they matter.",
        high=0,
        of=segments["years"] - segments["terms"],
    )
