"""Opening the new year's rows in a history, in the layout that its file has.

The reader says which row of the file gave which values. From that follows which column holds
what, whatever its heading or language.
"""

import re
from collections.abc import Callable
from typing import Any

import pandas as pd

from schemas.reading.spelling import fold
from schemas.renewal import year_column
from schemas.tables.spec import Table
from standre_app.analyses.roll.sheets import NewRow, Sheet, Value

Record = dict[Any, Any]
Label = Callable[[int, int], int]

_DEVELOPMENT = "development"
# How a file may count the development of an origin: from 0, from 1, in months, by calendar year.
_LABELS: tuple[Label, ...] = (
    lambda origin, development: development,
    lambda origin, development: development + 1,
    lambda origin, development: 12 * development + 12,
    lambda origin, development: 12 * development,
    lambda origin, development: origin + development,
)
_NUMBER = re.compile(r"(?<!\d)(?:19|2[01])\d\d(?!\d)|^\D*?(\d+)\D*$")


class UnknownLayoutError(Exception):
    """The file does not have one row for each record, or for each origin."""


def open_rows(sheet: Sheet, table: Table, rows: pd.DataFrame, current_year: int) -> int:
    """Add rows without figures for the year after each part's last, and return their number.

    `rows` are the table as read. A part that ended before last year has ceased, and gets none.
    """
    year, is_triangle = year_column(table), _DEVELOPMENT in table.key
    records = rows.sort_values(list(table.key)).to_dict("records")
    cells = {row: sheet.cells(row) for row in set(rows["row"].tolist())}

    def column_where(holds: Callable[[str, Record], bool]) -> int | None:
        width = min(map(len, cells.values()))
        fits = (all(holds(cells[r["row"]][at], r) for r in records) for at in range(width))
        return next((at for at, fit in enumerate(fits) if fit), None)

    years = column_where(lambda cell, record: _number_in(cell) == record[year])
    if years is None:
        raise UnknownLayoutError
    parts: dict[tuple[Any, ...], list[Record]] = {}
    for record in records:
        part = tuple(record[name] for name in table.key if name not in (year, _DEVELOPMENT))
        parts.setdefault(part, []).append(record)

    def opened(model: Record, numbers: dict[int, int], is_adjacent: bool = False) -> NewRow:
        own = cells[model["row"]]
        names = {c.name: _ascii(model[c.name]) for c in table.columns if c.kind == "text"}
        is_named = all(names[n] in map(_ascii, own) for n in table.key if n in names)
        if not (is_named or is_adjacent):
            raise UnknownLayoutError
        blanks = {at: None for at, cell in enumerate(own) if _ascii(cell) not in names.values()}
        return model["row"], blanks | {at: _relabelled(own[at], n) for at, n in numbers.items()}

    latest = [own[-1] for own in parts.values() if own[-1][year] >= current_year - 1]
    if not is_triangle:
        new = [opened(last, {years: last[year] + 1}) for last in latest]
    elif (
        len(cells) < len(records)
        and (rows.groupby("row")[year].nunique() == 1).all()
        and _is_wide(rows, year)
    ):
        _widen(sheet, rows, year, current_year)
        for last in sorted(latest, key=lambda record: -record["row"]):
            sheet.insert(last["row"], [opened(last, {years: last[year] + 1}, is_adjacent=True)])
        return len(latest)
    else:
        label, labels = _counting(records, year, column_where, years)
        new = [
            opened(model, {years: origin, labels: label(origin, development)})
            for own in parts.values()
            for model, origin, development in _next_diagonal(own, year, current_year)
        ]
    sheet.insert(max(cells), new)
    return len(new)


def _is_wide(rows: pd.DataFrame, year: str) -> bool:
    return bool((rows.groupby(["segment", year])["row"].nunique() == 1).all())


def _counting(
    records: list[Record],
    year: str,
    column_where: Callable[[Callable[[str, Record], bool]], int | None],
    years: int,
) -> tuple[Label, int]:
    """How a long triangle labels its developments, and in which column."""
    for label in _LABELS:

        def holds(cell: str, record: Record, label: Label = label) -> bool:
            return _number_in(cell) == label(record[year], record[_DEVELOPMENT])

        if (column := column_where(holds)) not in (None, years):
            return label, column or 0
    raise UnknownLayoutError


def _next_diagonal(
    cells: list[Record], year: str, current_year: int
) -> list[tuple[Record, int, int]]:
    """Each new cell of one triangle, with the cell that it follows. A trapezoid gets no wider."""
    last = [cell for cell in cells if cell[year] + cell[_DEVELOPMENT] == current_year - 1]
    reach = max(cell[_DEVELOPMENT] for cell in cells)
    is_trapezoid = cells[0][year] + reach < current_year - 1
    new = [
        (cell, cell[year], cell[_DEVELOPMENT] + 1)
        for cell in last
        if cell[_DEVELOPMENT] < reach or not is_trapezoid
    ]
    return new + [(cell, current_year, 0) for cell in last if cell[year] == current_year - 1]


def _widen(sheet: Sheet, rows: pd.DataFrame, year: str, current_year: int) -> None:
    """Give a wide triangle the heading of one more development, if the column there is free."""
    reach, first, top = int(rows[_DEVELOPMENT].max()), int(rows[year].min()), int(rows["row"].min())
    for row in range(top - 1, 0, -1):
        headings = sheet.cells(row)
        numbers = [_number_in(cell) for cell in headings]
        for label in _LABELS:
            is_calendar = label(first, 0) == first
            span = current_year - 1 - first if is_calendar else reach
            expected = [label(first, development) for development in range(span + 2)]
            if expected[-1] in numbers or not set(expected[:-1]) <= set(numbers):
                continue
            column = numbers.index(expected[-2]) + 1
            used = [row, *sorted(set(rows["row"].tolist()))]
            is_free = not any(any(sheet.cells(each)[column : column + 1]) for each in used)
            if is_free and (is_calendar or first + reach == current_year - 1):
                for each in used[1:]:
                    sheet.put(each, column, None)
                sheet.put(row, column, _relabelled(headings[column - 1], expected[-1]))
            return


def _number_in(cell: str) -> int | None:
    """The year in a cell, or else its only number.

    >>> [_number_in(cell) for cell in ("31.12.2025", "UY2016", "12 mths", "3", "1.5", "")]
    [2025, 2016, 12, 3, None, None]
    """
    found = _NUMBER.search(cell)
    return int(found[1] or found[0]) if found else None


def _relabelled(cell: str, number: int) -> Value:
    """The label with another number. The second half of a year such as 2025/26 follows it."""
    old = _number_in(cell) or 0
    text = cell.removesuffix(" 00:00:00").replace(f"{old}/{(old + 1) % 100:02}", "\0")
    text = text.replace(str(old), str(number), 1).replace("\0", f"{number}/{(number + 1) % 100:02}")
    return int(text) if text.isdecimal() else text


def _ascii(name: str) -> str:
    """What is left of a name in any code page."""
    return fold(name.encode("ascii", "ignore").decode()) or "?" * bool(name)
