"""Market data."""

from schemas.tables import columns
from schemas.tables.labels import CURRENCY
from schemas.tables.row import Row


class YieldCurveRow(Row, table="yield_curves", key=("currency", "term")):
    """Risk-free spot rates, compounded annually; flat beyond the last term (§5.7)."""

    currency = CURRENCY
    term = columns.integer("Years to maturity, from 1.", at_least=1, at_most=200)
    rate = columns.fraction("Spot rate: 0.025 for 2.5%.", above=-1)


class FxRateRow(Row, table="fx_rates", key=("currency",)):
    """Exchange rates at the reference date (§3.6)."""

    currency = CURRENCY
    rate = columns.number("Units of the SST currency for one unit.", above=0)
