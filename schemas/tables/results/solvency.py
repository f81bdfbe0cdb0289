"""The indicative SST ratio. Without the settings `sst`, these tables have no rows."""

from schemas.tables import columns
from schemas.tables.row import Row


class GivenRiskRow(Row, table="given_risks", key=("risk",)):
    """The risks beside non-life insurance risk, as the SST ratio takes them."""

    risk = columns.text("market, credit, life or health.")
    form = columns.text("Its distribution.", choices=("normal", "other_risks"))
    mean = columns.amount("The expected loss that centring took out.")
    es = columns.amount("Its own centred expected shortfall.")


class SstRatioRow(Row, table="sst_ratio", key=("item",)):
    """The indicative SST ratio (§2.1), and each term that leads to it."""

    item = columns.text(
        "es_ and each risk; diversification; scenarios; es; es_se; expected_result; "
        "expected_financial_result; one_year_risk_capital; risk_bearing_capital; mvm_non_life; "
        "mvm_non_hedgeable; mvm_other; mvm; ratio; ratio_se."
    )
    value = columns.number(
        "In millions of the SST currency. The ratio is 2.5 for 250%, and blank without a positive "
        "one-year risk capital.",
        optional=True,
    )
