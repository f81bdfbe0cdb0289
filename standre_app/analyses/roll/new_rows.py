"""Opening the new year's rows in a history, in the layout that its file has.

The reader says which row of the file gave which values. From that follows which column holds
what, whatever its heading or language.
"""

from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from schemas.reading.spelling import fold
from schemas.renewal import year_column
from schemas.tables import headings
from schemas.tables.spec import Table
from standre_app.analyses.roll.period_labels import (
    are_dates,
    is_within_a_month,
    number_in,
    of_next_year,
    relabelled,
)
from standre_app.analyses.roll.sheets import NewRow, Sheet, Value

Record = dict[Any, Any]
Label = Callable[[int, int], int]

_DEVELOPMENT = "development"
# How a file may count the development of an origin: by calendar year, or from 0 or 1 in years,
# months or quarters.
_LABELS: tuple[Label, ...] = (
    lambda origin, development: origin + development,
    lambda origin, development: development,
    lambda origin, development: development + 1,
    lambda origin, development: 12 * development + 12,
    lambda origin, development: 12 * development,
    lambda origin, development: 4 * development + 4,
)
_CLAIM = {fold(heading) for heading in ("claim", *headings.CLAIM)}


class UnknownLayoutError(Exception):
    """The file has no rows that those of the new year could follow."""


def open_rows(sheet: Sheet, table: Table, rows: pd.DataFrame, current_year: int) -> int:
    """Add rows without figures for the year after each part's last, and return their number.

    `rows` are the table as read. A part that ended before last year has ceased, and gets none.
    """
    history = _History(sheet, table, rows, current_year)
    try:
        if _DEVELOPMENT not in table.key:
            new = history.next_years()
        elif _has_one_row_for_each(rows, history.year):
            new = history.wide_origins()
        elif _has_one_row_for_each(rows, _DEVELOPMENT):
            new = history.wide_developments()
        else:
            new = history.long_diagonals()
        for after in sorted({after for after, _ in new}, reverse=True):
            sheet.insert(after, [row for own, row in new if own == after])
    except (ValueError, IndexError):
        raise UnknownLayoutError from None
    return len(new)


def _has_one_row_for_each(rows: pd.DataFrame, column: str) -> bool:
    places = rows[["segment", column, "row"]].drop_duplicates()
    is_one_to_one = places["row"].is_unique and not places.duplicated(["segment", column]).any()
    return is_one_to_one and len(places) < len(rows)


