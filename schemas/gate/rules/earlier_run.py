"""What has changed since the run that `gate.compare_with` names."""

from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from schemas.currencies import written_in
from schemas.gate.checks import Rows, settings
from schemas.gate.evidence import Evidence
from schemas.gate.rule import Checks, rule


class _Figure(NamedTuple):
    """A column, summed `by` some of its keys, and the change that is tolerated in it."""

    table: str
    column: str
    tolerance: float
    by: tuple[str, ...] = ()
    in_points: bool = False


_HISTORICAL_FIGURES = (
    _Figure("triangles", "cumulative", 0.01),
    _Figure("aer_history", "prior_ultimate", 0.01),
    _Figure("aep_history", "premium", 0.10),
    _Figure("aep_history", "loss_ratio", 0.15, in_points=True),
    _Figure("large_losses", "amount", 0.50),
    _Figure("large_losses", "year", 0, in_points=True),
)
_CURRENT_FIGURES = (
    _Figure("aer_reserves", "best_estimate", 0.30, ("segment",)),
    _Figure("aep_plan", "premium", 0.30, ("segment",)),
    _Figure("aep_plan", "loss_ratio", 0.10, in_points=True),
    _Figure("aer_segments", "cv", 0.30),
    _Figure("aep_segments", "loss_ratio_sd", 0.30),
    _Figure("scenarios", "gross", 0.50, ("scenario",)),
    _Figure("scenarios", "net", 0.50, ("scenario",)),
    _Figure("balance_sheet", "amount", 0.50),
    _Figure("fx_rates", "rate", 0.20),
    _Figure("yield_curves", "rate", 0.02, in_points=True),
)
_TABLE_WITH_ITS_CURRENCY = {
    "triangles": "aer_segments",
    "aer_history": "aer_segments",
    "aep_history": "aep_segments",
}
# A change in an amount is immaterial below this share of the largest amount of its segment.
_IMMATERIAL = 0.001
_CHANGED = "this is {value:.6g}, and was {before:.6g} in the earlier run."


def _earlier_in_same_currency(case: Evidence) -> Evidence | None:
    """The earlier case, if its amounts are in the same currency."""
    same = case.earlier and case.earlier.settings.sst_currency == case.settings.sst_currency
    return case.earlier if same else None


def _beside_earlier(case: Evidence, earlier: Evidence, figure: _Figure) -> Rows:
    """The rows that both runs have, with the earlier value in `before`."""
    now, then = case[figure.table], earlier[figure.table]
    now, then = (rows.where(rows[figure.column].notna()) for rows in (now, then))
    if figure.by:
        now, then = (rows.totals(figure.column, *figure.by) for rows in (now, then))
    before = then.frame[list(now.key)].assign(before=then[figure.column])
    return replace(now, frame=now.frame.merge(before, on=list(now.key)))


def _change(rows: Rows, figure: _Figure, factor: Any = 1.0) -> "pd.Series[Any]":
    """In points, or relative to the smaller value, so that halving is as large as doubling."""
    now, before = rows[figure.column].astype(float), rows["before"].astype(float) * factor
    smaller = 1.0 if figure.in_points else now.abs().clip(upper=before.abs())
    change: pd.Series[Any] = (now - before).abs() / smaller
    return change.round(9)


def _exchange_rate_factor(case: Evidence, earlier: Evidence, rows: Rows) -> Any:
    """History is converted at each reference date's rate, which alone restates nothing (§3.6)."""
    now, then = (each["fx_rates"].frame.set_index("currency")["rate"] for each in (case, earlier))
    currencies = written_in(rows.frame)
    if rows.table in _TABLE_WITH_ITS_CURRENCY:
        segments = case[_TABLE_WITH_ITS_CURRENCY[rows.table]].frame.set_index("segment")
        currencies = currencies.where(currencies != "", rows["segment"].map(segments["currency"]))
    return currencies.map(now / then).astype(float).fillna(1.0)


def _is_material(rows: Rows, figure: _Figure) -> "pd.Series[bool]":
    """Whether an amount moved by more than a trifle, beside the others of its segment."""
    sizes = rows.frame[[figure.column, "before"]].abs().max(axis=1)
    largest = sizes.groupby(rows["segment"]).transform("max")
    return (rows[figure.column] - rows["before"]).abs() > _IMMATERIAL * largest


@rule("warning", each=_HISTORICAL_FIGURES)
def restated_history(case: Evidence, figure: _Figure) -> Checks:
    """History differs by more than exchange rates explain: a triangle's cell or a prior by 1%, a
    premium by 10%, a loss ratio by 15 points, a large loss by 50% or in its year. A change below
    0.1% of the segment's largest amount is passed over."""
    if earlier := _earlier_in_same_currency(case):
        rows = _beside_earlier(case, earlier, figure)
        change = _change(rows, figure)
        if not figure.in_points:
            revalued = _change(rows, figure, _exchange_rate_factor(case, earlier, rows))
            change = change.clip(upper=revalued).where(_is_material(rows, figure), 0.0)
        message = f"{_CHANGED} Check the data, and explain the restatement."
        rows = rows.once_per(rows.key[0])
        yield rows.between(figure.column, message, high=figure.tolerance, of=change)


@rule("warning", each=("aer_segments", "aep_segments", "scenarios", "large_losses"))
def dropped_rows(case: Evidence, table: str) -> Checks:
    """A segment, a scenario, or a large loss of a year that is still listed, is gone."""
    if case.earlier:
        now, then = case[table], case.earlier[table]
        name = then.key[0]
        if table == "large_losses" and len(now):
            then = then.where(then["year"] >= now["year"].min())
        then = replace(then, frame=then.frame.drop_duplicates(name), key=(name,))
        message = "{value} was in the earlier run and is gone. Check that this is meant."
        yield then.holds(name, then[name].isin(now[name]), message)


@rule("warning", each=_CURRENT_FIGURES)
def large_jump(case: Evidence, figure: _Figure) -> Checks:
    """The larger of two runs' figures exceeds the smaller: a segment's reserves, premium or
    deviation by 30%, a scenario or position by 50%, an exchange rate by 20%, a planned loss ratio
    by 10 points, a spot rate by 2."""
    if earlier := _earlier_in_same_currency(case):
        rows = _beside_earlier(case, earlier, figure)
        yield rows.once_per(rows.key[0]).between(
            figure.column,
            f"{_CHANGED} Check it, and explain the change.",
            high=figure.tolerance,
            of=_change(rows, figure),
        )


@rule(
    "warning",
    each=(("yield_curves", "rate"), ("fx_rates", "rate"), ("aer_reserves", "best_estimate")),
)
def not_updated(case: Evidence, place: tuple[str, str]) -> Checks:
    """The current year has moved on, but the yield curves, exchange rates or reserves are exactly
    those of the earlier run."""
    (table, column), earlier = place, case.earlier
    if earlier and earlier.settings.current_year != case.settings.current_year:
        rows = case[table]
        if rows.frame.equals(earlier[table].frame):
            if table == "fx_rates":
                rows = rows.where(rows["currency"] != case.settings.sst_currency)
            message = f"all of {table} is as in the run for {earlier.settings.current_year}. Bring "
            yield rows.once_per().never(column, message + "it to the new reference date.")


@rule("warning")
def incomparable_run(case: Evidence) -> Checks:
    """The earlier run has another SST currency, so its amounts are not compared."""
    if case.earlier and not _earlier_in_same_currency(case):
        rows = settings([("gate.compare_with", case.earlier.settings.sst_currency)])
        message = (
            "that run is in {value}, so history and jumps are not checked. Check them by hand."
        )
        yield rows.never("value", message)
