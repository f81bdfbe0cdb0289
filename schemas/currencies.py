"""Amounts in their own currency (§3.6, §5.5.3).

A case holds every amount in the SST currency. A table with converted rows also has the column
`converted_from`, which no step sees. It lets two years be compared without their exchange rates.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from schemas.case import Case
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.spec import Table

CONVERTED_FROM = "converted_from"
# Restated amounts are rounded, so they follow their exchange rate only this closely.
_FOLLOWS_WITHIN = 1e-3


def rates_of(fx_rates: pd.DataFrame, sst_currency: str) -> dict[str, float]:
    """Units of the SST currency for one unit of each; a blank currency is the SST currency."""
    given = dict(zip(fx_rates["currency"], fx_rates["rate"], strict=True))
    return given | {"": 1.0, sst_currency: 1.0}


def case_rates(case: Case) -> dict[str, float]:
    return rates_of(case.tables["fx_rates"], case.settings.sst_currency)


def written_in(rows: pd.DataFrame) -> "pd.Series[str]":
    """The currency from which each row was converted; blank if from none."""
    if CONVERTED_FROM in rows:
        return rows[CONVERTED_FROM].fillna("")
    return pd.Series("", rows.index, dtype="str")


def scaled(table: Table, rows: pd.DataFrame, factors: Mapping[str, float]) -> pd.DataFrame:
    """`rows`, with the amounts of each converted one times the factor of its currency."""
    if CONVERTED_FROM not in rows or all(factor == 1 for factor in factors.values()):
        return rows
    factor = written_in(rows).map(dict(factors)).astype(float).fillna(1.0)
    return rows.assign(**{name: rows[name] * factor for name in table.amounts})


def in_own_currency(case: Case, table: Table) -> pd.DataFrame:
    """A table with its amounts in millions of the currencies that they were written in."""
    inverses = {currency: 1 / rate for currency, rate in case_rates(case).items() if rate}
    return scaled(table, case.tables[table.name], inverses)


def at_rates(case: Case, rates: Mapping[str, float]) -> Case:
    """The case with its converted amounts at other rates. Its table `fx_rates` stays as it is."""
    factors = {c: rates[c] / own for c, own in case_rates(case).items() if own and c in rates}
    tables = {n: scaled(INPUT_TABLES[n], rows, factors) for n, rows in case.tables.items()}
    return replace(case, tables=tables)


def with_implied_currencies(before: Case, after: Case) -> tuple[Case, Case]:
    """Both cases, with rows that were converted by hand marked as if they named their currency.

    That holds for a parameter segment if most of its amounts that both cases have moved just as
    the exchange rate of its currency did.
    """
    old, new = case_rates(before), case_rates(after)
    marked = [dict(before.tables), dict(after.tables)]
    for defining in (INPUT_TABLES["aer_segments"], INPUT_TABLES["aep_segments"]):
        tables = [
            table
            for table in INPUT_TABLES.values()
            if table.subject == defining.subject and table.amounts and "segment" in table.key
        ]
        ratios = pd.concat(_ratios(t, before.tables[t.name], after.tables[t.name]) for t in tables)
        currencies = after.tables[defining.name].set_index("segment")["currency"]
        moves = currencies.map({c: new[c] / old[c] for c in old.keys() & new.keys()}).astype(float)
        expected = ratios["segment"].map(moves).astype(float)
        gap = (ratios["ratio"] / expected - 1).abs()
        follows = gap < np.minimum(_FOLLOWS_WITHIN, (expected - 1).abs() / 2)
        restated = follows.groupby(ratios["segment"].to_numpy()).mean() > 0.5
        implied = currencies[currencies.index.isin(restated.index[restated])]
        for table in tables if len(implied) else ():
            own = ratios[ratios["table"] == table.name]
            untouched = (own["ratio"] == 1).groupby(own["segment"].to_numpy()).all()
            moved = implied[~implied.index.isin(untouched.index[untouched])]
            for side in marked:
                rows = side[table.name]
                named = written_in(rows)
                named = named.where(named != "", rows["segment"].map(moved).fillna(""))
                side[table.name] = rows.assign(**{CONVERTED_FROM: named})
    return replace(before, tables=marked[0]), replace(after, tables=marked[1])


def _ratios(table: Table, before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """Each amount over its earlier self, where not both name their currency."""
    key = list(table.key)
    old, new = (
        rows[key + table.amounts].assign(named=written_in(rows) != "") for rows in (before, after)
    )
    both = old.merge(new, on=key, suffixes=("", " after"))
    both = both[~(both["named"] & both["named after"])]
    parts = (
        pd.DataFrame({"segment": both["segment"], "ratio": both[f"{name} after"] / both[name]})
        for name in table.amounts
    )
    ratios = pd.concat(parts, ignore_index=True).assign(table=table.name)
    return ratios[np.isfinite(ratios["ratio"].to_numpy())]
