"""A column of cells as values of its type. Plain cells go in bulk, and the rest one by one."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from schemas.reading.files.cells import (
    Cell,
    Cells,
    Indices,
    Kind,
    Mask,
    Texts,
    quoted,
)
from schemas.reading.layout.periods import Dated, periods_in, whole_years
from schemas.reading.layout.units import currency_named
from schemas.reading.spelling import advice, label, scenario_name, tidy, truth
from schemas.reading.values.numbers import CellError, exact_number, scaled, whole_number, year_of
from schemas.tables.spec import Column

NO_VALUE = r"(?i)^(n/?a|n\.a\.|nan|-nan|null|none|<na>|\\N)$"
DASH = r"^[-–—]$"
_ERROR_VALUE = re.compile(
    r"#(N/A|NV|DIV/0!|(VALUE|WERT|VALEUR|REF|BEZUG|NUM|ZAHL|NOMBRE|NULL|NUL|SPILL|CALC)!"
    r"|(NAME|NOM)\?|#+)|Err:\d{3}"
)
_NOT_PLAIN_TEXT = r"^[#=(]|^Err:|  |[^ -~]"
_BLANK_IN_A_PIVOT_TABLE = ("(blank)", "(leer)", "(vide)", "(vuoto)")


@dataclass(frozen=True)
class TypedColumn:
    """A column's values. Where `faults` is not -1, it is the index of the cell's `causes`."""

    values: Any
    faults: Any
    causes: list[str]


def typed_column(
    cells: Cells, column: Column, mark: str | None, shift: int = 0, months: int = 0
) -> TypedColumn:
    """The values of `cells`. A blank is no fault here.

    Args:
        cells: One column.
        column: What it should hold.
        mark: The file's decimal mark, or None if that is in doubt.
        shift: The places by which the mark of each number moves to the left.
        months: The length of the periods that a column of terms counts, if its heading says so.
    """
    if column.kind == "text":
        return _texts(cells, column)
    values = np.full(len(cells), np.nan)
    parse: Callable[[Cell], Any]
    if column.kind == "number":
        plain, digits = _plain_numbers(cells, mark, shift)
        parse = partial(_number, column=column, mark=mark, shift=shift)
    elif column.kind == "integer":
        plain = cells.matching(r"^-?\d{1,15}$") & (months in (0, 12))
        digits = cells.filter(plain).texts
        parse = partial(_integer, column=column, mark=mark, months=months)
    else:
        plain, digits, parse = np.zeros(len(cells), bool), cells.texts[:0], _boolean
    values[plain] = digits.cast(pa.float64()).to_numpy() + 0.0
    rest = ~plain & cells.filled
    parsed, codes, faults, causes = _one_by_one(cells, rest, parse)
    values[rest] = np.array(parsed, float)[codes]
    return TypedColumn(values, faults, causes)


def parsed_column(cells: Cells, parse: Callable[[Cell], int]) -> TypedColumn:
    """The whole numbers that `parse` makes of `cells`. It raises CellError for a faulty one."""
    values = np.full(len(cells), np.nan)
    parsed, codes, faults, causes = _one_by_one(cells, cells.filled, parse)
    values[cells.filled] = np.array(parsed, float)[codes]
    return TypedColumn(values, faults, causes)


def _plain_numbers(cells: Cells, mark: str | None, shift: int) -> tuple[Mask, Texts]:
    """The cells that Arrow can read once their mark is a point, and their digits for it."""
    exponent = "" if shift else r"([eE](-\d{1,3}|\+?\d\d?))?"
    decimals = rf"([{mark}]\d{{1,40}})?" if mark else ""
    plain = np.zeros(len(cells), bool)
    for kind, fraction in ((Kind.TEXT, decimals), (Kind.NUMBER, r"(\.\d+)?")):
        if (of_kind := cells.are(kind)).any():
            plain |= of_kind & cells.matching(rf"^-?\d{{1,40}}{fraction}{exponent}$")
    digits = cells.filter(plain).texts
    if mark == ",":
        digits = pc.replace_substring(digits, ",", ".")
    if shift:
        digits = pc.binary_join_element_wise(digits, f"e-{shift}", "")
    return plain, digits


def _texts(cells: Cells, column: Column) -> TypedColumn:
    is_label = bool(column.choices) or column.name == "scenario" or column.is_currency
    rest = cells.filled if is_label else cells.matching(_NOT_PLAIN_TEXT) | cells.are(Kind.FAULT)
    parsed, codes, faults, causes = _one_by_one(cells, rest, partial(_text, column=column))
    values = cells.texts
    if parsed:
        mended = pa.array(parsed, pa.string()).fill_null("").take(codes)
        values = pc.replace_with_mask(values, pa.array(rest), mended)
    return TypedColumn(values, faults, causes)


def _one_by_one(
    cells: Cells, which: Mask, parse: Callable[[Cell], Any]
) -> tuple[list[Any], Indices, Any, list[str]]:
    """Each distinct cell's value, which of them each cell is, and the faults with their causes."""
    faults = np.full(len(cells), -1, np.int32)
    if not which.any():
        return [], np.zeros(0, np.int64), faults, []
    distinct, codes = cells.filter(which).distinct()
    values: list[Any] = []
    causes: list[str] = []
    found = np.full(len(distinct), -1)
    for index, cell in enumerate(distinct):
        try:
            values.append(parse(without_error(cell)))
        except CellError as error:
            values.append(None)
            found[index] = len(causes)
            causes.append(str(error))
    faults[which] = found[codes]
    return values, codes, faults, causes


