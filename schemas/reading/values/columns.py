"""A column of cells as values of its type. Plain cells go in bulk, and the rest one by one."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from schemas.reading.files.grid import (
    FAULT,
    NUMBER,
    Cells,
    Indices,
    Mask,
    bare,
    filled,
    matching,
    quoted,
)
from schemas.reading.spelling import advice, label, scenario_name, tidy, truth
from schemas.reading.values.numbers import DOUBTFUL, CellError, Evidence, exact, scaled, whole
from schemas.tables.spec import Column

NO_VALUE = r"(?i)^(n/?a|n\.a\.|nan|-nan|null|none|<na>|\\N)$"
DASH = r"^[-–—]$"
_ERROR_VALUE = re.compile(
    r"#(N/A|NV|DIV/0!|(VALUE|WERT|VALEUR|REF|BEZUG|NUM|ZAHL|NOMBRE|NULL|NUL|SPILL|CALC)!"
    r"|(NAME|NOM)\?|#+)|Err:\d{3}"
)
_NOT_PLAIN_TEXT = r"^[\x02\x03#=]|^Err:|  |[^\x01 -~]"
# Every cell is checked against the mark afterwards, so the first few may choose it.
_WITNESSES = 25


@dataclass(frozen=True)
class Typed:
    """A column's values. Where `faults` is not -1, it is the index of the cell's `causes`."""

    values: Any
    faults: Indices
    causes: list[str]


def hear(evidence: Evidence, cells: Cells, column: Column) -> None:
    """Add what a column says about its file's decimal mark."""
    marked = cells.filter(matching(cells, r"^[^\x01-\x03].*[^\d]|^[.,]"))
    if not len(marked):
        return
    doubtful = matching(marked, DOUBTFUL)
    with_comma = matching(marked, ",")
    groups = [doubtful & with_comma, doubtful & ~with_comma]
    if column.kind == "number":
        has_mark = matching(marked, "[.,]")
        groups += [~doubtful & has_mark, ~has_mark]
    evidence.doubtful_amounts += int(doubtful.sum()) if column.unit == "amount" else 0
    for group in groups:
        for cell in marked.filter(group)[:_WITNESSES].to_pylist():
            evidence.add(cell, is_fraction=column.unit == "fraction")


def typed(cells: Cells, column: Column, mark: str | None, shift: int) -> Typed:
    """The values of `cells`; amounts are moved `shift` places. A blank is no fault here."""
    if column.kind == "text":
        return _texts(cells, column)
    values = np.full(len(cells), np.nan)
    parse: Callable[[str], Any]
    if column.kind == "number":
        shift = shift if column.unit == "amount" else 0
        plain, digits = _plain_numbers(cells, mark, shift)
        parse = partial(_number, column=column, mark=mark, shift=shift)
    elif column.kind == "integer":
        plain = matching(cells, r"^\x01?-?\d{1,15}$")
        digits = pc.utf8_ltrim(cells.filter(plain), NUMBER)
        parse = partial(_integer, column=column, mark=mark)
    else:
        plain, digits, parse = np.zeros(len(cells), bool), cells[:0], _boolean
    values[plain] = digits.cast(pa.float64()).to_numpy() + 0.0
    rest = ~plain & filled(cells)
    parsed, codes, faults, causes = _one_by_one(cells, rest, parse)
    values[rest] = np.array(parsed, float)[codes]
    return Typed(values, faults, causes)


def _plain_numbers(cells: Cells, mark: str | None, shift: int) -> tuple[Mask, Cells]:
    """The cells that Arrow can read once their mark is a point, and their digits for it."""
    exponent = "" if shift else r"([eE](-\d{1,3}|\+?\d\d?))?"
    decimals = rf"([{mark}]\d{{1,40}})?" if mark else ""
    plain = matching(cells, rf"^(\x01-?\d{{1,40}}(\.\d+)?|-?\d{{1,40}}{decimals}){exponent}$")
    digits = pc.utf8_ltrim(cells.filter(plain), NUMBER)
    if mark == ",":
        digits = pc.replace_substring(digits, ",", ".")
    if shift:
        digits = pc.binary_join_element_wise(digits, f"e-{shift}", "")
    return plain, digits


def _texts(cells: Cells, column: Column) -> Typed:
    is_label = bool(column.choices) or column.name in ("currency", "scenario")
    rest = filled(cells) if is_label else matching(cells, _NOT_PLAIN_TEXT)
    parsed, codes, faults, causes = _one_by_one(cells, rest, partial(_text, column=column))
    values = pc.utf8_ltrim(cells, NUMBER)
    if parsed:
        mended = pa.array(parsed, pa.string()).fill_null("").take(codes)
        values = pc.replace_with_mask(values, pa.array(rest), mended)
    return Typed(values, faults, causes)


def _one_by_one(
    cells: Cells, which: Mask, parse: Callable[[str], Any]
) -> tuple[list[Any], Indices, Indices, list[str]]:
    """Each distinct cell's value, which of them each cell is, and the faults with their causes."""
    faults = np.full(len(cells), -1)
    if not which.any():
        return [], faults[:0], faults, []
    distinct = cells.filter(which).dictionary_encode()
    values: list[Any] = []
    causes: list[str] = []
    found = np.full(len(distinct.dictionary), -1)
    for index, cell in enumerate(distinct.dictionary.to_pylist()):
        try:
            values.append(parse(sound(cell)))
        except CellError as error:
            values.append(None)
            found[index] = len(causes)
            causes.append(str(error))
    codes = distinct.indices.to_numpy()
    faults[which] = found[codes]
    return values, codes, faults, causes


def sound(cell: str) -> str:
    """A cell, unless it is a spreadsheet's error. Excel's `="001"` is the text within."""
    if cell.startswith(FAULT):
        raise CellError(bare(cell))
    if _ERROR_VALUE.fullmatch(cell):
        raise CellError(
            f"{quoted(cell)} is a spreadsheet's error, not a value. Mend the cell and save again."
        )
    return cell[2:-1] if re.fullmatch(r'="[^"]+"', cell) else cell


def _number(cell: str, column: Column, mark: str | None, shift: int) -> float | None:
    if re.match(NO_VALUE, cell):
        return None
    if re.match(DASH, cell):
        if column.unit == "amount" and not column.optional:
            return 0.0
        raise CellError("a dash may mean zero or no value. Write 0, or leave the cell blank.")
    return scaled(exact(cell, mark, percentage=column.unit != "amount"), shift)


def _integer(cell: str, column: Column, mark: str | None) -> int | None:
    if re.match(NO_VALUE, cell):
        return None
    if abs(value := whole(cell, mark, is_year=column.unit == "year")) >= 1e15:
        raise CellError(f"{quoted(cell)} is too large to compute with. Check the number.")
    return value


def _boolean(cell: str) -> bool:
    if (value := truth(bare(cell))) is None:
        raise CellError(f"{quoted(cell)} is neither yes nor no. Write one of the two.")
    return value


def _text(cell: str, column: Column) -> str:
    text = tidy(bare(cell))
    if column.choices:
        return chosen(text, column.choices, remarks=column.name == "lob")
    if column.name == "currency":
        return text.upper()
    return scenario_name(text) if column.name == "scenario" else text


def chosen(text: str, choices: tuple[str, ...], *, remarks: bool = False) -> str:
    """The one of `choices` that `text` spells."""
    if choice := label(text, choices, remarks=remarks):
        return choice
    raise CellError(f"{quoted(text)} is not one of the choices. {advice(text, choices)}")
