"""As-if severity factors from an index series (§6.6.6).

A year's factor is the index of the current year over that of the year, so the factors follow the
current year by themselves.
"""

import pandas as pd


def implied_factors(
    as_if: pd.DataFrame, indices: pd.DataFrame, current_year: int
) -> "pd.Series[float]":
    """The factor that its index gives each row of `as_if`; NaN where it lacks either year."""
    values = dict(
        zip(zip(indices["series"], indices["year"], strict=True), indices["value"], strict=True)
    )
    nan = float("nan")
    factors = [
        values.get((series, current_year), nan) / (values.get((series, year)) or nan)
        for series, year in zip(series_of(as_if), as_if["year"], strict=True)
    ]
    return pd.Series(factors, as_if.index, dtype=float)


def series_of(as_if: pd.DataFrame) -> "pd.Series[str]":
    """Each row's series: the one that it names, or another row of its segment, or its segment."""
    named = as_if["index_series"].where(as_if["index_series"] != "")
    named = named.fillna(named.groupby(as_if["segment"]).transform("first"))
    return named.fillna(as_if["segment"])


def with_factors(as_if: pd.DataFrame, indices: pd.DataFrame, current_year: int) -> pd.DataFrame:
    """`as_if` with its blank severity factors filled in. That of the current year is 1."""
    implied = implied_factors(as_if, indices, current_year)
    implied = implied.mask(as_if["year"].eq(current_year).fillna(False).astype(bool), 1.0)
    return as_if.assign(severity_factor=as_if["severity_factor"].fillna(implied))
