"""Tables with their periods across the header, brought into long form."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from schemas.reading.files.cells import Cells, quoted
from schemas.reading.layout.block import Block
from schemas.reading.layout.curves import currency_of
from schemas.reading.layout.periods import periods_in, whole_years
from schemas.reading.layout.total_words import is_total_word
from schemas.reading.report import listed
from schemas.reading.spelling import fold, nearest
from schemas.tables.spec import Column, Table
from standre.errors import InputError


class Wide(NamedTuple):
    """The cells under each of the `labels`, by position, are the `value` for that `spread`."""

    spread: Column
    value: Column
    labels: Mapping[int, str]


def has_wide_form(table: Table) -> bool:
    """Whether it gives one number for each period, as triangles, curves and patterns do."""
    values = [c for c in table.columns if c.name not in table.key and not c.optional]
    has_period = any(
        c.kind == "integer" and not c.unit and c.name in table.key for c in table.columns
    )
    return len(values) == 1 and values[0].unit != "" and has_period


def wide_form(header: Sequence[str], positions: Mapping[str, int], table: Table) -> Wide | None:
    """How the table is wide, if it is. Blank headings are passed over."""
    if not has_wide_form(table):
        return None
    (value,) = (c for c in table.columns if c.name not in table.key and not c.optional)
    keys = [c for c in table.columns if c.name in table.key and not c.optional]
    missing = [column for column in keys if column.name not in positions]
    has_value = value.name in positions
    if len(missing) > 1 or (has_value and fold(header[positions[value.name]]) == fold(value.name)):
        return None
    # Beside its periods, a wide table may have a column such as "Age" or "Paid".
    spread = missing[0] if missing else keys[-1]
    others = [at for at, heading in enumerate(header) if heading and at not in positions.values()]
    labels = {at: label for at in others if (label := _label(header[at], spread))}
    if any(re.fullmatch(r"[NnTt] ?\+ ?1", label) for label in labels.values()):
        labels |= {at: "0" for at in others if header[at].lower() in ("n", "t")}
    if has_value or not missing:
        is_wide = spread.kind == "integer" and len(labels) > 1 and not (has_value and not missing)
        if not is_wide:
            return None
    if any(nearest(label, [value.name, spread.name], 0.8) for label in labels.values()):
        return None
    _check_headings([header[at] for at in others], [labels.get(at, "") for at in others], spread)
    return Wide(spread, value, labels) if labels else None


def _label(heading: str, spread: Column) -> str:
    if is_total_word(heading):
        return ""
    if spread.is_currency:
        return currency_of(heading) or heading * bool(re.fullmatch("[A-Za-z]{3}", heading))
    if spread.kind == "text" or re.fullmatch(r"[-\d.,/ :]+", heading):
        return heading
    if spread.name in ("origin", "development"):
        return heading if periods_in(heading) else ""
    return "" if (years := whole_years(heading)) is None else str(years)


def _check_headings(headings: Sequence[str], labels: Sequence[str], spread: Column) -> None:
    for heading, label in zip(headings, labels, strict=True):
        if label and labels.count(label) > 1:
            raise InputError(f"the header has {quoted(heading)} twice. Remove or rename one.")
    unknown = [heading for heading, label in zip(headings, labels, strict=True) if not label]
    if any(labels):
        unknown = [heading for heading in unknown if re.match(r"[<>]? ?\d", heading)]
    elif sum(bool(re.search(r"\d", heading)) for heading in unknown) < 2:
        return
    if unknown and spread.kind == "integer":
        first, *others = map(quoted, unknown)
        also = f", nor is {listed(others)}" if others else ""
        forms = {"development": "0, 12 mths, Q4 or Dec 2016", "origin": "2016 or AY 2016"}
        raise InputError(
            f"the heading {first} is not a{'n' * (spread.name == 'origin')} {spread.name}{also}. "
            f"Write it like {forms.get(spread.name, '1 or 1Y, in whole years')}."
        )


def lengthened(block: Block, wide: Wide, columns: Mapping[int, Cells]) -> Block:
    """The long form: a row for each cell of `columns` that is not blank."""
    values = Cells.joined([columns[position] for position in wide.labels])
    given = np.flatnonzero(values.filled)
    label, row = np.divmod(given, max(len(block.rows), 1))
    labels = list(wide.labels.values())
    cells = {name: column.take(row) for name, column in block.cells.items()}
    cells[wide.spread.name] = Cells.of_texts(pa.array(labels)).take(label)
    cells[wide.value.name] = values.take(given)
    return replace(block, cells=cells, rows=block.rows[row], spread=wide.spread.name, labels=labels)
