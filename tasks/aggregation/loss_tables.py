"""The nat cat tables of a case as the library's arrays, one for each source."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from standre.aggregation.model import EventLossTable, YearLossTable
from standre.arrays import FloatArray, IntArray
from standre.errors import InputError


def event_loss_tables(table: pd.DataFrame) -> Iterator[EventLossTable]:
    for source, rows in table.groupby("source"):
        events = _numbers(rows, "event")
        uncertain = rows["sd"] > 0
        bounded = rows.assign(max_loss=rows["max_loss"].where(uncertain))
        yield EventLossTable(
            str(source),
            _segments(rows),
            rates=_one_for_each(rows, events, "rate", "event_losses", ("event", "segment")),
            losses=_by_segment(rows, events, "amount", 0.0),
            sds=_by_segment(rows, events, "sd", 0.0) if uncertain.any() else None,
            max_losses=_by_segment(bounded, events, "max_loss", np.inf)
            if uncertain.any()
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
            losses=_by_segment(rows, events, "amount", 0.0),
        )


def _numbers(rows: pd.DataFrame, *columns: str) -> IntArray:
    """Each row's number among the sorted distinct values, which the row order does not change."""
    return np.asarray(rows.groupby(list(columns)).ngroup(), dtype=np.int64)


def _segments(rows: pd.DataFrame) -> tuple[str, ...]:
    return tuple(rows["segment"].drop_duplicates().sort_values())


def _by_segment(rows: pd.DataFrame, events: IntArray, column: str, blank: float) -> FloatArray:
    segments = _numbers(rows, "segment")
    values = np.full((events.max() + 1, segments.max() + 1), blank)
    values[events, segments] = rows[column].fillna(blank)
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
