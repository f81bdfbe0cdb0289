"""Where each cell of a triangle lies in time, whatever periods its labels count.

Time is counted in months from the year 0, so that December 2025 is 12 × 2025 + 11.
"""

from dataclasses import dataclass
from math import gcd
from typing import Any

import numpy as np
import pandas as pd

from schemas.reading.files.cells import quoted
from schemas.reading.layout.block import Block
from schemas.reading.layout.periods import Age, periods_in
from schemas.reading.layout.units import as_unit
from schemas.reading.values.rows import warn_of_split_years
from standre.errors import InputError

DECEMBER = 11
PERIODS = {12: "years", 6: "half-years", 3: "quarters", 1: "months"}
# An earlier day of December is no year end; a later one may be its last working day.
_LAST_DAYS = 24


@dataclass(frozen=True)
class Timing:
    """For each cell, the month of its year in which its origin `start`s, from 0, and the month in
    which it is `valued`. `span` and `step` are the months in an origin and in a development.
    """

    start: "pd.Series[int]"
    valued: "pd.Series[int]"
    span: int
    step: int
    labels: pd.DataFrame
    """Of the developments, as `Labels.table` has them."""


def timing_of(
    cells: pd.DataFrame,
    origins: pd.DataFrame,
    developments: pd.DataFrame,
    block: Block,
    current_year: int,
) -> Timing:
    """`cells` have their year of origin, their `basis`, and whether each `is_payment`."""
    span = _span(origins, cells)
    start = (origins["month"] - 1) // span * span
    is_split = bool(origins["is_split"].any())
    mid_year = origins[(origins["day"] > 0) & ~origins["month"].isin([1, 12])]
    if span == 12 and len(mid_year) == len(origins) and not cells["is_payment"].any():
        first = mid_year.iloc[0]
        warn_of_split_years(block, "origin", first["label"], first["year"], cells["row"].iloc[0])
        is_split = True
    is_dated = developments["is_dated"]
    if is_dated.all():
        valued, step = _by_date(cells, developments, block)
    elif is_dated.any():
        date, age = (quoted(developments["label"][each].iloc[0]) for each in (is_dated, ~is_dated))
        raise InputError(
            f"{date} is a date and {age} an age. Write all developments in one way.",
            row=int(cells["row"][is_dated != is_dated.iloc[0]].iloc[0]),
            column="development",
        )
    else:
        valued, step = _by_age(cells, start, span, developments, is_split, block, current_year)
    return Timing(start, valued, span, step, developments)


def _span(origins: pd.DataFrame, cells: pd.DataFrame) -> int:
    """A date stands for its year, unless its segment has several in one year."""
    lengths = set(origins["months"])
    if lengths == {12}:
        return 12
    if len(lengths) > 1 and lengths != {1, 12}:
        first, other = origins.drop_duplicates("months")["label"].iloc[:2]
        message = f"{quoted(first)} and {quoted(other)} are periods of different lengths."
        raise InputError(f"{message} Write all origins in one way.", column="origin")
    if 1 not in lengths:
        return int(min(lengths))
    if origins["month"].groupby([cells["segment"], origins["year"]]).nunique().max() == 1:
        return 12
    return _spacing(origins["month"])


def _spacing(months: Any) -> int:
    """The longest of our periods by which all of `months` lie apart."""
    common = gcd(12, *np.diff(np.unique(months)).astype(int).tolist())
    return common if common in PERIODS else 1


def _by_date(
    cells: pd.DataFrame, dates: pd.DataFrame, block: Block
) -> tuple["pd.Series[int]", int]:
    valued = 12 * dates["year"] + dates["month"] - 1
    step, are_payments = _spacing(valued), cells["is_payment"].all()
    first = quoted(dates["label"].iloc[0])
    if are_payments:
        return valued, 1
    if dates["is_doubtful"].any():
        raise InputError(
            f"dates like {first} do not show whether the day or the month comes first. Write them "
            "like 2016-12-31.",
            column="development",
        )
    # Programs label a period by its first day. A cumulative of 1 April may be that of 31 March.
    are_first_days = (dates["day"] == 1).all() and ((dates["month"] - 1) % step == 0).all()
    if are_first_days and (step == 12 or (cells["basis"] == "incremental").all()):
        valued += step - 1
        if step == 12 and (cells["basis"] != "incremental").any():
            _warn_of_date(block, f"{first} is no year end, and is read as the end of its own year")
    early = dates["label"][(dates["month"] == 12) & dates["day"].between(2, _LAST_DAYS - 1)]
    if len(early):
        _warn_of_date(block, f"{quoted(early.iloc[0])} is no year end, and is read as if it were")
    if step == 12 and (valued % 12 == DECEMBER).all():
        _say(block, "calendar years")
    return valued, step


def _warn_of_date(block: Block, found: str) -> None:
    message = f"{found}. Give the amounts at 31 December, under that date or their year."
    block.report.note("warning", "valuation_date", message, column="development")


def _say(block: Block, reading: str) -> None:
    block.report.note("info", "development", f"developments are read as {reading}.")


