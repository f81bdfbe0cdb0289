"""The probabilities of a period table's years."""

import numpy as np
import pandas as pd

from schemas.reading.report import Report
from schemas.reading.values.rows import refuse_rows
from standre.arrays import FloatArray
from standre.errors import Finding, InputError

# Oasis prints weights and rates with six decimals.
ROUNDING = 5.0001e-7
# The share of the annual mean from which that rounding is worth a warning.
MATERIAL = 0.01


def period_weights(
    rows: pd.DataFrame, years: int | None, report: Report, column: str, *, from_oasis: bool
) -> FloatArray:
    """Each row's `weight`; exactly 1 / `years` where the file's are that, rounded, or blank.

    `column` is the file's heading of the weights. Only Oasis is known to round them to six
    decimals; a vendor's 0.00002 is one in 50,000.
    """
    weights: FloatArray = rows["weight"].to_numpy()
    if not len(rows):
        return weights
    if years and (np.isnan(weights) | (abs(weights - 1 / years) <= ROUNDING)).all():
        if rows["period"].nunique() > years:
            raise InputError(f"it has more periods than the {years:,} of nat_cat.years.")
        return np.full(len(rows), 1 / years)
    if not (weights > 0).all():
        raise InputError(
            "the period has no weight, and periods without losses have no rows, so the number of "
            "periods is unknown. Give it as nat_cat.years.",
            row=int(rows["row"].iloc[int(np.argmin(weights > 0))]),
            column=column,
        )
    periods = 1 / (weight := np.median(weights))
    is_uneven = (weights == weight).all() and weight < 1e-3 and abs(periods - round(periods)) > 1e-6
    is_coarse = from_oasis and ROUNDING / weight > MATERIAL
    if (weights == weights.round(6)).all() and (is_uneven or is_coarse):
        report.note(
            "warning",
            "ord_weight" if from_oasis else "rounded_weight",
            f"the weight {weight:.6f} may be rounded, by up to {ROUNDING / weight:.1%}. Give "
            "the number of periods as nat_cat.years.",
            column=column,
        )
    return weights


def with_weights(rows: pd.DataFrame, years: int | None, findings: list[Finding]) -> pd.DataFrame:
    """The table `year_losses`, with 1 / `years` for each blank weight."""
    if rows.empty or not (blank := rows["weight"].isna()).any():
        return rows
    if years:
        return rows.assign(weight=rows["weight"].fillna(1 / years))
    message = (
        f"{blank.sum():,} rows from here have no weight. Years without losses have no rows, so "
        "give the number of simulated years as nat_cat.years."
    )
    findings += refuse_rows(rows[blank].head(1), "year_losses", "weight", message)
    return rows[~blank]
