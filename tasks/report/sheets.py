"""Cells of a workbook. Text is always written as text, so that it is never a formula or a link."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import xlsxwriter

from schemas.tables.spec import Column
from tasks.report.formats import INFINITE, decimals

_NAVY, _MUTED = "#122B47", "#55606E"
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14, "font_color": _NAVY},
    "heading": {"bold": True, "font_size": 12, "font_color": _NAVY},
    "note": {"font_color": _MUTED},
    "link": {"font_color": "#1F5C99", "underline": 1, "valign": "top"},
    "head": {"bold": True, "font_color": "#FFFFFF", "bg_color": _NAVY},
    "wrapped head": {"bold": True, "font_color": "#FFFFFF", "bg_color": _NAVY, "text_wrap": True},
    "text": {"valign": "top"},
    "input": {"valign": "top", "font_color": "#0000FF"},
    "shaded": {"valign": "top", "bg_color": "#EEF3F8"},
    "bold": {"valign": "top", "bold": True},
    "prose": {"valign": "top", "text_wrap": True},
}
_WIDEST = 70
# A probability or frequency below this would show as 0, or with a single digit.
_TINY = 1e-3


@contextmanager
def new_workbook(path: Path, title: str, created: datetime) -> Iterator["Book"]:
    """A workbook in constant memory: each sheet must be written from top to bottom."""
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        book.set_properties({"title": title, "created": created.replace(tzinfo=None)})
        yield Book(book, Styles(book))


class Book(NamedTuple):
    workbook: Any
    styles: "Styles"

    def sheet(self, name: str) -> "Sheet":
        return Sheet(self.workbook, self.styles, name)


class Styles:
    """A workbook's cell formats, each made once."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._made: dict[tuple[str, str | None], Any] = {}

    def __call__(self, name: str, number_format: str | None = None) -> Any:
        """With a number format, the cell is aligned as a number."""
        if (name, number_format) not in self._made:
            number = (
                {"num_format": number_format, "align": "right", "indent": 1}
                if number_format
                else {}
            )
            self._made[name, number_format] = self._book.add_format(_STYLES[name] | number)
        return self._made[name, number_format]


class Sheet:
    def __init__(self, book: Any, styles: Styles, name: str) -> None:
        self.worksheet, self.styles = book.add_worksheet(name), styles
        self._widths: dict[int, int] = {}
        self.worksheet.hide_gridlines(2)
        self.worksheet.set_paper(9)  # A4
        self.worksheet.set_landscape()
        self.worksheet.fit_to_pages(1, 0)
        self.worksheet.set_footer("&L&A&RPage &P of &N")

    def text(self, row: int, column: int, text: str, style: str) -> None:
        self.cell(row, column, text, self.styles(style))

    def table(self, top: int, left: int, frame: pd.DataFrame, columns: Sequence[Column]) -> None:
        """A head, and below it the rows. Numbers keep every digit, whatever their format shows.

        It is written row by row, as a workbook in constant memory needs.
        """
        cells = [frame[column.name].tolist() for column in columns]
        styles = []
        for place, (column, values) in enumerate(zip(columns, cells, strict=True), start=left):
            number_format = _number_format(column, values)
            longest = max(map(len, values), default=0) if column.kind == "text" else 12
            styles.append(self.styles("prose" if longest > _WIDEST else "text", number_format))
            self.cell(top, place, column.name, self.styles("head", number_format and "@"))
            # A filter's button covers the end of the head.
            self.widen(place, max(min(longest, _WIDEST) + 2, len(column.name) + 5))
        may_be_tiny = [column.kind == "number" and column.unit != "amount" for column in columns]
        scientific = self.styles("text", "0.00E+00")
        for row, record in enumerate(zip(*cells, strict=True), start=top + 1):
            for number, value in enumerate(record):
                tiny = may_be_tiny[number] and 0 < abs(value) < _TINY
                self.cell(row, left + number, value, scientific if tiny else styles[number])

    def widen(self, column: int, width: int) -> None:
        self._widths[column] = max(width, self._widths.get(column, 0))
        self.worksheet.set_column(column, column, self._widths[column])

    def cell(self, row: int, column: int, value: Any, style: Any) -> None:
        """A value, never a formula. A missing one stays blank."""
        if isinstance(value, str):
            if value.startswith("<r>"):  # XlsxWriter would take it for its own XML, unescaped.
                self.worksheet.write_rich_string(row, column, "<", "r", value[2:], style)
            elif value:
                self.worksheet.write_string(row, column, value, style)
        elif isinstance(value, bool):
            self.worksheet.write_boolean(row, column, value, style)
        elif value is not pd.NA and math.isfinite(value):
            self.worksheet.write_number(row, column, value, style)
        elif value is not pd.NA and math.isinf(value):
            self.worksheet.write_string(row, column, INFINITE, style)


def _number_format(column: Column, values: Iterable[Any]) -> str | None:
    if column.kind == "number":
        if column.unit == "fraction":
            return "0.00%"
        return "#,##0." + "0" * (max(decimals(values), 2) if column.unit == "amount" else 4)
    return "0" if column.kind == "integer" else None
