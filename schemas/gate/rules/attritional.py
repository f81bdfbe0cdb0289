"""The data of reserve and premium risk (§5.5 to §5.8)."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from schemas.gate.checks import Rows
from schemas.gate.evidence import Evidence
from schemas.gate.expectations import blank, compares, filled, is_blank, is_filled
from schemas.gate.rule import Checks, Expectations, rule, suite_rule
from schemas.triangles import lay_out

# The columns that tell the patterns of a table apart.
_PATTERN_KEYS = {
    "payment_patterns": ("component", "segment"),
    "cash_flow_patterns": ("part", "currency"),
    "currency_shares": ("part",),
}
# Twenty shares, each rounded to four decimals, can miss 1 by this much.
_MOST_ROUNDING = 1e-3 + 1e-12
_NEGLIGIBLE_ROUNDING = 1e-5


def _sums_of_shares(case: Evidence, table: str) -> tuple[Rows, str]:
    """A row for each pattern with the sum of its shares, and the start of a message on it."""
    named = " ".join(f"{{{column}}}" for column in _PATTERN_KEYS[table])
    sums = case[table].totals("share", *_PATTERN_KEYS[table])
    return sums, f"the shares of {named} sum to {{value:.6g}}, not to 1"


@rule("critical", each=_PATTERN_KEYS)
def pattern_sum(case: Evidence, table: str) -> Checks:
    """A payment pattern, or a split by currency, misses a sum of 1 by more than 0.001."""
    sums, found = _sums_of_shares(case, table)
    message = f"{found}. Give each row's own share, not the cumulative one, and 0.25 for 25%."
    yield sums.between("share", message, 1 - _MOST_ROUNDING, 1 + _MOST_ROUNDING)


@rule("warning", each=_PATTERN_KEYS)
def pattern_rounding(case: Evidence, table: str) -> Checks:
    """It misses 1 by less, but by more than 0.00001. The shares are used as they are given."""
    sums, found = _sums_of_shares(case, table)
    message = f"{found}, and are used as they are. Put the difference into one of them."
    yield sums.between("share", message, 1 - _NEGLIGIBLE_ROUNDING, 1 + _NEGLIGIBLE_ROUNDING)


@rule("critical")
def triangle_layout(case: Evidence) -> Checks:
    """The cells of a triangle cannot all be placed. The findings have rules of their own."""
    triangles, history = case["triangles"].frame, case["aer_history"].frame
    segments: Iterator[Any] = case["aer_segments"].frame.itertuples()
    cells = dict(iter(triangles.groupby("segment")))
    for row in (row for row in segments if row.segment in cells):
        year = case.settings.current_year
        laid_out = lay_out(
            cells[row.segment], history, row.segment, row.bf_years, year, row.triangle
        )
        yield from laid_out.findings


@suite_rule("critical")
def missing_loss_ratio() -> Expectations:
    """A year of `aep_history` has premium but no loss ratio."""
    message = "{segment} has premium in {year}, so it needs a loss ratio. Write 0 for no losses."
    yield filled("aep_history", "loss_ratio", message).where(compares("premium", ">", 0))


@rule("critical", each=("AER", "AEP"))
def missing_deviation(case: Evidence, component: str) -> Checks:
    """A segment with losses has neither a selected `cv` or `loss_ratio_sd` nor a triangle or
    history to take one from."""
    if component == "AER":
        segments, column, history = case["aer_segments"], "cv", "triangles"
        volumes = case["aer_reserves"]
        losses = volumes["best_estimate"]
    else:
        segments, column, history = case["aep_segments"], "loss_ratio_sd", "aep_history"
        volumes = case["aep_plan"]
        losses = volumes["premium"] * volumes["loss_ratio"]
    at_risk = segments.where(segments["segment"].isin(volumes["segment"][losses > 0]))
    yield at_risk.holds(
        column,
        segments[column].notna() | segments["segment"].isin(case[history].distinct("segment")),
        f"{{segment}} has no rows in {history}, so nothing can be proposed (§5.6). Select a "
        f"{column}, or add them.",
    )


@suite_rule("critical")
def half_outside_data() -> Expectations:
    """Only one of `outside_volume` and `outside_correlation` is given."""
    message = "give both outside_volume and outside_correlation, or neither (§5.6.3)."
    for table in ("aer_segments", "aep_segments"):
        yield filled(table, "outside_volume", message).where(is_filled("outside_correlation"))
        yield blank(table, "outside_volume", message).where(is_blank("outside_correlation"))


@rule("critical")
def correlation_pair(case: Evidence) -> Checks:
    """A segment is correlated with itself, or a pair is given in both orders."""
    rows = case["correlations"]
    distinct = rows["segment_a"] != rows["segment_b"]
    message = "{value} always has correlation 1 with itself. Remove the row."
    yield rows.holds("segment_b", distinct, message)
    ordered = np.sort(rows.frame[["segment_a", "segment_b"]].to_numpy(), axis=1)
    yield rows.assign(first=ordered[:, 0], second=ordered[:, 1]).unique(
        "segment_b",
        ("component", "first", "second"),
        "{first} and {second} are given in both orders. Keep one of the two rows.",
    )
