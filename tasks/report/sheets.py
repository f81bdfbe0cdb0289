"""Cells of a workbook. Text is always written as text, so that it is never a formula or a link."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from schemas.tables.spec import Column
from tasks.report.formats import INFINITE, decimals

_NAVY, _MUTED = "#122B47", "#55606E"
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14, "font_color": _NAVY},
    "heading": {"bold": True, "font_size": 12, "font_color": _NAVY},
    "note": {"font_color": _MUTED},
    "link": {"font_color": "#1F5C99", "underline": 1, "valign": "top"},
    "head": {"bold": True, "font_color": "#FFFFFF", "bg_color": _NAVY},
    "text": {"valign": "top"},
    "prose": {"valign": "top", "text_wrap": True},
}
_WIDEST = 70


class Styles:
    """A workbook's cell formats, each made once."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._made: dict[tuple[str, str | None], Any] = {}

    def __call__(self, name: str, number_format: str | None = None) -> Any:
        """With a number format, the cell is aligned as a number."""
        if (name, number_format) not in self._made:
            number = {"num_format": number_format, "align": "right"} if number_format else {}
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
        self._cell(row, column, text, self.styles(style))

    def table(self, top: int, left: int, frame: pd.DataFrame, columns: Sequence[Column]) -> None:
        """A head, and below it the rows. Numbers keep every digit, whatever their format shows."""
        for place, column in enumerate(columns, start=left):
            values = frame[column.name].tolist()
            number_format = _number_format(column, values)
            longest = max(map(len, values), default=0) if column.kind == "text" else 12
            style = self.styles("prose" if longest > _WIDEST else "text", number_format)
            self._cell(top, place, column.name, self.styles("head", number_format and "@"))
            for row, value in enumerate(values, start=top + 1):
                self._cell(row, place, value, style)
            # A filter's button covers the end of the head.
            self.widen(place, max(min(longest, _WIDEST) + 2, len(column.name) + 5))

    def widen(self, column: int, width: int) -> None:
        self._widths[column] = max(width, self._widths.get(column, 0))
        self.worksheet.set_column(column, column, self._widths[column])

    def _cell(self, row: int, column: int, value: Any, style: Any) -> None:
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