class _History:
    """A history as read, beside its cells. Each way to open it gives the rows to insert, and after
    which row.
    """

    def __init__(self, sheet: Sheet, table: Table, rows: pd.DataFrame, current_year: int) -> None:
        self._sheet, self._table, self._current_year = sheet, table, current_year
        self.year = year_column(table)
        self._records = rows.sort_values(list(table.key)).to_dict("records")
        self._cells = {row: sheet.cells(row) for row in set(rows["row"].tolist())}
        names = [name for name in table.key if name not in (self.year, _DEVELOPMENT)]
        parts: dict[tuple[Any, ...], list[Record]] = {}
        for record in self._records:
            parts.setdefault(tuple(record[name] for name in names), []).append(record)
        self._parts = list(parts.values())
        self._running = [own for own in self._parts if own[-1][self.year] >= current_year - 1]

    def next_years(self) -> list[tuple[int, NewRow]]:
        """At the end, or where a pivot table has left out their names, each below its part."""
        years, new = self._column_of_years(), []
        for last in (own[-1] for own in self._running):
            after = max(self._cells) if self._is_named(last) else last["row"]
            new.append((after, self._opened(last, {years: last[self.year] + 1})))
        return new

    def wide_origins(self) -> list[tuple[int, NewRow]]:
        """A triangle with its developments across."""
        years = self._column_of_years()
        self._widen(years)
        latest = [own[-1] for own in self._running]
        return [(r["row"], self._opened(r, {years: r[self.year] + 1})) for r in latest]

    def wide_developments(self) -> list[tuple[int, NewRow]]:
        """A triangle with its origins across."""
        columns = self._developments(_LABELS[1:])
        self._widen(min(columns))
        new = []
        for own in filter(self._is_whole_triangle, self._parts):
            last = max(own, key=lambda record: record[_DEVELOPMENT])
            labels = {at: label(0, last[_DEVELOPMENT] + 1) for at, label in columns.items()}
            new.append((last["row"], self._opened(last, labels)))
        return new

    def long_diagonals(self) -> list[tuple[int, NewRow]]:
        """A row for each cell, or for each of its claims and dated quarters."""
        years = self._column_of_years()
        columns = {at: each for at, each in self._developments(_LABELS).items() if at != years}
        if not columns or not all(map(self._is_named, self._records)):
            raise UnknownLayoutError
        if any(is_within_a_month(cells[at]) for cells in self._cells.values() for at in columns):
            raise UnknownLayoutError  # These are single payments, whose days nobody knows yet.
        listing = {row: self._sheet.cells(row) for row in range(1, max(self._cells) + 1)}
        above = (listing[row] for row in range(1, min(self._cells)))
        claims = [at for cells in above for at, cell in enumerate(cells) if fold(cell) in _CLAIM]
        by_cell: dict[tuple[Any, ...], list[int]] = {}
        for row, cells in listing.items():
            numbers = (number_in(cells[at]) for at in (years, *columns) if at < len(cells))
            by_cell.setdefault(tuple(numbers), []).append(row)

        def rows_like(model: Record) -> Iterator[int]:
            own, names = listing[model["row"]], self._names(model).values()
            named = [at for at, cell in enumerate(own) if cell and _ascii(cell) in names]
            for row in by_cell[tuple(number_in(own[at]) for at in (years, *columns))]:
                if all(listing[row][at : at + 1] == [own[at]] for at in named):
                    yield row

        new = []
        for own in self._parts:
            for model, origin, development in _next_diagonal(own, self.year, self._current_year):
                labels = {at: label(origin, development) for at, label in columns.items()}
                # Nobody knows the claims of the new origin yet.
                for row in rows_like(model) if development or not claims else ():
                    opened = self._opened(model | {"row": row}, labels | {years: origin}, claims)
                    new.append((max(self._cells), opened))
        return new

    def _columns_with(self, number: Callable[[Record], int]) -> list[int]:
        return [
            at
            for at in range(min(map(len, self._cells.values())))
            if all(number_in(self._cells[r["row"]][at]) == number(r) for r in self._records)
        ]

    def _column_of_years(self) -> int:
        return self._columns_with(lambda record: record[self.year])[0]

    def _developments(self, ways: tuple[Label, ...]) -> dict[int, Label]:
        """The columns that label developments, each with its way of counting."""
        found: dict[int, Label] = {}
        for label in ways:

            def number(record: Record, label: Label = label) -> int:
                return label(record[self.year], record[_DEVELOPMENT])

            found |= dict.fromkeys(self._columns_with(number), label)
        return found

    def _names(self, record: Record) -> dict[str, str]:
        return {c.name: _ascii(record[c.name]) for c in self._table.columns if c.kind == "text"}

    def _is_named(self, record: Record) -> bool:
        own = set(map(_ascii, self._cells[record["row"]]))
        return all(name in own for n, name in self._names(record).items() if n in self._table.key)

    def _opened(
        self, model: Record, numbers: dict[int, int], kept: list[int] | None = None
    ) -> NewRow:
        """The model's row with these labels and its names, and blank but for the columns `kept`."""
        own, names = self._sheet.cells(model["row"]), self._names(model).values()
        blanks = {
            at: None
            for at, cell in enumerate(own)
            if _ascii(cell) not in names and at not in (kept or ())
        }
        return model["row"], blanks | {at: relabelled(own[at], n) for at, n in numbers.items()}

    def _is_whole_triangle(self, own: list[Record]) -> bool:
        """Whether its first origin reaches the diagonal, unlike a trapezoid's."""
        reach = max(record[_DEVELOPMENT] for record in own)
        return bool(own[0][self.year] + reach == self._current_year - 1)

    def _widen(self, side: int) -> None:
        """Head the new year's columns. The column `side` has the periods that run down."""
        groups: dict[int, list[list[Record]]] = {}
        for own in self._parts:
            top = min(record["row"] for record in own)
            if header := next((r for r in range(top - 1, 0, -1) if self._is_header(r, side)), 0):
                groups.setdefault(header, []).append(own)
        for header, parts in groups.items():
            cells = self._sheet.cells(header)
            places = [at for at, cell in enumerate(cells) if number_in(cell) is not None]
            labels = [cells[at] for at in places]
            years = 1 + max(record[_DEVELOPMENT] for own in parts for record in own)
            if are_dates(labels):
                is_due = max(number_in(each) or 0 for each in labels) == self._current_year - 1
            else:
                has_room = len(labels) == years + 1
                is_due = any(map(self._is_whole_triangle, parts)) and not has_room
            if is_due:
                rows = sorted({record["row"] for own in parts for record in own})
                self._add_columns(header, rows, places[-1] + 1, of_next_year(labels, years))

    def _is_header(self, row: int, side: int) -> bool:
        cells = self._sheet.cells(row)
        numbers = [number for cell in cells if (number := number_in(cell)) is not None]
        corner = "".join(cells[side : side + 1])
        return len(numbers) > 1 and bool(corner) and number_in(corner) is None

    def _add_columns(self, header: int, rows: list[int], start: int, labels: list[Value]) -> None:
        """Right after the periods, or else after the columns that stand there."""
        lines = [self._sheet.cells(row) for row in (header, *rows)]
        while any(any(cells[start : start + len(labels)]) for cells in lines):
            start += 1
        for at, label in enumerate(labels, start):
            for row in rows:
                self._sheet.put(row, at, None)
            self._sheet.put(header, at, label)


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


def _ascii(name: str) -> str:
    """What is left of a name in any code page."""
    return fold(name.encode("ascii", "ignore").decode()) or "?" * bool(name)
