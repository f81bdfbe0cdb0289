"""The cells of a file or sheet that a decision changes, found as the reader finds them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

from schemas.reading.conventions import Conventions
from schemas.reading.files.grid import Grid, column_letters
from schemas.reading.files.sources import Source
from schemas.reading.layout.header import find_header
from schemas.reading.layout.headings import headings_of, match_of
from schemas.reading.layout.locate import locate
from schemas.reading.report import Report
from schemas.tables.spec import Table
from standre.errors import InputError


@dataclass(frozen=True)
class CellChange:
    """One cell's old and new text. Without a `column`, the whole row is meant."""

    file: str
    row: int | None
    column: int | None
    old: str
    new: str
    note: str = ""

    @property
    def address(self) -> str:
        if self.column is None:
            return f"row {self.row}" if self.row else ""
        return f"{column_letters(self.column)}{self.row}"


@dataclass
class Layout:
    """Where a table stands in its file, and the changes that are planned there.

    Attributes:
        file: As findings name it.
        columns: The position of each of our columns, from 0, and of any other by its heading.
        rows: The numbers of the rows of data, from 1.
        in_per_cent: The columns whose figures need a % to be read as they are meant.
    """

    file: str
    grid: Grid = field(default_factory=lambda: Grid([]))
    header_row: int = 1
    columns: dict[str, int] = field(default_factory=dict)
    rows: list[int] = field(default_factory=list)
    in_per_cent: frozenset[str] = frozenset()
    decimal_mark: str = "."
    changes: list[CellChange] = field(default_factory=list)
    added: int = 0

    @classmethod
    def of(cls, source: Source, table: Table, conventions: Conventions) -> Self:
        known = headings_of(table, conventions.headings)
        grid, file = source.grid(table.name, known, [])
        if grid.is_empty:
            return cls(file)
        block = locate(grid, table, Report(table.name, file, []), conventions.headings)
        if block.spread:
            raise InputError("a table in wide form cannot be edited. Change it by hand.", file=file)
        header = find_header(grid, table, known)
        headings = list(header.headings)
        columns = {h: at for at, h in enumerate(headings) if h and not match_of(h, table, known)}
        columns |= {name: headings.index(heading) for name, heading in block.headings.items()}
        texts = {name: [cell.text for cell in cells] for name, cells in block.cells.items()}
        in_per_cent = {name for name, unit in block.units.items() if unit.places}
        in_per_cent |= {name for name in texts if any(t.endswith("%") for t in texts[name])}
        figures = (text for column in texts.values() for text in column)
        has_commas = any(re.fullmatch(r"-?\d+,(\d\d?|\d{4,}) ?%?|-?0,\d+", t) for t in figures)
        return cls(
            file,
            grid,
            grid.first_row + header.last,
            columns,
            block.rows.tolist(),
            frozenset(in_per_cent),
            "," if grid.separator and (has_commas or conventions.decimal_mark == "comma") else ".",
        )

    @property
    def last_row(self) -> int:
        return max(self.rows, default=self.header_row)

    @property
    def width(self) -> int:
        return max([len(self.grid.columns), *(at + 1 for at in self.columns.values())])

    def text(self, row: int, name: str) -> str:
        """What a cell holds now."""
        column, index = self.columns.get(name), row - self.grid.first_row
        if column is None or column >= len(self.grid.columns) or not 0 <= index < self.grid.height:
            return ""
        return self.grid.columns[column].at(index).text

    def put(self, row: int, name: str, value: object, note: str = "") -> None:
        """Plan a cell's new value. A column that the file lacks goes to the right of the others."""
        new = self._written(name, value)
        old = "" if row > self.last_row else self.text(row, name)
        if new == old:
            return
        if name not in self.columns:
            self.columns[name] = self.width
            why = "A new column" if self.grid.columns else "A new table"
            heading = CellChange(self.file, self.header_row, self.columns[name], "", name, why)
            self.changes.append(heading)
        self.changes.append(CellChange(self.file, row, self.columns[name], old, new, note))

    def add_row(self, values: Mapping[str, object]) -> None:
        self.added += 1
        row = self.last_row + self.added
        is_taken = row - self.grid.first_row < self.grid.height
        for name, value in values.items():
            self.put(row, name, value, "Insert this row first" if is_taken else "A new row")

    def remove_row(self, row: int) -> None:
        cells = self.grid.row(row - self.grid.first_row)
        old = ", ".join(cell.text for cell in cells if cell)
        self.changes.append(CellChange(self.file, row, None, old, "", "Delete this row last"))

    def _written(self, name: str, value: object) -> str:
        if isinstance(value, bool):
            return str(value).lower()
        if not isinstance(value, float):
            return "" if value is None else str(value)
        is_share = name in self.in_per_cent
        digits = f"{100 * value:.13g}" if is_share else repr(value).removesuffix(".0")
        # A fourth decimal keeps 1.234 from looking like a thousand.
        digits = re.sub(r"(?<=[1-9])\d*\.\d{3}$", r"\g<0>0", digits)
        return digits.replace(".", self.decimal_mark) + "%" * is_share
