"""Market data."""

from schemas.tables import columns, headings
from schemas.tables.labels import CURRENCY
from schemas.tables.row import Row
from schemas.tables.spec import Renewal


class YieldCurveRow(
    Row,
    table="yield_curves",
    key=("currency", "term"),
    subject="interest rates",
    renewal=Renewal("renewed", by="currency", advice="Enter the curves of 31 December {last}."),
):
    """Risk-free spot rates, compounded annually; flat beyond the last term (§5.7)."""

    currency = CURRENCY
    term = columns.integer(
        "Years to maturity, from 1.", at_least=1, at_most=200, headings=headings.TERM
    )
    rate = columns.fraction("Spot rate: 0.025 for 2.5%.", above=-1, headings=headings.SPOT_RATE)


class FxRateRow(
    Row,
    table="fx_rates",
    key=("currency",),
    subject="exchange rates",
    renewal=Renewal("renewed", by="currency", advice="Enter the rates of 31 December {last}."),
):
    """Exchange rates at the reference date (§3.6)."""

    currency = CURRENCY
    rate = columns.number(
        "Units of the SST currency for one unit.", above=0, headings=headings.FX_RATE
    )
