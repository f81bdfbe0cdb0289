"""The labels of origins and developments, as a table with a row for each cell."""

import re
from typing import Any

import numpy as np
import pandas as pd

from schemas.reading.files.cells import Cell, Cells, Kind, quoted
from schemas.reading.layout.periods import (
    FIRST_YEAR,
    LAST_YEAR,
    Age,
    Dated,
    Period,
    periods_in,
    settled,
)
from schemas.reading.values.numbers import CellError, readings_of, whole_number, year_of

_REMEDIES = {
    "origin": "is not a year. Write it like 2016, AY 2016, 2016 Q1 or 15.03.2016.",
    "development": "is not a development. Write it like 0, 12 mths, Q4, 2016 or 31.12.2016.",
}
_EARLIER_YEARS = re.compile(
    r"(?i)^[<≤]|\b(prior|pre|earlier|before|older|vor(jahre?)?|bis|früher\w*|älter\w*|avant"
    r"|antérieur\w*|precedent[ei])\b"
)


class Labels:
    """The different labels of one column. Called with a cell, it gives its label's number."""

    def __init__(self, column: str, mark: str | None) -> None:
        self._column, self._mark = column, mark
        self._texts: list[str] = []
        self._readings: list[tuple[Period, ...]] = []

    def __call__(self, cell: Cell) -> int:
        self._readings.append(self._periods(cell))
        self._texts.append(cell.text)
        return len(self._texts) - 1

    def _periods(self, cell: Cell) -> tuple[Period, ...]:
        periods = periods_in(cell.text) if cell.kind != Kind.FAULT else ()
        if periods and isinstance(periods[0], Dated):
            year_of(cell, periods[0])
            return periods
        if periods and self._column == "development":
            return periods
        if self._column == "origin" and _EARLIER_YEARS.search(cell.text):
            raise CellError(
                f"{quoted(cell.text)} adds up several years, which differ in their development. "
                "Give them one by one, or remove the row; their reserves stay in aer_reserves."
            )
        if cell.kind == Kind.FAULT or not readings_of(cell).values:
            raise CellError(f"{quoted(cell.text)} {_REMEDIES[self._column]}")
        if abs(number := whole_number(cell, self._mark)) > LAST_YEAR:
            remedy = "If it is Excel's number of a day, format the cell as a date."
            raise CellError(f"{quoted(cell.text)} {_REMEDIES[self._column]} {remedy}")
        return (Dated(number) if self._column == "origin" or number >= FIRST_YEAR else Age(number),)

    def table(self, numbers: "pd.Series[Any]") -> pd.DataFrame:
        """The label of each cell, and the fields of its `Dated` or `Age`; the others are 0."""
        periods, is_doubtful = settled(self._readings)
        rows = [
            (text, True, *each[:4], each.is_split, 0.0)
            if isinstance(each, Dated)
            else (text, False, 0, 0, each.months, 0, False, float(each.periods))
            for text, each in zip(self._texts, periods, strict=True)
        ]
        names = ["label", "is_dated", "year", "month", "months", "day", "is_split", "periods"]
        table = pd.DataFrame(rows, columns=names).assign(is_doubtful=is_doubtful)
        return table.take(numbers.to_numpy(np.int64)).set_axis(numbers.index)


def developments_in(cells: Cells, index: "pd.Index[int]", mark: str | None) -> pd.DataFrame | None:
    """The table of the cells at `index`, or None unless all of them are developments."""
    labels = Labels("development", mark)
    distinct, which = cells.take(index.to_numpy()).distinct()
    try:
        numbers = np.array([labels(cell) for cell in distinct])
    except CellError:
        return None
    return labels.table(pd.Series(numbers[which], index))
