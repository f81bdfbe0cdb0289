"""A worksheet that takes the rows of a long table at once.

XlsxWriter keeps and writes each cell by itself, which for a company's results takes longer than the
whole report. It has no public way to take many, so this is the one place that uses its private
methods. It still escapes the texts and numbers the formats, and a test compares the two ways.
"""

import math
from collections.abc import Sequence
from itertools import count
from typing import Any, NamedTuple

import pandas as pd
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from tasks.report.formats import INFINITE

# XlsxWriter cuts a text to what Excel holds, which is at least this many letters.
_UNCUT = 16_000


class Cells(NamedTuple):
    """The values of one column, and the format of each."""

    values: Sequence[Any]
    styles: Sequence[Any]


class RowsWorksheet(Worksheet):  # type: ignore[misc]
    _last_rows = ""

    def can_end_with(self, top: int, columns: Sequence[Cells]) -> bool:
        """Whether nothing stands from row `top` on, and no text needs XlsxWriter's own care."""
        texts = (value for each in columns for value in each.values if isinstance(value, str))
        return (
            hasattr(Worksheet, "_write_rows")
            and not self.constant_memory
            and self.dim_rowmax == top - 1
            and not any(len(text) > _UNCUT or text.startswith("<r>") for text in texts)
        )

    def end_with(self, top: int, columns: Sequence[Cells]) -> None:
        """Fill the rows from `top` on, from the first column. Nothing may be written below."""
        cells = (self._column(top, place, each) for place, each in enumerate(columns))
        rows = list(map("".join, zip(*cells, strict=True)))
        self._last_rows = "".join(
            f'<row r="{number}">{row}</row>' for number, row in enumerate(rows, top + 1) if row
        )
        self._check_dimensions(top + len(rows) - 1, len(columns) - 1)

    def _column(self, top: int, place: int, cells: Cells) -> list[str]:
        letters = xl_col_to_name(place)
        formats = {style: str(style._get_xf_index()) for style in dict.fromkeys(cells.styles)}
        return [
            f'<c r="{letters}{row}" s="{formats[style]}"{content}</v></c>' if content else ""
            for row, style, content in zip(
                count(top + 1), cells.styles, map(self._content, cells.values)
            )
        ]

    def _content(self, value: Any) -> str:
        """The type and the value of a cell, as `Sheet.cell` has them; nothing for a blank."""
        if isinstance(value, str):
            return value and f' t="s"><v>{self.str_table._get_shared_string_index(value)}'
        if isinstance(value, bool):
            return f' t="b"><v>{value:d}'
        if value is pd.NA or math.isnan(value):
            return ""
        return self._content(INFINITE) if math.isinf(value) else f"><v>{value:.16G}"

    def _write_rows(self) -> None:
        super()._write_rows()
        self.fh.write(self._last_rows)
