"""From a table as it should be to the cells that must change, and to a CSV file's new bytes."""

import csv
import io
from collections.abc import Mapping
from typing import Any

import pandas as pd

from schemas.reading.layout.headings import RATIONALE
from schemas.tables.spec import Table
from standre.errors import InputError
from standre_app.analyses.decisions.cells import Layout
from standre_app.analyses.roll.sheets import TextSheet, Value

Rows = dict[tuple[Any, ...], dict[str, Any]]


def by_key(table: Table, frame: pd.DataFrame) -> Rows:
    """The rows with plain values, and None for a blank."""
    records = frame.astype(object).where(frame.notna(), None).to_dict("records")
    rows = {
        tuple(row[name] for name in table.key): {str(name): row[name] for name in row}
        for row in records
    }
    if len(rows) < len(frame):
        raise InputError("its rows cannot be told apart. Change it by hand.", table=table.name)
    return rows


def with_rationale(table: Table, saved: Rows, wanted: Rows, rationale: str) -> Rows:
    """The `wanted` rows. A new or changed one gets the rationale, unless it brings its own."""
    explained = {}
    for key, row in wanted.items():
        old = saved.get(key, {})
        differs = any(row[column.name] != old.get(column.name) for column in table.columns)
        lacks_one = row[RATIONALE] in ("", old.get(RATIONALE))
        explained[key] = row | {RATIONALE: rationale} if differs and lacks_one else row
    return explained


def plan_rows(layout: Layout, table: Table, saved: Rows, wanted: Rows) -> None:
    names = [*(column.name for column in table.columns), RATIONALE]
    for key, row in wanted.items():
        if key not in saved:
            layout.add_row({name: row[name] for name in names})
            continue
        for name in names:
            if row[name] != saved[key][name]:
                layout.put(int(saved[key]["row"]), name, row[name])
    for key in saved.keys() - wanted.keys():
        layout.remove_row(int(saved[key]["row"]))


def edited_csv(sheet: TextSheet, layout: Layout) -> bytes:
    """The file with the planned changes. Its other rows keep their bytes."""
    if layout.width > len(layout.grid.columns):
        for row in layout.rows:
            sheet.put(row, layout.width - 1, None)
    blanks: Mapping[int, Value] = dict.fromkeys(range(layout.width))
    sheet.insert(layout.last_row, [(layout.header_row, blanks)] * layout.added)
    for change in layout.changes:
        if change.row and change.column is not None:
            sheet.put(change.row, change.column, _inert(change.new))
    removed = (each.row for each in layout.changes if each.row and each.column is None)
    for row in sorted(removed, reverse=True):
        sheet.delete(row)
    return sheet.content()


def new_csv(layout: Layout, separator: str, newline: str) -> bytes:
    """A table that the case lacked. Excel knows UTF-8 only by its byte order mark."""
    rows = [[""] * layout.width for _ in range(1 + layout.added)]
    for change in layout.changes:
        rows[(change.row or 1) - 1][change.column or 0] = _inert(change.new)
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=newline).writerows(rows)
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _inert(text: str) -> str:
    """Text that a spreadsheet would take for a formula gets a space, which the reader drops.

    >>> _inert("=A1"), _inert("-0.5"), _inert("-2+A1")
    (' =A1', '-0.5', ' -2+A1')
    """
    is_figure = not text[1:].strip("0123456789.,%e-")
    return f" {text}" if text.startswith(("=", "+", "-", "@")) and not is_figure else text