def _by_age(
    cells: pd.DataFrame,
    start: "pd.Series[int]",
    span: int,
    ages: pd.DataFrame,
    is_split: bool,
    block: Block,
    current_year: int,
) -> tuple["pd.Series[int]", int]:
    given, origins = ages["periods"], cells["origin"].astype(int)
    labels = np.unique([*given.unique(), *ages_across(block)])
    units = set(ages["months"]) - {0}
    if len(units) > 1:  # As in 6M, 1Y, 18M.
        given, units = given * ages["months"].replace(0, 12), {1}
        labels = given.unique()
    unit = min(units, default=0) or _unit_in_heading(block)
    if (labels % 1).any():
        given, labels, unit = given * (unit or 12), labels * (unit or 12), 1
        if len(odd := ages["label"][abs(given - given.round()) > 0.1]):
            raise InputError(
                f"{quoted(odd.iloc[0])} is not a whole number of months. Give ages in months.",
                column="development",
            )
    given, labels = given.round().astype(int), np.unique(labels.round().astype(int))
    unit = unit or _unit_by_shape(cells, start, span, given, labels, current_year)
    if unit == 12 or (unit == 1 and span == 12 and not (labels % 12).any()):
        development = _from_zero(cells, given, labels, block, current_year)
        return 12 * (origins + development) + DECEMBER, 12

    age, step = given * unit, _spacing(labels * unit) if len(labels) > 1 else 12
    if is_split and step == 12:
        _say(block, "ages in months, each in the year of development that it reaches")
        return 12 * (origins + (age - min(labels[0], 1)) // 12) + DECEMBER, 12
    valued = 12 * origins + start + age - 1
    if labels[0] == 0:
        # A 0 is the first period, unless it is the empty start from which the ages count.
        moved = cells["cumulative"].fillna(0) != 0
        is_start = not moved[given == 0].any() and valued[moved].max() % 12 == DECEMBER
        valued += 0 if is_start else step
    return valued, step


def ages_across(block: Block) -> list[float]:
    """The ages in a wide triangle's header, also those of its empty columns."""
    labels = block.labels if block.spread == "development" else ()
    return [p.periods for label in labels for p in periods_in(label) if isinstance(p, Age)]


def _unit_in_heading(block: Block) -> int:
    """The period that the heading of the developments names. "Year" is often said of any."""
    heading = block.headings.get("development", "")
    words = (word for word in heading.replace("_", " ").replace("(", " ").split() if len(word) > 3)
    named = {unit.months for word in words if (unit := as_unit(word))} - {0, 12}
    return min(named, default=0)


def _unit_by_shape(
    cells: pd.DataFrame,
    start: "pd.Series[int]",
    span: int,
    given: "pd.Series[int]",
    labels: Any,
    current_year: int,
) -> int:
    """The months in each period that bare numbers count.

    They are years wherever that fits the current year. If not, numbers in steps of 3, 6 or 12 are
    months. Others count the period under which most origins end on one diagonal: from one year of
    origin to the next, a quarterly triangle is four cells shorter.
    """
    is_given = cells["cumulative"].notna()
    moved = is_given & (cells["cumulative"] != 0)
    are_years = not (cells["origin"] + given)[moved].gt(current_year).any()
    if span == 12 and (are_years or not (labels % 12).any()):
        return 12
    if _spacing(labels) > 1 and labels.max() > 0:
        return 1
    best, most = 12, 0
    for known in (is_given, moved):
        by_origin = [cells[name][known] for name in ("segment", "origin")] + [start[known]]
        ends = given[known].groupby(by_origin).max().rename("last").droplevel(0)
        year, month, last = np.unique(ends.reset_index().to_numpy(np.int64), axis=0).T
        for unit in PERIODS:
            diagonals = 12 * year + month * (unit < 12) + last * unit
            plausible = diagonals[diagonals <= 12 * (current_year + 1)] if unit < 12 else diagonals
            if (count := np.unique(plausible, return_counts=True)[1].max(initial=0)) > most:
                best, most = unit, count
    return best


def _from_zero(
    cells: pd.DataFrame, given: "pd.Series[int]", labels: Any, block: Block, current_year: int
) -> "pd.Series[int]":
    """Annual developments from 0, whether the file counts from 0 or 1, or in months."""
    origins = cells["origin"].astype(int)
    in_months = not (labels % 12).any() and max(labels) > 0
    if in_months and (len(labels) > 1 or (origins + given).max() > current_year):
        _say(block, f"months, with {12 if min(labels) else 0} for the year of origin")
        return given // 12 - int(min(labels) > 0)
    if min(labels) <= 0:
        return given

    # With no 0 among the labels, the latest diagonal shows where the count starts.
    diagonals = (origins + given)[cells["cumulative"].notna()]
    moved = diagonals[cells["cumulative"] != 0]
    latest = diagonals.max() if len(diagonals) else current_year
    if latest == current_year or (moved >= current_year).any() or 1 in ages_across(block):
        _say(block, "counting from 1")
        return given - 1
    start = int(min(labels) == 1 and not (moved == current_year - 1).any())
    if start or min(labels) == 1:
        block.report.note(
            "warning",
            "development",
            f"no development is 0, and they are read as counting from {start}, which puts the "
            f"latest diagonal in {(moved.max() if len(moved) else latest) - start}. If that is "
            "wrong, give calendar years in their place.",
        )
    return given - start
