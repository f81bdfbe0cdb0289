"""Market data."""

from schemas.tables.labels import CURRENCY
from schemas.tables.spec import Table, fraction, integer, number

TABLES = (
    Table(
        "yield_curves",
        "Risk-free spot rates, compounded annually; flat beyond the last term (§5.7).",
        ("currency", "term"),
        (
            CURRENCY,
            integer("term", "Years to maturity, from 1.", at_least=1, at_most=200),
            fraction("rate", "Spot rate: 0.025 for 2.5%.", above=-1),
        ),
    ),
    Table(
        "fx_rates",
        "Exchange rates at the reference date (§3.6).",
        ("currency",),
        (CURRENCY, number("rate", "Units of the SST currency for one unit.", above=0)),
    ),
)
