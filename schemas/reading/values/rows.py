"""The typed rows of a table. A row with a fault is reported and left out."""

import re
from collections.abc import Collection, Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from schemas.reading import limits
from schemas.reading.files.cells import (
    Mask,
    filled,
    quoted,
)
from schemas.reading.layout.block import Block
from schemas.reading.layout.headings import RATIONALE
from schemas.reading.report import Report
from schemas.reading.values.columns import DASH, NO_VALUE, TypedColumn, typed_column
from schemas.reading.values.numbers import SHIFTS
from schemas.reading.values.totals import totals_rows
from schemas.tables.spec import Column, Table
from standre.errors import Finding

_UNITS_IN_TITLES = {
    "thousands": r"thousand|tausend|\btsd\b|millier|\b[tk](chf|eur|usd|gbp)\b|\D['’ (]000s?\b",
    "millions": r"million|\bmio\b|\bmn\b|\bm(chf|eur|usd|gbp)\b|\b(chf|eur|usd|gbp) ?m\b",
}


def rows_of(
    block: Block, table: Table, mark: str | None, unit: str, may_be_blank: Collection[str] = ()
) -> pd.DataFrame:
    """The sound rows, with their places, and with amounts taken from `unit` to millions."""
    present = [column for column in table.columns if column.name in block.cells]
    columns = {c.name: typed_column(block.cells[c.name], c, mark, SHIFTS[unit]) for c in present}
    # Writing NA in the empty part of a wide table is leaving it blank.
    gaps = np.zeros(len(block.rows), bool)
    for column in present:
        blank = _blank(columns[column.name], column)
        if block.spread and column.name not in block.headings and column.name != block.spread:
            gaps = blank
        elif not column.optional and column.name not in may_be_blank:
            columns[column.name].faults[blank] = len(columns[column.name].causes)
            columns[column.name].causes.append(f"a value is needed here. {column.doc}")

    faulty = {name: column.faults >= 0 for name, column in columns.items()}
    numbers = {c.name: columns[c.name].values for c in present if c.kind == "number"}
    totals, suspects = totals_rows(table, block.cells, faulty, numbers)
    _report_totals(block, totals, suspects)
    read = ~totals & ~gaps
    for column in present:
        _report_faults(block, column.name, columns[column.name], read & faulty[column.name])
        if column.kind in ("number", "integer"):
            given = columns[column.name].values
            empty = (np.isnan(given) | (given == 0)) & block.cells[column.name].filled
            if (empty := empty & read & ~faulty[column.name]).any():
                _report_stand_ins(block, column, empty)
    if any(column.unit == "amount" for column in present):
        _check_title(block, unit)

    values = {name: column.values for name, column in columns.items()}
    if RATIONALE in block.cells:
        values[RATIONALE] = block.cells[RATIONALE].texts
        _check_rationales(block)
    frame = _frame(table, values, block.report.file, block.rows)
    keep = read & ~np.any(list(faulty.values()), axis=0)
    return frame if keep.all() else frame[keep].reset_index(drop=True)


def no_rows(table: Table) -> pd.DataFrame:
    """The table as a case without it has it."""
    return _frame(table, {}, "", np.zeros(0, np.int64))


@cache
def _text_type() -> Any:
    return pd.api.types.pandas_dtype("str")


def _frame(table: Table, values: Mapping[str, Any], file: str, rows: Any) -> pd.DataFrame:
    def texts(cells: Any) -> Any:
        return pd.array(cells, dtype=_text_type())

    blank = pa.repeat("", len(rows))
    data = {}
    for column in table.columns:
        if column.kind == "text":
            data[column.name] = texts(values.get(column.name, blank))
            continue
        numbers = values.get(column.name, np.full(len(rows), np.nan))
        if column.kind == "integer":
            numbers = pd.arrays.IntegerArray(
                np.nan_to_num(numbers).astype(np.int64), np.isnan(numbers)
            )
        data[column.name] = numbers == 1 if column.kind == "boolean" else numbers
    data |= {"file": texts(pa.repeat(file, len(rows))), "row": rows}
    return pd.DataFrame(data | {RATIONALE: texts(values.get(RATIONALE, blank))})


