"""Rows in their own currency, converted with `fx_rates`."""

import pandas as pd

from schemas.reading.values.rows import refuse_rows
from schemas.tables.spec import Table
from standre.errors import Finding


def rates_of(fx_rates: pd.DataFrame, sst_currency: str) -> dict[str, float]:
    """Units of the SST currency for one unit of each; a blank currency is the SST currency."""
    given = dict(zip(fx_rates["currency"], fx_rates["rate"], strict=True))
    return given | {"": 1.0, sst_currency: 1.0}


def converted(
    rows: pd.DataFrame, table: Table, rates: dict[str, float], findings: list[Finding]
) -> pd.DataFrame:
    """`rows` in the SST currency, if the table lets each row have its own."""
    has_own = any(column.name == "currency" and column.optional for column in table.columns)
    if not has_own or not (rows["currency"] != "").any():
        return rows
    rate = rows["currency"].map(rates).astype(float)
    unknown = rows[rate.isna()]
    messages = "fx_rates has no rate for " + unknown["currency"] + ". Add it there."
    findings += refuse_rows(unknown, table.name, "currency", messages)
    amounts = {c.name: rows[c.name] * rate for c in table.columns if c.unit == "amount"}
    return rows.assign(currency="", **amounts)[rate.notna()]
