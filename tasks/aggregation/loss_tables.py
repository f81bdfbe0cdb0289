"""The nat cat tables of a case as the library's arrays, one for each source."""

from collections import deque
from collections.abc import Iterator

import numpy as np
import pandas as pd

from standre.aggregation.model import EventLossTable, YearLossTable
from standre.arrays import FloatArray, IntArray
from standre.errors import InputError
from standre.events.dates import time_of_year

LossTables = tuple[EventLossTable | YearLossTable, ...]

# Comparing two large tables takes a twentieth of the time that building their arrays does.
_LAST_BUILT: deque[tuple[pd.DataFrame, pd.DataFrame, LossTables]] = deque(maxlen=2)


def loss_tables(event_losses: pd.DataFrame, year_losses: pd.DataFrame) -> LossTables:
    """The sources of both tables. Many steps ask for the same ones, which are built once."""
    for events, years, built in reversed(_LAST_BUILT.copy()):
        if events.equals(event_losses) and years.equals(year_losses):
            return built
    built = *event_loss_tables(event_losses), *year_loss_tables(year_losses)
    _LAST_BUILT.append((event_losses.copy(deep=False), year_losses.copy(deep=False), built))
    return built


def event_loss_tables(table: pd.DataFrame) -> Iterator[EventLossTable]:
    for source, rows in table.groupby("source"):
        # The same as `_numbers`, and quicker where nearly every row has its own name.
        events = np.asarray(rows["event"].rank(method="dense") - 1, dtype=np.int64)
        cells = events, _numbers(rows, "segment")
        uncertain = rows["sd"] > 0
        if len(excessive := rows[rows["sd_independent"] > rows["sd"].fillna(0) * (1 + 1e-9)]):
            raise InputError(
                "it is a part of sd, and cannot be larger. Give the whole deviation as sd.",
                table="event_losses",
                key={name: excessive[name].iloc[0] for name in ("source", "event", "segment")},
                column="sd_independent",
            )
        bounds = rows["max_loss"].where(uncertain)
        yield EventLossTable(
            str(source),
            _segments(rows),
            rates=_one_for_each(rows, events, "rate", "event_losses", ("event", "segment")),
            losses=_by_segment(rows["amount"], cells, 0.0),
            sds=_by_segment(rows["sd"], cells, 0.0) if uncertain.any() else None,
            max_losses=_by_segment(bounds, cells, np.inf) if uncertain.any() else None,
            independent_sds=_by_segment(rows["sd_independent"], cells, 0.0)
            if (rows["sd_independent"] > 0).any()
            else None,
        )


def year_loss_tables(table: pd.DataFrame) -> Iterator[YearLossTable]:
    for source, rows in table.groupby("source"):
        years, events = _numbers(rows, "year"), _numbers(rows, "year", "event")
        year_of_event = np.empty(events.max() + 1, dtype=np.int64)
        year_of_event[events] = years
        yield YearLossTable(
            str(source),
            _segments(rows),
            weights=_one_for_each(
                rows, years, "weight", "year_losses", ("year", "event", "segment")
            ),
            years=year_of_event,
            losses=_by_segment(rows["amount"], (events, _numbers(rows, "segment")), 0.0),
            dates=_dates(rows, events),
        )


def _dates(rows: pd.DataFrame, events: IntArray) -> FloatArray | None:
    """An event occurs on the earliest date among its rows."""
    if rows["month"].isna().all():
        return None
    months = rows["month"].to_numpy(np.float64, na_value=np.nan)
    dates = np.full(events.max() + 1, np.nan)
    np.fmin.at(dates, events, time_of_year(months, rows["day"].to_numpy()))
    return dates


def _numbers(rows: pd.DataFrame, *columns: str) -> IntArray:
    """Each row's number among the sorted distinct values, which the row order does not change."""
    return np.asarray(rows.groupby(list(columns)).ngroup(), dtype=np.int64)


def _segments(rows: pd.DataFrame) -> tuple[str, ...]:
    return tuple(rows["segment"].drop_duplicates().sort_values())


def _by_segment(
    column: "pd.Series[float]", cells: tuple[IntArray, IntArray], blank: float
) -> FloatArray:
    """The column as a matrix. `cells` are the numbers of each row's event and segment."""
    events, segments = cells
    values = np.full((events.max() + 1, segments.max() + 1), blank)
    values[events, segments] = column.fillna(blank)
    return values


def _one_for_each(
    rows: pd.DataFrame, groups: IntArray, column: str, table: str, key: tuple[str, ...]
) -> FloatArray:
    """The value that all rows of a group, which is named by the first of `key`, must share."""
    given = rows[column].to_numpy(dtype=np.float64)
    values = np.zeros(groups.max() + 1)
    np.fmax.at(values, groups, given)
    differing = np.flatnonzero(~np.isclose(values[groups], given, rtol=1e-9, atol=0))
    if differing.size:
        row = rows.iloc[differing[0]]
        raise InputError(
            f"all rows of one {key[0]} need the same {column}, and none may be blank.",
            table=table,
            key={name: row[name] for name in ("source", *key)},
            column=column,
        )
    return values