def without_error(cell: Cell) -> Cell:
    """A cell, unless it is a spreadsheet's error. Excel's `="001"` is the text within."""
    if cell.kind == Kind.FAULT:
        raise CellError(cell.text)
    if _ERROR_VALUE.fullmatch(cell.text):
        raise CellError(
            f"{quoted(cell.text)} is a spreadsheet's error, not a value. Mend the cell and save "
            "again."
        )
    return Cell(cell.text[2:-1]) if re.fullmatch(r'="[^"]+"', cell.text) else cell


def _number(cell: Cell, column: Column, mark: str | None, shift: int) -> float | None:
    if re.match(NO_VALUE, cell.text):
        return None
    if re.match(DASH, cell.text):
        if column.unit == "amount" and not column.optional:
            return 0.0
        raise CellError("a dash may mean zero or no value. Write 0, or leave the cell blank.")
    return scaled(exact_number(cell, mark, percentage=column.unit != "amount"), shift)


def _integer(cell: Cell, column: Column, mark: str | None, months: int) -> int | None:
    if re.match(NO_VALUE, cell.text):
        return None
    periods = periods_in(cell.text)
    if column.unit == "year" and periods and isinstance(periods[0], Dated):
        return year_of(cell, periods[0])
    is_labelled = periods and (months or re.search(r"[^\W\d]", cell.text))
    if is_labelled and column.name in ("term", "year", "development") and not column.unit:
        if (years := whole_years(cell.text, months)) is None:
            raise CellError(f"{quoted(cell.text)} is not a whole number of years. Leave it out.")
        return years
    if abs(value := whole_number(cell, mark, is_year=column.unit == "year")) >= 1e15:
        raise CellError(f"{quoted(cell.text)} is too large to compute with. Check the number.")
    return value


def _boolean(cell: Cell) -> bool:
    if (value := truth(cell.text)) is None:
        raise CellError(f"{quoted(cell.text)} is neither yes nor no. Write one of the two.")
    return value


def _text(cell: Cell, column: Column) -> str:
    text = tidy(cell.text)
    if text.lower() in _BLANK_IN_A_PIVOT_TABLE:
        return ""
    if column.choices:
        return choice_of(text, column.choices, remarks=column.name == "lob")
    if column.is_currency:
        return currency_named(text) or text.upper()
    return scenario_name(text) if column.name == "scenario" else text


def choice_of(text: str, choices: tuple[str, ...], *, remarks: bool = False) -> str:
    """The one of `choices` that `text` spells."""
    if choice := label(text, choices, remarks=remarks):
        return choice
    raise CellError(f"{quoted(text)} is not one of the choices. {advice(text, choices)}")
