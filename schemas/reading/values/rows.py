"""The typed rows of a table. A row with a fault is reported and left out."""

import re
from collections.abc import Callable, Collection, Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from schemas.reading import limits
from schemas.reading.files.cells import (
    Cell,
    Mask,
    filled,
    quoted,
)
from schemas.reading.layout.block import Block
from schemas.reading.layout.headings import RATIONALE
from schemas.reading.layout.periods import Dated, periods_in, settled
from schemas.reading.layout.units import Stated
from schemas.reading.report import Report
from schemas.reading.values.columns import DASH, NO_VALUE, TypedColumn, parsed_column, typed_column
from schemas.reading.values.numbers import SHIFTS
from schemas.reading.values.percentages import in_per_cent
from schemas.reading.values.totals import totals_rows
from schemas.tables.spec import Column, Table
from standre.errors import Finding


def rows_of(block: Block, table: Table, mark: str | None, unit: str) -> pd.DataFrame:
    """The sound rows, with their places, and with amounts taken from `unit` to millions."""
    return indexed_rows(block, table, mark, unit).reset_index(drop=True)


def indexed_rows(
    block: Block,
    table: Table,
    mark: str | None,
    unit: str,
    parsers: Mapping[str, Callable[[Cell], int]] | None = None,
    may_be_blank: Collection[str] = (),
) -> pd.DataFrame:
    """As `rows_of`, with each row's position in the block as its index.

    A column with one of the `parsers` holds what that returns. The caller sees to the blanks and
    dashes of the required columns that `may_be_blank`.
    """
    present = [column for column in table.columns if column.name in block.cells]
    columns = {
        column.name: parsed_column(block.cells[column.name], parsers[column.name])
        if parsers and column.name in parsers
        else _typed(block, column, mark, unit)
        for column in present
    }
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
        if column.kind in ("number", "integer") and column.name not in may_be_blank:
            given = columns[column.name].values
            empty = (np.isnan(given) | (given == 0)) & block.cells[column.name].filled
            if (empty := empty & read & ~faulty[column.name]).any():
                _report_stand_ins(block, column, empty)
        if column.unit == "year":
            _report_split_years(block, column, read)

    values = {name: column.values for name, column in columns.items()}
    if RATIONALE in block.cells:
        values[RATIONALE] = block.cells[RATIONALE].texts
        _check_rationales(block)
    frame = _frame(table, values, block.report.file, block.rows)
    keep = read & ~np.any(list(faulty.values()), axis=0)
    return frame if keep.all() else frame[keep]


def _typed(block: Block, column: Column, mark: str | None, unit: str) -> TypedColumn:
    cells = block.cells[column.name]
    shift = SHIFTS[unit] if column.unit == "amount" else 0
    typed = typed_column(cells, column, mark, shift, block.units.get(column.name, Stated()).months)
    places, which = in_per_cent(block, column, typed.values)
    if places:
        typed.values[which] = typed_column(cells, column, mark, places).values[which]
    return typed


def no_rows(table: Table) -> pd.DataFrame:
    """The table as a case without it has it."""
    return _empty_frame(table).copy(deep=False)


@cache
def _empty_frame(table: Table) -> pd.DataFrame:
    return _frame(table, {}, "", np.zeros(0, np.int64))


@cache
def _text_type() -> Any:
    return pd.api.types.pandas_dtype("str")


def _frame(table: Table, values: Mapping[str, Any], file: str, rows: Any) -> pd.DataFrame:
    def texts(cells: Any) -> Any:
        return pd.array(cells, dtype=_text_type())

    blank = pa.repeat(pa.scalar("", pa.large_string()), len(rows))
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
    data |= {"file": texts(pa.repeat(file, len(rows))), "row": rows.copy()}
    return pd.DataFrame(data | {RATIONALE: texts(values.get(RATIONALE, blank))}, copy=False)


def _blank(cells: TypedColumn, column: Column) -> Mask:
    empty: Mask = ~filled(cells.values) if column.kind == "text" else np.isnan(cells.values)
    empty &= cells.faults < 0
    return empty


def _heading(block: Block, name: str, at: int) -> str:
    if block.spread and name not in block.headings:
        return f"{block.spread} {quoted(block.cells[block.spread].at(at).text)[1:-1]}"
    return "incremental" if block.headings[name].casefold() == "incremental" else name


def _report_faults(block: Block, name: str, column: TypedColumn, faulty: Mask) -> None:
    found = np.flatnonzero(faulty)
    if block.spread and name in block.headings:  # Its label was repeated for each of a row's cells.
        found = found[np.unique(block.rows[found], return_index=True)[1]]
    # In a wide table, each of a few faults names its own heading.
    for part in found[:, np.newaxis] if len(found) <= limits.REPEATS else [found]:
        heading = _heading(block, name, part[0])
        block.report.refuse_each(column.causes, column.faults[part], block.rows[part], heading)


def refuse_rows(
    rows: pd.DataFrame, table: str, column: str, messages: "pd.Series[str] | str"
) -> list[Finding]:
    """The refusal of `rows`, which come from one file."""
    report = Report(table, rows["file"].iloc[0] if len(rows) else "")
    which, causes = pd.factorize(rows[[]].assign(message=messages)["message"])
    report.refuse_each(list(causes), which, rows["row"].to_numpy(np.int64), column)
    return report.findings


def _report_split_years(block: Block, column: Column, read: Mask) -> None:
    cells = block.cells[column.name]
    found = np.flatnonzero(read & cells.matching(r"^\D*\d+ ?[-/–] ?\d+\D*$"))
    labels = cells.take(found).sample()
    periods, _ = settled([readings for label in labels if (readings := periods_in(label))])
    if split := [period for period in periods if isinstance(period, Dated) and period.is_split]:
        warn_of_split_years(
            block,
            column.name,
            f"{split[0].year}/{(split[0].year + 1) % 100:02}",
            split[0].year,
            block.rows[found[0]],
        )


def warn_of_split_years(block: Block, column: str, label: str, year: int, row: int) -> None:
    block.report.note(
        "warning",
        "split_year",
        f"{quoted(label)} is no calendar year. It is read as {year}, and the others alike. "
        "§2.12.1.2 allows underwriting years only if they are calendar years; others may be a "
        "company-specific adjustment. Give calendar years, or waive this with your reason.",
        row,
        column,
    )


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