def _blank(cells: TypedColumn, column: Column) -> Mask:
    empty = ~filled(cells.values) if column.kind == "text" else np.isnan(cells.values)
    return empty & (cells.faults < 0)


def _heading(block: Block, name: str, at: int) -> str:
    if block.spread and name not in block.headings:
        return f"{block.spread} {quoted(block.cells[block.spread].at(at).text)[1:-1]}"
    return "incremental" if block.headings[name].casefold() == "incremental" else name


def _report_faults(block: Block, name: str, column: TypedColumn, faulty: Mask) -> None:
    found = np.flatnonzero(faulty)
    # A wide row's labels were repeated for each of its cells, and its header for each row.
    first = {
        (int(block.rows[at]), _heading(block, name, at)): column.causes[column.faults[at]]
        for at in found[: limits.REPEATS].tolist()
    }
    for (row, heading), cause in first.items():
        block.report.refuse(cause, row, heading)
    _report_rest(block.report, block.rows[found[limits.REPEATS :]], name)


def _report_rest(report: Report, rows: Any, column: str) -> None:
    if len(rows):
        message = f"{len(rows):,} more cells of this column have faults, the first in this row."
        report.refuse(message, rows[0], column)


def refuse_rows(
    rows: pd.DataFrame, table: str, column: str, messages: "pd.Series[str] | str"
) -> list[Finding]:
    """A refusal for each of `rows`, which come from one file."""
    report = Report(table, rows["file"].iloc[0] if len(rows) else "")
    first = rows.head(limits.REPEATS).assign(message=messages)
    for row, message in zip(first["row"], first["message"], strict=True):
        report.refuse(message, row, column)
    _report_rest(report, rows["row"].to_numpy()[limits.REPEATS :], column)
    return report.findings


def _report_stand_ins(block: Block, column: Column, read: Mask) -> None:
    cells = block.cells[column.name]
    odd = np.flatnonzero(read & cells.matching(f"{DASH}|{NO_VALUE}"))
    if len(odd) and (column.optional or re.match(DASH, cells.at(odd[0]).text)):
        first = int(odd[0])
        meaning = "blank" if column.optional else "zero, as in Excel's accounting format"
        block.report.note(
            "warning" if column.optional else "info",
            "stand_in",
            f"{quoted(cells.at(first).text)} is read as {meaning} ({len(odd):,} in this column).",
            block.rows[first],
            _heading(block, column.name, first),
        )


def _report_totals(block: Block, totals: Mask, suspects: Mask) -> None:
    if len(rows := np.unique(block.rows[totals])):
        others = f", like {len(rows) - 1:,} more" if len(rows) > 1 else ""
        message = f"this row is taken as a total{others}, and is not read."
        block.report.note("info", "totals_row", message, rows[0])
    for row in block.rows[suspects][: limits.REPEATS]:
        block.report.note(
            "warning",
            "totals_row",
            "this row is named like a total but does not add up the others, so it is read as "
            "data. Remove it if it is a total, and rename it if not.",
            row,
        )


def _check_rationales(block: Block) -> None:
    if block.separator == ",":
        for row in block.rows[block.cells[RATIONALE].matching(r"^\d+%?$")][:1]:
            message = "it is only digits. If a decimal comma has split a number, write a point."
            block.report.note("warning", "split_number", message, row, RATIONALE)


def _check_title(block: Block, unit: str) -> None:
    named = [u for u, words in _UNITS_IN_TITLES.items() if re.search(words, block.title, re.I)]
    if named and unit not in named:
        block.report.note(
            "warning",
            "title_unit",
            f"the title {quoted(block.title)} speaks of {named[0]}, but amounts are read in "
            f"{unit}. Check the setting amounts_in, which holds for the whole case.",
        )
